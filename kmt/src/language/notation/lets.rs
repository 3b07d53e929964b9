//! The plain `let`s that are in scope in a text.

use crate::base::HashMap;
use std::ops::Range;

pub(super) struct Lets<Meaning> {
    all: Vec<(String, Meaning)>,
    /// The positions of each name's definitions, ascending.
    positions: HashMap<String, Vec<usize>>,
    /// Those that came after the `let` with parameters whose body is being read.
    hidden: Range<usize>,
}

impl<Meaning> Lets<Meaning> {
    pub(super) fn new() -> Self {
        Self { all: Vec::new(), positions: HashMap::default(), hidden: 0..0 }
    }

    pub(super) fn all(&self) -> &[(String, Meaning)] {
        &self.all
    }

    pub(super) fn push(&mut self, name: &str, meaning: Meaning) {
        self.positions.entry(name.into()).or_default().push(self.all.len());
        self.all.push((name.into(), meaning));
    }

    pub(super) fn forget_latest(&mut self, count: usize) {
        for (name, _) in self.all.drain(self.all.len() - count..) {
            self.positions.entry(name).or_default().pop();
        }
    }

    /// Hides just these, and gives those that were hidden.
    pub(super) fn hide(&mut self, positions: Range<usize>) -> Range<usize> {
        std::mem::replace(&mut self.hidden, positions)
    }

    pub(super) fn get(&self, name: &str) -> Option<&Meaning> {
        let mut positions = &self.positions.get(name)?[..];
        if self.hidden.contains(positions.last()?) {
            positions = &positions[..positions.partition_point(|&it| it < self.hidden.start)];
        }
        Some(&self.all[*positions.last()?].1)
    }

    pub(super) fn has(&self, name: &str) -> bool {
        self.get(name).is_some()
    }
}
