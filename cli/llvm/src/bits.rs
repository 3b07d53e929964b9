//! Integers of 1 to 128 bits, and what each operator makes of them.

use std::fmt;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Width(u8);

/// Each is total, and means what it does in kmt. Where LLVM has poison, any value will do.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Operator {
    Add,
    Sub,
    Mul,
    UDiv,
    URem,
    SDiv,
    SRem,
    Shl,
    LShr,
    AShr,
    And,
    Or,
    Xor,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Relation {
    Equal,
    Less(Sign),
}

/// How bits are read as a number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Sign {
    Unsigned,
    Signed,
}

impl Width {
    pub(crate) const BOOL: Self = Self(1);
    pub(crate) const BYTE: Self = Self(8);
    pub(crate) const POINTER: Self = Self(64);

    pub(crate) fn new(bits: u32) -> Option<Self> {
        (1..=128).contains(&bits).then_some(Self(bits as u8))
    }

    /// For a count that is known to be in range.
    pub(crate) fn of(bits: u32) -> Self {
        debug_assert!(Self::new(bits).is_some());
        Self(bits.clamp(1, 128) as u8)
    }

    pub(crate) fn of_bytes(bytes: u64) -> Self {
        Self::of(bytes as u32 * 8)
    }

    /// The least that has room for `value`.
    pub(crate) fn fitting(value: u128) -> Self {
        Self::of((value | 1).ilog2() + 1)
    }

    pub(crate) fn bits(self) -> u32 {
        self.0.into()
    }

    /// What it takes up in memory.
    pub(crate) fn bytes(self) -> u64 {
        u64::from(self.0).div_ceil(8)
    }

    pub(crate) fn ones(self) -> u128 {
        u128::MAX >> (128 - self.bits())
    }

    pub(crate) fn sign_bit(self) -> u128 {
        1 << (self.bits() - 1)
    }

    /// The bits of its least number.
    pub(crate) fn least(self, sign: Sign) -> u128 {
        if sign == Sign::Signed { self.sign_bit() } else { 0 }
    }

    pub(crate) fn wrap(self, value: u128) -> u128 {
        value & self.ones()
    }

    pub(crate) fn minus(self, left: u128, right: u128) -> u128 {
        self.wrap(left.wrapping_sub(right))
    }

    pub(crate) fn signed(self, value: u128) -> i128 {
        let spare = 128 - self.bits();
        (value << spare).cast_signed() >> spare
    }
}

impl fmt::Display for Width {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl Operator {
    pub(crate) fn apply(self, width: Width, left: u128, right: u128) -> u128 {
        let signed = |value| width.signed(value);
        let count = || right % u128::from(width.bits());
        width.wrap(match self {
            Self::Add => left.wrapping_add(right),
            Self::Sub => left.wrapping_sub(right),
            Self::Mul => left.wrapping_mul(right),
            Self::UDiv | Self::SDiv if right == 0 => 0,
            Self::URem | Self::SRem if right == 0 => left,
            Self::UDiv => left / right,
            Self::URem => left % right,
            Self::SDiv => signed(left).wrapping_div(signed(right)).cast_unsigned(),
            Self::SRem => signed(left).wrapping_rem(signed(right)).cast_unsigned(),
            Self::Shl => left << count(),
            Self::LShr => left >> count(),
            Self::AShr => (signed(left) >> count()).cast_unsigned(),
            Self::And => left & right,
            Self::Or => left | right,
            Self::Xor => left ^ right,
        })
    }

    /// All of these are associative too.
    pub(crate) fn commutes(self) -> bool {
        matches!(self, Self::Add | Self::Mul | Self::And | Self::Or | Self::Xor)
    }
}

impl Relation {
    pub(crate) const BELOW: Self = Self::Less(Sign::Unsigned);

    pub(crate) fn holds(self, width: Width, left: u128, right: u128) -> bool {
        match self {
            Self::Equal => left == right,
            Self::Less(sign) => left ^ width.least(sign) < right ^ width.least(sign),
        }
    }
}

impl Sign {
    /// Truncates or extends.
    pub(crate) fn resize(self, value: u128, from: Width, to: Width) -> u128 {
        to.wrap(if self == Self::Signed { from.signed(value).cast_unsigned() } else { value })
    }
}
