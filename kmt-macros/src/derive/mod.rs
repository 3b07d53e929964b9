//! `#[derive(Theory)]` and `#[derive(Notation)]`: regroup, parse, validate, infer, expand.

mod ast;
mod bindings;
mod deferred;
mod effect;
mod fragments;
mod generics;
mod inference;
mod literals;
mod notation;
mod parse;
mod pushback;
mod semantics;
mod shapes;
mod sorts;
mod spelling;
mod tokens;
mod types;
mod validate;
mod warnings;

use deferred::Deferred;
use proc_macro2::TokenStream;
use quote::quote;
use syn::DeriveInput;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Target {
    Theory,
    Notation,
}

pub(crate) fn expand(input: &DeriveInput, target: Target) -> TokenStream {
    match fragments::regroup(input) {
        Ok(input) => {
            let bodies = bodies(&input, target).unwrap_or_else(|error| fallback(&error));
            items(&input, target, bodies)
        }
        Err(error) => items(input, target, fallback(&error)),
    }
}

fn items(input: &DeriveInput, target: Target, bodies: Bodies) -> TokenStream {
    let kmt = generics::crate_path(input);
    let generics = generics::bounded(input, &kmt);
    let (parameters, arguments, bounds) = generics.split_for_impl();
    let name = &input.ident;
    let implement = |implemented, body| {
        quote! {
            #[automatically_derived]
            impl #parameters #implemented for #name #arguments #bounds { #body }
        }
    };
    let mut items = bodies.reports;
    items.extend(implement(quote!(__kmt::Notation), bodies.notation));
    items.extend(implement(
        quote!(::core::fmt::Display),
        quote! {
            fn fmt(&self, __formatter: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                __kmt::display(self, __formatter)
            }
        },
    ));
    if target == Target::Theory {
        items.extend(implement(quote!(__kmt::Theory), bodies.theory));
        items.extend(bodies.is_timeless.then(|| implement(quote!(__kmt::Timeless), quote!())));
    }
    if let Some(inherent) = bodies.inherent {
        items.extend(quote!(impl #parameters #name #arguments #bounds { #inherent }));
    }
    let (allowed, freed) = (parse::allowed(&input.attrs), bindings::free_generated(&items, input));
    quote! {
        #allowed
        const _: () = {
            use #kmt::__private as __kmt;
            #freed
            #items
        };
    }
}

#[derive(Default)]
struct Bodies {
    notation: TokenStream,
    theory: TokenStream,
    inherent: Option<TokenStream>,
    is_timeless: bool,
    /// The items of [`Deferred`].
    reports: TokenStream,
}

fn bodies(input: &DeriveInput, target: Target) -> syn::Result<Bodies> {
    let mut theory = parse::theory(input)?;
    let mut deferred = Deferred::new(&input.generics);
    validate::notation(&theory, &mut deferred)?;
    let notation = notation::expand(&theory);
    if target == Target::Notation {
        validate::no_semantics(&theory)?;
        return Ok(Bodies { notation, reports: quote!(#deferred), ..Bodies::default() });
    }
    validate::semantics(&theory)?;
    let literals = literals::expand(&theory, input);
    sorts::infer(&mut theory, &mut deferred)?;
    let methods = semantics::expand(&theory);
    let pushback = pushback::expand(&theory, &mut deferred);
    warnings::check(&theory, &mut deferred);
    let is_temporal = theory
        .variants
        .iter()
        .any(|variant| matches!(variant.shape, Some(ast::Shape::Previous(_))));
    Ok(Bodies {
        notation,
        theory: quote!(#methods #pushback #literals),
        inherent: Some(warnings::opaque_summary(&theory, &deferred)),
        is_timeless: !is_temporal,
        reports: quote!(#deferred),
    })
}

/// Impls that exist but carry the error, so that each use of the theory is not an error too.
fn fallback(error: &syn::Error) -> Bodies {
    let errors = error.to_compile_error();
    let notation = quote! {
        const TABLE: &'static __kmt::Table = { #errors };
        fn is_test(&self) -> __kmt::bool { ::core::unreachable!() }
        fn build(_: __kmt::FormId, _: __kmt::Arguments) -> __kmt::Option<__kmt::Term<Self>> { ::core::unreachable!() }
        fn spell(&self, _: __kmt::bool) -> __kmt::Option<__kmt::Spelling> { ::core::unreachable!() }
    };
    let theory = quote! {
        fn footprint(&self, _: &mut __kmt::Footprint) {}
        fn act(&self, _: &mut __kmt::State) {}
        fn pushback(&self, _: &Self) -> __kmt::Pushback<Self> { ::core::unreachable!() }
    };
    Bodies { notation, theory, is_timeless: true, ..Bodies::default() }
}
