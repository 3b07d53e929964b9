//! An assertion's message, formatted as far as a macro can: it sees literals, but no other values.

use kmt_syntax::rust::is_punct;
use proc_macro2::{TokenStream, TokenTree};
use syn::{Lit, LitStr};

struct Argument {
    name: Option<String>,
    value: TokenStream,
}

/// The text of `"template", arguments...`, or nothing for no tokens.
pub(crate) fn format(message: TokenStream) -> syn::Result<String> {
    let tokens: Vec<_> = message.into_iter().collect();
    let Some((template, rest)) = tokens.split_first() else { return Ok(String::new()) };
    let template = syn::parse2::<LitStr>(template.clone().into())?.value();
    let pieces = rest.split(|token| is_punct(token, ',')).filter(|piece| !piece.is_empty());
    let arguments: Vec<_> = pieces.map(Argument::new).collect();

    let (mut text, mut rest, mut unnamed) = (String::new(), &*template, arguments.iter());
    while let Some(at) = rest.find(['{', '}']) {
        text += &rest[..at];
        let (brace, after) = rest[at..].split_at(1);
        let is_placeholder = brace == "{" && !after.starts_with('{');
        let Some((inside, after)) = after.split_once('}').filter(|_| is_placeholder) else {
            text += brace;
            rest = after.strip_prefix(brace).unwrap_or(after);
            continue;
        };
        let (name, layout) = inside.split_once(':').unwrap_or((inside, ""));
        let argument = match name.parse::<usize>() {
            Ok(position) => arguments.get(position),
            Err(_) if name.is_empty() => unnamed.next(),
            Err(_) => arguments.iter().find(|argument| argument.name.as_deref() == Some(name)),
        };
        text += &argument.map_or_else(|| format!("{{{inside}}}"), |found| found.show(layout));
        rest = after;
    }
    Ok(text + rest)
}

impl Argument {
    fn new(tokens: &[TokenTree]) -> Self {
        let (name, value) = match tokens {
            [TokenTree::Ident(name), equals, value @ ..]
                if is_punct(equals, '=')
                    && !value.first().is_some_and(|next| is_punct(next, '=')) =>
            {
                (Some(name.to_string()), value)
            }
            _ => (None, tokens),
        };
        Self { name, value: value.iter().cloned().collect() }
    }

    fn show(&self, layout: &str) -> String {
        match syn::parse2(self.value.clone()) {
            Ok(Lit::Str(text)) if !layout.ends_with('?') => text.value(),
            Ok(Lit::Char(c)) if !layout.ends_with('?') => c.value().into(),
            Ok(Lit::Int(number)) => number.base10_digits().into(),
            Ok(Lit::Float(number)) => number.base10_digits().into(),
            _ => self.value.to_string(),
        }
    }
}
