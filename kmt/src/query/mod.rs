//! What users ask, and what they are told.

mod advice;
mod first_look;
mod functions;
mod hypothesis;
pub(crate) mod inference;
mod models;
mod proviso;
mod queries;
mod second_opinion;
mod session;
mod solver;
mod store;
pub(crate) mod vacuity;
mod verdict;
mod witness;

pub use functions::{empty, equiv, hoare, included, normalize, refines, same, sp, wp};
pub use hypothesis::Hypothesis;
pub(crate) use proviso::Proviso;
pub use proviso::{Given, Only};
pub(crate) use queries::Query;
pub use solver::{Engine, Solver};
pub use verdict::Verdict;
pub use witness::{Side, Witness};
