//! Splits a macro's input into its theory, its terms and what follows them.

use super::{Source, is_punct, without_doc_comments};
use crate::{Relation, Suffix};
use proc_macro2::{Delimiter, Span, TokenStream, TokenTree};

/// A macro's input: an optional `<Theory>`, terms between commas, and perhaps a suffix and a message.
pub struct MacroInput {
    /// What stood between the angle brackets.
    pub theory: Option<TokenStream>,
    /// Each `let x: u8;` before the terms of an assertion, without its `;`.
    pub declarations: Vec<Source>,
    /// The terms, and then those of the hypotheses.
    pub terms: Vec<Source>,
    /// `only` or `given`.
    pub suffix: Suffix<Span>,
    /// Whatever follows those and a comma.
    pub message: TokenStream,
}

impl MacroInput {
    /// Splits the input of a macro that takes one term.
    pub fn of_term(input: TokenStream) -> syn::Result<Self> {
        let tokens = without_doc_comments(input);
        let mut rest = &tokens[..];
        let (theory, term) = (theory(&mut rest)?, term(&mut rest, "a term")?);
        if let [_, more @ ..] = rest
            && !more.is_empty()
        {
            let message = "expected one term; join terms with `;` (sequence) or `+` (choice)";
            return Err(syn::Error::new_spanned(stream(more), message));
        }
        Ok(Self {
            theory,
            declarations: Vec::new(),
            terms: vec![term],
            suffix: Suffix::None,
            message: TokenStream::new(),
        })
    }

    /// Splits the input of an assertion.
    pub fn of_assertion(input: TokenStream, relation: Relation) -> syn::Result<Self> {
        let tokens = without_doc_comments(input);
        let mut rest = &tokens[..];
        let (theory, declarations, mut terms) =
            (theory(&mut rest)?, declarations(&mut rest)?, terms_of(relation, &mut rest)?);
        skip_comma(&mut rest);
        let keyword = rest.first().map_or(Span::call_site(), TokenTree::span);
        let suffix = suffix(&mut rest, &mut terms)?;
        if let Some(message) = suffix.misfit(relation) {
            return Err(syn::Error::new(keyword, message));
        }
        let message = stream(rest);
        if matches!(rest.first(), Some(TokenTree::Ident(_) | TokenTree::Punct(_)))
            && syn::parse2::<syn::Macro>(message.clone()).is_err()
        {
            let usage = usage(relation);
            return Err(syn::Error::new_spanned(
                message,
                format!("too many terms: after {usage} only a message may follow"),
            ));
        }
        Ok(Self { theory, declarations, terms, suffix, message })
    }

    /// Whether each of the terms must be a test.
    pub fn takes_tests(&self, relation: Relation) -> Vec<bool> {
        let each = |it: Relation| (0..it.parameters().len()).map(move |at| it.takes_test_at(at));
        [relation].into_iter().chain(self.suffix.hypotheses()).flat_map(each).collect()
    }
}

fn stream(tokens: &[TokenTree]) -> TokenStream {
    tokens.iter().cloned().collect()
}

fn skip_comma(rest: &mut &[TokenTree]) {
    if rest.first().is_some_and(|first| is_punct(first, ',')) {
        rest.split_off_first();
    }
}

fn theory(rest: &mut &[TokenTree]) -> syn::Result<Option<TokenStream>> {
    let Some(open) = rest.first().filter(|first| is_punct(first, '<')) else { return Ok(None) };
    let mut depth = 0;
    let close = rest.iter().position(|token| {
        depth += i32::from(is_punct(token, '<')) - i32::from(is_punct(token, '>'));
        depth == 0
    });
    let Some(close @ 2..) = close else {
        return Err(syn::Error::new(
            open.span(),
            "expected a theory between `<` and `>`, such as `<IncNat>`",
        ));
    };
    let theory = stream(&rest[1..close]);
    *rest = &rest[close + 1..];
    Ok(Some(theory))
}

