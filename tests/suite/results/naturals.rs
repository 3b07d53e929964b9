//! Results on naturals, which have no greatest value.

use super::solver;
use crate::support::{assert_script, term};
use kmt::{ErrorKind, Solver, Term, kmt};
use kmt_theories::{Free, IncNat, NetKat, Product};

#[test]
fn a_loop_that_grows_is_named() {
    let outcome = solver()
        .same(&kmt!(<IncNat> inc(y); (x += 2 + x += 3)*), &kmt!(inc(y); (1 + x += 2; inc(x)*)));
    let report = outcome.map_or_else(|error| error.to_string(), |verdict| verdict.to_string());
    assert!(
        report == "holds" || report.contains("(x += 2 + x += 3)*") || report.contains("inc(x)*"),
        "{report}"
    );
}

#[test]
#[ignore = "slow"]
fn deterministic_programs_on_naturals_are_decided_however_large_their_results() {
    let script = "theory nat
        check same(while i < 20 { x *= 10; inc(i) }, while i < 20 { inc(i); x *= 10 })
        check not same(while i < 5 { x *= 10; inc(i) }, while i < 5 { inc(i); x *= 10; if i = 5; x > 99 { inc(x) } })
        check same(x *= 100; x *= 100; x *= 100, x *= 1000000)
        check not same(x *= 255; inc(y), inc(y); x *= 254)
        let m = x *= 1000000000000000000
        check same(m; m; if b > 0 { m }, if b > 0 { m }; m; m)";
    assert_script(&Solver::new(), script);
}

#[test]
#[ignore = "slow"]
fn large_results_are_not_taken_for_endless_ones() {
    let script = "theory nat
        let big = x *= 4611686018427387904
        check same(big; x *= 8; (1 + inc(x)); (1 + big; big), x *= 8; big; (1 + inc(x)); (1 + big; big))
        let some = (1 + inc(x)); (1 + big; big)
        check same(x = 1; i := 0; while i < 2 { inc(i); big }; some, x = 1; big; big; i := 2; some)";
    assert_script(&Solver::new(), script);
}

#[test]
fn an_endless_loop_is_refused_by_name() {
    let endless = kmt!(<IncNat> i := 0; while i < 3 { inc(i) }; (x += 2)*);
    let error = kmt::same(&endless, &kmt!(i := 3; (inc(x); inc(x))*)).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Unsupported);
    assert!(error.to_string().contains("the loop `(x += 2)*` gives one start ever"), "{error}");
}

/// The verdict of each strategy that has one, and of all together.
fn refines<T: kmt::Theory>(left: &str, right: &str) -> Vec<bool> {
    let [left, right]: [Term<T>; 2] = [left, right].map(term);
    let solvers = solver().__each_decider().into_iter().map(|(_, alone)| alone).chain([solver()]);
    let mut verdicts: Vec<_> =
        solvers.filter_map(|solver| solver.refines(&left, &right).ok()?.to_bool()).collect();
    verdicts.dedup();
    verdicts
}

/// From a large start, a constant that only the right side reaches can pass for the start itself.
#[test]
fn the_right_sides_numbers_count_where_only_it_moves() {
    let endless = "(x := 1 + x := 0; (x += 2)*); dup";
    assert!(!refines::<Product<IncNat, NetKat>>("dup", endless).contains(&true));
    let [left, odd, right] =
        ["dup", endless, "x := 0; inc(x)*; dup"].map(term::<Product<IncNat, NetKat>>);
    assert_eq!(kmt::refines(&left, &odd).unwrap().to_bool(), Some(false));
    assert!(kmt::refines(&left, &right).unwrap_err().to_string().contains("the loop `inc(x)*`"));
    for far in ["x += 256", "x += 16; x *= 16", "x += 65536"] {
        let right = format!("(x := 0 + x := 1 + x := 0; {far})");
        assert_eq!(refines::<Product<IncNat, NetKat>>("dup", &format!("{right}; dup")), [false]);
        assert_eq!(refines::<Product<IncNat, Free>>("p", &format!("{right}; p")), [false]);
    }
    // The same, with a factor on the left in place of a constant on the right.
    let doubled = refines::<Product<IncNat, NetKat>>("x *= 2; dup", "(1 + inc(x) + x += 256); dup");
    assert_eq!(doubled, [false]);
}

#[test]
fn a_right_side_with_endless_results_is_refined_where_no_coincidence_is_possible() {
    for (left, right) in [
        ("x += 2; dup", "inc(x)*; dup"),
        ("x += 2", "inc(x)*"),
        ("x := 0; x += 4; dup", "x := 0; inc(x)*; dup"),
    ] {
        assert_eq!(refines::<Product<IncNat, NetKat>>(left, right), [true], "{left}");
    }
}
