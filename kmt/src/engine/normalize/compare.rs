//! Compares two normal forms, as the completeness proof does.
//!
//! The proof lists all 2ⁿ combinations of the tests. This refines them one at a time and keeps only
//! the satisfiable regions.

use super::{Normalizer, Restricted, Sum, Summand, words};
use crate::arena::Regex;
use crate::base::Work;
use crate::engine::Run;
use crate::logic::{Diagram, Region, cube_values, find_path, regions};
use smallvec::SmallVec;

/// A normal form with more summands than this is rewritten over its regions, if they are fewer.
const COMPACT_ABOVE: usize = 24;

impl Normalizer<'_, '_> {
    pub(super) fn compare(
        &mut self,
        left: &Sum,
        right: &Sum,
        is_inclusion: bool,
    ) -> Work<Option<Run>> {
        let both = [&**left, &**right].concat();
        // Any one summand shows that a normal form is not empty.
        let both =
            if left.is_empty() || right.is_empty() { &both[..both.len().min(1)] } else { &both };
        let mut words = words::Comparison::new(self.logic.budget().clone());
        for region in self.regions(both, usize::MAX)?.unwrap_or_default() {
            let (lefts, rights) =
                region.members.split_at(region.members.partition_point(|&i| i < left.len()));
            let (mut m, n) = (self.action_of(both, lefts), self.action_of(both, rights));
            if is_inclusion {
                m = self.actions.sum([m, n]);
            }
            if let Some(word) =
                words.difference(self.logic, &mut self.actions, &self.equations, m, n)?
                && let Some(start) = self.logic.satisfy(region.guard)?
            {
                let mut run = Run::new(start.history, start.configuration.state);
                for (action, allowed) in word {
                    let cube =
                        find_path(self.logic.tests(), allowed, |_| None)?.unwrap_or_default();
                    run.push(action, cube_values(self.logic.tests(), &cube));
                }
                return Ok(Some(run));
            }
        }
        Ok(None)
    }

    /// The same normal form, with disjoint tests if that makes a long one shorter.
    pub(super) fn compact(&mut self, x: Sum) -> Work<Sum> {
        if x.len() <= COMPACT_ABOVE {
            return Ok(x);
        }
        let Some(regions) = self.regions(&x, x.len() - 1)? else { return Ok(x) };
        let summand = |region: &Region<_>| Summand {
            test: region.guard,
            action: self.action_of(&x, &region.members),
        };
        let summands = regions.iter().map(summand).collect();
        self.sum(summands)
    }

    fn action_of(&mut self, summands: &[Summand], positions: &[usize]) -> Restricted {
        self.actions
            .sum(positions.iter().map(|&position| summands[position].action).chain([Regex::ZERO]))
    }

    /// The regions in which some summand applies, or `None` if there are more than `most`.
    fn regions(&mut self, summands: &[Summand], most: usize) -> Work<Option<Vec<Region<Diagram>>>> {
        let tests: Vec<_> = summands.iter().map(|summand| summand.test).collect();
        let budget = self.logic.budget().clone();
        Ok(regions(self.logic, &budget, &tests, most)?.map(SmallVec::into_vec))
    }
}
