//! Compares two normal forms, as the completeness proof does.
//!
//! The proof lists all 2ⁿ combinations of the tests. This refines them one at a time and keeps only
//! the satisfiable regions.

use super::{Normalizer, Restricted, Sum, Summand, words};
use crate::arena::Regex;
use crate::base::Work;
use crate::engine::Run;
use crate::logic::Diagram;

/// A normal form with more summands than this is rewritten over its regions, if they are fewer.
const COMPACT_ABOVE: usize = 24;

/// Where exactly the summands with these positions apply.
#[derive(Clone)]
struct Region {
    test: Diagram,
    summands: Vec<usize>,
}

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
        let mut words = words::Comparison::new(self.logic.budget.clone());
        for region in self.regions(both, usize::MAX)?.unwrap_or_default() {
            let (lefts, rights) =
                region.summands.split_at(region.summands.partition_point(|&i| i < left.len()));
            let (mut m, n) = (self.action_of(both, lefts), self.action_of(both, rights));
            if is_inclusion {
                m = self.actions.sum([m, n]);
            }
            if let Some(word) = words.difference(&mut self.actions, &self.equations, m, n)?
                && let Some(start) = self.logic.satisfy(region.test)?
            {
                return Ok(Some(Run {
                    actions: word,
                    ..Run::new(start.history, start.moment.state)
                }));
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
        let summand = |region: &Region| Summand {
            test: region.test,
            action: self.action_of(&x, &region.summands),
        };
        let summands = regions.iter().map(summand).collect();
        self.sum(summands)
    }

    fn action_of(&mut self, summands: &[Summand], positions: &[usize]) -> Restricted {
        self.actions
            .sum(positions.iter().map(|&position| summands[position].action).chain([Regex::ZERO]))
    }

    /// The regions in which some summand applies, or `None` if there are more than `most`.
    fn regions(&mut self, summands: &[Summand], most: usize) -> Work<Option<Vec<Region>>> {
        let mut regions = Vec::<Region>::new();
        let mut covered = Diagram::FALSE;
        for (position, &Summand { test, .. }) in summands.iter().enumerate() {
            let mut overlap = self.logic.diagrams.and(test, covered)?;
            for index in 0..regions.len() {
                if overlap == Diagram::FALSE {
                    break;
                }
                self.logic.budget.tick()?;
                let inside = self.logic.diagrams.and(regions[index].test, test)?;
                if !self.logic.is_satisfiable(inside)? {
                    continue;
                }
                overlap = self.logic.diagrams.and(overlap, !inside)?;
                let outside = self.logic.diagrams.and(regions[index].test, !test)?;
                if self.logic.is_satisfiable(outside)? {
                    self.logic.budget.charge(64 + size_of_val(&*regions[index].summands));
                    regions.push(Region { test: outside, ..regions[index].clone() });
                    regions[index].test = inside;
                }
                self.logic.budget.charge(size_of::<usize>());
                regions[index].summands.push(position);
            }
            let fresh = self.logic.diagrams.and(test, !covered)?;
            if self.logic.is_satisfiable(fresh)? {
                regions.push(Region { test: fresh, summands: vec![position] });
            }
            covered = self.logic.diagrams.or(covered, test)?;
            if regions.len() > most {
                return Ok(None);
            }
        }
        Ok(Some(regions))
    }
}
