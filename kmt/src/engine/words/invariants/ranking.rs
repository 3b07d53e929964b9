//! Shows that no run stays among some cuts for ever.
//!
//! A word has finitely many values. So if no step of a cycle makes it greater, those that make it less
//! are taken only finitely often, and can be left out.

use super::Context;
use super::fixpoint::Fixpoint;
use crate::arena::Formula;
use crate::base::{HashSet, Work};
use crate::engine::words::CutId;
use crate::engine::words::system::Edge;
use crate::logic::words::{Atom, Signedness, Word};

/// A step between two locations that may be taken.
#[derive(Clone, Copy)]
struct Transition<'s> {
    from: usize,
    to: usize,
    cut: CutId,
    edge: &'s Edge,
    premise: Formula,
}

impl Fixpoint {
    /// The facts must be invariants.
    pub(super) fn always_leaves(&mut self, on: &mut Context<'_>, cuts: &[CutId]) -> Work<bool> {
        let mut open = self.transitions(on, cuts)?;
        while let Some(first) = open.first().copied() {
            on.words.budget().ticks(open.len().pow(2))?;
            let (later, earlier) = (
                closure(&open, first.to, |it| (it.from, it.to)),
                closure(&open, first.from, |it| (it.to, it.from)),
            );
            let is_on_cycle = |it: &Transition<'_>| {
                [it.from, it.to].iter().all(|end| later.contains(end) && earlier.contains(end))
            };
            let (cycles, mut others): (Vec<_>, Vec<_>) = open.into_iter().partition(is_on_cycle);
            if cycles.is_empty() {
                others.remove(0);
            } else {
                let Some(unranked) = self.without_descents(on, cycles)? else { return Ok(false) };
                others.extend(unranked);
            }
            open = others;
        }
        Ok(true)
    }

    fn transitions<'s>(
        &mut self,
        on: &mut Context<'s>,
        cuts: &[CutId],
    ) -> Work<Vec<Transition<'s>>> {
        let mut found = Vec::new();
        for from in 0..self.locations.all.len() {
            let cut = self.locations.all[from].cut;
            for edge in on
                .system
                .cut(cut)
                .edges
                .iter()
                .filter(|edge| cuts.contains(&cut) && cuts.contains(&edge.target))
            {
                for to in self.locations.after(cut, edge.target) {
                    let case =
                        on.system.after(edge).condition(on.words, self.locations.all[to].case)?;
                    let when = on.words.formulas.and(edge.when, case);
                    let premise = self.premise(on, from, when);
                    let is_impossible = self.proves(on, premise, Formula::FALSE)?;
                    found.extend((!is_impossible).then_some(Transition {
                        from,
                        to,
                        cut,
                        edge,
                        premise,
                    }));
                }
            }
        }
        Ok(found)
    }

    /// The steps that are left, if some word shows that others are taken only finitely often.
    fn without_descents<'s>(
        &mut self,
        on: &mut Context<'s>,
        cycles: Vec<Transition<'s>>,
    ) -> Work<Option<Vec<Transition<'s>>>> {
        'ranks: for rank in ranks(on, &cycles) {
            let mut level = Vec::new();
            for transition in &cycles {
                let next = on.system.after(transition.edge).word(on.words, rank)?;
                let [falls, rises] = [(next, rank), (rank, next)]
                    .map(|(a, b)| on.words.less(a, b, Signedness::Unsigned));
                if !self.proves(on, transition.premise, !rises)? {
                    continue 'ranks;
                } else if !self.proves(on, transition.premise, falls)? {
                    level.push(*transition);
                }
            }
            if level.len() < cycles.len() {
                return Ok(Some(level));
            }
        }
        Ok(None)
    }
}

/// The locations that steps lead to from `start`, read in the direction of `ends`.
fn closure(
    transitions: &[Transition<'_>],
    start: usize,
    ends: fn(&Transition<'_>) -> (usize, usize),
) -> HashSet<usize> {
    let (mut reached, mut waiting) = (HashSet::from_iter([start]), vec![start]);
    while let Some(location) = waiting.pop() {
        let next = transitions.iter().map(ends).filter(|it| it.0 == location).map(|it| it.1);
        waiting.extend(next.filter(|&it| reached.insert(it)));
    }
    reached
}

/// Variables, and the distances in tests, counting either way. Each is about the state at all the cuts.
fn ranks(on: &mut Context<'_>, cycles: &[Transition<'_>]) -> Vec<Word> {
    let (words, cut) = (&mut *on.words, on.system.cut(cycles[0].cut));
    let mut found = Vec::new();
    for atom in cut.cone.atoms() {
        match words.atom(atom) {
            Some(Atom::Less(a, b, _)) => found.push(words.subtract(b, a)),
            Some(Atom::Zero(distance)) => found.push(distance),
            None => {}
        }
    }
    let negated = Vec::from_iter(found.iter().map(|&distance| words.negate(distance)));
    found.extend(negated);
    for &variable in &cut.variables {
        let ordinal =
            words.affine(variable, 1, words.width(variable).ordinal(0, words.signedness(variable)));
        found.extend([ordinal, words.flip(ordinal)]);
    }
    let is_everywhere =
        |input: Word| cycles.iter().all(|it| on.system.cut(it.cut).variables.contains(&input));
    found.retain(|&rank| words.cone([rank]).inputs(words).all(is_everywhere));
    found
}
