//! Integers of any size, which are fast while they fit 128 bits.

use num_bigint::BigInt;
use std::cmp::Ordering;
use std::ops::{Add, Mul, Neg, Sub};
use std::rc::Rc;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Int(Repr);

/// `Big` holds only what `Small` cannot, so the derived equality is right.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum Repr {
    Small(i128),
    Big(Rc<BigInt>),
}

impl Int {
    pub(crate) const ZERO: Int = Int::of(0);
    pub(crate) const ONE: Int = Int::of(1);

    pub(crate) const fn of(number: i128) -> Self {
        Self(Repr::Small(number))
    }

    pub(crate) fn unsigned(number: u128) -> Self {
        i128::try_from(number).map_or_else(|_| Self::of_big(number.into()), Self::of)
    }

    pub(crate) fn power_of_two(exponent: u32) -> Self {
        if exponent < 127 {
            Self::of(1 << exponent)
        } else {
            Self::of_big(BigInt::from(1) << exponent)
        }
    }

    fn of_big(big: BigInt) -> Self {
        i128::try_from(&big).map_or_else(|_| Self(Repr::Big(Rc::new(big))), Self::of)
    }

    fn to_big(&self) -> BigInt {
        match &self.0 {
            Repr::Small(small) => (*small).into(),
            Repr::Big(big) => (**big).clone(),
        }
    }

    /// In two's complement.
    pub(crate) fn low_bits(&self) -> u128 {
        match &self.0 {
            Repr::Small(small) => small.cast_unsigned(),
            Repr::Big(big) => u128::try_from(&**big & BigInt::from(u128::MAX)).unwrap_or(0),
        }
    }

    /// The steps of one operation on it.
    pub(crate) fn cost(&self) -> usize {
        match &self.0 {
            Repr::Small(_) => 1,
            Repr::Big(big) => (4 + big.bits() as usize / 64).pow(2),
        }
    }

    pub(crate) fn is_zero(&self) -> bool {
        matches!(self.0, Repr::Small(0))
    }

    pub(crate) fn is_negative(&self) -> bool {
        *self < Self::ZERO
    }

    pub(crate) fn abs(&self) -> Self {
        if self.is_negative() { -self } else { self.clone() }
    }

    #[inline]
    fn combine(
        &self,
        other: &Self,
        small: fn(i128, i128) -> Option<i128>,
        big: fn(BigInt, BigInt) -> BigInt,
    ) -> Self {
        match (&self.0, &other.0) {
            (&Repr::Small(a), &Repr::Small(b)) if let Some(result) = small(a, b) => {
                Self::of(result)
            }
            _ => self.combine_big(other, big),
        }
    }

    #[cold]
    fn combine_big(&self, other: &Self, big: fn(BigInt, BigInt) -> BigInt) -> Self {
        Self::of_big(big(self.to_big(), other.to_big()))
    }

    /// Rounds toward zero. The divisor must not be 0, here and below.
    pub(crate) fn div_trunc(&self, divisor: &Self) -> Self {
        let small = |a: i128, b: i128| match (i64::try_from(a), i64::try_from(b)) {
            (Ok(a), Ok(b @ 1..)) => Some((a / b).into()),
            _ => a.checked_div(b),
        };
        self.combine(divisor, small, |a, b| a / b)
    }

    pub(crate) fn div_floor(&self, divisor: &Self) -> Self {
        let quotient = self.div_trunc(divisor);
        let was_rounded_up =
            self.is_negative() != divisor.is_negative() && &quotient * divisor != *self;
        if was_rounded_up { &quotient - &Self::ONE } else { quotient }
    }

    pub(crate) fn div_ceil(&self, divisor: &Self) -> Self {
        -&(-self).div_floor(divisor)
    }

    pub(crate) fn div_nearest(&self, divisor: &Self) -> Self {
        (&(self + self) + divisor).div_floor(&(divisor + divisor))
    }

    pub(crate) fn divides(&self, multiple: &Self) -> bool {
        *self == Self::ONE || &multiple.div_trunc(self) * self == *multiple
    }

    /// It is not negative.
    pub(crate) fn gcd(&self, other: &Self) -> Self {
        let (mut a, mut b) = (self.abs(), other.abs());
        while !b.is_zero() && a != Self::ONE {
            (a, b) = (b.clone(), &a - &(&a.div_trunc(&b) * &b));
        }
        a
    }
}

impl Default for Int {
    fn default() -> Self {
        Self::ZERO
    }
}

impl Ord for Int {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        match (&self.0, &other.0) {
            (Repr::Small(a), Repr::Small(b)) => a.cmp(b),
            (Repr::Big(a), Repr::Big(b)) => a.cmp(b),
            (Repr::Big(big), Repr::Small(_)) => (**big).cmp(&BigInt::ZERO),
            (Repr::Small(_), Repr::Big(big)) => BigInt::ZERO.cmp(big),
        }
    }
}

impl PartialOrd for Int {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Add for &Int {
    type Output = Int;

    #[inline]
    fn add(self, other: Self) -> Int {
        self.combine(other, i128::checked_add, |a, b| a + b)
    }
}

impl Sub for &Int {
    type Output = Int;

    #[inline]
    fn sub(self, other: Self) -> Int {
        self.combine(other, i128::checked_sub, |a, b| a - b)
    }
}

impl Mul for &Int {
    type Output = Int;

    #[inline]
    fn mul(self, other: Self) -> Int {
        let small = |a: i128, b: i128| match (i64::try_from(a), i64::try_from(b)) {
            (Ok(a), Ok(b)) => Some(i128::from(a) * i128::from(b)),
            _ => a.checked_mul(b),
        };
        self.combine(other, small, |a, b| a * b)
    }
}

impl Neg for &Int {
    type Output = Int;

    fn neg(self) -> Int {
        &Int::ZERO - self
    }
}

#[test]
fn division_rounds_as_its_name_says_on_both_sides_of_128_bits() {
    for scale in [Int::ONE, Int::power_of_two(125), Int::power_of_two(200)] {
        for (a, b) in (-9..=9).flat_map(|a| [-4, -3, -1, 1, 2, 7].map(|b| (a, b))) {
            let (x, y, exact) = (&Int::of(a) * &scale, &Int::of(b) * &scale, a as f64 / b as f64);
            let rounded = [exact.trunc(), exact.floor(), exact.ceil(), (exact + 0.5).floor()];
            let found = [x.div_trunc(&y), x.div_floor(&y), x.div_ceil(&y), x.div_nearest(&y)];
            assert_eq!(found, rounded.map(|it| Int::of(it as i128)));
            assert_eq!((y.divides(&x), x.cmp(&y)), (a % b == 0, a.cmp(&b)));
            let gcd = (1..=9).rfind(|it| a % it == 0 && b % it == 0).unwrap();
            assert_eq!(x.gcd(&y), &Int::of(gcd) * &scale);
            assert_eq!(x.low_bits(), a.cast_unsigned().wrapping_mul(scale.low_bits()));
        }
    }
}
