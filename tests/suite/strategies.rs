//! Each strategy of the automata engine alone, stopped and resumed at every chance.

use crate::support::generate::Generator;
use crate::support::oracle::{assert_agrees, random_start};
use crate::support::{for_each_theory, in_project, term};
use kmt::{Script, Solver, Theory, Verdict};
use std::fs;

#[test]
fn each_is_right_on_every_case_that_it_answers() {
    let files = fs::read_dir(in_project("tests/cases")).unwrap();
    let texts: Vec<_> =
        files.map(|entry| fs::read_to_string(entry.unwrap().path()).unwrap()).collect();
    let scripts: Vec<_> =
        texts.iter().map(|text| Script::parse(text, &kmt_theories::catalog()).unwrap()).collect();
    for (name, solver) in Solver::new().__each_strategy() {
        let mut answered = 0;
        for (text, script) in texts.iter().zip(&scripts) {
            for check in script.checks() {
                let holds = check.holds(&check.decide(&solver).unwrap());
                assert_ne!(holds, Some(false), "{name}: {}", &text[check.span()]);
                answered += usize::from(holds.is_some());
            }
        }
        assert!(answered >= 50, "{name} answered only {answered}");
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
        for (name, solver) in Solver::new().__each_strategy() {
            let alone = decide(&solver);
            if !matches!(alone, Verdict::Unknown(_)) {
                assert_eq!(alone.to_bool(), together.to_bool(), "{name}: {p}\n{q}");
                assert_agrees([&p, &q], is_inclusion, &alone, &[]);
            }
        }
    }
}
for_each_theory!(each_agrees_with_the_interpreter);
