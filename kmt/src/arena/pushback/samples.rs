//! States on which a theory's claims about its primitives are tried.
//!
//! Mistakes gather at boundaries, so they are made of the constants in play and their neighbours.

use crate::base::{Arrange, Budget, HashSet, List, Random, Work};
use crate::language::{AnyPrimitive, AnyTheory, KeptPrimitive};
use crate::state::{Sort, SortKind, State, Value, Var};

/// The most states for one claim. Where there are more, these are a seeded sample.
const STATES_PER_CHECK: usize = 1024;
/// After this many states in all, a claim is tried near its own constants only. A long loop
/// makes a pushback for each round.
const THOROUGH_STATES: usize = 50_000;
/// A sort with up to this many values is tried on all of them.
const TINY_SORT: u64 = 16;
/// A sort with up to this many values is tried at its far end too. In a larger one, code that does
/// not expect to get there may overflow.
const SMALL_SORT: u64 = 1 << 16;

/// The most values of a map's entries that are tried.
const MOST_STORED: usize = 8;

pub(crate) struct Samples {
    /// The constants of the query and of the theory's source.
    constants: Vec<Value>,
    states_tried: usize,
}

impl Samples {
    pub(crate) fn new<'a>(
        theory: &dyn AnyTheory,
        primitives: impl Iterator<Item = &'a KeptPrimitive>,
    ) -> Self {
        let literals = theory.literals().into_iter().filter_map(Value::of_integer);
        let constants = primitives.flat_map(|primitive| primitive.constants()).chain(literals);
        Self { constants: with_neighbours(constants.collect()), states_tried: 0 }
    }

    /// The first thing that `find` gives for a state of the primitives' variables and of `others`.
    pub(crate) fn find<T>(
        &mut self,
        primitives: &[&dyn AnyPrimitive],
        others: &[(Var, Sort)],
        budget: &Budget,
        mut find: impl FnMut(&State) -> Option<T>,
    ) -> Work<Option<T>> {
        let choices = self.choices(primitives, others, budget)?;
        let count =
            choices.iter().fold(1, |count: usize, choice| count.saturating_mul(choice.1.len()));
        self.states_tried += count.min(STATES_PER_CHECK);
        let (mut random, mut state) = (Random::new(0), State::new());
        for mut digits in 0..count.min(STATES_PER_CHECK) {
            budget.ticks(1 + choices.len() / 4)?;
            for (var, options) in &choices {
                let digit = if count > STATES_PER_CHECK {
                    random.below(options.len())
                } else {
                    digits % options.len()
                };
                digits /= options.len();
                budget.spend(options[digit].count() / 4);
                state.set_value(var, options[digit].clone());
            }
            if let Some(found) = find(&state) {
                return Ok(Some(found));
            }
        }
        Ok(None)
    }

    /// Each variable, with the values to try.
    fn choices(
        &self,
        primitives: &[&dyn AnyPrimitive],
        others: &[(Var, Sort)],
        budget: &Budget,
    ) -> Work<Vec<(Var, List<Value>)>> {
        let is_thorough = self.states_tried < THOROUGH_STATES;
        // Later on, the first primitive is what stays the same from one claim to the next.
        let sources = &primitives[usize::from(!is_thorough && primitives.len() > 1)..];
        let mut constants = with_neighbours(sources.iter().flat_map(|p| p.constants()).collect());
        if is_thorough {
            constants.extend_from_slice(&self.constants);
        }
        let mentions = primitives.iter().flat_map(|primitive| primitive.variables().mentions);
        let (mut choices, mut seen) = (Vec::new(), HashSet::default());
        for (var, sort) in mentions.map(|it| (it.var, it.sort)).chain(others.iter().cloned()) {
            if seen.insert(var.clone()) {
                budget.ticks(constants.len() / 4)?;
                choices.push((var, candidates(sort, &constants).into()));
            }
        }
        Ok(choices)
    }
}

fn with_neighbours(mut values: Vec<Value>) -> Vec<Value> {
    for index in 0..values.len() {
        values.extend([-1, 1].map(|by| values[index].offset(by)).into_iter().flatten());
    }
    values.arrange();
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
            for value in candidates(*stored, constants)
                .into_iter()
                .filter(|value| *value != stored.nth(0))
                .take(MOST_STORED)
            {
                let entries = keys.iter().map(|key| (key.clone(), value.clone()));
                values.push(Value::map(entries.clone().collect()));
                values.extend(
                    entries
                        .take(STATES_PER_CHECK / values.len())
                        .map(|entry| Value::map(vec![entry])),
                );
            }
        }
        (_, size) => {
            values.extend(constants.iter().filter(|value| sort.contains(value)).cloned());
            values.extend(size.filter(|&size| size <= SMALL_SORT).map(|size| sort.nth(size - 1)));
        }
    }
    values.arrange();
    values.dedup();
    values
}
