//! Disjoint sets of small numbers.

use super::List;

#[derive(Default)]
pub(crate) struct UnionFind {
    parents: List<u32>,
}

impl UnionFind {
    /// Merges the classes of `a` and `b`, and says whether they were different.
    pub(crate) fn unite(&mut self, a: usize, b: usize) -> bool {
        let (a, b) = (self.find(a), self.find(b));
        self.parents[a.max(b)] = a.min(b) as u32;
        a != b
    }

    /// The least member of the class of `item`.
    pub(crate) fn find(&mut self, mut item: usize) -> usize {
        self.parents.extend(self.parents.len() as u32..=item as u32);
        while self.parents[item] as usize != item {
            self.parents[item] = self.parents[self.parents[item] as usize];
            item = self.parents[item] as usize;
        }
        item
    }
}

#[test]
fn uniting_is_transitive_and_no_more() {
    let mut classes = UnionFind::default();
    let news =
        [(5, 3), (1, 7), (3, 5), (7, 3), (1, 5), (2, 2), (2, 1)].map(|(a, b)| classes.unite(a, b));
    assert_eq!(news, [true, true, false, true, false, false, true]);
}
