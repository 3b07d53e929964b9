//! One pass of the comparison of results, over fixed codes.

use crate::arena::circuit::Gates;
use crate::arena::{ActionId, Arena, Program};
use crate::base::{Error, HashMap, List, Work};
use crate::engine::automata::Segments;
use crate::engine::bits::{Bdd, BddVar, PathId, Point, Role, Walker, any};
use crate::engine::problem::Problem;
use crate::engine::strategies::Outcome;
use crate::engine::{Hand, Question};
use crate::logic::regions;

/// What may remain of each side after the same visible steps.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Remainders {
    sides: [List<Program>; 2],
    /// Whether one of those steps showed a saturated number, so that it is not known exactly.
    is_inexact: bool,
}

struct Visit {
    remainders: Remainders,
    states: Bdd,
    /// The earlier visit, the action, and the pairs of states that lead here from it.
    from: Option<(usize, ActionId, Bdd)>,
}

/// Invariant: the first `done` visits have equal exact ends, and each of their successors is covered
/// by the visits.
pub(super) struct Comparison {
    question: Question,
    segments: Segments,
    visits: List<Visit>,
    done: usize,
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
}

/// A segment of one side from one visit.
struct Lead {
    action: ActionId,
    pairs: Bdd,
    side: usize,
    rest: Program,
}

impl Comparison {
    pub(super) fn new(question: Question, starts: Bdd, saturated: Bdd) -> Self {
        let remainders = Remainders {
            sides: [question.left, question.right].map(|side| vec![side].into()),
            is_inexact: false,
        };
        let (segments, covered) =
            (Segments::default(), HashMap::from_iter([(remainders.clone(), starts)]));
        let visits = vec![Visit { remainders, states: starts, from: None }].into();
        Self {
            question,
            segments,
            visits,
            done: 0,
            covered,
            saturated,
            observed: Bdd::FALSE,
            shown_by_left: Bdd::FALSE,
            overflows: Bdd::FALSE,
            overflowed: [false; 2],
        }
    }

    pub(super) fn find_difference(
        &mut self,
        walker: &mut Walker,
        problem: &mut Problem<'_, '_>,
    ) -> Work<Option<Outcome>> {
        while self.done < self.visits.len() {
            let arena = problem.logic.arena_mut();
            let near = walker.at_origin(self.visits[self.done].states)?;
            let [left, right] =
                [self.ends(walker, arena, 0, near)?, self.ends(walker, arena, 1, near)?];
            let exact = if self.visits[self.done].remainders.is_inexact {
                Bdd::FALSE
            } else {
                !self.saturated
            };
            for (side, (own, other)) in [(left, right), (right, left)].into_iter().enumerate() {
                self.note_shown(walker, own, side == 0)?;
                self.overflowed[side] |= walker.bdds().and(own, !exact)? != Bdd::FALSE;
                let own = walker.bdds().and(own, exact)?;
                if self.saturated != Bdd::FALSE {
                    self.observed = walker.bdds().or(self.observed, own)?;
                }
                let only = walker.bdds().and(own, !other)?;
                if only != Bdd::FALSE && (side == 0 || !self.question.is_inclusion) {
                    return self.witness(walker, problem, side, only).map(Some);
                }
            }
            self.expand(walker, arena, near)?;
            self.done += 1;
        }
        Ok(None)
    }

    fn note_shown(&mut self, walker: &mut Walker, states: Bdd, is_left: bool) -> Work {
        if self.saturated != Bdd::FALSE {
            let overflows = walker.bdds().and(states, self.saturated)?;
            self.overflows = walker.bdds().or(self.overflows, overflows)?;
            if is_left {
                self.shown_by_left = walker.bdds().or(self.shown_by_left, states)?;
            }
        }
        Ok(())
    }

    fn far(walker: &mut Walker, arena: &mut Arena, program: Program, near: Bdd) -> Work<Bdd> {
        let far = walker.walk(arena, program, near)?;
        arena.budget.ticks(walker.encoding().written().len() / 8)?;
        let hidden: Vec<_> = walker
            .encoding()
            .written()
            .iter()
            .copied()
            .filter(|&field| walker.encoding().field(field).is_past())
            .collect();
        walker.relations.forget(&hidden, Role::Now, far)
    }

    fn ends(
        &mut self,
        walker: &mut Walker,
        arena: &mut Arena,
        side: usize,
        near: Bdd,
    ) -> Work<Bdd> {
        let mut each = Vec::new();
        for &program in &self.visits[self.done].remainders.sides[side] {
            let silent = self.segments.of(arena, program)?.silent;
            each.push(Self::far(walker, arena, silent, near)?);
        }
        any(walker.bdds(), each)
    }

