//! A term, a derived theory and a counterexample.

use kmt::{Theory, Var, assert_equiv, kmt};

#[derive(Theory, Clone, Debug, PartialEq, Eq, Hash)]
enum Counter {
    #[theory(test = "{x} > {n}", above(x, n))]
    Gt { x: Var, n: u64 },

    #[theory(action = "inc({x})", affine(x, 1, 1))]
    Inc { x: Var },
}

fn main() -> Result<(), kmt::Error> {
    assert_equiv!(<Counter> inc(x)*; x > 10, inc(x)*; inc(x)*; x > 10);

    let verdict = kmt::equiv(&kmt!(<Counter> inc(x); x > 1), &kmt!(inc(x)))?;
    assert!(!verdict.holds());
    println!("{verdict}");
    Ok(())
}

#[test]
fn what_it_shows_is_true() {
    main().unwrap();
}
