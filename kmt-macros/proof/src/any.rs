//! `#[derive(Any)]`

use proc_macro2::{Span, TokenStream};
use quote::{quote, quote_spanned};
use syn::spanned::Spanned;
use syn::{Data, DeriveInput, Error, Field, Fields, Ident, Type, WherePredicate, parse_quote};

/// A struct, or a variant of an enum.
struct Form<'a> {
    path: TokenStream,
    name: &'a Ident,
    fields: &'a Fields,
}

pub(crate) fn expand(input: DeriveInput) -> TokenStream {
    let mut generics = input.generics.clone();
    if !generics.params.is_empty() {
        let fields = forms(&input).into_iter().flatten().flat_map(|form| form.fields);
        generics.make_where_clause().predicates.extend(
            fields
                .map(|Field { ty, .. }| -> WherePredicate { parse_quote!(#ty: ::kmt_proof::Any) }),
        );
    }
    // With a mistake there is still an impl, so that it is the only error.
    let (body, error) = match forms(&input) {
        Ok(forms) => (methods(&forms), None),
        Err(error) => (
            quote!(
                fn any() -> Self {
                    ::core::unreachable!()
                }
            ),
            Some(error),
        ),
    };
    let error = error.map(Error::into_compile_error);
    let (name, (generics, arguments, bounds)) = (&input.ident, generics.split_for_impl());
    quote! {
        #error
        #[automatically_derived]
        impl #generics ::kmt_proof::Any for #name #arguments #bounds { #body }
    }
}

/// A missing `Any` is blamed on the type.
pub(crate) fn call(ty: &Type) -> TokenStream {
    quote_spanned!(Span::call_site().located_at(ty.span())=> ::kmt_proof::any::<#ty>())
}

fn forms(input: &DeriveInput) -> syn::Result<Vec<Form<'_>>> {
    let name = &input.ident;
    match &input.data {
        Data::Struct(data) => Ok(vec![Form { path: quote!(Self), name, fields: &data.fields }]),
        Data::Enum(data) if data.variants.is_empty() => Err(Error::new_spanned(
            name,
            "this has no values, so a proof that took one would say nothing",
        )),
        Data::Enum(data) => Ok(Vec::from_iter(data.variants.iter().map(|variant| {
            let name = &variant.ident;
            Form { path: quote!(Self::#name), name, fields: &variant.fields }
        }))),
        Data::Union(data) => {
            Err(Error::new_spanned(data.union_token, "`Any` is derived for structs and enums"))
        }
    }
}

fn methods(forms: &[Form<'_>]) -> TokenStream {
    let chosen = choice(forms);
    let arms = forms.iter().map(|Form { path, name, fields }| {
        let names = fields.iter().filter_map(|field| field.ident.as_ref().map(Ident::to_string));
        let name = name.to_string();
        quote!(#path { .. } => ::kmt_proof::__private::written(#name, &[#(#names),*], __parts))
    });
    quote! {
        fn any() -> Self {
            #chosen
        }

        fn __written(&self, __parts: &[::kmt_proof::__private::String]) -> ::kmt_proof::__private::String {
            match self { #(#arms,)* }
        }
    }
}

/// By halves, since a search then tries no more cases than there are variants.
fn choice(forms: &[Form<'_>]) -> TokenStream {
    if let [Form { path, fields, .. }] = forms {
        let values = fields.iter().map(|field| call(&field.ty));
        return match fields {
            Fields::Named(_) => {
                let names = fields.members();
                quote!(#path { #(#names: #values),* })
            }
            Fields::Unnamed(_) => quote!(#path(#(#values),*)),
            Fields::Unit => path.clone(),
        };
    }
    let (first, second) = forms.split_at(forms.len() / 2);
    let (first, second) = (choice(first), choice(second));
    quote!(if ::kmt_proof::__private::draw_1() { #second } else { #first })
}
