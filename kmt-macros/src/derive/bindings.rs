//! Bindings that work whatever is in scope, and that no lint objects to.
//!
//! Generated code has no `#[allow]`, which is an error under a user's `#![forbid]`. Lints pass over
//! the derive's own tokens, but a binding that the user's expressions see must be the user's token.

use super::ast::Field;
use super::tokens::idents;
use proc_macro2::{Span, TokenStream};
use quote::{ToTokens, quote, quote_spanned};
use std::collections::BTreeSet;
use syn::spanned::Spanned;
use syn::visit::{self, Visit};
use syn::{DeriveInput, Expr, Ident, Pat, PatIdent};

/// Lets a block bind `names`. In a pattern, the name of a constant, a static, a unit struct or a
/// unit variant means that item, however hygienic it is. A function hides those, and a binding may
/// hide a function.
pub(super) fn free<'a>(names: impl IntoIterator<Item = &'a Ident>) -> TokenStream {
    let names = names.into_iter().map(as_generated);
    quote!(#(use __kmt::bindable as #names;)*)
}

/// Frees the derive's own names, which are those in `output` that start with `__`.
pub(super) fn free_generated(output: &TokenStream, input: &DeriveInput) -> TokenStream {
    let written = idents(input);
    let is_generated = |name: &Ident| {
        let is_local = |rest: &str| rest != "kmt" && rest.starts_with(char::is_lowercase);
        name.to_string().strip_prefix("__").is_some_and(is_local) && !written.contains(name)
    };
    free(&idents(output).into_iter().filter(is_generated).collect::<BTreeSet<_>>())
}

pub(super) fn free_fields(fields: &[Field]) -> TokenStream {
    free(fields.iter().filter(|field| !field.is_function_too).map(|field| &field.name))
}

/// The name of an item, placed so that lints pass over it.
pub(super) fn as_generated(name: &Ident) -> Ident {
    let mut name = name.clone();
    name.set_span(Span::call_site());
    name
}

/// A `let` that need not be used.
pub(super) fn bind(name: &Ident, value: impl ToTokens) -> TokenStream {
    quote!(let #name = #value; let _ = &#name;)
}

/// Statements that use each binding of a pattern, since a rule reads best with all its names.
pub(super) fn touch(pattern: &Pat) -> TokenStream {
    struct Uses(TokenStream);

    impl Visit<'_> for Uses {
        fn visit_pat_ident(&mut self, binding: &PatIdent) {
            let name = &binding.ident;
            if name.to_string().starts_with(char::is_lowercase) {
                self.0.extend(quote!(let _ = &#name;));
            }
            visit::visit_pat_ident(self, binding);
        }
    }

    let mut uses = Uses(TokenStream::new());
    uses.visit_pat(pattern);
    uses.0
}

/// A user's function. If it is a closure, it need not use its parameters.
pub(super) fn function(function: &Expr) -> TokenStream {
    let Expr::Closure(closure) = function else { return function.to_token_stream() };
    let (uses, body) = (closure.inputs.iter().map(touch), &closure.body);
    let statements = quote!(#(#uses)* (#body));
    let mut closure = closure.clone();
    *closure.body = Expr::Verbatim(quote_spanned!(body.span()=> { #statements }));
    closure.into_token_stream()
}