fn declarations(rest: &mut &[TokenTree]) -> syn::Result<Vec<Source>> {
    let mut found = Vec::new();
    while let [TokenTree::Ident(word), _, mark, ..] = rest
        && word == "let"
        && (is_punct(mark, ':') || is_punct(mark, ','))
        && let Some(end) = rest.iter().position(|token| is_punct(token, ';'))
    {
        found.push(Source::of(stream(&rest[..end]))?);
        *rest = &rest[end + 1..];
    }
    Ok(found)
}

fn usage(relation: Relation) -> String {
    format!("the terms `{}`", relation.parameters().join(", "))
}

fn terms_of(relation: Relation, rest: &mut &[TokenTree]) -> syn::Result<Vec<Source>> {
    let next = |position| {
        if position > 0 {
            skip_comma(rest);
        }
        term(rest, &usage(relation))
    };
    (0..relation.parameters().len()).map(next).collect()
}

/// Takes the tokens up to a comma or a suffix.
fn term(rest: &mut &[TokenTree], usage: &str) -> syn::Result<Source> {
    let ends_at = |&at: &usize| {
        let is_name = at == 0 || is_punct(&rest[at - 1], '#') || is_punct(&rest[at - 1], '\'');
        is_punct(&rest[at], ',') || !is_name && starts_suffix(&rest[at..])
    };
    let end = (0..rest.len()).find(ends_at).unwrap_or(rest.len());
    match rest.split_off(..end).unwrap_or_default() {
        [] => Err(syn::Error::new(Span::call_site(), format!("expected {usage}"))),
        tokens => Source::of(stream(tokens)),
    }
}

/// Within a term, only `in` can follow a name.
fn starts_suffix(tokens: &[TokenTree]) -> bool {
    match tokens {
        [TokenTree::Ident(word), TokenTree::Ident(next), ..] => {
            (word == "only" || word == "given") && next != "in"
        }
        [TokenTree::Ident(word), TokenTree::Literal(_), ..] => word == "only",
        _ => false,
    }
}

/// Takes the suffix and the comma after it.
fn suffix(rest: &mut &[TokenTree], terms: &mut Vec<Source>) -> syn::Result<Suffix<Span>> {
    if !starts_suffix(rest) {
        return Ok(Suffix::None);
    }
    let is_only = rest.split_off_first().is_some_and(|word| word.to_string() == "only");
    let (mut names, mut hypotheses) = (Vec::new(), Vec::new());
    loop {
        let length = rest.iter().position(|token| is_punct(token, ',')).unwrap_or(rest.len());
        match &rest[..length] {
            [TokenTree::Ident(name)] if is_only => {
                names.push((name.to_string().trim_start_matches("r#").into(), name.span()));
            }
            // Any later string is the message.
            [quoted @ TokenTree::Literal(_)] if is_only && names.is_empty() => {
                names.push((
                    syn::parse2::<syn::LitStr>(quoted.clone().into())?.value(),
                    quoted.span(),
                ));
            }
            [TokenTree::Ident(name), TokenTree::Group(group)]
                if !is_only && group.delimiter() == Delimiter::Parenthesis =>
            {
                let relation = Relation::named(&name.to_string());
                let relation = relation.ok_or_else(|| {
                    syn::Error::new(name.span(), "expected a relation, such as `empty`")
                })?;
                let tokens = without_doc_comments(group.stream());
                let mut inside = &tokens[..];
                terms.extend(terms_of(relation, &mut inside)?);
                if inside.len() > 1 {
                    return Err(syn::Error::new_spanned(
                        stream(inside),
                        format!("expected only {}", usage(relation)),
                    ));
                }
                hypotheses.push((relation, name.span()));
            }
            other if names.is_empty() && hypotheses.is_empty() => {
                let wanted = if is_only {
                    "the name of a variable"
                } else {
                    "a hypothesis, such as `empty(r)`"
                };
                return Err(syn::Error::new_spanned(stream(other), format!("expected {wanted}")));
            }
            _ => return Ok(if is_only { Suffix::Only(names) } else { Suffix::Given(hypotheses) }),
        }
        *rest = &rest[length..];
        skip_comma(rest);
    }
}
