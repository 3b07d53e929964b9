//! `same`, `refines` and `sp`.

mod conditions;
mod long_witnesses;
mod naturals;
mod only;

use crate::support::conditions::{assert_conditions_agree, assert_dead_part_is_harmless};
use crate::support::generate::Generator;
use crate::support::lights::Lights;
use crate::support::oracle::random_start;
use crate::support::results::Runner;
use crate::support::{assert_script, for_each_theory, in_project, term, test};
use kmt::{Engine, ErrorKind, Script, Side, Solver, Term, Theory, Trace, Var, Verdict};
use kmt::{assert_not_same, assert_refines, assert_same, kmt};
use kmt_theories::{BitVec, IncNat, NetKat, Product, Word};
use std::collections::BTreeMap;
use std::fs;

fn generator(theory: &str, seed: u64) -> Generator<'_> {
    let mut random = fastrand::Rng::with_seed(seed);
    Generator::new(theory, move |bound| random.usize(..bound))
}

#[test]
#[ignore = "slow"]
fn every_case_holds_and_no_strategy_alone_says_otherwise() {
    let (mut checks, mut answered) = (0, BTreeMap::<_, usize>::new());
    for entry in fs::read_dir(in_project("tests/results")).unwrap() {
        let text = fs::read_to_string(entry.unwrap().path()).unwrap();
        for check in Script::parse(&text, &kmt_theories::catalog()).unwrap().checks() {
            assert_eq!(
                check.holds(&check.decide(&Solver::new()).unwrap()),
                Some(true),
                "{}",
                &text[check.span()]
            );
            checks += 1;
            for (name, alone) in solver().__each_decider() {
                let holds =
                    answer("any", check.decide(&alone)).and_then(|verdict| check.holds(&verdict));
                assert_ne!(holds, Some(false), "{name}: {}", &text[check.span()]);
                *answered.entry(name).or_default() += usize::from(holds.is_some());
            }
        }
    }
    assert_eq!(checks, 392);
    for name in [
        "chaining forwards",
        "chaining whole parts",
        "doubling backwards",
        "doubling forwards",
        "unrolling by diagrams",
        "unrolling into SAT",
    ] {
        assert!(answered[name] >= 80, "{answered:?}");
    }
}

/// Whether a theory promises a verdict on every pair of terms.
fn is_finite(theory: &str) -> bool {
    ["bool", "netkat", "free", "u4", "i4"].contains(&theory)
}

/// The verdict, unless the theory may do without one and does.
fn answer<A>(theory: &str, verdict: Result<Verdict<A>, kmt::Error>) -> Option<Verdict<A>> {
    match verdict {
        Err(error) if error.kind() == ErrorKind::Unsupported && !is_finite(theory) => None,
        Ok(Verdict::Unknown(_)) if !is_finite(theory) => None,
        verdict => Some(verdict.unwrap()),
    }
}

fn solver() -> Solver {
    Solver::new().memory_limit(2 << 20)
}

/// Distinct starts. In `bool` and `netkat` they are all that the tests tell apart.
fn starts<T: Theory>(theory: &str, generator: &mut Generator<'_>) -> Vec<Trace<T>> {
    let drawn = (0..if is_finite(theory) { 200 } else { 3 }).map(|_| random_start::<T>(generator));
    let is_read =
        |var: &Var| theory != "bool" && theory != "free" || ["a", "b"].contains(&var.as_str());
    let key = |start: &Trace<T>| {
        start
            .first()
            .iter()
            .filter(|(var, _)| is_read(var))
            .map(|(_, value)| value.clone())
            .collect::<Vec<_>>()
    };
    drawn
        .map(|start| (key(&start), start))
        .collect::<BTreeMap<_, _>>()
        .into_values()
        .take(36)
        .collect()
}

