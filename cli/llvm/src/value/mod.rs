//! Symbolic values: shared expressions over a run's variables, and what a path knows of them.

mod bounds;
mod facts;
mod logic;
mod simplify;
mod slices;
mod table;
#[cfg(test)]
mod tests;

pub(crate) use bounds::Bounds;
pub(crate) use facts::Facts;
pub(crate) use table::{Expr, Exprs, Node, ObjectId, Target, Variable};
