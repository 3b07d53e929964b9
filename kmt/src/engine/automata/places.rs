//! One program's automaton with its states numbered, built as far as it is asked for.

use super::Goals;
use crate::arena::{ActionId, Formula, Program};
use crate::base::{HashMap, List, Work};
use crate::logic::{Logic, Sat};
use crate::semantics::Side;

/// What a run can do at one state. The start is place 0.
pub(crate) struct Exits {
    pub(crate) stop: Formula,
    /// Each as guard, action and place.
    pub(crate) moves: List<(Formula, ActionId, usize)>,
}

pub(crate) struct Places {
    states: List<Program>,
    numbers: HashMap<Program, usize>,
}

impl Places {
    pub(crate) fn new(program: Program) -> Self {
        Self { states: vec![program].into(), numbers: HashMap::from_iter([(program, 0)]) }
    }

    /// How many places are known so far.
    pub(crate) fn count(&self) -> usize {
        self.states.len()
    }

    pub(crate) fn exits(
        &mut self,
        logic: &mut Logic<'_>,
        goals: &mut Goals,
        place: usize,
    ) -> Work<Exits> {
        let (state, mut edges) = (self.states[place], List::new());
        let stop = goals.derivatives.accept(logic.arena_mut(), state)?;
        goals.edges(
            logic,
            &mut Sat::default(),
            (Side::Left, &[state]),
            Formula::TRUE,
            &mut edges,
        )?;
        logic.budget().ticks(8 * (1 + edges.len()))?;
        let moves = edges.into_iter().map(|edge| {
            let target = *self.numbers.entry(edge.target).or_insert_with(|| {
                self.states.push(edge.target);
                self.states.len() - 1
            });
            (edge.guard, edge.action, target)
        });
        Ok(Exits { stop, moves: moves.collect() })
    }
}
