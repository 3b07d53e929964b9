//! The engines agree with each other and with the interpreter. The bytes steer a generator of terms.
#![no_main]

#[path = "../../tests/suite/support/conditions.rs"]
mod conditions;
#[allow(dead_code)]
#[path = "../../tests/suite/support/generate.rs"]
mod generate;
#[path = "../../tests/suite/support/lights.rs"]
mod lights;
#[path = "../../tests/suite/support/loops.rs"]
mod loops;
#[path = "../../tests/suite/support/model.rs"]
mod model;
#[path = "../../tests/suite/support/oracle.rs"]
mod oracle;
#[allow(dead_code)]
#[path = "../../tests/suite/support/results.rs"]
mod results;

#[path = "../../tests/suite/support/tokens.rs"]
mod tokens;

use generate::Generator;
use kmt::{Engine, Solver, Term, Theory, U4, Verdict};
use kmt_theories::{Builtin, IncNat, Ltlf, NetKat, Product, Typed, Visitor, Word};

struct Case<'a>(&'a str, Generator<'a>);

impl Visitor for Case<'_> {
    type Output = ();

    fn visit<T: Theory>(self) {
        let Self(theory, mut generator) = self;
        if (generator.choose)(5) == 4 {
            let [pre, p] = [generator.test(2), generator.term(3)];
            let post = generator.timeless_test(2);
            let triple =
                (&pre.parse().unwrap(), &p.parse::<Term<T>>().unwrap(), &post.parse().unwrap());
            let solver = Solver::new().memory_limit(4 << 20);
            conditions::assert_conditions_agree(&solver, triple);
            conditions::assert_dead_part_is_harmless::<T>(&solver, &generator.dead_part(), &p);
            return;
        }
        if (generator.choose)(4) == 3 && !theory.contains('*') {
            let term = generator.guarded_loop().parse::<Term<T>>().unwrap();
            // A loop may be too hard, or have an opaque action.
            let _ = loops::assert_normal_form(&term, &generator.loop_starts());
            return;
        }
        if (generator.choose)(3) == 2 {
            return each_strategy_alone::<T>(theory, generator);
        }
        let (p, q) = generator.pair(4);
        assert!(tokens::assert_tokens_read_alike::<T>(&p), "{p}");
        let [p, q] = [p, q].map(|text| text.parse::<Term<T>>().unwrap());
        let start = oracle::random_start(&mut generator);
        for is_inclusion in [false, true] {
            let decide = |engine| {
                let solver = Solver::new().engine(engine).memory_limit(8 << 20);
                let verdict =
                    if is_inclusion { solver.included(&p, &q) } else { solver.equiv(&p, &q) };
                verdict.map(|verdict| {
                    Some(verdict).filter(|verdict| !matches!(verdict, Verdict::Unknown(_)))
                })
            };
            let Some(automata) = decide(Engine::Automata).unwrap() else { continue };
            oracle::assert_agrees([&p, &q], is_inclusion, &automata, std::slice::from_ref(&start));
            match decide(Engine::Normalize) {
                Ok(Some(normalized)) => {
                    assert_eq!(normalized.to_bool(), automata.to_bool(), "{p}\n{q}");
                    let length = |verdict: &Verdict<T>| {
                        verdict.witness().map(|witness| witness.trace().actions().len())
                    };
                    assert!(length(&automata) <= length(&normalized), "{p}\n{q}");
                }
                Ok(None) => {}
                Err(error) => assert_eq!(error.kind(), kmt::ErrorKind::NoNormalForm),
            }
        }
    }
}

/// Every strategy that answers, about traces and about results, agrees with the interpreter and the others.
fn each_strategy_alone<T: Theory>(theory: &str, mut generator: Generator<'_>) {
    let (p, q) = generator.rewrite();
    let [p, q] = [p, q].map(|text| text.parse::<Term<T>>().unwrap());
    let (starts, is_inclusion) =
        ([oracle::random_start(&mut generator)], (generator.choose)(2) == 1);
    let (mut runner, solver) =
        (results::Runner::new(theory, &[&p, &q]), Solver::new().memory_limit(1 << 20));
    for is_about_results in [false, true] {
        let mut first = None;
        for (name, alone) in solver.__each_decider().into_iter().chain([("all", solver.clone())]) {
            let verdict = match (is_about_results, is_inclusion) {
                (false, false) => alone.equiv(&p, &q),
                (false, true) => alone.included(&p, &q),
                (true, false) => alone.same(&p, &q),
                (true, true) => alone.refines(&p, &q),
            };
            let verdict = match verdict {
                Ok(Verdict::Unknown(_)) => continue,
                Err(error) if error.kind() == kmt::ErrorKind::Unsupported => continue,
                verdict => verdict.unwrap_or_else(|error| panic!("{name}: {p}\n{q}\n{error}")),
            };
            let starts = if first.is_none() { &starts[..] } else { &[] };
            assert_eq!(*first.get_or_insert(verdict.holds()), verdict.holds(), "{name}: {p}\n{q}");
            if verdict.witness().is_some_and(|witness| witness.trace().is_abridged()) {
                continue;
            } else if is_about_results {
                runner.assert_agrees([&p, &q], is_inclusion, &verdict, starts);
            } else {
                oracle::assert_agrees([&p, &q], is_inclusion, &verdict, starts);
            }
        }
    }
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut choices = bytes.iter().map(|&byte| usize::from(byte));
    let theories: Vec<_> = Builtin::all().collect();
    let number = choices.next().unwrap_or(0) % (theories.len() + 9);
    let case =
        |name| Case(name, Generator::new(name, move |bound| choices.next().unwrap_or(0) % bound));
    match (theories.get(number), number % 3) {
        (Some(theory), _) if theory.name() == "typed" => {
            case("typed").visit::<Typed<model::Model>>()
        }
        (Some(theory), _) if theory.name() == "ltlf(typed)" => {
            case("ltlf(typed)").visit::<Ltlf<Typed<model::Model>>>()
        }
        (Some(theory), _) => theory.visit(case(theory.name())),
        (None, 0) => case("nat*netkat").visit::<Product<IncNat, NetKat>>(),
        (None, 1) => case("netkat*u4").visit::<Product<NetKat, Word<U4>>>(),
        (None, _) => case("lights*u4").visit::<Product<lights::Lights, Word<U4>>>(),
    }
});
