//! The pushback that the engines work out for themselves.
//!
//! It is exact if it exists, so it needs fewer samples than a written one, and it cannot have as
//! many: a new action may be run on every value that it reads.

use super::caution::{catch, in_each, is_far};
use super::checks;
use super::combine::Spread;
use super::inventory::Rule;
use super::pattern::Pattern;
use super::subject::Primitive;
use super::values::{Marks, constants_of, variables_of};
use super::violation::{Checked, Law, broken};
use crate::arena::MAX_ROWS;
use crate::base::Error;
use crate::language::{Access, Connective, EffectKind};
use crate::query::{Solver, inference};
use crate::state::State;
use std::slice;

/// An action with no more rows is inferred wherever a sample calls for it.
const FEW_ROWS: u64 = 16;
/// The rows that the samples of any other action may cost.
const ROWS_PER_RULE: u64 = 1 << 16;
const MAX_TESTS: u64 = 16;
const STATES: Spread = Spread::Sample(32);

/// How many runs the action's table may take.
fn rows(action: &Primitive) -> u64 {
    let mentions = &action.footprint().mentions;
    if !matches!(action.effect_kind(), EffectKind::Custom)
        || mentions.iter().all(|mention| matches!(mention.access, Access::Assign(_)))
    {
        return 1;
    }
    let sizes = variables_of(slice::from_ref(action)).into_iter().filter_map(|it| it.1.size());
    sizes.filter(|&size| size <= MAX_ROWS).fold(1, u64::saturating_mul)
}

/// Checks a pair that has no written pushback, unless that is slow. [`sample`] has the slow ones.
pub(super) fn if_quick(pair: &[Primitive; 2], marks: &Marks) -> Checked {
    let is_quick = !pair[0].is_havoc() && rows(&pair[0]) <= FEW_ROWS;
    if is_quick { check(pair, marks) } else { Ok(()) }
}

/// Checks the action against a few tests of each kind that it has no arm for.
pub(super) fn sample(rule: &Rule<'_>, marks: &Marks) -> Checked {
    let rows = rule.examples.iter().map(rows).max().unwrap_or(1);
    let affordable = (ROWS_PER_RULE / rows).clamp(1, MAX_TESTS) as usize;
    let instances = |it: &&Pattern| {
        catch(|| it.primitives(marks, Spread::Sample(affordable + 1))).unwrap_or_default()
    };
    let tests: Vec<_> = rule.tests.iter().flat_map(instances).collect();
    for action in rule.examples.iter().take(affordable) {
        for test in tests.iter().filter(|test| action.affects(test) && action.can_meet(test)) {
            let pair = [action.clone(), test.clone()];
            if action.is_havoc() {
                catch(|| havoc(&pair, marks)).unwrap_or(Ok(()))?;
            } else if matches!(catch(|| action.pushback(test)), Ok(None)) {
                check(&pair, marks)?;
            }
        }
    }
    Ok(())
}

fn states(pair: &[Primitive; 2], marks: &Marks) -> Vec<State> {
    marks.around(&constants_of(pair)).states(pair, STATES)
}

fn refused(pair @ [action, test]: &[Primitive; 2], error: &Error) -> Checked {
    if is_far(pair, &State::new()) {
        return Ok(());
    }
    broken(Law::Pushback, format!("there is no rule for `{action}; {test}`: {error}"))
}

fn check(pair @ [action, test]: &[Primitive; 2], marks: &Marks) -> Checked {
    in_each(pair, &states(pair, marks), &|states| match inference::holds_before(
        &**action, &**test, states,
    ) {
        Ok(predicted) => checks::predictions(pair, &"the inferred test", states, predicted),
        Err(error) => refused(pair, &error),
    })
}

/// After `havoc`, a test and its negation are each possible if some state satisfies them. The solver
/// replays each choice that it finds.
fn havoc(pair @ [action, test]: &[Primitive; 2], marks: &Marks) -> Checked {
    let states = states(pair, marks);
    for after in [test.phrase(), test.phrase().join(Connective::Not, &[])] {
        let term = action.phrase().join(Connective::Seq, slice::from_ref(&after));
        match term.is_empty(&Solver::new()) {
            Ok(true) if after.holds_in_each(&states).contains(&true) => {
                return broken(Law::Effect, format!("`{term}` is called empty"));
            }
            Ok(_) => {}
            Err(error) => return broken(Law::Effect, format!("on `{term}`, {error}")),
        }
    }
    Ok(())
}
