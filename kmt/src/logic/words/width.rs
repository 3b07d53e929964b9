//! The bits of a word. They are kept in a `u128`, with zeros above them.

use crate::state::WordType;

/// From 1 to 128.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Width(u8);

/// How an operation reads its operands. A word itself has no sign.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Signedness {
    Unsigned,
    Signed,
}

impl Signedness {
    pub(crate) fn of(word: WordType) -> Self {
        if word.is_signed { Self::Signed } else { Self::Unsigned }
    }
}

impl Width {
    pub(crate) const BIT: Width = Width(1);
    pub(crate) const WIDEST: Width = Width(128);

    pub(crate) fn new(bits: u32) -> Self {
        debug_assert!((1..=128).contains(&bits));
        Self(bits as u8)
    }

    pub(crate) fn bits(self) -> u32 {
        self.0.into()
    }

    #[inline]
    pub(crate) fn mask(self) -> u128 {
        u128::MAX >> (128 - self.0)
    }

    pub(crate) fn sign_bit(self) -> u128 {
        1 << (self.0 - 1)
    }

    #[inline]
    pub(crate) fn signed(self, bits: u128) -> i128 {
        self.as_type(Signedness::Signed).wrap(bits.cast_signed())
    }

    #[inline]
    pub(crate) fn as_type(self, signedness: Signedness) -> WordType {
        WordType { bits: self.bits(), is_signed: signedness == Signedness::Signed }
    }

    /// How far a value lies above the least. It is its own inverse.
    #[inline]
    pub(crate) fn ordinal(self, bits: u128, signedness: Signedness) -> u128 {
        self.as_type(signedness).ordinal(bits.cast_signed())
    }
}

/// Of an odd number, modulo 2^128. Each step of Newton's method doubles the right digits.
pub(crate) fn inverse(odd: u128) -> u128 {
    (0..6).fold(odd, |guess, _| guess.wrapping_mul(2_u128.wrapping_sub(odd.wrapping_mul(guess))))
}
