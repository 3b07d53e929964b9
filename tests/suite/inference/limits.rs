//! What inference costs, and what it refuses.

use super::theories::pushback;
use super::{hoare, refusal};
use crate::support::primitive;
use kmt::{Nat, Theory, Var};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

static RUNS: AtomicUsize = AtomicUsize::new(0);

#[derive(Theory, Clone, Debug, PartialEq, Eq, Hash)]
enum Counted {
    #[theory(test = "{x} = {n}", equals(x, n))]
    Is { x: Var, n: u16 },
    #[theory(action = "{x} += {by}", writes = x)]
    #[theory(run = |old| { RUNS.fetch_add(1, Relaxed); old.wrapping_add(by) })]
    Add { x: Var, by: u16 },
}

#[test]
fn an_action_is_tabulated_once_for_all_tests() {
    // A few more runs find out what the action reads.
    let tables = || RUNS.swap(0, Relaxed) >> 16;
    let verdict = kmt::empty(&kmt::kmt!(<Counted>
        x = 65500; (not x = 64; x += 1; y += 1)*; x = 65
    ));
    assert!(verdict.unwrap().holds());
    assert_eq!(tables(), 1, "no test reads `y`");

    let verdict = kmt::empty(&kmt::kmt!(<Counted> x = 0; (not x = 60; x += 4; x += 2)*; x = 66));
    assert!(verdict.unwrap().holds());
    assert_eq!(tables(), 2);

    let action: Counted = primitive("x += 7");
    for n in 7..50 {
        let before = pushback(&action, &primitive(&format!("x = {n}")));
        assert_eq!(before.to_string(), format!("x = {}", n - 7));
    }
    assert_eq!(tables(), 1);
}

fn secret() -> Var {
    Var::new("secret")
}

#[derive(Theory, Clone, Debug, PartialEq, Eq, Hash)]
enum Prying {
    #[theory(test = "{x} = {n}", equals(x, n))]
    Is { x: Var, n: u8 },
    #[theory(action = "get({x})", writes = x, act = |state| state.set(&x, state.get::<u8>(&secret())))]
    Get { x: Var },
    #[theory(action = "iter({x})", writes = x, act = |state| state.set(&x, state.iter().count() as u8))]
    Iter { x: Var },
    #[theory(action = "seldom({x})", writes = x)]
    #[theory(act = |state| if state.get::<u8>(&x) == 201 { state.set(&x, state.get::<u8>(&secret())) })]
    Seldom { x: Var },
    #[theory(action = "by_clone({x})", writes = x, act = |state| state.set(&x, state.clone().get::<u8>(&secret())))]
    ByClone { x: Var },
    #[theory(action = "leak({x})", writes = x, act = |state| state.set(&secret(), state.get::<u8>(&x)))]
    Leak { x: Var },
}

#[test]
fn an_undeclared_read_is_an_error() {
    for action in ["get", "seldom", "by_clone"] {
        let error = refusal::<Prying>(&format!("secret = 5; {action}(x); x = 5"));
        assert!(
            error.contains("it reads `secret`, which its footprint does not declare"),
            "{error}"
        );
    }
    assert!(refusal::<Prying>("iter(x); x = 2").contains("it looks at the whole state"));
    assert!(refusal::<Prying>("leak(x); x = 2").contains("it leaves secret = 0"));
    let get: Prying = primitive("get(x)");
    assert!(matches!(get.pushback(&primitive("x = 5")), kmt::Pushback::Missing));
    hoare::<Prying>(true, "secret = 5", "get(secret)", "secret = 5");
}

/// The derive cannot judge any of these actions.
#[derive(Theory, Clone, Debug, PartialEq, Eq, Hash)]
enum Unjudged<V> {
    #[theory(test = "{x} = {v}", equals(x, v))]
    Is { x: Var, v: V },
    #[theory(action = "keep({x})", writes = x, run = |old| old)]
    Keep { x: Var },
    #[theory(test = "{n} > {bound}", above(n, bound))]
    Gt { n: Var, bound: u64 },
    #[theory(action = "inc({n})", writes = n, act = |state| state.set(&n, state.get::<Nat>(&n) + 1))]
    Inc { n: Var },
}

#[test]
fn the_query_judges_what_the_derive_cannot() {
    hoare::<Unjudged<u8>>(true, "x = 1", "keep(x)", "x = 1");
    for error in
        [refusal::<Unjudged<u32>>("keep(x); x = 1"), refusal::<Unjudged<u8>>("inc(n); n > 1")]
    {
        assert!(
            error.contains("more than 1048576 cases; write an arm of `#[pushback]`"),
            "{error}"
        );
    }
}

/// The old value is used, though no token names it.
#[derive(Theory, Clone, Debug, PartialEq, Eq, Hash)]
enum Formatting {
    #[theory(test = "{x} = {n}", equals(x, n))]
    Is { x: Var, n: u8 },
    #[theory(action = "digits({x})", writes = x, run = |old| format!("{old}").len() as u8)]
    Digits { x: Var },
}

#[test]
fn a_closure_is_constant_only_if_it_surely_is() {
    hoare::<Formatting>(true, "x = 100", "digits(x)", "x = 3");
}

fn scramble(value: u8) -> u8 {
    value.wrapping_mul(77).wrapping_add(13) & !1
}

#[derive(Theory, Clone, Debug, PartialEq, Eq, Hash)]
enum Scrambled {
    #[theory(test = "{x} = {v}", equals(x, v))]
    Is { x: Var, v: u8 },
    #[theory(action = "mix({x})", writes = x, run = |old| scramble(old))]
    Mix { x: Var },
}

#[test]
fn an_action_with_no_order_in_its_results_is_inverted_exactly() {
    let is = |value: u8| kmt::kmt_test!(<Scrambled> x = #value);
    for after in 0..=u8::MAX {
        let before = kmt::Test::any((0..=u8::MAX).filter(|&it| scramble(it) == after).map(is));
        kmt::assert_equiv!(<Scrambled> mix(x); #(is(after)), #before; mix(x));
    }
}
