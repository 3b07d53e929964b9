//! The two decision procedures: [`normalize`], and the automata engine, which is the rest.
//!
//! A [`Question`] becomes a [`Problem`](problem::Problem) about [`automata`]. The [`scheduler`] gives
//! the [`strategies`] turns at it, until one has a run or knows that there is none.

mod automata;
mod bits;
mod branches;
mod compiled;
mod conditions;
pub(crate) mod normalize;
mod problem;
mod question;
mod rules;
mod scheduler;
mod speciality;
mod strategies;
mod words;

pub use automata::Automaton;
pub(crate) use automata::{Outline, Picture};
pub(crate) use branches::dead_branches;
pub(crate) use compiled::{Arrival, CompiledTerm, Predicate, Reachable};
pub(crate) use conditions::{differing_starts, ends_of, without_trace};
pub use normalize::NormalForm;
pub(crate) use question::{Observed, Question, Run};
pub(crate) use scheduler::{Schedule, decide};
pub(crate) use strategies::strategy_names;
