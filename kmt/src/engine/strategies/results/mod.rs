//! Compares results: automata whose moves are relations, from one visible action to the next.
//!
//! The whole state is seen at a visible action, so a pair of sets of programs and a set of states
//! say all that matters there.
//!
//! A natural that grows has no finite code. But all starts above the largest constant take the same
//! paths, and each path leaves `a·x + b`. So a first pass over the small starts finds a width `w` in
//! which all their results fit, and so every `a` and `b`. A second pass adds the start 2^w, whose
//! results are equal only if the `a` and `b` are, and which therefore stands for all the others.

mod comparison;

use super::reach::walker_for;
use super::{Outcome, Strategy};
use crate::arena::NewValue;
use crate::arena::Quoter;
use crate::arena::circuit::Gates;
use crate::base::HashSet;
use crate::base::{Error, ErrorKind, Work};
use crate::engine::bits::{
    Bdd, Code, Direction, FieldId, Method, Purpose, Refusal, Role, Walker, all, any, between,
};
use crate::engine::bits::{BddVar, Slot};
use crate::engine::problem::Problem;
use crate::state::{Nat, Value};
use comparison::Comparison;

const FIRST_WIDTH: usize = 8;
/// From this width on, several results of one start that reach into the upper half are taken to have no end.
const WIDTH_OF_GROWTH: usize = 128;
const LAST_WIDTH: usize = 1 << 14;

pub(super) struct Results {
    method: Method,
    width: usize,
    is_second_pass: bool,
    walker: Option<Walker>,
    comparison: Option<Comparison>,
}

impl Results {
    pub(super) fn start(method: Method) -> Box<dyn Strategy> {
        Box::new(Self {
            method,
            width: FIRST_WIDTH,
            is_second_pass: false,
            walker: None,
            comparison: None,
        })
    }
}

impl Strategy for Results {
    fn resume(&mut self, problem: &mut Problem<'_, '_>) -> Work<Outcome> {
        loop {
            let programs = [problem.question.left, problem.question.right];
            let purpose = Purpose::Results {
                width: if self.is_second_pass { 2 * self.width + 1 } else { self.width },
            };
            let Some(walker) =
                walker_for(&mut self.walker, problem, &programs, (self.method, purpose))?
            else {
                return Ok(Outcome::GivesUp);
            };
            walker.expect_few_values();
            let encoding = walker.encoding().clone();
            let naturals: Vec<_> = encoding
                .ids()
                .filter(|&id| matches!(encoding.field(id).code, Code::Saturating))
                .collect();
            let has_visible =
                problem.logic.arena().all_changes().iter().any(|changes| changes.is_visible);
            if has_visible && encoding.has_past() {
                problem.refusal = Some(Refusal(
                    "at a visible action, the two sides may remember different pasts".into(),
                ));
                return Ok(Outcome::GivesUp);
            } else if self.method.direction == Direction::Backwards
                && (has_visible || encoding.has_past() || !naturals.is_empty())
            {
                return Ok(Outcome::GivesUp);
            }
            if self.comparison.is_none() {
                let large = self
                    .is_second_pass
                    .then(|| Nat::from_bits((0..=self.width).map(|index| index == self.width)));
                let starts = starts(walker, problem, &naturals, large)?;
                self.comparison =
                    Some(Comparison::new(problem.question, starts, saturated(walker, &naturals)?));
            }
            let comparison = self.comparison.as_mut().expect("it was just made");
            if let Some(outcome) = comparison.find_difference(walker, problem)? {
                return Ok(outcome);
            } else if naturals.is_empty() || self.is_second_pass && !comparison.has_overflowed {
                return Ok(Outcome::Holds);
            }
            if !self.is_second_pass {
                self.width = naturals
                    .iter()
                    .map(|&id| encoding.field(id).bits.len())
                    .fold(self.width, usize::max);
            }
            if comparison.has_overflowed {
                check_growth(walker, problem, comparison, &naturals, self.width)?;
                self.width *= 2;
            }
            self.is_second_pass = !comparison.has_overflowed;
            (self.walker, self.comparison) = (None, None);
        }
    }

