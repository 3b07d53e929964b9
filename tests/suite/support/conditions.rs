//! Judges `sp`, `wp` and `hoare` by each other. The fuzzer uses this file too.

use super::oracle::assert_not_overruled;
use kmt::{Error, ErrorKind, Solver, Term, Test, Theory};

/// The condition, unless the theory cannot say it or a limit was reached.
fn found<T: Theory>(condition: Result<Test<T>, Error>) -> Option<Test<T>> {
    match condition {
        Err(error) if matches!(error.kind(), ErrorKind::Unsupported | ErrorKind::Stopped(_)) => {
            None
        }
        condition => Some(condition.unwrap()),
    }
}

/// Asserts that all agree on whether the triple holds: `hoare`, `sp` and `wp`, by each strategy and
/// by the compiled term. `post` must say nothing of the past. Gives the strongest postcondition.
#[track_caller]
pub(crate) fn assert_conditions_agree<T: Theory>(
    solver: &Solver,
    (pre, p, post): (&Test<T>, &Term<T>, &Test<T>),
) -> Option<Test<T>> {
    let is_within = |a: &Test<T>, b: &Test<T>| kmt::included(a, b).unwrap().holds();
    let verdict = solver.hoare(pre, p, post).unwrap();
    assert_not_overruled(&verdict);
    let holds = verdict.to_bool()?;
    let (ends, starts) = (found(solver.sp(pre, p)), found(solver.wp(p, post)));
    let shown = format!("{pre}\n{p}\n{post}\n{ends:?}\n{starts:?}");
    assert!(ends.as_ref().is_none_or(|ends| is_within(ends, post) == holds), "{shown}");
    assert!(starts.as_ref().is_none_or(|starts| is_within(pre, starts) == holds), "{shown}");
    for (name, alone) in solver.__each_decider() {
        let own = alone.hoare(pre, p, post).unwrap().to_bool();
        assert!(own.is_none_or(|own| own == holds), "{name}: {shown}");
        for (own, together) in [(alone.sp(pre, p), &ends), (alone.wp(p, post), &starts)] {
            if let (Some(own), Some(together)) = (found(own), together) {
                assert!(kmt::equiv(&own, together).unwrap().holds(), "{name}: {own}\n{shown}");
            }
        }
    }
    // The postcondition that was found is one, even where `post` tells nothing about it.
    let is_one = |ends| solver.hoare(pre, p, ends).unwrap().to_bool() != Some(false);
    assert!(ends.as_ref().is_none_or(is_one), "{shown}");
    ends
}

/// Asserts that `p` ends in the same states after a part that does nothing.
#[track_caller]
pub(crate) fn assert_dead_part_is_harmless<T: Theory>(solver: &Solver, dead: &str, p: &str) {
    let ends = |text: &str| found(solver.sp(&true.into(), &text.parse::<Term<T>>().unwrap()));
    if let (Some(with), Some(without)) = (ends(&format!("{dead}; {p}")), ends(p)) {
        assert!(kmt::equiv(&with, &without).unwrap().holds(), "{dead}; {p}\n{with}\n{without}");
    }
}
