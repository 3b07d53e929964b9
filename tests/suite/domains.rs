//! The types of values that a theory can use.

mod compound;
mod nested;
mod signed;
mod stack;

use crate::support::term;
use kmt::{Domain, Engine, Solver, State, Term, Theory, Var, Verdict};

#[derive(Theory, Clone, Debug, PartialEq, Eq, Hash)]
enum Cell<N: Domain> {
    #[theory(test = "{x} = {n}", equals(x, n))]
    Is { x: Var, n: N },

    #[theory(action = "{x} := {n}", writes = x, run = |_| n.clone())]
    #[pushback(Is { n: m, .. } => n == m)]
    Set { x: Var, n: N },
}

fn error<T: Theory>(text: &str) -> String {
    text.parse::<Term<T>>().expect_err(text).to_string()
}

#[track_caller]
fn difference<T: Theory>(left: &str, right: &str) -> Option<State> {
    start_of_difference::<T>(&term(left), &term(right))
}

/// Where a trace starts that only one side has, which is `None` if there is none. Every engine must
/// agree on whether there is one.
#[track_caller]
fn start_of_difference<T: Theory>(left: &Term<T>, right: &Term<T>) -> Option<State> {
    let [first, second] = [Engine::Automata, Engine::Normalize].map(|engine| {
        match Solver::new().engine(engine).equiv(left, right).unwrap() {
            Verdict::Holds => None,
            Verdict::Fails(witness) => witness.trace().states().next(),
            Verdict::Unknown(stopped) => panic!("{stopped}"),
        }
    });
    assert_eq!(first.is_some(), second.is_some());
    first
}
