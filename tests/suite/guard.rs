//! Written pushback is checked in the queries that use it.

use kmt::{Engine, ErrorKind, Solver, Term, Theory, Var, kmt};
use kmt_theories::{BitVec, Ltlf, Product};

/// Each action's pushback has an ordinary mistake.
#[derive(Theory, Clone, Debug, PartialEq, Eq, Hash)]
enum Slips {
    #[theory(test = "{x} = {n}", equals(x, n))]
    Is { x: Var, n: u16 },
    #[theory(action = "inc({x})", writes = x, run = |old| old.wrapping_add(1))]
    #[pushback(Is { n: 0, .. } => false, Is { x, n } => Is { x, n: n - 1 })]
    Inc { x: Var },
    #[theory(action = "upgrade({x})", writes = x, run = |old| if old == 80 { 443 } else { old })]
    #[pushback(Is { n: 80, .. } => false, Is { .. } => unchanged)]
    Upgrade { x: Var },
    #[theory(action = "halve({x})", writes = x, run = |old| old / 2)]
    #[pushback(Is { x, n } => Is { x, n: n.saturating_mul(2) })]
    Halve { x: Var },
}

#[track_caller]
fn refusal<T: Theory>(term: &Term<T>) -> String {
    let [automata, normalized] = [Engine::Automata, Engine::Normalize]
        .map(|engine| Solver::new().engine(engine).empty(term).unwrap_err());
    assert_eq!((automata.kind(), &automata), (ErrorKind::Theory, &normalized));
    automata.to_string()
}

#[test]
fn the_error_names_the_action_the_test_and_the_state() {
    assert_eq!(
        refusal(&kmt!(<Slips> x = 65535; inc(x); x = 0)),
        "a pushback is wrong: `inc(x); x = 0` pushes back to `0`, which is false in {x = 65535}; but the \
         action leads to {x = 0}, where `x = 0` is true; run `kmt::check_laws` on the theory"
    );
}

#[test]
fn unchanged_is_a_claim_too_and_neighbours_are_tried() {
    assert!(refusal(&kmt!(<Slips> p = 80; upgrade(p); p = 443)).contains("false in {p = 80}"));
    assert!(refusal(&kmt!(<Slips> not x = 600; halve(x); x = 300)).contains("false in {x = 601}"));
}

#[test]
fn a_test_that_only_a_loop_makes_is_checked_and_so_is_an_embedded_theory() {
    assert!(refusal(&kmt!(<Slips> x = 65000; inc(x)*; x = 40)).contains("`inc(x); x = 0`"));
    assert!(
        refusal(&kmt!(<Ltlf<Product<BitVec, Slips>>> p = 80; upgrade(p); ever(p = 443)))
            .contains("`upgrade(p); p = 443`")
    );
}

#[derive(Theory, Clone, Debug, PartialEq, Eq, Hash)]
enum Capped {
    #[theory(test = "{x} > {n}", above(x, n))]
    Gt { x: Var, n: u64 },
    #[theory(action = "tick({x})", writes = x, run = |old| if old < 20_000 { old + 1 } else { old })]
    #[pushback(Gt { n: 0, .. } => true, Gt { x, n } if n < 20_000 => Gt { x, n: n - 1 }, Gt { .. } => unchanged)]
    Tick { x: Var },
    #[theory(action = "stall({x})", writes = x, run = |old| if old == 1234 * 2 { old } else { old + 1 })]
    #[pushback(Gt { n: 0, .. } => true, Gt { x, n } => Gt { x, n: n - 1 })]
    Stall { x: Var },
}

#[test]
fn a_long_loop_is_checked_in_every_round_and_a_right_pushback_passes() {
    let stalled = kmt::hoare(
        &kmt::kmt_test!(<Capped> not x > 0),
        &kmt!(stall(x)*),
        &kmt::kmt_test!(not x > 12_000),
    );
    assert!(stalled.unwrap_err().to_string().contains("true in {x = 2468}"));
    kmt::assert_hoare!(<Capped> not x > 0, tick(x)*, not x > 20_000);
}
