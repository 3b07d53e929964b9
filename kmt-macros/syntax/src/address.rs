//! IPv4, IPv6 and MAC addresses, and their prefixes.

use std::fmt;
use std::net::{Ipv4Addr, Ipv6Addr};

/// A kind of address.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[allow(missing_docs)]
pub enum Family {
    Ipv4,
    Ipv6,
    Mac,
}

impl Family {
    /// How many bits an address has.
    pub const fn bits(self) -> u32 {
        [32, 128, 48][self as usize]
    }

    /// The name of its type.
    pub const fn name(self) -> &'static str {
        ["ipv4", "ipv6", "mac"][self as usize]
    }
}

/// An address of any family.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Address {
    /// Its family.
    pub family: Family,
    /// It as a number.
    pub bits: u128,
}

/// What is known of the address or the prefix that a quoted text spells.
#[derive(Clone, Copy, Debug)]
pub struct Spelt {
    /// Its family.
    pub family: Family,
    /// Whether it has a length.
    pub is_prefix: bool,
}

impl Spelt {
    /// `None` if `text` is no address and no sound prefix.
    pub fn of(text: &str) -> Option<Self> {
        let (address, length) =
            text.contains(['.', ':']).then(|| Address::parse_with_length(text))??;
        length
            .is_none_or(|it| address.last_of_prefix(it).is_ok())
            .then_some(Self { family: address.family, is_prefix: length.is_some() })
    }
}

impl Address {
    /// The address that all of `text` spells.
    pub fn parse(text: &str) -> Option<Self> {
        if !text.contains(':') {
            return text.parse::<Ipv4Addr>().ok().map(Self::from);
        }
        let octet = |it: &str| {
            (it.len() == 2 && !it.starts_with('+')).then(|| u8::from_str_radix(it, 16).ok())?
        };
        let mac =
            || text.split(':').try_fold(0, |high, it| Some(high << 8 | u128::from(octet(it)?)));
        match (text.len() == 17).then(mac).flatten() {
            Some(bits) => Some(Self { family: Family::Mac, bits }),
            None => text.parse::<Ipv6Addr>().ok().map(Self::from),
        }
    }

    /// The address that all of `text` spells, with the length of the prefix if it has one.
    pub fn parse_with_length(text: &str) -> Option<(Self, Option<i128>)> {
        match text.split_once('/') {
            Some((address, length)) => {
                Some((Self::parse(address)?, Some(length.parse::<u8>().ok()?.into())))
            }
            None => Some((Self::parse(text)?, None)),
        }
    }

    /// It as an IPv4 address, if it is one.
    pub fn ipv4(self) -> Option<Ipv4Addr> {
        (self.family == Family::Ipv4).then(|| Ipv4Addr::from_bits(self.bits as u32))
    }

    /// The last address that shares this one's first `length` bits, unless that is no prefix. Then it
    /// gives what is wrong, and what to write instead.
    pub fn last_of_prefix(self, length: i128) -> Result<Self, (String, String)> {
        let width = self.family.bits();
        let Some(free) = u32::try_from(length).ok().and_then(|length| width.checked_sub(length))
        else {
            return Err((
                format!("a prefix cannot be {length} bits long"),
                format!("its length must be from 0 to {width}"),
            ));
        };
        let mask = u128::MAX.checked_shr(128 - free).unwrap_or(0);
        let first = Self { bits: self.bits & !mask, ..self };
        if first != self {
            let message = format!("`{self}/{length}` has bits set past its prefix");
            return Err((
                message,
                format!("write `{first}/{length}`, or `{self}` for the one address"),
            ));
        }
        Ok(Self { bits: self.bits | mask, ..self })
    }
}

impl From<Ipv4Addr> for Address {
    fn from(address: Ipv4Addr) -> Self {
        Self { family: Family::Ipv4, bits: address.to_bits().into() }
    }
}

impl From<Ipv6Addr> for Address {
    fn from(address: Ipv6Addr) -> Self {
        Self { family: Family::Ipv6, bits: address.to_bits() }
    }
}

impl fmt::Display for Address {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.family {
            Family::Ipv4 => Ipv4Addr::from_bits(self.bits as u32).fmt(f),
            Family::Ipv6 => Ipv6Addr::from_bits(self.bits).fmt(f),
            Family::Mac => {
                let octets = self.bits.to_be_bytes().map(|octet| format!("{octet:02x}"));
                f.pad(&octets[10..].join(":"))
            }
        }
    }
}
