//! Sorts: the types of variables, as data.

use super::{Name, Nat, Value, Variants, WordType, padded};
use kmt_syntax::{Address, Family};
use std::fmt;

/// The values that a variable can hold. Each [`Domain`](crate::Domain) has one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Sort(pub(crate) SortKind);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum SortKind {
    Bool,
    Opaque,
    Naturals,
    UpTo(u64),
    /// From `-1 - max` to this `max`.
    Signed(u64),
    /// A machine integer of more than 64 bits.
    Wide(WordType),
    Address(Family),
    /// It has at least one element.
    Array(&'static Sort, usize),
    Names,
    /// Numbers, addresses and names.
    Constants,
    Enum(&'static str, &'static [&'static str]),
    /// A struct, or an enum in which some variant has fields. It has a size.
    Compound(&'static str, Variants),
    Set(&'static Sort),
    Map(&'static Sort, &'static Sort),
}

impl Sort {
    pub(crate) const fn kind(self) -> SortKind {
        self.0
    }

    /// How many values there are, if few enough that a term could name them all.
    pub(crate) const fn size(self) -> Option<u64> {
        match self.0 {
            SortKind::Bool | SortKind::Opaque => Some(2),
            SortKind::UpTo(max) => max.checked_add(1),
            SortKind::Address(family) => 1_u64.checked_shl(family.bits()),
            SortKind::Signed(max) => (max + 1).checked_mul(2),
            SortKind::Compound(_, variants) => variants.size(),
            SortKind::Enum(_, variants) => Some(variants.len() as u64),
            _ => None,
        }
    }

    /// Distinct values for distinct `index` below the [cardinality](Self::cardinality).
    pub(crate) fn nth(self, index: u64) -> Value {
        match self.0 {
            SortKind::Bool | SortKind::Opaque => Value::Bool(index > 0),
            SortKind::Address(_) => self.of_bits(index.into()),
            SortKind::Array(element, length) => Self::nth_array(*element, length, index),
            SortKind::Naturals
            | SortKind::UpTo(_)
            | SortKind::Constants
            | SortKind::Wide(WordType { is_signed: false, .. }) => Value::Nat(index.into()),
            // 0, -1, 1, -2 and so on, so that small numbers come first.
            SortKind::Signed(_) | SortKind::Wide(_) => match index % 2 {
                0 => Value::Nat((index / 2).into()),
                _ => Value::Negative { number: -1 - (index / 2).cast_signed() },
            },
            SortKind::Compound(_, variants) => variants.nth(index),
            SortKind::Names => Value::Name(Name::new(format!("n{index}"))),
            SortKind::Enum(_, variants) => Value::Name(Name::new(variants[index as usize])),
            SortKind::Set(members) => self.nth_collection(*members, Sort(SortKind::Bool), index),
            SortKind::Map(keys, values) => self.nth_collection(*keys, *values, index),
        }
    }

    /// The values that are not named, in the order of [`nth`](Self::nth) from `first` on.
    ///
    /// One of them stands for all only to the tests whose values `is_named` knows. Another test of
    /// the query may name it, now or after a pushback.
    pub(crate) fn unnamed(
        self,
        first: u64,
        is_named: impl Fn(&Value) -> bool,
    ) -> impl Iterator<Item = Value> {
        let all = (first..self.cardinality().unwrap_or(u64::MAX)).map(move |index| self.nth(index));
        all.filter(move |value| !is_named(value))
    }

    /// The sort of the members of a set, or the keys of a map.
    pub(crate) fn key(self) -> Option<Sort> {
        match self.0 {
            SortKind::Set(keys) | SortKind::Map(keys, _) => Some(*keys),
            _ => None,
        }
    }

    /// The sort of what is found under a key of a set or map.
    pub(crate) fn element(self) -> Option<Sort> {
        match self.0 {
            SortKind::Set(_) => Some(Sort(SortKind::Bool)),
            SortKind::Map(_, values) => Some(*values),
            _ => None,
        }
    }

    /// The value of this sort that text which was read as `value` means: without a sort, `T` may
    /// be a name, `{}` a map, `"1"` a number, and JSON's key `"1"` a name.
    pub(crate) fn coerce(self, value: &Value) -> Option<Value> {
        let coerced = match (self.0, value) {
            (SortKind::Set(sort), Value::Set(members)) => {
                Value::Set(members.iter().map(|member| sort.coerce(member)).collect::<Option<_>>()?)
            }
            (SortKind::Set(_) | SortKind::Map(..), Value::Set(_) | Value::Map(_))
                if value.count() == 1 =>
            {
                self.nth(0)
            }
            (SortKind::Map(keys, values), Value::Map(entries)) => {
                let entries =
                    entries.iter().map(|(key, value)| keys.coerce(key).zip(values.coerce(value)));
                let entries = entries.filter(|entry| {
                    entry.as_ref().is_none_or(|(_, value)| *value != values.nth(0))
                });
                Value::map(entries.collect::<Option<_>>()?)
            }
            (SortKind::Naturals | SortKind::UpTo(_), Value::Name(digits)) => {
                Value::Nat(Nat::from_digits(digits.as_str())?)
            }
            (SortKind::Address(_), Value::Name(text)) => {
                Value::of_address(Address::parse(text.as_str())?)
            }
            (SortKind::Array(sort, _), Value::Array(elements)) => Value::Array(
                elements.iter().map(|element| sort.coerce(element)).collect::<Option<_>>()?,
            ),
            (SortKind::Wide(WordType { is_signed: false, .. }), Value::Name(digits)) => {
                Value::Nat(Nat::from_digits(digits.as_str())?)
            }
            (SortKind::Wide(word), Value::Name(digits)) => {
                WordType { bits: 128, ..word }.value(digits.as_str().parse().ok()?)
            }
            (SortKind::Signed(_), Value::Name(digits)) => {
                Value::of_integer(digits.as_str().parse().ok()?)?
            }
            (SortKind::Compound(_, variants), Value::Compound(_)) => {
                let (name, fields) = variants.split(value)?;
                let fields = fields.map(|(sort, field)| sort.coerce(field));
                Value::of_variant(name, fields.collect::<Option<_>>()?)
            }
            (SortKind::Compound(..), Value::Name(text)) => {
                self.read_compound(text.as_str()).unwrap_or_else(|| value.clone())
            }
            (
                SortKind::Names | SortKind::Constants | SortKind::Enum(..) | SortKind::Compound(..),
                Value::Bool(_),
            )
            | (SortKind::Names, Value::Nat(_) | Value::Address(_) | Value::Negative { .. }) => {
                Value::Name(Name::new(value.to_string()))
            }
            _ => value.clone(),
        };
        self.contains(&coerced).then_some(coerced)
    }

    pub(crate) fn contains(self, value: &Value) -> bool {
        match (self.0, value) {
            (SortKind::Bool | SortKind::Opaque, Value::Bool(_))
            | (SortKind::Naturals, Value::Nat(_))
            | (SortKind::Names, Value::Name(_))
            | (SortKind::Constants, Value::Address(_) | Value::Name(_)) => true,
            (SortKind::Constants, Value::Nat(number)) => number.to_u64().is_some(),
            (SortKind::UpTo(max), Value::Nat(number)) => *number <= max,
            (SortKind::Wide(word), _) => {
                value.to_exact().is_some_and(|it| it.fits(word.bits, word.is_signed))
            }
            (SortKind::Address(family), _) => {
                value.to_address().is_some_and(|it| it.family == family)
            }
            (SortKind::Array(sort, length), Value::Array(elements)) => {
                elements.len() == length && elements.iter().all(|element| sort.contains(element))
            }
            (SortKind::Signed(_), _) => {
                value.to_integer().is_some_and(|number| self.index_of_integer(number).is_some())
            }
            (SortKind::Compound(_, variants), _) => variants
                .split(value)
                .is_some_and(|(_, mut fields)| fields.all(|(sort, field)| sort.contains(field))),
            (SortKind::Enum(_, variants), Value::Name(name)) => variants.contains(&name.as_str()),
            (SortKind::Set(sort), Value::Set(members)) => members.iter().all(|m| sort.contains(m)),
            (SortKind::Map(keys, values), Value::Map(entries)) => {
                entries.iter().all(|(key, value)| keys.contains(key) && values.contains(value))
            }
            _ => false,
        }
    }
}

impl fmt::Display for Sort {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        padded(f, &|f| match self.0 {
            SortKind::Bool => f.write_str("a boolean"),
            SortKind::Opaque => f.write_str("an opaque test"),
            SortKind::Naturals => f.write_str("a natural number"),
            SortKind::UpTo(max) => write!(f, "a number up to {max}"),
            SortKind::Signed(max) => write!(f, "a number from -{} to {max}", max + 1),
            SortKind::Names => f.write_str("a name"),
            SortKind::Constants => f.write_str("a number, address or name"),
            SortKind::Enum(name, _) | SortKind::Compound(name, _) => write!(f, "a `{name}`"),
            SortKind::Wide(_) | SortKind::Address(_) | SortKind::Array(..) => {
                write!(f, "a value of `{}`", self.written())
            }
            SortKind::Set(_) => f.write_str("a set"),
            SortKind::Map(..) => f.write_str("a map"),
        })
    }
}
