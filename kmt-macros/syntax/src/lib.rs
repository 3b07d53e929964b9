//! The one grammar of kmt, shared by its macros, `str::parse`, scripts and the command line.
//!
//! The grammar knows no theory. It finds where each primitive begins and ends, and a [`Builder`]
//! gives it a meaning. This crate is an implementation detail of `kmt` and has no stable API.

mod address;
mod arithmetic;
mod atom;
mod builder;
mod definition;
mod error;
mod exact;
mod groups;
mod jumps;
mod lexer;
mod meeting;
mod name;
mod operator;
mod parser;
mod pieces;
mod primitive;
mod printable;
#[cfg(feature = "rust-tokens")]
pub mod rust;
mod scope;
mod slip;
mod state;
mod statement;
mod token;
mod types;
mod unexpected;

pub use address::{Address, Family, Spelt};
pub use arithmetic::Postfix;
pub use atom::Atom;
pub use builder::{Branch, Builder, Expected, Flow, Mark, Operator, TestRole, Unread};
pub use error::{Span, SyntaxError, nearest};
pub use exact::Exact;
pub use jumps::{Jumps, is_jump};
pub use meeting::Meeting;
pub use name::{is_word, write_quoted};
pub use operator::Op;
pub use parser::{MAX_NESTING, MAX_TEXT_BYTES, Parser, Unbracketed};
pub use pieces::{Joint, Piece};
pub use primitive::{MAX_ARGUMENTS, Primitive, pattern_key};
pub use printable::{abbreviate, is_unprintable, printable};
pub use scope::Scope;
pub use slip::{Addition, Slip};
pub use state::{Datum, Entry, passes_for_address};
pub use statement::{Relation, Statement, Suffix};
pub use types::{MAX_DIMENSIONS, MAX_ELEMENTS, Scalar, Type};

/// Runs `work`, on a fresh stack segment if the present one is nearly full.
///
/// Every function that recurses on a user's term goes through this.
#[inline]
pub fn deep<R>(work: impl FnOnce() -> R) -> R {
    stacker::maybe_grow(128 << 10, 8 << 20, work)
}
