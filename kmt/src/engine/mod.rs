//! The two decision procedures.

pub(crate) mod automata;
pub(crate) mod normalize;
mod question;

pub use automata::Automaton;
pub use normalize::NormalForm;
pub(crate) use question::{Question, Run};
