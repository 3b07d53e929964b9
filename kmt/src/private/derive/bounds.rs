//! The bounds of `above`.

use super::definition;
use crate::language::{Shape, ShapeKind, Test, Theory};
use crate::state::{Domain, I4, U4, Value, Var};

/// Can be the bound of `above`.
#[diagnostic::on_unimplemented(
    message = "the bound of `above` cannot be a `{Self}`",
    label = "expected `u8` to `u64`, or `i8` to `i64`"
)]
pub trait Bound: Copy + Domain + Into<i128> {}

macro_rules! bounds {
    ($($Type:ty),*) => {$(impl Bound for $Type {})*};
}

bounds!(U4, u8, u16, u32, u64, I4, i8, i16, i32, i64);

/// `var > bound`
pub fn above<T>(var: &Var, bound: impl Bound) -> Shape<T> {
    Shape(ShapeKind::Above(var.clone(), bound.into()))
}

/// Whether no `V` is less than every `N`.
pub const fn goes_as_low<N: Domain, V: Domain>() -> bool {
    !matches!((N::SORT.least(), V::SORT.least()), (Some(bound), Some(value)) if value < bound)
}

/// `x = n`, from the constructor of `x > n`, where `x` holds a `V`.
pub fn exactly<T: Theory, V: Domain, N: Bound>(n: N, above: impl Fn(N) -> T) -> Test<T> {
    // Or the least `N` would have no bound to tell it from the values below it.
    const { assert!(goes_as_low::<N, V>(), "the bound of `above` must go as low as its variable") };
    let lower = Value::of_integer(n.into() - 1).as_ref().and_then(N::from_value);
    let reached = lower.map(|lower| definition(above(lower)));
    Test::all(reached.into_iter().chain([!definition::<T>(above(n))]))
}
