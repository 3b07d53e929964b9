//! Chooses the order of cells in diagrams.

use super::{Arena, CellKind, Formula, Leaf};
use crate::base::HashSet;

impl Arena {
    /// Puts the cells of each intricate test next to each other. Call it before any diagram exists.
    ///
    /// Cells start in order of first appearance. That suits programs, but after `a1 := F; a2 := F;
    /// ...; b1 := F; ...` it makes the test that each `a` equals its `b` exponential. A plain
    /// conjunction or disjunction is small in any order, so it has no say.
    pub(crate) fn order_cells(&mut self) {
        let is_compound = |part: &Formula| part.atom().is_none();
        let mut seen = HashSet::default();
        let mut placed = HashSet::default();
        let mut order = Vec::new();
        let mut stack = Vec::new();
        for leaf in self.programs.leaves() {
            let Leaf::Test(test) = leaf else { continue };
            if self.formulas.parts(test).iter().any(is_compound) {
                stack.push(test);
            }
            while let Some(formula) = stack.pop() {
                if !seen.insert(formula.unsigned()) {
                    continue;
                }
                let parts = self.formulas.parts(formula);
                stack.extend(parts.iter().rev().copied().filter(is_compound));
                let cells =
                    parts.iter().filter_map(|part| Some(self.cells.start_of(part.atom()?).0));
                let is_entry = |kind: &CellKind| matches!(kind, CellKind::Named { place, .. } if place.key.is_some());
                order.extend(
                    cells.filter(|&cell| !is_entry(self.cells.kind(cell)) && placed.insert(cell)),
                );
            }
        }
        let mut levels: Vec<_> = order.iter().map(|&cell| self.cells.level(cell)).collect();
        levels.sort_unstable();
        for (cell, level) in order.into_iter().zip(levels) {
            self.cells.levels[cell.index()] = level;
            self.note_level(cell);
        }
    }
}
