//! Finds arithmetic that lacks its parentheses, as in `x := y + 1` and `x * y < n`.
//!
//! The parser looks ahead for it. What it finds replaces any syntax error inside. Where the text
//! parses as something else, the builder decides, since only the theory knows what takes expressions.

use super::{Parsed, Parser};
use crate::arithmetic::{Symbol, Symbols};
use crate::lexer::Lexer;
use crate::token::{Kind, Token, ascii_operator};
use crate::{Atom, Builder, Op, Span, SyntaxError, abbreviate};
use std::ops::Range;

/// A primitive with an infix operator, and arithmetic on either side that is not in parentheses.
#[derive(Clone, Copy)]
pub struct Unbracketed<'a> {
    source: &'a str,
    pub(super) operator: Span,
    sides: [Side; 2],
}

#[derive(Clone, Copy)]
struct Side {
    whole: Span,
    /// The part of it that the grammar gives to the primitive.
    inner: Span,
    /// The operand that a `+` joins to that part.
    addend: Option<Span>,
    /// Whether the grammar reads the rest as a choice or a negation.
    is_term: bool,
}

impl Side {
    fn plain(span: Span) -> Self {
        Self { whole: span, inner: span, addend: None, is_term: true }
    }

    fn is_loose(self) -> bool {
        self.whole != self.inner
    }
}

impl<'a> Unbracketed<'a> {
    /// All of it.
    pub fn span(&self) -> Span {
        self.sides[0].whole.to(self.sides[1].whole)
    }

    /// Each side with such arithmetic: whether it is the one after the operator, and the names next
    /// to the primitive there. If one of those is a term, the `+` is a choice after all.
    pub fn loose_sides(&self) -> impl Iterator<Item = (bool, Vec<Atom<'a>>)> {
        let neighbours = |side: Side| side.addend.into_iter().flat_map(|it| names(self.source, it));
        let sides = [false, true].into_iter().zip(self.sides).filter(|(_, side)| side.is_loose());
        sides.map(move |(is_last, side)| (is_last, neighbours(side).collect()))
    }

    /// The error, with each repair. `show` gives a part of the text as the user wrote it.
    pub fn error(&self, show: &dyn Fn(Span) -> String) -> SyntaxError {
        let show = |span| show(span).split_whitespace().collect::<Vec<_>>().join(" ");
        let ([left, right], operator) = (self.sides, show(self.operator));
        let [(before, repaired_before), (after, repaired_after)] = self.sides.map(|side| {
            let text =
                if side.is_loose() { self.laid_out(side.whole, &show) } else { show(side.whole) };
            let text = abbreviate(&text).into_owned();
            (text.clone(), if side.is_loose() { format!("({text})") } else { text })
        });
        let message = format!("the arithmetic in `{before} {operator} {after}` needs parentheses");
        let mut help = format!("to compute, write `{repaired_before} {operator} {repaired_after}`");
        if left.is_term && right.is_term {
            let (whole, inner) = (self.span().range(), left.inner.to(right.inner));
            let before = show(Span::new(whole.start, inner.range().start));
            let after = show(Span::new(inner.range().end, whole.end));
            let gap = if before.ends_with('+') { " " } else { "" };
            let kept = format!("{before}{gap}({}) {after}", show(inner));
            let meaning =
                if left.addend.or(right.addend).is_some() { "choice" } else { "negation" };
            help += &format!("; for the {meaning}, write `{}`", abbreviate(kept.trim()));
        }
        let whole = &self.source[right.whole.range()];
        if right.is_loose() && crate::name::is_dashed(whole) {
            help += &format!("; if it is a name, quote it: `\"{}\"`", abbreviate(whole));
        }
        SyntaxError::new(self.span(), message).with_help(help)
    }

