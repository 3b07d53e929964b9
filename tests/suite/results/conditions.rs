//! What `sp` and `wp` give.

use crate::support::{term, test};
use kmt::{Solver, Test, Theory};
use kmt_theories::{IncNat, NetKat, Product, Set, Word};

#[test]
fn end_states_read_well() {
    fn ends<T: Theory>(pre: &str, p: &str) -> String {
        kmt::sp(&test::<T>(pre), &term(p))
            .map_or_else(|error| format!("{:?}", error.kind()), |ends| ends.to_string())
    }
    assert_eq!(ends::<IncNat>("x < 3", "x += 2; y := 1"), "x > 1; x <= 4; y = 1");
    assert_eq!(ends::<IncNat>("x < 3", "(inc(x); inc(x); inc(x))*"), "1");
    assert_eq!(ends::<IncNat>("1", "x *= 2"), "Unsupported");
    assert_eq!(ends::<Set<IncNat>>("1", "inc(x); remove(S, 2)"), "x > 0; not in(S, 2)");
    assert_eq!(
        ends::<NetKat>("dst = 10.0.0.0/8", "dst != 10.128.0.0/9; pt <- 2; dup"),
        "dst = 10.0.0.0/9; pt = 2"
    );
    assert_eq!(ends::<Word<u32>>("x >= 3; x < 10", "x += 100"), "x >= 103; x <= 109");
    assert_eq!(ends::<Word<u32>>("1", "x <<= 2"), "(x & 3) = 0");
    assert_eq!(ends::<Word<i32>>("i <= n", "while i < n { inc(i) }"), "i = n");
    assert_eq!(ends::<Word<u16>>("1", "y := (x + 1)"), "y = (x + 1)");
}

#[test]
fn preconditions_on_words_are_comparisons() {
    let before = |p, post| kmt::wp(&term::<Word<i32>>(p), &test(post)).unwrap().to_string();
    assert_eq!(before("x -= 5", "x >= 0; x < 10"), "x >= 5; x <= 14");
    assert_eq!(before("while i < n { inc(i) }", "i = n"), "i <= n");
    assert_eq!(before("x += y", "x < z"), "(x + y) < z");
}

/// Asserts that some strategy finds a condition, and that each which does finds this one.
#[track_caller]
fn assert_found<T: Theory>(expected: &str, find: impl Fn(&Solver) -> Option<Test<T>>) {
    let solvers = Solver::new().__each_decider().into_iter();
    let found: Vec<_> = solvers.filter_map(|(name, alone)| Some((name, find(&alone)?))).collect();
    assert!(!found.is_empty());
    for (name, found) in found {
        assert!(kmt::equiv(&found, &test(expected)).unwrap().holds(), "{name}: {found}");
    }
}

/// `n0` is the first name that stands for those that no test names.
#[test]
fn a_part_that_is_simplified_away_may_name_any_value() {
    for dead in ["(f = n0)*", "(f = n0 + f != n0)", "(1 + 0; f = n1; f = n0)"] {
        for (pre, p, ends) in
            [("f > 2", "f <- a", "f = a"), ("1", "not f > 2; f != a", "not f > 2; f != a")]
        {
            let p = term::<NetKat>(&format!("{dead}; {p}"));
            assert_found(ends, |solver| solver.sp(&test(pre), &p).ok());
        }
        let p = format!("{}; while right::i != 0 {{ i += 1 }}", dead.replace("f ", "left::f "));
        let post = "left::f = a + left::f = 1..=2";
        let p = term::<Product<NetKat, Word<u8>>>(&p);
        assert_found(post, |solver| solver.wp(&p, &test(post)).ok());
    }
}