    fn expand(&mut self, walker: &mut Walker, arena: &mut Arena, near: Bdd) -> Work {
        let Remainders { sides, is_inexact } = self.visits[self.done].remainders.clone();
        let mut leads = List::new();
        for (side, &program) in
            (0..2).flat_map(|side| sides[side].iter().map(move |program| (side, program)))
        {
            for segment in self.segments.of(arena, program)?.segments.iter() {
                let pairs = walker.walk(arena, segment.steps, near)?;
                leads.push(Lead { action: segment.action, pairs, side, rest: segment.rest });
            }
        }
        leads.sort_by_key(|lead| (lead.action, lead.pairs));
        for same in leads.chunk_by(|a, b| a.action == b.action) {
            let guards: Vec<_> = same.iter().map(|lead| lead.pairs).collect();
            for region in
                regions(walker.bdds(), &arena.budget, &guards, usize::MAX)?.into_iter().flatten()
            {
                arena.budget.ticks(region.members.len())?;
                let mut sides = [Vec::new(), Vec::new()];
                region
                    .members
                    .iter()
                    .for_each(|&member| sides[same[member].side].push(same[member].rest));
                for side in &mut sides {
                    side.sort_unstable();
                    side.dedup();
                }
                self.note_shown(walker, region.guard, !sides[0].is_empty())?;
                if self.is_settled(&sides) {
                    continue;
                }
                for (part, is_inexact) in [(!self.saturated, is_inexact), (self.saturated, true)] {
                    let pairs = walker.bdds().and(region.guard, part)?;
                    self.visit(
                        walker,
                        Remainders { sides: sides.clone().map(List::from), is_inexact },
                        same[0].action,
                        pairs,
                    )?;
                }
            }
        }
        Ok(())
    }

    /// Whether nothing that follows can matter.
    fn is_settled(&self, [left, right]: &[Vec<Program>; 2]) -> bool {
        let is_inclusion = self.question.is_inclusion;
        if self.saturated != Bdd::FALSE {
            // Each side's results must be seen to fit, even where they are not compared.
            return is_inclusion && left.is_empty() && self.overflowed[1];
        }
        left == right || is_inclusion && left.iter().all(|own| right.binary_search(own).is_ok())
    }

    fn visit(
        &mut self,
        walker: &mut Walker,
        remainders: Remainders,
        action: ActionId,
        pairs: Bdd,
    ) -> Work {
        let reached =
            walker.relations.forget(walker.encoding().clone().written(), Role::Origin, pairs)?;
        let covered = self.covered.get(&remainders).copied().unwrap_or(Bdd::FALSE);
        let (states, grown) =
            (walker.bdds().and(reached, !covered)?, walker.bdds().or(reached, covered)?);
        if states != Bdd::FALSE {
            self.covered.insert(remainders.clone(), grown);
            self.visits.push(Visit { remainders, states, from: Some((self.done, action, pairs)) });
        }
        Ok(())
    }

    /// A run of `side` that ends with one of the pairs, from the present visit.
    fn witness(
        &mut self,
        walker: &mut Walker,
        problem: &mut Problem<'_, '_>,
        side: usize,
        pairs: Bdd,
    ) -> Work<Outcome> {
        let (arena, mut path) = (problem.logic.arena_mut(), PathId::EMPTY);
        let (mut visit, mut pairs, mut wanted) = (self.done, pairs, None);
        let start = loop {
            let (origin, end) = pick_pair(walker, pairs);
            let (program, steps) =
                self.steps_between(walker, arena, (visit, side), wanted, (&origin, &end))?;
            let (from, to) = walker.in_time(origin, end);
            let to = walker.with_memory(arena, steps, &from, to)?;
            let piece = walker.connect(arena, steps, &from, &to)?;
            path = walker.then(piece, path, arena);
            let Some((earlier, action, leading)) = self.visits[visit].from else { break from };
            let here = walker.relations.only(&from)?;
            (visit, pairs, wanted) =
                (earlier, walker.bdds().and(leading, here)?, Some((action, program)));
        };
        let hand = [Hand::Left, Hand::Right][side];
        let run = match walker.run(problem.logic, &start, path)? {
            None => walker.long_run(problem.logic, &start, path)?,
            run => run,
        };
        Ok(problem.outcome_of(run, hand))
    }

    /// A program of the visit, and its steps that join the two states and then take the wanted
    /// action to the wanted rest or, with none, stop.
    fn steps_between(
        &mut self,
        walker: &mut Walker,
        arena: &mut Arena,
        (visit, side): (usize, usize),
        wanted: Option<(ActionId, Program)>,
        (origin, end): (&Point, &Point),
    ) -> Work<(Program, Program)> {
        let near = walker.at_origin(self.visits[visit].states)?;
        let value = |var: BddVar| {
            if var.role() == Role::Origin {
                origin[var.slot().index()]
            } else {
                end[var.slot().index()]
            }
        };
        for &program in &self.visits[visit].remainders.sides[side] {
            let split = self.segments.of(arena, program)?;
            let segment = split
                .segments
                .iter()
                .find(|segment| Some((segment.action, segment.rest)) == wanted);
            let Some(steps) =
                segment.map(|segment| segment.steps).or(wanted.is_none().then_some(split.silent))
            else {
                continue;
            };
            let far = Self::far(walker, arena, steps, near)?;
            if walker.bdds().holds(far, value) {
                return Ok((program, steps));
            }
        }
        Err(Error::broken_theory("a result has no run").into())
    }
}

/// An origin and a state. They agree on the fields that no action writes, which have no origin.
fn pick_pair(walker: &mut Walker, pairs: Bdd) -> (Point, Point) {
    let encoding = walker.encoding().clone();
    let (mut origin, mut end) = (encoding.plain.clone(), encoding.plain.clone());
    for (var, value) in walker.bdds().pick(pairs, |var| encoding.plain[var.slot().index()]) {
        let point = if var.role() == Role::Origin { &mut origin } else { &mut end };
        point[var.slot().index()] = value;
    }
    let written = encoding.written();
    for slot in encoding
        .ids()
        .filter(|field| written.binary_search(field).is_err())
        .flat_map(|field| encoding.field(field).slots())
    {
        origin[slot.index()] = end[slot.index()];
    }
    (origin, end)
}
