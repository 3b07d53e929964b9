//! The states in which a search begins.

use super::layout::Layout;
use crate::arena::circuit::Gates;
use crate::arena::{Arena, Formula, Leaf, Program, RegexView};
use crate::base::{Arrange, Budget, List, Work};
use crate::engine::automata::Places;
use crate::engine::bits::{Bdd, BddVar, Bdds, Encoding, FieldId, Role, Slot, Wiring};
use crate::engine::problem::Problem;

/// With more starts than this, the states are not few.
const MOST_STARTS: usize = 1 << 16;

/// The packed states in which a run can begin, and maybe others, unless they are too many. A field that is
/// overwritten unread has one value.
pub(super) fn starts(
    problem: &mut Problem<'_, '_>,
    layout: &Layout,
    program: Program,
) -> Work<Option<List<u64>>> {
    // A precondition is mostly a conjunction of equalities, and the guards after it have a large diagram.
    let programs = &mut problem.logic.arena_mut().programs;
    let head = programs.head_and_tail(program).0;
    if let RegexView::Leaf(Leaf::Test(test)) = programs.view(head)
        && let Some(starts) = starts_within(problem.logic.arena_mut(), layout, program, test)?
    {
        return Ok(Some(starts));
    }
    let exits = Places::new(program).exits(problem.logic, &mut problem.goals, 0)?;
    let arena = problem.logic.arena_mut();
    let can_begin = arena.formulas.any(exits.moves.iter().map(|exit| exit.0).chain([exits.stop]));
    starts_within(arena, layout, program, can_begin)
}

fn starts_within(
    arena: &mut Arena,
    layout: &Layout,
    program: Program,
    test: Formula,
) -> Work<Option<List<u64>>> {
    let (encoding, budget) = (&layout.encoding, arena.budget.clone());
    let bdds = &mut Bdds::new(&budget);
    let variable = |slot| BddVar::of(Slot::new(slot), Role::Now);
    let mut wiring =
        Wiring::new((0..encoding.plain.len()).map(|slot| bdds.variable(variable(slot))).collect());
    let valid = wiring.is_valid(bdds, encoding, encoding.ids())?;
    let test = wiring.test(bdds, encoding, &arena.formulas, test)?;
    let unread = overwritten(arena, encoding, program)?.into_iter();
    let mut unread: Vec<_> = unread.flat_map(|field| encoding.field(field).slots()).collect();
    unread.arrange();
    let plain = bdds.cube(
        unread.into_iter().map(|slot| (variable(slot.index()), encoding.plain[slot.index()])),
    );
    let starts = bdds.and(valid, test)?;
    let starts = bdds.and(starts, plain)?;
    listed(layout, bdds, starts, &budget)
}

fn listed(layout: &Layout, bdds: &Bdds, starts: Bdd, budget: &Budget) -> Work<Option<List<u64>>> {
    let (plain, mut states) = (&layout.encoding.plain, List::new());
    // The choices that remain: where each leads, the value that it gives the slot before, and how many
    // slots on the way could have either.
    let (mut point, mut stack) = (plain.clone(), vec![(starts, 0, false, 0)]);
    while let Some((starts, slot, value, free)) =
        stack.pop().filter(|choice| choice.0 != Bdd::FALSE)
    {
        budget.tick()?;
        if slot > 0 {
            point[slot - 1] = value;
        }
        if states.len() > MOST_STARTS * layout.words || 1 << free > MOST_STARTS {
            return Ok(None);
        } else if slot == point.len() {
            budget.ticks(4 + point.len() / 8)?;
            states.extend_from_slice(&layout.pack(&point));
            continue;
        }
        let is_read = bdds.top(starts).slot().index() == slot;
        let children = if is_read { bdds.children(starts) } else { [starts; 2] };
        // The plain value is taken first.
        let choices = [!plain[slot], plain[slot]].map(|value| {
            (children[usize::from(value)], slot + 1, value, free + u32::from(!is_read))
        });
        stack.extend(choices.into_iter().filter(|choice| choice.0 != Bdd::FALSE));
    }
    Ok(Some(states))
}

/// The fields that the program's first steps write before anything reads them.
fn overwritten(arena: &mut Arena, encoding: &Encoding, mut program: Program) -> Work<Vec<FieldId>> {
    let (mut is_read, mut overwritten) = (vec![false; encoding.fields.len()], Vec::new());
    // Sharing can make the first steps any number, but each that matters is a part of its own.
    for _ in 0..arena.programs.len() {
        let head;
        arena.budget.tick()?;
        (head, program) = arena.programs.head_and_tail(program);
        match arena.programs.view(head) {
            RegexView::Leaf(Leaf::Test(test)) => encoding
                .tested_by(&arena.formulas, test)
                .for_each(|field| is_read[field.index()] = true),
            RegexView::Leaf(Leaf::Action(action)) => {
                let updates = encoding.updates(action);
                for update in updates {
                    let read = encoding.read_by(update);
                    arena.budget.ticks(read.len() / 4)?;
                    read.into_iter().for_each(|field| is_read[field.index()] = true);
                }
                let unread = updates
                    .iter()
                    .map(|update| update.0)
                    .filter(|field| !std::mem::replace(&mut is_read[field.index()], true));
                overwritten.extend(unread);
            }
            _ => break,
        }
    }
    Ok(overwritten)
}
