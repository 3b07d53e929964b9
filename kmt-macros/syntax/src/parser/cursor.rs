//! Moving over the tokens.

use super::{Parsed, Parser};
use crate::Span;
use crate::lexer::Lexer;
use crate::token::{Kind, Token};

impl<'a> Parser<'a> {
    #[inline]
    pub(crate) fn source(&self, span: Span) -> &'a str {
        &self.text[span.range()]
    }

    /// The tokens after the present one, without end.
    pub(crate) fn upcoming(&self) -> impl Iterator<Item = Token> {
        let mut lexer = self.lexer_after_token();
        std::iter::repeat_with(move || lexer.next_token())
    }

    pub(crate) fn lexer_after_token(&self) -> Lexer<'a> {
        self.lexer.clone()
    }

    pub(crate) fn previous(&self) -> Span {
        self.previous
    }

    pub(crate) fn advance(&mut self) -> Token {
        self.previous = self.token.span;
        std::mem::replace(&mut self.token, self.lexer.next_token())
    }

    #[inline]
    pub(crate) fn eat(&mut self, kind: Kind) -> bool {
        let found = self.token.kind == kind;
        if found {
            self.advance();
        }
        found
    }

    pub(crate) fn eat_text(&mut self, text: &str) -> bool {
        self.source(self.token.span) == text && self.eat(self.token.kind)
    }

    /// Passes a `:`, though it may be the start of a longer operator.
    pub(crate) fn eat_colon(&mut self) -> bool {
        if self.token.kind == Kind::Infix && self.source(self.token.span).starts_with(':') {
            self.token = self.lexer.shorten(self.token, 1);
        }
        self.eat_text(":")
    }

    /// See [`Lexer::as_constant`].
    #[inline]
    pub(crate) fn read_as_constant(&mut self) {
        self.token = self.lexer.as_constant(self.token);
    }

    pub(crate) fn expect(&mut self, kind: Kind, what: &str) -> Parsed {
        if self.eat(kind) { Ok(()) } else { Err(self.expected(what)) }
    }

    /// Like `expect`, just after a term, where the user may have meant the term to go on.
    pub(crate) fn close(&mut self, kind: Kind, what: &str) -> Parsed {
        if self.eat(kind) { Ok(()) } else { Err(self.expected_after_term(what)) }
    }
}
