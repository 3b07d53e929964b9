//! A value of any type.

use super::{Compound, Name, Nat, padded};
use std::collections::{BTreeMap, BTreeSet};
use std::fmt;
use std::net::{Ipv4Addr, Ipv6Addr};

/// What a variable holds, whatever its type. [`Domain`](crate::Domain) converts to and from it.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Value {
    /// A boolean, printed `T` or `F`.
    Bool(bool),
    /// A number below -2^63, which is `high · 2^64 + low`.
    #[non_exhaustive]
    VeryNegative {
        /// Its upper half, with the sign.
        high: i64,
        /// Its lower half.
        low: u64,
    },
    /// Any other number below 0. Only kmt makes one, as in [`Domain::to_value`](crate::Domain::to_value), so
    /// that each number has one value.
    #[non_exhaustive]
    Negative {
        /// The number, with its sign.
        number: i64,
    },
    /// A number from 0 up, whether or not its type is signed.
    Nat(Nat),
    /// An IPv4 address.
    Address(Ipv4Addr),
    /// A name, or a variant of an enum.
    Name(Name),
    /// A finite set.
    Set(BTreeSet<Value>),
    /// A map. An absent key holds the first value of its type: `false` or 0.
    Map(BTreeMap<Value, Value>),
    /// A struct, or a variant with fields.
    Compound(Compound),
    /// An IPv6 address.
    Ipv6(Ipv6Addr),
    /// A MAC address.
    Mac([u8; 6]),
    /// The elements of an array.
    Array(Vec<Value>),
}

impl Value {
    /// A map. It takes a list, so that the tree's sort is compiled once.
    pub(crate) fn map(entries: Vec<(Value, Value)>) -> Self {
        Value::Map(BTreeMap::from_iter(entries))
    }

    /// What a set or a map has under `key`. `None` is the first value of its sort.
    pub(crate) fn at(&self, key: &Value) -> Option<&Value> {
        match self {
            Value::Set(members) => members.contains(key).then_some(&Value::Bool(true)),
            Value::Map(entries) => entries.get(key),
            _ => None,
        }
    }

    /// How many small values it is as large as.
    pub(crate) fn count(&self) -> usize {
        match self {
            Value::Set(members) => 1 + members.len(),
            Value::Map(entries) => 1 + 2 * entries.len(),
            Value::Nat(number) => 1 + number.width() / 128,
            Value::Array(elements) => 1 + elements.len() * elements.first().map_or(0, Value::count),
            _ => 1,
        }
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Value::Bool(value) => padded(f, &|f| f.write_str(if *value { "T" } else { "F" })),
            Value::Negative { number } => number.fmt(f),
            Value::VeryNegative { .. } => self.low_bits().fmt(f),
            Value::Ipv6(address) => address.fmt(f),
            Value::Mac(_) => self.to_address().iter().try_for_each(|address| address.fmt(f)),
            Value::Array(elements) => padded(f, &|f| {
                write!(
                    f,
                    "[{}]",
                    fmt::from_fn(|f| write_list(f, elements, |f, element| element.fmt(f)))
                )
            }),
            Value::Nat(value) => value.fmt(f),
            Value::Compound(value) => value.fmt(f),
            Value::Address(value) => value.fmt(f),
            // Without quotes these would read back as `T` and `F`.
            Value::Name(name) if matches!(name.as_str(), "true" | "false") => {
                padded(f, &|f| write!(f, "\"{name}\""))
            }
            Value::Name(name) => name.fmt(f),
            Value::Set(members) => {
                braced(f, &|f| write_list(f, members, |f, member| member.fmt(f)))
            }
            Value::Map(entries) => braced(f, &|f| {
                write_list(f, entries, |f, (key, value)| write!(f, "{key}: {value}"))
            }),
        }
    }
}

fn braced(
    f: &mut fmt::Formatter<'_>,
    write: &dyn Fn(&mut fmt::Formatter<'_>) -> fmt::Result,
) -> fmt::Result {
    padded(f, &|f| write!(f, "{{{}}}", fmt::from_fn(write)))
}

pub(super) fn write_list<I: IntoIterator>(
    f: &mut fmt::Formatter<'_>,
    items: I,
    write: impl Fn(&mut fmt::Formatter<'_>, I::Item) -> fmt::Result,
) -> fmt::Result {
    for (position, item) in items.into_iter().enumerate() {
        if position > 0 {
            f.write_str(", ")?;
        }
        write(f, item)?;
    }
    Ok(())
}
