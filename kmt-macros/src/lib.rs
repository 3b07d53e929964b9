//! The procedural macros of kmt. Use them through the `kmt` crate, which documents them.

mod derive;
mod domain;
mod errors;
mod term;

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

/// Makes an enum with no fields a type of values, each written as its variant's name.
///
/// `#[domain(name = "word")]` on a variant gives it another name, and `#[domain(crate = path)]` on
/// the enum says where `kmt` is.
#[proc_macro_derive(Domain, attributes(domain))]
pub fn derive_domain(input: TokenStream) -> TokenStream {
    let input = parse_macro_input!(input as DeriveInput);
    domain::expand(&input).unwrap_or_else(syn::Error::into_compile_error).into()
}
