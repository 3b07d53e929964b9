//! Terms as automata: [`derivative`] gives each term one, and [`goals`] pairs two of them, lazily.

mod derivative;
mod goals;
mod guards;
mod picture;

pub(super) use goals::{Goal, Goals, StateSet};
pub(super) use guards::{ByDiagrams, Guards};
pub use picture::Automaton;
pub(crate) use picture::Outline;
