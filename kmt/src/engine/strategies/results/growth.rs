//! Tells results that are only large from results that grow without end.

use super::comparison::Comparison;
use super::{saturated, wider_than};
use crate::arena::circuit::Gates;
use crate::arena::{Arena, Leaf, NewValue, Program, Quoter, RegexView};
use crate::base::{Error, ErrorKind, Fuel, HashMap, HashSet, Work, excerpt};
use crate::engine::bits::{
    Bdd, BddVar, Direction, FieldId, Loops, Method, Purpose, Role, Slot, Traversal,
};
use crate::engine::problem::Problem;
use crate::engine::strategies::reach::traversal_for;
use crate::language::VarId;

/// From this width on, a natural that can grow for ever, and of which one start has several results
/// that reach into the upper half, is taken to do so.
const WIDTH_OF_GROWTH: usize = 128;
const LAST_WIDTH: usize = 1 << 14;
/// A loop that is not seen to end within this much counts as endless.
const FUEL_FOR_CYCLES: Fuel = 2_000_000;

/// What can give a natural infinitely many values.
#[derive(Clone, Copy)]
enum Source {
    Loop(Program),
    Havoc,
}

/// The source of each natural that has overflowed, if it has one.
#[derive(Default)]
pub(super) struct Growth(HashMap<VarId, Option<Source>>);

impl Growth {
    /// After an overflow, names its source as the likely cause of any limit, and fails if no width
    /// seems enough.
    pub(super) fn check(
        &mut self,
        traversal: &mut Traversal,
        problem: &mut Problem<'_, '_>,
        comparison: &Comparison,
        naturals: &[FieldId],
        width: usize,
    ) -> Work {
        let Some(source) = self.source(traversal, problem, comparison.overflows, naturals)? else {
            let why = format!("a result has a number of more than {LAST_WIDTH} bits");
            return if width < LAST_WIDTH { Ok(()) } else { Err(undecided(&why).into()) };
        };
        let what = match source {
            Source::Loop(program) => {
                let mut quoter = Quoter::new(problem.logic.client(), problem.logic.arena());
                format!("the loop `{}`", excerpt(quoter.program(program)?))
            }
            Source::Havoc => "`havoc`".into(),
        };
        let cause = format!("{what} gives one start ever larger results");
        let high = wider_than(traversal, naturals, width / 2)?;
        let high = traversal.bdds().and(comparison.observed, high)?;
        // What only the right side of `refines` shows at a visible action is not followed to its ends.
        let is_unseen = problem.question.is_inclusion
            && !comparison.overflowed[0]
            && problem.logic.arena().has_visible_action();
        if width >= LAST_WIDTH
            || width >= WIDTH_OF_GROWTH
                && (is_unseen
                    || high != Bdd::FALSE
                        && has_several_ends(traversal, comparison.observed, high, naturals)?)
        {
            return Err(undecided(&format!("{cause}; bound it, or use a machine integer")).into());
        }
        problem.logic.tests().suspect(format!("the likely cause is that {cause}"));
        Ok(())
    }

    /// The source of the first natural that has one and is saturated in some of the states.
    fn source(
        &mut self,
        traversal: &mut Traversal,
        problem: &mut Problem<'_, '_>,
        states: Bdd,
        naturals: &[FieldId],
    ) -> Work<Option<Source>> {
        for &field in naturals {
            let Some(var) = traversal.encoding().field(field).var() else { continue };
            let saturated = saturated(traversal, &[field])?;
            if traversal.bdds().and(saturated, states)? == Bdd::FALSE {
                continue;
            } else if !self.0.contains_key(&var) {
                let is_chosen = traversal.encoding().is_chosen(field);
                let source = endless_loop(problem, var)?.map(Source::Loop);
                self.0.insert(var, source.or(is_chosen.then_some(Source::Havoc)));
            }
            if let Some(source) = self.0[&var] {
                return Ok(Some(source));
            }
        }
        Ok(None)
    }
}

fn undecided(why: &str) -> Error {
    Error::new(ErrorKind::Unsupported, format!("this cannot be decided: {why}"))
}

