//! The engines agree with each other and with the interpreter. The bytes steer a generator of terms.
#![no_main]

#[allow(dead_code)]
#[path = "../../tests/suite/support/generate.rs"]
mod generate;
#[path = "../../tests/suite/support/loops.rs"]
mod loops;
#[path = "../../tests/suite/support/oracle.rs"]
mod oracle;

use generate::Generator;
use kmt::{Engine, Solver, Term, Theory, Verdict};
use kmt_theories::{Builtin, Visitor};

struct Case<'a>(Generator<'a>);

impl Visitor for Case<'_> {
    type Output = ();

    fn visit<T: Theory>(self) {
        let Self(mut generator) = self;
        if (generator.choose)(4) == 3 {
            let term = generator.guarded_loop().parse::<Term<T>>().unwrap();
            // A loop may be too hard, or have an opaque action.
            let _ = loops::assert_normal_form(&term, &generator.loop_starts());
            return;
        }
        let (p, q) = generator.pair(4);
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

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut choices = bytes.iter().map(|&byte| usize::from(byte));
    let theories: Vec<_> = Builtin::all().collect();
    let theory = theories[choices.next().unwrap_or(0) % theories.len()];
    theory.visit(Case(Generator::new(theory.name(), move |bound| {
        choices.next().unwrap_or(0) % bound
    })));
});
