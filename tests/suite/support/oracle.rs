//! Judges verdicts by the interpreter. The fuzzer uses this file too.

use super::generate::Generator;
use kmt::{Catalog, Side, Solver, State, Term, Theory, Trace, Verdict, Witness};
use std::collections::BTreeSet;

/// A trace's actions and states. Those of different terms are comparable if they mention the same
/// variables.
type Key = (Vec<String>, Vec<State>);

pub(crate) fn random_start<T: Theory>(generator: &mut Generator<'_>) -> Trace<T> {
    let state = |text: &String| Catalog::new::<T>().parse_state::<T>(text).unwrap();
    let history: Vec<_> = generator.history().iter().map(state).collect();
    Trace::new(state(&generator.state())).after(history)
}

/// The fewest actions, up to `most`, in a trace from `start` that refutes `p = q`, or `p <= q`.
pub(crate) fn shortest_difference<T: Theory>(
    [p, q]: [&Term<T>; 2],
    is_inclusion: bool,
    start: &Trace<T>,
    most: usize,
) -> Option<usize> {
    // The dead summand makes each term mention the other's variables.
    let traces = |term: &Term<T>, other: &Term<T>| -> BTreeSet<Key> {
        let traces = Solver::new().traces(&(term + Term::zero() * other), start, most).unwrap();
        let key = |trace: Trace<T>| {
            (trace.actions().map(T::to_string).collect(), trace.states().collect())
        };
        traces.map(Result::unwrap).map(key).collect()
    };
    let (left, right) = (traces(p, q), traces(q, p));
    let only_right = right.difference(&left).filter(|_| !is_inclusion);
    left.difference(&right).chain(only_right).map(|(actions, _)| actions.len()).min()
}

#[track_caller]
pub(crate) fn assert_replays<T: Theory>([p, q]: [&Term<T>; 2], witness: &Witness<T>) {
    let has = |term| Solver::new().has_trace(term, witness.trace()).unwrap();
    assert_eq!(
        [has(p), has(q)],
        [witness.side() == Side::Left, witness.side() == Side::Right],
        "{p}\n{q}\n{witness}"
    );
}

/// The second opinion must not hide a wrong "holds" from the tests.
#[track_caller]
pub(crate) fn assert_not_overruled<T: std::fmt::Display>(verdict: &Verdict<T>) {
    assert!(!verdict.to_string().contains("is at fault"), "{verdict}");
}

/// Asserts that a witness replays, or that no short trace from `starts` refutes what holds.
#[track_caller]
pub(crate) fn assert_agrees<T: Theory>(
    terms: [&Term<T>; 2],
    is_inclusion: bool,
    verdict: &Verdict<T>,
    starts: &[Trace<T>],
) {
    assert_not_overruled(verdict);
    match verdict {
        Verdict::Fails(witness) => assert_replays(terms, witness),
        Verdict::Holds => {
            for start in starts {
                let difference = shortest_difference(terms, is_inclusion, start, 3);
                assert_eq!(difference, None, "{}\n{}\nfrom {start:?}", terms[0], terms[1]);
            }
        }
        Verdict::Unknown(stopped) => panic!("{stopped}"),
    }
}
