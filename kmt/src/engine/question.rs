//! What both engines are asked, and what they answer.

use crate::arena::{ActionId, Program};
use crate::language::KeptPrimitive;
use crate::semantics::Trace;
use crate::state::{State, Value, Var};

/// Whether two programs have the same traces or, for an inclusion, the left has none of its own.
#[derive(Clone, Copy)]
pub(crate) struct Question {
    pub(crate) left: Program,
    pub(crate) right: Program,
    pub(crate) is_inclusion: bool,
}

/// A trace that an engine claims only one side has.
pub(crate) struct Run {
    pub(crate) history: Vec<State>,
    pub(crate) first: State,
    pub(crate) actions: Vec<ActionId>,
    /// The values that actions choose, each with the action's position, in order.
    pub(crate) choices: Vec<(usize, Var, Value)>,
}

impl Run {
    pub(crate) fn new(history: Vec<State>, first: State) -> Self {
        Self { history, first, actions: Vec::new(), choices: Vec::new() }
    }

    pub(crate) fn push(&mut self, action: ActionId, chosen: Vec<(Var, Value)>) {
        let position = self.actions.len();
        self.choices.extend(chosen.into_iter().map(|(var, value)| (position, var, value)));
        self.actions.push(action);
    }

    /// The trace, given the primitive behind each action.
    pub(crate) fn into_trace(self, alphabet: Vec<KeptPrimitive>) -> Trace<KeptPrimitive> {
        let word = self.actions.into_iter().map(|action| action.index() as u32).collect();
        Trace::of_word(self.history, self.first, alphabet, word, self.choices)
    }
}
