//! The starts at which one rule of each list comes first.

use super::list::BoundedRule;
use crate::arena::{Formula, Program};
use crate::base::Work;
use crate::logic::{Configuration, Diagram, Logic, Start};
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

    /// Where the rule at this position of one list comes first.
    pub(crate) fn of_rule(rules: &'r [BoundedRule], position: usize) -> Self {
        Self::new([&rules[position]; 2], [&rules[..position], &[]])
    }

    /// The earlier guards that have been taken out.
    pub(crate) fn obstacles(&self) -> &[Formula] {
        &self.in_the_way
    }

    /// The test that holds just in the region.
    pub(crate) fn exactly(&mut self, logic: &mut Logic<'_>) -> Work<Formula> {
        while self.near_guard(logic, self.near.len())?.is_some() {}
        let conjuncts =
            self.near.iter().map(|&guard| !guard).chain(self.both.map(|rule| rule.guard));
        Ok(logic.arena_mut().formulas.all(conjuncts))
    }

    /// Those of some states that lie in it. It never has the diagram of many guards outside those.
    pub(crate) fn part_of(&mut self, logic: &mut Logic<'_>, mut states: Diagram) -> Work<Diagram> {
        states = self.within_cover(logic, states)?;
        for index in 0.. {
            let Some(guard) = self.near_guard(logic, index)?.filter(|_| states != Diagram::FALSE)
            else {
                break;
            };
            let applies = logic.diagram(guard)?;
            states = logic.diagrams().and(states, !applies)?;
        }
        Ok(states)
    }

    fn within_cover(&self, logic: &mut Logic<'_>, states: Diagram) -> Work<Diagram> {
        let guards = self.both.map(|rule| rule.guard).into_iter();
        logic.restricted(states, guards.chain(self.in_the_way.iter().map(|&it| !it)))
    }

    pub(crate) fn bodies(&self) -> [Program; 2] {
        self.both.map(|rule| rule.body)
    }

    /// A test that holds throughout the region, and perhaps elsewhere.
    pub(crate) fn cover(&self, logic: &mut Logic<'_>) -> Formula {
        let conjuncts = self.in_the_way.iter().map(|&guard| !guard);
        logic.arena_mut().formulas.all(conjuncts.chain(self.both.map(|rule| rule.guard)))
    }

    /// One of these states that lies in it, if any does.
    pub(crate) fn start(&mut self, logic: &mut Logic<'_>, among: Diagram) -> Work<Option<Start>> {
        let mut open = self.within_cover(logic, among)?;
        while let Some(start) = logic.satisfy(open)? {
            let Some(applies) = self.take_out_obstacle(logic, &start.configuration)? else {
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
        configuration: &Configuration,
    ) -> Work<Option<Diagram>> {
        let mut index = 0;
        while let Some(guard) = self.near_guard(logic, index)? {
            let applies = logic.diagram(guard)?;
            if configuration.satisfies(logic.tests(), applies)? {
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
