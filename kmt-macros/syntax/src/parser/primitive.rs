//! The grammar of primitives.
//!
//! ```text
//! primitive = (WORD "::")* operand (POSTFIX | INFIX operand)?
//! operand   = WORD "(" (argument | term),* ")" | argument ("[" (argument | expression) "]")*
//! ```

use super::{Parsed, Parser};
use crate::arithmetic::Symbols;
use crate::slip::OpenEnd;
use crate::token::{Kind, Token};
use crate::{Addition, Builder, Expected, MAX_ARGUMENTS, Primitive, SyntaxError, TestRole};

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
        let mut first = self.first_argument()?;
        while first.kind == Kind::Word && self.eat(Kind::PathSeparator) {
            sides.push(first.span);
            first = self.first_argument()?;
        }
        self.operand(builder, base, first)?;
        let mut operator = None;
        match self.token.kind {
            Kind::Postfix => self.keep_token(),
            Kind::Infix => {
                if builder.has_arithmetic() {
                    self.look_after_operator(builder, start.to(self.previous));
                }
                operator = Some(self.token.span);
                self.keep_token();
                let second = self.argument()?;
                self.operand(builder, base, second)?;
                if self.token.kind == Kind::Plus && self.previous == second.span {
                    let (primitive, plus) = (start.to(second.span), self.token.span);
                    self.open_end = Some(OpenEnd { primitive, argument: second, plus });
                }
            }
            _ => {}
        }
        let span = start.to(self.previous);
        let pieces = &self.pieces[base..];
        if pieces.len() > MAX_ARGUMENTS && count_arguments(pieces) > MAX_ARGUMENTS {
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
            "break" | "continue" if self.scope.value(self.source(span)).is_none() => {
                self.bare_jump(builder, base, span)
            }
            _ => builder.primitive(&Primitive {
                source: self.text,
                span,
                sides: &sides,
                pieces,
                scope: &self.scope,
            }),
        }
        self.charge_values(span)?;
        match &self.unbracketed {
            Some(found) if Some(found.operator) == operator && builder.refuses(found) => {
                Err(found.error(&|span| self.source(span).into()).into())
            }
            _ => Ok(()),
        }
    }

    #[inline]
    fn operand(&mut self, builder: &mut dyn Builder<'a>, base: usize, first: Token) -> Parsed {
        if first.kind == Kind::Word && self.token.kind == Kind::OpenParen {
            self.pieces.push(Token { kind: Kind::Callee, ..first });
            return self.arguments(builder, base);
        }
        self.pieces.push(first);
        while self.token.kind == Kind::OpenBracket {
            let (open, key) = (self.token, self.key()?);
            self.pieces.extend([
                open,
                key,
                Token { kind: Kind::CloseBracket, span: self.previous },
            ]);
        }
        Ok(())
    }

    fn arguments(&mut self, builder: &mut dyn Builder<'a>, base: usize) -> Parsed {
        let callee = self.pieces[base..].iter().find(|piece| piece.kind == Kind::Callee);
        let head = callee.map_or(self.previous, |callee| callee.span);
        let mut position = count_arguments(&self.pieces[base..]);
        self.keep_token();
        let mut more = self.token.kind != Kind::CloseParen;
        while more {
            let expected = self.expected_in_call(builder, (head, position));
            position += 1;
            if expected == Expected::Operand {
                let is_element =
                    self.upcoming().next().is_some_and(|it| it.kind == Kind::OpenBracket);
                let argument = if is_element {
                    self.pass_expression(Symbols::ends_operand)
                } else {
                    self.argument()
                }?;
                self.pieces.push(argument);
            } else if self.token.kind.is_atom()
                && self.lexer.clone().next_token().kind.ends_statement()
            {
                self.advance();
                return Err(self.expected("`,` or `)`"));
            } else {
                let start = self.token.span;
                self.term(builder)?;
                builder.require_test(TestRole::Argument);
                let kind = if expected == Expected::Either { Kind::Either } else { Kind::Nested };
                self.pieces.push(Token { kind, span: start.to(self.previous) });
            }
            more = self.token.kind == Kind::Comma;
            if more {
                self.keep_token();
            }
        }
        self.pieces.push(self.token);
        self.close(Kind::CloseParen, "`,` or `)`")
    }

    #[inline]
    fn keep_token(&mut self) {
        let token = self.advance();
        self.pieces.push(token);
    }
}

fn count_arguments(pieces: &[Token]) -> usize {
    pieces.iter().filter(|piece| piece.kind.is_argument()).count()
}
