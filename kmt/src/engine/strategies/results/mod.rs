//! Compares results: automata whose moves are relations, from one visible action to the next.
//!
//! The whole state is seen at a visible action, so a pair of sets of programs and a set of states
//! say all that matters there.
//!
//! A natural that grows has no finite code. But all starts above the largest constant take the same
//! paths, and each path leaves `a·x + b`. So a first pass over the small starts finds a width `w` in
//! which all their results fit, and so every `a` and `b`. A second pass adds the start 2^w, whose
//! results are equal only if the `a` and `b` are, and which therefore stands for all the others.
//!
//! For all the starts that differ, the second pass takes every start up to 2^w.
//!
//! Invariant: "holds" needs that bound on every path of both sides, also where only one can move.
//! The one exception is the right side of `refines`, where [`may_coincide`] finds it harmless.

mod comparison;
mod differences;
mod growth;
mod hidden;
mod witness;

use super::reach::{traversal_for, unsayable};
use super::{Outcome, Strategy};
use crate::arena::circuit::Gates;
use crate::arena::{Arena, NewValue};
use crate::base::{Arrange, Work};
use crate::engine::Question;
use crate::engine::bits::{
    Bdd, Direction, Encoding, FieldId, Method, Purpose, Refusal, Role, Traversal, all, any, between,
};
use crate::engine::problem::Problem;
use crate::state::{Nat, Value};
use comparison::Comparison;
use growth::Growth;

const FIRST_WIDTH: usize = 8;
const MORE_SMALL_STARTS: u128 = 3;

#[derive(Clone, Copy)]
enum Pass {
    /// From the small starts, to see whether their results fit the width.
    Small,
    /// From those and 2^width, where the left side's results are known to fit.
    Large { is_right_bounded: bool },
}

/// One comparison of the two sides.
#[derive(Clone, Copy)]
struct Stage {
    pass: Pass,
    width: usize,
}

/// What follows a comparison that has found no difference.
enum Next {
    Conclude,
    Compare(Stage),
    Widen,
}

#[derive(Clone, Copy, PartialEq)]
enum Wanted {
    OneDifference,
    AllStarts,
}

pub(super) struct Results {
    method: Method,
    wanted: Wanted,
    stage: Stage,
    traversal: Option<Traversal>,
    comparison: Option<Comparison>,
    growth: Growth,
}

impl Results {
    pub(super) fn start(method: Method) -> Box<dyn Strategy> {
        Box::new(Self::new(method, Wanted::OneDifference))
    }

    pub(super) fn start_for_differences(method: Method) -> Box<dyn Strategy> {
        Box::new(Self::new(method, Wanted::AllStarts))
    }

    fn new(method: Method, wanted: Wanted) -> Self {
        let (traversal, comparison, growth) = Default::default();
        Self {
            method,
            wanted,
            stage: Stage { pass: Pass::Small, width: FIRST_WIDTH },
            traversal,
            comparison,
            growth,
        }
    }
}

impl Stage {
    fn purpose(self, wanted: Wanted) -> Purpose {
        let width = if matches!(self.pass, Pass::Small) { self.width } else { 2 * self.width + 1 };
        if wanted == Wanted::AllStarts {
            Purpose::Differences { width }
        } else {
            Purpose::Results { width }
        }
    }

    /// It first takes the width that the encoding has given the naturals.
    fn begin(
        &mut self,
        traversal: &mut Traversal,
        problem: &Problem<'_, '_>,
        wanted: Wanted,
    ) -> Work<Comparison> {
        let encoding = traversal.encoding().clone();
        let naturals = encoding.shown_naturals();
        if let Pass::Small = self.pass {
            self.width = naturals
                .iter()
                .map(|&id| encoding.field(id).bits.len())
                .fold(self.width, usize::max);
        }
        traversal.expect_few_values();
        let starts = starts(traversal, problem, &naturals, *self, wanted)?;
        let mut comparison =
            Comparison::new(&encoding, problem.question, starts, saturated(traversal, &naturals)?);
        comparison.differences = (wanted == Wanted::AllStarts).then(Default::default);
        Ok(comparison)
    }

