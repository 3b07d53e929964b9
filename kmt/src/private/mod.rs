//! What the macros' output uses. Not part of the API: it may change in any release.

mod derive;
mod domain;
mod inference;
mod macros;
mod terms;
mod warnings;

pub use crate::__needs_smt as needs_smt;
pub use crate::base::Activity;
pub use crate::language::notation::{
    Argument, Arguments, Assembly, Field, Form, FormId, Given, HeldTest, Hole, Part, Primitive,
    Probed, Reading, Resolved, Spelling, Spelt, SpliceArgument, SpliceTerm, SpliceTest, SpliceType,
    Step, Table, Written, bracketed, either, folds, has_word, no_test_at, probe, reads, resolve,
    takes_operand, takes_test,
};
pub use crate::language::typed::{Declared, VariableType, Variables};
pub use crate::language::{
    Comparison, Effect, Embedding, Footprint, Literal, Notation, Pushback, Satisfiability, Shape,
    Term, Test, Theory, Timeless,
};
pub use crate::state::{Constant, Domain, Nat, Opaque, State, Var};
pub use core::marker::PhantomData;
pub use core::option::Option::{self, None, Some};
pub use derive::*;
pub use domain::{compound_sort, declarable, from_variant, require_finite, variant_value};
pub use inference::*;
pub use kmt_macros::expand;
pub use kmt_syntax::{Family, Flow, Joint, Mark, Op, Operator, Relation, Scalar};
pub use terms::*;
pub use warnings::*;
