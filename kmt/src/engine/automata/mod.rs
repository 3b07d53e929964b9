//! Terms as automata: [`derivative`] gives each term one, and [`goals`] pairs two of them, lazily.

mod derivative;
mod difference;
mod folding;
mod goals;
mod guards;
mod picture;
mod places;
mod segments;

pub(super) use difference::Difference;
pub(super) use folding::{Facing, Folding, Knot};

pub(super) use goals::{Goal, Goals, StateSet};
pub(super) use guards::{ByDiagrams, Guards};
pub use picture::Automaton;
pub(crate) use picture::{Outline, Picture};
pub(super) use places::{Exits, Places};
pub(super) use segments::Segments;
