//! Formulas of linear arithmetic over a theory's variables.

use crate::base::{Error, ErrorKind};
use crate::language::{Footprint, Shape, ShapeKind};
use crate::state::{Domain, Place, SortKind, Value, Var};
use std::ops::{Add, BitAnd, BitOr, Div, Mul, Not, Rem, Sub};

/// An integer expression. It has `+` and `-`, and `*`, `/` and `%` by a constant.
///
/// It never wraps, and `-` can make it negative. `/` and `%` are Euclidean, like
/// [`i128::div_euclid`] and [`i128::rem_euclid`] and unlike Rust's own operators: a remainder is never
/// negative, so -7 / 2 is -4 and -7 % 2 is 1. Do not divide by 0, whose result SMT-LIB leaves open.
#[derive(Clone, Debug)]
pub struct Int(pub(crate) Syntax);

/// A formula. It has `&`, `|` and `!`.
#[derive(Clone, Debug)]
pub struct Formula(pub(crate) Syntax);

#[derive(Clone, Debug)]
pub(crate) enum Syntax {
    Var(Var),
    Number(u64),
    Is(Var, Value),
    Apply(&'static str, Vec<Syntax>),
}

impl Int {
    /// The number in `var`, which the test's footprint must mention.
    pub fn var(var: &Var) -> Self {
        Self(Syntax::Var(var.clone()))
    }

    fn compare(self, operator: &'static str, other: impl Into<Int>) -> Formula {
        Formula(Syntax::Apply(operator, vec![self.0, other.into().0]))
    }

    /// `self > other`
    pub fn gt(self, other: impl Into<Int>) -> Formula {
        self.compare(">", other)
    }

    /// `self < other`
    pub fn lt(self, other: impl Into<Int>) -> Formula {
        self.compare("<", other)
    }

    /// `self = other`
    pub fn equals(self, other: impl Into<Int>) -> Formula {
        self.compare("=", other)
    }
}

impl From<u64> for Int {
    fn from(number: u64) -> Self {
        Self(Syntax::Number(number))
    }
}

impl Formula {
    /// `var` holds `value`: a boolean, a number or a variant of an enum.
    pub fn is<V: Domain>(var: &Var, value: &V) -> Self {
        Self(Syntax::Is(var.clone(), value.to_value()))
    }

    /// The place and value, if this is an equality that the engines must decide themselves: names
    /// are not numbers, and only the engines know how an opaque action changes an opaque test.
    pub(crate) fn native(&self, footprint: &Footprint) -> Result<Option<(Place, Value)>, Error> {
        let is_native = |var: &Var| {
            use SortKind::{Constants, Names, Opaque};
            let mut mentions = footprint.mentions.iter().filter(|it| it.var == *var);
            mentions.any(|it| matches!(it.sort.kind(), Opaque | Names | Constants))
        };
        let opaque = footprint.mentions.iter().find(|it| it.sort.kind() == SortKind::Opaque);
        match (&self.0, opaque) {
            (Syntax::Is(var, value), _) if is_native(var) => {
                Ok(Some((Place { var: var.clone(), key: None }, value.clone())))
            }
            (_, Some(opaque)) => {
                let message =
                    format!("`{}` is an opaque test, which has no SMT encoding", opaque.var);
                Err(Error::new(ErrorKind::Smt, message))
            }
            _ => Ok(None),
        }
    }
}

impl<T> Shape<T> {
    /// A flag, equality or threshold as an encoded shape, so that it can share its variable with
    /// other encoded tests. Any other shape stays as it is.
    pub(crate) fn encode(self) -> Self {
        match self.0 {
            ShapeKind::Above(var, bound) if let Ok(bound) = u64::try_from(bound) => {
                Self::encoded(Int::var(&var).gt(bound))
            }
            ShapeKind::Equals(equality) if equality.place.key.is_none() => {
                Self::encoded(Formula(Syntax::Is(equality.place.var, equality.value)))
            }
            other => Self(other),
        }
    }
}

macro_rules! operators {
    ($($Trait:ident::$method:ident($Left:ident, $Right:ty) = $symbol:literal;)*) => {$(
        impl $Trait<$Right> for $Left {
            type Output = $Left;

            fn $method(self, right: $Right) -> $Left {
                $Left(Syntax::Apply($symbol, vec![self.0, $Left::from(right).0]))
            }
        }
    )*};
}

operators! {
    Add::add(Int, Int) = "+";
    Add::add(Int, u64) = "+";
    Sub::sub(Int, Int) = "-";
    Sub::sub(Int, u64) = "-";
    Mul::mul(Int, u64) = "*";
    Div::div(Int, u64) = "div";
    Rem::rem(Int, u64) = "mod";
    BitAnd::bitand(Formula, Formula) = "and";
    BitOr::bitor(Formula, Formula) = "or";
}

impl Not for Formula {
    type Output = Formula;

    fn not(self) -> Formula {
        Formula(Syntax::Apply("not", vec![self.0]))
    }
}
