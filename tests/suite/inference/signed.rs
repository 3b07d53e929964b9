//! Thresholds on signed numbers.

use super::{equiv, hoare};
use kmt::{Theory, Var, check_laws};

#[derive(Theory, Clone, Debug, PartialEq, Eq, Hash)]
enum Balance {
    #[theory(test = "{x} > {n}", above(x, n))]
    Gt { x: Var, n: i8 },
    #[theory(test = "{x} = {n}", equals(x, n))]
    Is { x: Var, n: i8 },
    #[theory(action = "{x} += {by}", writes = x, run = |old| old.saturating_add(by))]
    Add { x: Var, by: i8 },
    #[theory(action = "negate({x})", writes = x, run = |old| old.wrapping_neg())]
    Negate { x: Var },
}

#[test]
fn a_balance_that_goes_below_zero() {
    check_laws::<Balance>().unwrap();
    equiv::<Balance>("x += -3; x > -5", "x > -2; x += -3");
    hoare::<Balance>(true, "x > 0", "negate(x); (x += -7)*", "not x > -1");
    hoare::<Balance>(false, "not x > -1", "negate(x)", "x > 0");
    hoare::<Balance>(true, "x = -128", "negate(x); x += -1", "x = -128");
}
