//! Judges `same`, `refines` and `sp` by running terms, a primitive at a time. The fuzzer uses this file too.

use super::generate::Generator;
use kmt::{Side, Solver, State, Term, Theory, Trace, Verdict, View};
use std::collections::{BTreeMap, BTreeSet};

/// A loop is left when it has this many outcomes.
const MOST_OUTCOMES: usize = 40;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Outcome {
    visible: Vec<(String, State)>,
    state: State,
    /// The earlier states, under a temporal theory.
    past: Vec<State>,
}

pub(crate) struct Runner<T> {
    /// It has no trace, but makes a term mention every variable.
    mentions: Term<T>,
    is_temporal: bool,
    is_all_visible: bool,
    /// The variables after `only`, if that is given.
    pub(crate) shown: Option<Vec<&'static str>>,
    steps: BTreeMap<(String, Vec<State>, State), Vec<State>>,
    /// Whether no loop was left early.
    is_complete: bool,
}

/// The visible steps and the last state of each trace from one start.
pub(crate) struct Results {
    pub(crate) found: BTreeSet<(Vec<(String, State)>, State)>,
    pub(crate) is_complete: bool,
}

impl<T: Theory> Runner<T> {
    pub(crate) fn new(theory: &str, terms: &[&Term<T>]) -> Self {
        let mentions = terms.iter().fold(Term::zero(), |all, &term| all * term);
        let (is_temporal, is_all_visible) = (theory.starts_with("ltlf"), theory.contains("free"));
        Self {
            mentions,
            is_temporal,
            is_all_visible,
            shown: None,
            steps: BTreeMap::new(),
            is_complete: true,
        }
    }

    fn seen(&self, state: &State) -> State {
        let is_shown =
            |var: &kmt::Var| self.shown.as_ref().is_none_or(|it| it.contains(&var.as_str()));
        state
            .iter()
            .filter(|it| is_shown(it.0))
            .map(|(var, value)| (var.clone(), value.clone()))
            .collect()
    }

    /// Where a test or an action leads.
    fn step(&mut self, term: &Term<T>, from: &Outcome) -> Vec<State> {
        let list = || {
            let start = Trace::new(from.state.clone()).after(from.past.clone());
            Solver::new()
                .traces(&(term + &self.mentions), &start, 1)
                .unwrap()
                .map(|trace| trace.unwrap().last())
                .collect()
        };
        self.steps
            .entry((term.to_string(), from.past.clone(), from.state.clone()))
            .or_insert_with(list)
            .clone()
    }

    fn run(&mut self, term: &Term<T>, from: BTreeSet<Outcome>) -> BTreeSet<Outcome> {
        match term.view() {
            _ if term.is_test() => {
                from.into_iter().filter(|outcome| !self.step(term, outcome).is_empty()).collect()
            }
            View::Primitive(action) => {
                let mut after = BTreeSet::new();
                for before in from {
                    for state in self.step(term, &before) {
                        let mut next = before.clone();
                        next.visible.extend(
                            (self.is_all_visible || action.is_visible())
                                .then(|| (action.to_string(), self.seen(&state))),
                        );
                        next.past.extend(self.is_temporal.then(|| before.state.clone()));
                        after.insert(Outcome { state, ..next });
                    }
                }
                after
            }
            View::Sum(parts) => {
                parts.iter().flat_map(|part| self.run(part, from.clone())).collect()
            }
            View::Seq(parts) => parts.iter().fold(from, |from, part| self.run(part, from)),
            View::Star(body) => {
                let (mut all, mut new) = (from.clone(), from);
                while !new.is_empty() && all.len() < MOST_OUTCOMES {
                    new = &self.run(body, new) - &all;
                    all.extend(new.iter().cloned());
                }
                self.is_complete &= new.is_empty();
                all
            }
            _ => unreachable!("the rest are tests"),
        }
    }

    pub(crate) fn results(&mut self, term: &Term<T>, start: &Trace<T>) -> Results {
        let mut first = Outcome {
            visible: Vec::new(),
            state: start.first().clone(),
            past: start.history().to_vec(),
        };
        first.state = self.step(&Term::one(), &first).remove(0);
        self.is_complete = true;
        let found = self
            .run(term, [first].into())
            .into_iter()
            .map(|outcome| (outcome.visible, self.seen(&outcome.state)))
            .collect();
        Results { found, is_complete: self.is_complete }
    }

