//! Intervals and expressions as arguments.

use super::fit::{MAX_CONSTANT, is_constant_word};
use super::{Argument, Field, Hole};
use crate::language::{Arithmetic, BinaryOp, Expression, Footprint, Operation, UnaryOp};
use crate::state::{Domain, Interval, IntervalKind, Name, Sort, Var};
use kmt_syntax::{Atom, Op, Postfix, deep, is_word, write_quoted};
use std::fmt::{self, Formatter};
use std::marker::PhantomData;

/// A larger expression is printed with the fewest parentheses, which keeps its nesting low.
const READABLE_SIZE: u32 = 1000;

impl Argument {
    /// The argument that an atom denotes, where `splice` gives the splices in order. The error is
    /// what more there is to say than that a splice is out of range.
    pub(super) fn of_atom(
        atom: &Atom<'_>,
        splice: &mut dyn FnMut() -> Option<Self>,
    ) -> Result<Self, Option<String>> {
        let mut part = |atom| Self::of_atom(atom, splice);
        Ok(match atom {
            Atom::Word(word) => Argument::word(word),
            Atom::Quoted(name) => Argument::Name(Name::new(name)),
            Atom::Number(number) => Argument::Number(*number),
            Atom::Address(address) => Argument::Address(*address),
            Atom::Splice(_) => splice().ok_or(None)?,
            Atom::Nested | Atom::Either(_) | Atom::Wide(_) | Atom::Set(_) => return Err(None),
            Atom::Range(ends) => match (part(&ends[0])?, part(&ends[1])?) {
                (Argument::Number(low), Argument::Number(high)) => {
                    Self::range(low, high).ok_or(None)?
                }
                _ => return Err(None),
            },
            Atom::Prefix(parts) => match (part(&parts[0])?, part(&parts[1])?) {
                (Argument::Address(first), Argument::Number(length)) => {
                    first
                        .last_of_prefix(length)
                        .map_err(|(flaw, help)| format!("{flaw}; {help}"))?;
                    Argument::Interval(
                        first
                            .ipv4()
                            .and_then(|it| Interval::prefix(it, length as u8))
                            .ok_or(None)?,
                    )
                }
                _ => return Err(None),
            },
            Atom::Expression(steps) => {
                let mut stack = Vec::new();
                for step in steps {
                    let next = match step {
                        Postfix::Operand(atom) => part(atom)?.into_arithmetic(),
                        Postfix::Operator(operator) => apply(*operator, &mut stack),
                    };
                    stack.push(next.ok_or(None)?);
                }
                Argument::Expression(stack.pop().ok_or(None)?)
            }
        })
    }

    pub(super) fn range(low: i128, high: i128) -> Option<Self> {
        Some(Argument::Interval(Interval::numbers(low.try_into().ok()?..=high.try_into().ok()?)))
    }

    /// A lone variable or number is the same argument as in any other form.
    pub(crate) fn of_arithmetic(expression: &Arithmetic) -> Self {
        match expression.operation() {
            Operation::Var(var) => Argument::of_var(var),
            Operation::Number(number) => Argument::Number(*number),
            _ => Argument::Expression(expression.clone()),
        }
    }

    fn into_arithmetic(self) -> Option<Arithmetic> {
        Some(match self {
            Self::Word(name) | Self::Name(name) => Arithmetic::new(Operation::Var(Var(name.0))),
            Self::Number(number) => Arithmetic::new(Operation::Number(number)),
            Self::Expression(expression) => expression,
            _ => return None,
        })
    }

    fn into_expression(self, sort: Sort) -> Option<Arithmetic> {
        let range = sort.least()?..=sort.greatest()?;
        self.into_arithmetic().filter(|it| it.numbers().all(|number| range.contains(&number)))
    }
}

fn apply(operator: Op, stack: &mut Vec<Arithmetic>) -> Option<Arithmetic> {
    let last = stack.pop()?;
    Some(match BinaryOp::of(operator) {
        Some(binary) => stack.pop()?.binary(binary, last),
        None => Arithmetic::new(Operation::Unary(UnaryOp::of(operator)?, last)),
    })
}

/// Whether a range can be written. One that has no upper bound ends at `u64::MAX`.
pub(super) const fn is_written_range(low: i128, high: i128) -> bool {
    let largest = MAX_CONSTANT as i128;
    0 <= low && low <= largest && 0 <= high && (high <= largest || high == u64::MAX as i128)
}

impl Interval {
    pub(crate) fn can_be_written(self) -> bool {
        match self.0 {
            IntervalKind::Numbers { low, high } => is_written_range(low.into(), high.into()),
            IntervalKind::Prefix { .. } => true,
        }
    }
}

impl<T> Field<T> for Interval {
    const HOLE: Hole = Hole::Interval;

    fn from_argument(argument: Argument) -> Option<Self> {
        let Argument::Interval(interval) = argument else { return None };
        Some(interval)
    }

    fn to_argument(&self) -> Argument {
        Argument::Interval(*self)
    }
}

impl<T, W: Domain> Field<T> for Expression<W> {
    const HOLE: Hole = {
        assert!(
            W::SORT.greatest().is_some(),
            "an `Expression` is of an integer type, such as `u8`"
        );
        Hole::Expression(W::SORT)
    };

    fn from_argument(argument: Argument) -> Option<Self> {
        Some(Self(argument.into_expression(W::SORT)?, PhantomData))
    }

    fn to_argument(&self) -> Argument {
        Argument::of_arithmetic(&self.0)
    }

    fn declare(&self, footprint: &mut Footprint) {
        footprint.reads_expression(self);
    }
}

impl fmt::Display for Arithmetic {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write_arithmetic(f, self, self.size() <= READABLE_SIZE)
    }
}

fn write_arithmetic(f: &mut Formatter<'_>, whole: &Arithmetic, is_generous: bool) -> fmt::Result {
    let write = |f: &mut Formatter<'_>, part: &Arithmetic, is_bracketed: bool| {
        let (open, close) = if is_bracketed { ("(", ")") } else { ("", "") };
        f.write_str(open)?;
        deep(|| write_arithmetic(f, part, is_generous))?;
        f.write_str(close)
    };
    let level = |part: &Arithmetic| match part.operation() {
        Operation::Binary(operator, ..) => Some(operator.written().precedence()),
        _ => None,
    };
    match whole.operation() {
        Operation::Var(var) => match var.as_str() {
            name if is_word(name) && !is_constant_word(bool::SORT, name) => f.write_str(name),
            name => write_quoted(f, name),
        },
        Operation::Number(number) => write!(f, "{number}"),
        Operation::Unary(operator, operand) => {
            // `-8` is a number, which an unsigned type does not have.
            let is_number = matches!(operand.operation(), Operation::Number(_));
            f.write_str(operator.written().symbol())?;
            write(f, operand, level(operand).is_some() || is_number && *operator == UnaryOp::Neg)
        }
        Operation::Binary(operator, left, right) => {
            let own = operator.written().precedence();
            // Few readers know how the operators on bits bind.
            let is_obscure = |inner| is_generous && inner != own && own < Op::Add.precedence();
            write(f, left, level(left).is_some_and(|inner| inner < own || is_obscure(inner)))?;
            write!(f, " {} ", operator.written().symbol())?;
            write(f, right, level(right).is_some_and(|inner| inner <= own || is_obscure(inner)))
        }
    }
}
