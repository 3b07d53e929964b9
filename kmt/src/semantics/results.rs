//! The ends of a term's traces that look like a given one to `same`.

use super::interpreter::{Interpreter, Now, Options, Thread};
use super::listing::chosen_by;
use super::{Shown, Trace};
use crate::base::{Budget, Fuel, HashSet, OrderedSet, Work};
use crate::language::{AnyPrimitive, AnyTerm, KeptPrimitive, Variable, VariableTable};
use crate::state::State;
use kmt_syntax::deep;

/// The most steps of the interpreter that go into listing ends. A state costs one for each value,
/// so this bounds their memory too.
const FUEL: Fuel = 200_000;
/// The most values of one `havoc` that are tried.
const MOST_CHOICES: u64 = 1 << 10;

pub(crate) struct Ends {
    /// The last states that were found.
    pub(crate) found: OrderedSet<State>,
    /// Whether there are no others. The second opinion rests on it.
    pub(crate) is_complete: bool,
}

impl Ends {
    /// Whether one of those that were found looks like `last`.
    pub(crate) fn has(&self, last: &State, shown: &Shown) -> bool {
        self.found.iter().any(|end| shown.agree(end, last))
    }
}

/// The last states of the traces of `term` that begin as `trace` does, and have its visible actions
/// with a state that looks the same after each.
pub(crate) fn ends_like(
    term: &dyn AnyTerm,
    trace: &Trace<KeptPrimitive>,
    (variables, shown): (&VariableTable, &Shown),
    budget: Budget,
) -> Work<Ends> {
    ends_within(&mut Interpreter::new(term, budget)?, 0, trace, (variables, shown), FUEL)
}

/// The same for the interpreter's term at a position, and for at most so many steps.
pub(super) fn ends_within(
    interpreter: &mut Interpreter,
    term: usize,
    trace: &Trace<KeptPrimitive>,
    (variables, shown): (&VariableTable, &Shown),
    fuel: Fuel,
) -> Work<Ends> {
    let (fuel_ends, ends) = (
        interpreter.budget.spent() + fuel.min(FUEL),
        Ends { found: OrderedSet::new(), is_complete: !trace.is_abridged() },
    );
    let mut search = Search { interpreter, variables, shown, fuel_ends, ends };
    if trace.is_abridged() {
        return Ok(search.ends);
    }
    let now = search.interpreter.after_history(trace.history(), trace.first())?;
    let mut starts = vec![(search.interpreter.start(term), now)];
    let mut state = trace.first().clone();
    for step in trace.steps() {
        search.interpreter.budget.tick()?;
        trace.take(step, &mut state);
        if step.0.is_observed() && !starts.is_empty() {
            starts = search.silently(starts, Some((&**step.0, &state)))?;
        }
    }
    search.silently(starts, None)?;
    Ok(search.ends)
}

struct Search<'a> {
    interpreter: &'a mut Interpreter,
    variables: &'a VariableTable,
    shown: &'a Shown,
    fuel_ends: Fuel,
    ends: Ends,
}

impl Search<'_> {
    /// Runs silent actions. Gives the ways on after the visible step or, with none, notes the ends.
    fn silently(
        &mut self,
        mut waiting: Vec<(Thread, Now)>,
        step: Option<(&dyn AnyPrimitive, &State)>,
    ) -> Work<Vec<(Thread, Now)>> {
        let (mut seen, mut onward, mut options) =
            (HashSet::default(), Vec::new(), Options::default());
        let mut next = 0;
        while let Some((thread, mut now)) = waiting.get(next).cloned() {
            next += 1;
            if self.is_out_of_fuel() {
                break;
            } else if !seen.insert((thread, now.clone())) {
                continue;
            }
            self.interpreter.options(&mut vec![thread], &now, &mut options)?;
            self.ends.found.extend((options.can_stop && step.is_none()).then(|| now.state.clone()));
            self.interpreter.remember(&mut now)?;
            let values: usize = now.state.iter().map(|(_, value)| value.count()).sum();
            for &(action, thread) in &options.actions {
                if self.is_out_of_fuel() {
                    break;
                }
                let action = self.interpreter.tree.primitives[action].clone();
                let mut after = now.clone();
                action.act_on(&mut after.state);
                self.interpreter.budget.ticks(values)?;
                match (action.is_observed(), step) {
                    (true, Some((wanted, state))) if action.is(wanted) => {
                        let shown = self.shown;
                        let (seen, unseen): (Vec<_>, Vec<_>) =
                            chosen_by(&*action, self.variables).partition(|it| shown.has(&it.name));
                        for Variable { name, .. } in &seen {
                            state
                                .value(name)
                                .into_iter()
                                .for_each(|value| after.state.set_value(name, value.clone()));
                        }
                        if shown.agree(&after.state, state) {
                            self.choices((&*action, &unseen), after, &mut |after| {
                                onward.push((thread, after))
                            })?;
                        }
                    }
                    (true, _) => {}
                    (false, _) => {
                        let chosen = Vec::from_iter(chosen_by(&*action, self.variables));
                        self.choices((&*action, &chosen), after, &mut |after| {
                            waiting.push((thread, after))
                        })?
                    }
                }
            }
        }
        Ok(onward)
    }

    /// If so, the caller leaves something out.
    fn is_out_of_fuel(&mut self) -> bool {
        let is_out = self.interpreter.budget.spent() > self.fuel_ends;
        self.ends.is_complete &= !is_out;
        is_out
    }

    /// Gives `each` the moment with every combination of values for some variables.
    fn choices(
        &mut self,
        (action, chosen): (&dyn AnyPrimitive, &[Variable]),
        after: Now,
        each: &mut dyn FnMut(Now),
    ) -> Work {
        let Some((Variable { name, sort, .. }, others)) = chosen.split_first() else {
            each(after);
            return Ok(());
        };
        let size = sort.size().unwrap_or(u64::MAX);
        self.ends.is_complete &= size <= MOST_CHOICES;
        for position in 0..size.min(MOST_CHOICES) {
            if self.is_out_of_fuel() {
                break;
            }
            self.interpreter
                .budget
                .ticks(after.state.iter().map(|(_, value)| value.count()).sum())?;
            let mut after = after.clone();
            action.choose(name, sort.nth(position), &mut after.state);
            deep(|| self.choices((action, others), after, each))?;
        }
        Ok(())
    }
}
