//! Claims that hold only for want of a trace.

use crate::support::command::kmt;
use crate::warnings::script;
use kmt::{Diagnostic, Solver, assert_hoare, assert_same};
use kmt_theories::IncNat;
use std::time::Duration;

/// The warning for the only check of a script, whose relation must hold.
#[track_caller]
fn warning(text: &str) -> Option<Diagnostic> {
    let (parsed, solver) = (script(text), Solver::new());
    let verdict = parsed.checks()[0].decide(&solver).unwrap();
    assert!(verdict.holds(), "{text}");
    parsed.checks()[0].warning(&verdict, &solver)
}

#[test]
fn a_triple_that_nothing_can_start_gets_a_warning() {
    let text = "theory ltlf(nat)\ncheck hoare(\n  x < 3; x > 3, inc(x), x = 0)\n\
        check not hoare(start; last(x = 1), 1, 0) check hoare(last(x = 1); x = 0, 1, x < 1)\n\
        check hoare(1, 0, 0) check hoare(x > 1, 1, 0) check empty(x < 0)";
    let (parsed, solver) = (script(text), Solver::new());
    let warning =
        |check: &kmt::Check, solver| check.warning(&check.decide(&Solver::new()).unwrap(), solver);
    let found = parsed.checks().iter().filter_map(|check| warning(check, &solver));
    assert_eq!(
        found.map(|w| (w.line(), w.column(), &text[w.span()])).collect::<Vec<_>>(),
        [(3, 3, "x < 3; x > 3"), (4, 17, "start; last(x = 1)")]
    );
    let stopped = Solver::new().timeout(Duration::ZERO);
    assert_eq!(warning(&parsed.checks()[0], &stopped), None);
}

#[test]
fn a_program_with_no_trace_gets_a_warning_that_says_where_it_stops() {
    for (text, program, stop) in [
        (
            "check hoare(x > 5,\n inc(y); x < 3; inc(x), y = 0)",
            "inc(y); x < 3; inc(x)",
            "gets past `x < 3`",
        ),
        (
            "theory u32 check hoare(1, i := 0; while i < 9 { j += 1 }, i = 77)",
            "i := 0; while i < 9 { j += 1 }",
            "leaves the loop with `i >= 9`",
        ),
        ("check refines(b := T; not b = T, inc(x))", "b := T; not b = T", "gets past `b != T`"),
        (
            "theory free check same(p; a?; not a?, while true { q }; b?; !b?)",
            "p; a?; not a?",
            "gets past `not a?`",
        ),
    ] {
        let found = warning(text).unwrap_or_else(|| panic!("{text}"));
        assert_eq!(&text[found.span()], program);
        assert_eq!(found.help().next(), Some(&*format!("no run {stop}")));
        assert!(!found.to_string().contains("to assign"), "{found}");
    }
    let found = warning("check hoare(x > 5,\n  while true { inc(x) }, x = 0)").unwrap();
    assert!(found.help().next().unwrap().starts_with("a loop never ends"));
    assert_eq!((found.line(), found.column()), (2, 3));
}

#[test]
fn a_test_that_looks_like_an_assignment_is_shown_as_one() {
    for (text, repairs) in [
        ("theory u32 check hoare(x > 0, x = (x + 1), x > 0)", &["`x := (x + 1)`"][..]),
        ("theory u32 check same(x = (x + 1), x = (x + 2))", &["`x := (x + 1)`", "`x := (x + 2)`"]),
        (
            "theory u8 check hoare(i = 0, while i != 9 { i = (i + 1); j = i }, j = 1)",
            &["`i := (i + 1)`"],
        ),
        ("theory netkat check hoare(sw = 1, dup; sw = 2; pt <- 1, pt = 7)", &["`sw <- 2`"]),
        ("check hoare(b = F, if x = 1 { b = T } else { b = T; inc(x) }, x = 7)", &["`b := T`"]),
        ("theory ltlf(nat) check hoare(x = 0, inc(x); last(x = 1), x = 7)", &[]),
    ] {
        let found = warning(text).unwrap_or_else(|| panic!("{text}"));
        let shown = found.help().filter_map(|help| Some(help.split_once("to assign, write ")?.1));
        assert_eq!(shown.collect::<Vec<_>>(), repairs, "{found}");
    }
}

#[test]
fn a_claim_that_has_a_trace_or_is_about_emptiness_gets_no_warning() {
    for check in [
        "hoare(x > 5, x < 3, 0)",
        "same(x > 5; x < 3, 0)",
        "same(inc(x); 0, x < 0)",
        "refines(x < 0, false)",
        "not same(x < 0, y < 0)",
        "equiv(x < 0, y < 0)",
        "hoare(x > 5, x < 7; inc(x), x = 7)",
        "refines(x = 1; inc(x), x := 2)",
        "hoare(i = 0, while i < 10_000_000 { inc(i) }, i > 5)",
    ] {
        assert_eq!(warning(&format!("check {check}")), None, "{check}");
    }
}

#[test]
fn only_the_start_of_a_huge_program_is_looked_at() {
    let doubled = "let p = (p + inc(y)); p ".repeat(12);
    let text =
        |program| format!("theory nat let p = inc(x) {doubled} check hoare(x = 0, {program}, 1)");
    assert!(warning(&text("x = 1; p")).is_some());
    assert_eq!(warning(&text("p; x = 0")), None);
}

#[test]
fn the_command_warns_of_its_arguments() {
    let warns = |arguments: &[&str]| {
        let output = kmt(&[&["--theory", "u8"], arguments].concat());
        assert_eq!(output.status, 0, "{output:?}");
        output.err.contains("to assign, write `x := (x + 1)`")
    };
    assert!(warns(&["--same", "inc(x)", "x = (x + 1)", "x = (x + 2)"]));
    assert!(warns(&["wp", "x = (x + 1)", "x > 0"]));
    assert!(!warns(&["--same", "x = (x + 1)", "x = (x + 2)", "0"]));
    assert!(!warns(&["wp", "x = (x + 1)", "0"]));
}

#[test]
fn an_assertion_warns_once_even_where_output_is_captured() {
    const CHILD: &str = "KMT_TEST_ASSERT_VACUOUSLY";
    let line = line!() + 3;
    if std::env::var_os(CHILD).is_some() {
        for limit in 1..4 {
            assert_hoare!(<IncNat> x > #limit, x = 0, y = 7);
            assert_same!(<IncNat> x > #limit; x = 0, 0);
        }
        return;
    }
    let mut child = std::process::Command::new(std::env::current_exe().unwrap());
    let output = child.arg("an_assertion_warns_once").env(CHILD, "1").output().unwrap();
    let warnings = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.success() && warnings.matches("warning: ").count() == 1, "{output:?}");
    assert!(warnings.contains(&format!("vacuity.rs:{line}:13: ")) && warnings.contains("`x := 0`"));
}

/// What the checks of a script are warned of once they are decided.
pub(crate) fn late_warnings(text: &str) -> String {
    let (script, solver) = (crate::warnings::script(text), Solver::new());
    let warning = |check: &kmt::Check| check.warning(&check.decide(&solver).unwrap(), &solver);
    script.checks().iter().filter_map(warning).map(|it| it.to_string()).collect()
}