    fn own_bytes(&self) -> usize {
        self.walker.as_ref().map_or(0, Walker::bytes)
    }
}

fn starts(
    walker: &mut Walker,
    problem: &Problem<'_, '_>,
    naturals: &[FieldId],
    large: Option<Nat>,
) -> Work<Bdd> {
    let mut starts = walker.after_histories(problem.logic.arena())?;
    for &field in naturals {
        let (wires, greatest) =
            (walker.relations.wires(field, Role::Now), walker.encoding().greatest_tested(field));
        // At least 1, or the small starts would not show the factor `a`.
        let mut allowed = between(walker.bdds(), &wires, 0, greatest.max(1))?;
        if let Some(large) = &large {
            let is_large = walker.has_value(field, Role::Now, &Value::Nat(large.clone()))?;
            allowed = walker.bdds().or(allowed, is_large)?;
        }
        starts = walker.bdds().and(starts, allowed)?;
    }
    Ok(starts)
}

/// The states in which some natural has the code that stands for many.
fn saturated(walker: &mut Walker, naturals: &[FieldId]) -> Work<Bdd> {
    let mut each = Vec::new();
    for &field in naturals {
        let wires = walker.relations.wires(field, Role::Now);
        each.push(all(walker.bdds(), &wires)?);
    }
    any(walker.bdds(), each)
}

/// Names the loop that overflowed as the likely cause of any limit, and fails if it seems endless.
fn check_growth(
    walker: &mut Walker,
    problem: &mut Problem<'_, '_>,
    comparison: &Comparison,
    naturals: &[FieldId],
    width: usize,
) -> Work {
    let culprit = walker.loop_into(problem.logic.arena_mut(), comparison.saturated)?;
    let culprit = culprit.or_else(|| comparison.first_growing_loop(problem.logic.arena()));
    let what = match culprit {
        Some(program) => {
            let text = Quoter::new(problem.logic.client(), problem.logic.arena())
                .program(program)?
                .to_string();
            format!("the loop `{}`", kmt_syntax::abbreviate(&text))
        }
        None if problem.writes(|new| matches!(new, NewValue::Any)) => "`havoc`".into(),
        None => "the program".into(),
    };
    let cause = format!("{what} gives one start ever larger results");
    let high: Vec<_> = naturals
        .iter()
        .flat_map(|&field| walker.relations.wires(field, Role::Now).into_iter().skip(width / 2))
        .collect();
    let high = any(walker.bdds(), high)?;
    let high = walker.bdds().and(comparison.observed, high)?;
    if width >= LAST_WIDTH
        || width >= WIDTH_OF_GROWTH
            && high != Bdd::FALSE
            && has_several_ends(walker, comparison.observed, high, naturals)?
    {
        return Err(Error::new(
            ErrorKind::Unsupported,
            format!("this cannot be decided: {cause}; bound it, or use a machine integer"),
        )
        .into());
    }
    problem.logic.tests().suspect(culprit.map(|_| format!("the likely cause is that {cause}")));
    Ok(())
}

/// Whether the start of one of the results in `some` has another in `all`, with other naturals.
fn has_several_ends(walker: &mut Walker, all: Bdd, some: Bdd, naturals: &[FieldId]) -> Work<bool> {
    let (encoding, path) = (walker.encoding().clone(), walker.bdds().pick(some, |_| false));
    let is_end: HashSet<_> = naturals
        .iter()
        .flat_map(|&field| encoding.field(field).slots())
        .map(|slot| BddVar::of(slot, Role::Now))
        .collect();
    let vars = (0..encoding.plain.len())
        .flat_map(|slot| [Role::Origin, Role::Now].map(|role| BddVar::of(Slot::new(slot), role)));
    let point = vars.map(|var| (var, path.binary_search(&(var, true)).is_ok()));
    let start = walker.bdds().cube(point.clone().filter(|(var, _)| !is_end.contains(var)));
    let only = walker.bdds().cube(point);
    Ok(walker.bdds().and(all, start)? != only)
}
