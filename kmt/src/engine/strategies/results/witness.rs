//! The run behind a result that only one side has, found from its end back through the visits.

use super::comparison::{Comparison, unobserved};
use crate::arena::circuit::Gates;
use crate::arena::{ActionId, Arena, Program};
use crate::base::{Error, Work};
use crate::engine::bits::{Bdd, PathId, Point, Role, Traversal};
use crate::engine::problem::Problem;
use crate::engine::strategies::Outcome;
use crate::semantics::Side;

/// What the run does from one visit on.
struct Leg {
    visit: usize,
    /// Some origins, each with a state that is shown at the far end.
    pairs: Bdd,
    /// The visible action there and what remains after it, unless the run ends there.
    next: Option<(ActionId, Program)>,
    /// The hidden values with which the rest of the run starts.
    required: Bdd,
}

impl Comparison {
    /// A run of `side` that ends with one of the pairs, from the present visit.
    pub(super) fn witness(
        &mut self,
        traversal: &mut Traversal,
        problem: &mut Problem<'_, '_>,
        side: usize,
        pairs: Bdd,
    ) -> Work<Outcome> {
        let (arena, encoding, mut path) =
            (problem.logic.arena_mut(), traversal.encoding().clone(), PathId::EMPTY);
        let mut leg = Leg { visit: self.done, pairs, next: None, required: Bdd::TRUE };
        let start = loop {
            let (program, from, piece) = self.travel(traversal, arena, side, &leg)?;
            path = traversal.then(piece, path, arena);
            let Some((visit, action, leading)) = self.visits[leg.visit].from else { break from };
            let (here, dead) =
                (traversal.relations.only(&from)?, self.liveness.dead(arena, &encoding, program)?);
            let shown = traversal.relations.forget(encoding.hidden(), Role::Now, here)?;
            let required = traversal.relations.forget(&dead, Role::Now, here)?;
            leg = Leg {
                visit,
                pairs: traversal.bdds().and(leading, shown)?,
                next: Some((action, program)),
                required,
            };
        };
        let run = match traversal.run(problem.logic, &start, path)? {
            None => traversal.long_run(problem.logic, &start, path)?,
            run => run,
        };
        Ok(problem.outcome_of(run, [Side::Left, Side::Right][side]))
    }

    /// A program of the visit that can take the leg, with its first state and its path.
    fn travel(
        &mut self,
        traversal: &mut Traversal,
        arena: &mut Arena,
        side: usize,
        leg: &Leg,
    ) -> Work<(Program, Point, PathId)> {
        let (encoding, (origin, end)) =
            (traversal.encoding().clone(), pick_pair(traversal, leg.pairs));
        let (mut origins, ends) =
            (traversal.relations.only(&origin)?, traversal.relations.only(&end)?);
        let ends = traversal.relations.forget(&unobserved(&encoding), Role::Now, ends)?;
        let ends = traversal.bdds().and(ends, leg.required)?;
        if self.visits[leg.visit].from.is_some() {
            origins = traversal.relations.forget(encoding.hidden(), Role::Now, origins)?;
        }
        for member in self.visits[leg.visit].remainders.sides[side].clone() {
            let split = self.segments.of(arena, member.program)?;
            let mut segments = split.segments.iter();
            let steps =
                segments.find(|it| Some((it.action, it.rest)) == leg.next).map(|it| it.steps);
            let Some(steps) = steps.or(leg.next.is_none().then_some(split.silent)) else {
                continue;
            };
            let near = member.among(traversal, origins)?;
            let reached = traversal.image(arena, steps, near)?;
            let reached = traversal.bdds().and(reached, ends)?;
            if reached != Bdd::FALSE {
                let far = traversal.relations.pick(reached, &encoding.plain);
                let (near, path) = traversal.retrace(arena, steps, near, &far)?;
                return Ok((member.program, traversal.in_time(near, far).0, path));
            }
        }
        Err(Error::broken_theory("a result has no run").into())
    }
}

/// An origin and a state. They agree on the fields that no action writes, which have no origin.
fn pick_pair(traversal: &mut Traversal, pairs: Bdd) -> (Point, Point) {
    let encoding = traversal.encoding().clone();
    let (mut origin, mut end) = (encoding.plain.clone(), encoding.plain.clone());
    for (var, value) in traversal.bdds().pick(pairs, |var| encoding.plain[var.slot().index()]) {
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
