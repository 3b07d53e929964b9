//! Existential quantification of cells.

use super::op_cache::Op;
use super::{Diagram, Tests};
use crate::arena::{ActionId, Arena, CellId, CellKind};
use crate::base::Work;
use crate::language::Variable;
use crate::state::SortKind;
use kmt_syntax::deep;
use smallvec::SmallVec;

/// Which cells to quantify away.
#[derive(Clone, Copy)]
pub(crate) enum Forget {
    /// All that some action can change.
    Written,
    /// All that this action can change.
    WrittenBy(ActionId),
    /// All but the memory of the previous state.
    Present,
    /// That memory.
    Past,
    Cell(CellId),
    /// Those about a variable that the answer is not to speak of.
    Unkept,
    /// Those to which this action may give any content.
    Chosen(ActionId),
    /// All the others.
    Unchosen(ActionId),
}

impl Forget {
    /// True where some content of the forgotten cells makes `diagram` true.
    pub(crate) fn apply(self, tests: &mut Tests<'_>, diagram: Diagram) -> Work<Diagram> {
        if diagram.is_constant() {
            return Ok(diagram);
        }
        let key = match self {
            Forget::Written => Op::ForgetWritten.key(0, diagram.code()),
            Forget::WrittenBy(action) => Op::ForgetWrittenBy.key(action.index(), diagram.code()),
            Forget::Past => Op::ForgetPresent.key(1, diagram.code()),
            Forget::Cell(cell) => Op::ForgetCell.key(cell.index(), diagram.code()),
            Forget::Unkept => Op::ForgetPresent.key(2, diagram.code()),
            Forget::Present => Op::ForgetPresent.key(0, diagram.code()),
            Forget::Unchosen(action) => Op::ForgetUnchosen.key(action.index(), diagram.code()),
            Forget::Chosen(action) => Op::ForgetChosen.key(action.index(), diagram.code()),
        };
        if let Some(result) = tests.diagrams().cache.get(key) {
            return Ok(result);
        }
        let node = tests.diagrams().node(diagram);
        let result = deep(|| {
            if !self.covers(tests.arena(), node.on.cell) {
                return tests.map_branches(node.on, tests.branches(node), |tests, child| {
                    self.apply(tests, child)
                });
            }
            tests.arena().budget.ticks(node.width)?;
            let mut children = SmallVec::<[_; 8]>::new();
            for index in 0..node.width {
                match self.apply(tests, tests.diagrams().branch(node, index).child)? {
                    Diagram::TRUE => return Ok(Diagram::TRUE),
                    Diagram::FALSE => {}
                    child => children.push(child),
                }
            }
            tests.diagrams_mut().or_all(&mut children)
        })?;
        tests.diagrams_mut().remember(key, result);
        Ok(result)
    }

    pub(crate) fn covers(self, arena: &Arena, cell: CellId) -> bool {
        let kind = arena.cells.kind(cell);
        let mut variables = kind.vars().iter().map(|&var| arena.variables.get(var));
        let is_past = matches!(kind, CellKind::Past { .. });
        match self {
            Forget::Written => {
                is_past || variables.any(|v| v.written || v.sort.kind() == SortKind::Opaque)
            }
            Forget::WrittenBy(action) => {
                is_past || arena.writes(action, cell) || Forget::Chosen(action).covers(arena, cell)
            }
            Forget::Present => !is_past,
            Forget::Past => is_past,
            Forget::Unkept => kind.vars().iter().any(|&var| arena.is_forgotten(var)),
            Forget::Cell(own) => own == cell,
            Forget::Chosen(action) => {
                let changes = arena.changes(action);
                let is_opaque =
                    |v: &Variable| v.sort.kind() == SortKind::Opaque && v.side == changes.opaque;
                changes.havoc().is_some_and(|var| kind.vars().contains(&var))
                    || changes.opaque.is_some() && variables.any(is_opaque)
            }
            Forget::Unchosen(action) => !Forget::Chosen(action).covers(arena, cell),
        }
    }
}
