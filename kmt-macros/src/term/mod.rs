//! `kmt!`, `kmt_test!` and the assertions: parse, then emit.

mod emit;
mod given;
mod lets;
mod parse;
mod parsed;
mod warn;

use crate::errors::Errors;
use emit::TheoryChoice;
use kmt_syntax::rust::{Claim, MacroInput};
use kmt_syntax::{Relation, Suffix, TestRole};
use proc_macro2::{Ident, Span, TokenStream};
use quote::quote;

/// The input is `$crate`, the macro's kind, and what the user wrote.
pub(crate) fn expand(input: TokenStream) -> TokenStream {
    let mut tokens = input.into_iter();
    let (kmt, kind) =
        (tokens.next(), tokens.next().map(|kind| kind.to_string()).unwrap_or_default());
    let expansion = match Claim::named(&kind) {
        Some(claim) => assertion(claim, tokens.collect()),
        None => term(tokens.collect(), (kind == "test").then_some(TestRole::Whole)),
    };
    match expansion {
        Ok(expression) => quote!({ use #kmt::__private as __kmt; #expression }),
        Err(error) => {
            let errors = error.into_compile_error();
            quote!({ #errors })
        }
    }
}

fn term(input: TokenStream, role: Option<TestRole>) -> syn::Result<TokenStream> {
    let input = MacroInput::of_term(input)?;
    let (theory, parsed) = (TheoryChoice::new(input.theory)?, parse::term(&input.terms[0], role)?);
    let term = emit::term(&theory, &parsed);
    let warnings = warn::warnings(&theory, &[parsed]);
    let value = if role.is_some() { quote!(__kmt::into_test(#term)) } else { term };
    Ok(quote!(#warnings #value))
}

fn assertion(Claim { relation, expected }: Claim, input: TokenStream) -> syn::Result<TokenStream> {
    let input = MacroInput::of_assertion(input, relation)?;
    if let Some(declaration) = input.declarations.first() {
        let help = "declare a struct with `#[derive(Variables)]`, and name the theory as in `<Typed<MyStruct>>`";
        return Err(declaration.error(
            0..declaration.text.len(),
            "only a static assertion takes declarations",
            Some(help),
        ));
    }
    let takes_tests = input.takes_tests(relation);
    let MacroInput { theory, terms, suffix, message, .. } = input;
    let theory = TheoryChoice::new(theory)?;
    let mut errors = Errors::default();
    let mut parsed = Vec::new();
    for (source, takes_test) in terms.iter().zip(takes_tests) {
        let role = takes_test.then_some(TestRole::Condition);
        parsed.extend(errors.keep(parse::term(source, role)));
    }
    errors.finish()?;
    let expanded = parsed.iter().map(|parsed| emit::term(&theory, parsed));
    let warnings = warn::warnings(&theory, &parsed);
    let suffix = match &suffix {
        Suffix::None => quote!(None),
        Suffix::Only(names) => {
            let names = names.iter().map(|(name, _)| name);
            quote!(Only(&[#(#names),*]))
        }
        Suffix::Given(_) => {
            let relations = suffix.hypotheses().map(relation_tokens);
            quote!(Given(&[#(#relations),*]))
        }
    };
    let relation = relation_tokens(relation);
    let claim = quote!(__kmt::Claim { relation: #relation, expected: #expected, suffix: __kmt::Suffix::#suffix });
    let message = if message.is_empty() {
        quote!(::std::string::String::new)
    } else {
        quote!(|| ::std::format!(#message))
    };
    Ok(quote!(#warnings __kmt::assert(#claim, &[#(#expanded),*], &#message)))
}

fn relation_tokens(relation: Relation) -> TokenStream {
    let name = Ident::new(&format!("{relation:?}"), Span::call_site());
    quote!(__kmt::Relation::#name)
}
