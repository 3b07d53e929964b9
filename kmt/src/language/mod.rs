//! Terms, theories and their notation. They are one layer, since each is defined by the others: a
//! term holds a theory's primitives, and a primitive may hold a test.

mod arithmetic;
mod erased;
mod expression;
mod fact;
mod flow;
pub(crate) mod notation;
mod term;
mod theory;
pub(crate) mod typed;

pub(crate) use arithmetic::{Arithmetic, Made, Operation, Typing, write_typed};
pub(crate) use erased::{
    AnyPrimitive, AnyPushback, AnyTerm, AnyTheory, Connective, KeptPrimitive, KeptTerm, Layer,
    erase_all, theory_of,
};
pub(crate) use expression::Compared;
pub use expression::{BinaryOp, Comparison, Expression, UnaryOp};
pub(crate) use fact::Fact;
pub(crate) use flow::FlowStack;
pub use flow::{FlowBlock, FlowGraph};
pub use notation::Notation;
pub(crate) use term::{Address, Conditional, Factors, SourceId, Tag, TermStack};
pub use term::{Term, Test, View};
pub(crate) use theory::{
    Access, Mention, Owner, ShapeKind, VarId, Variable, VariableTable, encoding,
};
pub use theory::{
    Effect, Embedding, Footprint, Literal, Pushback, Satisfiability, Shape, Theory, Timeless,
};
pub(crate) use theory::{EffectKind, bound_before};
