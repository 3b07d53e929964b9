//! What users ask, and what they are told.

pub(crate) mod inference;
mod session;
mod solver;
mod verdict;
mod witness;

pub(crate) use session::Query;
pub use solver::{Engine, Solver, empty, equiv, hoare, included, normalize, wp};
pub use verdict::Verdict;
pub use witness::{Side, Witness};
