//! Values that have a fixed number of bits.
//!
//! Such a value is computed with as an `i128`: extended by its sign if it has one, and otherwise by
//! zeros. So only a `u128` can differ from the number that it stands for.

use super::{Name, Nat, Sort, SortKind, Value};
use kmt_syntax::{Address, Exact, Family};

/// The width and signedness of a machine integer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct WordType {
    pub(crate) bits: u32,
    pub(crate) is_signed: bool,
}

impl WordType {
    pub(crate) const fn unsigned(bits: u32) -> Self {
        Self { bits, is_signed: false }
    }

    /// The value of this type with the same low bits.
    pub(crate) const fn wrap(self, number: i128) -> i128 {
        let unused = 128 - self.bits;
        if self.is_signed {
            number << unused >> unused
        } else {
            number & self.last_ordinal().cast_signed()
        }
    }

    pub(crate) const fn exact(self, number: i128) -> Exact {
        let bits = self.wrap(number);
        if self.is_signed { Exact::of(bits) } else { Exact::new(false, bits.cast_unsigned()) }
    }

    pub(crate) fn value(self, number: i128) -> Value {
        Value::of_exact(self.exact(number)).expect("a word fits 128 bits")
    }

    /// How far a number lies above the least.
    pub(crate) const fn ordinal(self, number: i128) -> u128 {
        (number.cast_unsigned() ^ (self.is_signed as u128) << (self.bits - 1)) & self.last_ordinal()
    }

    /// The inverse of [`ordinal`](Self::ordinal).
    pub(crate) const fn at_ordinal(self, ordinal: u128) -> i128 {
        self.wrap(self.ordinal(ordinal.cast_signed()).cast_signed())
    }

    pub(crate) const fn last_ordinal(self) -> u128 {
        u128::MAX >> (128 - self.bits)
    }
}

impl Sort {
    pub(crate) const fn of_word(word: WordType) -> Sort {
        let max = (word.last_ordinal() >> word.is_signed as u32) as u64;
        Sort(match word {
            WordType { bits: 65.., .. } => SortKind::Wide(word),
            WordType { is_signed: true, .. } => SortKind::Signed(max),
            WordType { is_signed: false, .. } => SortKind::UpTo(max),
        })
    }

    /// Its type as a machine integer, if its values are exactly those of one.
    pub(crate) const fn word(self) -> Option<WordType> {
        let (max, is_signed) = match self.kind() {
            SortKind::Wide(word) => return Some(word),
            SortKind::UpTo(max @ 1..) => (max, false),
            SortKind::Signed(max) => (max, true),
            _ => return None,
        };
        let word = WordType { bits: max.count_ones() + is_signed as u32, is_signed };
        if max.count_ones() == max.trailing_ones() { Some(word) } else { None }
    }

    /// The same, where an address counts as an integer too.
    pub(crate) const fn number(self) -> Option<WordType> {
        if let SortKind::Address(family) = self.kind() {
            Some(WordType::unsigned(family.bits()))
        } else {
            self.word()
        }
    }

    /// The same for any value that an expression can have. A member is its position.
    pub(crate) const fn layout(self) -> Option<WordType> {
        match self.kind() {
            SortKind::Bool | SortKind::Enum(_, [_]) => Some(WordType::unsigned(1)),
            SortKind::Enum(_, members) => {
                Some(WordType::unsigned(members.len().next_power_of_two().ilog2()))
            }
            _ => self.number(),
        }
    }

    /// The bits of a value in the [layout](Self::layout), if it is one of this sort.
    pub(crate) fn bits_of(self, value: &Value) -> Option<i128> {
        match (self.kind(), value) {
            (SortKind::Enum(_, members), Value::Name(name)) => {
                Some(members.iter().position(|&it| it == name.as_str())? as i128)
            }
            _ => self.contains(value).then(|| value.low_bits()),
        }
    }

    /// The inverse of [`bits_of`](Self::bits_of).
    pub(crate) fn of_bits(self, bits: i128) -> Value {
        match (self.kind(), self.layout()) {
            (SortKind::Bool, _) => Value::Bool(bits != 0),
            (SortKind::Enum(_, members), _) => Value::Name(Name::new(members[bits as usize])),
            (SortKind::Address(family), Some(word)) => {
                Value::of_address(Address { family, bits: word.wrap(bits).cast_unsigned() })
            }
            (_, Some(word)) => word.value(bits),
            (_, None) => self.nth(0),
        }
    }
}

impl Value {
    /// Unless it is below every `i128`.
    pub(crate) fn of_exact(number: Exact) -> Option<Value> {
        Some(match (number.parts(), number.bits()) {
            ((false, magnitude), _) => Value::Nat(Nat::from_u128(magnitude)),
            (_, bits) if number.fits(64, true) => Value::Negative { number: bits as i64 },
            (_, bits) if number.fits(128, true) => {
                Value::VeryNegative { high: (bits >> 64) as i64, low: bits as u64 }
            }
            _ => return None,
        })
    }

    pub(crate) fn to_exact(&self) -> Option<Exact> {
        Some(match *self {
            Value::Nat(ref number) => Exact::new(false, number.to_u128()?),
            Value::Negative { number } => Exact::of(number.into()),
            Value::VeryNegative { high, low } => {
                Exact::of(i128::from(high) << 64 | i128::from(low))
            }
            _ => return None,
        })
    }

    pub(crate) fn of_address(Address { family, bits }: Address) -> Value {
        match family {
            Family::Ipv4 => Value::Address((bits as u32).into()),
            Family::Ipv6 => Value::Ipv6(bits.into()),
            Family::Mac => Value::Mac([40, 32, 24, 16, 8, 0].map(|shift| (bits >> shift) as u8)),
        }
    }

    pub(crate) fn to_address(&self) -> Option<Address> {
        Some(match *self {
            Value::Address(address) => address.into(),
            Value::Ipv6(address) => address.into(),
            Value::Mac(octets) => Address {
                family: Family::Mac,
                bits: octets.into_iter().fold(0, |high, octet| high << 8 | u128::from(octet)),
            },
            _ => return None,
        })
    }

    /// Of a number, an address or a boolean.
    pub(crate) fn low_bits(&self) -> i128 {
        match self.to_exact() {
            Some(number) => number.bits(),
            None => self
                .to_address()
                .map_or((*self == Value::Bool(true)).into(), |it| it.bits.cast_signed()),
        }
    }
}
