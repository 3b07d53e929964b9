//! The grammar of primitives.
//!
//! ```text
//! primitive = (WORD "::")* operand (POSTFIX | INFIX operand)?
//! operand   = WORD "(" (ATOM | term),* ")" | ATOM ("[" ATOM "]")*
//! ```

use super::{Parsed, Parser};
use crate::slip::OpenEnd;
use crate::token::{Kind, Token};
use crate::{Addition, Builder, MAX_ARGUMENTS, Primitive, SyntaxError, TestRole};

impl<'a> Parser<'a> {
    /// Reads a primitive or a constant.
    pub(super) fn primitive(&mut self, builder: &mut dyn Builder<'a>) -> Parsed {
        let base = self.pieces.len();
        let result = self.primitive_above(builder, base);
        self.pieces.truncate(base);
        result
    }

    fn primitive_above(&mut self, builder: &mut dyn Builder<'a>, base: usize) -> Parsed {
        let (before, start) = (self.previous, self.token.span);
        let mut sides = Vec::new();
        let mut first = self.advance();
        while first.kind == Kind::Word && self.eat(Kind::PathSeparator) {
            sides.push(first.span);
            first = self.atom()?;
        }
        self.operand(builder, first)?;
        match self.token.kind {
            Kind::Postfix => self.keep_token(),
            Kind::Infix => {
                self.keep_token();
                let second = self.atom()?;
                self.operand(builder, second)?;
                if self.token.kind == Kind::Plus && self.previous == second.span {
                    let (primitive, plus) = (start.to(second.span), self.token.span);
                    self.open_end = Some(OpenEnd { primitive, argument: second, plus });
                }
            }
            _ => {}
        }
        let span = start.to(self.previous);
        let pieces = &self.pieces[base..];
        let is_argument = |piece: &&Token| piece.kind.is_atom() || piece.kind == Kind::Nested;
        if pieces.len() > MAX_ARGUMENTS && pieces.iter().filter(is_argument).count() > MAX_ARGUMENTS
        {
            let message = format!("a primitive has at most {MAX_ARGUMENTS} arguments");
            return Err(SyntaxError::new(span, message).into());
        }
        match self.source(span) {
            digit @ ("0" | "1") => {
                builder.constant(digit == "1");
                if let Some(open_end) = self.open_end.take_if(|end| end.plus == before) {
                    builder.addition(&Addition { source: self.text, open_end, addend: span });
                }
            }
            word @ ("false" | "true") => builder.constant(word == "true"),
            _ => builder.primitive(&Primitive { source: self.text, span, sides: &sides, pieces }),
        }
        Ok(())
    }

    fn operand(&mut self, builder: &mut dyn Builder<'a>, first: Token) -> Parsed {
        if first.kind == Kind::Word && self.token.kind == Kind::OpenParen {
            self.pieces.push(Token { kind: Kind::Callee, ..first });
            return self.arguments(builder);
        }
        self.pieces.push(first);
        while self.token.kind == Kind::OpenBracket {
            self.keep_token();
            let key = self.atom()?;
            self.pieces.extend([key, self.token]);
            self.expect(Kind::CloseBracket, "`]`")?;
        }
        Ok(())
    }

    fn arguments(&mut self, builder: &mut dyn Builder<'a>) -> Parsed {
        self.keep_token();
        let mut more = self.token.kind != Kind::CloseParen;
        while more {
            let after = self.lexer.clone().next_token().kind;
            if self.token.kind.is_atom() && matches!(after, Kind::Comma | Kind::CloseParen) {
                self.keep_token();
            } else if self.token.kind.is_atom() && after.ends_statement() {
                self.advance();
                return Err(self.expected("`,` or `)`"));
            } else {
                let start = self.token.span;
                self.term(builder)?;
                builder.require_test(TestRole::Argument);
                self.pieces.push(Token { kind: Kind::Nested, span: start.to(self.previous) });
            }
            more = self.token.kind == Kind::Comma;
            if more {
                self.keep_token();
            }
        }
        self.pieces.push(self.token);
        self.close(Kind::CloseParen, "`,` or `)`")
    }

    fn atom(&mut self) -> Parsed<Token> {
        if self.token.kind.is_atom() {
            Ok(self.advance())
        } else {
            Err(self.expected("a name or a constant"))
        }
    }

    fn keep_token(&mut self) {
        let token = self.advance();
        self.pieces.push(token);
    }
}
