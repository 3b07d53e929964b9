//! Support for the derives.

mod bounds;
mod checks;
mod literals;

use crate::language::notation::{Printed, Quoting};
use crate::language::{
    AnyPrimitive, Footprint, Literal, Pushback, Satisfiability, Shape, Term, Test, Theory,
};
use crate::state::{Nat, Sort, SortKind, State};
use std::fmt;

pub use bounds::{Bound, above, exactly, goes_as_low};
pub use checks::{MayBeOpaque, refuse_if, same_sort};
pub use core::primitive::bool;
pub use literals::{Integers, Named};
pub use std::collections::{BTreeMap, BTreeSet};

/// Imported under a name, it lets a pattern bind that name even where a constant has it.
pub fn bindable() {}

/// The sort of an enum that derives `Domain`.
pub const fn enum_sort(name: &'static str, variants: &'static [&'static str]) -> Sort {
    Sort(SortKind::Enum(name, variants))
}

/// The negation of a primitive test, for its `not` spellings.
pub fn negation<T: Theory>(test: T) -> Option<Term<T>> {
    Test::primitive(test).map(|test| (!test).into())
}

/// Whether `action` writes a variable of `test`.
pub fn affects<T: Theory>(action: &T, test: &T) -> bool {
    Footprint::of(action).affects(&Footprint::of(test))
}

/// Whether `other` is a subterm of a test that a primitive holds.
pub fn within<T: Theory>(test: &Test<T>, other: &T) -> bool {
    test.primitives().any(|primitive| kmt_syntax::deep(|| primitive.has_subterm(other)))
}

/// Calls a user's closure, whose parameter then needs no type.
pub fn call<A, R>(argument: A, closure: impl FnOnce(A) -> R) -> R {
    closure(argument)
}

/// Likewise for two parameters.
pub fn call_both<A, R>(first: A, second: A, closure: impl FnOnce(A, A) -> R) -> R {
    closure(first, second)
}

/// `==`, where the first operand gives the second its type.
pub fn same<T: PartialEq>(a: &T, b: &T) -> bool {
    a == b
}

/// `clone`, whatever else is in scope.
pub fn copy<T: Clone>(value: &T) -> T {
    value.clone()
}

/// Prints a primitive.
pub fn display<T: Theory>(primitive: &T, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    write_primitive(primitive, f)
}

fn write_primitive(primitive: &dyn AnyPrimitive, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    match Printed::of(primitive, false) {
        Some(printed) if printed.tests().next().is_none() => {
            printed.write(f, Quoting::Needed, &|_, _| Ok(()))
        }
        _ => primitive.to_term().fmt(f),
    }
}

/// Can be the result of an arm of `#[pushback]`.
#[diagnostic::on_unimplemented(
    message = "a pushback cannot be a `{Self}`",
    label = "expected a test of `{T}`, a `Test<{T}>`, `true`, `false` or `unchanged`"
)]
pub trait IntoPushback<T> {
    /// The pushback.
    fn into_pushback(self) -> Pushback<T>;
}

#[diagnostic::do_not_recommend]
impl<T, P: Into<Pushback<T>>> IntoPushback<T> for P {
    fn into_pushback(self) -> Pushback<T> {
        self.into()
    }
}

/// The argument of `means` or `previous`.
pub fn definition<T>(test: impl IntoPushback<T>) -> Test<T> {
    match test.into_pushback() {
        Pushback::Test(test) => test,
        _ => panic!("the argument of `means` or `previous` must be a test, not an action"),
    }
}

/// Can be stored in a variable that holds a `V`.
#[diagnostic::on_unimplemented(
    message = "`run` gives a `{Self}`, but the variable holds a `{V}`",
    note = "to choose what it holds, write `#[theory(values = ...)]` on the field or on the enum"
)]
pub trait Widen<V> {
    /// The value.
    fn widen(self) -> V;
}

#[diagnostic::do_not_recommend]
impl<V> Widen<V> for V {
    fn widen(self) -> V {
        self
    }
}

#[diagnostic::do_not_recommend]
impl Widen<Nat> for u64 {
    fn widen(self) -> Nat {
        self.into()
    }
}

/// Satisfies the literals that belong to no embedded theory.
pub fn satisfy_own<T: Theory>(
    literals: &[Literal<T>],
    is_own: impl Fn(&T) -> bool,
    satisfy: impl FnOnce(&[Literal<T>]) -> Satisfiability,
) -> Satisfiability {
    let own: Vec<_> = literals.iter().filter(|literal| is_own(literal.test())).cloned().collect();
    if own.is_empty() { Some(State::new()).into() } else { satisfy(&own) }
}

/// What a user's `satisfy` returned.
pub fn answer(answer: impl Into<Satisfiability>) -> Satisfiability {
    answer.into()
}

/// The answer of a theory that has custom tests but no way to satisfy them.
pub fn no_procedure() -> Satisfiability {
    Satisfiability::no_procedure()
}

/// A known shape in a theory that has encoded ones, which it may share a variable with.
pub fn encode<T>(shape: Shape<T>) -> Shape<T> {
    #[cfg(feature = "smt")]
    let shape = shape.encode();
    shape
}

/// The expression, or an error that names the missing feature.
#[cfg(feature = "smt")]
#[doc(hidden)]
#[macro_export]
macro_rules! __needs_smt {
    ($shape:expr) => {
        $shape
    };
}

/// The expression, or an error that names the missing feature.
#[cfg(not(feature = "smt"))]
#[doc(hidden)]
#[macro_export]
macro_rules! __needs_smt {
    ($shape:expr) => {
        ::core::compile_error!("`smt = ...` needs the feature `smt` of the crate `kmt`")
    };
}
