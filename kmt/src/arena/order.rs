//! Chooses the order of cells in diagrams.

use super::CellId;
use super::cells::Reasoning;
use super::{Arena, CellKind, Formula, Leaf};
use crate::base::{Arrange, HashSet, UnionFind, Work};

impl Arena {
    /// Puts the cells of each intricate test next to each other. Call it before any diagram exists.
    ///
    /// Cells start in order of first appearance. That suits programs, but after `a1 := F; a2 := F;
    /// ...; b1 := F; ...` it makes the test that each `a` equals its `b` exponential. A plain
    /// conjunction or disjunction is small in any order, so it has no say.
    pub(crate) fn order_cells(&mut self) -> Work {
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
                let is_free = |kind: &CellKind| {
                    kind.entry().is_none() && !matches!(kind, CellKind::Bit { .. })
                };
                order.extend(
                    cells.filter(|&cell| is_free(self.cells.kind(cell)) && placed.insert(cell)),
                );
            }
        }
        self.rearrange(order);
        self.interleave_words()
    }

    /// Gives these cells the levels that they have between them, in this order.
    fn rearrange(&mut self, order: Vec<CellId>) {
        let mut levels: Vec<_> = order.iter().map(|&cell| self.cells.level(cell)).collect();
        levels.arrange();
        order.into_iter().zip(levels).for_each(|(cell, level)| self.cells.set_level(cell, level));
    }

    /// Interleaves the bits of variables that meet, which makes sums and comparisons linear.
    fn interleave_words(&mut self) -> Work {
        let (mut classes, mut words) = (UnionFind::default(), Vec::new());
        for meeting in self.meetings() {
            // A variable whose tests have another shape has no bits, and needs none.
            if meeting
                .iter()
                .all(|&var| self.cells.reasoning(var).is_none_or(|way| way == Reasoning::Bits))
            {
                for var in &meeting {
                    classes.unite(var.index(), meeting[0].index());
                }
                words.extend(meeting);
            }
        }
        words.arrange_by(|var| (classes.find(var.index()), *var));
        words.dedup();
        let mut with_bits = Vec::new();
        for var in words {
            self.budget.ticks(16)?;
            with_bits.extend(self.bits(var).is_ok().then_some(var));
        }
        for class in with_bits.chunk_by(|a, b| classes.find(a.index()) == classes.find(b.index())) {
            let mut cells: Vec<_> =
                class.iter().flat_map(|&var| self.bit_cells(var).enumerate()).collect();
            cells.arrange_by(|&(index, _)| std::cmp::Reverse(index));
            self.rearrange(cells.into_iter().map(|(_, cell)| cell).collect());
        }
        Ok(())
    }
}
