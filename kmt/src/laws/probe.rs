//! One action's pushback on many tests, each in just the states that can show it to be wrong.
//!
//! A test changes its truth at its constant, so those states are the ones from which the action
//! lands there, and the ones at the constants of the claimed pushback. Trying every value of a type
//! then takes linear time, not quadratic.

use super::caution::{catch, in_each};
use super::checks;
use super::combine::Spread;
use super::inferred;
use super::pattern::Pattern;
use super::subject::Primitive;
use super::values::{Marks, constants_of, scalars, shifted, variables_of};
use super::violation::{Checked, LawViolation};
use crate::base::{Arrange, HashMap};
use crate::language::Access;
use crate::state::{State, Value};
use std::slice;

const STARTS: Spread = Spread::Cover(32);
const TESTS: Spread = Spread::Cover(16);
const STATES: Spread = Spread::Cover(8);
/// A test of no known shape is tried from this many starts, whatever they lead to.
const BLIND_STARTS: usize = 256;
/// A pushback with more primitives has as many constants, and so is tried at only some of them.
const LARGE_PUSHBACK: usize = 16;
const MAX_EVALUATIONS: usize = 1 << 12;
/// What building a test and its pushback costs, beside evaluating one primitive in one state.
const SETUP: usize = 8;
/// Likewise for a pushback that is left to inference.
const INFERENCE: usize = 1 << 10;

pub(super) struct Probe<'a> {
    action: &'a Primitive,
    starts: Vec<State>,
    /// The starts from which the action writes each value.
    by_result: HashMap<Value, Vec<usize>>,
    /// The work so far, in evaluations of a primitive test.
    pub(super) spent: usize,
}

impl<'a> Probe<'a> {
    /// Runs the action from states made of `marks`, and checks its footprint and effect on the way.
    pub(super) fn new(action: &'a Primitive, marks: &Marks) -> Result<Self, LawViolation> {
        let starts = marks.states(slice::from_ref(action), STARTS);
        let mut by_result = HashMap::<_, Vec<_>>::default();
        for (index, before) in starts.iter().enumerate() {
            let after = match catch(|| checks::run(action, before)) {
                Ok(after) => after?,
                Err(panic) => {
                    panic.judge(slice::from_ref(action), Some(before))?;
                    continue;
                }
            };
            let written = action.footprint().mentions.iter().filter(|it| it.access != Access::Read);
            for result in written.filter_map(|it| after.value(&it.var)).flat_map(scalars) {
                by_result.entry(result.clone()).or_default().push(index);
            }
        }
        Ok(Self { action, spent: starts.len(), starts, by_result })
    }

    /// The values that the action was seen to write, in no order.
    pub(super) fn results(&self) -> Vec<Value> {
        self.by_result.keys().cloned().collect()
    }

    /// Checks the tests with constants from `marks`, until `most` is spent. Each is also tried in
    /// the states made of `always`.
    pub(super) fn check(
        &mut self,
        pattern: &Pattern,
        marks: &Marks,
        always: &Marks,
        most: usize,
    ) -> Checked {
        if !self.action.has_arms() {
            return Ok(());
        }
        let limit = self.spent + most;
        for (_, arguments) in pattern.arguments(marks, TESTS) {
            let tests = catch(|| pattern.build(arguments).map(|term| pattern.primitives_in(&term)));
            for test in tests.ok().flatten().unwrap_or_default() {
                if self.action.affects(&test) && self.action.can_meet(&test) {
                    self.check_test(test, always)?;
                }
            }
            if self.spent > limit {
                break;
            }
        }
        Ok(())
    }

    fn check_test(&mut self, test: Primitive, always: &Marks) -> Checked {
        let pair @ [action, test] = &[self.action.clone(), test];
        let pushed = catch(|| action.pushback(test).map(|pushed| (pushed.primitives(), pushed)));
        let (mut primitives, pushed) = match pushed {
            Ok(Some(pushed)) => pushed,
            Ok(None) => {
                self.spent += INFERENCE;
                return inferred::if_quick(pair, always);
            }
            Err(panic) => return panic.judge(pair, None),
        };
        let size = primitives.len().max(1);
        let claimed = and_next(constants_of(&primitives));
        primitives.extend_from_slice(pair);
        let Ok(mut states) = catch(|| self.states(test, &primitives, &always.with(claimed))) else {
            return Ok(());
        };
        if size > LARGE_PUSHBACK {
            let stride = (size * states.len()).div_ceil(MAX_EVALUATIONS).max(1);
            states = states.into_iter().step_by(stride).collect();
        }
        self.spent += SETUP + size * states.len();
        in_each(pair, &states, &|states| checks::pushback(pair, &pushed, states))
    }

    /// The states made of `marks`, and the starts that matter to `test`, smallest first.
    fn states(&self, test: &Primitive, primitives: &[Primitive], marks: &Marks) -> Vec<State> {
        let mut states = marks.states(primitives, STATES);
        let landings = and_next(constants_of(slice::from_ref(test)));
        let aimed = landings.iter().filter_map(|value| self.by_result.get(value)).flatten();
        let blind = if test.compared().is_some() { 0 } else { BLIND_STARTS };
        let variables = variables_of(primitives);
        for start in aimed.map(|&at| &self.starts[at]).chain(self.starts.iter().take(blind)) {
            let mut state = start.clone();
            for &(var, sort) in variables.iter().filter(|(var, _)| start.value(var).is_none()) {
                state.set_value(var, sort.nth(0));
            }
            states.push(state);
        }
        states.arrange();
        states.dedup();
        states
    }
}

/// With the value after each, which is on the other side of an equality or a threshold.
fn and_next(mut values: Vec<Value>) -> Vec<Value> {
    values.extend(values.iter().filter_map(|value| shifted(value, 1)).collect::<Vec<_>>());
    values
}
