//! Disjoint sets of small numbers, for Hopcroft and Karp's algorithm.

#[derive(Default)]
pub(crate) struct UnionFind {
    parents: Vec<u32>,
}

impl UnionFind {
    /// Merges the classes of `a` and `b`, and says whether they were different.
    pub(crate) fn unite(&mut self, a: usize, b: usize) -> bool {
        let known = self.parents.len();
        self.parents.extend(known as u32..=a.max(b) as u32);
        let (a, b) = (self.find(a), self.find(b));
        self.parents[a.max(b)] = a.min(b) as u32;
        a != b
    }

    fn find(&mut self, mut item: usize) -> usize {
        while self.parents[item] as usize != item {
            self.parents[item] = self.parents[self.parents[item] as usize];
            item = self.parents[item] as usize;
        }
        item
    }
}
