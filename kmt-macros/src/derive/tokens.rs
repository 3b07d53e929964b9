//! Questions about tokens, for the places that have no syntax tree, such as a macro's arguments.

use proc_macro2::{Delimiter, Ident, TokenStream, TokenTree};
use quote::ToTokens;
use syn::ext::IdentExt;
use syn::{ExprClosure, Pat};

pub(super) fn is_punct(token: &TokenTree, symbol: char) -> bool {
    matches!(token, TokenTree::Punct(punct) if punct.as_char() == symbol)
}

pub(super) fn is_group(token: &TokenTree, delimiter: Delimiter) -> bool {
    matches!(token, TokenTree::Group(group) if group.delimiter() == delimiter)
}

/// Calls `each` with every token, at any depth, and those before it in its group.
pub(super) fn walk(stream: TokenStream, each: &mut dyn FnMut(&[TokenTree], &TokenTree)) {
    let tokens: Vec<_> = stream.into_iter().collect();
    for (position, token) in tokens.iter().enumerate() {
        each(&tokens[..position], token);
        if let TokenTree::Group(group) = token {
            walk(group.stream(), each);
        }
    }
}

/// Every identifier, in order.
pub(super) fn idents(tokens: impl ToTokens) -> Vec<Ident> {
    let mut found = Vec::new();
    walk(tokens.into_token_stream(), &mut |_, token| {
        if let TokenTree::Ident(ident) = token {
            found.push(ident.clone());
        }
    });
    found
}

/// Whether there is a call of a function `name`.
pub(super) fn calls(tokens: impl ToTokens, name: &Ident) -> bool {
    let mut found = false;
    walk(tokens.into_token_stream(), &mut |before, token| {
        if let [earlier @ .., TokenTree::Ident(callee)] = before {
            let is_method = earlier.last().is_some_and(|last| is_punct(last, '.'));
            found |= callee == name && !is_method && is_group(token, Delimiter::Parenthesis);
        }
    });
    found
}

/// Whether a closure surely does not use its first parameter. A macro can use a name that is no
/// token, as `format!("{old}")` does.
pub(super) fn ignores_parameter(closure: &ExprClosure) -> bool {
    let parameter = match &closure.inputs[0] {
        Pat::Type(typed) => &*typed.pat,
        untyped => untyped,
    };
    let name = match parameter {
        Pat::Ident(binding) if binding.subpat.is_none() => binding.ident.unraw(),
        other => return matches!(other, Pat::Wild(_)),
    };
    let mut may_use = false;
    walk(closure.body.to_token_stream(), &mut |before, token| {
        may_use |= match (before, token) {
            (_, TokenTree::Ident(used)) => used.unraw() == name,
            ([.., TokenTree::Ident(_), bang], TokenTree::Group(_)) => is_punct(bang, '!'),
            _ => false,
        };
    });
    !may_use
}

/// Whether two pieces of syntax have the same tokens, however they are spaced.
pub(super) fn alike(a: impl ToTokens, b: impl ToTokens) -> bool {
    let (mut a, mut b) = (a.into_token_stream().into_iter(), b.into_token_stream().into_iter());
    loop {
        let is_alike = match (a.next(), b.next()) {
            (None, None) => return true,
            (Some(TokenTree::Ident(a)), Some(TokenTree::Ident(b))) => a == b,
            (Some(TokenTree::Punct(a)), Some(b)) => is_punct(&b, a.as_char()),
            // A literal has no parts but its text.
            (Some(TokenTree::Literal(a)), Some(TokenTree::Literal(b))) => {
                a.to_string() == b.to_string()
            }
            (Some(TokenTree::Group(a)), Some(TokenTree::Group(b))) => {
                a.delimiter() == b.delimiter() && alike(a.stream(), b.stream())
            }
            _ => false,
        };
        if !is_alike {
            return false;
        }
    }
}
