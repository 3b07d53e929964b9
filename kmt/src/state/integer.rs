//! Numbers of any sort, as one Rust type.

use super::Value;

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
