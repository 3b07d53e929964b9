//! What both engines are asked, and what they answer.

use crate::arena::{ActionId, Arena, Program};
use crate::base::List;
use crate::language::KeptPrimitive;
use crate::semantics::Side;
use crate::semantics::{Gap, Trace};
use crate::state::{State, Value, Var};

/// Whether two programs have the same traces or results or, for an inclusion, the left has none of its own.
#[derive(Clone, Copy)]
pub(crate) struct Question {
    pub(crate) left: Program,
    pub(crate) right: Program,
    pub(crate) is_inclusion: bool,
    pub(crate) observed: Observed,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Observed {
    Traces,
    /// The first state, each visible action with the state after it, and the last state.
    Results,
}

impl Question {
    /// Whether `program` has no trace.
    pub(crate) fn of_emptiness(program: Program) -> Self {
        Self { left: program, right: Program::ZERO, is_inclusion: true, observed: Observed::Traces }
    }

    /// Whether it plainly holds.
    pub(super) fn is_trivial(self) -> bool {
        self.left == self.right || self.is_inclusion && self.left == Program::ZERO
    }

    /// The same question about traces, where that is no different: if one side is empty, or no
    /// action is silent and no variable hidden.
    pub(crate) fn simplest(self, arena: &Arena) -> Self {
        let is_alike = [self.left, self.right].contains(&Program::ZERO)
            || arena.shown.listed().is_none()
                && arena.all_changes().iter().all(|changes| changes.is_visible);
        Self { observed: if is_alike { Observed::Traces } else { self.observed }, ..self }
    }

    /// Each side that must have nothing of its own, with its program and the other.
    pub(super) fn inclusions(self) -> impl Iterator<Item = (Side, Program, Program)> {
        [(Side::Left, self.left, self.right), (Side::Right, self.right, self.left)]
            .into_iter()
            .take(if self.is_inclusion { 1 } else { 2 })
    }
}

/// A trace that an engine claims only one side has.
pub(crate) struct Run {
    pub(crate) history: Vec<State>,
    pub(crate) first: State,
    pub(crate) actions: List<ActionId>,
    /// The values that actions choose, each with the action's position, in order.
    pub(crate) choices: List<(usize, Var, Value)>,
    /// If steps are left out: where, and which side has the run, since no replay can tell.
    pub(crate) gap: Option<Gap>,
    pub(crate) side: Side,
}

impl Run {
    pub(crate) fn new(history: Vec<State>, first: State) -> Self {
        Self {
            history,
            first,
            actions: List::new(),
            choices: List::new(),
            gap: None,
            side: Side::Left,
        }
    }

    pub(crate) fn push(&mut self, action: ActionId, chosen: Vec<(Var, Value)>) {
        let position = self.actions.len();
        self.choices.extend(chosen.into_iter().map(|(var, value)| (position, var, value)));
        self.actions.push(action);
    }

    /// The same run over declared variables, where it was over their scalars.
    pub(crate) fn lifted(mut self, arena: &Arena) -> Self {
        if arena.lowering.is_empty() {
            return self;
        }
        let resumed = self.gap.as_mut().map(|gap| &mut gap.resumed);
        for state in self.history.iter_mut().chain([&mut self.first]).chain(resumed) {
            *state = arena.lift_state(state);
        }
        for (_, var, value) in self.choices.iter_mut() {
            (*var, *value) = arena.lift_choice(var.clone(), value.clone());
        }
        self
    }

    /// The trace, given the primitive behind each action.
    pub(crate) fn into_trace(self, alphabet: Vec<KeptPrimitive>) -> Trace<KeptPrimitive> {
        let word = self.actions.into_iter().map(|action| action.index() as u32).collect();
        Trace::of_word(self.history, self.first, alphabet, word, self.choices.into_vec())
            .with_gap(self.gap)
    }
}
