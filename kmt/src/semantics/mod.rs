//! The paper's tracing semantics, as a plain interpreter.
//!
//! It runs terms on concrete states with [`Theory::holds`](crate::Theory::holds) and
//! [`Theory::act`](crate::Theory::act). It uses no pushback and shares no code with the engines, so
//! it can judge both.

mod interpreter;
mod listing;
mod replay;
mod table;
mod trace;
mod tree;

pub(crate) use listing::Listing;
pub use listing::Traces;
pub(crate) use replay::accepts;
pub use trace::{AnyAction, Trace};

use crate::base::Budget;
use crate::language::{AnyTerm, Test, Theory};
use crate::state::State;

impl<T: Theory> Test<T> {
    /// Whether this test is true in `state`, with no history before it. False if the theory
    /// defines one of its tests by itself.
    pub fn holds(&self, state: &State) -> bool {
        self.holds_in_each(std::slice::from_ref(state)) == [true]
    }

    pub(crate) fn holds_in_each(&self, states: &[State]) -> Vec<bool> {
        holds_in_each(&**self, states)
    }
}

pub(crate) fn holds_in_each(test: &dyn AnyTerm, states: &[State]) -> Vec<bool> {
    let mut interpreter = interpreter::Interpreter::new(test, Budget::unlimited()).ok();
    let mut holds = |state| interpreter.as_mut()?.holds_at_start(state).ok();
    states.iter().map(|state| holds(state).unwrap_or(false)).collect()
}
