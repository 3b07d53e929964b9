//! Short formulas for people to read.

use super::convert::KeyRange;
use super::{Diagram, Logic};
use crate::arena::{CellId, Formula};
use crate::base::{HashMap, Work};
use kmt_syntax::deep;

/// A longer sum of products is not worth finding: the factored form will do.
const MAX_CASES: usize = 48;
/// Widening a case takes time quadratic in its length.
const MAX_CASE_LENGTH: usize = 128;
/// The most work on diagrams that goes into one attempt.
const FUEL: usize = 4_000_000;

/// A conjunction of constraints, each on one cell.
type Case = Vec<(CellId, Diagram)>;

impl Logic<'_> {
    /// The shortest of a sum of products, a product of sums and the factored form.
    pub(crate) fn readable(&mut self, diagram: Diagram) -> Work<Formula> {
        let budget = self.budget.clone();
        let mut candidates = Vec::new();
        for negate in [false, true] {
            let cover = budget.with_fuel(FUEL, || self.prime_cover(diagram.negated_if(negate)))?;
            candidates.extend(cover.flatten().map(|formula| formula.negated_if(negate)));
        }
        let factored = self.formula(diagram)?;
        let mut lengths = HashMap::default();
        let shortest =
            candidates.into_iter().chain([factored]).min_by_key(|&f| self.length(f, &mut lengths));
        Ok(shortest.unwrap_or(factored))
    }

    /// The number of literals when written out.
    fn length(&self, formula: Formula, known: &mut HashMap<Formula, usize>) -> usize {
        if formula.atom().is_some() {
            return 1;
        }
        known.get(&formula.unsigned()).copied().unwrap_or_else(|| {
            let parts = self.arena.formulas.parts(formula).iter();
            let length =
                parts.map(|&part| deep(|| self.length(part, known))).fold(0, usize::saturating_add);
            known.insert(formula.unsigned(), length);
            length
        })
    }

    /// Covers `target` with cases that cannot be widened. Combinations that no state and history
    /// satisfy may fall on either side.
    fn prime_cover(&mut self, target: Diagram) -> Work<Option<Formula>> {
        let mut cases = Vec::new();
        let mut uncovered = target;
        while self.is_satisfiable(uncovered)? {
            let mut case = self.first_case(uncovered)?;
            if cases.len() == MAX_CASES || case.len() > MAX_CASE_LENGTH {
                return Ok(None);
            }
            self.widen(&mut case, target)?;
            let covered = self.conjoin(&case)?;
            uncovered = self.diagrams.and(uncovered, !covered)?;
            cases.push((case, covered));
        }
        for index in (0..cases.len()).rev() {
            let (case, covered) = cases.remove(index);
            let mut outside: Vec<_> =
                cases.iter().map(|(_, other)| !*other).chain([covered]).collect();
            let alone = self.diagrams.and_all(&mut outside)?;
            if self.is_satisfiable(alone)? {
                cases.insert(index, (case, covered));
            }
        }
        let mut formulas = Vec::new();
        for (case, _) in cases {
            let constraints =
                case.iter().map(|&(_, keys)| self.formula(keys)).collect::<Work<Vec<_>>>()?;
            formulas.push(self.arena.formulas.all(constraints));
        }
        Ok(Some(self.arena.formulas.any(formulas)))
    }

    /// A satisfiable path through `diagram`, which must have one.
    fn first_case(&mut self, mut diagram: Diagram) -> Work<Case> {
        let moment = self.satisfy(diagram)?.map(|start| start.moment).unwrap_or_default();
        let mut case = Vec::new();
        while !diagram.is_constant() {
            let node = self.diagrams.node(diagram);
            diagram = self.diagrams.child_at(node, self.key_at(node.on.cell, &moment));
            let groups = self.ranges_by_child(node).into_iter();
            let ranges = groups.filter(|group| group.0 == diagram).flat_map(|group| group.1);
            case.push((node.on.cell, self.keys(node.on.cell, ranges)?));
        }
        Ok(case)
    }

    fn keys(&mut self, cell: CellId, ranges: impl Iterator<Item = KeyRange>) -> Work<Diagram> {
        let on = self.branching(cell);
        let mut ranges: Vec<_> =
            ranges.map(|(from, end)| self.diagrams.range(on, from, end)).collect();
        self.diagrams.or_all(&mut ranges)
    }

    fn conjoin(&mut self, case: &Case) -> Work<Diagram> {
        self.diagrams.and_all(&mut case.iter().map(|&(_, keys)| keys).collect::<Vec<_>>())
    }

    /// Drops the constraints that the case can do without, then loosens the others.
    fn widen(&mut self, case: &mut Case, target: Diagram) -> Work {
        for loosen in [false, true] {
            for index in (0..case.len()).rev() {
                let (cell, keys) = case.remove(index);
                let rest = self.conjoin(case)?;
                let outside = self.diagrams.and(rest, !target)?;
                if self.is_satisfiable(outside)? {
                    let wider = if loosen { !self.keys_in(outside, cell)? } else { Diagram::FALSE };
                    case.insert(index, (cell, self.diagrams.or(keys, wider)?));
                }
            }
        }
        Ok(())
    }

    /// The keys that `cell` has somewhere in `diagram`.
    fn keys_in(&mut self, diagram: Diagram, cell: CellId) -> Work<Diagram> {
        let level = self.arena.cells.level(cell);
        let mut seen = crate::base::HashSet::default();
        let mut stack = vec![diagram];
        let mut ranges = Vec::new();
        while let Some(diagram) = stack.pop() {
            if diagram == Diagram::FALSE || !seen.insert(diagram) {
                continue;
            }
            let node = self.diagrams.node(diagram);
            self.budget.burn(node.width)?;
            if node.on.level > level {
                return Ok(Diagram::TRUE);
            }
            for (child, group) in self.ranges_by_child(node) {
                if node.on.level < level {
                    stack.push(child);
                } else if child != Diagram::FALSE {
                    ranges.extend(group);
                }
            }
        }
        self.keys(cell, ranges.into_iter())
    }
}
