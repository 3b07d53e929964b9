//! Integers of four bits.

use super::{Domain, Sort, SortKind, Value};
use std::fmt;

macro_rules! nibble {
    ($(#[$doc:meta])* $Type:ident($Byte:ty), $min:literal..=$max:literal, $sort:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $Type($Byte);

        impl $Type {
            /// The least value.
            pub const MIN: Self = Self($min);

            /// The greatest value.
            pub const MAX: Self = Self($max);

            /// The number, if it is in range.
            pub const fn new(number: $Byte) -> Option<Self> {
                if matches!(number, $min..=$max) { Some(Self(number)) } else { None }
            }

            /// The number as a byte.
            pub const fn get(self) -> $Byte {
                self.0
            }
        }

        impl From<$Type> for i128 {
            fn from(number: $Type) -> Self {
                number.0.into()
            }
        }

        impl Domain for $Type {
            const SORT: Sort = Sort(SortKind::$sort($max));

            fn to_value(&self) -> Value {
                self.0.to_value()
            }

            fn from_value(value: &Value) -> Option<Self> {
                Self::new(Domain::from_value(value)?)
            }
        }

        impl fmt::Display for $Type {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                self.0.fmt(f)
            }
        }

        impl fmt::Debug for $Type {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                fmt::Display::fmt(self, f)
            }
        }
    };
}

nibble! {
    /// An unsigned integer of four bits, from 0 to 15: small enough for a test to try every case.
    ///
    /// ```
    /// assert_eq!(kmt::U4::new(15), Some(kmt::U4::MAX));
    /// assert_eq!(kmt::U4::new(16), None);
    /// ```
    U4(u8), 0..=15, UpTo
}

nibble! {
    /// A signed integer of four bits, from -8 to 7.
    ///
    /// ```
    /// assert_eq!(kmt::I4::MIN.get(), -8);
    /// assert_eq!(kmt::I4::new(8), None);
    /// ```
    I4(i8), -8..=7, Signed
}
