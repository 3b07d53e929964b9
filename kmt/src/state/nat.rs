//! Natural numbers that never wrap.

use num_bigint::BigUint;
use std::cmp::Ordering;
use std::fmt;
use std::ops::{Add, Div, Mul, Rem};
use std::sync::Arc;

/// An unbounded natural number.
///
/// It adds and multiplies with another `Nat` or a `u64`, and divides by and compares with a `u64`.
///
/// ```
/// let big = kmt::Nat::from(u64::MAX) * 2 + 2;
/// assert_eq!(big.to_string(), "36893488147419103232");
/// assert!(big > u64::MAX);
/// ```
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Nat(Repr);

/// `Big` holds only what `Small` cannot, so the derived comparisons are right.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Repr {
    Small(u64),
    Big(Arc<BigUint>),
}

impl Nat {
    /// The number as a `u64`, if it fits.
    pub fn to_u64(&self) -> Option<u64> {
        match self.0 {
            Repr::Small(small) => Some(small),
            Repr::Big(_) => None,
        }
    }

    pub(crate) fn to_u128(&self) -> Option<u128> {
        match &self.0 {
            Repr::Small(small) => Some((*small).into()),
            Repr::Big(big) => (&**big).try_into().ok(),
        }
    }

    pub(crate) fn from_u128(number: u128) -> Nat {
        u64::try_from(number).map_or_else(|_| Nat::from_big(number.into()), Nat::from)
    }

    pub(crate) fn from_digits(digits: &str) -> Option<Nat> {
        digits.parse().ok().map(Nat::from_big)
    }

    /// The `x` for which `factor * x + addend` is this number. The factor must not be 0.
    pub(crate) fn undo_affine(&self, factor: u64, addend: u64) -> Option<Nat> {
        let rest = (*self >= addend)
            .then(|| self.clone().combine(addend.into(), u64::checked_sub, |a, b| a - b))?;
        (rest.clone() % factor == 0).then(|| rest / factor)
    }

    /// The number with these binary digits, the least significant first.
    pub(crate) fn from_bits(bits: impl DoubleEndedIterator<Item = bool>) -> Nat {
        bits.rev().fold(Nat::from(0), |high, bit| high * 2 + u64::from(bit))
    }

    /// How many binary digits it has.
    pub(crate) fn width(&self) -> usize {
        match &self.0 {
            Repr::Small(small) => (u64::BITS - small.leading_zeros()) as usize,
            Repr::Big(big) => big.bits() as usize,
        }
    }

    pub(crate) fn bit(&self, index: usize) -> bool {
        match &self.0 {
            Repr::Small(small) => index < 64 && small >> index & 1 == 1,
            Repr::Big(big) => big.bit(index as u64),
        }
    }

    fn from_big(big: BigUint) -> Nat {
        Nat(u64::try_from(&big).map_or_else(|_| Repr::Big(Arc::new(big)), Repr::Small))
    }

    fn into_big(self) -> BigUint {
        match self.0 {
            Repr::Small(small) => small.into(),
            Repr::Big(big) => Arc::unwrap_or_clone(big),
        }
    }

    fn combine(
        self,
        other: Nat,
        small: fn(u64, u64) -> Option<u64>,
        big: fn(BigUint, BigUint) -> BigUint,
    ) -> Nat {
        match self.to_u64().zip(other.to_u64()).and_then(|(a, b)| small(a, b)) {
            Some(result) => result.into(),
            None => Nat::from_big(big(self.into_big(), other.into_big())),
        }
    }
}

impl From<u64> for Nat {
    fn from(small: u64) -> Self {
        Nat(Repr::Small(small))
    }
}

macro_rules! arithmetic {
    ($($Trait:ident<$Other:ty> $method:ident $checked:ident;)*) => {$(
        impl $Trait<$Other> for Nat {
            type Output = Nat;

            fn $method(self, other: $Other) -> Nat {
                self.combine(other.into(), u64::$checked, $Trait::$method)
            }
        }
    )*};
}

arithmetic! {
    Add<Nat> add checked_add;
    Add<u64> add checked_add;
    Mul<Nat> mul checked_mul;
    Mul<u64> mul checked_mul;
    Div<u64> div checked_div;
    Rem<u64> rem checked_rem;
}

impl PartialEq<u64> for Nat {
    fn eq(&self, other: &u64) -> bool {
        self.to_u64() == Some(*other)
    }
}

impl PartialOrd<u64> for Nat {
    fn partial_cmp(&self, other: &u64) -> Option<Ordering> {
        Some(self.cmp(&Nat::from(*other)))
    }
}

impl fmt::Display for Nat {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Repr::Small(small) => small.fmt(f),
            Repr::Big(big) => big.fmt(f),
        }
    }
}

impl fmt::Debug for Nat {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
