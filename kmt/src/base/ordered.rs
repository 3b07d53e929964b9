//! Ordered maps and sets that cost little to compile.
//!
//! Each pair of types in a standard B-tree is some 40 KB of code, which every user of kmt waits for. These
//! are sorted lists in pages, and a fifth of that. Like the standard ones, they do not count their memory.

use std::fmt;

/// A page that has more entries than this is split.
const PAGE: usize = 128;

/// Invariant: no page is empty, and the keys ascend through all of them.
#[derive(Clone)]
pub(crate) struct OrderedMap<K, V> {
    pages: Vec<Vec<(K, V)>>,
    len: usize,
}

#[derive(Clone, Copy)]
struct Slot {
    page: usize,
    line: usize,
}

impl Slot {
    const FIRST: Self = Self { page: 0, line: 0 };
}

impl<K, V> OrderedMap<K, V> {
    pub(crate) const fn new() -> Self {
        Self { pages: Vec::new(), len: 0 }
    }

    pub(crate) fn len(&self) -> usize {
        self.len
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.len == 0
    }

    pub(crate) fn iter(&self) -> Iter<'_, K, V> {
        Iter { pages: &self.pages, page: &[] }
    }

    pub(crate) fn keys(&self) -> impl Iterator<Item = &K> + Clone {
        self.iter().map(|entry| entry.0)
    }

    pub(crate) fn values(&self) -> impl Iterator<Item = &V> + Clone {
        self.iter().map(|entry| entry.1)
    }

    /// Visits each entry in order.
    pub(crate) fn update(&mut self, mut visit: impl FnMut(&K, &mut V)) {
        for page in &mut *self.pages {
            for (key, value) in &mut **page {
                visit(key, value);
            }
        }
    }

    pub(crate) fn pop_first(&mut self) -> Option<(K, V)> {
        if self.is_empty() { None } else { Some(self.take(Slot::FIRST)) }
    }

    pub(crate) fn pop_last(&mut self) -> Option<(K, V)> {
        let line = self.pages.last()?.len() - 1;
        Some(self.take(Slot { page: self.pages.len() - 1, line }))
    }

    fn take(&mut self, Slot { page, line }: Slot) -> (K, V) {
        self.len -= 1;
        let entry = self.pages[page].remove(line);
        if self.pages[page].is_empty() {
            self.pages.remove(page);
        }
        entry
    }

    fn put(&mut self, Slot { page, line }: Slot, entry: (K, V)) -> Slot {
        if self.is_empty() {
            // Most maps never get a second page.
            self.pages.reserve_exact(1);
            self.pages.push(Vec::new());
        }
        self.len += 1;
        self.pages[page].insert(line, entry);
        if self.pages[page].len() <= PAGE {
            return Slot { page, line };
        }
        let upper = self.pages[page].split_off(PAGE / 2);
        self.pages[page].shrink_to(PAGE);
        self.pages.insert(page + 1, upper);
        if line < PAGE / 2 {
            Slot { page, line }
        } else {
            Slot { page: page + 1, line: line - PAGE / 2 }
        }
    }

    fn value_mut(&mut self, slot: Slot) -> &mut V {
        &mut self.pages[slot.page][slot.line].1
    }
}

impl<K: Ord, V> OrderedMap<K, V> {
    /// Where the key is, or else where it belongs.
    fn find(&self, key: &K) -> Result<Slot, Slot> {
        let Some(later) = self.pages.get(1..) else { return Err(Slot::FIRST) };
        let page = count_while(later.len(), &|page| later[page][0].0 <= *key);
        let entries = &self.pages[page];
        let line = count_while(entries.len(), &|line| entries[line].0 < *key);
        if line < entries.len() && entries[line].0 == *key {
            Ok(Slot { page, line })
        } else {
            Err(Slot { page, line })
        }
    }

    pub(crate) fn contains_key(&self, key: &K) -> bool {
        self.find(key).is_ok()
    }

