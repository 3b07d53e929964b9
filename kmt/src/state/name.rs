//! Names, as variables and as values.

use smol_str::SmolStr;
use std::fmt;

macro_rules! string_type {
    ($(#[$doc:meta])* $Type:ident) => {
        $(#[$doc])*
        ///
        /// Any text will do: one that is not a plain word prints in double quotes.
        #[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $Type(pub(crate) SmolStr);

        impl $Type {
            /// The one with this spelling.
            pub fn new(text: impl AsRef<str>) -> Self {
                Self(SmolStr::new(text))
            }

            /// The spelling, without quotes.
            pub fn as_str(&self) -> &str {
                &self.0
            }
        }

        impl From<&str> for $Type {
            fn from(text: &str) -> Self {
                Self::new(text)
            }
        }

        impl fmt::Display for $Type {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                super::padded(f, &|f| match kmt_syntax::is_word(&self.0) {
                    true => f.write_str(&self.0),
                    false => kmt_syntax::write_quoted(f, &self.0),
                })
            }
        }

        impl fmt::Debug for $Type {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                fmt::Display::fmt(self, f)
            }
        }
    };
}

string_type! {
    /// A variable.
    Var
}

string_type! {
    /// A name that stands for itself, such as an opaque action or the NetKAT value `local`.
    Name
}
