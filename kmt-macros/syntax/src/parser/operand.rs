//! The arguments that have several tokens.
//!
//! ```text
//! argument = ATOM | NUMBER "..=" NUMBER | ADDRESS "/" NUMBER | "(" expression ")"
//! ```

use super::{MAX_NESTING, Parsed, Parser};
use crate::arithmetic::{Symbol, Symbols};
use crate::builder::Unread;
use crate::lexer::{Lexer, number_value};
use crate::token::{Kind, Token};
use crate::{Builder, Expected, Span, SyntaxError};
use std::net::Ipv4Addr;

impl<'a> Parser<'a> {
    /// Reads an argument where nothing else can stand.
    #[inline]
    pub(super) fn argument(&mut self) -> Parsed<Token> {
        match self.token.kind {
            Kind::Word => Ok(self.advance()),
            Kind::OpenParen => self.expression(),
            kind if kind.is_atom() => {
                let first = self.advance();
                self.rest_of_argument(first, true)
            }
            _ => Err(self.expected("a name or a constant")),
        }
    }

    /// Reads the argument that starts a primitive. There `10.0.0.0/8` alone is a theory's own `/`.
    #[inline]
    pub(super) fn first_argument(&mut self) -> Parsed<Token> {
        if !matches!(self.token.kind, Kind::Number | Kind::Address | Kind::Splice) {
            return self.argument();
        }
        let is_prefix = self.prefix_end().is_some_and(|end| self.has_operator_at(end));
        let first = self.advance();
        self.rest_of_argument(first, is_prefix)
    }

    fn rest_of_argument(&mut self, first: Token, may_be_prefix: bool) -> Parsed<Token> {
        let kind = match (first.kind, self.token.kind) {
            (Kind::Number | Kind::Splice, Kind::Through) => Kind::Range,
            (Kind::Address | Kind::Splice, Kind::Infix)
                if may_be_prefix && self.source(self.token.span) == "/" =>
            {
                Kind::Prefix
            }
            _ => return Ok(first),
        };
        self.advance();
        if !matches!(self.token.kind, Kind::Number | Kind::Splice) {
            let is_range = kind == Kind::Range;
            return Err(self.expected(if is_range {
                "a number"
            } else {
                "the length of a prefix"
            }));
        }
        let last = self.advance();
        let span = first.span.to(last.span);
        if let (Ok(address), Some(length)) =
            (self.source(first.span).parse(), number_value(self.source(last.span)))
            && let Some((message, help)) = flawed_prefix(address, length)
        {
            return Err(SyntaxError::new(span, message).with_help(help).into());
        }
        Ok(Token { kind, span })
    }

    fn expression(&mut self) -> Parsed<Token> {
        let start = self.token.span;
        let mut symbols = Symbols::new(self.lexer.at(start.range().start));
        // How deep each open parenthesis lies. A sign is a level until its operand ends.
        let (mut open, mut depth) = (Vec::new(), self.depth);
        loop {
            let (symbol, token) = symbols.read();
            match symbol {
                Symbol::Open | Symbol::Unary(_) if depth > MAX_NESTING => {
                    let message = format!("the term nests more than {MAX_NESTING} levels deep");
                    let help = "assign the inner parts of the expression to variables";
                    return Err(SyntaxError::new(token.span, message).with_help(help).into());
                }
                Symbol::Open => {
                    depth += 1;
                    open.push(depth);
                }
                Symbol::Unary(_) => depth += 1,
                Symbol::Binary(_) => depth = open.last().copied().unwrap_or(depth),
                Symbol::Close => drop(open.pop()),
                Symbol::Operand => {}
                Symbol::Other => {
                    (self.token, self.lexer) = (token, symbols.lexer);
                    return Err(self.expected_in_expression(symbols.wants_operand));
                }
            }
            self.previous = token.span;
            if open.is_empty() {
                self.lexer = symbols.lexer;
                self.token = self.lexer.next_token();
                return Ok(Token { kind: Kind::Expression, span: start.to(token.span) });
            }
        }
    }

    /// Whether the present `(` opens the first argument of a primitive, and not a term.
    pub(super) fn at_expression(&mut self) -> bool {
        self.group_end().is_some_and(|end| self.has_operator_at(end))
    }

    fn has_operator_at(&self, offset: usize) -> bool {
        matches!(self.lexer.at(offset).next_token().kind, Kind::Infix | Kind::Postfix)
    }

    fn group_end(&mut self) -> Option<usize> {
        let start =
            (self.token.kind == Kind::OpenParen).then_some(self.token.span.range().start)?;
        // Most groups are terms, and soon have a character that no expression has.
        let mut bytes = self.text.as_bytes()[start..].iter().take(32);
        match bytes.find(|byte| matches!(byte, b';' | b'?' | b'{' | b'=' | b')' | b'"' | b'/')) {
            Some(b';' | b'?' | b'{' | b'=') => None,
            _ => self.groups.end(&self.lexer, start),
        }
    }

    #[inline]
    fn prefix_end(&self) -> Option<usize> {
        if !matches!(self.token.kind, Kind::Address | Kind::Splice) {
            return None;
        }
        let mut upcoming = self.upcoming();
        let (slash, length) = (upcoming.next()?, upcoming.next()?);
        (self.source(slash.span) == "/" && matches!(length.kind, Kind::Number | Kind::Splice))
            .then_some(length.span.range().end)
    }

    /// What the next argument of a call is. `(x + 1)` and `10.0.0.0/8` can be tests too, which only
    /// the theory can decide.
    pub(super) fn expected_in_call(
        &mut self,
        builder: &dyn Builder<'a>,
        (head, position): (Span, usize),
    ) -> Expected {
        let ends_argument = |token: Token| matches!(token.kind, Kind::Comma | Kind::CloseParen);
        let after = self.lexer.clone().next_token();
        if self.token.kind.is_atom() && (ends_argument(after) || after.kind == Kind::Through) {
            return Expected::Operand;
        }
        let end = self.prefix_end().or_else(|| self.group_end());
        let Some(end) = end.filter(|&end| ends_argument(self.lexer.at(end).next_token())) else {
            return Expected::Test;
        };
        let text = &self.text[self.token.span.range().start..end];
        let is_term =
            || Parser::with_splices(text).and_then(|it| it.whole_term(&mut Unread)).is_ok();
        match builder.expects(&crate::name::normalize(self.source(head)), position) {
            Expected::Either if !is_term() => Expected::Operand,
            // A splice cannot be given the types of both.
            Expected::Either if has_splice(text) => Expected::Test,
            expected => expected,
        }
    }
}

fn has_splice(text: &str) -> bool {
    let mut lexer = Lexer::new(text, true);
    let kinds = std::iter::repeat_with(|| lexer.next_token().kind);
    kinds.take_while(|&kind| kind != Kind::End).any(|kind| kind == Kind::Splice)
}

/// What is wrong with `address/length`, if anything, and what to write instead.
pub fn flawed_prefix(address: Ipv4Addr, length: i128) -> Option<(String, String)> {
    if !(0..=32).contains(&length) {
        let message = format!("a prefix cannot be {length} bits long");
        return Some((message, "its length must be from 0 to 32".into()));
    }
    let first = Ipv4Addr::from_bits(address.to_bits() & !(u64::from(u32::MAX) >> length) as u32);
    (first != address).then(|| {
        let message = format!("`{address}/{length}` has bits set past its prefix");
        (message, format!("write `{first}/{length}`, or `{address}` for the one address"))
    })
}
