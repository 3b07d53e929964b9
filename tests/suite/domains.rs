//! The types of values that a theory can use.

mod signed;

use crate::support::term;
use kmt::{Engine, Solver, Term, Theory, Verdict};

fn error<T: Theory>(text: &str) -> String {
    text.parse::<Term<T>>().expect_err(text).to_string()
}

/// Where a trace starts that only one side has, which is `None` if there is none. Every engine must
/// agree on whether there is one.
#[track_caller]
fn difference<T: Theory>(left: &str, right: &str) -> Option<kmt::State> {
    let [first, second] = [Engine::Automata, Engine::Normalize].map(|engine| {
        match Solver::new().engine(engine).equiv(&term::<T>(left), &term(right)).unwrap() {
            Verdict::Holds => None,
            Verdict::Fails(witness) => witness.trace().states().next(),
            Verdict::Unknown(stopped) => panic!("{stopped}"),
        }
    });
    assert_eq!(first.is_some(), second.is_some());
    first
}
