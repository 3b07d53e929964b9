//! The SMT back end. These need `z3` or `cvc5`, and a shell to stand in for a broken solver.

use kmt::smt::{Formula, Int};
use kmt::{Engine, ErrorKind, Limit, Nat, Solver, Theory, Var, Verdict};
use kmt::{assert_empty, assert_equiv, assert_not_empty, check_laws, kmt};
use kmt_theories::{Ltlf, NetKat, Product};
use std::time::Duration;

#[derive(Theory, Clone, Debug, PartialEq, Eq, Hash)]
#[theory(values = Nat)]
enum Sums {
    #[theory(test = "{x} > {n}", above(x, n))]
    Gt { x: Var, n: u64 },
    #[theory(test = "{b}?", flag(b))]
    On { b: Var },
    #[theory(test = "sum({x}, {y}) > {n}", smt = (Int::var(&x) + Int::var(&y)).gt(n))]
    #[theory(holds = |state| state.get::<Nat>(&x) + state.get::<Nat>(&y) > n)]
    Sum { x: Var, y: Var, n: u64 },
    #[theory(test = "odd_or({x}, {b})", smt = !(Int::var(&x) % 2).equals(0) | Formula::is(&b, &true))]
    #[theory(holds = |state| state.get::<Nat>(&x) % 2 == 1 || state.get(&b))]
    OddOr { x: Var, b: Var },
    #[theory(action = "double({z})", writes = z, run = |old| old * 2)]
    #[pushback(
        Gt { x, n } => Gt { x, n: n / 2 },
        OddOr { b, .. } => On { b },
        Sum { .. } => kmt::Pushback::Missing,
    )]
    Double { z: Var },
}

fn needs_the_solver() -> kmt::Term<Sums> {
    kmt!(x > 2; y > 3; not sum(x, y) > 6)
}

#[test]
fn the_solver_decides_sums_and_shares_variables_with_known_shapes() {
    for solver in [Solver::new(), Solver::new().engine(Engine::Normalize)] {
        assert!(solver.empty(&needs_the_solver()).unwrap().holds());
    }
    let verdict = kmt::empty(&kmt!(<Sums> x > 2; y > 3; not sum(x, y) > 7; not b?)).unwrap();
    assert_eq!(verdict.witness().unwrap().trace().first().to_string(), "b = F, x = 3, y = 4");
    assert_equiv!(<Sums> not x > 0; odd_or(x, b), not x > 0; b?);
    assert_equiv!(<Sums> double(x); odd_or(x, b), b?; double(x));
}

#[test]
fn encoded_theories_compose() {
    assert_empty!(<Ltlf<Product<NetKat, Sums>>> f = 1; ever(x > 4); always(not sum(x, y) > 4));
    assert_not_empty!(<Ltlf<Product<NetKat, Sums>>> f <- 1; last(last(sum(x, y) > 9; not x > 1)); not y > 0);
}

#[test]
fn the_law_checker_finds_the_rule_that_is_missing() {
    assert!(
        check_laws::<Sums>()
            .unwrap_err()
            .to_string()
            .contains("there is no rule for `double(x); sum(x, x) > 0`")
    );
}

#[test]
fn a_missing_or_unsure_solver_is_an_error() {
    for (command, message) in [
        (&["kmt-no-such-solver"][..], "cannot start the SMT solver `kmt-no-such-solver`"),
        (&["sh", "-c", "echo unknown; cat >/dev/null"], "answered `unknown`"),
        (&["sh", "-c", "echo '(error \"no\")'; cat >/dev/null"], "said (error \"no\")"),
        (&["true"], "ended without an answer"),
    ] {
        let error = Solver::new().smt_command(command).empty(&needs_the_solver()).unwrap_err();
        assert!(error.kind() == ErrorKind::Smt && error.to_string().contains(message), "{error}");
    }
}

#[test]
fn a_silent_solver_is_stopped_by_the_time_limit() {
    let solver = Solver::new().smt_command(["sleep", "600"]).timeout(Duration::from_millis(100));
    assert!(
        matches!(solver.empty(&needs_the_solver()), Ok(Verdict::Unknown(stopped)) if stopped.limit() == Limit::Time)
    );
}
