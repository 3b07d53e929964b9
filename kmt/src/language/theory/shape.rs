//! The kinds of test that the engines understand.

use super::encoding::Formula;
use crate::language::typed::{Condition, Operand, Values};
use crate::language::{Compared, Comparison, Expression};
use crate::language::{Test, Theory};
use crate::state::Interval;
use crate::state::{Domain, Place, State, Value, Var};

/// What a primitive test means, in terms that the engines understand.
///
/// All tests on one variable must be of one kind: thresholds, equalities, comparisons, custom or encoded.
/// Where there are thresholds, write an equality as [`means`](Self::means); the derive does.
pub struct Shape<T>(pub(crate) ShapeKind<Test<T>>);

/// `Inner` is the type of the tests that define others.
pub(crate) enum ShapeKind<Inner> {
    Equals(Equality),
    Above(Var, i128),
    Within(Var, Interval),
    Compares(Compared),
    /// About declared variables.
    Declared(Condition),
    Previous(Inner),
    Means(Inner),
    Custom,
    Encoded(Formula),
}

impl<Inner> ShapeKind<Inner> {
    pub(crate) fn map<Other>(self, convert: impl FnOnce(Inner) -> Other) -> ShapeKind<Other> {
        match self {
            Self::Equals(equality) => ShapeKind::Equals(equality),
            Self::Above(var, bound) => ShapeKind::Above(var, bound),
            Self::Within(var, interval) => ShapeKind::Within(var, interval),
            Self::Compares(compared) => ShapeKind::Compares(compared),
            Self::Declared(condition) => ShapeKind::Declared(condition),
            Self::Previous(test) => ShapeKind::Previous(convert(test)),
            Self::Means(test) => ShapeKind::Means(convert(test)),
            Self::Custom => ShapeKind::Custom,
            Self::Encoded(formula) => ShapeKind::Encoded(formula),
        }
    }
}

pub(crate) struct Equality {
    pub(crate) place: Place,
    pub(crate) value: Value,
    /// Whether an unset place holds `value`.
    by_default: bool,
    finite: bool,
}

impl<T> Shape<T> {
    fn equality<V: Domain>(var: &Var, key: Option<Value>, value: &V) -> Self {
        let value = value.to_value();
        Self(ShapeKind::Equals(Equality {
            place: Place { var: var.clone(), key },
            by_default: value == V::SORT.nth(0),
            finite: V::SORT.size().is_some(),
            value,
        }))
    }

    /// The boolean `var` is true.
    pub fn flag(var: &Var) -> Self {
        Self::equals(var, &true)
    }

    /// `var` holds `value`, and so no other.
    pub fn equals<V: Domain>(var: &Var, value: &V) -> Self {
        Self::equality(var, None, value)
    }

    /// The number in `var` is greater than `bound`, and so than every smaller bound.
    pub fn above(var: &Var, bound: u64) -> Self {
        Self(ShapeKind::Above(var.clone(), bound.into()))
    }

    /// Like [`above`](Self::above), with a bound that may be negative.
    pub fn above_signed(var: &Var, bound: i64) -> Self {
        Self(ShapeKind::Above(var.clone(), bound.into()))
    }

    /// The [`Constant`](crate::Constant) in `var` lies in `interval`. It counts as an equality.
    pub fn within(var: &Var, interval: Interval) -> Self {
        Self(ShapeKind::Within(var.clone(), interval))
    }

    /// The values of two expressions compare so. The engines reason about their variables bit by bit.
    pub fn compares<W: Domain>(
        left: &Expression<W>,
        comparison: Comparison,
        right: &Expression<W>,
    ) -> Self {
        Self(ShapeKind::Compares(Compared {
            left: left.0.clone(),
            comparison,
            right: right.0.clone(),
        }))
    }

    /// Two operands over declared variables compare so. A query is an error unless they have one type.
    pub fn relates<V>(left: &Operand<V>, comparison: Comparison, right: &Operand<V>) -> Self {
        Self(ShapeKind::Declared(Condition::Compared(Compared {
            left: left.0.clone(),
            comparison,
            right: right.0.clone(),
        })))
    }

    /// An operand over declared variables has one of the values, which must be of its type.
    pub fn among<V>(operand: &Operand<V>, values: &Values<V>) -> Self {
        Self(ShapeKind::Declared(Condition::among(operand.0.clone(), values.0.clone())))
    }

    /// The set in `var` contains `member`.
    pub fn member<V: Domain>(var: &Var, member: &V) -> Self {
        Self::entry(var, member, &true)
    }

    /// The map in `var` holds `value` under `key`.
    pub fn entry<K: Domain, V: Domain>(var: &Var, key: &K, value: &V) -> Self {
        Self::equality(var, Some(key.to_value()), value)
    }

    /// There was a state before this one, and `test` held in it.
    pub fn previous(test: Test<T>) -> Self {
        Self(ShapeKind::Previous(test))
    }

    /// The same as `test`, which may mention the test being defined under [`previous`](Self::previous).
    pub fn means(test: Test<T>) -> Self {
        Self(ShapeKind::Means(test))
    }

    /// None of the above: the theory supplies [`Theory::holds`] and [`Theory::satisfy`].
    pub fn custom() -> Self {
        Self(ShapeKind::Custom)
    }

    /// An SMT solver decides satisfiability from `formula`; the theory supplies [`Theory::holds`].
    #[cfg(feature = "smt")]
    pub fn encoded(formula: Formula) -> Self {
        Self(ShapeKind::Encoded(formula))
    }
}

impl<T: Theory> Shape<T> {
    /// Whether a test of this shape holds in `state`, with no history. False for a custom or
    /// encoded shape, which has no semantics of its own.
    pub fn holds(&self, state: &State) -> bool {
        match &self.0 {
            ShapeKind::Equals(equality) => {
                state.read(&equality.place).map_or(equality.by_default, |v| *v == equality.value)
            }
            ShapeKind::Above(var, bound) => match state.value(var) {
                Some(Value::Nat(big)) if big.to_u64().is_none() => true,
                value => value.and_then(Value::to_integer).unwrap_or(0) > *bound,
            },
            ShapeKind::Within(var, interval) => {
                interval.contains(state.value(var).unwrap_or(&Value::Nat(0.into())))
            }
            ShapeKind::Compares(compared) => {
                compared.left.sort().word().is_some() && compared.holds(state)
            }
            ShapeKind::Declared(condition) => condition.holds(state),
            ShapeKind::Means(test) => test.holds(state),
            ShapeKind::Previous(_) | ShapeKind::Custom | ShapeKind::Encoded(_) => false,
        }
    }

    /// Whether `other` tests the same place against a constant that is no greater, or is one of
    /// finitely many.
    pub fn has_subterm(&self, other: &Self) -> bool {
        match (&self.0, &other.0) {
            (ShapeKind::Above(x, n), ShapeKind::Above(y, m)) => x == y && m <= n,
            (ShapeKind::Equals(a), ShapeKind::Equals(b)) => {
                a.place == b.place && (a.finite || b.value <= a.value)
            }
            // There are finitely many tests of some machine integers.
            (ShapeKind::Compares(_), ShapeKind::Compares(_))
            | (ShapeKind::Declared(_), ShapeKind::Declared(_)) => true,
            _ => false,
        }
    }
}

impl<T> std::fmt::Debug for Shape<T> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Shape").finish_non_exhaustive()
    }
}
