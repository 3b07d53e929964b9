//! Text to tokens.

use crate::token::{Flaw, Kind, Token};
use crate::{Span, name};
use std::net::Ipv4Addr;

#[derive(Clone)]
pub(crate) struct Lexer<'a> {
    text: &'a str,
    at: usize,
    /// Whether `#0`, `#1`, ... are tokens. Only the macros write them.
    splices: bool,
}

impl<'a> Lexer<'a> {
    pub(crate) fn new(text: &'a str, splices: bool) -> Self {
        Self { text, at: 0, splices }
    }

    /// A lexer for the same text, from `offset` on.
    pub(crate) fn at(&self, offset: usize) -> Self {
        Self { at: offset, ..*self }
    }

    pub(crate) fn source(&self, span: Span) -> &'a str {
        &self.text[span.range()]
    }

    /// Gives back all but the first `length` bytes of the latest token.
    pub(crate) fn shorten(&mut self, token: Token, length: usize) -> Token {
        let start = token.span.range().start;
        self.at = start + length;
        Token { span: Span::new(start, self.at), ..token }
    }

    #[inline]
    pub(crate) fn next_token(&mut self) -> Token {
        loop {
            let start = self.at;
            if let Some(kind) = self.token_or_blank() {
                return Token { kind, span: Span::new(start, self.at) };
            }
        }
    }

    fn byte(&self, ahead: usize) -> u8 {
        self.text.as_bytes().get(self.at + ahead).copied().unwrap_or(0)
    }

    fn skip_while(&mut self, keep: impl Fn(u8) -> bool) {
        let rest = &self.text.as_bytes()[self.at..];
        self.at += rest.iter().position(|&b| !keep(b)).unwrap_or(rest.len());
    }

    #[inline]
    fn token_or_blank(&mut self) -> Option<Kind> {
        let Some(&first) = self.text.as_bytes().get(self.at) else {
            return Some(Kind::End);
        };
        let (length, kind) = match first {
            b' ' | b'\t'..=b'\r' => {
                self.at += 1;
                return None;
            }
            b'a'..=b'z' | b'A'..=b'Z' | b'_' => return Some(self.word()),
            b'0'..=b'9' => return Some(self.number()),
            b';' => (1, Kind::Semicolon),
            b',' => (1, Kind::Comma),
            b'(' => (1, Kind::OpenParen),
            b')' => (1, Kind::CloseParen),
            b'[' => (1, Kind::OpenBracket),
            b']' => (1, Kind::CloseBracket),
            b'{' => (1, Kind::OpenBrace),
            b'}' => (1, Kind::CloseBrace),
            b'?' => (1, Kind::Postfix),
            b'+' | b'*' | b'!' if self.byte(1) == b'=' => (2, Kind::Infix),
            b'+' | b'-' if self.byte(1) == first => (2, Kind::Postfix),
            b'+' => (1, Kind::Plus),
            b'*' => (1, Kind::Star),
            b'!' => (1, Kind::Not),
            b':' if self.byte(1) == b':' => (2, Kind::PathSeparator),
            b'.' if self.byte(1) == b'.' && self.byte(2) == b'=' => (3, Kind::Through),
            b'.' if self.byte(1) == b'.' => (2, Kind::Invalid(Flaw::OpenRange)),
            b'-' if self.byte(1).is_ascii_digit() => return Some(self.number()),
            b'/' if self.byte(1) == b'/' => {
                self.skip_while(|b| b != b'\n' && b != b'\r');
                return None;
            }
            b'/' if self.byte(1) == b'*' => return self.block_comment(),
            b'"' => return Some(self.quoted()),
            b'#' if self.splices => {
                self.at += 1;
                self.skip_while(|b| b.is_ascii_digit());
                return Some(Kind::Splice);
            }
            _ if is_operator_byte(first) => return Some(self.operator()),
            _ => return self.other_character(),
        };
        self.at += length;
        Some(kind)
    }

    #[inline]
    fn word(&mut self) -> Kind {
        let start = self.at;
        self.skip_while(|b| b.is_ascii_alphanumeric() || b == b'_');
        if !self.byte(0).is_ascii() {
            let rest = &self.text[self.at..];
            self.at += rest.find(|c| !name::continues_word(c)).unwrap_or(rest.len());
            if self.text[self.at..].starts_with(char::REPLACEMENT_CHARACTER) {
                return Kind::Invalid(Flaw::Encoding);
            }
        }
        Kind::of_word(&self.text.as_bytes()[start..self.at])
    }

    fn number(&mut self) -> Kind {
        let start = self.at;
        self.at += 1;
        self.skip_while(|b| b.is_ascii_digit());
        let continues = |b: u8| b.is_ascii_alphanumeric() || b == b'_' || b == b'.';
        if !continues(self.byte(0)) {
            return Kind::Number;
        }
        while continues(self.byte(0)) && (self.byte(0), self.byte(1)) != (b'.', b'.') {
            self.at += 1;
        }
        let text = &self.text[start..self.at];
        if text.parse::<Ipv4Addr>().is_ok() {
            Kind::Address
        } else if number_value(text).is_some() {
            Kind::Number
        } else {
            Kind::Invalid(Flaw::Number)
        }
    }

    fn operator(&mut self) -> Kind {
        let arrow = self.byte(0) == b'<' && self.byte(1) == b'-';
        self.at += if arrow { 2 } else { 1 };
        loop {
            match (self.byte(0), self.byte(1)) {
                (b'-', b'0'..=b'9') | (b'/', b'/' | b'*') => return Kind::Infix,
                (b, _) if is_operator_byte(b) => self.at += 1,
                _ => return Kind::Infix,
            }
        }
    }

    /// Block comments nest, as they do in the Rust source around a macro.
    fn block_comment(&mut self) -> Option<Kind> {
        let mut depth = 0_usize;
        while self.at < self.text.len() {
            match (self.byte(0), self.byte(1)) {
                (b'/', b'*') => depth += 1,
                (b'*', b'/') => depth -= 1,
                _ => {
                    self.at += 1;
                    continue;
                }
            }
            self.at += 2;
            if depth == 0 {
                return None;
            }
        }
        Some(Kind::Invalid(Flaw::OpenComment))
    }

    fn quoted(&mut self) -> Kind {
        let start = self.at;
        self.at += 1;
        loop {
            self.skip_while(|b| !matches!(b, b'"' | b'\\' | b'\n' | b'\r'));
            match (self.byte(0), self.byte(1)) {
                (b'\\', b'"' | b'\\') => self.at += 2,
                (b'\\', _) => self.at += 1,
                (b'"', _) => break,
                _ => return Kind::Invalid(Flaw::OpenQuote),
            }
        }
        self.at += 1;
        let quoted = &self.text[start..self.at];
        match name::unquote(quoted) {
            // Two names that lost different bytes in decoding must not pass for one.
            _ if quoted.contains(char::REPLACEMENT_CHARACTER) => Kind::Invalid(Flaw::Encoding),
            Some(_) => Kind::Quoted,
            None => Kind::Invalid(Flaw::Escape),
        }
    }

    #[cold]
    fn other_character(&mut self) -> Option<Kind> {
        let c = self.text[self.at..].chars().next()?;
        if name::starts_word(c) {
            return Some(self.word());
        }
        self.at += c.len_utf8();
        Some(match c {
            '·' | '⋅' | '∙' => Kind::Semicolon,
            '¬' => Kind::Not,
            '∗' | '⋆' => Kind::Star,
            '≤' | '⩽' | '≥' | '⩾' | '≠' | '←' | '≔' => Kind::Infix,
            _ if c.is_whitespace() || name::is_invisible(c) => return None,
            char::REPLACEMENT_CHARACTER => Kind::Invalid(Flaw::Encoding),
            // DOS editors end a file with this.
            '\u{1a}' if self.at == self.text.len() => return None,
            _ => Kind::Invalid(Flaw::Character),
        })
    }
}

fn is_operator_byte(byte: u8) -> bool {
    matches!(
        byte,
        b'=' | b'<' | b'>' | b':' | b'~' | b'^' | b'&' | b'|' | b'%' | b'@' | b'-' | b'/'
    )
}

/// The value of a number token. It saturates, which is out of every range anyway.
pub(crate) fn number_value(text: &str) -> Option<i128> {
    let (sign, unsigned) = text.strip_prefix('-').map_or((1, text), |rest| (-1, rest));
    let (radix, digits) = match unsigned.split_at_checked(2) {
        Some(("0x", digits)) => (16, digits),
        Some(("0b", digits)) => (2, digits),
        _ => (10, unsigned),
    };
    let mut value = None;
    for digit in digits.chars().filter(|&c| c != '_') {
        let shifted = value.unwrap_or(0_i128).saturating_mul(radix.into());
        value = Some(shifted.saturating_add(digit.to_digit(radix)?.into()));
    }
    value.map(|value| sign * value)
}
