//! Expressions as text that reads back, inside parentheses.

use super::{Arithmetic, Operation};
use crate::language::{BinaryOp, UnaryOp};
use crate::state::{Domain, Sort, Value};
use kmt_syntax::{Op, deep, is_word, write_quoted};
use std::fmt::{self, Formatter};

/// A larger expression is printed with the fewest parentheses, which keeps its nesting low.
const READABLE_SIZE: u32 = 1000;

/// Where the reader of a part gets its type from.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Typing {
    /// From what is around it.
    Known,
    /// From its own text, where a number may then need an `as`.
    Own,
}

struct Printer<'p, 'f> {
    f: &'p mut Formatter<'f>,
    is_generous: bool,
    /// That of a shift's count: in a `Word`, all parts have one type.
    count: Typing,
}

/// Writes an expression over declared variables.
pub(crate) fn write_typed(
    f: &mut Formatter<'_>,
    whole: &Arithmetic,
    typing: Typing,
) -> fmt::Result {
    Printer { f, is_generous: whole.size() <= READABLE_SIZE, count: Typing::Own }
        .part(whole, typing)
}

impl fmt::Display for Arithmetic {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        Printer { f, is_generous: self.size() <= READABLE_SIZE, count: Typing::Known }
            .part(self, Typing::Known)
    }
}

impl fmt::Debug for Arithmetic {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

/// The operator between a part's two operands, and those operands.
fn infix(part: &Arithmetic) -> Option<(Op, &[Arithmetic])> {
    let compared = |it: &Arithmetic, written: [Op; 3]| match it.operation() {
        Operation::Compare(comparison) => Some(written[*comparison as usize]),
        _ => None,
    };
    let operator = match (part.operation(), part.operands()) {
        (Operation::Binary(BinaryOp::BitAnd), _) if part.sort() == bool::SORT => Op::AndAlso,
        (Operation::Binary(BinaryOp::BitOr), _) if part.sort() == bool::SORT => Op::OrElse,
        (Operation::Binary(operator), _) => operator.written(),
        (Operation::Unary(UnaryOp::Not), [inner]) => {
            return Some((
                compared(inner, [Op::Unequal, Op::AtLeast, Op::AtMost])?,
                inner.operands(),
            ));
        }
        _ => compared(part, [Op::Equal, Op::Less, Op::Greater])?,
    };
    Some((operator, part.operands()))
}

/// Whether it gets parentheses under any operator.
fn is_loose(part: &Arithmetic) -> bool {
    matches!(part.operation(), Operation::Cast | Operation::Select)
}

impl Printer<'_, '_> {
    fn operand(&mut self, part: &Arithmetic, typing: Typing, is_bracketed: bool) -> fmt::Result {
        let (open, close) = if is_bracketed { ("(", ")") } else { ("", "") };
        self.f.write_str(open)?;
        deep(|| self.part(part, typing))?;
        self.f.write_str(close)
    }

    fn name(&mut self, name: &str) -> fmt::Result {
        match is_word(name) && !matches!(name, "T" | "F" | "true" | "false") {
            true => self.f.write_str(name),
            false => write_quoted(self.f, name),
        }
    }

    fn part(&mut self, part: &Arithmetic, typing: Typing) -> fmt::Result {
        let typing = if part.shows_type() { Typing::Known } else { typing };
        if let Some((operator, [left, right])) = infix(part) {
            return self.infix(left, operator, right, typing);
        }
        match (part.operation(), part.operands()) {
            (Operation::Var(var) | Operation::Element(var, _), indexes) => {
                self.name(var.as_str())?;
                indexes.iter().try_for_each(|index| {
                    self.f.write_str("[")?;
                    self.operand(
                        index,
                        if index.constant().is_some() { Typing::Known } else { Typing::Own },
                        false,
                    )?;
                    self.f.write_str("]")
                })
            }
            (&Operation::Number(bits), _) => {
                match part.sort().layout().map(|_| part.sort().of_bits(bits)) {
                    Some(Value::Name(member)) => self.name(member.as_str()),
                    Some(value)
                        if typing == Typing::Own && Some(part.sort()) != Sort::signed(128) =>
                    {
                        write!(self.f, "({value} as {})", part.sort().written())
                    }
                    Some(value) => write!(self.f, "{value}"),
                    None => write!(self.f, "{bits}"),
                }
            }
            (Operation::Unary(operator), [operand]) => {
                // `-8` is a number, which an unsigned type does not have.
                let would_join = operand.constant().is_some() && *operator == UnaryOp::Neg;
                self.f.write_str(operator.written().symbol())?;
                self.operand(
                    operand,
                    typing,
                    infix(operand).is_some() || is_loose(operand) || would_join,
                )
            }
            (Operation::Cast, [operand]) => {
                self.operand(
                    operand,
                    Typing::Own,
                    infix(operand).is_some() || matches!(operand.operation(), Operation::Select),
                )?;
                write!(self.f, " as {}", part.sort().written())
            }
            (_, parts) => {
                for ((lead, typing), part) in
                    [("if ", Typing::Known), (" { ", typing), (" } else { ", Typing::Known)]
                        .into_iter()
                        .zip(parts)
                {
                    self.f.write_str(lead)?;
                    self.operand(part, typing, false)?;
                }
                self.f.write_str(" }")
            }
        }
    }

    fn infix(
        &mut self,
        left: &Arithmetic,
        operator: Op,
        right: &Arithmetic,
        typing: Typing,
    ) -> fmt::Result {
        let (own, comparing) = (operator.precedence(), Op::Equal.precedence());
        let (left_typing, right_typing) = match operator {
            Op::Shl | Op::Shr if right.constant().is_none() => (typing, self.count),
            _ if own == comparing && !right.shows_type() => (Typing::Own, Typing::Known),
            _ => (typing, Typing::Known),
        };
        // Few readers know how the operators on bits bind.
        let is_on_bits = |level| comparing < level && level < Op::Add.precedence();
        let is_generous = self.is_generous;
        let needs_brackets = |part: &Arithmetic, is_right: bool| match infix(part)
            .map(|(inner, _)| inner.precedence())
        {
            Some(inner) if inner == own => is_right || own == comparing,
            Some(inner) => {
                inner < own
                    || is_generous && (is_on_bits(own) || own == comparing && is_on_bits(inner))
            }
            None => is_loose(part),
        };
        self.operand(left, left_typing, needs_brackets(left, false))?;
        write!(self.f, " {} ", operator.symbol())?;
        self.operand(right, right_typing, needs_brackets(right, true))
    }
}
