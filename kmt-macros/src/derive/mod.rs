//! `#[derive(Theory)]` and `#[derive(Notation)]`: parse, validate, expand.

mod ast;
mod notation;
mod parse;
mod pushback;
mod semantics;
mod sorts;
mod spelling;
mod validate;

use proc_macro2::TokenStream;
use quote::quote;
use syn::{DeriveInput, Generics, Path};

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Target {
    Theory,
    Notation,
}

pub(crate) fn expand(input: &DeriveInput, target: Target) -> TokenStream {
    let kmt = parse::crate_path(input);
    let generics = parse::bounded_generics(input, &kmt);
    let (parameters, arguments, bounds) = generics.split_for_impl();
    let name = &input.ident;
    let header = |implemented| {
        quote! {
            #[automatically_derived]
            #[allow(unused_variables, unused_imports, unreachable_patterns, unreachable_code, unused_qualifications)]
            #[allow(clippy::all, clippy::pedantic, clippy::nursery)]
            impl #parameters #implemented for #name #arguments #bounds
        }
    };
    let bodies = bodies(input, target).unwrap_or_else(|error| fallback(&error));
    let mut output = vec![
        (quote!(__kmt::Notation), bodies.notation),
        (
            quote!(::core::fmt::Display),
            quote! {
                fn fmt(&self, f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                    __kmt::display(self, f)
                }
            },
        ),
    ];
    if target == Target::Theory {
        output.push((quote!(__kmt::Theory), bodies.theory));
        output.extend(bodies.is_timeless.then(|| (quote!(__kmt::Timeless), quote!())));
    }
    let impls = output.into_iter().map(|(implemented, body)| {
        let header = header(implemented);
        quote!(#header { #body })
    });
    quote! {
        const _: () = {
            use #kmt::__private as __kmt;
            #(#impls)*
        };
    }
}

struct Bodies {
    notation: TokenStream,
    theory: TokenStream,
    is_timeless: bool,
}

fn bodies(input: &DeriveInput, target: Target) -> syn::Result<Bodies> {
    let mut theory = parse::theory(input)?;
    validate::notation(&theory)?;
    if target == Target::Notation {
        validate::no_semantics(&theory)?;
        return Ok(Bodies {
            notation: notation::expand(&theory),
            theory: quote!(),
            is_timeless: false,
        });
    }
    validate::semantics(&theory)?;
    sorts::infer(&mut theory)?;
    let (methods, pushback) = (semantics::expand(&theory), pushback::expand(&theory)?);
    let is_temporal = theory
        .variants
        .iter()
        .any(|variant| matches!(variant.shape, Some(ast::Shape::Previous(_))));
    Ok(Bodies {
        notation: notation::expand(&theory),
        theory: quote!(#methods #pushback),
        is_timeless: !is_temporal,
    })
}

/// Impls that exist but carry the error, so that each use of the theory is not an error too.
fn fallback(error: &syn::Error) -> Bodies {
    let errors = error.to_compile_error();
    let notation = quote! {
        const TABLE: &'static __kmt::Table = { #errors };
        fn is_test(&self) -> bool { ::core::unreachable!() }
        fn build(_: __kmt::FormId, _: __kmt::Arguments<Self>) -> __kmt::Option<__kmt::Term<Self>> { ::core::unreachable!() }
        fn spell(&self, _: bool) -> __kmt::Option<__kmt::Spelling<Self>> { ::core::unreachable!() }
    };
    let theory = quote! {
        fn footprint(&self, _: &mut __kmt::Footprint) {}
        fn act(&self, _: &mut __kmt::State) {}
        fn pushback(&self, _: &Self) -> __kmt::Pushback<Self> { ::core::unreachable!() }
    };
    Bodies { notation, theory, is_timeless: true }
}

/// Adds `bound` to the type parameter `name`.
fn add_bound(generics: &mut Generics, name: &syn::Ident, kmt: &Path, bound: &TokenStream) {
    generics.make_where_clause().predicates.push(syn::parse_quote!(#name: #kmt::#bound));
}
