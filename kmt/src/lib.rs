//! Kleene algebra modulo theories: write small programs inline, describe a domain as an annotated
//! enum, and learn whether two programs are equivalent, with a counterexample when they are not.
//!
//! ```
//! use kmt::{assert_equiv, kmt};
//! use kmt_theories::IncNat;
//!
//! assert_equiv!(<IncNat> inc(x)*; x > 10, inc(x)*; inc(x)*; x > 10);
//!
//! let verdict = kmt::equiv(&kmt!(<IncNat> inc(x); x > 1), &kmt!(inc(x)))?;
//! println!("{}", verdict.witness().unwrap());
//! # Ok::<(), kmt::Error>(())
//! ```
//!
//! A term denotes traces: a first state, then each action with the state after it. [`equiv`]
//! compares them, so to it `inc(x); inc(y)` is not `inc(y); inc(x)`. [`same`] compares only what
//! the terms compute.
//!
//! | To | Use |
//! | --- | --- |
//! | write a program | [`kmt!`], [`kmt_test!`], `str::parse`, or the constructors of [`Term`] and [`Test`] |
//! | turn a graph with jumps into a program | [`FlowGraph`] |
//! | check a fact in a test | [`assert_same!`], [`assert_equiv!`] and their siblings |
//! | get an answer as a value | [`same`], [`refines`], [`equiv`], [`included`], [`empty`], [`hoare`], [`wp`], [`sp`], [`where_differ`], [`normalize`], or a [`Solver`] with limits |
//! | run a `.kmt` script | [`Script`] |
//! | give variables types | [`#[derive(Variables)]`](macro@Variables), or [`typed`] at run time |
//! | describe a domain | [`#[derive(Theory)]`](macro@Theory), then [`check_laws`] |
//!
//! The built-in theories are in the crate `kmt-theories`, and proofs about Rust code in `kmt-proof`. The
//! feature `smt` lets a theory leave satisfiability to an SMT solver.
//!
//! This implements "Kleene Algebra Modulo Theories" by Michael Greenberg, Ryan Beckett and Eric
//! Campbell (PLDI 2022).

// The layers, from the bottom. Each imports only from those before it, and a test holds them to that.
mod base;

mod state;

mod language;

mod semantics;

mod arena;

mod logic;

mod engine;

mod query;

mod laws;

mod script;

#[doc(hidden)]
#[path = "private/mod.rs"]
pub mod __private;

pub use base::{Cancel, Diagnostic, Error, ErrorKind, Limit, ParseError, Stopped};
pub use engine::{Automaton, NormalForm};
pub use kmt_macros::{Domain, Notation, Theory, Variables};
pub use language::typed::Variables;
pub use language::{
    BinaryOp, Comparison, Effect, Expression, FlowBlock, FlowGraph, Footprint, Literal, Notation,
    Pushback, Satisfiability, Shape, Term, Test, Theory, Timeless, UnaryOp, View,
};
pub use laws::{Law, LawViolation, check_laws};
pub use query::{
    Engine, Given, Hypothesis, Keeping, Only, Origin, Solver, Verdict, Witness, empty, equiv,
    hoare, included, normalize, refines, same, sp, where_differ, wp,
};
pub use script::{Catalog, Check, DeadBranch, Script};
pub use semantics::{AnyAction, Side, Trace, Traces};
pub use state::{
    Compound, Constant, Domain, Expr, I4, Interval, Name, Nat, Opaque, Sort, State, U4, Value, Var,
    values_of,
};

/// Declared variables, and operands over them.
///
/// The theory `kmt_theories::Typed` is made of these, and they build its terms without a macro. As
/// the fields of any theory's primitives, they bring declarations and their checks. Such a test has
/// the shape [`Shape::relates`] or [`Shape::among`], and such an action the effect
/// [`Effect::assigns`] or [`Effect::chooses`]. Only the derive can give it its footprint.
///
/// ```
/// use kmt::typed::{Operand, Place};
/// use kmt::{BinaryOp, Sort};
/// use kmt_theories::Typed;
///
/// let byte = Sort::unsigned(8).unwrap();
/// let buffer = Place::declare("buffer", byte.array(4).unwrap())?;
/// let at = Place::declare("at", byte)?.read()?;
///
/// let next = at.binary(BinaryOp::Add, &Operand::from_bits(byte, 1)?)?;
/// let store = Typed::assign(buffer.at(&at)?, next)?;
/// assert_eq!(store.to_string(), "buffer[at] := (at + 1)");
/// kmt::assert_hoare!(<Typed> #at = 2, #store, #buffer[2] = 3);
/// # Ok::<(), kmt::Error>(())
/// ```
pub mod typed {
    pub use crate::language::typed::{Boolean, Count, Integral, Operand, Place, Values};
}

/// Satisfiability by an SMT solver, for tests that no built-in shape fits.
///
/// A theory describes each such test as a [`Formula`](smt::Formula) of linear arithmetic, in the derive's
/// `smt = ...` or through [`Shape::encoded`]. A query that needs it starts
/// one `z3` or `cvc5` process, asks it incrementally under the query's limits, and checks each
/// model against [`Theory::holds`].
///
/// ```
/// use kmt::{Var, smt::Int};
///
/// let (x, y) = (Var::new("x"), Var::new("y"));
/// let formula = (Int::var(&x) + Int::var(&y) * 2).gt(10);
/// # let _ = formula;
/// ```
#[cfg(feature = "smt")]
pub mod smt {
    pub use crate::language::encoding::{Formula, Int};
}
