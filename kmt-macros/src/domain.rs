//! `#[derive(Domain)]`

use crate::errors::{Errors, unknown};
use proc_macro2::{Span, TokenStream};
use quote::{ToTokens, format_ident, quote, quote_spanned};
use syn::ext::IdentExt;
use syn::spanned::Spanned;
use syn::{Attribute, Data, DeriveInput, Fields, Ident, LitStr, Path, Type, parse_quote};

/// A variant, or a whole struct.
struct Case<'a> {
    path: TokenStream,
    word: String,
    fields: &'a Fields,
}

pub(crate) fn expand(input: &DeriveInput) -> syn::Result<TokenStream> {
    let name = &input.ident;
    let keys: &[_] = match input.data {
        Data::Struct(_) => &["crate", "name"],
        _ => &["crate"],
    };
    let Options { kmt, word } = Options::of(&input.attrs, keys)?;
    let kmt = kmt.unwrap_or_else(|| parse_quote!(::kmt));
    let cases = cases(input, word)?;

    let mut generics = input.generics.clone();
    for parameter in input.generics.type_params() {
        // Not the user's token, or a lint would find the parameter's bounds in two places.
        let mut parameter = parameter.ident.clone();
        parameter.set_span(parameter.span().resolved_at(Span::call_site()));
        generics.make_where_clause().predicates.push(parse_quote!(#parameter: __kmt::Domain));
    }
    let (parameters, arguments, bounds) = generics.split_for_impl();
    // A constant that nothing uses is never evaluated, and would hide its errors.
    let check = generics
        .params
        .is_empty()
        .then(|| quote!(const _: #kmt::Sort = <#name as __kmt::Domain>::SORT;));

    let sort = sort(name, &cases);
    let bindings = bindings(cases.iter().map(|case| case.fields.len()).max().unwrap_or(0));
    let (writers, readers) = (cases.iter().map(Case::writer), cases.iter().map(Case::reader));
    let read = quote!(|__name, __fields| match (__name, __fields) {
        #(#readers,)*
        _ => __kmt::None,
    });
    Ok(quote! {
        const _: () = {
            use #kmt::__private as __kmt;
            // Or a constant of the same name would stand in for the binding.
            use __kmt::{bindable as __name, bindable as __fields, bindable as __value};
            #(use __kmt::bindable as #bindings;)*

            #[automatically_derived]
            impl #parameters __kmt::Domain for #name #arguments #bounds {
                const SORT: #kmt::Sort = #sort;

                fn to_value(&self) -> #kmt::Value {
                    match self { #(#writers,)* }
                }

                fn from_value(__value: &#kmt::Value) -> __kmt::Option<Self> {
                    __kmt::from_variant(__value, #read)
                }
            }

            #check
        };
    })
}

fn cases(input: &DeriveInput, word: Option<LitStr>) -> syn::Result<Vec<Case<'_>>> {
    let mut errors = Errors::default();
    let written: Vec<_> = match &input.data {
        Data::Struct(data) => vec![(quote!(Self), &input.ident, word, &data.fields)],
        Data::Enum(data) if !data.variants.is_empty() => (data.variants.iter())
            .map(|syn::Variant { attrs, ident, fields, .. }| {
                let word = errors.keep(Options::of(attrs, &["name"])).and_then(|it| it.word);
                (quote!(Self::#ident), ident, word, fields)
            })
            .collect(),
        _ => {
            let message = "`Domain` needs a struct, or an enum with variants";
            return Err(syn::Error::new_spanned(&input.ident, message));
        }
    };
    let mut cases: Vec<Case<'_>> = Vec::new();
    for (path, ident, word, fields) in written {
        let word = word.map_or_else(|| ident.unraw().to_string(), |word| word.value());
        if !kmt_syntax::is_word(&word) || cases.iter().any(|case| case.word == word) {
            let advice = "give it a word of its own with `#[domain(name = \"...\")]`";
            errors.at(ident, format!("`{word}` cannot name this value; {advice}"));
        }
        for attribute in fields.iter().flat_map(|field| own(&field.attrs)) {
            errors.at(attribute, "a field takes no `#[domain(...)]`: it is written by position");
        }
        cases.push(Case { path, word, fields });
    }
    errors.finish().map(|()| cases)
}

fn sort(name: &Ident, cases: &[Case<'_>]) -> TokenStream {
    let (shown, words) = (name.to_string(), cases.iter().map(|case| &case.word));
    if cases.iter().all(|case| case.fields.is_empty()) {
        return quote!(__kmt::enum_sort(#shown, &[#(#words),*]));
    }
    let infinite = format!(
        "each field of `{shown}` must be finite: `bool`, an integer of at most 32 bits, or a type \
         that derives `Domain`"
    );
    let checks = cases.iter().flat_map(|case| case.fields).map(|field| {
        let domain = as_domain(&field.ty);
        quote_spanned!(field.ty.span()=> __kmt::require_finite(#domain::SORT, #infinite);)
    });
    let sorts = cases.iter().map(|case| {
        let domains = case.fields.iter().map(|field| as_domain(&field.ty));
        quote!(&[#(#domains::SORT),*])
    });
    let too_many = format!("`{shown}` must have fewer than 2^64 values; use narrower fields");
    let variants = quote!(&[#((#words, #sorts)),*]);
    let sort = quote_spanned!(name.span()=> __kmt::compound_sort(#shown, #variants, #too_many));
    quote!({ #(#checks)* #sort })
}

fn as_domain(ty: &Type) -> TokenStream {
    quote!(<#ty as __kmt::Domain>)
}

fn bindings(count: usize) -> Vec<Ident> {
    (0..count).map(|index| format_ident!("__field{index}")).collect()
}

impl Case<'_> {
    /// The arm of `to_value`.
    fn writer(&self) -> TokenStream {
        let Self { path, word, fields } = self;
        let (members, bindings) = (fields.members(), bindings(fields.len()));
        let domains = fields.iter().map(|field| as_domain(&field.ty));
        quote! {
            #path { #(#members: #bindings),* } =>
                __kmt::variant_value(#word, [#(#domains::to_value(#bindings)),*])
        }
    }

    /// The arm of `from_value`.
    fn reader(&self) -> TokenStream {
        let Self { path, word, fields } = self;
        let (members, bindings) = (fields.members(), bindings(fields.len()));
        let domains = fields.iter().map(|field| as_domain(&field.ty));
        quote! {
            (#word, [#(#bindings),*]) =>
                __kmt::Some(#path { #(#members: #domains::from_value(#bindings)?),* })
        }
    }
}

/// What `#[domain(...)]` says.
#[derive(Default)]
struct Options {
    kmt: Option<Path>,
    word: Option<LitStr>,
}

impl Options {
    fn of(attributes: &[Attribute], keys: &[&str]) -> syn::Result<Self> {
        let mut options = Self::default();
        for attribute in own(attributes) {
            attribute.parse_nested_meta(|meta| {
                match &*meta.path.to_token_stream().to_string() {
                    key if !keys.contains(&key) => {
                        return Err(meta.error(unknown("attribute", key, keys)));
                    }
                    "crate" => options.kmt = Some(meta.value()?.parse()?),
                    _ => options.word = Some(meta.value()?.parse()?),
                }
                Ok(())
            })?;
        }
        Ok(options)
    }
}

fn own(attributes: &[Attribute]) -> impl Iterator<Item = &Attribute> {
    attributes.iter().filter(|attribute| attribute.path().is_ident("domain"))
}