    fn next(
        self,
        traversal: &mut Traversal,
        problem: &Problem<'_, '_>,
        comparison: &Comparison,
    ) -> Work<Next> {
        let (naturals, question) = (traversal.encoding().shown_naturals(), problem.question);
        let [left_fits, right_fits] = comparison.overflowed.map(|overflowed| !overflowed);
        Ok(match self.pass {
            _ if naturals.is_empty() => Next::Conclude,
            Pass::Small if left_fits && (right_fits || question.is_inclusion) => {
                Next::Compare(Self { pass: Pass::Large { is_right_bounded: right_fits }, ..self })
            }
            Pass::Small => Next::Widen,
            Pass::Large { is_right_bounded } => {
                let fits = left_fits && (right_fits || !is_right_bounded);
                debug_assert!(fits, "the small starts bound every path");
                let large = large_in(traversal, &naturals, self.width, comparison.shown_by_left)?;
                let is_sure = is_right_bounded
                    || !may_coincide(problem.logic.arena(), question, traversal, &large);
                if fits && is_sure { Next::Conclude } else { Next::Widen }
            }
        })
    }
}

impl Strategy for Results {
    fn resume(&mut self, problem: &mut Problem<'_, '_>) -> Work<Outcome> {
        loop {
            let (programs, purpose) =
                ([problem.question.left, problem.question.right], self.stage.purpose(self.wanted));
            let Some(traversal) =
                traversal_for(&mut self.traversal, problem, &programs, (self.method, purpose))?
            else {
                return Ok(Outcome::GivesUp);
            };
            let has_visible = problem.logic.arena().has_visible_action();
            if let Some(why) =
                unfit_for_visible_actions(traversal.encoding()).filter(|_| has_visible)
            {
                problem.refusal = Some(Refusal(why.into()));
                return Ok(Outcome::GivesUp);
            }
            if self.method.direction == Direction::Backwards
                && (has_visible || !can_go_backwards(traversal.encoding()))
            {
                return Ok(Outcome::GivesUp);
            }
            let comparison = match &mut self.comparison {
                Some(comparison) => comparison,
                empty => empty.insert(self.stage.begin(traversal, problem, self.wanted)?),
            };
            if let Some(outcome) = comparison.find_difference(traversal, problem)? {
                return Ok(outcome);
            }
            let width = self.stage.width;
            self.stage = match self.stage.next(traversal, problem, comparison)? {
                Next::Conclude => return conclusion(traversal, problem, comparison, width),
                Next::Compare(stage) => stage,
                Next::Widen => {
                    let naturals = traversal.encoding().shown_naturals();
                    self.growth.check(traversal, problem, comparison, &naturals, width)?;
                    Stage { pass: Pass::Small, width: 2 * width }
                }
            };
            (self.traversal, self.comparison) = (None, None);
        }
    }

    fn owns_its_memory(&self) -> bool {
        true
    }
}

/// The outcome of a comparison that has been through all its visits, with a width that is enough.
fn conclusion(
    traversal: &mut Traversal,
    problem: &mut Problem<'_, '_>,
    comparison: &mut Comparison,
    width: usize,
) -> Work<Outcome> {
    let Some(starts) = comparison.differing_starts(traversal)? else { return Ok(Outcome::Holds) };
    let starts =
        differences::with_larger(traversal, &traversal.encoding().shown_naturals(), width, starts)?;
    let starts = problem.read_back(traversal, starts)?;
    Ok(Outcome::States(starts.ok_or_else(|| unsayable("from which starts these differ"))?))
}

fn can_go_backwards(encoding: &Encoding) -> bool {
    !encoding.has_past() && encoding.shown_naturals().is_empty() && encoding.hidden().is_empty()
}

