//! The paper's tracing semantics, as a plain interpreter.
//!
//! It runs terms on concrete states with [`Theory::holds`](crate::Theory::holds) and
//! [`Theory::act`](crate::Theory::act). It uses no pushback and shares no code with the engines, so
//! it can judge both.

mod interpreter;
mod listing;
mod needs;
mod random_walk;
mod replay;
mod results;
mod route;
mod sampling;
mod shortlists;
mod shown;
mod side;
mod table;
mod trace;
mod tree;

pub(crate) use listing::Listing;
pub use listing::Traces;
pub(crate) use random_walk::random_walk;
pub(crate) use replay::{Replayer, accepts};
pub(crate) use results::{Ends, ends_like};
pub(crate) use route::{Event, Idleness, Route, Tracer};
pub(crate) use sampling::refutation;
pub(crate) use shown::Shown;
pub use side::Side;
pub(crate) use table::{Layout, described};
pub(crate) use trace::Gap;
pub use trace::{AnyAction, Trace};

use crate::base::Budget;
use crate::base::Work;
use crate::language::KeptPrimitive;
use crate::language::{AnyTerm, Test, Theory, VariableTable};
use crate::state::State;
use interpreter::Interpreter;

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
    let mut evaluator = Evaluator::new(test, Budget::unlimited()).ok();
    let mut holds = |state| evaluator.as_mut()?.holds(state).ok();
    states.iter().map(|state| holds(state).unwrap_or(false)).collect()
}

/// Every variable of the terms, with those inside defined tests.
pub(crate) fn variables_of(terms: &[&dyn AnyTerm], budget: &Budget) -> Work<VariableTable> {
    tree::Tree::new(terms, budget)?.variables(budget)
}

/// A test, ready to be tried on many states.
pub(crate) struct Evaluator(Interpreter);

impl Evaluator {
    pub(crate) fn new(test: &dyn AnyTerm, budget: Budget) -> Work<Self> {
        Interpreter::new(test, budget).map(Self)
    }

    /// Whether it holds in `state`, with no history.
    pub(crate) fn holds(&mut self, state: &State) -> Work<bool> {
        self.0.holds_at_start(self.0.tree.roots[0], state)
    }

    /// The primitives that its definitions unfold to.
    pub(crate) fn primitives(&self) -> &[KeptPrimitive] {
        &self.0.tree.primitives
    }

    pub(crate) fn is_temporal(&self) -> bool {
        !self.0.tree.remembered.is_empty()
    }
}