fn same_agrees_with_running_both_sides<T: Theory>(theory: &str) {
    let mut generator = generator(theory, 21);
    let (starts, mut answers) = (starts::<T>(theory, &mut generator), [0; 2]);
    for round in 0..if theory == "nat*netkat" { 90 } else { 30 } {
        let (p, q) = generator.rewrite();
        let (p, q, is_inclusion) = (term::<T>(&p), term::<T>(&q), round % 3 != 1);
        let decide = |solver: &Solver| {
            if is_inclusion { solver.refines(&p, &q) } else { solver.same(&p, &q) }
        };
        let solver = if is_finite(theory) { Solver::new() } else { solver() };
        let Some(together) = answer(theory, decide(&solver)) else { continue };
        let mut runner = Runner::new(theory, &[&p, &q]);
        runner.assert_agrees([&p, &q], is_inclusion, &together, &starts);
        answers[usize::from(together.holds())] += 1;
        for (name, alone) in solver.memory_limit(1 << 20).__each_decider() {
            if let Some(alone) = answer("any", decide(&alone)) {
                assert_eq!(alone.to_bool(), together.to_bool(), "{name}: {p}\n{q}");
                runner.assert_agrees([&p, &q], is_inclusion, &alone, &[]);
            }
        }
    }
    assert!(answers.iter().all(|&count| count >= 1), "{answers:?}");
}
for_each_theory!(same_agrees_with_running_both_sides, and products of unlike ones);

fn equiv_implies_same<T: Theory>(theory: &str) {
    let (mut generator, mut equivalent) = (generator(theory, 22), 0);
    for _ in 0..25 {
        let (p, q) = generator.pair(3);
        let (p, q) = (term::<T>(&p), term::<T>(&q));
        if kmt::equiv(&p, &q).unwrap().holds() {
            equivalent += 1;
            assert!(kmt::same(&p, &q).unwrap().holds(), "{p}\n{q}");
        }
    }
    assert!(equivalent >= 5);
}
for_each_theory!(equiv_implies_same);

fn sp_and_wp_are_adjoint<T: Theory>(theory: &str) {
    let (mut generator, mut answered) = (generator(theory, 23), 0);
    let solver = if is_finite(theory) { Solver::new() } else { solver() };
    for _ in 0..40 {
        let (pre, p) = (test::<T>(&generator.test(1)), term::<T>(&generator.term(2)));
        let ends = assert_conditions_agree(&solver, (&pre, &p, &test(&generator.timeless_test(1))));
        assert!(ends.is_some() || !is_finite(theory), "{pre}\n{p}");
        if let Some(ends) = ends {
            assert!(kmt::equiv(&test(&ends.to_string()), &ends).unwrap().holds(), "{ends}");
            answered += 1;
        }
    }
    assert!(answered >= 3 || theory.starts_with("ltlf"), "{answered}");
}
for_each_theory!(sp_and_wp_are_adjoint, and products of unlike ones);

#[test]
fn a_dead_part_changes_no_condition() {
    let mut generator = generator("netkat", 26);
    for _ in 0..150 {
        let p = format!("{}; {}", generator.test(2), generator.term(2));
        assert_dead_part_is_harmless::<NetKat>(&Solver::new(), &generator.dead_part(), &p);
    }
}

#[test]
fn a_derived_theory_gets_results_with_no_more_work() {
    assert_same!(<Lights> next(a); next(a); next(a), 1);
    assert_not_same!(<Lights> next(a); look; next(a); next(a), look);
    assert_refines!(<Lights> a <- b, next(a)*);

    let phases = ["Red", "Green", "Amber"];
    let states = phases.iter().flat_map(|a| phases.map(|b| format!("a = {a}, b = {b}")));
    let starts: Vec<_> = states.map(|state| Trace::new(state.parse().unwrap())).collect();
    let leaves = [
        "a = Red",
        "not b = Green",
        "a := Amber",
        "b := Red",
        "next(a)",
        "next(b)",
        "a <- b",
        "b <- a",
        "look",
    ];
    let (mut random, mut answers) = (fastrand::Rng::with_seed(24), [0; 2]);
    for _ in 0..150 {
        let [a, b, c, d] = [(); 4].map(|()| leaves[random.usize(..leaves.len())]);
        let (p, q) = match random.usize(..3) {
            0 => (format!("{a}; {b}; {c}"), format!("{b}; {a}; {c}")),
            1 => (format!("({a} + {b}; {c})*; {d}"), format!("({a})*; ({b}; {c})*; {d}")),
            _ => (format!("({a}; {b})*"), format!("({a}; {b}; {c})*")),
        };
        let (p, q) = (term::<Lights>(&p), term(&q));
        let verdict = kmt::same(&p, &q).unwrap();
        Runner::new("lights", &[&p, &q]).assert_agrees([&p, &q], false, &verdict, &starts);
        answers[usize::from(verdict.holds())] += 1;
    }
    assert!(answers.iter().all(|&count| count >= 30), "{answers:?}");
}

