//! Rust tokens as text for the parser, with a way back to each token's place in the source.

use crate::{Relation, deep, is_word, write_quoted};
use proc_macro2::{Delimiter, Spacing, Span, TokenStream, TokenTree};
use quote::{quote, quote_spanned};
use std::ops::Range;

/// A macro's input: an optional `<Theory>`, terms between commas, and perhaps a message.
pub struct MacroInput {
    /// What stood between the angle brackets.
    pub theory: Option<TokenStream>,
    /// The terms.
    pub terms: Vec<Source>,
    /// Whatever follows the last term's comma.
    pub message: TokenStream,
}

impl MacroInput {
    /// Splits the input of a macro that takes one term.
    pub fn of_term(input: TokenStream) -> syn::Result<Self> {
        let parsed = Self::split(input, 1, "a term")?;
        if !parsed.message.is_empty() {
            let message = "expected one term; join terms with `;` (sequence) or `+` (choice)";
            return Err(syn::Error::new_spanned(parsed.message, message));
        }
        Ok(parsed)
    }

    /// Splits the input of an assertion.
    pub fn of_assertion(input: TokenStream, relation: Relation) -> syn::Result<Self> {
        let parameters = relation.parameters();
        let usage = format!("the terms `{}`", parameters.join(", "));
        let parsed = Self::split(input, parameters.len(), &usage)?;
        let first = parsed.message.clone().into_iter().next();
        let is_macro_call = || syn::parse2::<syn::Macro>(parsed.message.clone()).is_ok();
        match first {
            Some(TokenTree::Ident(_) | TokenTree::Punct(_)) if !is_macro_call() => {
                let message = format!("too many terms: after {usage} only a message may follow");
                Err(syn::Error::new_spanned(parsed.message, message))
            }
            _ => Ok(parsed),
        }
    }

    fn split(input: TokenStream, count: usize, usage: &str) -> syn::Result<Self> {
        let mut tokens = without_doc_comments(input).into_iter().peekable();
        let theory = match tokens.next_if(|token| is_punct(token, '<')) {
            Some(open) => Some(angle_bracketed(&mut tokens, open.span())?),
            None => None,
        };
        let mut terms = Vec::new();
        for _ in 0..count {
            let term: TokenStream = tokens.by_ref().take_while(|t| !is_punct(t, ',')).collect();
            if term.is_empty() {
                return Err(syn::Error::new(Span::call_site(), format!("expected {usage}")));
            }
            let mut source = Source::default();
            source.append(term)?;
            terms.push(source);
        }
        Ok(Self { theory, terms, message: tokens.collect() })
    }
}

/// What an assertion claims.
#[derive(Clone, Copy)]
pub struct Claim {
    /// The relation.
    pub relation: Relation,
    /// Whether it should hold.
    pub expected: bool,
}

impl Claim {
    /// The claim of `assert_NAME!`.
    pub fn named(name: &str) -> Option<Self> {
        let (expected, name) = name.strip_prefix("not_").map_or((true, name), |rest| (false, rest));
        Relation::named(name).map(|relation| Self { relation, expected })
    }
}

/// Whether a token is this punctuation mark.
pub fn is_punct(token: &TokenTree, symbol: char) -> bool {
    matches!(token, TokenTree::Punct(punct) if punct.as_char() == symbol)
}

/// A macro gets `/// ...` as `#[doc = "..."]`, and `//! ...` as `#![doc = "..."]`.
fn without_doc_comments(stream: TokenStream) -> Vec<TokenTree> {
    let is_doc = |token: &TokenTree| {
        matches!(token, TokenTree::Group(group) if group.delimiter() == Delimiter::Bracket
            && matches!(group.stream().into_iter().next(), Some(TokenTree::Ident(word)) if word == "doc"))
    };
    let mut kept = Vec::new();
    for token in stream {
        match &kept[..] {
            [rest @ .., hash] if is_punct(hash, '#') && is_doc(&token) => kept.truncate(rest.len()),
            [rest @ .., hash, bang]
                if is_punct(hash, '#') && is_punct(bang, '!') && is_doc(&token) =>
            {
                kept.truncate(rest.len());
            }
            _ => kept.push(token),
        }
    }
    kept
}

