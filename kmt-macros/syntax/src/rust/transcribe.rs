//! Writes tokens as text that the parser reads as it would read their source.

use super::{Source, Splice, is_punct, without_doc_comments};
use crate::groups::Groups;
use crate::lexer::Lexer;
use crate::token::Kind;
use crate::{deep, is_word, write_quoted};
use proc_macro2::{Delimiter, Literal, Punct, Spacing, Span, TokenStream, TokenTree};

impl Source {
    pub(super) fn of(term: TokenStream) -> syn::Result<Self> {
        let mut source = Self::default();
        source.append(term, None)?;
        source.join_signs();
        Ok(source)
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

    /// `close` is the bracket that follows the stream.
    fn append(&mut self, stream: TokenStream, close: Option<Span>) -> syn::Result<()> {
        let mut tokens = without_doc_comments(stream).into_iter();
        while let Some(token) = tokens.next() {
            match token {
                TokenTree::Punct(hash) if hash.as_char() == '#' => {
                    self.splice(hash.span(), tokens.next())?;
                }
                TokenTree::Punct(punct) => {
                    self.push(punct.as_char().encode_utf8(&mut [0; 4]), punct.span());
                    self.glued |= touches_next(&punct, tokens.as_slice(), close);
                }
                TokenTree::Ident(ident) => match ident.to_string().strip_prefix("r#") {
                    Some(raw) if is_word(raw) && raw.parse::<bool>().is_err() => {
                        self.push(raw, ident.span());
                    }
                    Some(raw) => self.push_quoted(raw, ident.span()),
                    None => self.push(&ident.to_string(), ident.span()),
                },
                TokenTree::Literal(literal) => self.push_literal(&literal),
                TokenTree::Group(group) => {
                    let (open, close) = match group.delimiter() {
                        Delimiter::Brace => ("{", "}"),
                        Delimiter::Bracket => ("[", "]"),
                        Delimiter::None if is_constant(group.stream()) => {
                            deep(|| self.append(group.stream(), close))?;
                            continue;
                        }
                        Delimiter::Parenthesis | Delimiter::None => ("(", ")"),
                    };
                    self.push(open, group.span_open());
                    deep(|| self.append(group.stream(), Some(group.span_close())))?;
                    self.push(close, group.span_close());
                }
            }
        }
        Ok(())
    }

    fn push_literal(&mut self, literal: &Literal) {
        match syn::Lit::new(literal.clone()) {
            syn::Lit::Str(name) => {
                self.push_quoted(&name.value(), literal.span());
                // To Rust, `"a"in` is one token.
                if name.suffix() == "in" {
                    self.push("in", literal.span());
                }
            }
            syn::Lit::Int(number) if number.suffix().starts_with(['u', 'i']) => {
                self.push(number.base10_digits(), literal.span());
            }
            _ => self.push(&literal.to_string(), literal.span()),
        }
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

    /// Reads `x = - 1` as `x = -1`. Outside an expression, such a sign can mean nothing else.
    fn join_signs(&mut self) {
        let (mut lexer, mut groups) = (Lexer::new(&self.text, true), Groups::default());
        let (mut signs, mut follows_operand) = (Vec::new(), false);
        loop {
            let token = lexer.next_token();
            let (text, range) = (lexer.source(token.span), token.span.range());
            let is_sign = match (token.kind, text.strip_suffix('-')) {
                (Kind::End, _) => break,
                (Kind::Infix, Some("")) => !follows_operand,
                (Kind::Infix, Some(before)) => before.ends_with(['=', '>']) || before == "<-",
                _ => false,
            };
            if is_sign && matches!(self.text.as_bytes()[range.end..], [b' ', b'0'..=b'9', ..]) {
                signs.push(range.end - 1);
            }
            let opens_group = token.kind == Kind::OpenParen && !follows_operand;
            follows_operand = token.kind.can_end_term() && text != "in";
            if opens_group
                && let Some(group) = groups.at(&lexer, range.start).filter(|it| !it.is_logical)
            {
                (lexer, follows_operand) = (lexer.at(group.end), true);
            }
        }
        for sign in signs {
            self.text.replace_range(sign..sign + 2, " -");
        }
    }
}

/// Whether no space goes between a punctuation mark and the tokens that follow it.
fn touches_next(punct: &Punct, following: &[TokenTree], close: Option<Span>) -> bool {
    let is_number = |token: &TokenTree| match token {
        TokenTree::Group(group) => group.delimiter() == Delimiter::None,
        other => matches!(other, TokenTree::Literal(_)),
    };
    match (punct.as_char(), following) {
        _ if punct.spacing() == Spacing::Joint => true,
        // Rust has no `:=` token, so macros may lose that the two were adjacent.
        (':', _) => true,
        ('-', [next, ..]) if is_number(next) => !has_gap(punct.span(), next.span(), close),
        ('-', [next, number, ..]) if is_punct(next, '-') && is_number(number) => {
            !has_gap(punct.span(), next.span(), close)
        }
        (symbol, _) => symbol == '-',
    }
}

/// Whether the source has something between two tokens. If another macro has put them together, the
/// second lies before the first or past `close`.
fn has_gap(first: Span, second: Span, close: Option<Span>) -> bool {
    first.end() < second.start()
        && close.is_none_or(|close| second.end() <= close.start())
        && first.file() == second.file()
}

/// Whether a fragment from `macro_rules!` is one argument, and so must get no parentheses.
fn is_constant(fragment: TokenStream) -> bool {
    let tokens: Vec<_> = fragment.into_iter().collect();
    let has_sign = tokens.first().is_some_and(|first| is_punct(first, '-'));
    let mut unsigned = tokens.iter().skip(has_sign.into());
    tokens.len() == 1
        || unsigned.all(|token| matches!(token, TokenTree::Literal(_)) || is_punct(token, '.'))
}
