//! What sets and maps need from the theory that they extend.

use crate::Product;
use kmt::{Domain, Expr, Test, Timeless, Var};

/// A theory whose variables can be tested against a constant.
///
/// An expression is a variable or a constant: [`Expr`]. Comparing two variables is left out on
/// purpose, since it would make a counter machine.
#[diagnostic::on_unimplemented(
    message = "`{Self}` has no expressions to put in a set or a map",
    note = "sets and maps extend one theory of values, as in `Product<BitVec, Set<IncNat>>`"
)]
pub trait Expressions: Timeless {
    /// The constants that a term can write.
    type Constant: Domain;

    /// What a variable holds.
    type Value: Domain + Ord + From<Self::Constant>;

    /// The test `var = constant`.
    fn equals(var: &Var, constant: &Self::Constant) -> Test<Self>;
}

/// The test `expr = constant`.
pub(crate) fn is<E: Expressions>(expr: &Expr<E::Constant>, constant: &E::Constant) -> Test<E> {
    match expr {
        Expr::Var(var) => E::equals(var, constant),
        Expr::Const(own) => (own == constant).into(),
    }
}

/// A theory that gives a [`Map`](crate::Map) its keys and its values.
///
/// A theory with [`Expressions`] gives both. A [`Product`] of two gives keys from the left and
/// values from the right.
pub trait Entries: Timeless {
    /// The theory of the keys.
    type Keys: Expressions;

    /// The theory of the values.
    type Values: Expressions;

    /// A primitive about keys, in this theory.
    fn of_keys(primitive: Self::Keys) -> Self;

    /// A primitive about values, in this theory.
    fn of_values(primitive: Self::Values) -> Self;
}

impl<E: Expressions> Entries for E {
    type Keys = E;
    type Values = E;

    fn of_keys(primitive: E) -> E {
        primitive
    }

    fn of_values(primitive: E) -> E {
        primitive
    }
}

impl<K: Expressions, V: Expressions> Entries for Product<K, V> {
    type Keys = K;
    type Values = V;

    fn of_keys(primitive: K) -> Self {
        Product::Left(primitive)
    }

    fn of_values(primitive: V) -> Self {
        Product::Right(primitive)
    }
}
