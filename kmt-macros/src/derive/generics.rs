//! What the impls' headers need. It is read apart from the rest, since they are written even when
//! the attributes have errors.

use super::bindings::as_generated;
use super::tokens::{alike, is_punct};
use super::types::type_name;
use proc_macro2::TokenTree;
use quote::quote;
use syn::{Attribute, Data, DeriveInput, Generics, Path, parse_quote};
use syn::{TypeParam, TypeParamBound, WherePredicate};

/// Whether an attribute has `key`, and the tokens from there on.
fn after_key(attributes: &[Attribute], key: &str) -> Option<Vec<TokenTree>> {
    let lists = attributes.iter().filter(|attribute| attribute.path().is_ident("theory"));
    let tokens: Vec<_> = lists
        .filter_map(|a| a.meta.require_list().ok())
        .flat_map(|list| {
            let tokens = &list.tokens;
            quote!(, #tokens ,)
        })
        .collect();
    let item = tokens
        .split(|token| is_punct(token, ','))
        .find(|item| matches!(item, [TokenTree::Ident(first), ..] if first == key))?;
    Some(item[1..].to_vec())
}

pub(super) fn crate_path(input: &DeriveInput) -> Path {
    let tokens = after_key(&input.attrs, "crate").unwrap_or_default();
    syn::parse2(tokens.into_iter().skip(1).collect()).unwrap_or_else(|_| parse_quote!(::kmt))
}

/// A type parameter with no bound of its own is a theory if it is embedded, and else a value.
pub(super) fn bounded(input: &DeriveInput, kmt: &Path) -> Generics {
    let mut generics = input.generics.clone();
    let Data::Enum(data) = &input.data else { return generics };
    let embeds = data
        .variants
        .iter()
        .filter(|v| after_key(&v.attrs, "embed").or(after_key(&v.attrs, "side")).is_some());
    let embedded: Vec<_> = embeds
        .flat_map(|variant| &variant.fields)
        .filter_map(|field| type_name(&field.ty))
        .collect();
    for parameter in input.generics.type_params() {
        let bound = if embedded.contains(&&parameter.ident) {
            if is_timeless(parameter, &input.generics) {
                continue;
            }
            quote!(Timeless)
        } else if parameter.bounds.is_empty() && input.generics.where_clause.is_none() {
            quote!(Domain)
        } else {
            continue;
        };
        // Not the user's token, or a lint would find the parameter's bounds in two places.
        let name = as_generated(&parameter.ident);
        generics.make_where_clause().predicates.push(parse_quote!(#name: #kmt::#bound));
    }
    generics
}

/// Whether the user wrote that bound already, since a lint objects to a second one.
fn is_timeless(parameter: &TypeParam, generics: &Generics) -> bool {
    let predicates = generics.where_clause.iter().flat_map(|clause| &clause.predicates);
    let later = predicates.filter_map(|predicate| match predicate {
        WherePredicate::Type(on) if alike(&on.bounded_ty, &parameter.ident) => Some(&on.bounds),
        _ => None,
    });
    later.flatten().chain(&parameter.bounds).any(|bound| {
        let TypeParamBound::Trait(bound) = bound else { return false };
        bound.path.segments.last().is_some_and(|last| last.ident == "Timeless")
    })
}
