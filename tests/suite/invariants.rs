//! The strategies that reason about words and loops.

use crate::support::assert_script;
use crate::support::programs::{ON_WORDS, Programs};
use kmt::{I4, Solver, Theory, U4};
use kmt_theories::Word;

fn alone(name: &str) -> Solver {
    Solver::new().__each_decider().into_iter().find(|it| it.0 == name).unwrap().1
}

fn each_agrees_with_bits_and_the_interpreter<T: Theory>(theory: &str) {
    let (mut random, mut answers) = (fastrand::Rng::with_seed(21), [[0; 2]; ON_WORDS.len()]);
    for _ in 0..60 {
        for (position, holds) in
            Programs(&mut |bound| random.usize(..bound)).assert_strategies_agree::<T>(theory)
        {
            answers[position][usize::from(holds)] += 1;
        }
    }
    // Invariants never refute. Runs are left only with the proofs that need no strategy.
    let [[by_runs, 0..10], every_start, [0, by_invariants], unrolling, _] = answers else {
        panic!("{answers:?}")
    };
    assert!(
        [by_runs, by_invariants].iter().chain(&every_start).chain(&unrolling).all(|&it| it >= 15),
        "{answers:?}"
    );
}

#[test]
#[ignore = "slow"]
fn each_agrees_on_unsigned_loops() {
    each_agrees_with_bits_and_the_interpreter::<Word<U4>>("u4");
}

#[test]
#[ignore = "slow"]
fn each_agrees_on_signed_loops() {
    each_agrees_with_bits_and_the_interpreter::<Word<I4>>("i4");
}

/// No circuit of these would ever be decided.
#[test]
#[ignore = "slow"]
fn wide_arithmetic_is_decided_on_words() {
    let facts = "
        check hoare(1, 1, (a * (b + c)) = (c * a + b * a))
        check hoare(b > 0, 1, (a % b) < b)
        check hoare(1, 1, (a / b * b + a % b) = a)
        check hoare(1, 1, (a / 60 / 60) = (a / 3600))
        check hoare(0 <= a; a <= b; c > 0, 1, (a / c) <= (b / c))
        check hoare(0 <= a; a < 30000; 0 < b; b < 30000, 1, (a * b / b) = a)
        check not hoare(b != 0, 1, (a * b / b) = a)
        check same(x := (a * b); y := (x + b), y := ((a + 1) * b); x := (y - b))";
    for theory in ["theory u32", "theory i64", "theory typed let a, b, c, x, y: u128"] {
        assert_script(&Solver::new(), &format!("{theory} {facts}"));
    }
    assert_script(&alone("unrolling on words"), &format!("theory u32 {facts}"));
}

#[test]
fn wide_loops_are_proved_by_invariants() {
    assert_script(
        &Solver::new(),
        "theory u64
         check same(while i < n { s += (x * y); inc(i) }, while i < n { inc(i); s += (y * x) })
         check same(while i < n { s := (s * s + i); inc(i) },
                    while i < n { s := (s * s + i); inc(i); if i < n { s := (s * s + i); inc(i) } })
         check same(i := 0; s := 0; while i < n { s += k; inc(i) }, i := n; s := (k * n))
         check not same(while i != n { s += (k * i) }; s := 0, i := n; s := 0)
         check hoare(i = 0; s = 0, while i < n { inc(i); s += i }, (2 * s) = (n * (n + 1)))
         check hoare(q = 0; r = a; b != 0, while r >= b { r -= b; inc(q) }, (q * b + r) = a; r < b)
         theory i32
         check hoare(x = 0; y = 0, (x < 100000000; (inc(x); y += 2 + x += 2; y += 5))*, y >= (2 * x))
         check hoare(x = 0; y = 0; n >= 0; n < 1000000,
                     while x < (2 * n) { if x < n { inc(y) } else { dec(y) }; inc(x) }, y = 0)",
    );
}

/// Each side's states match whenever both have ended, so only the ranking stands between these and "holds".
#[test]
fn a_side_that_may_never_end_is_not_proved_the_same() {
    let script = "theory u32
        check same(while i != n { i += 2 }, i := n)
        check same(i := n, while i != n { i += 2 })
        check refines(i := n, while i != n { i += 2 })
        check refines(1, while x > 5 { 1 })";
    for check in kmt::Script::parse(script, &kmt_theories::catalog()).unwrap().checks() {
        assert_eq!(check.decide(&alone("invariants")).unwrap().to_bool(), None);
    }
    assert_script(
        &alone("invariants"),
        "theory u32 check refines(while i != n { i += 2 }, i := n) check same(while i != n { inc(i) }, i := n)",
    );
}
