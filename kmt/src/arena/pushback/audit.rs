//! Checks the footprints that a "holds" rests on against what the primitives do.
//!
//! The engines never ask about a test and an action whose footprints do not meet, and they take an
//! assignment or an effect at its word. So no other check would see a slip there.

use super::table::{Inexact, Tabulated};
use crate::arena::{Changes, NewValue, Samples};
use crate::base::{Budget, Error, Work};
use crate::language::{AnyPrimitive, Effect, EffectKind, VariableTable};
use crate::state::{Miss, Sort, State, Var, Watch};
use std::panic::{AssertUnwindSafe, catch_unwind};

/// What no variable of the query can show is no slip.
pub(crate) struct Audit<'a> {
    pub(crate) variables: &'a VariableTable,
    pub(crate) samples: &'a mut Samples,
    pub(crate) budget: &'a Budget,
}

enum Finding {
    Slip(String),
    /// It reads or sets a variable that the state lacks, so the states need that one too.
    Touches(Var, Sort),
}

impl Audit<'_> {
    /// Where pushback is inferred, the action's `table` covers every state. Otherwise some are tried.
    pub(crate) fn action(
        &mut self,
        action: &dyn AnyPrimitive,
        changes: &Changes,
        table: impl FnOnce() -> Work<Tabulated>,
    ) -> Work {
        let (variables, mut others) = (self.variables, Vec::new());
        let mut suspect = None;
        if !action.has_arms() && matches!(action.effect_kind(), EffectKind::Custom) {
            match table()? {
                Ok(_) => return Ok(()),
                Err(Inexact { state, .. }) => suspect = state,
            }
        }
        // The table's state has only what the action read. The rest may be any, so try two of each.
        for position in [0, 1].into_iter().filter(|_| suspect.is_some()) {
            let sorts = variables.iter().filter(|it| it.sort.cardinality() != Some(1));
            let mut state: State =
                sorts.map(|it| (it.name.clone(), it.sort.nth(position))).collect();
            self.budget.ticks(variables.iter().len())?;
            state.absorb(suspect.clone().unwrap_or_default());
            if let Some(Finding::Slip(slip)) = run(action, changes, variables, &state) {
                return Err(wrong_footprint(action, &slip).into());
            }
        }
        loop {
            let run = |state: &State| run(action, changes, variables, state);
            match self.samples.find(&[action], &others, self.budget, run)? {
                None => return Ok(()),
                Some(Finding::Touches(var, sort)) => others.push((var, sort)),
                Some(Finding::Slip(slip)) => return Err(wrong_footprint(action, &slip).into()),
            }
        }
    }

    /// Checks that a test of no known shape reads no other variable than it declares.
    pub(crate) fn test(&mut self, test: &dyn AnyPrimitive) -> Work {
        let watch = Watch::default();
        let slip = self.samples.find(&[test], &[], self.budget, |state| {
            let mut watched = watch.empty_state();
            watched.absorb(state.clone());
            // A theory may panic in a state that its author rules out, and that is no verdict.
            let _ = catch_unwind(AssertUnwindSafe(|| test.holds_in(&watched)));
            let Miss::Variable(var) = watch.take_miss(&watched)? else { return None };
            self.variables.find(&var)?;
            Some(format!("it reads `{var}`, which is not declared"))
        })?;
        slip.map_or(Ok(()), |slip| Err(wrong_footprint(test, &slip).into()))
    }
}

fn wrong_footprint(primitive: &dyn AnyPrimitive, slip: &str) -> Error {
    Error::broken_theory(format!("the footprint of `{primitive}` is wrong: {slip}"))
}

/// Runs the action, and compares what it does with what the engines take it to do.
fn run(
    action: &dyn AnyPrimitive,
    changes: &Changes,
    variables: &VariableTable,
    before: &State,
) -> Option<Finding> {
    let watch = Watch::default();
    let (mut after, mut predicted) = (watch.empty_state(), before.clone());
    after.absorb(before.clone());
    let outcome = catch_unwind(AssertUnwindSafe(|| action.act_on(&mut after)));
    // Whether it sets a forgotten variable may depend on that variable's own value.
    if let Some(Miss::Variable(name)) = watch.take_miss(&after)
        && let Some(var) = variables.find(&name)
    {
        return Some(Finding::Touches(name, variables.get(var).sort));
    }
    outcome.ok()?;
    Effect(action.effect_kind()).apply(&mut predicted);
    after.iter().find_map(|(name, value)| {
        let var = variables.find(name)?;
        let Some(old) = before.value(name) else {
            return Some(Finding::Touches(name.clone(), variables.get(var).sort));
        };
        let (expected, why) = match changes.new_value(var) {
            None => (old, "has no `writes` for it"),
            Some(NewValue::Unknown | NewValue::Any) => return None,
            Some(NewValue::Constant(constant)) => (constant, "says that it assigns another value"),
            Some(_) => (predicted.value(name)?, "has an effect that gives another value"),
        };
        let slip = || format!("in {before:?} it sets `{name}` to {value}, but {why}");
        (value != expected).then(|| Finding::Slip(slip()))
    })
}
