//! Random runs, for the tags that they pass.

use super::Trace;
use super::interpreter::{Interpreter, Options};
use crate::base::{Budget, HashSet, Work, hash_of};
use crate::language::{AnyTerm, KeptPrimitive, Tag};

/// A run starts again after so many actions and tags, since it may be caught in a few states.
const LONGEST_RUN: usize = 1000;

/// Adds to `passed` until the budget stops it, or it has seen that there is only one run. An action
/// that chooses leaves the state as it is.
pub(crate) fn random_walk(
    term: &dyn AnyTerm,
    start: &Trace<KeptPrimitive>,
    budget: Budget,
    passed: &mut HashSet<Tag>,
) -> Work {
    let (mut interpreter, mut options) = (Interpreter::new(term, budget)?, Options::default());
    let (first, mut has_choice) =
        (interpreter.after_history(start.history(), start.first())?, true);
    while std::mem::take(&mut has_choice) {
        let (mut now, mut threads) = (first.clone(), vec![interpreter.start(0)]);
        interpreter.budget.ticks(first.state.iter().count())?;
        for _ in 0..LONGEST_RUN {
            interpreter.options(&mut threads, &now, &mut options)?;
            passed.extend(options.tags.iter().map(|offer| offer.0));
            let count = options.actions.len() + options.tags.len();
            let Some(choice) = (hash_of(interpreter.budget.spent()) as usize).checked_rem(count)
            else {
                break;
            };
            has_choice |= count > 1;
            match options.actions.get(choice) {
                Some(&(action, next)) => {
                    interpreter.remember(&mut now)?;
                    interpreter.tree.primitives[action].act_on(&mut now.state);
                    threads.push(next);
                }
                None => threads.push(options.tags[choice - options.actions.len()].1),
            }
        }
    }
    Ok(())
}
