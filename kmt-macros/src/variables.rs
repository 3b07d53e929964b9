//! `#[derive(Variables)]`

use crate::errors::unknown;
use proc_macro2::TokenStream;
use quote::{ToTokens, quote, quote_spanned};
use syn::ext::IdentExt;
use syn::spanned::Spanned;
use syn::{Data, DataStruct, DeriveInput, Fields, Path, parse_quote};

pub(crate) fn expand(input: &DeriveInput) -> syn::Result<TokenStream> {
    let (name, kmt) = (&input.ident, crate_path(input)?);
    let Data::Struct(DataStruct { fields: Fields::Named(fields), .. }) = &input.data else {
        return Err(syn::Error::new_spanned(
            name,
            "`Variables` needs a struct with named fields: one for each variable",
        ));
    };
    let members: Vec<_> = fields.named.iter().flat_map(|field| &field.ident).collect();
    let words: Vec<_> = members.iter().map(|member| member.unraw().to_string()).collect();
    let types: Vec<_> = fields
        .named
        .iter()
        .map(|syn::Field { ty, .. }| quote_spanned!(ty.span()=> <#ty as __kmt::VariableType>))
        .collect();
    let sorts =
        fields.named.iter().zip(&types).map(
            |(field, ty)| quote_spanned!(field.ty.span()=> __kmt::declarable(#ty::DECLARED_SORT)),
        );
    let (parameters, arguments, bounds) = input.generics.split_for_impl();
    // A constant that nothing uses is never evaluated, and would hide its errors.
    let check = input
        .generics
        .params
        .is_empty()
        .then(|| quote!(const _: __kmt::Declared = <#name as __kmt::Variables>::__DECLARED;));
    Ok(quote! {
        const _: () = {
            use #kmt::__private as __kmt;
            // Or a constant of the same name would stand in for the binding.
            use __kmt::{bindable as __state, bindable as __values};

            #[automatically_derived]
            impl #parameters __kmt::Variables for #name #arguments #bounds {
                const __DECLARED: __kmt::Declared = __kmt::Some(&[#((#words, #sorts)),*]);
            }

            #[automatically_derived]
            impl #parameters ::core::convert::From<&__kmt::State> for #name #arguments #bounds {
                fn from(__state: &__kmt::State) -> Self {
                    Self { #(#members: #types::read(__state, #words)),* }
                }
            }

            #[automatically_derived]
            impl #parameters ::core::convert::From<__kmt::State> for #name #arguments #bounds {
                fn from(__state: __kmt::State) -> Self {
                    <Self as ::core::convert::From<&__kmt::State>>::from(&__state)
                }
            }

            #[automatically_derived]
            impl #parameters ::core::convert::From<&#name #arguments> for __kmt::State #bounds {
                fn from(__values: &#name #arguments) -> Self {
                    ::core::iter::FromIterator::from_iter([#((__kmt::Var::new(#words), #types::stored(&__values.#members))),*])
                }
            }

            #check
        };
    })
}

fn crate_path(input: &DeriveInput) -> syn::Result<Path> {
    let mut path = parse_quote!(::kmt);
    for attribute in input.attrs.iter().filter(|attribute| attribute.path().is_ident("variables")) {
        attribute.parse_nested_meta(|meta| {
            if !meta.path.is_ident("crate") {
                return Err(meta.error(unknown(
                    "attribute",
                    &meta.path.to_token_stream().to_string(),
                    &["crate"],
                )));
            }
            path = meta.value()?.parse()?;
            Ok(())
        })?;
    }
    Ok(path)
}
