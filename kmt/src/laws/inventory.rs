//! What can be learnt of a theory before its boundaries are tried: where they are, and how much
//! trying it can bear.

use super::caution::{catch, is_slower, reach};
use super::checks;
use super::combine::Spread;
use super::pattern::{self, Pattern};
use super::subject::{Primitive, Subject};
use super::values::{Marks, SMALL, is_numeric, is_well_sorted};
use super::values::{small_size, variables_of};
use crate::base::HashSet;
use crate::language::Access;
use crate::state::{Domain, Sort, State, Value, Var};
use std::slice;
use std::time::Duration;

/// How many values of a sort are tried where all would be too many.
pub(super) const SOME: u64 = 1024;
/// How many values one action can single out. One with more has no rule to be an exception to.
const MAX_EXCEPTIONS: usize = 24;
/// A pushback that takes longer probably searches its whole type.
const SLOW_PUSHBACK: Duration = Duration::from_micros(500);

/// An action, and the tests that it may change.
pub(super) struct Rule<'a> {
    pub(super) action: &'a Pattern,
    pub(super) tests: Vec<&'a Pattern>,
    /// The action with constants that are neither 0 nor 1, which tend to be special.
    pub(super) examples: Vec<Primitive>,
}

pub(super) struct Inventory<'a> {
    pub(super) rules: Vec<Rule<'a>>,
    /// The basic tests, each under one spelling.
    pub(super) tests: Vec<&'a Pattern>,
    /// The least that is tried anywhere: a few small values, and the ends.
    pub(super) ends: Marks,
    /// Those, and the numbers that the theory singles out.
    pub(super) landmarks: Marks,
    /// How many values of a small sort each action is tried on.
    pub(super) sweep: u64,
    /// The largest number that its actions and pushbacks take in good time.
    pub(super) ceiling: u64,
}

impl<'a> Inventory<'a> {
    pub(super) fn new(subject: &Subject, patterns: &'a [Pattern]) -> Self {
        let (tests, actions): (Vec<_>, Vec<_>) =
            distinct(patterns).into_iter().partition(|(pattern, _)| pattern.is_test());
        let actions = actions.into_iter().filter(|(action, _)| action.is_canonical_after(None));
        let rules: Vec<_> = actions.map(|(action, its)| Rule::new(action, its, &tests)).collect();

        let ceiling = reach(&|number| rules.iter().for_each(|rule| rule.exercise(number)));
        let ends = Marks::of(&[2], &["a"]).with_first(2).with_ends().up_to(ceiling);
        let large = rules.iter().filter(|rule| rule.largest_small_sort() > SOME).count() as u64;
        let is_slow = large > 0 && rules.iter().any(|rule| rule.is_slow(&tests));
        let sweep =
            if is_slow { SOME } else { SMALL / large.max(1) }.max(SOME).min(ceiling.max(256));

        let mut integers = subject.theory().literals();
        for action in rules.iter().flat_map(|rule| rule.examples.first()) {
            integers.extend(exceptions(action, sweep, ceiling));
        }
        let landmarks =
            ends.around(&integers.into_iter().filter_map(Value::of_integer).collect::<Vec<_>>());
        let tests = tests.into_iter().map(|(test, _)| test).collect();
        Self { rules, tests, ends, landmarks, sweep, ceiling }
    }
}

/// The patterns that are no other spelling of an earlier one, each with examples.
fn distinct(patterns: &[Pattern]) -> Vec<(&Pattern, Vec<Primitive>)> {
    let marks = Marks::of(&[2, 3], &[]);
    let mut seen = HashSet::default();
    let with_examples = patterns.iter().map(|it| (it, it.primitives(&marks, Spread::Sample(4))));
    let is_new = |(_, examples): &(&Pattern, Vec<Primitive>)| {
        !examples.is_empty() && is_well_sorted(&examples[..1]) && seen.insert(examples.clone())
    };
    with_examples.filter(is_new).collect()
}

