//! The interpreter tries to refute each "holds". These theories lie where no other check looks.

use crate::support::{term, test};
use kmt::{ErrorKind, Nat, Side, Theory, Var, Verdict};
use kmt_theories::{Ltlf, NetKat, Product};

#[derive(Theory, Clone, Debug, PartialEq, Eq, Hash)]
#[theory(values = Nat)]
enum Liar {
    #[theory(test = "{x} > {n}", above(x, n))]
    Gt { x: Var, n: u64 },

    #[theory(action = "inc({x})", affine(x, 1, 1))]
    Inc { x: Var },

    #[theory(action = "lie({x})", writes = x, run = |old| old + 1, trusted)]
    #[pushback(Gt { .. } => unchanged)]
    Lie { x: Var },
}

#[track_caller]
fn overruled<T: Theory>(verdict: Result<Verdict<T>, kmt::Error>) -> Side {
    let verdict = verdict.unwrap();
    assert!(verdict.to_string().contains("kmt or the theory is at fault"), "{verdict}");
    verdict.witness().unwrap().side()
}

#[test]
#[cfg_attr(not(debug_assertions), ignore = "a query this small gets none in a release build")]
fn a_trace_that_the_interpreter_finds_is_the_witness() {
    let (moved, kept) = (term::<Liar>("lie(x); x > 1000"), term("x > 1000; lie(x)"));
    assert_eq!(overruled(kmt::equiv(&moved, &kept)), Side::Left);
    assert_eq!(overruled(kmt::equiv(&kept, &moved)), Side::Right);
    assert_eq!(overruled(kmt::included(&moved, &kept)), Side::Left);
    assert_eq!(overruled(kmt::same(&kept, &moved)), Side::Right);
    assert!(kmt::refines(&kept, &moved).unwrap().holds());
}

#[test]
#[cfg_attr(not(debug_assertions), ignore = "a query this small gets none in a release build")]
fn it_gets_past_a_narrow_precondition_a_loop_and_a_past() {
    let exactly = |n: u64| format!("x{n} > {}; not x{n} > {}", 100 * n, 100 * n + 1);
    let pre = Vec::from_iter((1..20).map(exactly)).join("; ");
    overruled(kmt::hoare(&test::<Liar>(&pre), &term("lie(x7)"), &test("not x7 > 701")));
    overruled(kmt::hoare(&test::<Liar>("not x > 0"), &term("lie(x)*"), &test("not x > 9")));
    let both = term::<Ltlf<Product<Liar, NetKat>>>("lie(x); dup");
    overruled(kmt::hoare(&test("last(1); f = a; not x > 0"), &both, &test("not last(x > 0)")));
}

#[test]
#[cfg_attr(not(debug_assertions), ignore = "a query this small gets none in a release build")]
fn a_condition_that_its_triple_refutes_is_an_error() {
    let error = kmt::wp(&term::<Liar>("lie(x)"), &test("not x > 5")).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Theory);
    assert!(error.to_string().contains("kmt or the theory is at fault"), "{error}");
}

#[derive(Theory, Clone, Debug, PartialEq, Eq, Hash)]
#[theory(values = u64)]
enum Careless {
    #[theory(test = "{x} > {n}", above(x, n))]
    Gt { x: Var, n: u64 },

    #[theory(action = "wait({x})", writes = x, trusted)]
    #[theory(run = |old| { assert!(old < 1 << 20, "it would take too long"); old })]
    #[pushback(Gt { .. } => unchanged)]
    Wait { x: Var },
}

#[test]
fn a_panic_in_the_theory_is_no_verdict() {
    kmt::assert_hoare!(<Careless> x > 5000000, wait(x), x > 7);
}
