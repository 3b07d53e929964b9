//! Seeded random terms in every theory.

mod loops;

use crate::support::generate::Generator;
use crate::support::oracle::{assert_agrees, random_start, shortest_difference};
use crate::support::{for_each_theory, normalizer, term, test};
use kmt::{Engine, ErrorKind, Solver, Term, Test, Theory, Trace, View, kmt, kmt_test};
use kmt_theories::{BitVec, IncNat, Product};

fn generator(theory: &str, seed: u64) -> Generator<'_> {
    let mut random = fastrand::Rng::with_seed(seed);
    Generator::new(theory, move |bound| random.usize(..bound)).without_dead_parts()
}

fn solvers(theory: &str) -> Vec<Solver> {
    let normalizer = (!theory.contains("free")).then(|| Solver::new().engine(Engine::Normalize));
    [Solver::new()].into_iter().chain(normalizer).collect()
}

fn starts<T: Theory>(generator: &mut Generator<'_>, count: usize) -> Vec<Trace<T>> {
    (0..count).map(|_| random_start(generator)).collect()
}

fn kat_axioms_hold<T: Theory>(theory: &str) {
    let mut generator = generator(theory, 1);
    for _ in 0..8 {
        let [p, q, r] = [(); 3].map(|()| term::<T>(&generator.term(1)));
        let [a, b, c] = [(); 3].map(|()| test::<T>(&generator.test(2)));
        let laws: [(&str, Term<T>, Term<T>); 21] = [
            ("KA-Plus-Assoc", kmt!(#p + (#q + #r)), kmt!((#p + #q) + #r)),
            ("KA-Plus-Comm", kmt!(#p + #q), kmt!(#q + #p)),
            ("KA-Plus-Zero", kmt!(#p + 0), kmt!(#p)),
            ("KA-Plus-Idem", kmt!(#p + #p), kmt!(#p)),
            ("KA-Seq-Assoc", kmt!(#p; (#q; #r)), kmt!((#p; #q); #r)),
            ("KA-Seq-One", kmt!(1; #p), kmt!(#p)),
            ("KA-One-Seq", kmt!(#p; 1), kmt!(#p)),
            ("KA-Dist-L", kmt!(#p; (#q + #r)), kmt!(#p; #q + #p; #r)),
            ("KA-Dist-R", kmt!((#p + #q); #r), kmt!(#p; #r + #q; #r)),
            ("KA-Zero-Seq", kmt!(0; #p), kmt!(0)),
            ("KA-Seq-Zero", kmt!(#p; 0), kmt!(0)),
            ("KA-Unroll-L", kmt!(1 + #p; #p*), kmt!(#p*)),
            ("KA-Unroll-R", kmt!(1 + #p*; #p), kmt!(#p*)),
            ("BA-Plus-Dist", kmt!(#a + #b; #c), kmt!((#a + #b); (#a + #c))),
            ("BA-Plus-One", kmt!(#a + 1), kmt!(1)),
            ("BA-Excl-Mid", kmt!(#a + not #a), kmt!(1)),
            ("BA-Seq-Comm", kmt!(#a; #b), kmt!(#b; #a)),
            ("BA-Contra", kmt!(#a; not #a), kmt!(0)),
            ("BA-Seq-Idem", kmt!(#a; #a), kmt!(#a)),
            ("Denesting", kmt!((#p + #q)*), kmt!(#p*; (#q; #p*)*)),
            ("Sliding", kmt!(#p; (#q; #p)*), kmt!((#p; #q)*; #p)),
        ];
        for solver in solvers(theory) {
            for (name, left, right) in &laws {
                assert!(
                    solver.equiv(left, right).unwrap().holds(),
                    "{name}: {left} against {right}"
                );
            }
            let included = |p: Term<T>, q: &Term<T>| solver.included(&p, q).unwrap().holds();
            let (after, before) = (kmt!((#p + #r)*; #q), kmt!(#q; (#p + #r)*));
            assert!(
                included(kmt!(#q + #p; #after), &after) && included(kmt!(#p*; #q), &after),
                "KA-LFP-L"
            );
            assert!(
                included(kmt!(#q + #before; #p), &before) && included(kmt!(#q; #p*), &before),
                "KA-LFP-R"
            );
        }
    }
}
for_each_theory!(kat_axioms_hold);

/// The paper's consequences that have a premise, which is made true by construction.
fn conditional_consequences_hold<T: Theory>(theory: &str) {
    let mut generator = generator(theory, 2);
    for _ in 0..8 {
        let (p, a, b) = (
            term::<T>(&generator.term(2)),
            test::<T>(&generator.test(2)),
            test::<T>(&generator.test(2)),
        );
        let (q, r) = (kmt!(#p; #a), kmt!(not #a; #p; #a));
        let commuting = kmt!(#b; #p; #a + not #b; #p; not #a);
        let laws: [(&str, Term<T>, Term<T>); 5] = [
            ("premise", kmt!(#p; #a), kmt!(#a; #q + #r)),
            ("Star-Inv", kmt!(#p*; #a), kmt!((#a + #p*; #r); #q*)),
            ("Star-Expand", kmt!(#p; #a; (#p; #a)*), kmt!((#a; #q + #r); (#q + #r)*)),
            ("premise", kmt!(#commuting; #a), kmt!(#b; #commuting)),
            ("Pushback-Neg", kmt!(#commuting; not #a), kmt!(not #b; #commuting)),
        ];
        for (solver, (name, left, right)) in
            solvers(theory).iter().flat_map(|solver| laws.iter().map(move |law| (solver, law)))
        {
            assert!(solver.equiv(left, right).unwrap().holds(), "{name}: {left} against {right}");
        }
    }
}
for_each_theory!(conditional_consequences_hold);

fn engines_agree_with_the_interpreter<T: Theory>(theory: &str) {
    let mut generator = generator(theory, 3);
    let mut answers = [0; 2];
    for round in 0..60 {
        let (p, q) = generator.pair(3);
        let (p, q, is_inclusion) = (term::<T>(&p), term::<T>(&q), round % 3 == 0);
        let starts = starts(&mut generator, if theory.contains("free") { 2 } else { 8 });
        let decide = |solver: &Solver| {
            if is_inclusion { solver.included(&p, &q) } else { solver.equiv(&p, &q) }
        };
        let mut verdicts = vec![decide(&Solver::new()).unwrap()];
        if !theory.contains("free") {
            let normalized = decide(&normalizer(generator.has_words())).unwrap();
            let gave_up = generator.has_words() && normalized.to_bool().is_none();
            verdicts.extend((!gave_up).then_some(normalized));
        }
        assert!(
            verdicts.iter().all(|verdict| verdict.to_bool() == verdicts[0].to_bool()),
            "{p}\n{q}"
        );
        assert_agrees([&p, &q], is_inclusion, &verdicts[0], &starts);
        assert_agrees([&p, &q], is_inclusion, &verdicts[verdicts.len() - 1], &[]);
        answers[usize::from(verdicts[0].holds())] += 1;
    }
    assert!(answers.iter().all(|&count| count >= 5), "the samples are lopsided: {answers:?}");
}
for_each_theory!(engines_agree_with_the_interpreter);

/// The interpreter runs deeply shared parts as calls, which must change nothing.
#[test]
fn sharing_does_not_change_the_traces() {
    let mut generator = generator("product", 7);
    for round in 0..30 {
        let layer = |inner: &str, level: usize, other: &str| match (round + level) % 3 {
            0 => format!("({inner}; {other} + {inner})"),
            1 => format!("({inner}; (1 + {inner}))"),
            _ => format!("({inner} + {other}; {inner}*)"),
        };
        let mut unfolded = format!("(1 + {})", generator.term(1));
        let mut shared = format!("let p = {unfolded} in ");
        for level in 0..7 {
            let other = generator.term(0);
            shared += &format!("let p = {} in ", layer("p", level, &other));
            unfolded = layer(&unfolded, level, &other);
        }
        let [shared, unfolded] =
            [shared + "p", unfolded].map(|text| term::<Product<BitVec, IncNat>>(&text));
        assert_eq!(
            shortest_difference([&shared, &unfolded], false, &random_start(&mut generator), 3),
            None
        );
    }
}

fn has_test<T>(action: &Term<T>) -> bool {
    match action.view() {
        View::One => false,
        View::Sum(parts) | View::Seq(parts) => parts.iter().any(has_test),
        View::Star(body) => has_test(body),
        _ => action.is_test(),
    }
}

fn normal_forms_are_equivalent_and_have_their_tests_in_front<T: Theory>(theory: &str) {
    let mut generator = generator(theory, 4);
    if theory.contains("free") {
        assert_eq!(
            kmt::normalize(&term::<T>("p; a?")).unwrap_err().kind(),
            ErrorKind::NoNormalForm
        );
        return;
    }
    // A few normal forms with both words and a past take seconds to compare.
    let rounds = if generator.has_words() && theory.starts_with("ltlf") { 12 } else { 40 };
    for _ in 0..rounds {
        let p = term::<T>(&generator.term(2));
        let form = match normalizer(generator.has_words()).normalize(&p) {
            Err(error)
                if generator.has_words() && matches!(error.kind(), ErrorKind::Stopped(_)) =>
            {
                continue;
            }
            form => form.unwrap(),
        };
        for (guard, action) in form.summands() {
            assert!(!has_test(action) && !kmt::empty(guard).unwrap().holds(), "{form}");
        }
        assert_eq!(term::<T>(&form.to_string()), form.to_term());
        let verdict = kmt::equiv(&p, &form.to_term()).unwrap();
        assert!(verdict.holds(), "{p} against {form}: {verdict}");
        assert_agrees([&p, &form.to_term()], false, &verdict, &starts(&mut generator, 2));
    }
}
for_each_theory!(normal_forms_are_equivalent_and_have_their_tests_in_front);

fn printing_then_parsing_gives_the_term_back<T: Theory>(theory: &str) {
    let mut generator = generator(theory, 5);
    for round in 0..120 {
        let p = term::<T>(&generator.term(round % 8));
        assert_eq!(term::<T>(&p.to_string()), p);
        let a = test::<T>(&generator.test(3));
        assert_eq!(test::<T>(&a.to_string()), a);
    }
}
for_each_theory!(printing_then_parsing_gives_the_term_back, and products of unlike ones);

fn wp_is_a_precondition_and_the_weakest<T: Theory>(theory: &str) {
    let mut generator = generator(theory, 6);
    for _ in 0..40 {
        let (p, post) = (term::<T>(&generator.term(3)), test::<T>(&generator.test(2)));
        let pre: Test<T> = kmt::wp(&p, &post).unwrap();
        let solver =
            if generator.has_words() { Solver::new() } else { solvers(theory).pop().unwrap() };
        assert!(solver.hoare(&pre, &p, &post).unwrap().holds(), "wp({p}, {post}) = {pre}");
        // No weaker test will do, since every part of its complement has a bad run.
        for part in [Test::from(true)].into_iter().chain((0..6).map(|_| test(&generator.test(2)))) {
            let outside = kmt_test!(#part; not #pre);
            let is_empty = solver.empty(&outside).unwrap().holds();
            assert_eq!(
                solver.hoare(&outside, &p, &post).unwrap().holds(),
                is_empty,
                "wp({p}, {post}) = {pre}"
            );
        }
        let bad = kmt!(#p; not #post);
        for start in starts(&mut generator, 4) {
            let violates = shortest_difference([&kmt!(#pre; #bad), &Term::zero()], true, &start, 3);
            assert_eq!(violates, None, "wp({p}, {post}) = {pre} from {start:?}");
        }
        // Exactly: a start has a bad run when some summand of the normal form applies.
        if let Ok(form) = normalizer(generator.has_words()).normalize(&bad) {
            let has_bad_run = Test::any(form.summands().map(|(guard, _)| guard.clone()));
            assert!(kmt::equiv(&!has_bad_run, &pre).unwrap().holds(), "wp({p}, {post}) = {pre}");
        }
    }
}
for_each_theory!(wp_is_a_precondition_and_the_weakest);