    pub(crate) fn get(&self, key: &K) -> Option<&V> {
        let slot = self.find(key).ok()?;
        Some(&self.pages[slot.page][slot.line].1)
    }

    pub(crate) fn get_mut(&mut self, key: &K) -> Option<&mut V> {
        let slot = self.find(key).ok()?;
        Some(self.value_mut(slot))
    }

    /// The value for `key`, which is `new` if it had none.
    pub(crate) fn get_or(&mut self, key: K, new: V) -> &mut V {
        let slot = match self.find(&key) {
            Ok(slot) => slot,
            Err(slot) => self.put(slot, (key, new)),
        };
        self.value_mut(slot)
    }

    pub(crate) fn get_or_default(&mut self, key: K) -> &mut V
    where
        V: Default,
    {
        self.get_or(key, V::default())
    }

    pub(crate) fn insert(&mut self, key: K, value: V) -> Option<V> {
        match self.find(&key) {
            Ok(slot) => return Some(std::mem::replace(self.value_mut(slot), value)),
            Err(slot) => self.put(slot, (key, value)),
        };
        None
    }

    pub(crate) fn remove(&mut self, key: &K) -> Option<V> {
        let slot = self.find(key).ok()?;
        Some(self.take(slot).1)
    }
}

/// The first position below `length` that fails the test, which no later one may pass.
#[inline]
fn count_while(length: usize, test: &dyn Fn(usize) -> bool) -> usize {
    let (mut low, mut high) = (0, length);
    while low < high {
        let middle = low.midpoint(high);
        if test(middle) { low = middle + 1 } else { high = middle }
    }
    low
}

impl<K, V> Default for OrderedMap<K, V> {
    fn default() -> Self {
        Self::new()
    }
}

impl<K: Ord, V> FromIterator<(K, V)> for OrderedMap<K, V> {
    fn from_iter<I: IntoIterator<Item = (K, V)>>(entries: I) -> Self {
        let mut map = Self::new();
        for (key, value) in entries {
            map.insert(key, value);
        }
        map
    }
}

pub(crate) struct Iter<'m, K, V> {
    pages: &'m [Vec<(K, V)>],
    page: &'m [(K, V)],
}

impl<K, V> Clone for Iter<'_, K, V> {
    fn clone(&self) -> Self {
        Self { ..*self }
    }
}

impl<'m, K, V> Iterator for Iter<'m, K, V> {
    type Item = (&'m K, &'m V);

    fn next(&mut self) -> Option<Self::Item> {
        if let ([], [page, later @ ..]) = (self.page, self.pages) {
            (self.page, self.pages) = (page, later);
        }
        let [(key, value), rest @ ..] = self.page else { return None };
        self.page = rest;
        Some((key, value))
    }
}

impl<'m, K, V> IntoIterator for &'m OrderedMap<K, V> {
    type Item = (&'m K, &'m V);
    type IntoIter = Iter<'m, K, V>;

    fn into_iter(self) -> Self::IntoIter {
        self.iter()
    }
}

impl<K, V> IntoIterator for OrderedMap<K, V> {
    type Item = (K, V);
    type IntoIter = std::vec::IntoIter<(K, V)>;

    fn into_iter(mut self) -> Self::IntoIter {
        let mut all = Vec::with_capacity(self.len);
        for page in &mut *self.pages {
            all.append(page);
        }
        all.into_iter()
    }
}

#[derive(Clone)]
pub(crate) struct OrderedSet<T>(OrderedMap<T, ()>);

impl<T> OrderedSet<T> {
    pub(crate) const fn new() -> Self {
        Self(OrderedMap::new())
    }

    pub(crate) fn len(&self) -> usize {
        self.0.len()
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub(crate) fn iter(&self) -> Members<'_, T> {
        self.0.iter().map(|entry| entry.0)
    }

    pub(crate) fn pop_first(&mut self) -> Option<T> {
        Some(self.0.pop_first()?.0)
    }

