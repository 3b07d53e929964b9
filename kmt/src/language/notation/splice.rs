//! What `#name` and `#(expr)` can put into a term.

use super::{Argument, Field, Given};
use crate::language::{Expression, Term, Test, Theory};
use crate::state::{Domain, Interval, Name, Nat, Value, Var};
use kmt_syntax::Family;
use std::marker::PhantomData;
use std::net::{Ipv4Addr, Ipv6Addr};
use std::ops::RangeInclusive;

/// Can stand for a term of the theory `T`.
#[diagnostic::on_unimplemented(
    message = "a `{Self}` cannot be spliced in as a term of the theory `{T}`",
    label = "expected a `Term<{T}>` or a `Test<{T}>`",
    note = "outside parentheses `+` is choice; arithmetic is written `x := (y + #n)`"
)]
pub trait SpliceTerm<T> {
    /// The term.
    fn term(&self) -> Term<T>;
}

/// Can stand for a test of the theory `T`.
#[diagnostic::on_unimplemented(
    message = "a `{Self}` cannot be spliced in as a test of the theory `{T}`",
    label = "expected a `Test<{T}>`",
    note = "`kmt_test!` makes a `Test`, and `Term::to_test` converts a term that is one"
)]
pub trait SpliceTest<T> {
    /// The test, as a term.
    fn test(&self) -> Term<T>;
}

impl<T> SpliceTerm<T> for Term<T> {
    fn term(&self) -> Term<T> {
        self.clone()
    }
}

impl<T> SpliceTerm<T> for Test<T> {
    fn term(&self) -> Term<T> {
        self.test()
    }
}

impl<T> SpliceTest<T> for Test<T> {
    fn test(&self) -> Term<T> {
        self.clone().into()
    }
}

#[diagnostic::do_not_recommend]
impl<T, S: SpliceTerm<T>> SpliceTerm<T> for &S {
    fn term(&self) -> Term<T> {
        S::term(self)
    }
}

#[diagnostic::do_not_recommend]
impl<T, S: SpliceTest<T>> SpliceTest<T> for &S {
    fn test(&self) -> Term<T> {
        S::test(self)
    }
}

/// Can be an argument of a primitive of the theory `T`.
///
/// `Via` counts the references around the value, and is always inferred. Without it the impl for
/// references would overlap the one for every `Domain`.
#[diagnostic::on_unimplemented(
    message = "a `{Self}` cannot be spliced in as an argument in the theory `{T}`",
    label = "expected a number, a `bool`, a `Var`, a string, an address, an interval, an `Expression`, a value of a `Domain`, or a `Test<{T}>`"
)]
pub trait SpliceArgument<T, Via> {
    /// What its type says about it.
    const GIVEN: Given<'static>;

    /// The argument, or `None` for a number that no argument can hold.
    fn argument(&self) -> Option<Argument>;
}

/// A splice that is no reference.
pub struct Direct;

/// A splice that is a reference.
pub struct Borrowed<Via>(PhantomData<Via>);

#[diagnostic::do_not_recommend]
impl<T, Via, S: SpliceArgument<T, Via> + ?Sized> SpliceArgument<T, Borrowed<Via>> for &S {
    const GIVEN: Given<'static> = S::GIVEN;

    fn argument(&self) -> Option<Argument> {
        S::argument(self)
    }
}

#[diagnostic::do_not_recommend]
impl<T, D: Domain> SpliceArgument<T, Direct> for D {
    const GIVEN: Given<'static> = Given::Value(D::SORT);

    fn argument(&self) -> Option<Argument> {
        Some(Field::<T>::to_argument(self))
    }
}

#[diagnostic::do_not_recommend]
impl<T, W: Domain> SpliceArgument<T, Direct> for Expression<W> {
    const GIVEN: Given<'static> = Given::Expression(W::SORT);

    fn argument(&self) -> Option<Argument> {
        Some(Field::<T>::to_argument(self))
    }
}

#[diagnostic::do_not_recommend]
impl<T, N: Copy + TryInto<i128>> SpliceArgument<T, Direct> for RangeInclusive<N> {
    const GIVEN: Given<'static> = Given::Interval;

    fn argument(&self) -> Option<Argument> {
        let [low, high] = [*self.start(), *self.end()].map(|end| end.try_into().ok());
        Argument::range(low?, high?)
    }
}

#[diagnostic::do_not_recommend]
impl<T: Theory> SpliceArgument<T, Direct> for Test<T> {
    const GIVEN: Given<'static> = Given::Test;

    fn argument(&self) -> Option<Argument> {
        Some(self.to_argument())
    }
}

/// The types that are no `Domain`. A list of them would bury the message for a wrong splice.
macro_rules! arguments {
    ($($($Type:ty),+: $given:expr, |$this:ident| $argument:expr;)*) => {$($(
        #[diagnostic::do_not_recommend]
        impl<T> SpliceArgument<T, Direct> for $Type {
            const GIVEN: Given<'static> = $given;

            fn argument(&self) -> Option<Argument> {
                let $this = self;
                $argument
            }
        }
    )+)*};
}

arguments! {
    u128: Given::Value(Nat::SORT), |number| Some(i128::try_from(*number).map_or_else(|_| Argument::Unwritable(Value::Nat(Nat::from_u128(*number))), Argument::Number));
    Ipv6Addr: Given::Address(Family::Ipv6), |address| Some(Argument::Address((*address).into()));
    usize, isize:
        Given::Value(Nat::SORT), |number| i128::try_from(*number).ok().map(Argument::Number);
    i128: Given::Value(Nat::SORT), |number| Some(Argument::Number(*number));
    str, String: Given::Name, |name| Some(Argument::Name(Name::new(name)));
    Var: Given::Var, |var| Some(Argument::of_var(var));
    Ipv4Addr: Given::Address(Family::Ipv4), |address| Some(Argument::Address((*address).into()));
    Interval: Given::Interval, |interval| Some(Argument::Interval(*interval));
}
