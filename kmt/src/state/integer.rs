//! Numbers of any sort, as one Rust type.

use super::{Sort, SortKind, Value};

impl Value {
    /// The value of a number that fits 64 bits.
    pub(crate) fn of_integer(number: i128) -> Option<Value> {
        u64::try_from(number).ok().map(|number| Value::Nat(number.into()))
    }

    pub(crate) fn to_integer(&self) -> Option<i128> {
        match self {
            Value::Nat(number) => number.to_u64().map(i128::from),
            _ => None,
        }
    }
}

impl Sort {
    /// The least value, if this is a sort of numbers.
    pub(crate) fn least(self) -> Option<i128> {
        matches!(self.kind(), SortKind::Naturals | SortKind::UpTo(_)).then_some(0)
    }

    /// The greatest value, if this is a bounded sort of numbers.
    pub(crate) fn greatest(self) -> Option<i128> {
        match self.kind() {
            SortKind::UpTo(max) => Some(max.into()),
            _ => None,
        }
    }

    /// Like [`nth`](Self::nth), but numbers ascend from the least.
    pub(crate) fn ranked(self, rank: u64) -> Value {
        let number = self.least().and_then(|least| Value::of_integer(least + i128::from(rank)));
        number.unwrap_or_else(|| self.nth(rank))
    }

    /// How far a number of this sort lies above the least. It saturates.
    pub(crate) fn rank(self, number: &Value) -> u64 {
        let distance = number.to_integer().zip(self.least()).map(|(number, least)| number - least);
        distance.and_then(|distance| distance.try_into().ok()).unwrap_or(u64::MAX)
    }
}