    /// An expression with spaces around its binary operators alone. A macro does not see the user's.
    fn laid_out(&self, expression: Span, show: &dyn Fn(Span) -> String) -> String {
        let Range { start, end } = expression.range();
        let mut symbols = Symbols::new(Lexer::new(&self.source[..end], true).at(start));
        let pieces = std::iter::from_fn(|| match symbols.read() {
            (Symbol::Other, _) => None,
            (Symbol::Binary(operator), _) => Some(format!(" {} ", operator.symbol())),
            (Symbol::Cast(scalar), _) => Some(format!(" as {scalar}")),
            (Symbol::Open, Token { kind: Kind::If, .. }) => Some("if ".into()),
            (Symbol::Divide, Token { kind: Kind::OpenBrace, .. }) => Some(" { ".into()),
            (Symbol::Divide, _) => Some(" } else { ".into()),
            (Symbol::Chain, _) => Some(" } else if ".into()),
            (Symbol::Close(_, Some(Op::Select)), _) => Some(" }".into()),
            (_, token) => Some(show(token.span)),
        });
        pieces.collect()
    }
}

fn names(source: &str, span: Span) -> impl Iterator<Item = Atom<'_>> {
    let text = &source[span.range()];
    let mut lexer = Lexer::new(text, true);
    std::iter::from_fn(move || Some(lexer.next_token()).filter(|token| token.kind != Kind::End))
        .filter(|token| token.kind != Kind::Number)
        .filter_map(|token| Atom::of(token.kind, &text[token.span.range()]))
}

/// Before any other operator, as in `1 + x := 2`, stands a variable and no expression.
fn compares(operator: &str) -> bool {
    matches!(ascii_operator(operator), "=" | "==" | "!=" | "<" | "<=" | ">" | ">=")
}

/// An operand with its signs, and what follows it.
struct Signed {
    whole: Span,
    operand: Span,
    has_minus: bool,
    next: (Symbol, Token),
}

impl<'a> Parser<'a> {
    /// It `is_first` if it follows a primitive's operator, so that it cannot be a term.
    fn signed(&mut self, symbols: &mut Symbols<'a>, is_first: bool) -> Option<Signed> {
        let (mut symbol, mut token) = symbols.read();
        let (start, mut has_minus) = (token.span, false);
        while let Symbol::Unary(sign) = symbol {
            has_minus |= sign == Op::Neg;
            (symbol, token) = symbols.read();
        }
        let mut operand = token.span;
        let end = match symbol {
            // As in `let p = x := y* in q`.
            Symbol::Operand if self.source(operand) == "in" => return None,
            Symbol::Operand if self.has_jump_at(operand) || self.has_repetition_at(operand) => {
                return None;
            }
            Symbol::Open => {
                let group = self.groups.at(&self.lexer, operand.range().start)?;
                (is_first || !group.is_logical || self.has_operator_at(group.end))
                    .then_some(group.end)?
            }
            Symbol::Operand => operand.range().end,
            _ => return None,
        };
        *symbols = Symbols::after_operand(self.lexer.at(end));
        operand = operand.up_to(end);
        let mut next = symbols.read();
        while next.0 == Symbol::Open {
            while !symbols.is_outside() {
                (symbols.read().0 != Symbol::Other).then_some(())?;
            }
            (operand, next) = (operand.up_to(symbols.lexer.offset()), symbols.read());
        }
        // A `/` after an address makes a prefix.
        (next.0 != Symbol::Binary(Op::Div) || !self.may_be_address(token)).then_some(Signed {
            whole: start.to(operand),
            operand,
            has_minus,
            next,
        })
    }

    fn has_term(&self, builder: &dyn Builder<'a>, span: Span) -> bool {
        names(self.text, span).any(|name| {
            matches!(&name, Atom::Word(word) if matches!(&**word, "true" | "false" | "break" | "continue"))
                || builder.is_term(&name)
        })
    }

