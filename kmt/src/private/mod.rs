//! What the macros' output uses. Not part of the API: it may change in any release.

mod derive;
mod terms;

pub use crate::__needs_smt as needs_smt;
pub use crate::notation::{
    Accepts, Argument, Arguments, Assembly, Field, Fits, Form, FormId, Given, Hole, Kinds, Part,
    Primitive, Resolved, Spelling, SpliceArgument, SpliceTerm, SpliceTest, Step, Table, Unpack,
    Written, resolve, splice_kinds,
};
pub use crate::theory::Embedding;
pub use crate::{
    Domain, Footprint, Literal, Nat, Notation, Opaque, Pushback, Satisfiability, Shape, State,
    Term, Test, Theory, Timeless, Var,
};
pub use core::option::Option::{self, None, Some};
pub use derive::*;
pub use kmt_macros::expand;
pub use kmt_syntax::{Operator, Relation};
pub use terms::*;
