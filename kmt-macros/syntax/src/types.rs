//! Types as they are written.

use crate::{Exact, Family};
use std::fmt;

/// The most values that an array holds, with those of the arrays in it.
pub const MAX_ELEMENTS: usize = 1 << 16;
/// The most indexes that an array takes.
pub const MAX_DIMENSIONS: usize = 8;

/// A type that one word names.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[allow(missing_docs)]
pub enum Scalar {
    Bool,
    Integer { bits: u32, is_signed: bool },
    Address(Family),
}

/// The type of a variable or a constant.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Type {
    /// Such as `u8`.
    Scalar(Scalar),
    /// `enum { a, b }`, with distinct members.
    Enum(Vec<String>),
    /// `[T; N]`, within the limits.
    Array(Box<Type>, usize),
}

impl Scalar {
    /// The type with this name.
    pub fn named(word: &str) -> Option<Self> {
        let address =
            [Family::Ipv4, Family::Ipv6, Family::Mac].into_iter().find(|it| it.name() == word);
        let integer = || {
            let (letter, digits) =
                word.split_at_checked(1).filter(|it| matches!(it.0, "u" | "i"))?;
            let (is_signed, bits) =
                (letter == "i", digits.parse().ok().filter(|_| !digits.starts_with('0'))?);
            (1 + u32::from(is_signed)..=128)
                .contains(&bits)
                .then_some(Self::Integer { bits, is_signed })
        };
        address.map(Self::Address).or((word == "bool").then_some(Self::Bool)).or_else(integer)
    }

    /// Its least and its greatest value, if it holds numbers.
    pub const fn ends(self) -> Option<[Exact; 2]> {
        let (bits, is_signed) = match self {
            Self::Bool => return None,
            Self::Integer { bits, is_signed } => (bits, is_signed),
            Self::Address(family) => (family.bits(), false),
        };
        let greatest = u128::MAX >> (128 - bits) >> is_signed as u32;
        Some([
            Exact::new(true, if is_signed { greatest + 1 } else { 0 }),
            Exact::new(false, greatest),
        ])
    }
}

impl fmt::Display for Scalar {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Bool => f.write_str("bool"),
            Self::Integer { bits, is_signed } => {
                write!(f, "{}{bits}", if is_signed { 'i' } else { 'u' })
            }
            Self::Address(family) => f.write_str(family.name()),
        }
    }
}

impl Type {
    /// How many values one of this type holds.
    pub(crate) fn elements(&self) -> usize {
        if let Self::Array(element, length) = self { length * element.elements() } else { 1 }
    }
}
