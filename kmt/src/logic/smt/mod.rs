//! The conversation with an SMT solver, about tests that have an encoding.

#[cfg(feature = "smt")]
mod process;
#[cfg_attr(not(feature = "smt"), path = "absent.rs")]
mod session;

pub(crate) use session::Session;
