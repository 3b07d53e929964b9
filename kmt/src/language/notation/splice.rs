//! What `#name` and `#(expr)` can put into a term.

use super::{Argument, Field, Given, Hole};
use crate::language::{Term, Test};
use crate::state::{Constant, Domain, Name, Nat, Sort, SortKind, Var};
use std::net::Ipv4Addr;

/// Can stand for a term of the theory `T`.
#[diagnostic::on_unimplemented(
    message = "a `{Self}` cannot be spliced in as a term of the theory `{T}`",
    label = "expected a `Term<{T}>` or a `Test<{T}>`"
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
#[diagnostic::on_unimplemented(
    message = "a `{Self}` cannot be spliced in as an argument in the theory `{T}`",
    label = "expected a number, a `bool`, a `Var`, a string, an address, a value of an enum, or a `Test<{T}>`"
)]
pub trait SpliceArgument<T> {
    /// What its type says about it.
    const GIVEN: Given<'static>;

    /// The argument, or `None` for a negative number.
    fn argument(&self) -> Option<Argument<T>>;
}

/// The kinds of splice that one place of a primitive accepts, as a type, so that `cargo check`
/// can compare them with a splice's type: a number, a boolean, a variable, a string, an address,
/// a value of an enum, a test.
pub struct Accepts<
    const NUMBER: bool,
    const BOOL: bool,
    const VAR: bool,
    const STRING: bool,
    const ADDRESS: bool,
    const ENUM: bool,
    const TEST: bool,
>;

/// The parameters of [`Accepts`] as the bits of one constant, the first lowest. The compiler takes a
/// millisecond for each constant that it evaluates.
pub struct Kinds<const BITS: u8>;

/// Turns [`Kinds`] into [`Accepts`].
pub trait Unpack {
    /// The same kinds.
    type Accepts;
}

macro_rules! unpack {
    ([$($bit:literal)*] _ $($more:tt)*) => {
        unpack!([$($bit)* false] $($more)*);
        unpack!([$($bit)* true] $($more)*);
    };
    ([$($bit:literal)*]) => {
        impl Unpack for Kinds<{ pack([$($bit),*]) }> {
            type Accepts = Accepts<$($bit),*>;
        }
    };
}

unpack!([] _ _ _ _ _ _ _);

pub(super) const fn pack(kinds: [bool; 7]) -> u8 {
    let (mut bits, mut rest) = (0, kinds.as_slice());
    while let [others @ .., last] = rest {
        (bits, rest) = (bits << 1 | *last as u8, others);
    }
    bits
}

impl Hole {
    /// The bits of [`Kinds`] for what fits here.
    pub(super) const fn kinds(self) -> u8 {
        pack([
            self.accepts(Given::Value(Nat::SORT)),
            self.accepts(Given::Value(bool::SORT)),
            self.accepts(Given::Var),
            self.accepts(Given::Name),
            self.accepts(Given::Address),
            self.accepts(Given::Value(Sort(SortKind::Enum("", &[])))),
            self.accepts(Given::Test),
        ])
    }
}

/// A splice of this type fits a place that accepts `A`.
#[diagnostic::on_unimplemented(
    message = "a `{Self}` cannot be spliced in as this argument in the theory `{T}`",
    label = "no form of this primitive takes that type here"
)]
pub trait Fits<T, A>: SpliceArgument<T> {}

#[diagnostic::do_not_recommend]
impl<T, A, S: Fits<T, A> + ?Sized> Fits<T, A> for &S {}

#[diagnostic::do_not_recommend]
impl<T, S: SpliceArgument<T> + ?Sized> SpliceArgument<T> for &S {
    const GIVEN: Given<'static> = S::GIVEN;

    fn argument(&self) -> Option<Argument<T>> {
        S::argument(self)
    }
}

/// Lets types be spliced as arguments. `_` marks the parameter of `Accepts` that they need.
#[doc(hidden)]
#[macro_export]
macro_rules! __splice_argument {
    ($(#[$attribute:meta])? [$($before:ident)* _ $($after:ident)*] $Type:ty, $given:expr, |$this:ident| $argument:expr) => {
        $(#[$attribute])?
        impl<Theory, $(const $before: bool,)* $(const $after: bool,)*>
            $crate::__private::Fits<Theory, $crate::__private::Accepts<$($before,)* true, $($after,)*>> for $Type {}

        $(#[$attribute])?
        impl<Theory> $crate::__private::SpliceArgument<Theory> for $Type {
            const GIVEN: $crate::__private::Given<'static> = $given;

            fn argument(&self) -> ::core::option::Option<$crate::__private::Argument<Theory>> {
                let $this = self;
                $argument
            }
        }
    };
}

/// A list of these types would bury the message for a wrong splice.
macro_rules! argument {
    ($($input:tt)*) => { __splice_argument!(#[diagnostic::do_not_recommend] $($input)*); };
}

macro_rules! integers {
    ($($Type:ty),*) => {$(
        argument!([_ B V S A E T] $Type, Given::Value(Nat::SORT), |number| {
            u64::try_from(*number).ok().map(Argument::Number)
        });
    )*};
}

macro_rules! strings {
    ($($Type:ty),*) => {$(
        argument!([N B V _ A E T] $Type, Given::Name, |name| Some(Argument::Name(Name::new(name))));
    )*};
}

integers!(u8, u16, u32, u64, u128, usize, i8, i16, i32, i64, i128, isize);
strings!(str, String);
argument!([_ B V S A E T] Nat, Given::Value(Nat::SORT), |nat| Some(nat.to_argument()));
argument!([N _ V S A E T] bool, Given::Value(bool::SORT), |flag| Some(flag.to_argument()));
argument!([N B _ S A E T] Var, Given::Var, |var| Some(var.to_argument()));
argument!([N B V _ A E T] Name, Given::Value(Name::SORT), |name| Some(name.to_argument()));
argument!([N B V S _ E T] Ipv4Addr, Given::Address, |ip| Some(Argument::Address(*ip)));
argument!([N B V S _ E T] Constant, Given::Value(Constant::SORT), |c| Some(c.to_argument()));

#[diagnostic::do_not_recommend]
impl<T, const N: bool, const B: bool, const V: bool, const S: bool, const A: bool, const E: bool>
    Fits<T, Accepts<N, B, V, S, A, E, true>> for Test<T>
{
}

#[diagnostic::do_not_recommend]
impl<T> SpliceArgument<T> for Test<T> {
    const GIVEN: Given<'static> = Given::Test;

    fn argument(&self) -> Option<Argument<T>> {
        Some(Argument::Test(self.clone()))
    }
}