#[test]
fn the_netkat_axioms_hold() {
    let (mut random, values) = (fastrand::Rng::with_seed(25), ["0", "80", "local", "10.0.0.1"]);
    for _ in 0..12 {
        let first = random.usize(..4);
        let (n, m) = (values[first], values[(first + random.usize(1..4)) % 4]);
        let script = format!(
            "theory netkat
             check same(f <- {n}; g <- {m}, g <- {m}; f <- {n})
             check same(f <- {n}; g = {m}, g = {m}; f <- {n})
             check same(dup; f = {n}, f = {n}; dup)
             check same(f <- {n}; f = {n}, f <- {n})
             check same(f = {n}; f <- {n}, f = {n})
             check same(f <- {n}; f <- {m}, f <- {m})
             check same(f = {n}; f = {m}, 0)
             check not same(dup; f <- {n}, f <- {n}; dup)
             check not same(dup; dup, dup)"
        );
        assert_script(&Solver::new(), &script);
    }
}

#[test]
fn a_witness_shows_both_ends() {
    let verdict =
        kmt::same(&kmt!(<IncNat> x = 1; inc(x); x *= 2), &kmt!(x = 1; x *= 2; inc(x))).unwrap();
    let witness = verdict.witness().unwrap();
    assert_eq!(
        (witness.side(), witness.other_end().unwrap().to_string()),
        (Side::Left, "x = 3".into())
    );
    let shown = "\
the left term has this run, and the right term cannot end as it does
  step  action   state
     0  (start)  x = 1
     1  inc(x)   x = 2
     2  x *= 2   x = 4
   left ends in x = 4
  right ends in x = 3";
    assert_eq!(witness.to_string(), shown);
    let several = kmt::refines(&kmt!(<NetKat> f <- 1), &kmt!(f <- 2 + f <- 3)).unwrap();
    assert_eq!(several.witness().unwrap().other_end(), None);
}

#[test]
fn a_failed_equivalence_points_to_same_where_that_would_help() {
    let report = |q: Term<IncNat>| kmt::equiv(&kmt!(inc(x); inc(x)), &q).unwrap().to_string();
    assert!(report(kmt!(x += 2)).ends_with("use `same`"));
    assert!(!report(kmt!(x += 3)).contains("same"));
}

#[test]
fn the_normalizer_decides_results_only_by_traces() {
    let normalizer = Solver::new().engine(Engine::Normalize);
    assert!(normalizer.same(&kmt!(<BitVec> b := T; b = T), &kmt!(b := T)).unwrap().holds());
    let error = normalizer.same(&kmt!(<BitVec> b := T; b := T), &kmt!(b := T)).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Unsupported);
}

#[test]
fn terms_are_sorted_by_results() {
    let terms = ["inc(x); inc(x)", "inc(x)", "x += 2"].map(term::<IncNat>);
    assert_eq!(Solver::new().classes_by_results(&terms).unwrap(), [vec![0, 2], vec![1]]);
}

/// Two bits have a code that is no `Phase`, and walking backwards must not end up there.
#[test]
fn a_type_of_three_values_has_no_fourth() {
    let [left, right] = ["left::l := Amber", "1"].map(|first| {
        let start = "not left::l = Red; not left::l = Green";
        term::<Product<Lights, Word<u8>>>(&format!("{start}; {first}; (y += z)*; y := 0; z := 0"))
    });
    let answers = Solver::new().__each_decider().into_iter().filter_map(|(name, alone)| {
        assert!(alone.same(&left, &right).unwrap().to_bool()?, "{name}");
        Some(name)
    });
    assert!(answers.collect::<Vec<_>>().contains(&"doubling backwards"));
}
