//! Warnings about attributes that have no effect.
//!
//! An arm that earlier arms shadow needs nothing here: the compiler sees the user's own patterns.

use super::ast::{Theory, Variant};
use super::deferred::{Deferred, Fact};
use super::pushback::{Case, cases};
use proc_macro2::TokenStream;
use quote::quote;
use syn::parse_quote;

pub(super) fn check(theory: &Theory, deferred: &mut Deferred) {
    let has_no_opaque_test = !has_opaque_test(theory, deferred);
    for action in &theory.variants {
        if let Some(key) = action.keys.iter().find(|key| action.is_opaque && *key == "opaque") {
            let message = format!(
                "`{}` changes only `opaque(b)` tests, and `{}` has none; to change another test, \
                 say what the action `writes`",
                action.name, theory.name
            );
            deferred.warn_if(&has_no_opaque_test, key.span(), "NO_OPAQUE_TEST", &message);
        }
        for case in action.arms().iter().flat_map(|arm| cases(theory, &arm.pat)) {
            let Case::Variant(variant, written) = case else { continue };
            let (is_unreachable, reason) = unreachable(action, variant, deferred);
            let message = format!("this arm is never used, since {reason}");
            deferred.warn_if(&is_unreachable, written.span(), "UNREACHABLE_ARM", &message);
        }
    }
}

/// The constant by which a theory that embeds this one learns that it has no opaque test.
pub(super) fn opaque_summary(theory: &Theory, deferred: &Deferred) -> TokenStream {
    let has_none = (!has_opaque_test(theory, deferred)).surely();
    quote! {
        #[doc(hidden)]
        pub const __HAS_NO_OPAQUE_TEST: __kmt::bool = #has_none;
    }
}

/// A side has variables of its own, which no action beside it changes.
fn has_opaque_test(theory: &Theory, deferred: &Deferred) -> Fact {
    let opaque = parse_quote!(__kmt::Opaque);
    Fact::any(theory.variants.iter().map(|variant| match &variant.embed {
        Some(embed) if embed.side.is_some() => Fact::Known(false),
        Some(_) => {
            let ty = &variant.fields[0].ty;
            !deferred
                .compute(quote!(({ use __kmt::MayBeOpaque as _; <#ty>::__HAS_NO_OPAQUE_TEST })))
        }
        None if !variant.is_test() => Fact::Known(false),
        None if variant.footprint.is_some() => Fact::Unknown,
        None => Fact::any(variant.operands_and_variables().iter().filter_map(|variable| {
            Some(deferred.same_sort(variant.values_of(variable)?, &opaque))
        })),
    }))
}

/// Whether `action` is never asked about `test`, and why.
fn unreachable(action: &Variant, test: &Variant, deferred: &Deferred) -> (Fact, String) {
    let name = &test.name;
    if test.embed.is_none() && !test.is_test() {
        (Fact::Known(true), format!("`{name}` is an action, and only tests are pushed back"))
    } else if test.is_defined() {
        let reason = format!("`{name}` is defined by other tests, which are pushed back for it");
        (Fact::Known(true), reason)
    } else {
        let reason = format!("`{}` writes no variable that `{name}` can read", action.name);
        (!can_affect(action, test, deferred), reason)
    }
}

fn can_affect(action: &Variant, test: &Variant, deferred: &Deferred) -> Fact {
    let is_hidden = |variant: &Variant| variant.embed.is_some() || variant.footprint.is_some();
    if is_hidden(action) || is_hidden(test) || test.has_hidden_variables() {
        return Fact::Unknown;
    }
    let read = test.operands_and_variables();
    let pairs = action.writes.iter().flat_map(|x| read.iter().map(move |y| (x, y)));
    Fact::any(pairs.filter(|(x, y)| !x.is_apart_from(y)).map(|(x, y)| {
        let types = action.values_of(x).zip(test.values_of(y));
        types.map_or(Fact::Unknown, |(a, b)| deferred.same_sort(a, b))
    }))
}
