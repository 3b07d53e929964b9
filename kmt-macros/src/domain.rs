//! `#[derive(Domain)]`

use crate::errors::{Errors, unknown};
use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use syn::ext::IdentExt;
use syn::parse::Parse;
use syn::{Attribute, Data, DeriveInput, Fields, LitStr, Path, parse_quote};

pub(crate) fn expand(input: &DeriveInput) -> syn::Result<TokenStream> {
    let name = &input.ident;
    let variants = match &input.data {
        Data::Enum(data) if !data.variants.is_empty() && input.generics.params.is_empty() => {
            &data.variants
        }
        _ => {
            return Err(syn::Error::new_spanned(
                name,
                "`Domain` needs an enum with variants and no generics",
            ));
        }
    };
    let kmt: Path = option(&input.attrs, "crate")?.unwrap_or_else(|| parse_quote!(::kmt));
    let mut errors = Errors::default();
    let mut words = Vec::new();
    for variant in variants {
        if !matches!(variant.fields, Fields::Unit) {
            errors.at(&variant.fields, "a value of a `Domain` enum has no fields");
        }
        let renamed = errors.keep(option::<LitStr>(&variant.attrs, "name")).flatten();
        let word = renamed.map_or_else(|| variant.ident.unraw().to_string(), |name| name.value());
        if !kmt_syntax::is_word(&word) || words.contains(&word) {
            let advice = "give it a word of its own with `#[domain(name = \"...\")]`";
            errors.at(&variant.ident, format!("`{word}` cannot name this value; {advice}"));
        }
        words.push(word);
    }
    errors.finish()?;
    let idents: Vec<_> = variants.iter().map(|variant| &variant.ident).collect();
    let shown = name.to_string();
    Ok(quote! {
        const _: () = {
            use #kmt::__private as __kmt;
            // Or a constant of the same name would stand in for the binding.
            use __kmt::{bindable as __name, bindable as __value};

            #[automatically_derived]
            impl __kmt::Domain for #name {
                const SORT: #kmt::Sort = __kmt::enum_sort(#shown, &[#(#words),*]);

                fn to_value(&self) -> #kmt::Value {
                    #kmt::Value::Name(#kmt::Name::new(match self { #(Self::#idents => #words,)* }))
                }

                fn from_value(__value: &#kmt::Value) -> __kmt::Option<Self> {
                    let #kmt::Value::Name(__name) = __value else { return __kmt::None };
                    match __name.as_str() {
                        #(#words => __kmt::Some(Self::#idents),)*
                        _ => __kmt::None,
                    }
                }
            }
        };
    })
}

/// The value of `#[domain(key = value)]`.
fn option<T: Parse>(attributes: &[Attribute], key: &str) -> syn::Result<Option<T>> {
    let mut value = None;
    for attribute in attributes.iter().filter(|attribute| attribute.path().is_ident("domain")) {
        attribute.parse_nested_meta(|meta| {
            if !meta.path.is_ident(key) {
                return Err(meta.error(unknown(
                    "attribute",
                    &meta.path.to_token_stream().to_string(),
                    &[key],
                )));
            }
            value = Some(meta.value()?.parse()?);
            Ok(())
        })?;
    }
    Ok(value)
}
