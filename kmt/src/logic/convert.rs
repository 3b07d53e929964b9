//! Formulas to diagrams, and back.

use super::diagram::{Branching, Node};
use super::{Diagram, Logic};
use crate::arena::{AtomId, CellId, CellKind, Formula, FormulaView, Key};
use crate::base::{HashMap, Work};
use kmt_syntax::deep;
use smallvec::SmallVec;

#[derive(Default)]
pub(super) struct Conversions {
    diagrams: Vec<Option<Diagram>>,
    formulas: HashMap<Diagram, Formula>,
}

/// The keys from the first up to the second, or without end.
pub(super) type KeyRange = (Key, Option<Key>);

impl Logic<'_> {
    pub(crate) fn diagram(&mut self, formula: Formula) -> Work<Diagram> {
        let slot = formula.slot();
        if let Some(&Some(diagram)) = self.conversions.diagrams.get(slot) {
            return Ok(diagram.negated_if(formula.is_negated()));
        }
        let diagram = match self.arena.formulas.view(formula) {
            FormulaView::Atom(atom) => {
                let (cell, from) = self.arena.cells.start_of(atom);
                self.diagrams.range(self.branching(cell), from, self.arena.cells.end_of(atom))
            }
            FormulaView::All(parts) => {
                self.budget.burn(parts.len())?;
                let mut diagrams = SmallVec::<[_; 8]>::with_capacity(parts.len());
                for index in 0..parts.len() {
                    let part = self.arena.formulas.parts(formula)[index];
                    diagrams.push(deep(|| self.diagram(part))?);
                }
                self.diagrams.and_all(&mut diagrams)?
            }
        };
        let known = &mut self.conversions.diagrams;
        known.resize(known.len().max(slot + 1), None);
        known[slot] = Some(diagram);
        Ok(diagram.negated_if(formula.is_negated()))
    }

    pub(super) fn fits_its_cell(&self, node: Node) -> bool {
        let mut cuts = (1..node.width).map(|index| self.diagrams.branch(node, index).from);
        cuts.all(|key| self.arena.cells.may_cut(node.on.cell, key))
    }

    pub(super) fn branching(&self, cell: CellId) -> Branching {
        Branching { cell, level: self.arena.cells.level(cell) }
    }

    /// The diagram as a choice among its children. The formula shares what the diagram shares.
    pub(crate) fn formula(&mut self, diagram: Diagram) -> Work<Formula> {
        if diagram.is_constant() {
            return Ok(Formula::TRUE.negated_if(diagram.is_negated()));
        }
        if let Some(&formula) = self.conversions.formulas.get(&diagram) {
            return Ok(formula);
        }
        let node = self.diagrams.node(diagram);
        self.budget.ticks(node.width)?;
        debug_assert!(self.fits_its_cell(node));
        let groups = self.ranges_by_child(node);
        let mut cases = Vec::with_capacity(groups.len());
        for (child, ranges) in &groups {
            let rest = deep(|| self.formula(*child))?;
            // `a + not a; b` is `a + b`.
            let implied =
                groups.len() == 2 && groups[0].0 == Diagram::TRUE && *child != Diagram::TRUE;
            let condition = if implied { Formula::TRUE } else { self.within(node.on.cell, ranges) };
            cases.push(self.arena.formulas.and(condition, rest));
        }
        let formula = self.arena.formulas.any(cases);
        self.budget.charge(32);
        self.conversions.formulas.insert(diagram, formula);
        Ok(formula)
    }

    /// Each child, in the order of their handles, with the ranges that lead to it.
    pub(super) fn ranges_by_child(&self, node: Node) -> Vec<(Diagram, Vec<KeyRange>)> {
        let range = |index| {
            let branch = self.diagrams.branch(node, index);
            (branch.child, (branch.from, self.diagrams.end_of_branch(node, index)))
        };
        let mut branches: Vec<_> = (0..node.width).map(range).collect();
        branches.sort_unstable();
        let groups = branches.chunk_by(|a, b| a.0 == b.0);
        groups.map(|group| (group[0].0, group.iter().map(|branch| branch.1).collect())).collect()
    }

    /// The test that a cell's key lies in one of these ascending ranges, which come from a diagram.
    pub(super) fn within(&mut self, cell: CellId, ranges: &[KeyRange]) -> Formula {
        if !matches!(self.arena.cells.kind(cell), CellKind::Named { .. }) {
            let from =
                |key| self.arena.cells.atom_from(cell, key).map_or(Formula::TRUE, Formula::of_atom);
            let bounds =
                ranges.iter().map(|&(start, end)| [from(start), !end.map_or(Formula::FALSE, from)]);
            let bounds: Vec<_> = bounds.collect();
            let cases: Vec<_> =
                bounds.into_iter().map(|pair| self.arena.formulas.all(pair)).collect();
            return self.arena.formulas.any(cases);
        }
        // The other values have no atom, so a set with them is the complement of one without.
        let has_others = ranges.last().is_some_and(|range| range.1.is_none());
        let gap_starts = [Some(0)].into_iter().chain(ranges.iter().map(|range| range.1));
        let gaps = gap_starts.flatten().zip(ranges).map(|(from, next)| (from, Some(next.0)));
        let listed: Vec<_> = if has_others { gaps.collect() } else { ranges.to_vec() };
        let atoms = listed.into_iter().flat_map(|range| self.named_atoms(cell, range));
        let atoms: Vec<_> = atoms.map(Formula::of_atom).collect();
        self.arena.formulas.any(atoms).negated_if(has_others)
    }

    /// The atoms of a named cell in a range that has an end.
    pub(super) fn named_atoms(
        &self,
        cell: CellId,
        (from, end): KeyRange,
    ) -> impl Iterator<Item = AtomId> {
        (from..end.unwrap_or(Key::MAX)).map_while(move |key| self.arena.cells.atom_from(cell, key))
    }
}
