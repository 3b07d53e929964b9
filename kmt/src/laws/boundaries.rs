//! The laws on every value of the small sorts, and at the boundaries of the others.
//!
//! Subterms are left out: a rule such as "443 pushes back to 8080" leaves them, and harms nothing.

use super::caution::{catch, in_each, reach};
use super::checks::{self, Conjunction};
use super::combine::Spread;
use super::inferred;
use super::inventory::{Inventory, Rule, SOME};
use super::pattern::Pattern;
use super::probe::Probe;
use super::small::conjunctions;
use super::subject::{Primitive, Subject};
use super::values::{Marks, constants_of, is_well_sorted, small_size};
use super::violation::Checked;
use crate::language::{Literal, ShapeKind};
use crate::state::{Domain, State};
use std::slice;

/// The work that one action may take in one pass, in the units of [`Probe::spent`]. It is enough
/// for every value of the largest small sort.
const MAX_WORK: usize = 1 << 20;
/// The work after which an action is swept with no further constants.
const ENOUGH_SWEEPS: usize = 1 << 15;
const INSTANCES: Spread = Spread::Cover(16);
const STATES: Spread = Spread::Cover(32);
/// The first samples have had every value of a sort with no more.
const TINY: u64 = 2;
/// How many conjunctions of a length are tried.
const MAX_CONJUNCTIONS: usize = 64;

pub(super) fn check(subject: &Subject, patterns: &[Pattern]) -> Checked {
    let inventory = Inventory::new(subject, patterns);
    for rule in &inventory.rules {
        sweep_variables(&inventory, rule)?;
        sweep_constants(&inventory, rule)?;
        with_constants(rule, &inventory.landmarks, &inventory.landmarks, &inventory.ends)?;
        inferred::sample(rule, &inventory.landmarks)?;
    }
    let every = inventory.landmarks.with_first(SOME.min(inventory.sweep));
    for pattern in patterns.iter().filter(|pattern| pattern.is_canonical_after(None)) {
        for (_, arguments) in pattern.arguments(&every, INSTANCES) {
            let check = || pattern.build(arguments).as_ref().map_or(Ok(()), checks::round_trip);
            catch(check).unwrap_or(Ok(()))?;
        }
    }
    let tests = inventory.tests.iter().filter(|test| test.is_canonical_after(None));
    let tests: Vec<_> = tests.copied().collect();
    tests.iter().try_for_each(|test| shapes_and_simplifications(&inventory, test, &every))?;
    satisfiability(&inventory, &tests)
}

fn instances(pattern: &Pattern, marks: &Marks) -> Vec<Primitive> {
    let built = pattern.arguments(marks, INSTANCES).filter_map(|(_, arguments)| {
        catch(|| pattern.build(arguments).map(|term| pattern.primitives_in(&term))).ok()?
    });
    built.flatten().collect()
}

/// The action on every value of its variables, and every test of those.
fn sweep_variables(inventory: &Inventory<'_>, rule: &Rule<'_>) -> Checked {
    if rule.largest_small_sort() <= TINY {
        return Ok(());
    }
    let every = inventory.ends.with_first(inventory.sweep);
    let mut actions = instances(rule.action, &inventory.ends.with_first(SOME));
    // There may be time for only one, and an action with a constant of 0 often does nothing.
    let second = usize::from(actions.len() > 1);
    actions.rotate_left(second);
    let mut spent = 0;
    for action in &actions {
        let mut probe = Probe::new(action, &every)?;
        let always = Marks::NONE.up_to(inventory.ceiling);
        rule.tests.iter().try_for_each(|test| probe.check(test, &every, &always, MAX_WORK))?;
        spent += probe.spent;
        if spent > ENOUGH_SWEEPS {
            break;
        }
    }
    Ok(())
}

/// The action with every constant of a small sort.
fn sweep_constants(inventory: &Inventory<'_>, rule: &Rule<'_>) -> Checked {
    if rule.action.open_sorts().filter_map(small_size).all(|size| size <= TINY) {
        return Ok(());
    }
    let every = inventory.ends.with_first(SOME.min(inventory.sweep));
    with_constants(rule, &every, &inventory.ends, &Marks::NONE.up_to(inventory.ceiling))
}

