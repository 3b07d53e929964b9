//! Normal forms of loops with several guarded branches, against the interpreter.

use super::generator;
use crate::support::loops::assert_normal_form;
use crate::support::{for_each_theory, term};
use kmt::{Engine, ErrorKind, Nat, Solver, Theory, Var, kmt};

/// Its pushback names values that no term does.
#[derive(Theory, Clone, Debug, PartialEq, Eq, Hash)]
#[theory(values = Nat)]
enum Exact {
    #[theory(test = "{x} = {n}", not = "{x} != {n}", equals(x, n))]
    Is { x: Var, n: u64 },
    #[theory(action = "inc({x})", writes = x, run = |old| old + 1)]
    #[pushback(Is { n: 0, .. } => false, Is { x, n } => Is { x, n: n - 1 })]
    Inc { x: Var },
    #[theory(action = "{x} := {m}", writes = x, run = |_| m)]
    #[pushback(Is { n, .. } => n == m)]
    Set { x: Var, m: u64 },
}

fn normal_forms_have_the_traces_of_their_loops<T: Theory>(theory: &str) {
    let mut generator = generator(theory, 8);
    let starts = generator.loop_starts::<T>();
    // Equalities on a type with many values have the subtlest diagrams.
    let rounds = if ["netkat", "exact"].contains(&theory) { 60 } else { 12 };
    let outcomes =
        (0..rounds).map(|_| assert_normal_form(&term(&generator.guarded_loop()), &starts));
    let errors: Vec<_> = outcomes.filter_map(Result::err).map(|error| error.kind()).collect();
    if theory.contains("free") {
        assert_eq!(errors, vec![ErrorKind::NoNormalForm; rounds]);
    } else {
        assert!(errors.len() <= rounds / 4, "too many loops have no normal form: {errors:?}");
    }
}
for_each_theory!(normal_forms_have_the_traces_of_their_loops);

#[test]
#[ignore = "slow"]
fn normal_forms_are_right_where_pushback_names_new_values() {
    normal_forms_have_the_traces_of_their_loops::<Exact>("exact");
}

#[test]
fn a_loop_cannot_pass_the_value_that_its_guard_excludes() {
    let six = kmt!(<Exact> f := 2; g := 1; inc(f); inc(f); inc(f); inc(f); inc(f); inc(f));
    let guarded = kmt!(f := 2; g := 1; (g != 7; f != 7; inc(f) + inc(g))*; f = 8);
    for engine in [Engine::Automata, Engine::Normalize] {
        let verdict = Solver::new().engine(engine).included(&six, &guarded).unwrap();
        assert_eq!(verdict.to_bool(), Some(false));
    }
}
