//! One pass of the comparison of results, over fixed codes.

use super::differences::Differences;
use super::hidden::{Liveness, uniform_part};
use crate::arena::circuit::Gates;
use crate::arena::{ActionId, Arena, Program};
use crate::base::{Arrange, HashMap, List, Work};
use crate::engine::Question;
use crate::engine::automata::Segments;
use crate::engine::bits::{Bdd, Encoding, FieldId, Role, Traversal, any};
use crate::engine::problem::Problem;
use crate::engine::strategies::Outcome;
use crate::logic::regions;

/// A program that may remain, and the values that the hidden fields may have there.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Member {
    pub(super) program: Program,
    hidden: Bdd,
}

impl Member {
    /// Its states, given what is known of all members.
    pub(super) fn among(self, traversal: &mut Traversal, states: Bdd) -> Work<Bdd> {
        if traversal.encoding().hidden().is_empty() {
            return Ok(states);
        }
        let valid = traversal.relations.valid_states()?;
        let hidden = traversal.bdds().and(self.hidden, valid)?;
        traversal.bdds().and(states, hidden)
    }
}

/// What may remain of each side after the same visible steps.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Remainders {
    pub(super) sides: [List<Member>; 2],
    /// Whether one of those steps showed a saturated number, so that it is not known exactly.
    is_inexact: bool,
}

pub(super) struct Visit {
    pub(super) remainders: Remainders,
    /// Only at the first visit, where the whole state is known, do they speak of the hidden fields.
    states: Bdd,
    /// The earlier visit, the action, and the pairs of states that lead here from it.
    pub(super) from: Option<(usize, ActionId, Bdd)>,
}

/// Invariant: the first `done` visits have equal exact ends, and each of their successors is covered
/// by the visits.
pub(super) struct Comparison {
    question: Question,
    pub(super) segments: Segments,
    pub(super) liveness: Liveness,
    pub(super) visits: List<Visit>,
    pub(super) done: usize,
    covered: HashMap<Remainders, Bdd>,
    saturated: Bdd,
    /// The exact ends so far, with their origins, if numbers can saturate.
    pub(super) observed: Bdd,
    /// The left side's states at its ends and its visible actions, likewise.
    pub(super) shown_by_left: Bdd,
    /// The saturated states that either side has shown.
    pub(super) overflows: Bdd,
    /// For each side, whether some result was left out because it is not known exactly.
    pub(super) overflowed: [bool; 2],
    /// If it is to go on past differences.
    pub(super) differences: Option<Differences>,
}

/// A segment of one side from one visit.
struct Lead {
    action: ActionId,
    /// Without the hidden fields that are dead afterwards.
    pairs: Bdd,
    /// Without any hidden field.
    shown: Bdd,
    side: usize,
    rest: Program,
}

impl Comparison {
    pub(super) fn new(
        encoding: &Encoding,
        question: Question,
        starts: Bdd,
        saturated: Bdd,
    ) -> Self {
        let remainders = Remainders {
            sides: [question.left, question.right]
                .map(|program| vec![Member { program, hidden: Bdd::TRUE }].into()),
            is_inexact: false,
        };
        let covered =
            HashMap::from_iter(encoding.hidden().is_empty().then(|| (remainders.clone(), starts)));
        let visits = vec![Visit { remainders, states: starts, from: None }].into();
        Self {
            question,
            segments: Segments::default(),
            liveness: Liveness::default(),
            visits,
            done: 0,
            covered,
            saturated,
            observed: Bdd::FALSE,
            shown_by_left: Bdd::FALSE,
            overflows: Bdd::FALSE,
            overflowed: [false; 2],
            differences: None,
        }
    }

