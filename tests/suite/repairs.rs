//! The first help for what a Rust or C programmer, or a network engineer, would try first.

use kmt::Theory;
use kmt_theories::{BitVec, IncNat, NetKat, Product, Word, catalog};

#[track_caller]
fn assert_first_help<T: Theory>(cases: &[(&str, &str)]) {
    for (text, repair) in cases {
        let error = catalog().parse_term::<T>(text).unwrap_err();
        let help = error.diagnostics()[0].help().next().unwrap_or_default();
        assert!(help.contains(repair), "{text}: {error}");
    }
}

#[test]
fn habits_of_programmers_are_repaired() {
    assert_first_help::<Product<BitVec, IncNat>>(&[
        ("x := x + 1", "write `x += 1`"),
        ("x = x + 2; inc(y)", "write `x += 2`"),
        ("a && b", "write `a = T; b = T`"),
        ("a || b", "write `a = T + b = T`"),
        ("a = T && b = T", "write `;`"),
        ("if b { inc(x) }", "write `b = T`"),
        ("skip", "`1`"),
        ("assume(x > 1)", "by itself"),
        ("3 < x", "write `x > 3`"),
        ("3 >= x", "write `x <= 3`"),
        ("b := !b", "`flip(b)`"),
        ("loop { inc(x) }", "while i < 10"),
        ("inc(x); return x", "label a block and leave it"),
        ("let mut x = 1; inc(x)", "write `x := 1`"),
        ("x++", "write `inc(x)`"),
        ("x <- 1", "write `x := 1`"),
        ("if x > 1 { inc(x) } inc(y)", "add `;` after the `}`"),
        ("let bump = inc(x) in bmup", "did you mean `bump`?"),
    ]);
    assert_first_help::<Word<u32>>(&[
        ("x := ~x", "write `(!x)`"),
        ("x := !x", "write `x := (!x)`"),
        ("x--", "write `dec(x)`"),
        ("x := x + 1", "write `x := (x + 1)`"),
    ]);
}

#[test]
fn habits_of_network_engineers_are_repaired() {
    assert_first_help::<NetKat>(&[
        ("pt := 1", "write `pt <- 1`"),
        ("drop", "`0`"),
        ("id", "`1`"),
        ("dst in 10.0.0.0/8", "write `dst = 10.0.0.0/8`"),
        ("port = 1-1023", "`1..=3`"),
    ]);
}
