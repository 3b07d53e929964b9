//! The procedural macros of kmt. Use them through the `kmt` crate, which documents them.

mod derive;
mod domain;
mod errors;
mod term;
mod variables;

use proc_macro::TokenStream;
use syn::{DeriveInput, parse_macro_input};

/// Expands `kmt!`, `kmt_test!` and the assertions.
#[doc(hidden)]
#[proc_macro]
pub fn expand(input: TokenStream) -> TokenStream {
    term::expand(input.into()).into()
}

#[doc = include_str!("derive/theory.md")]
#[proc_macro_derive(Theory, attributes(theory, pushback, sugar))]
pub fn derive_theory(input: TokenStream) -> TokenStream {
    derive::expand(&parse_macro_input!(input as DeriveInput), derive::Target::Theory).into()
}

/// Derives only the syntax of a theory, for an `impl Theory` that is written by hand.
///
/// It takes the spellings, `embed`, `side`, `crate` and `#[sugar]` of [`macro@Theory`], and
/// implements `Notation` and `Display`.
#[proc_macro_derive(Notation, attributes(theory, sugar))]
pub fn derive_notation(input: TokenStream) -> TokenStream {
    derive::expand(&parse_macro_input!(input as DeriveInput), derive::Target::Notation).into()
}

/// Makes an enum or a struct a finite type of values.
///
/// Each field must be finite too: `bool`, an integer of at most 32 bits, or a type that derives
/// `Domain`. There must be fewer than 2^64 values in all. A type parameter is a `Domain`.
///
/// A value with no fields is written as its name. One with fields lists them by position, as in
/// `Point(1, 2)`; a term and JSON put that in quotes. A variable that was never set holds the first
/// variant, with the first value of each field.
///
/// ```
/// use kmt::{Domain, Theory, Var, kmt};
///
/// #[derive(Domain, Clone, Debug, PartialEq, Eq, Hash)]
/// enum Reading {
///     Missing,
///     Degrees(i8),
/// }
///
/// #[derive(Theory, Clone, Debug, PartialEq, Eq, Hash)]
/// enum Sensors {
///     #[theory(test = "{s} = {reading}", equals(s, reading))]
///     Is { s: Var, reading: Reading },
/// }
///
/// let cold = Reading::Degrees(-5);
/// assert_eq!(cold.to_value().to_string(), "Degrees(-5)");
/// assert_eq!(kmt!(<Sensors> s = #cold), kmt!(<Sensors> s = "Degrees(-5)"));
/// assert_eq!(kmt::values_of::<Reading>().unwrap().count(), 257);
/// ```
///
/// `#[domain(name = "word")]` on a variant or a struct gives it another name, and
/// `#[domain(crate = path)]` on the type says where `kmt` is.
#[proc_macro_derive(Domain, attributes(domain))]
pub fn derive_domain(input: TokenStream) -> TokenStream {
    let input = parse_macro_input!(input as DeriveInput);
    domain::expand(&input).unwrap_or_else(syn::Error::into_compile_error).into()
}

/// Makes each field of a struct a variable, for the theory `Typed<ThatStruct>`.
///
/// A field is an integer, `bool`, `Ipv4Addr`, `Ipv6Addr`, an enum with no fields that derives
/// [`Domain`](macro@Domain), or an array of those. In `kmt!`, an unknown variable, a wrong type and a
/// number out of range are then compile errors.
///
/// The struct converts from a `State`, such as those of a witness, and a reference to it converts to one.
/// A variable that the state lacks has the first value of its type.
///
/// ```
/// use kmt::{Variables, kmt};
/// use kmt_theories::Typed;
/// use std::net::Ipv4Addr;
///
/// #[derive(Variables)]
/// struct Packet {
///     src: Ipv4Addr,
///     ttl: u8,
/// }
///
/// let verdict = kmt::empty(&kmt!(<Typed<Packet>> src = 10.0.0.0/8; ttl = 0; dec(ttl)))?;
/// let last = Packet::from(verdict.witness().unwrap().trace().last());
/// assert!(last.src.is_private() && last.ttl == 255);
/// # Ok::<(), kmt::Error>(())
/// ```
///
/// `#[variables(crate = path)]` says where `kmt` is.
#[proc_macro_derive(Variables, attributes(variables))]
pub fn derive_variables(input: TokenStream) -> TokenStream {
    let input = parse_macro_input!(input as DeriveInput);
    variables::expand(&input).unwrap_or_else(syn::Error::into_compile_error).into()
}
