//! Reasoning about machine integers as words, before any bits.
//!
//! | Step | Where |
//! | --- | --- |
//! | Words and conditions on them, shared and in a normal form | [`table`], [`polynomial`], [`operations`], [`conditions`] |
//! | Their values, and what a condition plainly says of those | [`evaluation`], [`arcs`] |
//! | Whether a condition can hold | [`prover`], which tries [`substitution`], [`integers`] and [`bits`] |
//!
//! Invariant: each constructor gives a word with the same value as the operation has, for all inputs.
//! The tests try that on every value of four bits.

mod arcs;
mod bits;
mod conditions;
mod evaluation;
mod integers;
mod operations;
mod polynomial;
mod prover;
mod substitution;
mod table;
#[cfg(test)]
mod tests;
mod width;

pub(crate) use arcs::Ranges;
pub(crate) use evaluation::{Cone, Item, Valuation};
pub(crate) use polynomial::Polynomial;
pub(crate) use prover::{Answer, Model};
pub(crate) use substitution::{Simplified, Substitution};
pub(crate) use table::{Atom, Node, Operator, Word, Words};
pub(crate) use width::{Signedness, Width, inverse};
