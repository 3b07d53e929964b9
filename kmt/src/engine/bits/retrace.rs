//! Finds the way that one state took through a walk.

use super::loops::Growth;
use super::path::{Piece, Rounds};
use super::relations::Relation;
use super::{Bdd, Direction, PathId, Point, Role, Traversal};
use crate::arena::circuit::Gates;
use crate::arena::{Arena, Leaf, Program, RegexView};
use crate::base::{Error, Work};
use kmt_syntax::deep;

fn lost() -> Error {
    Error::broken_theory("a run left the path that its relation predicted")
}

impl Traversal {
    /// A near end in `states` and a path, for a far end that the walk from `states` reaches.
    pub(crate) fn retrace(
        &mut self,
        arena: &mut Arena,
        program: Program,
        states: Bdd,
        far: &Point,
    ) -> Work<(Point, PathId)> {
        arena.budget.ticks(8)?;
        deep(|| match arena.programs.view(program) {
            RegexView::Leaf(Leaf::Test(_)) => {
                Ok((far.clone(), self.paths.add(Piece::Leaf(program, Vec::new()), arena)))
            }
            RegexView::Star(body) => self.retrace_loop(arena, body, states, far),
            RegexView::Seq(..) if !self.is_compiled(arena, program) => {
                let [first, second] = self.in_order(arena, program);
                let between = self.image(arena, first, states)?;
                let (middle, later) = self.retrace(arena, second, between, far)?;
                let (near, earlier) = self.retrace(arena, first, states, &middle)?;
                Ok((near, self.join(arena, earlier, later)))
            }
            RegexView::Sum(_) if !self.is_compiled(arena, program) => {
                for part in arena.programs.parts(program) {
                    let reached = self.image(arena, part, states)?;
                    if self.relations.contains(reached, far) {
                        return self.retrace(arena, part, states, far);
                    }
                }
                Err(lost().into())
            }
            _ => {
                let relation = self.relation_on(arena, program, states)?;
                let near = self.near_end(relation, states, far)?;
                let (from, to) = self.in_time(&near, far);
                let path = self.explain(arena, program, from, to)?;
                Ok((near, path))
            }
        })
    }

    /// A path between two states that the program relates.
    fn connect(
        &mut self,
        arena: &mut Arena,
        program: Program,
        from: &Point,
        to: &Point,
    ) -> Work<PathId> {
        let (near, far) = self.in_time(from, to);
        let states = self.relations.only(near)?;
        let reached = self.image(arena, program, states)?;
        if !self.relations.contains(reached, far) {
            return Err(lost().into());
        }
        Ok(self.retrace(arena, program, states, far)?.1)
    }

    /// Swaps the two if the walk goes backwards.
    pub(crate) fn in_time<T>(&self, near: T, far: T) -> (T, T) {
        if self.method.direction == Direction::Forwards { (near, far) } else { (far, near) }
    }

    /// Two paths in the order of the walk, as one.
    fn join(&mut self, arena: &Arena, earlier: PathId, later: PathId) -> PathId {
        let (first, second) = self.in_time(earlier, later);
        self.paths.then(first, second, arena)
    }

    fn near_end(&mut self, relation: Relation, states: Bdd, far: &Point) -> Work<Point> {
        let (end, back) =
            (self.relations.only(far)?, self.in_time(Direction::Backwards, Direction::Forwards).0);
        let candidates = self.step(relation, back, end)?;
        self.pick_in(candidates, states)
    }

    fn pick_in(&mut self, a: Bdd, b: Bdd) -> Work<Point> {
        match self.bdds().and(a, b)? {
            Bdd::FALSE => Err(lost().into()),
            both => Ok(self.relations.pick(both, &self.encoding().plain)),
        }
    }

    fn retrace_loop(
        &mut self,
        arena: &mut Arena,
        body: Program,
        states: Bdd,
        far: &Point,
    ) -> Work<(Point, PathId)> {
        let (mut point, mut path) = (far.clone(), PathId::EMPTY);
        loop {
            let stages = &self.loops[&(body, states)].stages;
            // The earliest stage that has the point, which keeps the path short.
            let lacking =
                stages.partition_point(|&(before, _)| !self.relations.contains(before, &point));
            let Some(&(before, growth)) = stages[..lacking].last() else {
                return Ok((point, path));
            };
            let (near, piece) = match growth {
                Growth::Branch(branch, fresh) => self.retrace(arena, branch, fresh, &point)?,
                Growth::Power { body, base, exponent } => {
                    let powers = (0..=exponent)
                        .map(|exponent| self.power(base, exponent))
                        .collect::<Work<Vec<_>>>()?;
                    let near = self.near_end(powers[exponent], before, &point)?;
                    let (from, to) = self.in_time(&near, &point);
                    let rounds = self.explain_power(arena, body, &powers, from, to)?;
                    (near, self.paths.of_rounds(rounds, arena))
                }
            };
            (point, path) = (near, self.join(arena, piece, path));
        }
    }

