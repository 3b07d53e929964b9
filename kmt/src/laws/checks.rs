//! Each law, on one sample.

use super::subject::{Phrase, Primitive, simplified};
use super::violation::{Checked, Law, broken};
use crate::base::Error;
use crate::language::{Access, Connective, Literal};
use crate::query::Solver;
use crate::state::State;
use std::time::Duration;

/// The state that `action` leads to.
pub(super) fn after(action: &Primitive, before: &State) -> State {
    let mut after = before.clone();
    action.act_on(&mut after);
    after
}

pub(super) fn round_trip(term: &Phrase) -> Checked {
    match term.parses_back() {
        Ok(true) => Ok(()),
        Ok(false) => broken(Law::RoundTrip, format!("`{term}` reads as another primitive")),
        Err(error) => broken(Law::RoundTrip, format!("`{term}` gives {error}")),
    }
}

pub(super) fn footprint(action: &Primitive, before: &State, after: &State) -> Checked {
    let mentions = &action.footprint().mentions;
    for (var, value) in after.iter() {
        let mut writes =
            mentions.iter().filter(|m| m.var == *var && m.access != Access::Read).peekable();
        let declared = match writes.peek() {
            None => before.value(var) == Some(value),
            Some(_) => writes.all(|write| match &write.access {
                Access::Assign(assigned) => assigned == value,
                _ => write.sort.contains(value),
            }),
        };
        if !declared {
            let case = format!("from {before:?}, `{action}` leaves {var} = {value}");
            return broken(Law::Footprint, case);
        }
    }
    Ok(())
}

pub(super) fn shape(test: &Primitive, states: &[State]) -> Checked {
    if test.compared().is_none() {
        return Ok(());
    }
    match states.iter().find(|state| test.holds_by_shape(state) != test.holds_in(state)) {
        Some(state) => {
            broken(Law::Shape, format!("`{test}` is {} in {state:?}", test.holds_in(state)))
        }
        None => Ok(()),
    }
}

/// What the engines take the pushback to be, or `None` if there is no rule. Like them, this asks
/// the theory only if the action writes a variable of the test.
pub(super) fn pushed_back(action: &Primitive, test: &Primitive) -> Option<Phrase> {
    if action.affects(test) { action.pushback(test) } else { Some(test.phrase()) }
}

pub(super) fn missing_rule(action: &Primitive, test: &Primitive) -> Checked {
    broken(Law::Pushback, format!("there is no rule for `{action}; {test}`"))
}

pub(super) fn pushback(
    action: &Primitive,
    test: &Primitive,
    pushed: &Phrase,
    states: &[State],
) -> Checked {
    for (before, predicted) in states.iter().zip(pushed.holds_in_each(states)) {
        let after = after(action, before);
        if test.holds_in(&after) != predicted {
            let case = format!(
                "`{action}; {test}` pushes back to `{pushed}`, which is {predicted} in {before:?}; \
                 but the action leads to {after:?}, where `{test}` is {}",
                !predicted
            );
            return broken(Law::Pushback, case);
        }
    }
    Ok(())
}

pub(super) fn subterms(action: &Primitive, test: &Primitive) -> Checked {
    let mut tests: Vec<_> = pushed_back(action, test).into_iter().collect();
    while let Some(pushed) = tests.pop() {
        for primitive in pushed.primitives().iter().filter(|other| !test.may_yield(&***other)) {
            let Some(definition) = primitive.definition() else {
                let advice = "decisions may never end; if finitely many tests can arise, say which with `subterms`";
                return broken(
                    Law::Subterms,
                    format!("`{action}; {test}` yields `{primitive}`, so {advice}"),
                );
            };
            tests.push(definition);
        }
    }
    Ok(())
}

/// One or more literals, all of which are to hold.
pub(super) struct Conjunction(pub(super) Vec<Literal<Primitive>>);

impl Conjunction {
    pub(super) fn tests(&self) -> Vec<Primitive> {
        self.0.iter().map(|literal| literal.test().clone()).collect()
    }

    pub(super) fn phrase(&self) -> Phrase {
        let parts = self.0.iter().map(|literal| match literal {
            Literal::True(test) => test.phrase(),
            Literal::False(test) => test.phrase().join(Connective::Not, &[]),
        });
        parts.reduce(|all, part| all.join(Connective::Seq, &[part])).expect("there is a literal")
    }

    /// The solver replays any state that it finds, so only a `true` needs checking.
    pub(super) fn is_called_unsatisfiable(&self) -> Result<bool, Error> {
        self.phrase().is_empty(&Solver::new().timeout(Duration::from_secs(10)))
    }

    pub(super) fn holds_in_none(&self, states: &[State]) -> Checked {
        let test = self.phrase();
        match states.iter().zip(test.holds_in_each(states)).find(|&(_, holds)| holds) {
            Some((state, _)) => broken(
                Law::Satisfiability,
                format!("`{test}` is called unsatisfiable, but holds in {state:?}"),
            ),
            None => Ok(()),
        }
    }

    /// `states_for` gives states over the variables of some tests.
    pub(super) fn simplification(
        &self,
        states_for: &dyn Fn(&[Primitive]) -> Vec<State>,
    ) -> Checked {
        let Some(simplified) = simplified(&self.0) else { return Ok(()) };
        let original = self.phrase();
        if !simplified.is_a_test() {
            let case = format!("`{original}` becomes the action `{simplified}`");
            return broken(Law::Simplification, case);
        }
        let states = states_for(&[self.tests(), vec![simplified.clone()]].concat());
        let [was, is] = [&original, &simplified.phrase()].map(|test| test.holds_in_each(&states));
        match (0..states.len()).find(|&at| was[at] != is[at]) {
            Some(at) => broken(
                Law::Simplification,
                format!("`{original}` and `{simplified}` differ in {:?}", states[at]),
            ),
            None => Ok(()),
        }
    }
}