fn angle_bracketed(
    tokens: impl Iterator<Item = TokenTree>,
    open: Span,
) -> syn::Result<TokenStream> {
    let mut inside = Vec::new();
    let mut depth = 1;
    for token in tokens {
        depth += i32::from(is_punct(&token, '<')) - i32::from(is_punct(&token, '>'));
        match depth {
            0 if inside.is_empty() => break,
            0 => return Ok(inside.into_iter().collect()),
            _ => inside.push(token),
        }
    }
    Err(syn::Error::new(open, "expected a theory between `<` and `>`, such as `<IncNat>`"))
}

/// A Rust expression that `#` put into a term.
pub struct Splice {
    /// A name, or an expression in parentheses.
    pub expression: TokenTree,
    /// Where it stands in the text.
    range: Range<usize>,
}

/// One term of a macro's input.
#[derive(Default)]
pub struct Source {
    /// The term as text, with `#0`, `#1`, ... for the splices.
    pub text: String,
    /// The splices, in order.
    pub splices: Vec<Splice>,
    /// The offset in `text` at which each token starts.
    starts: Vec<(usize, Span)>,
    glued: bool,
}

impl Source {
    /// The first and the last token of a range of the text.
    pub fn spans(&self, range: Range<usize>) -> (Span, Span) {
        let at = |offset: usize| {
            let after = self.starts.partition_point(|&(start, _)| start <= offset);
            self.starts.get(after.saturating_sub(1)).map_or(Span::call_site(), |&(_, span)| span)
        };
        (at(range.start), at(range.end.saturating_sub(1)))
    }

    /// A range of the text for a message, with each splice as it was written.
    pub fn show(&self, range: Range<usize>) -> String {
        let first = self.splices.partition_point(|splice| splice.range.start < range.start);
        let (mut shown, mut at) = (String::new(), range.start);
        for splice in
            self.splices[first..].iter().take_while(|splice| splice.range.end <= range.end)
        {
            shown += &format!("{}#{}", &self.text[at..splice.range.start], splice.expression);
            at = splice.range.end;
        }
        shown + &self.text[at..range.end]
    }

    /// A message that quotes the text, with each splice as it was written.
    pub fn with_splices_shown(&self, message: &str) -> String {
        let mut pieces = message.split('#');
        let mut shown = pieces.next().unwrap_or_default().to_owned();
        for piece in pieces {
            let rest = piece.trim_start_matches(|c: char| c.is_ascii_digit());
            let index = piece[..piece.len() - rest.len()].parse::<usize>().ok();
            shown += &match index.and_then(|index| self.splices.get(index)) {
                Some(splice) => format!("#{}{rest}", splice.expression),
                None => format!("#{piece}"),
            };
        }
        shown
    }

