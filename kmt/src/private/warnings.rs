//! Warnings for terms outside a script: those of macros, assertions and the command line.

use crate::base::Diagnostic;
use crate::language::{Theory, theory_of};
use crate::script::Catalog;

/// Chooses whether a macro warns.
pub struct Warn<const IS_SLIP: bool>;

/// Chooses between a type whose field `warning` is deprecated and one in which it is not.
pub trait Choose<Loud> {
    /// The choice.
    type Type;
}

impl<Loud> Choose<Loud> for Warn<true> {
    type Type = Loud;
}

impl<Loud> Choose<Loud> for Warn<false> {
    type Type = Quiet;
}

/// No warning.
pub struct Quiet {
    /// Not deprecated.
    pub warning: (),
}

/// The warnings for each of the terms of one check. A text with a mistake has none.
pub fn warnings<T: Theory>(catalog: &Catalog, texts: &[&str]) -> Vec<Vec<Diagnostic>> {
    catalog.warnings(theory_of::<T>(), texts)
}