    /// Looks from the start of a factor for arithmetic before a comparison.
    pub(super) fn look_before_operator(&mut self, builder: &dyn Builder<'a>) -> Option<()> {
        let start = self.token.span;
        if start.range().start < self.looked_until {
            return None;
        }
        let mut symbols = Symbols::new(self.lexer.at(start.range().start));
        let mut left = Side::plain(start);
        let operator = loop {
            let Signed { whole, operand, has_minus, next } = self.signed(&mut symbols, false)?;
            self.looked_until = operand.range().end;
            (left.whole, left.inner) = (start.to(operand), operand);
            left.is_term &= !has_minus;
            match next {
                (Symbol::Binary(Op::Add), _) if self.has_term(builder, whole) => return None,
                (Symbol::Binary(Op::Add), _) => left.addend = Some(whole),
                (Symbol::Binary(_), _) => left.is_term = false,
                (_, token) if left.is_loose() && compares(self.source(token.span)) => {
                    break token.span;
                }
                _ => return None,
            }
        };
        let right = self.after_operator(builder, operator)?;
        self.unbracketed = Some(Unbracketed { source: self.text, operator, sides: [left, right] });
        Some(())
    }

    /// Looks for arithmetic after the present token, an operator that follows `left`.
    pub(super) fn look_after_operator(&mut self, builder: &dyn Builder<'a>, left: Span) {
        let operator = self.token.span;
        let mut symbols = Symbols::after_operand(self.lexer.at(operator.range().start));
        if symbols.read().0 == Symbol::Other
            && self.unbracketed.is_none_or(|found| found.operator != operator)
            && let Some(right) = self.after_operator(builder, operator).filter(|it| it.is_loose())
        {
            let sides = [Side::plain(left), right];
            self.unbracketed = Some(Unbracketed { source: self.text, operator, sides });
        }
    }

    /// The longest expression after `operator` with which a term could end.
    fn after_operator(&mut self, builder: &dyn Builder<'a>, operator: Span) -> Option<Side> {
        let mut symbols = Symbols::new(self.lexer.at(operator.range().end));
        let mut last = self.signed(&mut symbols, true)?;
        let is_term = last.whole == last.operand;
        let mut side = Side { whole: last.whole, is_term, ..Side::plain(last.operand) };
        let mut longest = side;
        while let (Symbol::Binary(joint), _) = last.next {
            let Some(next) = self.signed(&mut symbols, false) else { break };
            if joint == Op::Add && self.has_term(builder, next.whole) {
                break;
            }
            side.whole = side.whole.to(next.whole);
            side.is_term &= joint == Op::Add && !next.has_minus;
            side.addend = side.addend.or(Some(next.whole).filter(|_| joint == Op::Add));
            let (symbol, token) = next.next;
            let goes_on = matches!(token.kind, Kind::Infix | Kind::Postfix | Kind::Star)
                || matches!(token.kind, Kind::OpenParen | Kind::PathSeparator);
            if symbol == Symbol::Binary(Op::Add) || !goes_on {
                longest = side;
            }
            last = next;
        }
        Some(longest)
    }

    /// Fails a term that stopped amid such arithmetic, and withdraws the errors about its parts.
    #[inline]
    pub(super) fn blame_arithmetic(&self, builder: &mut dyn Builder<'a>, result: Parsed) -> Parsed {
        let Some(found) = &self.unbracketed else { return result };
        let stopped = || self.missing_parentheses().filter(|_| self.token.kind != Kind::CloseParen);
        let result = result.and_then(|()| stopped().map_or(Ok(()), |error| Err(error.into())));
        if result.as_ref().is_err_and(|error| error.span == found.span()) {
            builder.abandon(found.span());
        }
        result
    }

    /// The error for missing parentheses, if the present token is among the arithmetic.
    pub(crate) fn missing_parentheses(&self) -> Option<SyntaxError> {
        let found = self.unbracketed?;
        let is_inside = found.span().range().contains(&self.token.span.range().start);
        is_inside.then(|| found.error(&|span| self.source(span).into()))
    }
}
