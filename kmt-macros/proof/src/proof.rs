//! `#[proof]`

use proc_macro2::{Span, TokenStream};
use quote::{ToTokens, format_ident, quote, quote_spanned};
use syn::ext::IdentExt;
use syn::spanned::Spanned;
use syn::{Attribute, Error, FnArg, ItemFn, LitStr, Meta, Pat, ReturnType, Signature, Type};

/// The function becomes a test of the same name, and a static that outlives dead code removal.
pub(crate) fn expand(options: TokenStream, item: TokenStream) -> syn::Result<TokenStream> {
    if !options.is_empty() {
        return Err(Error::new_spanned(options, "`#[proof]` takes no options"));
    }
    let mut function: ItemFn = syn::parse2(item)
        .map_err(|error| Error::new(error.span(), "`#[proof]` goes on a function with a body"))?;
    validate(&function)?;
    let should_panic = take(&mut function.attrs, "should_panic");
    let ignore = take(&mut function.attrs, "ignore");
    let claim = match &should_panic[..] {
        [] => quote!("never", "\0"),
        [attribute] => expected_text(attribute).map(|text| quote!("some", "\0", #text))?,
        [_, again, ..] => return Err(Error::new_spanned(again, "this is said twice")),
    };
    let schedule = if ignore.is_empty() { "run" } else { "ignore" };

    let name = &function.sig.ident;
    let holder = format_ident!("__kmt_proof_{}", name.unraw(), span = Span::call_site());
    let (name_text, line) = (
        name.to_string(),
        quote_spanned!(Span::call_site().located_at(name.span())=> ::core::line!()),
    );
    let (names, values): (Vec<_>, Vec<_>) = function.sig.inputs.iter().filter_map(argument).unzip();
    Ok(quote! {
        #[cfg(test)]
        #[used]
        static #holder: ::kmt_proof::__private::Proof = {
            #function
            ::kmt_proof::__private::Proof::new(
                ::core::concat!(
                    ::kmt_proof::__mark!(), ::core::module_path!(), "::", #name_text, "\0",
                    ::core::file!(), "\0", #line, "\0", #(#names, "\n",)* "\0", #schedule, "\0", #claim
                ),
                || #name(#(#values),*),
            )
        };

        #[::core::prelude::v1::test]
        #[allow(non_snake_case)]
        #(#ignore)*
        fn #name() {
            #holder.test();
        }
    })
}

fn validate(ItemFn { attrs, sig, .. }: &ItemFn) -> syn::Result<()> {
    let Signature { asyncness, unsafety, generics, inputs, output, .. } = sig;
    let mut errors = Vec::new();
    let mut refuse = |tokens: &dyn ToTokens, why| errors.push(Error::new_spanned(tokens, why));
    for test in attrs.iter().filter(|attribute| attribute.path().is_ident("test")) {
        refuse(test, "a proof is a test already; remove this");
    }
    if let Some(word) = asyncness {
        refuse(word, "a proof cannot be `async`; poll the future inside it");
    }
    if let Some(word) = unsafety {
        refuse(word, "a proof must be safe to call with any arguments");
    }
    if !generics.params.is_empty() {
        refuse(
            generics,
            "a proof cannot be generic; call a generic function from one for each type",
        );
    }
    for input in inputs {
        match input {
            FnArg::Receiver(_) => refuse(input, "a proof is a free function, and has no `self`"),
            FnArg::Typed(typed) if matches!(*typed.ty, Type::Reference(_) | Type::ImplTrait(_)) => {
                refuse(
                    &typed.ty,
                    "a proof owns its arguments; take a value or an array, and borrow it",
                );
            }
            FnArg::Typed(typed) => {
                for cfg in typed.attrs.iter().filter(|attribute| attribute.path().is_ident("cfg")) {
                    refuse(
                        cfg,
                        "an argument cannot be conditional; call `any()` under this in the body",
                    );
                }
            }
        }
    }
    if let ReturnType::Type(_, result) = output
        && !matches!(&**result, Type::Tuple(unit) if unit.elems.is_empty())
    {
        refuse(
            result,
            "a proof fails only by panicking, so a result would be ignored; assert or unwrap it",
        );
    }
    let all = errors.into_iter().reduce(|mut first, next| {
        first.combine(next);
        first
    });
    all.map_or(Ok(()), Err)
}

fn take(attributes: &mut Vec<Attribute>, name: &str) -> Vec<Attribute> {
    attributes.extract_if(.., |attribute| attribute.path().is_ident(name)).collect()
}

fn expected_text(attribute: &Attribute) -> syn::Result<LitStr> {
    let mut text = LitStr::new("", attribute.span());
    match &attribute.meta {
        Meta::Path(_) => {}
        Meta::NameValue(pair) => text = syn::parse2(pair.value.to_token_stream())?,
        Meta::List(_) => attribute.parse_nested_meta(|option| {
            if !option.path.is_ident("expected") {
                return Err(option.error("write `expected = \"text\"`"));
            }
            text = option.value()?.parse()?;
            Ok(())
        })?,
    }
    Ok(text)
}

/// Its name, and the expression for its value.
fn argument(input: &FnArg) -> Option<(String, TokenStream)> {
    let FnArg::Typed(typed) = input else { return None };
    let name = match &*typed.pat {
        Pat::Ident(binding) => binding.ident.to_string(),
        pattern => pattern.to_token_stream().to_string().replace('\n', " "),
    };
    let ty = &typed.ty;
    Some((name, crate::any::call(ty)))
}
