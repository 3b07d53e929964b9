//! The two decision procedures: [`normalize`], and the automata engine, which is the rest.
//!
//! A [`Question`] becomes a [`Problem`](problem::Problem) about [`automata`]. The [`scheduler`] gives
//! the [`strategies`] turns at it, until one has a run or knows that there is none.

mod automata;
pub(crate) mod normalize;
mod problem;
mod question;
mod scheduler;
mod strategies;

pub use automata::Automaton;
pub(crate) use automata::Outline;
pub use normalize::NormalForm;
pub(crate) use question::{Question, Run};
pub(crate) use scheduler::{Schedule, decide};
pub(crate) use strategies::{strategy_names, without_trace};
