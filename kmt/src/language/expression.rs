//! Arithmetic on machine integers.

use crate::base::hash_of;
use crate::state::{Domain, State, Value, Var, WordType, padded};
use kmt_syntax::deep;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::marker::PhantomData;
use std::sync::Arc;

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
    pub(crate) const ALL: [Self; 2] = [Self::Neg, Self::Not];

    pub(crate) fn symbol(self) -> &'static str {
        ["-", "!"][self as usize]
    }
}

impl BinaryOp {
    pub(crate) const ALL: [Self; 10] = {
        use BinaryOp::{Add, BitAnd, BitOr, BitXor, Div, Mul, Rem, Shl, Shr, Sub};
        [Mul, Div, Rem, Add, Sub, Shl, Shr, BitAnd, BitXor, BitOr]
    };

    pub(crate) fn symbol(self) -> &'static str {
        ["*", "/", "%", "+", "-", "<<", ">>", "&", "^", "|"][self as usize]
    }
}

impl<W: Domain> Expression<W> {
    /// The value of `var`.
    pub fn var(var: &Var) -> Self {
        Self(Arithmetic::new(Operation::Var(var.clone())), PhantomData)
    }

    /// A constant.
    pub fn constant(value: W) -> Self {
        Self(
            Arithmetic::new(Operation::Number(value.to_value().to_integer().unwrap_or(0))),
            PhantomData,
        )
    }

    /// `operator self`
    #[must_use]
    pub fn unary(self, operator: UnaryOp) -> Self {
        Self(Arithmetic::new(Operation::Unary(operator, self.0)), PhantomData)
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
        let value = W::SORT.word().map(|word| word.value(self.0.eval_in(word, state)));
        value.as_ref().and_then(W::from_value).unwrap_or_else(W::first)
    }
}

/// In parentheses, the text parses back as an operand.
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

/// An [`Expression`] with its type forgotten.
#[derive(Clone)]
pub struct Arithmetic(Arc<Hashed>);

struct Hashed {
    operation: Operation,
    hash: u32,
    /// The number of operators and operands, unfolded. It saturates.
    size: u32,
}

#[derive(PartialEq, Eq, Hash)]
pub(crate) enum Operation {
    Var(Var),
    Number(i128),
    Unary(UnaryOp, Arithmetic),
    Binary(BinaryOp, Arithmetic, Arithmetic),
}

impl Arithmetic {
    pub(crate) fn new(operation: Operation) -> Self {
        let below = match &operation {
            Operation::Var(_) | Operation::Number(_) => 0,
            Operation::Unary(_, operand) => operand.size(),
            Operation::Binary(_, left, right) => left.size().saturating_add(right.size()),
        };
        Self(Arc::new(Hashed {
            hash: hash_of(&operation),
            size: below.saturating_add(1),
            operation,
        }))
    }

    pub(crate) fn binary(self, operator: BinaryOp, right: Self) -> Self {
        Self::new(Operation::Binary(operator, self, right))
    }

    pub(crate) fn operation(&self) -> &Operation {
        &self.0.operation
    }

    pub(crate) fn size(&self) -> u32 {
        self.0.size
    }

    /// The variables from left to right, with repeats.
    pub(crate) fn variables(&self) -> impl Iterator<Item = &Var> {
        self.operands().filter_map(|it| if let Operation::Var(var) = it { Some(var) } else { None })
    }

    pub(crate) fn numbers(&self) -> impl Iterator<Item = i128> {
        self.operands().filter_map(|it| if let Operation::Number(n) = it { Some(*n) } else { None })
    }

    fn operands(&self) -> impl Iterator<Item = &Operation> {
        let mut stack = vec![self];
        std::iter::from_fn(move || {
            loop {
                match stack.pop()?.operation() {
                    operand @ (Operation::Var(_) | Operation::Number(_)) => return Some(operand),
                    Operation::Unary(_, operand) => stack.push(operand),
                    Operation::Binary(_, left, right) => stack.extend([right, left]),
                }
            }
        })
    }

    /// Whether it multiplies or divides one variable by another.
    pub(crate) fn is_nonlinear(&self) -> bool {
        // The greatest power of the variables in a part.
        fn degree(part: &Arithmetic) -> u8 {
            deep(|| match part.operation() {
                Operation::Var(_) => 1,
                Operation::Number(_) => 0,
                Operation::Unary(_, operand) => degree(operand),
                Operation::Binary(BinaryOp::Mul | BinaryOp::Div | BinaryOp::Rem, left, right) => {
                    degree(left).saturating_add(degree(right))
                }
                Operation::Binary(_, left, right) => degree(left).max(degree(right)),
            })
        }
        // A shared expression can unfold to any size.
        self.size() <= 1 << 16 && degree(self) > 1
    }

    pub(crate) fn substitute(&self, var: &Var, value: &Self) -> Self {
        let inner = |part: &Self| deep(|| part.substitute(var, value));
        match self.operation() {
            Operation::Var(own) if own == var => value.clone(),
            Operation::Var(_) | Operation::Number(_) => self.clone(),
            Operation::Unary(operator, operand) => {
                Self::new(Operation::Unary(*operator, inner(operand)))
            }
            Operation::Binary(operator, left, right) => inner(left).binary(*operator, inner(right)),
        }
    }

    pub(crate) fn eval_in(&self, word: WordType, state: &State) -> i128 {
        self.eval(word, &|var| state.value(var).and_then(Value::to_integer).unwrap_or(0))
    }

    pub(crate) fn eval(&self, word: WordType, value_of: &dyn Fn(&Var) -> i128) -> i128 {
        let inner = |part: &Self| deep(|| part.eval(word, value_of));
        word.wrap(match self.operation() {
            Operation::Var(var) => value_of(var),
            Operation::Number(number) => *number,
            Operation::Unary(UnaryOp::Neg, operand) => -inner(operand),
            Operation::Unary(UnaryOp::Not, operand) => !inner(operand),
            Operation::Binary(operator, left, right) => {
                let (a, b) = (inner(left), inner(right));
                let count = b.rem_euclid(word.bits.into()) as u32;
                match operator {
                    BinaryOp::Mul => a.wrapping_mul(b),
                    BinaryOp::Div => a.checked_div(b).unwrap_or(0),
                    BinaryOp::Rem => a.checked_rem(b).unwrap_or(a),
                    BinaryOp::Add => a + b,
                    BinaryOp::Sub => a - b,
                    BinaryOp::Shl => a << count,
                    BinaryOp::Shr => a >> count,
                    BinaryOp::BitAnd => a & b,
                    BinaryOp::BitXor => a ^ b,
                    BinaryOp::BitOr => a | b,
                }
            }
        })
    }
}

impl PartialEq for Arithmetic {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
            || self.0.hash == other.0.hash && deep(|| self.operation() == other.operation())
    }
}

impl Eq for Arithmetic {}

impl Hash for Arithmetic {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        hasher.write_u32(self.0.hash);
    }
}

impl fmt::Debug for Arithmetic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl Drop for Hashed {
    fn drop(&mut self) {
        let operation = std::mem::replace(&mut self.operation, Operation::Number(0));
        deep(|| drop(operation));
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
    pub(crate) fn holds(&self, word: WordType, state: &State) -> bool {
        let (left, right) = (self.left.eval_in(word, state), self.right.eval_in(word, state));
        match self.comparison {
            Comparison::Equal => left == right,
            Comparison::Less => left < right,
            Comparison::Greater => left > right,
        }
    }

    pub(crate) fn variables(&self) -> impl Iterator<Item = &Var> {
        self.left.variables().chain(self.right.variables())
    }
}
