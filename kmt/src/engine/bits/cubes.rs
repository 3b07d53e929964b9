//! Between BDDs and conjunctions of literals.

use super::bdd::{Bdd, BddVar, Bdds, STEPS_PER_NODE};
use crate::base::{HashSet, Work};

/// Literals that hold on one path to true, and may hold on all.
struct Candidates {
    literals: Vec<(BddVar, bool)>,
    is_contradicted: Vec<bool>,
    /// For each position, that to which some edge from above it jumps. Those between are not read on it.
    jumps: Vec<usize>,
}

impl Candidates {
    fn new(literals: Vec<(BddVar, bool)>) -> Self {
        Self {
            is_contradicted: vec![false; literals.len()],
            jumps: vec![0; literals.len() + 1],
            literals,
        }
    }

    fn position(&self, var: BddVar) -> usize {
        self.literals.partition_point(|literal| literal.0 < var)
    }

    /// Notes an edge that some path to true takes, from a node on `var` to one on `next`.
    fn follow(&mut self, var: BddVar, value: bool, next: BddVar) {
        let mut after = self.position(var);
        if let Some(&(_, wanted)) = self.literals.get(after).filter(|literal| literal.0 == var) {
            self.is_contradicted[after] |= wanted != value;
            after += 1;
        }
        self.jumps[after] = self.jumps[after].max(self.position(next));
    }

    fn survivors(self) -> Vec<(BddVar, bool)> {
        let mut jumped_to = 0;
        let kept = self.literals.into_iter().enumerate().filter(|&(position, _)| {
            jumped_to = jumped_to.max(self.jumps[position]);
            position >= jumped_to && !self.is_contradicted[position]
        });
        kept.map(|(_, literal)| literal).collect()
    }
}

impl Bdds {
    /// The conjunction of literals, which are in ascending order of variable.
    pub(crate) fn cube(
        &mut self,
        literals: impl DoubleEndedIterator<Item = (BddVar, bool)>,
    ) -> Bdd {
        self.budget().spend(literals.size_hint().0 / 8);
        literals.rfold(Bdd::TRUE, |rest, (var, value)| match value {
            true => self.fork(var, Bdd::FALSE, rest),
            false => self.fork(var, rest, Bdd::FALSE),
        })
    }

    pub(crate) fn holds(&self, mut f: Bdd, value: impl Fn(BddVar) -> bool) -> bool {
        while self.top(f) != BddVar::TERMINAL {
            f = self.children(f)[usize::from(value(self.top(f)))];
        }
        f == Bdd::TRUE
    }

    /// A path to true in a function that has one. It takes the preferred value where it can.
    pub(crate) fn pick(&self, mut f: Bdd, prefer: impl Fn(BddVar) -> bool) -> Vec<(BddVar, bool)> {
        debug_assert_ne!(f, Bdd::FALSE);
        let mut path = Vec::new();
        while self.top(f) != BddVar::TERMINAL {
            let (var, children) = (self.top(f), self.children(f));
            let value = prefer(var) ^ (children[usize::from(prefer(var))] == Bdd::FALSE);
            path.push((var, value));
            f = children[usize::from(value)];
        }
        path
    }

    /// The variables that have one value wherever `f` is true, in ascending order.
    pub(crate) fn implied(&self, f: Bdd) -> Work<Vec<(BddVar, bool)>> {
        let mut candidates = Candidates::new(self.pick(f, |_| false));
        let (mut seen, mut stack) = (HashSet::default(), vec![f]);
        while let Some(f) = stack.pop().filter(|&f| f != Bdd::TRUE) {
            self.budget().ticks(STEPS_PER_NODE)?;
            let edges = self.children(f).into_iter().zip([false, true]);
            for (child, value) in edges.filter(|edge| edge.0 != Bdd::FALSE) {
                candidates.follow(self.top(f), value, self.top(child));
                stack.extend((child != Bdd::TRUE && seen.insert(child)).then_some(child));
            }
        }
        Ok(candidates.survivors())
    }
}
