//! Long, deep and shared terms. Test threads have the usual stack of 2 MB.

use crate::support::{assert_script, term};
use kmt::{Engine, Solver, Term, Test, Theory, kmt, kmt_test};
use kmt_theories::{BitVec, Free, IncNat, Ltlf, NetKat};
use std::hash::{BuildHasher, RandomState};

const DEEP: usize = 200_000;

#[test]
fn a_sequence_of_a_million_parts() {
    let long = term::<Free>(&vec!["p; a?"; 500_000].join("; "));
    assert!(kmt::included(&long, &kmt!((p; a?)*)).unwrap().holds());
}

#[test]
#[ignore = "slow"]
fn a_sum_of_a_million_parts() {
    let wide = Term::sum((0..1_000_000).map(|part| kmt!(<NetKat> f = #(part % 50_000); g <- 1)));
    assert!(kmt::hoare(&kmt_test!(1), &wide, &kmt_test!(f != 50000)).unwrap().holds());
}

#[test]
#[ignore = "slow"]
fn nesting_of_two_thousand_is_decided_by_both_engines() {
    let nested =
        |open: &str, close: &str| format!("{}b = F{}", open.repeat(2000), close.repeat(2000));
    let script = format!(
        "theory ltlf(bool) check equiv({}, b = F) check not empty({}) check hoare(1, {}, b = F)",
        nested("not (a = T; a = F + ", ")"),
        nested("last(", ")"),
        nested("(a := T; ", " + b := F)"),
    );
    assert_script(&Solver::new(), &script);
    assert_script(&Solver::new().engine(Engine::Normalize), &script);
}

/// Builds a deep term twice; then compares, hashes, prints, parses and drops it.
fn deep<T: Theory>(seed: &Term<T>, wrap: impl Fn(Term<T>) -> Term<T>) -> Term<T> {
    let build = || (0..DEEP).fold(seed.clone(), |inner, _| wrap(inner));
    let (first, second, hasher) = (build(), build(), RandomState::new());
    assert!(first == second && hasher.hash_one(&first) == hasher.hash_one(&second));
    assert!(term::<T>(&first.to_string()) == second);
    first
}

#[test]
#[ignore = "slow"]
fn a_program_200_000_levels_deep() {
    let (p, q) = (kmt!(<Free> p), kmt!(q));
    let program = deep(&p, |inner| &q * inner + &p);
    assert!(kmt::included(&program, &kmt!(q*; p)).unwrap().holds());
}

#[test]
#[ignore = "slow"]
fn choices_nested_200_000_deep_on_the_left() {
    let (p, q) = (kmt!(<IncNat> inc(x)), kmt!(inc(y)));
    let program = (0..DEEP).fold(p.clone(), |inner, _| inner * &p + &q);
    assert_eq!(
        kmt::empty(&kmt!(x = 0; #program; x = 3))
            .unwrap()
            .witness()
            .unwrap()
            .trace()
            .actions()
            .len(),
        4
    );
}

#[test]
fn a_choice_with_many_moves_is_shared_under_several_guards() {
    let wide = Term::sum((0..40).map(|step| kmt!(<IncNat> x += #step)));
    let nest = (0..50)
        .fold(wide.clone(), |inner, bound| kmt!(y > #bound; (#inner + x *= 2) + y > 60; #inner));
    assert!(kmt::equiv(&nest, &kmt!(y > 49; (#wide + x *= 2))).unwrap().holds());
    assert_eq!(kmt::equiv(&nest, &kmt!(y > 48; (#wide + x *= 2))).unwrap().to_bool(), Some(false));
}

#[test]
#[ignore = "slow"]
fn a_test_200_000_levels_deep() {
    let (a, b) = (kmt_test!(<BitVec> a = T), kmt_test!(b = T));
    let guard = deep(&a, |inner| (!(inner.to_test().unwrap() * &b)).into());
    assert!(kmt::equiv(&kmt!(b = T; #guard), &kmt!(b = T; a = T)).unwrap().holds());
    assert!(kmt::empty(&guard).unwrap().witness().is_some());
}

#[test]
#[ignore = "slow"]
fn a_temporal_test_200_000_levels_deep() {
    let past = deep(&kmt!(<Ltlf<BitVec>> a = T), |inner| {
        Ltlf::Last { a: inner.to_test().unwrap() }.into()
    });
    assert!(kmt::empty(&kmt!(#past; start)).unwrap().holds());
}

#[test]
fn shared_parts_are_never_unfolded() {
    let double = |seed: Term<Ltlf<IncNat>>, join: fn(&Term<Ltlf<IncNat>>) -> Term<Ltlf<IncNat>>| {
        let build = || (0..100).fold(seed.clone(), |part, _| join(&part));
        let (first, second) = (build(), build());
        assert_eq!(first, second);
        assert!(
            first.to_string().len() < 30_000 && term::<Ltlf<IncNat>>(&first.to_string()) == first
        );
        assert!(kmt::equiv(&first, &second).unwrap().holds());
        first
    };
    let long = double(kmt!(inc(x)), |p| p * p);
    assert_eq!(kmt::equiv(&long, &kmt!(inc(x))).unwrap().to_bool(), Some(false));
    let choice = double(kmt!(inc(x)), |p| kmt!(x > 1; #p + y > 1; #p));
    assert!(kmt::equiv(&choice, &kmt!((x > 1 + y > 1); inc(x))).unwrap().holds());
    assert_eq!(kmt::normalize(&choice).unwrap().to_string(), "(x > 1 + y > 1); inc(x)");
    let past = double(kmt!(x > 1), |a| a.to_test().map(|a: Test<_>| kmt!(since(#a, #a))).unwrap());
    assert!(kmt::equiv(&past, &kmt!(x > 1)).unwrap().holds());
}

#[test]
#[ignore = "slow"]
fn a_shared_part_before_different_endings_is_not_copied() {
    let lets = |step: &str| format!("let p = {step} ").repeat(100);
    let script = format!(
        "let p = inc(x) {} check not empty(p; y > 200) check hoare(1, p, x > 0)
         let p = 1 + inc(x) {} check not empty(p) check not equiv(p, inc(x))",
        lets("p; inc(y) + p; inc(z)"),
        lets("p; p"),
    );
    assert_script(&Solver::new(), &script);
}

#[test]
fn the_normalizer_is_polynomial_in_a_loops_constants() {
    let script = "check not empty(while y != 24 { inc(y)* })
        check equiv(inc(x)*; (if x = 15 { x := 18 } else { inc(x) }; inc(x)*)*, (inc(x) + x = 15; x := 18)*)";
    assert_script(&Solver::new().engine(Engine::Normalize).memory_limit(256 << 20), script);
}

#[test]
fn a_short_witness_is_found_in_a_graph_too_large_to_finish() {
    let long = (0..100).fold(kmt!(<IncNat> inc(x)), |p, _| &p * &p);
    let verdict = kmt::empty(&kmt!(#long + y := 0; inc(y)*; y > 4)).unwrap();
    assert_eq!(verdict.witness().unwrap().trace().actions().len(), 6);
}

#[test]
fn values_never_wrap() {
    let verdict =
        kmt::empty(&kmt!(<IncNat> x = 1; i = 0; while i < 100 { x *= 2; inc(i) })).unwrap();
    let witness = verdict.witness().unwrap();
    assert_eq!(witness.trace().last().to_string(), "i = 100, x = 1267650600228229401496703205376");
    assert!(
        witness.to_string().contains("...  (180 more steps)")
            && witness.to_string().lines().count() == 24
    );
}

#[test]
fn guards_that_are_hard_for_only_one_of_sat_and_diagrams() {
    let equal_pairs: Vec<_> =
        (0..40).map(|i| format!("(a{i} = T; b{i} = T + a{i} = F; b{i} = F)")).collect();
    let clear = |name| (0..40).map(move |i| format!("{name}{i} := F"));
    let clear: Vec<_> = clear("a").chain(clear("b")).collect();
    let parity = |name: &str, order: &mut dyn Iterator<Item = usize>| -> String {
        let step = |i| format!("let {name} = {name}; not b{i}? + not {name}; b{i}?\n");
        format!("let {name} = 0\n{}", order.map(step).collect::<String>())
    };
    let parities =
        parity("one", &mut (0..61)) + &parity("other", &mut (0..61).map(|i| i * 23 % 61));
    let script = format!(
        "theory bool check hoare(1, {}, {}) theory free {parities} check equiv(one; p, other; p)",
        clear.join("; "),
        equal_pairs.join("; ")
    );
    assert_script(&Solver::new(), &script);
}
