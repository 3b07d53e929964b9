//! Existential quantification of cells.

use super::op_cache::Op;
use super::{Diagram, Logic};
use crate::arena::{ActionId, CellId, CellKind};
use crate::base::Work;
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
    /// Those that this opaque action can change.
    Opaque(ActionId),
}

impl Logic<'_> {
    /// True where some content of the forgotten cells makes `diagram` true.
    pub(crate) fn forget(&mut self, which: Forget, diagram: Diagram) -> Work<Diagram> {
        if diagram.is_constant() {
            return Ok(diagram);
        }
        let key = match which {
            Forget::Written => Op::ForgetWritten.key(0, diagram.code()),
            Forget::WrittenBy(action) => Op::ForgetWrittenBy.key(action.index(), diagram.code()),
            Forget::Present => Op::ForgetPresent.key(0, diagram.code()),
            Forget::Opaque(action) => Op::ForgetOpaque.key(action.index(), diagram.code()),
        };
        if let Some(result) = self.diagrams.cache.get(key) {
            return Ok(result);
        }
        let node = self.diagrams.node(diagram);
        let result = deep(|| {
            if !self.is_forgotten(which, node.on.cell) {
                return self.map_branches(node.on, self.branches(node), |logic, child| {
                    logic.forget(which, child)
                });
            }
            self.budget.ticks(node.width)?;
            let mut children = SmallVec::<[_; 8]>::new();
            for index in 0..node.width {
                match self.forget(which, self.diagrams.branch(node, index).child)? {
                    Diagram::TRUE => return Ok(Diagram::TRUE),
                    Diagram::FALSE => {}
                    child => children.push(child),
                }
            }
            self.diagrams.or_all(&mut children)
        })?;
        self.diagrams.cache.insert(key, result, &self.budget);
        Ok(result)
    }

    pub(crate) fn is_forgotten(&self, which: Forget, cell: CellId) -> bool {
        let kind = self.arena.cells.kind(cell);
        let mut variables = kind.vars().iter().map(|&var| self.arena.variables.get(var));
        let is_past = matches!(kind, CellKind::Past { .. });
        match which {
            Forget::Written => {
                is_past || variables.any(|v| v.written || v.sort.kind() == SortKind::Opaque)
            }
            Forget::WrittenBy(action) => {
                is_past
                    || self.writes(action, cell)
                    || self.is_forgotten(Forget::Opaque(action), cell)
            }
            Forget::Present => !is_past,
            Forget::Opaque(action) => {
                let side = self.arena.effect(action).opaque;
                side.is_some()
                    && variables.any(|v| v.sort.kind() == SortKind::Opaque && v.side == side)
            }
        }
    }
}
