//! Each strategy of the automata engine alone, stopped and resumed at every chance.

use crate::support::generate::Generator;
use crate::support::oracle::{assert_agrees, random_start};
use crate::support::{for_each_theory, in_project, term, test};
use kmt::{Script, Solver, State, Term, Theory, Trace, Verdict};
use kmt_theories::{Free, NetKat};
use std::fs;

#[test]
#[ignore = "slow"]
fn each_is_right_on_every_case_that_it_answers() {
    let files = fs::read_dir(in_project("tests/cases")).unwrap();
    let texts: Vec<_> =
        files.map(|entry| fs::read_to_string(entry.unwrap().path()).unwrap()).collect();
    let scripts: Vec<_> =
        texts.iter().map(|text| Script::parse(text, &kmt_theories::catalog()).unwrap()).collect();
    for (name, solver) in Solver::new().__each_decider() {
        let mut answered = 0;
        for (text, script) in texts.iter().zip(&scripts) {
            for check in script.checks() {
                let holds = check.holds(&check.decide(&solver).unwrap());
                assert_ne!(holds, Some(false), "{name}: {}", &text[check.span()]);
                answered += usize::from(holds.is_some());
            }
        }
        // These three are for results, end states and terms with no test, which have tests of their own.
        let is_for_others =
            ["chaining whole parts", "shifting ranges", "regular languages"].contains(&name);
        assert!(answered >= 50 || is_for_others, "{name} answered only {answered}");
    }
}

fn each_agrees_with_the_interpreter<T: Theory>(theory: &str) {
    let mut random = fastrand::Rng::with_seed(11);
    let mut generator = Generator::new(theory, move |bound| random.usize(..bound));
    for round in 0..40 {
        let (p, q) = generator.pair(3);
        let (p, q, is_inclusion) = (term::<T>(&p), term::<T>(&q), round % 3 == 0);
        let decide = |solver: &Solver| {
            if is_inclusion { solver.included(&p, &q) } else { solver.equiv(&p, &q) }.unwrap()
        };
        let together = decide(&Solver::new());
        assert_agrees(
            [&p, &q],
            is_inclusion,
            &together,
            &[(); 2].map(|()| random_start(&mut generator)),
        );
        for (name, solver) in Solver::new().__each_decider() {
            let alone = decide(&solver);
            if !matches!(alone, Verdict::Unknown(_)) {
                assert_eq!(alone.to_bool(), together.to_bool(), "{name}: {p}\n{q}");
                assert_agrees([&p, &q], is_inclusion, &alone, &[]);
            }
        }
    }
}
for_each_theory!(each_agrees_with_the_interpreter, and products of unlike ones);

/// Terms that share their parts, as those made from automata do.
#[test]
fn regular_languages_agree_with_the_other_strategies() {
    let solvers = Solver::new().__each_decider();
    let alone = |wanted| &solvers.iter().find(|(name, _)| *name == wanted).unwrap().1;
    let (mut random, mut answers) = (fastrand::Rng::with_seed(12), [0; 2]);
    for _ in 0..300 {
        let mut pairs = ["a", "b", "1"].map(|leaf| [term::<Free>(leaf), term(leaf)]).to_vec();
        for _ in 0..9 {
            let [[p, q], [r, s], [t, u]] = [(); 3]
                .map(|()| pairs[pairs.len() - 1 - random.usize(..pairs.len().min(5))].clone());
            pairs.push(match random.usize(..12) {
                0..=2 => [&p * (&r + &t), &q * &s + &q * &u],
                3..=5 => [(&p + &r) * &t, &s * &u + &q * &u],
                6..=7 => [p.clone().star() * &r, &s + &q * q.clone().star() * &s],
                8..=9 => [&p * (&r * &p).star(), (&q * &s).star() * &q],
                10 => [&p + &r, &s * &q + &q],
                _ => [&p * &r, &s * &q],
            });
        }
        let [p, q] = pairs.pop().unwrap();
        let verdict = alone("regular languages").equiv(&p, &q).unwrap();
        let other = alone("bisimulation by SAT").equiv(&p, &q).unwrap().to_bool();
        if matches!(verdict, Verdict::Unknown(_)) {
            continue;
        }
        assert!(other.is_none() || other == verdict.to_bool(), "{p}\n{q}");
        assert_agrees([&p, &q], false, &verdict, &[Trace::new(State::new())]);
        answers[usize::from(verdict.holds())] += 1;
    }
    assert!(answers.iter().all(|&count| count >= 50), "{answers:?}");
}