    /// An item that makes the compiler warn at a range of the text.
    ///
    /// On stable Rust a macro can only do so by using something deprecated, and a field is the one
    /// such thing whose use spans several tokens. `choose` gets the type with that field, and may
    /// give a type that depends on a constant, in which the field `warning` is harmless.
    pub fn warning<'h>(
        &self,
        range: Range<usize>,
        message: &str,
        help: impl IntoIterator<Item = &'h str>,
        choose: impl FnOnce(TokenStream) -> TokenStream,
    ) -> TokenStream {
        let (first, last) = self.spans(range);
        let note = help.into_iter().fold(message.to_owned(), |note, help| note + "\nhelp: " + help);
        let (field, value) = (quote_spanned!(first=> warning:), quote_spanned!(last=> ()));
        let chosen = choose(quote!(__Kmt));
        quote! {
            const _: () = {
                struct __Kmt {
                    #[deprecated(note = #note)]
                    warning: (),
                }
                type __Chosen = #chosen;
                let _ = __Chosen { #field #value };
            };
        }
    }

    /// A compile error that underlines a range of the text.
    pub fn error(&self, range: Range<usize>, message: &str, help: Option<&str>) -> syn::Error {
        let (first, last) = self.spans(range);
        let ends = [first, last].map(|span| TokenTree::from(proc_macro2::Ident::new("_", span)));
        let help = help.map(|help| format!("\nhelp: {help}")).unwrap_or_default();
        syn::Error::new_spanned(TokenStream::from_iter(ends), format!("{message}{help}"))
    }

    fn push(&mut self, text: &str, span: Span) {
        let follows_word = self.text.ends_with(|c: char| c.is_alphanumeric() || c == '_');
        let clings = matches!(text, "." | ")" | "]" | "," | ";" | "?")
            || matches!(text, "(" | "[") && follows_word;
        if !self.glued && !self.text.is_empty() && !clings {
            self.text.push(' ');
        }
        let ends_range = text == "=" && self.text.ends_with("..");
        self.glued = matches!(text, "." | "(" | "[") || ends_range;
        self.starts.push((self.text.len(), span));
        self.text.push_str(text);
    }

    fn append(&mut self, stream: TokenStream) -> syn::Result<()> {
        let mut tokens = without_doc_comments(stream).into_iter();
        while let Some(token) = tokens.next() {
            match token {
                TokenTree::Punct(hash) if hash.as_char() == '#' => {
                    self.splice(hash.span(), tokens.next())?;
                }
                TokenTree::Punct(punct) => {
                    let symbol = punct.as_char();
                    self.push(symbol.encode_utf8(&mut [0; 4]), punct.span());
                    // Rust has no `:=` token, so macros may lose that the two were adjacent.
                    self.glued |= punct.spacing() == Spacing::Joint || matches!(symbol, ':' | '-');
                }
                TokenTree::Ident(ident) => match ident.to_string().strip_prefix("r#") {
                    Some(raw) if is_word(raw) => self.push(raw, ident.span()),
                    Some(raw) => self.push_quoted(raw, ident.span()),
                    None => self.push(&ident.to_string(), ident.span()),
                },
                TokenTree::Literal(literal) => match syn::Lit::new(literal.clone()) {
                    syn::Lit::Str(name) => self.push_quoted(&name.value(), literal.span()),
                    syn::Lit::Int(number) if number.suffix().starts_with(['u', 'i']) => {
                        self.push(number.base10_digits(), literal.span());
                    }
                    _ => self.push(&literal.to_string(), literal.span()),
                },
                TokenTree::Group(group) => {
                    let (open, close) = match group.delimiter() {
                        Delimiter::Brace => ("{", "}"),
                        Delimiter::Bracket => ("[", "]"),
                        Delimiter::None if is_constant(group.stream()) => {
                            deep(|| self.append(group.stream()))?;
                            continue;
                        }
                        Delimiter::Parenthesis | Delimiter::None => ("(", ")"),
                    };
                    self.push(open, group.span_open());
                    deep(|| self.append(group.stream()))?;
                    self.push(close, group.span_close());
                }
            }
        }
        Ok(())
    }

    fn push_quoted(&mut self, name: &str, span: Span) {
        let mut quoted = String::new();
        // Writing to a string cannot fail.
        let _ = write_quoted(&mut quoted, name);
        self.push(&quoted, span);
    }

    fn splice(&mut self, hash: Span, next: Option<TokenTree>) -> syn::Result<()> {
        let expression = match next {
            Some(name @ TokenTree::Ident(_)) => name,
            Some(TokenTree::Group(group))
                if matches!(group.delimiter(), Delimiter::Parenthesis | Delimiter::None) =>
            {
                group.into()
            }
            _ => return Err(syn::Error::new(hash, "write a splice as `#name` or `#(expression)`")),
        };
        self.push("#", hash);
        self.glued = true;
        let start = self.text.len() - 1;
        self.push(&self.splices.len().to_string(), expression.span());
        self.splices.push(Splice { expression, range: start..self.text.len() });
        Ok(())
    }
}

/// Whether a fragment from `macro_rules!` is one argument, and so must get no parentheses.
fn is_constant(fragment: TokenStream) -> bool {
    let tokens: Vec<_> = fragment.into_iter().collect();
    tokens.len() == 1
        || tokens.iter().all(|t| matches!(t, TokenTree::Literal(_)) || is_punct(t, '.'))
}
