//! Numbers of any sort, as one Rust type.

use super::{Sort, SortKind, Value};
use kmt_syntax::{Address, Exact, Op};

impl Value {
    /// The value of a number that fits 64 bits.
    pub(crate) fn of_integer(number: i128) -> Option<Value> {
        Some(match number {
            ..0 => Value::Negative { number: number.try_into().ok()? },
            0.. => Value::Nat(u64::try_from(number).ok()?.into()),
        })
    }

    /// The number or address this much further on, if there is one.
    pub(crate) fn offset(&self, by: i32) -> Option<Value> {
        match self {
            Value::Address(it) => Some(Value::Address(it.to_bits().checked_add_signed(by)?.into())),
            Value::Nat(number) if let Ok(by) = u64::try_from(by) => {
                Some(Value::Nat(number.clone() + by))
            }
            Value::Ipv6(_) | Value::Mac(_) => {
                let Address { family, bits } = self.to_address()?;
                let bits = bits
                    .checked_add_signed(by.into())
                    .filter(|it| it.leading_zeros() >= 128 - family.bits())?;
                Some(Value::of_address(Address { family, bits }))
            }
            _ if let Some(number) = self.to_integer() => Value::of_integer(number + i128::from(by)),
            _ => Value::of_exact(self.to_exact()?.apply(Op::Add, Exact::of(by.into()))?),
        }
    }

    pub(crate) fn to_integer(&self) -> Option<i128> {
        match self {
            Value::Negative { number } => Some((*number).into()),
            Value::Nat(number) => number.to_u64().map(i128::from),
            _ => None,
        }
    }
}

impl Sort {
    /// The least value, if this is a sort of numbers.
    pub(crate) const fn least(self) -> Option<i128> {
        match self.kind() {
            SortKind::Naturals | SortKind::UpTo(_) => Some(0),
            SortKind::Signed(max) => Some(-1 - max as i128),
            _ => None,
        }
    }

    /// The greatest value, if this is a bounded sort of numbers.
    pub(crate) const fn greatest(self) -> Option<i128> {
        match self.kind() {
            SortKind::UpTo(max) | SortKind::Signed(max) => Some(max as i128),
            _ => None,
        }
    }

    /// Where a number comes in [`nth`](Self::nth), if this is a bounded sort that has it.
    pub(super) const fn index_of_integer(self, number: i128) -> Option<u64> {
        match (self.least(), self.greatest()) {
            (Some(least), Some(greatest)) if least <= number && number <= greatest => {
                Some(match (least, number) {
                    (0, _) => number,
                    (_, 0..) => 2 * number,
                    (_, ..0) => -2 * number - 1,
                } as u64)
            }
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
