//! Satisfiability by an SMT solver, for tests that no built-in shape fits.
//!
//! A theory describes each such test as a [`Formula`] of linear arithmetic, in the derive's
//! `smt = ...` or through [`Shape::encoded`](crate::Shape::encoded). A query that needs it starts
//! one `z3` or `cvc5` process, asks it incrementally under the query's limits, and checks each
//! model against [`Theory::holds`](crate::Theory::holds).
//!
//! ```
//! use kmt::{Var, smt::Int};
//!
//! let (x, y) = (Var::new("x"), Var::new("y"));
//! let formula = (Int::var(&x) + Int::var(&y) * 2).gt(10);
//! # let _ = formula;
//! ```

mod formula;
mod process;
mod session;

pub use formula::{Formula, Int};
pub(crate) use session::Session;
