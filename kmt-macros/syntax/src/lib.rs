//! The one grammar of kmt, shared by its macros, `str::parse`, scripts and the command line.
//!
//! The grammar knows no theory. It finds where each primitive begins and ends, and a [`Builder`]
//! gives it a meaning. This crate is an implementation detail of `kmt` and has no stable API.

mod arithmetic;
mod builder;
mod error;
mod jumps;
mod lexer;
mod meeting;
mod name;
mod parser;
mod primitive;
mod printable;
#[cfg(feature = "rust-tokens")]
pub mod rust;
mod slip;
mod state;
mod statement;
mod token;
mod unexpected;

pub use arithmetic::{Postfix, precedence};
pub use builder::{Builder, Expected, Operator, TestRole, Unread};
pub use error::{Span, SyntaxError, nearest};
pub use jumps::{Jumps, is_jump};
pub use meeting::Meeting;
pub use name::{is_word, write_quoted};
pub use parser::{MAX_NESTING, MAX_TEXT_BYTES, Parser, Unbracketed, flawed_prefix};
pub use primitive::{Atom, MAX_ARGUMENTS, Primitive, pattern_key};
pub use printable::{abbreviate, is_unprintable, printable};
pub use slip::{Addition, Slip};
pub use state::{Datum, Entry, passes_for_address};
pub use statement::{Relation, Statement, Suffix};

/// Runs `work`, on a fresh stack segment if the present one is nearly full.
///
/// Every function that recurses on a user's term goes through this.
#[inline]
pub fn deep<R>(work: impl FnOnce() -> R) -> R {
    stacker::maybe_grow(128 << 10, 8 << 20, work)
}
