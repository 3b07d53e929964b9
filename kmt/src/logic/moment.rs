//! Diagrams at a concrete point of a run.

use super::diagram::{Branch, Node};
use super::{Diagram, Logic};
use crate::arena::OTHER;
use crate::arena::{CellId, CellKind, Key};
use crate::base::{HashSet, Work};
use crate::state::{State, Value, Var};

/// A state, and all that tests can know about the states before it.
#[derive(Clone, Default)]
pub(crate) struct Moment {
    pub(crate) state: State,
    /// The past cells whose key is 1.
    pub(super) memory: HashSet<CellId>,
}

/// A key for some of the cells.
pub(crate) type Cube = Vec<(CellId, Key)>;

impl Logic<'_> {
    pub(crate) fn key_at(&self, cell: CellId, moment: &Moment) -> Key {
        let cells = &self.arena.cells;
        match cells.kind(cell) {
            CellKind::Ordered(var) => {
                let value = moment.state.value(&self.arena.variables.get(*var).name);
                value.map_or(0, |value| cells.key_of(cell, value))
            }
            CellKind::Named { place, sort, .. } => match moment.state.read(place) {
                Some(value) => cells.key_of(cell, value),
                None => cells.key_of(cell, &sort.nth(0)),
            },
            CellKind::Past { .. } => moment.memory.contains(&cell).into(),
            CellKind::Custom { atom, .. } => self.client.holds(*atom, &moment.state).into(),
        }
    }

    pub(crate) fn holds_at(&self, mut diagram: Diagram, moment: &Moment) -> Work<bool> {
        while !diagram.is_constant() {
            self.budget.tick()?;
            let node = self.diagrams.node(diagram);
            diagram = self.diagrams.child_at(node, self.key_at(node.on.cell, moment));
        }
        Ok(diagram == Diagram::TRUE)
    }

    /// Makes the moment's state the previous one. The caller then changes the state.
    pub(crate) fn pass_time(&mut self, moment: &mut Moment) -> Work {
        let mut memory = HashSet::default();
        for index in 0..self.arena.cells.past().len() {
            let cell = self.arena.cells.past()[index];
            let CellKind::Past { argument, .. } = self.arena.cells.kind(cell) else { continue };
            let argument = self.diagram(*argument)?;
            if self.holds_at(argument, moment)? {
                memory.insert(cell);
            }
        }
        moment.memory = memory;
        Ok(())
    }

    /// The keys of the free cells on a path to true, where `fixed` gives the keys of the others.
    pub(crate) fn find_path(
        &self,
        diagram: Diagram,
        fixed: impl Fn(CellId) -> Option<Key>,
    ) -> Work<Option<Cube>> {
        let mut dead_ends = HashSet::default();
        // Each node on the path, with how many of its branches have been tried.
        let mut path = vec![(diagram, 0)];
        while let Some((diagram, tried)) = path.last_mut() {
            self.budget.tick()?;
            if *diagram == Diagram::TRUE {
                let chosen = path.iter().filter(|(diagram, _)| !diagram.is_constant()).map(
                    |&(diagram, tried)| {
                        let node = self.diagrams.node(diagram);
                        (node.on.cell, self.candidate(node, tried - 1).from)
                    },
                );
                return Ok(Some(chosen.filter(|&(cell, _)| fixed(cell).is_none()).collect()));
            }
            let node = self.diagrams.node(*diagram);
            let next = match (*tried < node.width).then(|| fixed(node.on.cell)) {
                Some(Some(key)) if *tried == 0 => self.diagrams.child_at(node, key),
                Some(None) => self.candidate(node, *tried).child,
                _ => {
                    dead_ends.insert(*diagram);
                    path.pop();
                    continue;
                }
            };
            *tried += 1;
            if next != Diagram::FALSE && !dead_ends.contains(&next) {
                path.push((next, 0));
            }
        }
        Ok(None)
    }

    /// A node's branches in the order that keeps a witness plain: small numbers first, and for a
    /// named cell first the values that no test names.
    fn candidate(&self, node: Node, rank: usize) -> Branch {
        match (self.arena.cells.kind(node.on.cell), rank) {
            (CellKind::Named { .. }, 0) => {
                Branch { from: OTHER, child: self.diagrams.child_at(node, OTHER) }
            }
            (CellKind::Named { .. }, _) => self.diagrams.branch(node, rank - 1),
            _ => self.diagrams.branch(node, rank),
        }
    }

    /// Gives the cube's ordered and named cells a value with their key.
    pub(crate) fn write_cube(&self, cube: &[(CellId, Key)], state: &mut State) {
        for &(cell, key) in cube {
            let value = self.arena.cells.value_of(cell, key);
            match self.arena.cells.kind(cell) {
                CellKind::Ordered(var) => {
                    state.set_value(&self.arena.variables.get(*var).name, value)
                }
                CellKind::Named { var, place, .. } => {
                    state.write(place, self.arena.variables.get(*var).sort, value);
                }
                CellKind::Past { .. } | CellKind::Custom { .. } => {}
            }
        }
    }

    /// The cube's values, for cells that are whole variables.
    pub(crate) fn cube_values(&self, cube: &[(CellId, Key)]) -> Vec<(Var, Value)> {
        let mut state = State::new();
        self.write_cube(cube, &mut state);
        state.iter().map(|(var, value)| (var.clone(), value.clone())).collect()
    }
}
