//! `given`

use crate::support::{assert_script, in_project};
use crate::vacuity::late_warnings;
use kmt::{
    Hypothesis, Script, Solver, assert_empty, assert_equiv, assert_hoare, assert_not_equiv, kmt,
    kmt_test,
};
use kmt_theories::Free;

#[test]
fn every_random_case_holds() {
    let text = std::fs::read_to_string(in_project("tests/typed/random-given.kmt")).unwrap();
    assert_script(&Solver::new(), &text);
}

#[test]
fn each_kind_rules_out_what_it_says() {
    let (a, b, p) = (kmt_test!(<Free> a?), kmt_test!(b?), kmt!(p));
    let kinds = [
        (Hypothesis::empty(&p), kmt!(p)),
        (Hypothesis::hoare(&a, &p, &b), kmt!(a?; p; not b?)),
        (Hypothesis::included(&a, &b), kmt!(a?; not b?)),
        (Hypothesis::equiv(&a, &b), kmt!(a?; not b? + b?; not a?)),
        (Hypothesis::commutes(&a, &p), kmt!(a?; p; not a? + not a?; p; a?)),
    ];
    for (hypothesis, ruled_out) in kinds {
        let solver = Solver::new();
        let given = solver.given([&hypothesis]);
        assert!(given.empty(&kmt!(q; #ruled_out; q*)).unwrap().holds(), "{hypothesis:?}");
        let verdict = given.included(&kmt!(1 + p), &kmt!(0)).unwrap();
        assert!(!solver.has_trace(&ruled_out, verdict.witness().unwrap().trace()).unwrap());
    }
}

#[test]
fn they_apply_in_any_theory() {
    let script = "theory nat
        check hoare(1, inc(x)*, x < 5) given empty(x > 4)
        check not hoare(1, inc(x)*, x < 4) given empty(x > 4)
        theory ltlf(netkat)
        check empty(f <- 1; f <- 2; g <- 1) given included(f = 2, not last(f = 1))
        theory u8
        let small = x < 9; y < 9
        check equiv(small; havoc(x), small; havoc(x); small) given equiv(havoc(x); small, small; havoc(x))";
    assert_script(&Solver::new(), script);
}

#[test]
fn assertions_take_them() {
    let p = kmt!(<Free> p);
    assert_equiv!(#p; while a? { q }, #p given empty(#p; a?));
    assert_not_equiv!(<Free> p; a?, a?; p, given equiv(b?; p, p; b?), "b? is another test");
    assert_hoare!(<Free> a?, p; q, c? given hoare(a?, p, b?), hoare(b?, q, c?),);
    assert_empty!(<Free> given; a? given empty(given));
    kmt_static::static_assert_hoare!(<Free> i?, while a? { p }, i? given hoare(i?; a?, p, i?));
}

#[test]
fn only_the_tests_that_move_commute() {
    crate::support::assert_script(
        &Solver::new(),
        "theory free
         check empty(a?; b?; p; not a?) given equiv(a?; b?; p, b?; p; a?)
         check not empty(a?; b?; p; not b?) given equiv(a?; b?; p, b?; p; a?)
         check empty(a?; b?; p; not b?) given equiv(p; a?; b?, a?; b?; p)",
    );
}

#[test]
fn any_other_hypothesis_is_refused() {
    let error = |text: &str| {
        Script::parse(&format!("theory free\n{text}"), &kmt_theories::catalog())
            .unwrap_err()
            .to_string()
    };
    for other in ["equiv(p; q, q; p)", "included(p, q)", "same(a?, b?)", "equiv(a?; p, p; b?)"] {
        let error = error(&format!("check equiv(p, q) given empty(r), {other}"));
        assert!(error.starts_with("2:35: ") && error.contains("undecidable in general"), "{error}");
    }
    assert!(
        error("check same(p, q) given empty(r)").contains("`given` is for the relations on traces")
    );
}

#[test]
fn hypotheses_that_leave_no_trace_get_a_warning() {
    for (check, warns) in [
        ("equiv(p, q) given empty(a?), empty(not a?)", true),
        ("equiv(p, q) given empty(p + q)", true),
        ("hoare(a?, p, b?) given hoare(a?, p, c?), hoare(a?, p, not c?)", true),
        ("empty(p) given included(1, 0)", true),
        ("empty(p; a?) given hoare(1, p, not a?)", false),
        ("hoare(a?, p, b?) given hoare(a?, p, b?)", false),
    ] {
        let warnings = late_warnings(&format!("theory free check {check}"));
        assert_eq!(warnings.contains("rule out every trace"), warns, "{check}: {warnings}");
    }
}