    pub(super) fn find_difference(
        &mut self,
        traversal: &mut Traversal,
        problem: &mut Problem<'_, '_>,
    ) -> Work<Option<Outcome>> {
        while self.done < self.visits.len() {
            let arena = problem.logic.arena_mut();
            let near = self.near(traversal)?;
            let [left, right] =
                [self.ends(traversal, arena, 0, near)?, self.ends(traversal, arena, 1, near)?];
            let exact = if self.visits[self.done].remainders.is_inexact {
                Bdd::FALSE
            } else {
                !self.saturated
            };
            for (side, (own, other)) in [(left, right), (right, left)].into_iter().enumerate() {
                self.note_shown(traversal, own, side == 0)?;
                self.overflowed[side] |= traversal.bdds().and(own, !exact)? != Bdd::FALSE;
                let own = traversal.bdds().and(own, exact)?;
                if self.saturated != Bdd::FALSE {
                    self.observed = traversal.bdds().or(self.observed, own)?;
                }
                let only = traversal.bdds().and(own, !other)?;
                if let Some(differences) = &mut self.differences {
                    differences.add(traversal, &self.visits[self.done].remainders, only)?;
                } else if only != Bdd::FALSE && (side == 0 || !self.question.is_inclusion) {
                    return self.witness(traversal, problem, side, only).map(Some);
                }
            }
            self.expand(traversal, arena, near)?;
            self.done += 1;
        }
        Ok(None)
    }

    /// The starts from which the results differ, once the search for them has been through all the visits.
    pub(super) fn differing_starts(&mut self, traversal: &mut Traversal) -> Work<Option<Bdd>> {
        let (Some(differences), first) = (&mut self.differences, &self.visits[0]) else {
            return Ok(None);
        };
        let differing = differences.differing_from(traversal, &first.remainders)?;
        traversal.bdds().and(differing, first.states).map(Some)
    }

    fn note_shown(&mut self, traversal: &mut Traversal, states: Bdd, is_left: bool) -> Work {
        if self.saturated != Bdd::FALSE {
            let overflows = traversal.bdds().and(states, self.saturated)?;
            self.overflows = traversal.bdds().or(self.overflows, overflows)?;
            if is_left {
                self.shown_by_left = traversal.bdds().or(self.shown_by_left, states)?;
            }
        }
        Ok(())
    }

    /// The states of the present visit, each with what is known of it as the origin.
    fn near(&self, traversal: &mut Traversal) -> Work<Bdd> {
        let Visit { states, from, .. } = self.visits[self.done];
        let (encoding, near) = (traversal.encoding().clone(), traversal.at_origin(states)?);
        let unknown = if from.is_some() { encoding.hidden() } else { &[] };
        traversal.relations.forget(unknown, Role::Origin, near)
    }

    fn ends(
        &mut self,
        traversal: &mut Traversal,
        arena: &mut Arena,
        side: usize,
        near: Bdd,
    ) -> Work<Bdd> {
        let mut each = Vec::new();
        arena.budget.ticks(traversal.encoding().written().len() / 8)?;
        let unobserved = unobserved(traversal.encoding());
        for member in &self.visits[self.done].remainders.sides[side] {
            let (silent, near) =
                (self.segments.of(arena, member.program)?.silent, member.among(traversal, near)?);
            let far = traversal.image(arena, silent, near)?;
            each.push(traversal.relations.forget(&unobserved, Role::Now, far)?);
        }
        any(traversal.bdds(), each)
    }

    fn expand(&mut self, traversal: &mut Traversal, arena: &mut Arena, near: Bdd) -> Work {
        let Remainders { sides, is_inexact } = self.visits[self.done].remainders.clone();
        let (encoding, mut leads) = (traversal.encoding().clone(), List::new());
        for (side, member) in (0..2).flat_map(|side| sides[side].iter().map(move |it| (side, it))) {
            let near = member.among(traversal, near)?;
            for segment in self.segments.of(arena, member.program)?.segments.iter() {
                let (far, dead) = (
                    traversal.image(arena, segment.steps, near)?,
                    self.liveness.dead(arena, &encoding, segment.rest)?,
                );
                let pairs = traversal.relations.forget(&dead, Role::Now, far)?;
                let shown = traversal.relations.forget(encoding.hidden(), Role::Now, pairs)?;
                leads.push(Lead { action: segment.action, pairs, shown, side, rest: segment.rest });
            }
        }
        leads.arrange_by(|lead| (lead.action, lead.shown));
        for same in leads.chunk_by(|a, b| a.action == b.action) {
            let guards: Vec<_> = same.iter().map(|lead| lead.shown).collect();
            for region in
                regions(traversal.bdds(), &arena.budget, &guards, usize::MAX)?.into_iter().flatten()
            {
                let leads: Vec<_> = region.members.iter().map(|&member| &same[member]).collect();
                self.note_shown(traversal, region.guard, leads.iter().any(|lead| lead.side == 0))?;
                self.follow(traversal, &leads, region.guard, is_inexact)?;
            }
        }
        Ok(())
    }

