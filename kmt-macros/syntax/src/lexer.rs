//! Text to tokens.

use crate::token::{Flaw, Kind, Token};
use crate::{Address, Exact, Scalar, Span, name};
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

    pub(crate) fn offset(&self) -> usize {
        self.at
    }

    /// The latest token, or the longer one that it starts where a constant is expected: an address with
    /// colons, or `u32::MAX`. Elsewhere `a::b` chooses a side.
    #[inline]
    pub(crate) fn as_constant(&mut self, token: Token) -> Token {
        let has_colon = self.byte(0) == b':' || self.byte(0) == b' ' && self.byte(1) == b':';
        if !has_colon && token.kind != Kind::PathSeparator {
            return token;
        }
        let start = token.span.range().start;
        let Some((kind, length)) = constant_with_colons(&self.text[start..]) else { return token };
        self.at = start + length;
        Token { kind, span: Span::new(start, self.at) }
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
            b'\'' => return Some(self.label()),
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

    fn label(&mut self) -> Kind {
        self.at += 1;
        let start = self.at;
        if self.text[start..].starts_with(name::starts_word) {
            self.word();
        }
        // `'ssh'` is a name in the wrong quotes.
        if self.at == start || self.byte(0) == b'\'' {
            self.at = start;
            return Kind::Invalid(Flaw::Character);
        }
        Kind::Label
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
        } else if number(text).is_some() {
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

/// The kind and the length of the constant with colons with which `text` starts. A macro's text has a
/// space before each `:`.
#[cold]
fn constant_with_colons(text: &str) -> Option<(Kind, usize)> {
    let belongs = |&at: &usize| match text.as_bytes()[at..] {
        [b' ', b':', b'=', ..] | [b':', b'=', ..] | [b'.', b'.', ..] => false,
        [b' ', b':', ..] => true,
        [byte, ..] => byte.is_ascii_alphanumeric() || matches!(byte, b':' | b'.' | b'_'),
        [] => false,
    };
    let length = (0..64).take_while(belongs).count();
    match &text[..length].replace(' ', "") {
        address if Address::parse(address).is_some() => Some((Kind::Address, length)),
        end => end_of_type(end).map(|_| (Kind::Number, length)),
    }
}

/// The value of `u32::MAX` or `i8::MIN`.
fn end_of_type(text: &str) -> Option<Exact> {
    let (name, end) = text.split_once("::")?;
    let ends =
        Scalar::named(name.trim()).filter(|it| matches!(it, Scalar::Integer { .. }))?.ends()?;
    Some(ends[["MIN", "MAX"].iter().position(|&it| it == end.trim())?])
}

/// Whether `text` is a number, and its value unless that is too large for every type.
pub(crate) fn number(text: &str) -> Option<Option<Exact>> {
    let unsigned = text.strip_prefix('-').unwrap_or(text);
    let (radix, digits) = match unsigned.split_at_checked(2) {
        Some(("0x", digits)) => (16, digits),
        Some(("0b", digits)) => (2, digits),
        _ if text.starts_with(['u', 'i']) => return end_of_type(text).map(Some),
        _ => (10, unsigned),
    };
    let mut value = None;
    for digit in digits.chars().filter(|&c| c != '_') {
        let (high, digit) = (value.unwrap_or(Some(0_u128)), digit.to_digit(radix)?);
        value =
            Some(high.and_then(|high| high.checked_mul(radix.into())?.checked_add(digit.into())));
    }
    Some(value?.map(|magnitude| Exact::new(unsigned.len() < text.len(), magnitude)))
}

/// The value of a number that fits an `i128`.
pub(crate) fn number_value(text: &str) -> Option<i128> {
    number(text)?.filter(|it| it.fits(128, true)).map(Exact::bits)
}
