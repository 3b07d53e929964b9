//! Single states, in sets and under relations.

use super::relations::{Relation, Relations};
use super::{Bdd, BddVar, Point, Role, Slot};
use crate::base::{HashSet, Work};

impl Relations {
    pub(crate) fn only(&mut self, point: &Point) -> Work<Bdd> {
        self.bdds.budget().ticks(2 * point.len())?;
        let literals = point
            .iter()
            .enumerate()
            .map(|(slot, &value)| (BddVar::of(Slot::new(slot), Role::Now), value));
        Ok(self.bdds.cube(literals))
    }

    /// A state in a set that has one, as like `near` as a greedy choice gets.
    pub(crate) fn pick(&self, states: Bdd, near: &Point) -> Point {
        let mut point = near.clone();
        for (var, value) in self.bdds.pick(states, |var| near[var.slot().index()]) {
            point[var.slot().index()] = value;
        }
        point
    }

    pub(crate) fn contains(&self, states: Bdd, point: &Point) -> bool {
        self.bdds.holds(states, |var| point[var.slot().index()])
    }

    /// Some state to which the relation leads. It builds no diagram.
    pub(super) fn successor(&self, relation: Relation, from: &Point) -> Work<Option<Point>> {
        let (mut to, mut seen, mut stack) =
            (from.clone(), HashSet::default(), vec![(relation.pairs, None)]);
        // A bit that a dead end left changed is one that the way to true sets again, or leaves free.
        while let Some((pairs, choice)) = stack.pop() {
            self.bdds.budget().tick()?;
            choice.into_iter().for_each(|(slot, value): (usize, bool)| to[slot] = value);
            if pairs == Bdd::TRUE {
                return Ok(Some(to));
            } else if pairs != Bdd::FALSE {
                let (var, children) = (self.bdds.top(pairs), self.bdds.children(pairs));
                let slot = var.slot().index();
                match var.role() {
                    Role::Next if !seen.insert(pairs) => {}
                    Role::Next => stack.extend(
                        [!from[slot], from[slot]]
                            .map(|value| (children[usize::from(value)], Some((slot, value)))),
                    ),
                    _ => stack.push((children[usize::from(from[slot])], None)),
                }
            }
        }
        Ok(None)
    }

    pub(super) fn relates(&self, relation: Relation, from: &Point, to: &Point) -> bool {
        let value = |var: BddVar| {
            if var.role() == Role::Next { to[var.slot().index()] } else { from[var.slot().index()] }
        };
        let changes = |slots: &mut dyn Iterator<Item = usize>| {
            slots.filter(|&slot| from[slot] != to[slot]).count()
        };
        let mut framed = self
            .fields(relation.frame)
            .iter()
            .flat_map(|&field| self.encoding.field(field).slots())
            .map(Slot::index);
        self.bdds.holds(relation.pairs, value)
            && changes(&mut framed) == changes(&mut (0..from.len()))
    }
}
