//! Each law, on one sample.

use super::subject::{Phrase, Primitive, simplified};
use super::values::{is_finite, variables_of};
use super::violation::{Checked, Law, LawViolation, broken};
use crate::base::Error;
use crate::language::{Access, Connective, Effect, EffectKind, Literal};
use crate::query::Solver;
use crate::state::{Miss, State, Watch};
use std::fmt::Display;
use std::slice;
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

/// Runs the action, checks it against its footprint and its effect, and gives the state after it.
pub(super) fn run(action: &Primitive, before: &State) -> Result<State, LawViolation> {
    let watch = Watch::default();
    let mut after = watch.empty_state();
    before.iter().for_each(|(var, value)| after.set_value(var, value.clone()));
    action.act_on(&mut after);
    if let Some(Miss::Variable(var)) = watch.take_miss(&after) {
        let case = format!("from {before:?}, `{action}` reads `{var}`, which it does not declare");
        broken(Law::Footprint, case)?;
    }
    let after = after.unwatched();
    footprint(action, before, &after)?;
    effect(action, before, &after)?;
    Ok(after)
}

fn effect(action: &Primitive, before: &State, after: &State) -> Checked {
    let effect = action.effect_kind();
    if matches!(effect, EffectKind::Custom) {
        return Ok(());
    }
    let mut promised = before.clone();
    Effect(effect).apply(&mut promised);
    if promised == *after {
        return Ok(());
    }
    let case =
        format!("from {before:?}, `{action}` leads to {after:?}, and its effect to {promised:?}");
    broken(Law::Effect, case)
}

fn footprint(action: &Primitive, before: &State, after: &State) -> Checked {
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

/// What the engines take the pushback to be, or `None` if none is written. Like them, this asks
/// the theory only if the action writes a variable of the test.
pub(super) fn pushed_back(action: &Primitive, test: &Primitive) -> Option<Phrase> {
    if action.affects(test) { action.pushback(test) } else { Some(test.phrase()) }
}

pub(super) fn pushback(pair: &[Primitive; 2], pushed: &Phrase, states: &[State]) -> Checked {
    predictions(pair, &format_args!("`{pushed}`"), states, pushed.holds_in_each(states))
}

/// Compares what a pushback says of each state with what the action makes of it.
pub(super) fn predictions(
    [action, test]: &[Primitive; 2],
    pushed: &dyn Display,
    states: &[State],
    predicted: Vec<bool>,
) -> Checked {
    for (before, predicted) in states.iter().zip(predicted) {
        let after = after(action, before);
        if test.holds_in(&after) != predicted {
            let case = format!(
                "`{action}; {test}` pushes back to {pushed}, which is {predicted} in {before:?}; \
                 but the action leads to {after:?}, where `{test}` is {}",
                !predicted
            );
            return broken(Law::Pushback, case);
        }
    }
    Ok(())
}

/// A query has finitely many tests of finite types, so those can neither start nor continue an
/// endless chain of pushbacks.
pub(super) fn subterms(pair @ [action, test]: &[Primitive; 2]) -> Checked {
    let known = variables_of(pair);
    let is_one_of_few = |test: &Primitive| {
        let variables = variables_of(slice::from_ref(test));
        test.held_tests().next().is_none()
            && !variables.is_empty()
            && variables.iter().all(|it| known.contains(it) && is_finite(it.1))
    };
    if is_one_of_few(test) && test.compared().is_some() {
        return Ok(());
    }
    let mut tests: Vec<_> = pushed_back(action, test).into_iter().collect();
    while let Some(pushed) = tests.pop() {
        for primitive in pushed.primitives() {
            if test.may_yield(&*primitive) || is_one_of_few(&primitive) {
                continue;
            }
            let Some(definition) = primitive.definition() else {
                let case = format!(
                    "`{action}; {test}` yields `{primitive}`, so decisions may never end; if finitely \
                     many tests can arise, say which on the test's variant, as in \
                     `#[theory(subterms = |other| matches!(other, Gt {{ n: m, .. }} if *m <= n))]`"
                );
                return broken(Law::Subterms, case);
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