    /// Asserts that a witness has a result that the other side lacks, or that no start refutes what holds.
    #[track_caller]
    pub(crate) fn assert_agrees(
        &mut self,
        [p, q]: [&Term<T>; 2],
        is_inclusion: bool,
        verdict: &Verdict<T>,
        starts: &[Trace<T>],
    ) {
        super::oracle::assert_not_overruled(verdict);
        let Some(witness) = verdict.witness() else {
            assert!(verdict.holds(), "{p}\n{q}\n{verdict}");
            for start in starts {
                let (left, right) = (self.results(p, start), self.results(q, start));
                let is_within =
                    |a: &Results, b: &Results| !b.is_complete || a.found.is_subset(&b.found);
                assert!(
                    is_within(&left, &right) && (is_inclusion || is_within(&right, &left)),
                    "{p}\n{q}\nfrom {start:?}"
                );
            }
            return;
        };
        let (trace, (own, other)) =
            (witness.trace(), if witness.side() == Side::Left { (p, q) } else { (q, p) });
        assert!(
            Solver::new().has_trace(own, trace).unwrap() && (own == p || !is_inclusion),
            "{p}\n{q}\n{witness}"
        );
        let steps = trace
            .actions()
            .zip(trace.states().skip(1))
            .filter(|(action, _)| self.is_all_visible || action.is_visible());
        let result = (
            steps
                .map(|(action, state)| (action.to_string(), self.seen(&state)))
                .collect::<Vec<_>>(),
            self.seen(&trace.last()),
        );
        let others =
            self.results(other, &Trace::new(trace.first().clone()).after(trace.history().to_vec()));
        assert!(!others.found.contains(&result), "{p}\n{q}\n{witness}");
        if let Some(end) = witness.other_end() {
            let ends: Vec<_> = others
                .found
                .iter()
                .filter(|(visible, _)| *visible == result.0)
                .map(|(_, end)| end)
                .collect();
            assert!(
                ends == [&self.seen(end)] || ends.is_empty() && !others.is_complete,
                "{p}\n{q}\n{witness}"
            );
        }
    }
}

impl Generator<'_> {
    /// Two terms whose traces mostly differ, and whose results often do not.
    pub(crate) fn rewrite(&mut self) -> (String, String) {
        let [p, q, r] = [2, 1, 1].map(|depth| self.term(depth));
        let (mut a, b) = (self.term(0), self.term(0));
        // The interpreter tries every value.
        if ["u4", "i4"].contains(&self.base) && (self.choose)(4) == 0 {
            a = "havoc(x)".into();
        }
        if self.base == "nat*netkat" && (self.choose)(2) == 0 {
            // The right side gives some starts back as they were, and may reach far numbers.
            let far = self.fill(&["x += $K", "(x += $K)*", "x := $K", "x += $K; x *= $K"]);
            let near =
                self.fill(&["x := 0 + x := 1", "x := 0 + x := 1 + x := 2 + x := 3 + x := 4"]);
            let then = if (self.choose)(2) == 0 { a } else { "1".into() };
            return (format!("dup; {then}"), format!("({near} + x := 0; {far}); dup; {then}"));
        } else if self.base.ends_with("*u4") && (self.choose)(2) == 0 {
            // A loop on words beside the other theory, after which they no longer matter.
            let (pre, tail) = (self.test(2), "(x += y)*; right::x := 0; right::y := 0");
            return (format!("{pre}; {a}; {tail}"), format!("{pre}; {a}; {a}; {tail}"));
        }
        match (self.choose)(8) {
            0 => (format!("{p}; {q}"), format!("{q}; {p}")),
            1 => (format!("{p}; {a}; {b}"), format!("{p}; {b}; {a}")),
            2 => (format!("{q}; {a}; {b}"), format!("{r}; {a}; {b}")),
            3 => (format!("{p}; {a}; {a}"), format!("{p}; {a}")),
            4 => (format!("({q})*"), format!("1 + {q} + {q}; {q}")),
            5 => (format!("({q} + {r})*"), format!("({q})*; ({r})*")),
            6 => (format!("({q}; {a})*; {b}"), format!("({a}; {q})*; {b}")),
            _ => self.pair(3),
        }
    }
}