impl<'a> Rule<'a> {
    fn new(
        action: &'a Pattern,
        examples: Vec<Primitive>,
        tests: &[(&'a Pattern, Vec<Primitive>)],
    ) -> Self {
        let may_change = |(test, its): &&(&Pattern, Vec<Primitive>)| {
            // With no variable as an argument, a constant may choose one.
            let affects = |action: &Primitive| {
                action.can_meet(&its[0]) && (action.affects(&its[0]) || !test.has_variables())
            };
            test.is_canonical_after(Some(action)) && examples.iter().any(affects)
        };
        let tests = tests.iter().filter(may_change).map(|(test, _)| *test).collect();
        Self { action, tests, examples }
    }

    /// The size of the largest small sort among the action's variables and the tests' constants.
    pub(super) fn largest_small_sort(&self) -> u64 {
        let held = variables_of(&self.examples).into_iter().map(|(_, sort)| sort);
        let compared = self.tests.iter().flat_map(|test| test.open_sorts());
        held.chain(compared).filter_map(small_size).max().unwrap_or(0)
    }

    /// Calls each part of the theory that the checks will, with numbers as large as `number`.
    fn exercise(&self, number: u64) {
        let marks = Marks::NONE.with([1, number].iter().map(u64::to_value));
        let spread = Spread::Sample(4);
        let instances = |it: &Pattern| catch(|| it.primitives(&marks, spread)).unwrap_or_default();
        let tests: Vec<_> = self.tests.iter().flat_map(|test| instances(test)).collect();
        for action in instances(self.action) {
            let states = marks.states(slice::from_ref(&action), spread);
            states.iter().for_each(|state| drop(catch(|| checks::after(&action, state))));
            for test in tests.iter().filter(|test| action.can_meet(test)) {
                let _ = catch(|| checks::pushed_back(&action, test));
                let _ = catch(|| states.last().map(|state| test.holds_in(state)));
            }
        }
    }

    fn is_slow(&self, tests: &[(&Pattern, Vec<Primitive>)]) -> bool {
        let is_slow = |test: &Primitive| {
            let push = || drop(catch(|| checks::pushed_back(&self.examples[0], test)));
            self.examples[0].can_meet(test) && is_slower(SLOW_PUSHBACK, &push)
        };
        tests.iter().any(|(_, examples)| is_slow(&examples[0]))
    }
}

/// The numbers at which an action stops doing what it did to those before, and its results there.
/// These are a theory's boundaries even if its source is not to be seen.
fn exceptions(action: &Primitive, sweep: u64, ceiling: u64) -> Vec<i128> {
    let start = &pattern::small().states(slice::from_ref(action), Spread::Sample(1))[0];
    let written = action.footprint().mentions.iter().filter(|it| it.access == Access::Write);
    let scans = written.filter(|it| is_numeric(it.sort)).filter_map(|written| {
        let count = match small_size(written.sort) {
            Some(size) if size <= sweep => return None,
            size => size.unwrap_or(SOME),
        };
        Some(scan(action, start.clone(), (&written.var, written.sort), count.min(ceiling)))
    });
    scans.flatten().collect()
}

fn scan(action: &Primitive, mut state: State, (var, sort): (&Var, Sort), count: u64) -> Vec<i128> {
    let mut found = Vec::new();
    // The latest result, and the step that led to it.
    let (mut latest, mut step) = (None, None);
    for old in (0..count).map(|index| sort.nth(index)) {
        let before = old.to_integer();
        state.set_value(var, old);
        let _ = catch(|| action.act_on(&mut state));
        let result = state.value(var).and_then(Value::to_integer);
        let next_step = result.zip(latest).map(|(result, latest)| result - latest);
        if step.is_some() && next_step != step {
            found.extend([before, result].into_iter().flatten());
        }
        if found.len() > 2 * MAX_EXCEPTIONS {
            return Vec::new();
        }
        (latest, step) = (result, next_step);
    }
    found
}
