//! Checks each written pushback that a query uses against the action's meaning.
//!
//! A wrong pushback can make a false claim hold, and nothing replays a "holds". Mistakes gather at
//! boundaries, so the states are made of the constants in play and their neighbours.

use crate::base::{Budget, Error, Random, Work};
use crate::language::{AnyPrimitive, AnyTerm, KeptPrimitive, Layer, ShapeKind};
use crate::semantics::Evaluator;
use crate::state::{Sort, SortKind, State, Value, Var};
use std::panic::{AssertUnwindSafe, catch_unwind};

/// The most states for one pushback. Where there are more, these are a seeded sample.
const STATES_PER_CHECK: usize = 1024;
/// After this many states in all, a pushback is tried near its own constants only. A long loop
/// makes a pushback for each round.
const THOROUGH_STATES: usize = 50_000;
/// A sort with up to this many values is tried on all of them.
const TINY_SORT: u64 = 16;
/// A sort with up to this many values is tried at its far end too. In a larger one, code that does
/// not expect to get there may overflow.
const SMALL_SORT: u64 = 1 << 16;

pub(super) struct Guard {
    /// The constants of the query and of the theory's source.
    constants: Vec<Value>,
    states_tried: usize,
}

/// A pushback as the theory gave it.
pub(super) struct Claim<'a> {
    pub(super) action: &'a dyn AnyPrimitive,
    pub(super) test: &'a dyn AnyPrimitive,
    /// `None` says that the test is unchanged.
    pub(super) written: Option<&'a dyn AnyTerm>,
}

impl Guard {
    pub(super) fn new<'a>(
        primitives: impl Iterator<Item = &'a KeptPrimitive>,
        literals: Vec<i128>,
    ) -> Self {
        let literals = literals.into_iter().filter_map(Value::of_integer);
        let constants = primitives.flat_map(|primitive| primitive.constants()).chain(literals);
        Self { constants: with_neighbours(constants.collect()), states_tried: 0 }
    }

    pub(super) fn check(&mut self, budget: &Budget, claim: &Claim<'_>) -> Work {
        let mut primitives = vec![claim.action, claim.test];
        let lone = match claim.written.map(AnyTerm::layer) {
            None => Some(claim.test),
            Some(Layer::Primitive(test))
                if matches!(test.shape_kind(), ShapeKind::Above(..) | ShapeKind::Equals(_)) =>
            {
                Some(test)
            }
            Some(_) => None,
        };
        // Most results are one primitive, which is not worth an interpreter.
        let mut compound = claim
            .written
            .filter(|_| lone.is_none())
            .map(|test| Evaluator::new(test, budget.clone()))
            .transpose()?;
        if compound.as_ref().is_some_and(Evaluator::is_temporal) {
            // One state says nothing about the one before it.
            return Ok(());
        }
        let inner =
            compound.as_ref().map(|evaluator| evaluator.primitives().to_vec()).unwrap_or_default();
        primitives.extend(inner.iter().map(|test| &**test).chain(lone));
        let choices = self.choices(&primitives);
        let count =
            choices.iter().fold(1, |count: usize, choice| count.saturating_mul(choice.1.len()));
        self.states_tried += count.min(STATES_PER_CHECK);
        let (mut random, mut before, mut after) = (Random::new(0), State::new(), State::new());
        for mut digits in 0..count.min(STATES_PER_CHECK) {
            budget.tick()?;
            for (var, options) in &choices {
                let digit = if count > STATES_PER_CHECK {
                    random.below(options.len())
                } else {
                    digits % options.len()
                };
                digits /= options.len();
                before.set_value(var, options[digit].clone());
                after.set_value(var, options[digit].clone());
            }
            // A theory may panic in a state that its author rules out, and that is no verdict.
            let outcome = catch_unwind(AssertUnwindSafe(|| {
                claim.action.act_on(&mut after);
                let predicted = match &mut compound {
                    Some(evaluator) => evaluator.holds(&before).ok()?,
                    None => lone?.holds_in(&before),
                };
                (predicted != claim.test.holds_in(&after)).then_some(predicted)
            }));
            if let Ok(Some(predicted)) = outcome {
                return Err(claim.refuted(predicted, &before, &after).into());
            }
        }
        Ok(())
    }

    /// Each variable of the primitives, with the values to try.
    fn choices(&self, primitives: &[&dyn AnyPrimitive]) -> Vec<(Var, Vec<Value>)> {
        let is_thorough = self.states_tried < THOROUGH_STATES;
        // Later on, the test and its result are what changes from one check to the next.
        let sources = &primitives[usize::from(!is_thorough)..];
        let mut constants = with_neighbours(sources.iter().flat_map(|p| p.constants()).collect());
        if is_thorough {
            constants.extend_from_slice(&self.constants);
        }
        let mut choices: Vec<(Var, Vec<Value>)> = Vec::new();
        for mention in primitives.iter().flat_map(|primitive| primitive.variables().mentions) {
            if choices.iter().all(|(var, _)| *var != mention.var) {
                choices.push((mention.var, candidates(mention.sort, &constants)));
            }
        }
        choices
    }
}

impl Claim<'_> {
    fn refuted(&self, predicted: bool, before: &State, after: &State) -> Error {
        let Self { action, test, written } = self;
        let written = written.map_or_else(|| test.to_string(), ToString::to_string);
        Error::broken_theory(format!(
            "a pushback is wrong: `{action}; {test}` pushes back to `{written}`, which is {predicted} in \
             {before:?}; but the action leads to {after:?}, where `{test}` is {}",
            !predicted
        ))
    }
}

fn with_neighbours(mut values: Vec<Value>) -> Vec<Value> {
    for index in 0..values.len() {
        let near =
            values[index].to_integer().into_iter().flat_map(|number| [number - 1, number + 1]);
        values.extend(near.filter_map(Value::of_integer));
    }
    values.sort_unstable();
    values.dedup();
    values
}

fn candidates(sort: Sort, constants: &[Value]) -> Vec<Value> {
    let mut values = vec![sort.nth(0)];
    match (sort.kind(), sort.size()) {
        (_, Some(size @ ..=TINY_SORT)) => return (0..size).map(|index| sort.nth(index)).collect(),
        (SortKind::Set(members), _) => {
            let members = candidates(*members, constants);
            values.extend(members.iter().map(|member| Value::Set([member.clone()].into())));
            values.push(Value::Set(members.into_iter().collect()));
        }
        (SortKind::Map(keys, stored), _) => {
            let keys = candidates(*keys, constants);
            for value in
                candidates(*stored, constants).into_iter().filter(|value| *value != stored.nth(0))
            {
                let entries = keys.iter().map(|key| (key.clone(), value.clone()));
                values.push(Value::Map(entries.clone().collect()));
                values.extend(
                    entries
                        .take(STATES_PER_CHECK / values.len())
                        .map(|entry| Value::Map([entry].into())),
                );
            }
        }
        (_, size) => {
            values.extend(constants.iter().filter(|value| sort.contains(value)).cloned());
            values.extend(size.filter(|&size| size <= SMALL_SORT).map(|size| sort.nth(size - 1)));
        }
    }
    values.sort_unstable();
    values.dedup();
    values
}
