//! Checks each written pushback that a query uses against the action's meaning.
//!
//! A wrong pushback can make a false claim hold, and nothing replays a "holds". Mistakes gather at
//! boundaries, so the states are made of the constants in play and their neighbours.

use super::{Arena, CellKind, Formula, FormulaView};
use crate::base::{Error, HashMap, Random, Work};
use crate::language::{AnyPrimitive, KeptPrimitive};
use crate::state::{Sort, SortKind, State, Value, Var};
use kmt_syntax::deep;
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
    pub(super) before: Formula,
    /// The primitive behind each atom.
    pub(super) atoms: &'a [KeptPrimitive],
}

/// A state in which the claim's `before` has the value `predicted`, which is wrong.
pub(super) struct Disagreement {
    before: State,
    predicted: bool,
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

    pub(super) fn check(&mut self, arena: &Arena, claim: &Claim<'_>) -> Work<Option<Disagreement>> {
        let mut values = HashMap::default();
        let mut primitives = vec![claim.action, claim.test];
        let mut stack = vec![claim.before];
        while let Some(part) = stack.pop().map(Formula::unsigned) {
            if values.insert(part, false).is_some() {
                continue;
            }
            stack.extend(arena.formulas.parts(part));
            let Some(atom) = part.atom() else { continue };
            if matches!(arena.cells.kind(arena.cells.start_of(atom).0), CellKind::Past { .. }) {
                // One state says nothing about the one before it.
                return Ok(None);
            }
            primitives.push(&*claim.atoms[atom.index()]);
        }
        let choices = self.choices(&primitives);
        let count =
            choices.iter().fold(1, |count: usize, choice| count.saturating_mul(choice.1.len()));
        self.states_tried += count.min(STATES_PER_CHECK);
        let (mut random, mut before, mut after) = (Random::new(0), State::new(), State::new());
        for mut digits in 0..count.min(STATES_PER_CHECK) {
            arena.budget.tick()?;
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
            values.clear();
            // A theory may panic in a state that its author rules out, and that is no verdict.
            let outcome = catch_unwind(AssertUnwindSafe(|| {
                claim.action.act_on(&mut after);
                (
                    claim.evaluate(arena, claim.before, &before, &mut values),
                    claim.test.holds_in(&after),
                )
            }));
            if let Ok((predicted, actual)) = outcome
                && predicted != actual
            {
                return Ok(Some(Disagreement { before, predicted }));
            }
        }
        Ok(None)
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
    fn evaluate(
        &self,
        arena: &Arena,
        formula: Formula,
        state: &State,
        known: &mut HashMap<Formula, bool>,
    ) -> bool {
        let value = match arena.formulas.view(formula) {
            FormulaView::Atom(atom) => self.atoms[atom.index()].holds_in(state),
            _ if let Some(&value) = known.get(&formula.unsigned()) => value,
            FormulaView::All(parts) => {
                let value =
                    parts.iter().all(|&part| deep(|| self.evaluate(arena, part, state, known)));
                known.insert(formula.unsigned(), value);
                value
            }
        };
        value != formula.is_negated()
    }
}

impl Disagreement {
    pub(super) fn into_error(
        self,
        Claim { action, test, .. }: &Claim<'_>,
        written: &dyn std::fmt::Display,
    ) -> Error {
        let Self { before, predicted } = self;
        let mut after = before.clone();
        action.act_on(&mut after);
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
