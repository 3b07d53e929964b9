//! Arithmetic on machine integers.

use super::Arithmetic;
use crate::state::{Domain, State, Var, padded};
use kmt_syntax::Op;
use std::fmt;

use std::marker::PhantomData;

/// Variables and constants of the integer type `W`, under Rust's operators.
///
/// Arithmetic wraps. A shift count is taken modulo the width, `>>` keeps the sign of a signed
/// type, and `/` rounds toward zero. `x / 0` is 0 and `x % 0` is `x`. `==` compares structure.
///
/// ```
/// use kmt::{BinaryOp, Expression, State, Var};
///
/// let x = Var::new("x");
/// let less = Expression::<u8>::var(&x).binary(BinaryOp::Sub, Expression::constant(1));
/// assert_eq!(less.eval(&State::new()), 255);
/// assert_eq!(less.to_string(), "x - 1");
/// ```
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Expression<W>(pub(crate) Arithmetic, pub(crate) PhantomData<W>);

/// An operator before one operand.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum UnaryOp {
    /// `-`
    Neg,
    /// `!`, on each bit.
    Not,
}

/// An operator between two operands. Each is named after its trait in `std::ops`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum BinaryOp {
    /// `*`
    Mul,
    /// `/`
    Div,
    /// `%`
    Rem,
    /// `+`
    Add,
    /// `-`
    Sub,
    /// `<<`
    Shl,
    /// `>>`
    Shr,
    /// `&`
    BitAnd,
    /// `^`
    BitXor,
    /// `|`
    BitOr,
}

/// How [`Shape::compares`](crate::Shape::compares) relates two expressions. The other three are
/// the negations of these.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Comparison {
    /// `=`
    Equal,
    /// `<`
    Less,
    /// `>`
    Greater,
}

impl UnaryOp {
    pub(crate) fn of(written: Op) -> Option<Self> {
        [Self::Neg, Self::Not].into_iter().find(|it| it.written() == written)
    }

    pub(crate) fn written(self) -> Op {
        [Op::Neg, Op::Not][self as usize]
    }
}

impl BinaryOp {
    pub(crate) fn of(written: Op) -> Option<Self> {
        use BinaryOp::{Add, BitAnd, BitOr, BitXor, Div, Mul, Rem, Shl, Shr, Sub};
        [Mul, Div, Rem, Add, Sub, Shl, Shr, BitAnd, BitXor, BitOr]
            .into_iter()
            .find(|it| it.written() == written)
    }

    pub(crate) fn written(self) -> Op {
        use Op::{Add, And, Div, Mul, Or, Rem, Shl, Shr, Sub, Xor};
        [Mul, Div, Rem, Add, Sub, Shl, Shr, And, Xor, Or][self as usize]
    }
}

impl<W: Domain> Expression<W> {
    /// The value of `var`.
    pub fn var(var: &Var) -> Self {
        Self(Arithmetic::var(var.clone(), W::SORT), PhantomData)
    }

    /// A constant.
    pub fn constant(value: W) -> Self {
        Self(Arithmetic::number(value.to_value().to_integer().unwrap_or(0), W::SORT), PhantomData)
    }

    /// `operator self`
    #[must_use]
    pub fn unary(self, operator: UnaryOp) -> Self {
        Self(self.0.unary(operator), PhantomData)
    }

    /// `self operator right`
    #[must_use]
    pub fn binary(self, operator: BinaryOp, right: Self) -> Self {
        Self(self.0.binary(operator, right.0), PhantomData)
    }

    /// The same with `value` in place of `var`: the pushback of an expression through `var := value`.
    #[must_use]
    pub fn substitute(&self, var: &Var, value: &Self) -> Self {
        Self(self.0.substitute(var, &value.0), PhantomData)
    }

    /// Its value in `state`. If `W` is no machine integer, that is the first value of `W`.
    pub fn eval(&self, state: &State) -> W {
        let value = W::SORT.word().map(|word| word.value(self.0.eval_in(state)));
        value.as_ref().and_then(W::from_value).unwrap_or_else(W::first)
    }
}

/// In parentheses, the text parses back as an operand. A part that is used twice is written twice.
impl<W> fmt::Display for Expression<W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        padded(f, &|f| write!(f, "{}", self.0))
    }
}

impl<W> fmt::Debug for Expression<W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

/// Two expressions and how they relate.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Compared {
    pub(crate) left: Arithmetic,
    pub(crate) comparison: Comparison,
    pub(crate) right: Arithmetic,
}

impl Compared {
    pub(crate) fn holds(&self, state: &State) -> bool {
        self.comparison.holds(self.left.eval_in(state), self.right.eval_in(state), self.left.word())
    }

    pub(crate) fn variables(&self) -> impl Iterator<Item = &Var> {
        self.left.variables().chain(self.right.variables())
    }
}