fn unfit_for_visible_actions(encoding: &Encoding) -> Option<&'static str> {
    if encoding.has_past() {
        Some("at a visible action, the two sides may remember different pasts")
    } else if encoding.hidden().iter().any(|&field| encoding.field(field).shares_stand_ins) {
        // A set of hidden states can hold any number of values, which the few codes cannot.
        Some(
            "a variable that `only` leaves out is copied, and so may carry any value past a visible action",
        )
    } else {
        None
    }
}

fn starts(
    traversal: &mut Traversal,
    problem: &Problem<'_, '_>,
    naturals: &[FieldId],
    Stage { pass, width }: Stage,
    wanted: Wanted,
) -> Work<Bdd> {
    let mut starts = traversal.after_histories(problem.logic.arena())?;
    for &field in naturals {
        let (wires, greatest) = (
            traversal.relations.wires(field, Role::Now),
            traversal.encoding().greatest_tested(field),
        );
        // At least 1, or the small starts would not show the factor `a`. Once a width has settled
        // nothing, a few more, since a right side with endless results may lack only some.
        let least = if width > FIRST_WIDTH { MORE_SMALL_STARTS } else { 1 };
        let mut allowed = between(traversal.bdds(), &wires, 0, greatest.max(least))?;
        if let Pass::Large { .. } = pass {
            let is_large = at_large_start(traversal, field, width)?;
            if wanted == Wanted::AllStarts {
                allowed = !wider_than(traversal, &[field], width)?;
            }
            allowed = traversal.bdds().or(allowed, is_large)?;
        }
        starts = traversal.bdds().and(starts, allowed)?;
    }
    Ok(starts)
}

/// The states in which a natural is 2^width.
fn at_large_start(traversal: &mut Traversal, natural: FieldId, width: usize) -> Work<Bdd> {
    let large = Nat::from_bits((0..=width).map(|index| index == width));
    traversal.has_value(natural, Role::Now, &Value::Nat(large))
}

/// The states in which some natural has the code that stands for many.
fn saturated(traversal: &mut Traversal, naturals: &[FieldId]) -> Work<Bdd> {
    let mut each = Vec::new();
    for &field in naturals {
        let wires = traversal.relations.wires(field, Role::Now);
        each.push(all(traversal.bdds(), &wires)?);
    }
    any(traversal.bdds(), each)
}

/// The states in which some natural has more than `width` binary digits.
fn wider_than(traversal: &mut Traversal, naturals: &[FieldId], width: usize) -> Work<Bdd> {
    let high: Vec<_> = naturals
        .iter()
        .flat_map(|&field| traversal.relations.wires(field, Role::Now).into_iter().skip(width))
        .collect();
    any(traversal.bdds(), high)
}

/// The naturals that have more than `width` binary digits in some of the states.
fn large_in(
    traversal: &mut Traversal,
    naturals: &[FieldId],
    width: usize,
    states: Bdd,
) -> Work<Vec<FieldId>> {
    let mut large = Vec::new();
    for &field in naturals {
        let wide = wider_than(traversal, &[field], width)?;
        large.extend((traversal.bdds().and(wide, states)? != Bdd::FALSE).then_some(field));
    }
    Ok(large)
}

/// Whether the left side's `a·x + b` may equal another `a'·x + b'` of the right at the large start,
/// though nothing bounds `b'`. As `b < x`, that takes `a' < a`. So the natural must be among those
/// that the left side leaves `large`, and the left must multiply it or the right overwrite it.
fn may_coincide(
    arena: &Arena,
    question: Question,
    traversal: &Traversal,
    large: &[FieldId],
) -> bool {
    let mut vars: Vec<_> =
        large.iter().filter_map(|&field| traversal.encoding().field(field).var()).collect();
    vars.arrange();
    let changes = |program| {
        let writes = arena.writes_under(program).into_iter();
        writes.filter(|(var, _)| vars.binary_search(var).is_ok()).map(|(_, new)| new)
    };
    changes(question.left).any(|new| matches!(new, NewValue::Affine { factor: 2.., .. }))
        || changes(question.right).any(|new| !matches!(new, NewValue::Affine { .. }))
}
