//! A rewrite proved, a bug found, and a theory derived.

use kmt::{Theory, Var, Variables, assert_hoare, assert_same, kmt};
use kmt_theories::Typed;

#[derive(Variables)]
struct Machine {
    bits: u32,
    count: u32,
    x: u8,
    y: u8,
}

#[derive(Theory, Clone, Debug, PartialEq, Eq, Hash)]
enum Counter {
    #[theory(test = "{x} > {n}", above(x, n))]
    Gt { x: Var, n: u64 },

    #[theory(action = "inc({x})", affine(x, 1, 1))]
    Inc { x: Var },
}

fn main() -> Result<(), kmt::Error> {
    // Two ways to count bits agree on every u32.
    assert_same!(<Typed<Machine>>
        count := 0; while bits != 0 { count += (bits & 1); bits >>= 1 },
        count := 0; while bits != 0 { bits &= (bits - 1); inc(count) });

    // These two averages do not.
    let plain = kmt!(<Typed<Machine>> x := ((x + y) / 2));
    let careful = kmt!(x := ((x & y) + (x ^ y) / 2));
    let verdict = kmt::same(&plain, &careful)?;
    assert!(!verdict.holds());
    println!("{verdict}");

    assert_hoare!(<Counter> x > 9, inc(x); inc(x)*, x > 10);
    Ok(())
}

#[test]
fn what_it_shows_is_true() {
    main().unwrap();
}