    /// Visits what remains after a region, in which just these leads take their action.
    fn follow(
        &mut self,
        traversal: &mut Traversal,
        leads: &[&Lead],
        mut region: Bdd,
        is_inexact: bool,
    ) -> Work {
        let each: Vec<_> = leads.iter().map(|lead| lead.pairs).collect();
        while region != Bdd::FALSE && !leads.is_empty() {
            traversal.bdds().budget().ticks(leads.len())?;
            let (uniform, sets) = uniform_part(traversal, region, &each)?;
            region = traversal.bdds().and(region, !uniform)?;
            let mut sides = [Vec::new(), Vec::new()];
            for (lead, hidden) in leads.iter().zip(sets) {
                sides[lead.side].push(Member { program: lead.rest, hidden });
            }
            let [left, right] = sides.map(|side| merged(traversal, side));
            let sides = [left?, right?];
            if self.is_settled(&sides) {
                continue;
            }
            for (part, is_inexact) in [(!self.saturated, is_inexact), (self.saturated, true)] {
                let pairs = traversal.bdds().and(uniform, part)?;
                self.visit(
                    traversal,
                    Remainders { sides: sides.clone(), is_inexact },
                    leads[0].action,
                    pairs,
                )?;
            }
        }
        Ok(())
    }

    /// Whether nothing that follows can matter.
    fn is_settled(&self, [left, right]: &[List<Member>; 2]) -> bool {
        let is_inclusion = self.question.is_inclusion;
        if self.saturated != Bdd::FALSE {
            // Each side's results must be seen to fit, even where they are not compared.
            return is_inclusion && left.is_empty() && self.overflowed[1];
        }
        left == right || is_inclusion && left.iter().all(|own| right.binary_search(own).is_ok())
    }

    fn visit(
        &mut self,
        traversal: &mut Traversal,
        remainders: Remainders,
        action: ActionId,
        pairs: Bdd,
    ) -> Work {
        if let Some(differences) = self.differences.as_mut().filter(|_| pairs != Bdd::FALSE) {
            differences.add_step(
                self.visits[self.done].remainders.clone(),
                pairs,
                remainders.clone(),
            );
        }
        let reached = traversal.relations.forget(
            traversal.encoding().clone().written(),
            Role::Origin,
            pairs,
        )?;
        let covered = self.covered.get(&remainders).copied().unwrap_or(Bdd::FALSE);
        let (states, grown) =
            (traversal.bdds().and(reached, !covered)?, traversal.bdds().or(reached, covered)?);
        if states != Bdd::FALSE {
            self.covered.insert(remainders.clone(), grown);
            self.visits.push(Visit { remainders, states, from: Some((self.done, action, pairs)) });
        }
        Ok(())
    }
}

/// One member for each program, in order.
fn merged(traversal: &mut Traversal, mut members: Vec<Member>) -> Work<List<Member>> {
    members.arrange();
    let merge = |same: &[Member]| {
        Ok(Member { hidden: any(traversal.bdds(), same.iter().map(|it| it.hidden))?, ..same[0] })
    };
    members.chunk_by(|a, b| a.program == b.program).map(merge).collect()
}

/// The fields that no result shows, though actions change them.
pub(super) fn unobserved(encoding: &Encoding) -> Vec<FieldId> {
    let is_unobserved = |field: &FieldId| {
        encoding.field(*field).is_past() || encoding.hidden().binary_search(field).is_ok()
    };
    encoding.written().iter().copied().filter(is_unobserved).collect()
}
