//! The shapes of actions: `affine`, `copies`, `havoc`, `computes` and `stores`.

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
    Computes(Variable, Box<Expr>),
    /// The collection, then the key and the value.
    Stores(Variable, Box<[Expr; 2]>),
}

impl Effect {
    /// The variable that it writes.
    pub(super) fn target(&self) -> &Variable {
        let (Effect::Affine(x, _)
        | Effect::Copies { to: x, .. }
        | Effect::Havoc(x)
        | Effect::Computes(x, _)
        | Effect::Stores(x, _)) = self;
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
        match self {
            Effect::Affine(_, pair) | Effect::Stores(_, pair) => &pair[..],
            Effect::Computes(_, value) => std::slice::from_ref(value),
            Effect::Copies { .. } | Effect::Havoc(_) => &[],
        }
    }

    /// The `kmt::Effect`, inside [`Variant::arm`].
    pub(super) fn expand(&self, action: &Variant) -> TokenStream {
        let (target, values) = (self.target().borrowed(), action.values_of(&action.writes[0]));
        match self {
            Effect::Affine(_, coefficients) => {
                let coefficients = coefficients.iter().map(|given| coefficient(action, given));
                quote!(__kmt::Effect::affine(#target, #(#coefficients),*))
            }
            Effect::Copies { from, .. } => {
                let source = from.borrowed();
                quote!(__kmt::Effect::copies::<#values>(#target, #source))
            }
            Effect::Computes(_, value) => {
                quote_spanned!(value.span()=> __kmt::Effect::computes::<#values>(#target, &(#value)))
            }
            Effect::Stores(_, operands) => {
                let operands = operands
                    .iter()
                    .map(|it| quote_spanned!(it.span()=> &__kmt::Operand::operand(&(#it))));
                quote!(__kmt::Effect::stores::<#values>(#target, #(#operands),*))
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
