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
//! A term denotes traces: a first state, then each action with the state after it. Actions are
//! recorded, so `b := T; b := T` is not `b := T`, and `inc(x); inc(y)` is not `inc(y); inc(x)`.
//!
//! | To | Use |
//! | --- | --- |
//! | write a program | [`kmt!`], [`kmt_test!`], `str::parse`, or the constructors of [`Term`] and [`Test`] |
//! | check a fact in a test | [`assert_equiv!`] and its siblings |
//! | get an answer as a value | [`equiv`], [`included`], [`empty`], [`hoare`], [`wp`], [`normalize`], or a [`Solver`] with limits |
//! | run a `.kmt` script | [`Script`] |
//! | describe a domain | [`#[derive(Theory)]`](macro@Theory), then [`check_laws`] |
//!
//! The built-in theories are in the crate `kmt-theories`. The feature `smt` lets a theory leave
//! satisfiability to an SMT solver.
//!
//! This implements "Kleene Algebra Modulo Theories" by Michael Greenberg, Ryan Beckett and Eric
//! Campbell (PLDI 2022).

mod arena;
mod automata;
mod diagnostic;
mod laws;
mod limits;
mod logic;
mod macros;
mod normalize;
mod notation;
mod query;
mod question;
mod random;
mod script;
mod semantics;
mod solver;
mod state;
mod term;
mod theory;
mod union_find;
mod verdict;
mod witness;

#[cfg(feature = "smt")]
pub mod smt;
#[cfg(not(feature = "smt"))]
#[path = "smt/absent.rs"]
mod smt;

#[doc(hidden)]
#[path = "private/mod.rs"]
pub mod __private;

pub use automata::Automaton;
pub use diagnostic::{Diagnostic, ParseError};
pub use kmt_macros::{Domain, Notation, Theory};
pub use laws::{Law, LawViolation, check_laws};
pub use limits::{Cancel, Limit};
pub use normalize::NormalForm;
pub use notation::Notation;
pub use script::{Catalog, Check, Script};
pub use semantics::Traces;
pub use solver::{Engine, Solver, empty, equiv, hoare, included, normalize, wp};
pub use state::{Constant, Domain, Expr, Name, Nat, Opaque, Sort, State, Value, Var};
pub use term::{Term, Test, View};
pub use theory::{Footprint, Literal, Pushback, Satisfiability, Shape, Theory, Timeless};
pub use verdict::{Error, ErrorKind, Stopped, Verdict};
pub use witness::{AnyAction, Side, Trace, Witness};
