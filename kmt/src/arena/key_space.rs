//! The keys of a cell that holds a number, an address or a name.
//!
//! In order they are: the numbers below 2^63, the larger numbers that tests name, the other larger
//! numbers, the addresses, the names that tests name, and the other names. So a range or a prefix
//! is one range of keys.
//!
//! While no test of the cell is a range, every diagram gives the same child to all the values that
//! no test names, since a theory with only equalities could not tell them apart.

use super::{Key, KeyRange, OTHER};
use crate::base::List;
use crate::state::{Domain, Interval, IntervalKind, Name, Sort, Value};
use std::net::Ipv4Addr;

const LARGE: Key = 1 << 63;
pub(crate) const ADDRESSES: Key = LARGE + (1 << 32);
pub(crate) const NAMES: Key = ADDRESSES + (1 << 32);

#[derive(Default)]
pub(crate) struct KeySpace {
    large: List<Value>,
    names: List<Value>,
    pub(crate) has_ranges: bool,
    /// Whether the field is tested against a prefix, so that a witness should show an address.
    pub(crate) has_prefixes: bool,
}

impl KeySpace {
    /// The key of a value that needs no listing.
    pub(super) fn fixed_key(value: &Value) -> Option<Key> {
        match value {
            Value::Nat(number) => number.to_u64().filter(|&number| number < LARGE),
            Value::Address(address) => Some(ADDRESSES + Key::from(address.to_bits())),
            _ => None,
        }
    }

    pub(super) fn unlisted_key(value: &Value) -> Key {
        if matches!(value, Value::Nat(_)) { ADDRESSES - 1 } else { OTHER }
    }

    /// Lists a value, and gives its key.
    pub(super) fn list(&mut self, value: Value) -> Key {
        let (first, list) = if matches!(value, Value::Nat(_)) {
            (LARGE, &mut self.large)
        } else {
            (NAMES, &mut self.names)
        };
        list.push(value);
        first + list.len() as Key - 1
    }

    /// Whether the order of the listed large numbers would matter, which their keys do not keep.
    pub(super) fn is_unordered(&self) -> bool {
        self.has_ranges && !self.large.is_empty()
    }

    pub(super) fn may_cut(&self, key: Key) -> bool {
        key <= LARGE + self.large.len() as Key
            || (ADDRESSES..=NAMES + self.names.len() as Key).contains(&key)
    }

    pub(super) fn value(&self, key: Key, is_listed: impl Fn(&Value) -> bool) -> Value {
        let listed_or = |list: &[Value], first_key: Key, sort: Sort, first: u64| {
            let unlisted = || sort.unnamed(first, &is_listed).next();
            let listed = list.get((key - first_key) as usize).cloned();
            listed.or_else(unlisted).unwrap_or_else(|| sort.nth(first))
        };
        match key {
            ..LARGE => Value::Nat(key.into()),
            LARGE..ADDRESSES => listed_or(&self.large, LARGE, u64::SORT, LARGE),
            ADDRESSES..NAMES => Value::Address(address(key)),
            NAMES.. => listed_or(&self.names, NAMES, Name::SORT, 0),
        }
    }

    /// The keys of an interval that has values, unless it ends among the large numbers.
    pub(super) fn keys(interval: Interval) -> Option<KeyRange> {
        let [low, high] = interval.ends();
        let end = Self::fixed_key(&high)
            .map(|key| key + 1)
            .or((high == Value::Nat(u64::MAX.into())).then_some(ADDRESSES))?;
        let from = Self::fixed_key(&low).or((low == Value::Nat(LARGE.into())).then_some(LARGE))?;
        Some((from, Some(end)))
    }

    /// The interval with these keys, which [`pieces`](Self::pieces) has made.
    pub(super) fn interval(from: Key, end: Key) -> Interval {
        Interval(match from {
            ..ADDRESSES => IntervalKind::Numbers {
                low: from,
                high: if end > LARGE { u64::MAX } else { end - 1 },
            },
            _ => IntervalKind::Prefix {
                first: address(from),
                length: 32 - (end - from).ilog2() as u8,
            },
        })
    }

    /// Splits keys below the other names into pieces that one test each can say.
    pub(super) fn pieces(mut from: Key, end: Key) -> impl Iterator<Item = (Key, Key)> {
        std::iter::from_fn(move || {
            let length = match (from < end).then_some(from)? {
                ..ADDRESSES => end.min(ADDRESSES) - from,
                ADDRESSES..NAMES => {
                    1 << (from - ADDRESSES).trailing_zeros().min((end.min(NAMES) - from).ilog2())
                }
                NAMES.. => 1,
            };
            from += length;
            Some((from - length, from))
        })
    }
}

fn address(key: Key) -> Ipv4Addr {
    Ipv4Addr::from_bits((key - ADDRESSES) as u32)
}

#[test]
fn keys_split_into_a_range_prefixes_and_names() {
    let shown = |from, end| {
        Vec::from_iter(
            KeySpace::pieces(from, end)
                .map(|(from, end)| KeySpace::interval(from, end).to_string()),
        )
    };
    assert_eq!(
        shown(ADDRESSES + 1, ADDRESSES + 11),
        ["0.0.0.1/32", "0.0.0.2/31", "0.0.0.4/30", "0.0.0.8/31", "0.0.0.10/32"]
    );
    assert_eq!(shown(7, NAMES), ["7..=18446744073709551615", "0.0.0.0/0"]);
    assert_eq!(KeySpace::pieces(NAMES, NAMES + 3).count(), 3);
    assert_eq!(KeySpace::keys(Interval::numbers(7..=u64::MAX)), Some((7, Some(ADDRESSES))));
}
