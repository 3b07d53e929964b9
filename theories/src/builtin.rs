//! The built-in theories by name.

use crate::{BitVec, Free, IncNat, Ltlf, Map, NetKat, Product, Set, Typed, Word};
use kmt::{Catalog, I4, Theory, U4};
use std::fmt;
use std::str::FromStr;

/// A built-in theory, chosen at run time. It parses from its name, such as `ltlf(nat)`, and is
/// `product` by default.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Builtin {
    name: &'static str,
}

/// Work that is generic in a theory, for [`Builtin::visit`].
pub trait Visitor {
    /// Its result.
    type Output;

    /// Does the work in `T`.
    fn visit<T: Theory>(self) -> Self::Output;
}

macro_rules! builtins {
    ($($name:literal => $Theory:ty,)*) => {
        const NAMES: &[&str] = &[$($name,)* $(concat!("ltlf(", $name, ")"),)*];

        impl Builtin {
            /// Runs `visitor` on this theory's type.
            pub fn visit<V: Visitor>(self, visitor: V) -> V::Output {
                match self.name {
                    $($name => visitor.visit::<$Theory>(),)*
                    $(concat!("ltlf(", $name, ")") => visitor.visit::<Ltlf<$Theory>>(),)*
                    _ => unreachable!("a `Builtin` has one of the names"),
                }
            }
        }

        /// The built-in theories under their names, for [`kmt::Script`]. The default is `product`.
        // Inline, so that only a program that calls it compiles the engines for all of them.
        #[inline]
        pub fn catalog() -> Catalog {
            Catalog::new::<Product<BitVec, IncNat>>()
                $(.with::<$Theory>($name))*
                $(.with::<Ltlf<$Theory>>(concat!("ltlf(", $name, ")")))*
        }
    };
}

builtins! {
    "bool" => BitVec,
    "nat" => IncNat,
    "product" => Product<BitVec, IncNat>,
    "netkat" => NetKat,
    "set" => Product<BitVec, Set<IncNat>>,
    "map" => Map<Product<IncNat, BitVec>>,
    "free" => Free,
    "u4" => Product<BitVec, Word<U4>>,
    "u8" => Product<BitVec, Word<u8>>,
    "u16" => Product<BitVec, Word<u16>>,
    "u32" => Product<BitVec, Word<u32>>,
    "u64" => Product<BitVec, Word<u64>>,
    "i4" => Product<BitVec, Word<I4>>,
    "i8" => Product<BitVec, Word<i8>>,
    "i16" => Product<BitVec, Word<i16>>,
    "i32" => Product<BitVec, Word<i32>>,
    "i64" => Product<BitVec, Word<i64>>,
    "typed" => Typed,
}

impl Builtin {
    /// Every built-in theory.
    pub fn all() -> impl Iterator<Item = Self> {
        NAMES.iter().map(|&name| Self { name })
    }

    /// Its name in scripts and on the command line.
    pub fn name(self) -> &'static str {
        self.name
    }
}

impl Default for Builtin {
    fn default() -> Self {
        Self { name: "product" }
    }
}

impl fmt::Display for Builtin {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name)
    }
}

impl FromStr for Builtin {
    type Err = UnknownTheory;

    fn from_str(name: &str) -> Result<Self, UnknownTheory> {
        let name: String = name.split_whitespace().collect();
        Self::all().find(|builtin| builtin.name == name).ok_or(UnknownTheory(()))
    }
}

/// A name that is no [`Builtin`]'s.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct UnknownTheory(());

impl fmt::Display for UnknownTheory {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let plain: Vec<_> = NAMES.iter().copied().filter(|name| !name.contains('(')).collect();
        write!(f, "the theories are `{}`, and `ltlf(NAME)` over any of those", plain.join("`, `"))
    }
}

impl std::error::Error for UnknownTheory {}
