//! Ranges of numbers and prefixes of addresses.

use super::Value;
use std::fmt;
use std::net::Ipv4Addr;
use std::ops::RangeInclusive;

/// Some [`Constant`](super::Constant)s that lie together: a range of numbers, or the addresses with
/// a prefix. It prints as `1024..=65535` or `10.0.0.0/8`.
///
/// ```
/// use kmt::Interval;
///
/// assert_eq!(Interval::numbers(1..=3).to_string(), "1..=3");
/// assert_eq!(Interval::prefix([10, 0, 0, 0].into(), 8).unwrap().to_string(), "10.0.0.0/8");
/// assert_eq!(Interval::prefix([10, 0, 0, 1].into(), 8), None);
/// ```
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Interval(pub(crate) IntervalKind);

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum IntervalKind {
    Numbers { low: u64, high: u64 },
    Prefix { first: Ipv4Addr, length: u8 },
}

impl Interval {
    /// The numbers in `range`, which may be none.
    pub fn numbers(range: RangeInclusive<u64>) -> Self {
        Self(IntervalKind::Numbers { low: *range.start(), high: *range.end() })
    }

    /// The addresses whose first `length` bits are those of `first`. `None` if `length` is over 32,
    /// or `first` has a bit set past it.
    pub fn prefix(first: Ipv4Addr, length: u8) -> Option<Self> {
        let is_aligned = length <= 32 && first.to_bits().trailing_zeros() >= u32::from(32 - length);
        is_aligned.then_some(Self(IntervalKind::Prefix { first, length }))
    }

    /// The least and the greatest value. The first is the greater if there are none.
    pub(crate) fn ends(self) -> [Value; 2] {
        match self.0 {
            IntervalKind::Numbers { low, high } => {
                [low, high].map(|number| Value::Nat(number.into()))
            }
            IntervalKind::Prefix { first, length } => {
                let last = first.to_bits() | u32::MAX.checked_shr(length.into()).unwrap_or(0);
                [first, last.into()].map(Value::Address)
            }
        }
    }

    pub(crate) fn contains(self, value: &Value) -> bool {
        let [low, high] = self.ends();
        (low..=high).contains(value)
    }
}

impl fmt::Display for Interval {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&match self.0 {
            IntervalKind::Numbers { low, high } => format!("{low}..={high}"),
            IntervalKind::Prefix { first, length } => format!("{first}/{length}"),
        })
    }
}

impl fmt::Debug for Interval {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
