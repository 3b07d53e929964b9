//! The traces that only one side has, as a program. That makes every question one of emptiness.

use super::{Goal, Goals, StateSet};
use crate::arena::{Equations, Formula, Leaf, Program, Regex};
use crate::base::{HashMap, List, Work};
use crate::logic::{Logic, Sat};

/// The goals that follow from one inclusion, each with its difference and its successors.
#[derive(Default)]
pub(crate) struct Difference {
    /// It takes atoms for independent, which at worst keeps a step whose guard no state satisfies.
    guards: Sat,
    goals: List<Goal>,
    numbers: HashMap<Goal, usize>,
    rows: List<(Program, List<(Program, usize)>)>,
    solution: Option<Program>,
}

impl Difference {
    /// The traces of `own` that `other` lacks. Every call must be about the same two.
    pub(crate) fn program(
        &mut self,
        logic: &mut Logic<'_>,
        goals: &mut Goals,
        own: Program,
        other: Program,
    ) -> Work<Program> {
        if own == Regex::ZERO || other == Regex::ZERO {
            return Ok(own);
        } else if let Some(solution) = self.solution {
            return Ok(solution);
        }
        self.number(goals.inclusion(own, other));
        while let Some(&goal) = self.goals.get(self.rows.len()) {
            let row = match goal {
                Goal::Within(alone, StateSet::EMPTY) => (alone, List::new()),
                _ => self.row(logic, goals, goal)?,
            };
            self.rows.push(row);
        }
        let (arena, mut equations, mut solved) =
            (logic.arena_mut(), Equations::new(), HashMap::default());
        for (unknown, (constant, terms)) in self.rows.iter().enumerate() {
            equations.define(&mut arena.programs, &arena.budget, unknown, *constant, terms)?;
        }
        equations.solve(&mut arena.programs, &arena.budget, &mut solved)?;
        Ok(*self.solution.insert(solved[&0]))
    }

    fn number(&mut self, goal: Goal) -> usize {
        *self.numbers.entry(goal).or_insert_with(|| {
            self.goals.push(goal);
            self.goals.len() - 1
        })
    }

    fn row(
        &mut self,
        logic: &mut Logic<'_>,
        goals: &mut Goals,
        goal: Goal,
    ) -> Work<(Program, List<(Program, usize)>)> {
        let difference = goals.difference(logic, goal)?;
        let successors = goals.successors(logic, &mut self.guards, goal, Formula::TRUE)?;
        let arena = logic.arena_mut();
        arena.budget.ticks(32 * (1 + successors.len()))?;
        let terms = successors.into_iter().map(|next| {
            let (guard, action) =
                (arena.test(next.guard), arena.programs.leaf(Leaf::Action(next.action)));
            (arena.programs.seq(guard, action), self.number(next.goal))
        });
        let terms = terms.collect();
        Ok((arena.test(difference), terms))
    }
}
