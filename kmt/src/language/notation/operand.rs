//! Intervals and expressions as arguments.

use super::fit::MAX_CONSTANT;
use super::{Argument, Field, Hole};
use crate::language::{Arithmetic, BinaryOp, Expression, Footprint, Operation, UnaryOp};
use crate::state::{Domain, Interval, IntervalKind, Name, Sort, Var};
use kmt_syntax::{Atom, Op, Postfix};
use std::marker::PhantomData;

impl Argument {
    /// The argument that an atom denotes, where `splice` gives the splices in order. The error is
    /// what more there is to say than that a splice is out of range.
    pub(super) fn of_atom(
        atom: &Atom<'_>,
        hole: Hole,
        splice: &mut dyn FnMut() -> Option<Self>,
    ) -> Result<Self, Option<String>> {
        let mut part = |atom| Self::of_atom(atom, hole, splice);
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
                let Hole::Expression(sort) = hole else { return Err(None) };
                let mut stack = Vec::new();
                for step in steps {
                    let next = match step {
                        Postfix::Operand(atom) => part(atom)?.into_expression(sort),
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

    fn into_expression(self, sort: Sort) -> Option<Arithmetic> {
        match self {
            Self::Word(name) | Self::Name(name) => Some(Arithmetic::var(Var(name.0), sort)),
            Self::Number(number) => (sort.least()?..=sort.greatest()?)
                .contains(&number)
                .then(|| Arithmetic::number(number, sort)),
            Self::Expression(expression) => (expression.sort() == sort).then_some(expression),
            _ => None,
        }
    }
}

fn apply(operator: Op, stack: &mut Vec<Arithmetic>) -> Option<Arithmetic> {
    let last = stack.pop()?;
    Some(match BinaryOp::of(operator) {
        Some(binary) => stack.pop()?.binary(binary, last),
        None => last.unary(UnaryOp::of(operator)?),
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