    pub(crate) fn pop_last(&mut self) -> Option<T> {
        Some(self.0.pop_last()?.0)
    }
}

type Members<'s, T> = std::iter::Map<Iter<'s, T, ()>, fn((&'s T, &'s ())) -> &'s T>;

impl<T: Ord> OrderedSet<T> {
    pub(crate) fn contains(&self, member: &T) -> bool {
        self.0.contains_key(member)
    }

    /// The members from `least` on.
    pub(crate) fn starting_at(&self, least: &T) -> impl Iterator<Item = &T> + use<'_, T> {
        let (Ok(slot) | Err(slot)) = self.0.find(least);
        let entries = match &self.0.pages[slot.page..] {
            [page, pages @ ..] => Iter { pages, page: &page[slot.line..] },
            [] => self.0.iter(),
        };
        entries.map(|entry| entry.0)
    }

    /// Says whether it is new.
    pub(crate) fn insert(&mut self, member: T) -> bool {
        self.0.insert(member, ()).is_none()
    }

    /// Says whether it was there.
    pub(crate) fn remove(&mut self, member: &T) -> bool {
        self.0.remove(member).is_some()
    }
}

impl<T: PartialEq> PartialEq for OrderedSet<T> {
    fn eq(&self, other: &Self) -> bool {
        self.len() == other.len() && self.iter().eq(other)
    }
}

impl<T> Default for OrderedSet<T> {
    fn default() -> Self {
        Self::new()
    }
}

impl<T: Ord> Extend<T> for OrderedSet<T> {
    fn extend<I: IntoIterator<Item = T>>(&mut self, members: I) {
        for member in members {
            self.insert(member);
        }
    }
}

impl<T: Ord> FromIterator<T> for OrderedSet<T> {
    fn from_iter<I: IntoIterator<Item = T>>(members: I) -> Self {
        let mut set = Self::new();
        set.extend(members);
        set
    }
}

impl<'s, T> IntoIterator for &'s OrderedSet<T> {
    type Item = &'s T;
    type IntoIter = Members<'s, T>;

    fn into_iter(self) -> Self::IntoIter {
        self.iter()
    }
}

impl<T> IntoIterator for OrderedSet<T> {
    type Item = T;
    type IntoIter = std::iter::Map<std::vec::IntoIter<(T, ())>, fn((T, ())) -> T>;

    fn into_iter(self) -> Self::IntoIter {
        self.0.into_iter().map(|entry| entry.0)
    }
}

impl<T: fmt::Debug> fmt::Debug for OrderedSet<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_set().entries(self).finish()
    }
}

#[test]
fn it_behaves_as_a_b_tree_does() {
    let mut random = super::Random::new(1);
    let (mut map, mut tree) = (OrderedMap::new(), std::collections::BTreeMap::new());
    let mut most_pages = 0;
    for step in 0..40_000 {
        // It grows and empties in turns.
        let (key, grows) = (random.below(2_000), step / 5_000 % 2 == 0);
        match random.below(if grows { 7 } else { 3 }) {
            0 => assert_eq!(map.remove(&key), tree.remove(&key)),
            1 => assert_eq!(map.pop_first(), tree.pop_first()),
            2 => assert_eq!(map.pop_last(), tree.pop_last()),
            3 | 4 => assert_eq!(map.insert(key, step), tree.insert(key, step)),
            _ => assert_eq!(map.get_or(key, step), tree.entry(key).or_insert(step)),
        }
        assert_eq!((map.len(), map.get(&(key / 2))), (tree.len(), tree.get(&(key / 2))));
        if step % 100 == 0 {
            assert!(map.iter().eq(&tree) && map.clone().into_iter().eq(tree.clone()));
            let keys = OrderedSet::from_iter(tree.keys().copied());
            assert!(keys.starting_at(&key).eq(tree.range(key..).map(|entry| entry.0)));
        }
        most_pages = most_pages.max(map.pages.len());
    }
    assert!(most_pages > 4 && map.is_empty());
}
