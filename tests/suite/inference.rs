//! Pushback that nobody wrote.

mod havoc;
mod limits;
mod random;
mod signed;
mod theories;

use crate::support::{term, test};
use kmt::{Engine, Solver, Term, Theory};

fn solvers() -> [Solver; 2] {
    [Engine::Automata, Engine::Normalize].map(|engine| Solver::new().engine(engine))
}

/// Asserts that both engines give the triple this verdict.
#[track_caller]
fn hoare<T: Theory>(holds: bool, pre: &str, program: &str, post: &str) {
    for solver in solvers() {
        let verdict = solver.hoare::<T>(&test(pre), &term(program), &test(post)).unwrap();
        assert_eq!((verdict.holds(), verdict.witness().is_none()), (holds, holds), "{verdict}");
    }
}

/// Asserts that both engines find the terms equivalent.
#[track_caller]
fn equiv<T: Theory>(p: &str, q: &str) {
    for solver in solvers() {
        let verdict = solver.equiv::<T>(&term(p), &term(q)).unwrap();
        assert!(verdict.holds(), "{verdict}");
    }
}

/// The error with which both engines refuse to say whether the term is empty.
#[track_caller]
fn refusal<T: Theory>(text: &str) -> String {
    let term: Term<T> = term(text);
    let [automata, normalized] = solvers().map(|solver| solver.empty(&term).unwrap_err());
    assert_eq!((automata.kind(), &automata), (kmt::ErrorKind::Theory, &normalized));
    automata.to_string()
}
