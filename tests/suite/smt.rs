//! The SMT back end. These need `z3` and `cvc5`, and a shell to stand in for a broken solver.

mod words;

use kmt::smt::{Formula, Int};
use kmt::{Engine, ErrorKind, Limit, Nat, Solver, State, Term, Theory, Var, Verdict};
use kmt::{check_laws, kmt};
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

/// Defines a test for each SMT solver, which calls `$check(solver)`.
macro_rules! for_each_solver {
    ($check:ident) => {
        mod $check {
            for_each_solver! { $check:
                z3 ["z3", "-in"],
                compliant_z3 ["z3", "-in", "smtlib2_compliant=true"],
                cvc5 ["cvc5", "--incremental", "--lang=smt2"],
                compliant_cvc5 ["cvc5", "--incremental", "--lang=smt2", "--print-success"],
            }
        }
    };
    ($check:ident: $($test:ident $command:expr,)*) => {$(
        #[test]
        fn $test() {
            super::$check(&kmt::Solver::new().smt_command($command));
        }
    )*};
}

#[track_caller]
fn is_empty<T: Theory>(solver: &Solver, term: &Term<T>) -> bool {
    solver.empty(term).unwrap().to_bool().unwrap()
}

fn sums_are_decided_and_share_variables_with_known_shapes(solver: &Solver) {
    for engine in [Engine::Automata, Engine::Normalize] {
        assert!(is_empty(&solver.clone().engine(engine), &needs_the_solver()));
    }
    let verdict = solver.empty(&kmt!(<Sums> x > 2; y > 3; not sum(x, y) > 7; not b?)).unwrap();
    assert_eq!(verdict.witness().unwrap().trace().first().to_string(), "b = F, x = 3, y = 4");
    let equiv = |p: Term<Sums>, q| solver.equiv(&p, &q).unwrap().holds();
    assert!(equiv(kmt!(not x > 0; odd_or(x, b)), kmt!(not x > 0; b?)));
    assert!(equiv(kmt!(double(x); odd_or(x, b)), kmt!(b?; double(x))));
}
for_each_solver!(sums_are_decided_and_share_variables_with_known_shapes);

fn encoded_theories_compose(solver: &Solver) {
    type Both = Ltlf<Product<NetKat, Sums>>;
    assert!(is_empty(solver, &kmt!(<Both> f = 1; ever(x > 4); always(not sum(x, y) > 4))));
    assert!(!is_empty(
        solver,
        &kmt!(<Both> f <- 1; last(last(sum(x, y) > 9; not x > 1)); not y > 0)
    ));
}
for_each_solver!(encoded_theories_compose);

#[derive(Theory, Clone, Debug, PartialEq, Eq, Hash)]
#[theory(values = u8)]
enum Division {
    #[theory(test = "{x} = {n}", equals(x, n))]
    Is { x: Var, n: u8 },
    #[theory(test = "quotient({x}, {down})", smt = ((Int::var(&x) - 7) / 2 + down).equals(0))]
    #[theory(holds = |state| less_seven(state, &x).div_euclid(2) == -i128::from(down))]
    Quotient { x: Var, down: u64 },
    #[theory(test = "remainder({x}, {n})", smt = ((Int::var(&x) - 7) % 2).equals(n))]
    #[theory(holds = |state| less_seven(state, &x).rem_euclid(2) == i128::from(n))]
    Remainder { x: Var, n: u64 },
}

fn less_seven(state: &State, var: &Var) -> i128 {
    i128::from(state.get::<u8>(var)) - 7
}

fn division_is_euclidean(solver: &Solver) {
    let both = kmt!(<Division> quotient(x, 4); remainder(x, 1));
    assert!(solver.equiv(&both, &kmt!(x = 0)).unwrap().holds());
    assert!(!is_empty(solver, &both));
}
for_each_solver!(division_is_euclidean);

/// Every shape that has no encoding, beside one that has.
#[derive(Theory, Clone, Debug, PartialEq, Eq, Hash)]
enum Mixed {
    #[theory(test = "{b}?", opaque(b))]
    Unknown { b: Var },
    #[theory(test = "named({f}, {name})", equals(f, name))]
    Named { f: Var, name: kmt::Name },
    #[theory(test = "field({g}, {value})", equals(g, value))]
    Field { g: Var, value: kmt::Constant },
    #[theory(test = "in({s}, {member})", member(s, member))]
    In { s: Var, member: u8 },
    #[theory(test = "{m}[{key}] = {value}", entry(m, key, value))]
    Has { m: Var, key: u8, value: bool },
    #[theory(test = "big({x}, {n})", smt = (Int::var(&x) * 2).gt(n))]
    #[theory(holds = |state| state.get::<Nat>(&x) * 2 > n)]
    Big {
        #[theory(values = Nat)]
        x: Var,
        n: u64,
    },
    #[theory(test = "clear({b})", smt = !Formula::is(&b, &kmt::Opaque(true)))]
    #[theory(holds = |state| !state.get::<kmt::Opaque>(&b).0)]
    Clear { b: Var },
    #[theory(action = "{p}", opaque)]
    Step { p: kmt::Name },
}

fn shapes_with_no_encoding_stay_with_the_engines(solver: &Solver) {
    let is_empty = |term: Term<Mixed>| is_empty(solver, &term);
    assert!(!is_empty(kmt!(b?; p; not b?)));
    assert!(!is_empty(kmt!(big(x, 3); b?; p; not b?; named(f, a); field(g, 10.0.0.1))));
    assert!(!is_empty(kmt!(big(x, 3); field(g, 80); in(s, 1); m[1] = T)));
    assert!(is_empty(kmt!(big(x, 3); b?; p; not big(x, 2))));
    assert!(is_empty(kmt!(big(x, 3); named(f, a); named(f, c))));
    assert!(is_empty(kmt!(big(x, 3); field(g, 80); field(g, local))));
    let error = solver.empty(&kmt!(<Mixed> clear(b); p; not clear(b))).unwrap_err();
    assert_eq!(error.to_string(), "`b` is an opaque test, which has no SMT encoding");
}
for_each_solver!(shapes_with_no_encoding_stay_with_the_engines);

#[test]
fn an_installed_solver_is_found() {
    assert!(is_empty(&Solver::new(), &needs_the_solver()));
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