    fn between(
        &mut self,
        first: Relation,
        second: Relation,
        from: &Point,
        to: &Point,
    ) -> Work<Point> {
        let point = self.relations.successor(first, from)?.ok_or_else(lost)?;
        // Most programs are deterministic, and then there is no other.
        if self.relations.relates(second, &point, to) {
            return Ok(point);
        }
        let (start, end) = (self.relations.only(from)?, self.relations.only(to)?);
        let (after, before) =
            (self.relations.image(first, start)?, self.relations.preimage(second, end)?);
        self.pick_in(after, before)
    }

    /// Like [`connect`](Self::connect), by the relations of the program's parts.
    fn explain(
        &mut self,
        arena: &mut Arena,
        program: Program,
        from: &Point,
        to: &Point,
    ) -> Work<PathId> {
        arena.budget.ticks(8)?;
        deep(|| match arena.programs.view(program) {
            RegexView::Zero => Err(lost().into()),
            RegexView::One => Ok(PathId::EMPTY),
            RegexView::Star(_) => self.connect(arena, program, from, to),
            RegexView::Leaf(Leaf::Test(_)) => {
                Ok(self.paths.add(Piece::Leaf(program, Vec::new()), arena))
            }
            RegexView::Leaf(Leaf::Action(action)) => {
                let encoding = self.encoding();
                let chosen = encoding
                    .chosen(arena, action, |field| encoding.field(field).bits_at(to).collect());
                Ok(self.paths.add(Piece::Leaf(program, chosen), arena))
            }
            RegexView::Seq(first, second) => {
                let (earlier, later) =
                    (self.relations.of(arena, first)?, self.relations.of(arena, second)?);
                let middle = if earlier == Relation::of_test(earlier.pairs) {
                    from.clone()
                } else {
                    self.between(earlier, later, from, to)?
                };
                let (first, second) = (
                    self.explain(arena, first, from, &middle)?,
                    self.explain(arena, second, &middle, to)?,
                );
                Ok(self.paths.then(first, second, arena))
            }
            RegexView::Sum(_) => {
                for part in arena.programs.parts(program) {
                    let relation = self.relations.of(arena, part)?;
                    if self.relations.relates(relation, from, to) {
                        return self.explain(arena, part, from, to);
                    }
                }
                Err(lost().into())
            }
        })
    }

    /// A path for the last of the powers. Its halves mostly repeat paths that were found before,
    /// so 2^100 rounds take a few paths for each exponent.
    fn explain_power(
        &mut self,
        arena: &mut Arena,
        body: Program,
        powers: &[Relation],
        from: &Point,
        to: &Point,
    ) -> Work<Rounds> {
        let (&power, lower) = powers.split_last().ok_or_else(lost)?;
        let changed: Vec<_> = from.iter().zip(to).map(|(before, after)| before != after).collect();
        let candidates = self.paths.of_power.entry(power).or_default().likely(&changed);
        arena.budget.ticks(8 + changed.len() / 4 + 4 * candidates.len())?;
        for rounds in candidates {
            let path = self.paths.of_rounds(rounds, arena);
            let relation = self.relation_of_path(arena, path)?;
            if self.relations.relates(relation, from, to) {
                return Ok(rounds);
            }
        }
        let rounds = match lower.last() {
            None => Rounds { first: self.explain(arena, body, from, to)?, rest: PathId::EMPTY },
            Some(&half) => {
                let middle = self.between(half, half, from, to)?;
                let early = deep(|| self.explain_power(arena, body, lower, from, &middle))?;
                let late = deep(|| self.explain_power(arena, body, lower, &middle, to))?;
                let late = self.paths.of_rounds(late, arena);
                Rounds { rest: self.paths.then(early.rest, late, arena), ..early }
            }
        };
        // A check of a long path would double the work, and it is made by the same steps.
        if cfg!(debug_assertions) && powers.len() <= 3 {
            let path = self.paths.of_rounds(rounds, arena);
            let relation = self.relation_of_path(arena, path)?;
            debug_assert!(
                self.relations.relates(relation, from, to),
                "a loop's path relates its two states"
            );
        }
        self.paths.of_power.entry(power).or_default().add(rounds, changed.into());
        Ok(rounds)
    }

    /// The pairs of states between which exactly this path leads.
    pub(super) fn relation_of_path(&mut self, arena: &Arena, path: PathId) -> Work<Relation> {
        if let Some(&known) = self.paths.relations.get(&path) {
            return Ok(known);
        }
        let relation = match self.paths.piece(path).clone() {
            Piece::Empty => Relation::of_test(Bdd::TRUE),
            Piece::Both(first, second) => {
                let first = deep(|| self.relation_of_path(arena, first))?;
                let second = deep(|| self.relation_of_path(arena, second))?;
                self.relations.compose(first, second)?
            }
            Piece::Leaf(leaf, chosen) => {
                let mut relation = self.relations.of(arena, leaf)?;
                for (name, value) in &chosen {
                    let made = self.has_value(self.encoding().named(name), Role::Next, value)?;
                    relation.pairs = self.bdds().and(relation.pairs, made)?;
                }
                relation
            }
        };
        self.paths.relations.insert(path, relation);
        Ok(relation)
    }
}
