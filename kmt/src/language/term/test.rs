//! Tests: the terms that can be negated.

use super::{Kind, Term};
use crate::language::Theory;
use std::ops::{Deref, Not};

/// A predicate over the theory `T`: a [`Term`] with no action and no iteration.
///
/// Write one with [`kmt_test!`](crate::kmt_test), parse one from text, or combine them with `+`
/// (or), `*` (and) and `!`. It dereferences to its term.
///
/// ```
/// use kmt::{Test, kmt_test};
/// use kmt_theories::IncNat;
///
/// let big: Test<IncNat> = kmt_test!(x > 9);
/// assert_eq!((!&big).to_string(), "x <= 9");
/// assert!("inc(x)".parse::<Test<IncNat>>().is_err());
/// ```
pub struct Test<T>(pub(super) Term<T>);

impl<T: Theory> Test<T> {
    /// The test that `primitive` is, or `None` for an action.
    pub fn primitive(primitive: T) -> Option<Self> {
        primitive.is_test().then(|| Self(primitive.into()))
    }

    /// The disjunction of `tests`; of none, `0`.
    pub fn any(tests: impl IntoIterator<Item = Self>) -> Self {
        Self(Term::sum(tests.into_iter().map(Term::from)))
    }

    /// The conjunction of `tests`; of none, `1`.
    pub fn all(tests: impl IntoIterator<Item = Self>) -> Self {
        Self(Term::seq(tests.into_iter().map(Term::from)))
    }
}

impl<T: Theory> From<bool> for Test<T> {
    fn from(value: bool) -> Self {
        Self(if value { Term::one() } else { Term::zero() })
    }
}

impl<T> From<Test<T>> for Term<T> {
    fn from(test: Test<T>) -> Self {
        test.0
    }
}

impl<T> Deref for Test<T> {
    type Target = Term<T>;

    fn deref(&self) -> &Term<T> {
        &self.0
    }
}

impl<T> Clone for Test<T> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<T: Theory> Not for &Test<T> {
    type Output = Test<T>;

    fn not(self) -> Test<T> {
        match &self.0.0.kind {
            Kind::Zero => true.into(),
            Kind::One => false.into(),
            Kind::Not(test) => test.clone(),
            _ => Test(Term::new(Kind::Not(self.clone()), true)),
        }
    }
}

impl<T: Theory> Not for Test<T> {
    type Output = Test<T>;

    fn not(self) -> Test<T> {
        !&self
    }
}
