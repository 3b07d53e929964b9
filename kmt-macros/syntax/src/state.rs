//! The grammar of states: `x = 3, S = {1, 2}, m = {1: T}`, or the same as JSON.

use crate::parser::Parsed;
use crate::token::Kind;
use crate::{Atom, Parser, Span};

/// A value as it was written.
#[derive(Debug)]
pub enum Datum<'a> {
    /// A name or a constant.
    Atom(Atom<'a>, Span),
    /// Members, or keys with values.
    Collection(Vec<(Datum<'a>, Option<Datum<'a>>)>, Span),
}

impl<'a> Parser<'a> {
    /// Reads the whole text as variables and their values.
    pub fn whole_state(mut self) -> Parsed<Vec<(Datum<'a>, Option<Datum<'a>>)>> {
        let braced = self.eat(Kind::OpenBrace);
        let entries =
            self.entries(if braced { Kind::CloseBrace } else { Kind::End }, Self::datum)?;
        self.expect(Kind::End, "the end of the state")?;
        Ok(entries)
    }

    fn entries(
        &mut self,
        close: Kind,
        value: fn(&mut Self) -> Parsed<Datum<'a>>,
    ) -> Parsed<Vec<(Datum<'a>, Option<Datum<'a>>)>> {
        let mut entries = Vec::new();
        while !self.eat(close) {
            if !entries.is_empty() && !self.eat(Kind::Semicolon) {
                self.expect(Kind::Comma, "`,`")?;
            }
            let key = self.scalar()?;
            let has_value =
                matches!(self.source(self.token.span), "=" | ":") && self.eat(Kind::Infix);
            entries.push((key, has_value.then(|| value(self)).transpose()?));
        }
        Ok(entries)
    }

    fn datum(&mut self) -> Parsed<Datum<'a>> {
        let start = self.token.span;
        let close = match self.token.kind {
            Kind::OpenBrace => Kind::CloseBrace,
            Kind::OpenBracket => Kind::CloseBracket,
            _ => return self.scalar(),
        };
        self.advance();
        let entries = self.entries(close, Self::scalar)?;
        Ok(Datum::Collection(entries, start.to(self.previous())))
    }

    fn scalar(&mut self) -> Parsed<Datum<'a>> {
        let atom = Atom::of(self.token.kind, self.source(self.token.span));
        let atom = atom.ok_or_else(|| self.expected("a name or a constant"))?;
        Ok(Datum::Atom(atom, self.advance().span))
    }
}
