//! What users ask, and what they are told.

mod account;
mod advice;
mod answers;
mod early_runs;
mod functions;
mod hypothesis;
pub(crate) mod inference;
mod models;
mod origin;
mod proviso;
mod queries;
mod rows;
mod second_opinion;
mod session;
mod solver;
mod store;
pub(crate) mod vacuity;
mod verdict;
mod witness;

pub(crate) use account::Sources;
pub use answers::Keeping;
pub use functions::{
    empty, equiv, hoare, included, normalize, refines, same, sp, where_differ, wp,
};
pub use hypothesis::Hypothesis;
pub use origin::Origin;
pub(crate) use proviso::Proviso;
pub use proviso::{Given, Only};
pub(crate) use queries::{Query, sides};
pub use solver::{Engine, Solver};
pub use verdict::Verdict;
pub use witness::Witness;
