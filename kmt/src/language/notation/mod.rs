//! How primitives are written: the table of forms that the macros, the parser and the printer share.

mod argument;
mod assemble;
mod compile;
mod explain;
mod fit;
mod imports;
mod lets;
mod mentions;
mod message;
mod operand;
mod printed;
mod probe;
mod reader;
mod repair;
mod resolve;
mod slips;
mod splice;
mod table;
mod text;
mod typing;
mod whole;

pub use argument::{Argument, Arguments, Field, HeldTest, Spelling};
pub use assemble::{Assembly, Primitive, Step, Written};
pub use compile::{
    bracketed, either, folds, has_word, no_test_at, reads, resolve, takes_operand, takes_test,
};
pub(crate) use fit::MAX_CONSTANT;
pub use fit::Reading;
pub(crate) use imports::{Exports, Imports, MovedBody, Tagger};
pub(crate) use printed::{Printed, Quoting};
pub use probe::{Probed, SpliceType, probe};
pub(crate) use reader::Elsewhere;
pub(crate) use repair::assignment_like;
pub(crate) use resolve::Use;
pub use resolve::{Given, Resolved, Spelt};
pub(crate) use slips::{MAX_WARNINGS, Slips};
pub use splice::{SpliceArgument, SpliceTerm, SpliceTest};
pub use table::{Form, FormId, Hole, Part, Table};
pub(crate) use text::TextBuilder;
pub(crate) use typing::TypedHole;
pub(crate) use typing::{Declarations, Need, Role};
pub(crate) use whole::{parse, warnings};

use crate::language::Term;
use std::fmt::{Debug, Display};
use std::hash::Hash;

/// The syntax of a theory's primitives.
///
/// Only the derives implement it: [`Theory`](macro@crate::Theory) does so along with the rest, and
/// [`Notation`](macro@crate::Notation) alone.
pub trait Notation: Clone + Debug + Display + Eq + Hash + Send + Sync + 'static {
    /// Whether this primitive is a test, not an action.
    fn is_test(&self) -> bool;

    #[doc(hidden)]
    const TABLE: &'static Table;

    /// The term that a form denotes, or `None` if an argument does not fit its field.
    #[doc(hidden)]
    fn build(form: FormId, arguments: Arguments) -> Option<Term<Self>>;

    /// How to write this primitive, or its negation if that has a spelling of its own.
    #[doc(hidden)]
    fn spell(&self, negated: bool) -> Option<Spelling>;
}
