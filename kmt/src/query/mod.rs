//! What users ask, and what they are told.

mod advice;
pub(crate) mod inference;
mod models;
mod session;
mod solver;
mod verdict;
mod witness;

pub(crate) use session::Query;
pub use solver::{Engine, Solver, empty, equiv, hoare, included, normalize, refines, same, sp, wp};
pub use verdict::Verdict;
pub use witness::{Side, Witness};