/// The action with each of `constants`, from states and against tests that are made of `marks`, of
/// its own constants and of its results.
fn with_constants(rule: &Rule<'_>, constants: &Marks, marks: &Marks, always: &Marks) -> Checked {
    let mut spent = 0;
    for action in &instances(rule.action, constants) {
        let marks = marks.around(&constants_of(slice::from_ref(action)));
        let mut probe = Probe::new(action, &marks)?;
        let marks = marks.around(&probe.results());
        rule.tests.iter().try_for_each(|test| probe.check(test, &marks, always, MAX_WORK))?;
        spent += probe.spent;
        if spent > MAX_WORK {
            break;
        }
    }
    Ok(())
}

/// States at the tests' own constants, and at `marks`.
fn states_near(tests: &[Primitive], marks: &Marks) -> Vec<State> {
    marks.around(&constants_of(tests)).states(tests, STATES)
}

fn shapes_and_simplifications(
    inventory: &Inventory<'_>,
    pattern: &Pattern,
    every: &Marks,
) -> Checked {
    let tests = instances(pattern, every);
    for test in &tests {
        let alone = slice::from_ref(test);
        let states = catch(|| states_near(alone, &inventory.ends)).unwrap_or_default();
        in_each(alone, &states, &|states| checks::shape(test, states))?;
    }
    alone_and_with_the_next(&tests).iter().try_for_each(|conjunction| {
        catch(|| conjunction.simplification(&|tests| states_near(tests, &inventory.ends)))
            .unwrap_or(Ok(()))
    })
}

/// Each test, its negation, and the ranges between it and the next.
fn alone_and_with_the_next(tests: &[Primitive]) -> Vec<Conjunction> {
    let literal = |test: &Primitive, holds| Literal::new(test.clone(), holds);
    let mut conjunctions = Vec::new();
    for (at, test) in tests.iter().enumerate() {
        for holds in [true, false] {
            conjunctions.push(Conjunction(vec![literal(test, holds)]));
            let next = tests.get(at + 1).map(|next| literal(next, !holds));
            conjunctions.extend(next.map(|next| Conjunction(vec![literal(test, holds), next])));
        }
    }
    conjunctions
}

/// The engines decide tests of known shape themselves, so only the others are tried.
fn satisfiability(inventory: &Inventory<'_>, patterns: &[&Pattern]) -> Checked {
    let unshaped = |marks: &Marks| -> Vec<Primitive> {
        let tests = patterns.iter().flat_map(|pattern| instances(pattern, marks));
        tests
            .filter(|test| matches!(test.shape_kind(), ShapeKind::Custom | ShapeKind::Encoded(_)))
            .collect()
    };
    // An error stops a query too, and a theory may say that it cannot tell.
    let is_refused = |conjunction: &Conjunction| {
        matches!(catch(|| conjunction.is_called_unsatisfiable()), Ok(Ok(true)))
    };
    let ceiling = reach(&|number| {
        let mut tests = unshaped(&Marks::NONE.with([number.to_value()]));
        tests.retain(|test| matches!(test.shape_kind(), ShapeKind::Custom));
        for conjunction in alone_and_with_the_next(&tests) {
            is_refused(&conjunction);
        }
    });
    let tests = unshaped(&inventory.landmarks.up_to(ceiling));
    let mut all = alone_and_with_the_next(&tests);
    all.retain(|conjunction| is_well_sorted(&conjunction.tests()));
    all.extend(conjunctions(&tests, 2, MAX_CONJUNCTIONS));
    for conjunction in all.iter().filter(|conjunction| is_refused(conjunction)) {
        let tests = conjunction.tests();
        let states = states_near(&tests, &inventory.landmarks.with_first(SOME));
        in_each(&tests, &states, &|states| conjunction.holds_in_none(states))?;
    }
    Ok(())
}
