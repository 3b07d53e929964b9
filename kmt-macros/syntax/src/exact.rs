//! Arithmetic on numbers alone, which does not wrap. The compiler runs it for the macros.

use crate::Op;
use std::fmt;

/// An integer whose magnitude is below 2^128.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Exact {
    /// Never for 0.
    is_negative: bool,
    magnitude: u128,
}

impl Exact {
    /// The number with this sign and magnitude.
    pub const fn new(is_negative: bool, magnitude: u128) -> Self {
        Self { is_negative: is_negative && magnitude > 0, magnitude }
    }

    /// The same number.
    pub const fn of(number: i128) -> Self {
        Self::new(number < 0, number.unsigned_abs())
    }

    /// Its low 128 bits in two's complement.
    pub const fn bits(self) -> i128 {
        let bits = self.magnitude.cast_signed();
        if self.is_negative { bits.wrapping_neg() } else { bits }
    }

    /// Whether it is below 0, and how far from it.
    pub const fn parts(self) -> (bool, u128) {
        (self.is_negative, self.magnitude)
    }

    /// Whether an integer type of 1 to 128 bits has it.
    pub const fn fits(self, bits: u32, is_signed: bool) -> bool {
        let greatest = u128::MAX >> (128 - bits) >> is_signed as u32;
        if self.is_negative {
            is_signed && self.magnitude - 1 <= greatest
        } else {
            self.magnitude <= greatest
        }
    }

    /// `-self`
    #[must_use]
    pub const fn negated(self) -> Self {
        Self::new(!self.is_negative, self.magnitude)
    }

    /// `self < other`
    pub const fn is_below(self, other: Self) -> bool {
        match (self.is_negative, other.is_negative) {
            (false, false) => self.magnitude < other.magnitude,
            (true, true) => self.magnitude > other.magnitude,
            (is_negative, _) => is_negative,
        }
    }

    /// `self operator other`, for an [arithmetic](Op::is_arithmetic) operator, unless that is too large.
    pub const fn apply(self, operator: Op, other: Self) -> Option<Self> {
        let (a, b, signs_differ) =
            (self.magnitude, other.magnitude, self.is_negative != other.is_negative);
        let (is_negative, magnitude) = match operator {
            Op::Add if !signs_differ => (self.is_negative, a.checked_add(b)),
            Op::Add => {
                (if a > b { self.is_negative } else { other.is_negative }, Some(a.abs_diff(b)))
            }
            Op::Sub => return self.apply(Op::Add, other.negated()),
            Op::Mul => (signs_differ, a.checked_mul(b)),
            Op::Div if b == 0 => (false, Some(0)),
            Op::Div => (signs_differ, Some(a / b)),
            Op::Rem => (self.is_negative, Some(if b == 0 { a } else { a % b })),
            Op::Shl | Op::Shr if other.is_negative || b >= 128 => return None,
            Op::Shl => (self.is_negative, a.checked_mul(1 << b)),
            Op::Shr if self.is_negative => (true, Some(a.div_ceil(1 << b))),
            Op::Shr => (false, Some(a >> b)),
            // The sign stands for all the bits above the low 128.
            Op::And => {
                Self::of_bits(self.is_negative & other.is_negative, self.bits() & other.bits())
            }
            Op::Or => {
                Self::of_bits(self.is_negative | other.is_negative, self.bits() | other.bits())
            }
            Op::Xor => Self::of_bits(signs_differ, self.bits() ^ other.bits()),
            _ => return None,
        };
        match magnitude {
            Some(magnitude) => Some(Self::new(is_negative, magnitude)),
            None => None,
        }
    }

    const fn of_bits(is_negative: bool, bits: i128) -> (bool, Option<u128>) {
        (
            is_negative,
            if is_negative {
                (!bits).cast_unsigned().checked_add(1)
            } else {
                Some(bits.cast_unsigned())
            },
        )
    }
}

impl fmt::Display for Exact {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}", if self.is_negative { "-" } else { "" }, self.magnitude)
    }
}

#[test]
fn it_agrees_with_rust_and_knows_its_ends() {
    for (a, b) in (-20..20_i128).flat_map(|a| (-9..9).map(move |b| (a, b))) {
        let count = u32::try_from(b).ok();
        for (operator, expected) in [
            (Op::Add, Some(a + b)),
            (Op::Sub, Some(a - b)),
            (Op::Mul, Some(a * b)),
            (Op::Div, a.checked_div(b).or(Some(0))),
            (Op::Rem, a.checked_rem(b).or(Some(a))),
            (Op::Shl, count.map(|by| a << by)),
            (Op::Shr, count.map(|by| a >> by)),
            (Op::And, Some(a & b)),
            (Op::Or, Some(a | b)),
            (Op::Xor, Some(a ^ b)),
        ] {
            assert_eq!(
                Exact::of(a).apply(operator, Exact::of(b)),
                expected.map(Exact::of),
                "{a} {operator:?} {b}"
            );
        }
        assert_eq!(Exact::of(a).is_below(Exact::of(b)), a < b);
        assert_eq!(Exact::of(a).fits(4, true), (-8..8).contains(&a));
    }
    let greatest = Exact::new(false, u128::MAX);
    assert!(greatest.fits(128, false) && !greatest.fits(128, true));
    assert_eq!(greatest.apply(Op::Add, Exact::of(1)), None);
}
