//! The starts at which one rule of each list comes first.

use super::list::BoundedRule;
use crate::arena::{Formula, Program};
use crate::base::Work;
use crate::logic::{Diagram, Logic, Moment, Start};
use std::iter::Chain;
use std::slice::Iter;

/// It is known from outside: only an earlier rule that is found to be in the way is taken out.
pub(crate) struct Region<'r> {
    both: [&'r BoundedRule; 2],
    unread: Chain<Iter<'r, BoundedRule>, Iter<'r, BoundedRule>>,
    /// The earlier guards so far that may overlap both rules.
    near: Vec<Formula>,
    /// Those of them that have been taken out.
    in_the_way: Vec<Formula>,
}

impl<'r> Region<'r> {
    pub(super) fn new(both: [&'r BoundedRule; 2], [left, right]: [&'r [BoundedRule]; 2]) -> Self {
        Self { both, unread: left.iter().chain(right), near: Vec::new(), in_the_way: Vec::new() }
    }

    pub(crate) fn bodies(&self) -> [Program; 2] {
        self.both.map(|rule| rule.body)
    }

    /// A test that holds throughout the region, and perhaps elsewhere.
    pub(crate) fn cover(&self, logic: &mut Logic<'_>) -> Formula {
        let conjuncts = self.in_the_way.iter().map(|&guard| !guard);
        logic.arena_mut().formulas.all(conjuncts.chain(self.both.map(|rule| rule.guard)))
    }

    /// One of its starts, unless it is empty.
    pub(crate) fn start(&mut self, logic: &mut Logic<'_>) -> Work<Option<Start>> {
        let mut open = Diagram::TRUE;
        for conjunct in
            self.in_the_way.iter().map(|&it| !it).chain(self.both.map(|rule| rule.guard))
        {
            let conjunct = logic.diagram(conjunct)?;
            open = logic.diagrams().and(open, conjunct)?;
        }
        while let Some(start) = logic.satisfy(open)? {
            let Some(applies) = self.take_out_obstacle(logic, &start.moment)? else {
                return Ok(Some(start));
            };
            open = logic.diagrams().and(open, !applies)?;
        }
        Ok(None)
    }

    /// An earlier guard that holds at a moment of the [cover](Self::cover), which then lacks it.
    pub(crate) fn take_out_obstacle(
        &mut self,
        logic: &mut Logic<'_>,
        moment: &Moment,
    ) -> Work<Option<Diagram>> {
        let mut index = 0;
        while let Some(guard) = self.near_guard(logic, index)? {
            let applies = logic.diagram(guard)?;
            if moment.satisfies(logic.tests(), applies)? {
                self.in_the_way.push(guard);
                return Ok(Some(applies));
            }
            index += 1;
        }
        Ok(None)
    }

    fn near_guard(&mut self, logic: &Logic<'_>, index: usize) -> Work<Option<Formula>> {
        let steps = 1 + self.both.iter().map(|rule| rule.bounds.len()).sum::<usize>() / 16;
        logic.budget().tick()?;
        while index == self.near.len() {
            logic.budget().ticks(steps)?;
            let Some(rule) = self.unread.next() else { return Ok(None) };
            if self.both.iter().all(|one| one.bounds.overlap(&rule.bounds)) {
                self.near.push(rule.guard);
            }
        }
        Ok(Some(self.near[index]))
    }
}
