//! `same` and `refines` of some variables.

use super::{answer, generator, is_finite, solver, starts};
use crate::support::lights::Lights;
use crate::support::results::Runner;
use crate::support::{assert_script, for_each_theory, term};
use crate::vacuity::late_warnings;
use kmt::{ErrorKind, Script, Solver, Theory, assert_not_same, assert_refines, assert_same, kmt};
use kmt_theories::{NetKat, Word};

fn agrees_with_running_both_sides<T: Theory>(theory: &str) {
    let mut generator = generator(theory, 27);
    let starts = starts::<T>(theory, &mut generator);
    let choices: [&[&str]; 3] = [&["a", "x", "f", "l"], &["b", "y", "g", "m"], &[]];
    let mut answered = 0;
    for round in 0..if theory.starts_with("ltlf") { 6 } else { 24 } {
        let (p, q) = generator.rewrite();
        let (p, q, is_inclusion) = (term::<T>(&p), term::<T>(&q), round % 2 == 1);
        let shown = choices[round % 3];
        let is_mentioned =
            |name: &&str| Solver::new().only([*name]).same(&(&p + &q), &(&p + &q)).is_ok();
        let decide = |solver: &Solver| {
            let only = solver.only(shown.iter().copied().filter(is_mentioned));
            if is_inclusion { only.refines(&p, &q) } else { only.same(&p, &q) }
        };
        let solver = if is_finite(theory) { Solver::new() } else { solver() };
        let Some(together) = answer(theory, decide(&solver)) else { continue };
        let mut runner = Runner::new(theory, &[&p, &q]);
        runner.shown = Some(shown.into());
        runner.assert_agrees([&p, &q], is_inclusion, &together, &starts);
        answered += 1;
        for (name, alone) in solver.memory_limit(1 << 20).__each_decider() {
            if let Some(alone) = answer("any", decide(&alone)) {
                assert_eq!(alone.to_bool(), together.to_bool(), "{name}: {p}\n{q}\n{shown:?}");
                runner.assert_agrees([&p, &q], is_inclusion, &alone, &[]);
            }
        }
    }
    assert!(answered >= 1);
}
for_each_theory!(agrees_with_running_both_sides, and products of unlike ones);

#[test]
fn a_hidden_variable_still_counts_at_the_start_and_in_tests() {
    let script = "theory u32
        check same(t := x; x := y; y := t, x ^= y; y ^= x; x ^= y) only x, y
        check not same(t := x; x := y; y := t, x ^= y; y ^= x; x ^= y) only x, t
        check not same(x := t, havoc(t); x := t) only x
        check refines(x := t, havoc(t); x := t) only x
        theory nat
        check same(inc(x); inc(steps)*, inc(x)) only x
        check not same(inc(t); t > 3; inc(x), t > 3; inc(x)) only x
        theory ltlf(bool)
        check same(t := T; x := F; last(t = T), x := F) only x";
    assert_script(&Solver::new(), script);
}

#[test]
fn a_hidden_variable_is_remembered_past_a_visible_action() {
    let script = r#"theory netkat
        let show = if t = 1 { f <- 1 } else { f <- 2 }
        check same(t <- 1; dup; show, t <- 2; dup; f <- 1) only f
        check same((t <- 1 + t <- 2); dup; show, dup; (f <- 1 + f <- 2)) only f
        check not same((t <- 1 + t <- 2); dup; show; dup; show, dup; (f <- 1 + f <- 2); dup; (f <- 1 + f <- 2)) only f
        check not same(dup; show, t <- 1; dup; show) only "f"
        theory free
        check same(p; a?, p; not a?; 1 + p; b?; a?) only b
        check not same(p; a?; b?, p; not a?) only b
        theory u64
        check same(t := (x + 1); x := t, inc(x)) only x"#;
    assert_script(&Solver::new(), script);
}

#[test]
fn a_copy_that_could_outlive_a_visible_action_is_exact_or_refused() {
    assert_same!(<Lights> t <- a; look; next(a); a <- t, look only a);
    #[derive(Theory, Clone, Debug, PartialEq, Eq, Hash)]
    #[theory(values = kmt::Name)]
    enum Names {
        #[theory(action = "{x} <- {y}", copies(x, y))]
        Copy { x: kmt::Var, y: kmt::Var },
        #[theory(action = "look", visible)]
        Look,
    }
    let refusal = Solver::new().only(["x"]).same(&kmt!(<Names> t <- x; look; x <- t), &kmt!(look));
    assert_eq!(refusal.unwrap_err().kind(), ErrorKind::Unsupported);
}

#[test]
fn assertions_take_it_with_or_without_a_comma() {
    assert_same!(<Word<u8>> t := x; x := y; y := t, x ^= y; y ^= x; x ^= y only x, y);
    assert_refines!(<NetKat> f <- 1; g <- 1, f <- 1, only f, "with a {}", "message");
    assert_not_same!(<NetKat> only <- 1; g <- 1, only <- 2 only only);
}

#[test]
fn a_misspelt_name_is_an_error() {
    let only = Solver::new().only(["f", "prot"]);
    let error = only.same(&kmt!(<NetKat> f <- 1; port <- 1), &kmt!(f <- 1)).unwrap_err();
    assert!(error.kind() == ErrorKind::Sort && error.to_string().contains("`port`"), "{error}");

    // No limit turns it into a pass.
    let long = term::<NetKat>(&Vec::from_iter((0..500).map(|n| format!("f <- {n}"))).join("; "));
    for bits in 0..22 {
        let verdict = Solver::new().memory_limit(1 << bits).only(["g"]).same(&long, &long);
        assert!(verdict.ok().and_then(|verdict| verdict.to_bool()).is_none(), "{bits}");
    }
}

#[test]
fn a_witness_ends_with_what_is_compared() {
    let verdict = Solver::new().only(["f"]).same(&kmt!(<NetKat> f <- 1; g <- 1), &kmt!(f <- 2));
    assert!(verdict.unwrap().to_string().ends_with(" left ends in f = 1\n  right ends in f = 2"));
}

#[test]
fn slips_are_reported() {
    let warnings = late_warnings("theory nat check same(total := 1, total := 2) only totl");
    assert!(
        warnings.contains("`totl`, which is in neither term") && warnings.contains("`total`?"),
        "{warnings}"
    );
    let error = Script::parse("check equiv(1, 1) only x", &kmt_theories::catalog()).unwrap_err();
    assert!(error.to_string().starts_with("1:19: `only` is for `same` and `refines`"), "{error}");
}