/// Queries on one large term go to a compiled term, which the normalizer and the lone strategies do not.
#[test]
fn shared_work_changes_no_verdict_and_no_witness() {
    let (mut random, shared, mut answers) = (fastrand::Rng::with_seed(13), Solver::new(), [0; 2]);
    let rounds =
        shared.__each_decider().into_iter().find(|(name, _)| *name == "backward rounds").unwrap().1;
    for _ in 0..6 {
        let mut rule = |sw| {
            let [dst, next, tag] = [5, 14, 3].map(|bound| random.usize(..bound));
            let guard = ["tag = 0", "tag != 1", "1", "(tag = 2 + dst = 1)"][random.usize(..4)];
            let action = [format!("tag <- {tag}"), "dup".into(), "1".into()];
            format!("sw = {sw}; dst = {dst}; {guard}; sw <- {next}; {}", action[random.usize(..3)])
        };
        let net = term::<NetKat>(&format!(
            "({})*",
            (0..60).map(|index| rule(index % 14)).collect::<Vec<_>>().join(" + ")
        ));
        for _ in 0..40 {
            let (from, to) = (random.usize(..3), random.usize(..16));
            let pre = test(
                &[format!("sw = {from}"), format!("sw = {from}; dst != 2"), "tag = 7".into()]
                    [random.usize(..3)],
            );
            let post = test(
                &[
                    format!("sw != {to}"),
                    format!("sw != {to} + tag = 1"),
                    format!("sw != {to} + tag != 9"),
                ][random.usize(..3)],
            );
            let [kept, fresh, plain] = [&shared, &Solver::new(), &rounds]
                .map(|solver| solver.hoare(&pre, &net, &post).unwrap());
            assert_eq!(kept.to_string(), fresh.to_string());
            let length = |verdict: &Verdict<NetKat>| {
                verdict.witness().map(|witness| witness.trace().actions().len())
            };
            assert_eq!(length(&kept), length(&plain), "{pre}\n{net}\n{post}");
            assert_agrees([&(&pre * &net * !&post), &Term::zero()], true, &kept, &[]);
            answers[usize::from(kept.holds())] += 1;
        }
    }
    assert!(answers.iter().all(|&count| count >= 30), "{answers:?}");
}

/// From any start a table is read backwards, and from a precondition forwards.
#[test]
fn a_long_table_is_decided_from_either_end() {
    let rule =
        |i| format!("if dst = 10.{}.{}.0/24 {{ pt <- {} }} else ", i % 200 / 16, i % 200, i / 50);
    let table = term::<NetKat>(&((0..400).map(rule).collect::<String>() + "{ pt <- 9 }"));
    for pre in ["1", "dst = 10.0.0.0/8"].map(test) {
        // The rules from the 200th on are all shadowed.
        for (port, is_used) in [(0, true), (3, true), (4, false), (7, false), (9, true)] {
            let post = test(&format!("pt != {port}"));
            let verdict = kmt::hoare(&pre, &table, &post).unwrap();
            assert_eq!(verdict.to_bool(), Some(!is_used), "{pre}, {post}");
            assert_agrees([&(&pre * &table * !&post), &Term::zero()], true, &verdict, &[]);
        }
    }
}

/// With a test in it, a term is no regular expression, and its subset automaton has 2^24 states.
#[test]
fn antichains_decide_what_determinizing_cannot() {
    let suffix = ["(p + q)"; 24].join("; ");
    let [few, many] =
        ["p", "(p + q)"].map(|step| term::<Free>(&format!("(p + q)*; a?; p; {step}; {suffix}")));
    assert!(Solver::new().memory_limit(32 << 20).included(&few, &many).unwrap().holds());
}
