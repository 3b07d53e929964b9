//! The variables that `only` leaves out.
//!
//! A visible action does not show them, so after one each remainder has a set of values for them.
//! Those that it overwrites before it reads them are forgotten, which is all of a temporary.

use crate::arena::circuit::Gates;
use crate::arena::{Arena, Leaf, Program, RegexView};
use crate::base::{Arrange, HashMap, List, Work};
use crate::engine::bits::{Bdd, BddVar, Encoding, FieldId, Role, Traversal};
use kmt_syntax::deep;

/// What a program does with a hidden field before anything else.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum FirstUse {
    AlwaysOverwrites,
    MayKeep,
    MayRead,
}

#[derive(Default)]
pub(super) struct Liveness(HashMap<Program, List<FirstUse>>);

impl Liveness {
    /// The hidden fields whose values at its start make no difference to the program's results.
    pub(super) fn dead(
        &mut self,
        arena: &Arena,
        encoding: &Encoding,
        program: Program,
    ) -> Work<Vec<FieldId>> {
        if encoding.hidden().is_empty() {
            return Ok(Vec::new());
        }
        let uses = encoding.hidden().iter().zip(self.uses(arena, encoding, program)?);
        Ok(uses.filter(|(_, first)| *first != FirstUse::MayRead).map(|(&field, _)| field).collect())
    }

    fn uses(
        &mut self,
        arena: &Arena,
        encoding: &Encoding,
        program: Program,
    ) -> Work<List<FirstUse>> {
        let hidden = encoding.hidden();
        arena.budget.ticks(1 + hidden.len() / 16)?;
        if let Some(known) = self.0.get(&program) {
            return Ok(known.clone());
        }
        let mut uses = List::from(vec![FirstUse::MayKeep; hidden.len()]);
        let mut mark =
            |field, first| hidden.binary_search(&field).into_iter().for_each(|at| uses[at] = first);
        let view = arena.programs.view(program);
        match view {
            RegexView::Leaf(Leaf::Test(test)) => {
                encoding
                    .tested_by(&arena.formulas, test)
                    .for_each(|field| mark(field, FirstUse::MayRead));
            }
            RegexView::Leaf(Leaf::Action(action)) => {
                let updates = encoding.updates(action);
                updates.iter().for_each(|update| mark(update.0, FirstUse::AlwaysOverwrites));
                for read in updates.iter().flat_map(|update| encoding.read_by(update)) {
                    arena.budget.spend(1);
                    mark(read, FirstUse::MayRead);
                }
            }
            RegexView::Sum(_) => uses.fill(FirstUse::AlwaysOverwrites),
            _ => {}
        }
        for part in arena.programs.parts(program) {
            for (so_far, own) in uses.iter_mut().zip(deep(|| self.uses(arena, encoding, part))?) {
                *so_far = match (view, *so_far) {
                    (RegexView::Seq(..), FirstUse::MayKeep) => own,
                    (RegexView::Seq(..), earlier) => earlier,
                    (_, other) => other.max(own),
                };
            }
        }
        self.0.insert(program, uses.clone());
        Ok(uses)
    }
}

/// A part of `region`, which is about no hidden field, throughout which each of the sets of pairs gives
/// the hidden fields one set of values. It comes with those sets.
pub(super) fn uniform_part(
    traversal: &mut Traversal,
    region: Bdd,
    each: &[Bdd],
) -> Work<(Bdd, Vec<Bdd>)> {
    let encoding = traversal.encoding().clone();
    if encoding.hidden().is_empty() {
        return Ok((region, vec![Bdd::TRUE; each.len()]));
    }
    let shown: Vec<_> =
        encoding.ids().filter(|id| encoding.hidden().binary_search(id).is_err()).collect();
    let vars_of = |fields: &[FieldId], role| {
        let slots = fields.iter().flat_map(|&field| encoding.field(field).slots());
        Vec::from_iter(slots.map(|slot| BddVar::of(slot, role)))
    };
    let mut vars = [vars_of(encoding.written(), Role::Origin), vars_of(&shown, Role::Now)].concat();
    traversal.bdds().budget().ticks(vars.len())?;
    vars.arrange();
    let path = traversal.bdds().pick(region, |_| false);
    let point = vars.into_iter().map(|var| (var, path.binary_search(&(var, true)).is_ok()));
    let (point, mut part, mut sets) = (traversal.bdds().cube(point), region, Vec::new());
    for &pairs in each {
        let there = traversal.bdds().and(pairs, point)?;
        let there = traversal.relations.forget(encoding.written(), Role::Origin, there)?;
        let set = traversal.relations.forget(&shown, Role::Now, there)?;
        let differs = traversal.bdds().xor(pairs, set)?;
        let differs = traversal.relations.forget(encoding.hidden(), Role::Now, differs)?;
        part = traversal.bdds().and(part, !differs)?;
        sets.push(set);
    }
    debug_assert_ne!(part, Bdd::FALSE, "the point is in its own part");
    Ok((part, sets))
}
