//! The shapes of actions: `affine`, `copies` and `havoc`.

use super::ast::{Variable, Variant};
use super::tokens::idents;
use super::types::is_named;
use proc_macro2::TokenStream;
use quote::{quote, quote_spanned};
use syn::Expr;
use syn::spanned::Spanned;

pub(super) enum Effect {
    /// The variable, then the factor and the addend.
    Affine(Variable, Box<[Expr; 2]>),
    Copies {
        to: Variable,
        from: Variable,
    },
    Havoc(Variable),
}

impl Effect {
    /// The variable that it writes.
    pub(super) fn target(&self) -> &Variable {
        let (Effect::Affine(x, _) | Effect::Copies { to: x, .. } | Effect::Havoc(x)) = self;
        x
    }

    /// The other variable that it reads.
    pub(super) fn source(&self) -> Option<&Variable> {
        if let Effect::Copies { from, .. } = self { Some(from) } else { None }
    }

    pub(super) fn source_mut(&mut self) -> Option<&mut Variable> {
        if let Effect::Copies { from, .. } = self { Some(from) } else { None }
    }

    pub(super) fn expressions(&self) -> &[Expr] {
        if let Effect::Affine(_, coefficients) = self { &coefficients[..] } else { &[] }
    }

    /// The `kmt::Effect`, inside [`Variant::arm`].
    pub(super) fn expand(&self, action: &Variant) -> TokenStream {
        let target = self.target().borrowed();
        match self {
            Effect::Affine(_, coefficients) => {
                let coefficients = coefficients.iter().map(|given| coefficient(action, given));
                quote!(__kmt::Effect::affine(#target, #(#coefficients),*))
            }
            Effect::Copies { from, .. } => {
                let (source, values) = (from.borrowed(), action.values_of(&action.writes[0]));
                quote!(__kmt::Effect::copies::<#values>(#target, #source))
            }
            Effect::Havoc(_) => quote!(__kmt::Effect::havoc(#target)),
        }
    }
}

/// A `u64`. A narrower number is widened, but a literal left to itself would be an `i32`.
fn coefficient(action: &Variant, given: &Expr) -> TokenStream {
    let is_narrow =
        |name| action.field(name).is_some_and(|field| is_named(&field.ty, &["u8", "u16", "u32"]));
    match matches!(given, Expr::Path(_)) || idents(given).iter().any(is_narrow) {
        true => quote_spanned!(given.span()=> __kmt::coefficient(#given)),
        false => quote!(#given),
    }
}