/// The innermost loop that can increase `var` and come back to a state that its tests cannot tell
/// from the first. With no such loop, runs increase it only so often.
fn endless_loop(problem: &mut Problem<'_, '_>, var: VarId) -> Work<Option<Program>> {
    let roots = [problem.question.left, problem.question.right];
    let (loops, mut slot) = (growing_rounds(problem.logic.arena_mut(), &roots, var)?, None);
    let method =
        Method { direction: Direction::Forwards, loops: Loops::Doubling, compile_up_to: 0 };
    for (whole, rounds) in loops {
        let Some(traversal) = traversal_for(&mut slot, problem, &roots, (method, Purpose::Starts))?
        else {
            return Ok(Some(whole));
        };
        let arena = problem.logic.arena_mut();
        let has_cycle = arena.budget.clone().with_fuel(FUEL_FOR_CYCLES, || {
            let valid = traversal.relations.valid_states()?;
            let unchanged = traversal.at_origin(valid)?;
            let after = traversal.image(arena, rounds, unchanged)?;
            Ok(traversal.bdds().and(after, unchanged)? != Bdd::FALSE)
        })?;
        if has_cycle != Some(false) {
            return Ok(Some(whole));
        }
    }
    Ok(None)
}

/// Each loop that increases `var`, the inner ones first, with its traces that do so and never
/// overwrite it.
fn growing_rounds(
    arena: &mut Arena,
    roots: &[Program],
    var: VarId,
) -> Work<Vec<(Program, Program)>> {
    // For each part, its traces that do not overwrite `var`, and those of them that increase it.
    let (mut split, mut loops) = (HashMap::<Program, (Program, Program)>::default(), Vec::new());
    for part in arena.programs.under(roots) {
        let inner: Vec<_> = arena.programs.parts(part).iter().map(|inner| split[inner]).collect();
        arena.budget.ticks(4 + inner.len())?;
        let (kept, growing) = match arena.programs.view(part) {
            RegexView::Leaf(Leaf::Action(action)) => match arena.changes(action).new_value(var) {
                None | Some(NewValue::Affine { factor: 1, addend: 0 }) => (part, Program::ZERO),
                Some(NewValue::Affine { .. }) => (part, part),
                Some(_) => (Program::ZERO, Program::ZERO),
            },
            RegexView::Zero | RegexView::One | RegexView::Leaf(_) => (part, Program::ZERO),
            RegexView::Seq(..) => {
                let (programs, first, second) = (&mut arena.programs, inner[0], inner[1]);
                let either = [programs.seq(first.1, second.0), programs.seq(first.0, second.1)];
                (programs.seq(first.0, second.0), programs.sum(either))
            }
            RegexView::Sum(_) => (
                arena.programs.sum(inner.iter().map(|inner| inner.0)),
                arena.programs.sum(inner.iter().map(|inner| inner.1)),
            ),
            RegexView::Star(_) => {
                let kept = arena.programs.star(inner[0].0);
                let onward = arena.programs.seq(inner[0].1, kept);
                let growing = arena.programs.seq(kept, onward);
                loops.extend((growing != Program::ZERO).then_some((part, growing)));
                (kept, growing)
            }
        };
        split.insert(part, (kept, growing));
    }
    Ok(loops)
}

/// Whether the start of one of the results in `some` has another in `all`, with other naturals.
fn has_several_ends(
    traversal: &mut Traversal,
    all: Bdd,
    some: Bdd,
    naturals: &[FieldId],
) -> Work<bool> {
    let (encoding, path) = (traversal.encoding().clone(), traversal.bdds().pick(some, |_| false));
    let is_end: HashSet<_> = naturals
        .iter()
        .flat_map(|&field| encoding.field(field).slots())
        .map(|slot| BddVar::of(slot, Role::Now))
        .collect();
    let vars = (0..encoding.plain.len())
        .flat_map(|slot| [Role::Origin, Role::Now].map(|role| BddVar::of(Slot::new(slot), role)));
    let point = vars.map(|var| (var, path.binary_search(&(var, true)).is_ok()));
    let start = traversal.bdds().cube(point.clone().filter(|(var, _)| !is_end.contains(var)));
    let only = traversal.bdds().cube(point);
    Ok(traversal.bdds().and(all, start)? != only)
}
