//! The grammar of states: `x = 3, p = Point(1, 2), S = {1, 2}, m = {1: T}`, or the same as JSON.

use crate::parser::Parsed;
use crate::token::{Flaw, Kind};
use crate::{Atom, Parser, Span, SyntaxError};
use std::borrow::Cow;
use std::net::Ipv4Addr;

/// How deeply sets, maps and fields may nest. No type comes near it, and values are walked by recursion.
const MAX_DEPTH: usize = 32;

/// A value as it was written.
#[derive(Debug)]
pub enum Datum<'a> {
    /// A name or a constant.
    Atom(Atom<'a>, Span),
    /// Members, or keys with values.
    Collection(Vec<Entry<'a>>, Span),
    /// A name with fields.
    Variant(Cow<'a, str>, Vec<Datum<'a>>, Span),
}

impl Datum<'_> {
    /// Its text.
    pub fn span(&self) -> Span {
        let (Self::Atom(_, span) | Self::Collection(_, span) | Self::Variant(.., span)) = self;
        *span
    }
}

/// A variable, a member or a key.
#[derive(Debug)]
pub struct Entry<'a> {
    /// The thing itself.
    pub key: Datum<'a>,
    /// What it is given.
    pub value: Option<Datum<'a>>,
    /// Whether a `:` gives it that, as in JSON.
    pub has_colon: bool,
}

/// Whether `text` is an address within any number of pairs of quotes, or none.
///
/// JSON has one kind of string for names and addresses. There such a name gets one more pair.
pub fn passes_for_address(mut text: &str) -> bool {
    while let Some(inner) = text.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')) {
        text = inner;
    }
    text.parse::<Ipv4Addr>().is_ok()
}

impl<'a> Parser<'a> {
    /// Reads the whole text as variables and their values.
    pub fn whole_state(mut self) -> Parsed<Vec<Entry<'a>>> {
        let braced = self.eat(Kind::OpenBrace);
        let entries = self.entries(if braced { Kind::CloseBrace } else { Kind::End }, 0)?;
        self.expect(Kind::End, "the end of the state")?;
        Ok(entries)
    }

    /// Reads the whole text as one value.
    pub fn whole_value(mut self) -> Parsed<Datum<'a>> {
        let datum = self.datum(0)?;
        self.expect(Kind::End, "the end of the value")?;
        Ok(datum)
    }

    fn entries(&mut self, close: Kind, depth: usize) -> Parsed<Vec<Entry<'a>>> {
        let mut entries = Vec::new();
        while !self.eat(close) {
            if !entries.is_empty() && !self.eat(Kind::Semicolon) {
                self.expect(Kind::Comma, "`,`")?;
            }
            let key = self.datum(depth)?;
            let operator = self.source(self.token.span);
            let has_value = matches!(operator, "=" | ":") && self.eat(Kind::Infix);
            let value = has_value.then(|| self.datum(depth)).transpose()?;
            entries.push(Entry { key, value, has_colon: operator == ":" });
        }
        Ok(entries)
    }

    fn datum(&mut self, depth: usize) -> Parsed<Datum<'a>> {
        let start = self.token.span;
        let close = match self.token.kind {
            Kind::OpenBrace => Kind::CloseBrace,
            Kind::OpenBracket => Kind::CloseBracket,
            _ => return self.element(depth),
        };
        self.open(depth)?;
        let entries = self.entries(close, depth + 1)?;
        Ok(Datum::Collection(entries, start.to(self.previous())))
    }

    /// A scalar, or a word with fields directly after it.
    fn element(&mut self, depth: usize) -> Parsed<Datum<'a>> {
        let (name, start) = match self.scalar()? {
            Datum::Atom(Atom::Word(name), span)
                if self.token.kind == Kind::OpenParen
                    && self.token.span.range().start == span.range().end =>
            {
                (name, span)
            }
            scalar => return Ok(scalar),
        };
        self.open(depth)?;
        let mut fields = vec![self.element(depth + 1)?];
        while !self.eat(Kind::CloseParen) {
            self.expect(Kind::Comma, "`,` or `)`")?;
            fields.push(self.element(depth + 1)?);
        }
        Ok(Datum::Variant(name, fields, start.to(self.previous())))
    }

    /// Passes an opening bracket.
    fn open(&mut self, depth: usize) -> Parsed<()> {
        let bracket = self.advance().span;
        if depth == MAX_DEPTH {
            let message = format!("the value nests more than {MAX_DEPTH} levels deep");
            return Err(SyntaxError::new(bracket, message).into());
        }
        Ok(())
    }

    fn scalar(&mut self) -> Parsed<Datum<'a>> {
        self.read_as_constant();
        let text = self.source(self.token.span);
        let kind = match self.token.kind {
            // A state is never decoded from a file, so U+FFFD in it is no sign of lost bytes.
            Kind::Invalid(Flaw::Encoding) if text.starts_with('"') => Kind::Quoted,
            kind => kind,
        };
        let atom = Atom::of(kind, text).ok_or_else(|| self.expected("a name or a constant"))?;
        Ok(Datum::Atom(atom, self.advance().span))
    }
}
