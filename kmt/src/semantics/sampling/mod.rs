//! Looks for a counterexample by running terms at random.
//!
//! What it finds is one by the theory's own meaning, whatever an engine says. To find nothing
//! proves nothing.

mod starts;
mod values;

use super::interpreter::{Interpreter, Now, Options, Thread};
use super::listing::chosen_by;
use super::results::ends_within;
use super::{Shown, Trace};
use crate::base::{Budget, Fuel, List, Work};
use crate::language::{Access, AnyTerm, KeptPrimitive, VariableTable};
use crate::state::{State, Value, Var};
use kmt_syntax::Relation;
use std::panic::{AssertUnwindSafe, catch_unwind};
use values::Values;

/// The most states before a start, under temporal tests.
const LONGEST_HISTORY: usize = 3;
/// A run may take this many actions more than the terms have parts. Every other may take twice
/// that, every fourth four times, and so on.
const SPARE_ACTIONS: usize = 8;
/// The other side's ends are listed for up to the whole fuel divided by this.
const PARTS_OF_FUEL: Fuel = 4;

/// A trace that refutes a relation between the two terms, if one turns up within `fuel`. `empty` and
/// `hoare` come as an inclusion in zero.
pub(crate) fn refutation(
    (relation, shown): (Relation, &Shown),
    terms: [&dyn AnyTerm; 2],
    fuel: Fuel,
    budget: Budget,
) -> Work<Option<Trace<KeptPrimitive>>> {
    let search = || {
        let interpreter = Interpreter::of_all(&terms, budget.for_up_to(fuel))?;
        let variables = interpreter.tree.variables(&interpreter.budget)?;
        let values = Values::new(&interpreter.tree.primitives, &interpreter.budget)?;
        Sampler { interpreter, variables, values, relation, shown: shown.clone(), fuel }.search()
    };
    // A theory may panic in a state that its author rules out, and that is no verdict.
    catch_unwind(AssertUnwindSafe(search)).unwrap_or(Ok(None))
}

struct Sampler {
    interpreter: Interpreter,
    variables: VariableTable,
    values: Values,
    relation: Relation,
    shown: Shown,
    fuel: Fuel,
}

/// A run so far.
struct Walk {
    history: Vec<State>,
    first: State,
    now: Now,
    /// Positions among the primitives.
    actions: List<usize>,
    choices: List<(usize, Var, Value)>,
}

impl Sampler {
    /// It ends when the fuel does.
    fn search(&mut self) -> Work<Option<Trace<KeptPrimitive>>> {
        let usual = self.interpreter.tree.parts.len() + SPARE_ACTIONS;
        for number in 1_usize.. {
            let own = if self.relation.is_symmetric() { self.values.random.below(2) } else { 0 };
            let mut walk = self.start(own)?;
            let most_actions = usual << number.trailing_zeros();
            if self.differs(&mut walk, own, most_actions)? {
                return Ok(Some(self.trace(&walk)));
            }
        }
        Ok(None)
    }

    fn start(&mut self, term: usize) -> Work<Walk> {
        let is_temporal = !self.interpreter.tree.remembered.is_empty();
        let length = if is_temporal { self.values.random.below(LONGEST_HISTORY + 1) } else { 0 };
        let history = (0..length).map(|_| self.some_state()).collect::<Work<Vec<_>>>()?;
        let first = self.state_that_starts(term)?;
        let now = self.interpreter.after_history(&history, &first)?;
        Ok(Walk { history, first, now, actions: List::new(), choices: List::new() })
    }

    /// Extends the walk along the term `own`, until it is a trace that the other cannot match.
    fn differs(&mut self, walk: &mut Walk, own: usize, most_actions: usize) -> Work<bool> {
        let by_results = self.relation.is_about_results();
        let mut threads = [own, 1 - own].map(|term| vec![self.interpreter.start(term)]);
        let mut options = [Options::default(), Options::default()];
        loop {
            for (threads, options) in threads.iter_mut().zip(&mut options) {
                self.interpreter.options(threads, &walk.now, options)?;
            }
            let [ours, theirs] = &options;
            let is_last = ours.actions.is_empty() || walk.actions.len() == most_actions;
            if ours.can_stop && !theirs.can_stop {
                // Listing ends is dear, so a long run is not looked at after each action.
                let is_due = is_last || self.values.random.below(walk.actions.len() + 1) < 2;
                if !by_results || is_due && self.lacks_result(1 - own, walk)? {
                    return Ok(true);
                }
            }
            if is_last {
                return Ok(false);
            }
            let action = ours.actions[self.values.random.below(ours.actions.len())].0;
            threads = [ours, theirs].map(|options| after(options, action));
            self.take(walk, action)?;
        }
    }

    fn take(&mut self, walk: &mut Walk, position: usize) -> Work {
        self.interpreter.remember(&mut walk.now)?;
        let (action, state) = (&self.interpreter.tree.primitives[position], &mut walk.now.state);
        action.act_on(state);
        let (footprint, budget) = (action.variables(), &self.interpreter.budget);
        if footprint.opaque.is_some() || action.effect_kind().chosen().is_some() {
            budget.spend(self.variables.iter().len());
            for variable in chosen_by(&**action, &self.variables) {
                let value = self.values.of_variable(&variable);
                action.choose(&variable.name, value.clone(), state);
                walk.choices.push((walk.actions.len(), variable.name.clone(), value));
            }
        }
        walk.actions.push(position);
        // A number can double its length at each step.
        let written = footprint.mentions.iter().filter(|mention| mention.access != Access::Read);
        let numbers = written.filter_map(|mention| state.value(&mention.var));
        budget.ticks(
            2 + numbers.filter(|it| matches!(it, Value::Nat(_))).map(Value::count).sum::<usize>(),
        )
    }

    /// Whether the term is known to have no trace with the result of the walk.
    fn lacks_result(&mut self, term: usize, walk: &Walk) -> Work<bool> {
        self.interpreter.budget.ticks(walk.actions.len() + self.variables.iter().len())?;
        let (trace, fuel) = (self.trace(walk), self.fuel / PARTS_OF_FUEL);
        let ends =
            ends_within(&mut self.interpreter, term, &trace, (&self.variables, &self.shown), fuel)?;
        Ok(ends.is_complete && !ends.has(&walk.now.state, &self.shown))
    }

    fn trace(&self, walk: &Walk) -> Trace<KeptPrimitive> {
        let primitives = &self.interpreter.tree.primitives;
        let actions = walk.actions.iter().map(|&position| primitives[position].clone()).collect();
        let word = (0..walk.actions.len() as u32).collect();
        let (history, first) = (walk.history.clone(), walk.first.clone());
        Trace::of_word(history, first, actions, word, walk.choices.to_vec())
    }
}

/// The threads that go on after the action at this position.
fn after(options: &Options, action: usize) -> Vec<Thread> {
    options.actions.iter().filter(|option| option.0 == action).map(|option| option.1).collect()
}
