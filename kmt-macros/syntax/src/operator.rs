//! The operators of expressions.

use crate::Scalar;

/// An operator. Each means what its symbol does in Rust.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[allow(missing_docs)]
pub enum Op {
    Neg,
    Not,
    Mul,
    Div,
    Rem,
    Add,
    Sub,
    Shl,
    Shr,
    And,
    Xor,
    Or,
    Equal,
    Unequal,
    Less,
    AtMost,
    Greater,
    AtLeast,
    AndAlso,
    OrElse,
    /// `as`
    Cast(Scalar),
    /// `a[i]`
    Index,
    /// `if c { a } else { b }`
    Select,
}

impl Op {
    pub(crate) const UNARY: [Self; 2] = [Self::Neg, Self::Not];
    pub(crate) const BINARY: [Self; 18] = {
        use Op::{
            Add, And, AndAlso, AtLeast, AtMost, Div, Equal, Greater, Less, Mul, Or, OrElse, Rem,
            Shl, Shr, Sub, Unequal, Xor,
        };
        [
            Add, Sub, Mul, Div, Rem, Shl, Shr, And, Xor, Or, Equal, Unequal, Less, AtMost, Greater,
            AtLeast, AndAlso, OrElse,
        ]
    };

    /// Its symbol, or its first word.
    pub const fn symbol(self) -> &'static str {
        match self {
            Self::Neg | Self::Sub => "-",
            Self::Not => "!",
            Self::Mul => "*",
            Self::Div => "/",
            Self::Rem => "%",
            Self::Add => "+",
            Self::Shl => "<<",
            Self::Shr => ">>",
            Self::And => "&",
            Self::Xor => "^",
            Self::Or => "|",
            Self::Equal => "==",
            Self::Unequal => "!=",
            Self::Less => "<",
            Self::AtMost => "<=",
            Self::Greater => ">",
            Self::AtLeast => ">=",
            Self::AndAlso => "&&",
            Self::OrElse => "||",
            Self::Cast(_) => "as",
            Self::Index => "[]",
            Self::Select => "if",
        }
    }

    /// How many operands it takes.
    pub const fn arity(self) -> usize {
        match self {
            Self::Neg | Self::Not | Self::Cast(_) => 1,
            Self::Select => 3,
            _ => 2,
        }
    }

    /// How tightly it binds, from 0 up, as in Rust.
    pub const fn precedence(self) -> u8 {
        match self {
            Self::OrElse => 0,
            Self::AndAlso => 1,
            Self::Equal
            | Self::Unequal
            | Self::Less
            | Self::AtMost
            | Self::Greater
            | Self::AtLeast => 2,
            Self::Or => 3,
            Self::Xor => 4,
            Self::And => 5,
            Self::Shl | Self::Shr => 6,
            Self::Add | Self::Sub => 7,
            Self::Mul | Self::Div | Self::Rem => 8,
            Self::Cast(_) => 9,
            Self::Neg | Self::Not => 10,
            Self::Index | Self::Select => 11,
        }
    }

    /// Whether it gives a value of its first operand's type, so that one type of integers has it.
    pub const fn is_arithmetic(self) -> bool {
        self.precedence() > Self::Less.precedence()
            && !matches!(self, Self::Cast(_) | Self::Index | Self::Select)
    }
}
