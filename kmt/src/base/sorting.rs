//! Sorting that costs little to compile.
//!
//! Each use of the standard library's sorts is some thousands of lines for the compiler, which every user of
//! kmt waits for. So those are kept for long lists of plain numbers on hot paths.

use std::cmp::Ordering;

/// Up to this many are sorted by insertion.
const FEW: usize = 16;

/// Both are stable.
pub(crate) trait Arrange<T> {
    fn arrange(&mut self)
    where
        T: Ord;

    /// Each key is worked out once.
    fn arrange_by<K: Ord>(&mut self, key: impl FnMut(&T) -> K);
}

impl<T> Arrange<T> for [T] {
    fn arrange(&mut self)
    where
        T: Ord,
    {
        if self.len() > FEW {
            return permute(order(self.len(), &|a, b| self[a].cmp(&self[b])), &mut |a, b| {
                self.swap(a, b)
            });
        }
        for mut position in 1..self.len() {
            while position > 0 && self[position] < self[position - 1] {
                self.swap(position, position - 1);
                position -= 1;
            }
        }
    }

    fn arrange_by<K: Ord>(&mut self, mut key: impl FnMut(&T) -> K) {
        if self.len() > 1 {
            let mut keys = Vec::with_capacity(self.len());
            for item in &*self {
                keys.push(key(item));
            }
            permute(order(keys.len(), &|a, b| keys[a].cmp(&keys[b])), &mut |a, b| self.swap(a, b));
        }
    }
}

/// In order, and each once.
pub(crate) fn distinct<T: Ord>(items: impl IntoIterator<Item = T>) -> Vec<T> {
    let mut items = Vec::from_iter(items);
    items.arrange();
    items.dedup();
    items
}

/// For each position, where its item is to come from.
fn order(count: usize, compare: &dyn Fn(usize, usize) -> Ordering) -> Vec<usize> {
    let mut sources: Vec<_> = (0..count).collect();
    sources.sort_by(|&a, &b| compare(a, b));
    sources
}

fn permute(mut sources: Vec<usize>, swap: &mut dyn FnMut(usize, usize)) {
    for start in 0..sources.len() {
        let mut position = start;
        while sources[position] != start {
            let source = std::mem::replace(&mut sources[position], position);
            if source == position {
                break;
            }
            swap(position, source);
            position = source;
        }
        sources[position] = position;
    }
}

#[test]
fn it_sorts_as_the_standard_library_does() {
    let mut random = super::Random::new(1);
    for count in 0..100 {
        let items: Vec<_> = (0..count).map(|position| (random.below(20), position)).collect();
        let [mut expected, mut whole, mut by_key] = [items.clone(), items.clone(), items];
        expected.sort_unstable();
        whole.arrange();
        by_key.arrange_by(|item| item.0);
        assert_eq!([&whole, &by_key], [&expected; 2]);
    }
}
