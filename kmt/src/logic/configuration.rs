//! Diagrams at a concrete point of a run.

use super::diagram::{Branch, Node};
use super::{Diagram, Tests};
use crate::arena::{ADDRESSES, OTHER};
use crate::arena::{CellId, CellKind, Key};
use crate::base::{HashSet, OrderedMap, Work};
use crate::state::{State, Value, Var};

/// A state, and all that tests can know about the states before it.
#[derive(Clone, Default)]
pub(crate) struct Configuration {
    pub(crate) state: State,
    /// The past cells whose key is 1.
    pub(super) memory: HashSet<CellId>,
}

/// A key for some of the cells.
pub(crate) type Cube = Vec<(CellId, Key)>;

impl Configuration {
    pub(crate) fn after(tests: &mut Tests<'_>, history: &[State], state: &State) -> Work<Self> {
        let mut configuration = Self::default();
        for earlier in history {
            configuration.state = earlier.clone();
            configuration.pass_time(tests)?;
        }
        Ok(Self { state: state.clone(), ..configuration })
    }

    pub(crate) fn key(&self, tests: &Tests<'_>, cell: CellId) -> Key {
        let cells = &tests.arena().cells;
        match cells.kind(cell) {
            CellKind::Ordered { var, sort } => {
                let value = self.state.value(&tests.arena().variables.get(*var).name);
                value.map_or_else(|| sort.rank(&sort.nth(0)), |value| sort.rank(value))
            }
            CellKind::Named { place, sort, .. } => match self.state.read(place) {
                Some(value) => cells.key_of(cell, value),
                None => cells.key_of(cell, &sort.nth(0)),
            },
            CellKind::Mixed { place, .. } => {
                self.state.read(place).map_or(0, |value| cells.key_of(cell, value))
            }
            CellKind::Bit { var, .. } => {
                let value = self.state.value(&tests.arena().variables.get(*var).name);
                value.map_or(0, |value| cells.key_of(cell, value))
            }
            CellKind::Phrase { .. } => unreachable!("no diagram branches on a phrase"),
            CellKind::Past { .. } => self.memory.contains(&cell).into(),
            CellKind::Custom { atom, .. } => tests.client().holds(*atom, &self.state).into(),
        }
    }

    pub(crate) fn satisfies(&self, tests: &Tests<'_>, mut diagram: Diagram) -> Work<bool> {
        while !diagram.is_constant() {
            tests.arena().budget.tick()?;
            let node = tests.diagrams().node(diagram);
            diagram = tests.diagrams().child_at(node, self.key(tests, node.on.cell));
        }
        Ok(diagram == Diagram::TRUE)
    }

    /// Makes the state the previous one. The caller then changes the state.
    pub(crate) fn pass_time(&mut self, tests: &mut Tests<'_>) -> Work {
        let mut memory = HashSet::default();
        for index in 0..tests.arena().cells.past().len() {
            let cell = tests.arena().cells.past()[index];
            let CellKind::Past { argument, .. } = tests.arena().cells.kind(cell) else { continue };
            let argument = tests.diagram(*argument)?;
            if self.satisfies(tests, argument)? {
                memory.insert(cell);
            }
        }
        self.memory = memory;
        Ok(())
    }
}

/// The keys of the free cells on a path to true, where `fixed` gives the keys of the others.
pub(crate) fn find_path(
    tests: &Tests<'_>,
    diagram: Diagram,
    fixed: impl Fn(CellId) -> Option<Key>,
) -> Work<Option<Cube>> {
    let mut dead_ends = HashSet::default();
    // Each node on the path, with how many of its branches have been tried.
    let mut path = vec![(diagram, 0)];
    while let Some((diagram, tried)) = path.last_mut() {
        tests.arena().budget.tick()?;
        if *diagram == Diagram::TRUE {
            let chosen = path.iter().filter(|(diagram, _)| !diagram.is_constant()).map(
                |&(diagram, tried)| {
                    let node = tests.diagrams().node(diagram);
                    (node.on.cell, candidate(tests, node, tried - 1).from)
                },
            );
            return Ok(Some(chosen.filter(|&(cell, _)| fixed(cell).is_none()).collect()));
        }
        let node = tests.diagrams().node(*diagram);
        let next = match (*tried < node.width).then(|| fixed(node.on.cell)) {
            Some(Some(key)) if *tried == 0 => tests.diagrams().child_at(node, key),
            Some(None) => candidate(tests, node, *tried).child,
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
/// named cell first the values that no test names. A field with a prefix starts at the addresses.
fn candidate(tests: &Tests<'_>, node: Node, rank: usize) -> Branch {
    match (tests.arena().cells.kind(node.on.cell), rank) {
        (CellKind::Named { .. }, 0) => {
            Branch { from: OTHER, child: tests.diagrams().child_at(node, OTHER) }
        }
        (CellKind::Mixed { space, .. }, _) if space.has_prefixes => {
            let index = (tests.diagrams().find_branch(node, ADDRESSES) + rank) % node.width;
            let branch = tests.diagrams().branch(node, index);
            Branch { from: if rank == 0 { ADDRESSES } else { branch.from }, ..branch }
        }
        (CellKind::Named { .. }, _) => tests.diagrams().branch(node, rank - 1),
        _ => tests.diagrams().branch(node, rank),
    }
}

/// Gives the cube's cells, but for past and custom ones, a value with their key.
pub(crate) fn write_cube(tests: &Tests<'_>, cube: &[(CellId, Key)], state: &mut State) {
    for &(cell, key) in cube {
        let value = tests.arena().cells.value_of(cell, key);
        match tests.arena().cells.kind(cell) {
            CellKind::Ordered { var, .. } => {
                state.set_value(&tests.arena().variables.get(*var).name, value)
            }
            CellKind::Bit { var, word, index, .. } => {
                let name = &tests.arena().variables.get(*var).name;
                let old = state.value(name).map_or(0, Value::low_bits);
                state.set_value(
                    name,
                    word.value(old & !(1 << index) | i128::from(key > 0) << index),
                );
            }
            CellKind::Named { var, place, .. } | CellKind::Mixed { var, place, .. } => {
                state.write(place, tests.arena().variables.get(*var).sort, value);
            }
            CellKind::Phrase { .. } | CellKind::Past { .. } | CellKind::Custom { .. } => {}
        }
    }
}

/// What `state` holds in the variables of the cube's cells.
pub(crate) fn chosen_values(
    tests: &Tests<'_>,
    cube: &[(CellId, Key)],
    state: &State,
) -> Vec<(Var, Value)> {
    let vars = cube.iter().flat_map(|&(cell, _)| tests.arena().cells.kind(cell).vars());
    let names = vars.map(|&var| &tests.arena().variables.get(var).name);
    let chosen: OrderedMap<_, _> =
        names.filter_map(|name| Some((name.clone(), state.value(name)?.clone()))).collect();
    chosen.into_iter().collect()
}

/// Values for the variables of the cube's cells, which give those cells their keys.
pub(crate) fn cube_values(tests: &Tests<'_>, cube: &[(CellId, Key)]) -> Vec<(Var, Value)> {
    let mut state = State::new();
    write_cube(tests, cube, &mut state);
    chosen_values(tests, cube, &state)
}
