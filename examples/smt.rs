//! Thresholds on sums of counters, which no built-in shape fits, decided by an SMT solver.
//!
//! Run it with `cargo run --example smt --features smt`, with `z3` or `cvc5` installed.

use kmt::smt::Int;
use kmt::{Nat, Theory, Var, assert_hoare, kmt, kmt_test};

#[derive(Theory, Clone, Debug, PartialEq, Eq, Hash)]
enum Sums {
    #[theory(test = "{x} > {n}", not = "{x} <= {n}", above(x, n))]
    Gt { x: Var, n: u64 },

    #[theory(test = "sum({x}, {y}) > {n}", not = "sum({x}, {y}) <= {n}")]
    #[theory(smt = (Int::var(&x) + Int::var(&y)).gt(n))]
    #[theory(holds = |state| state.get::<Nat>(&x) + state.get::<Nat>(&y) > n)]
    Sum { x: Var, y: Var, n: u64 },

    #[theory(action = "inc({z})", writes = z, run = |old| old + 1)]
    #[pushback(
        Gt { n: 0, .. } => true,
        Gt { x, n } => Gt { x, n: n - 1 },
        Sum { x, y, n } => match n.checked_sub(u64::from(x == z) + u64::from(y == z)) {
            Some(n) => kmt_test!(sum(#x, #y) > #n),
            None => true.into(),
        },
    )]
    Inc { z: Var },
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    kmt::check_laws::<Sums>()?;

    let serve = kmt!(<Sums> while sum(hits, misses) <= 9 { inc(hits) + inc(misses) });
    let fresh = kmt_test!(sum(hits, misses) <= 0);
    assert_hoare!(#fresh, #serve, hits > 4 + misses > 4);
    println!("after ten requests, one counter has reached five");

    let verdict = kmt::hoare(&fresh, &serve, &kmt_test!(hits > 5 + misses > 5))?;
    assert!(verdict.witness().is_some());
    println!("\nthat one has reached six {verdict}");
    Ok(())
}

#[test]
fn what_it_shows_is_true() {
    main().unwrap();
}
