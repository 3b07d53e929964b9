//! The maximal subterm ordering, and splitting.
//!
//! `sub` is a relation here and never a list: `x > 100000` has too many subterms to write down.

use super::nnf::{Nnf, nnf};
use super::{Normalizer, Sum, Summand};
use crate::arena::{AtomId, CellKind, Formula};
use crate::base::{Arrange, HashSet, Work};
use crate::logic::Diagram;

impl Normalizer<'_, '_> {
    /// `seqs(a)`: the tests that `a` is a sequence of, without `1`.
    fn seqs(&mut self, test: Diagram) -> Work<Vec<Formula>> {
        let mut seqs = Vec::new();
        let mut stack = vec![self.logic.tests().formula(test)?];
        while let Some(test) = stack.pop() {
            self.step()?;
            match nnf(&self.logic.arena().formulas, test) {
                Nnf::Seq(parts) => stack.extend(parts),
                Nnf::One => {}
                _ => seqs.push(test),
            }
        }
        Ok(seqs)
    }

    /// `seqs(tests(x))`
    fn tests(&mut self, x: &Sum) -> Work<Vec<Formula>> {
        let mut tests = Vec::new();
        for summand in x.iter() {
            tests.extend(self.seqs(summand.test)?);
        }
        tests.arrange();
        tests.dedup();
        Ok(tests)
    }

    /// `b ∈ sub(a)`
    fn is_sub(&self, b: Formula, a: Formula) -> Work<bool> {
        let mut seen = HashSet::default();
        let mut stack = vec![a];
        while let Some(a) = stack.pop() {
            self.logic.budget().tick()?;
            if a == b {
                return Ok(true);
            }
            if !seen.insert(a) {
                continue;
            }
            match nnf(&self.logic.arena().formulas, a) {
                Nnf::Zero | Nnf::One => {}
                Nnf::Par(parts) | Nnf::Seq(parts) => stack.extend(parts),
                Nnf::Prim(atom) | Nnf::NegPrim(atom) => {
                    // The subterms of `¬α` are those of `α` and their negations.
                    let sign_fits = a.is_negated() || !b.is_negated();
                    if sign_fits
                        && b.atom().is_some_and(|other| {
                            self.logic.client().has_subterm(self.logic.arena(), atom, other)
                        })
                    {
                        return Ok(true);
                    }
                    stack.extend(
                        self.argument_of(atom)
                            .into_iter()
                            .flat_map(|inner| [inner, inner.negated_if(a.is_negated())]),
                    );
                }
            }
        }
        Ok(false)
    }

    /// The `a` of `last(a)`.
    fn argument_of(&self, atom: AtomId) -> Option<Formula> {
        let cells = &self.logic.arena().cells;
        match cells.kind(cells.start_of(atom).0) {
            CellKind::Past { argument, .. } => Some(*argument),
            _ => None,
        }
    }

    /// Some `a ∈ mt(x)`, or `None` if all the tests of `x` are `1`.
    pub(super) fn maximal_test(&mut self, x: &Sum) -> Work<Option<Formula>> {
        let mut maximal = None;
        for test in self.tests(x)? {
            if maximal.map_or(Ok(true), |so_far| self.is_sub(so_far, test))? {
                maximal = Some(test);
            }
        }
        Ok(maximal)
    }

    /// `x ≺ a`
    pub(super) fn is_smaller(&mut self, x: &Sum, a: Formula) -> Work<bool> {
        for test in self.tests(x)? {
            if !self.is_sub(test, a)? || self.is_sub(a, test)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// The splitting lemma: `y` and `z` with `x ≡ a · y + z`.
    pub(super) fn split(&mut self, x: &Sum, a: Formula) -> Work<(Sum, Sum)> {
        let (mut y, mut z) = (Vec::new(), Vec::new());
        for &summand in x.iter() {
            let seqs = self.seqs(summand.test)?;
            if seqs.contains(&a) {
                let others =
                    self.logic.arena_mut().formulas.all(seqs.into_iter().filter(|&test| test != a));
                y.push(Summand { test: self.logic.diagram(others)?, ..summand });
            } else {
                z.push(summand);
            }
        }
        Ok((self.sum(y)?, self.sum(z)?))
    }
}
