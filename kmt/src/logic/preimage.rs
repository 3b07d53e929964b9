//! Pushback on whole diagrams.

use super::diagram::{Branch, Branches, Node};
use super::op_cache::{Op, OpCache};
use super::{Diagram, Forget, Tests};
use crate::arena::{ActionId, AtomId, CellId, CellKind, Formula, Level, NewValue};
use crate::base::Work;
use kmt_syntax::deep;
use smallvec::SmallVec;
use std::cmp::Ordering;

/// One step of time, taken by an action or, within a history, by nothing in particular.
#[derive(Clone, Copy)]
struct Tick {
    action: Option<ActionId>,
    /// Below this level the step changes nothing.
    deepest: Level,
}

/// Moves diagrams back through actions.
#[derive(Default)]
pub(super) struct Preimages {
    pushbacks: OpCache<Formula>,
}

impl Preimages {
    pub(super) fn start_afresh(&mut self) {
        self.pushbacks.start_afresh();
    }

    pub(super) fn preimage(
        &mut self,
        tests: &mut Tests<'_>,
        action: ActionId,
        mut after: Diagram,
    ) -> Work<Diagram> {
        if tests.arena().changes(action).chooses() {
            tests.arena().check_choice(action)?;
            after = Forget::Chosen(action).apply(tests, after)?;
        }
        let written = tests.arena().changes(action).writes.iter();
        let deepest = written.map(|(var, _)| tests.arena().cells.deepest(*var)).max();
        let deepest = deepest.max(tests.arena().cells.deepest_past()).unwrap_or(Level::TOP);
        self.substitute(tests, Tick { action: Some(action), deepest }, after)
    }

    /// The moments of a history after which some state satisfies `after`.
    pub(super) fn earlier(&mut self, tests: &mut Tests<'_>, after: Diagram) -> Work<Diagram> {
        let memory = Forget::Present.apply(tests, after)?;
        self.substitute(tests, Tick { action: None, deepest: Level::TERMINAL }, memory)
    }

    pub(super) fn pushback(
        &mut self,
        tests: &mut Tests<'_>,
        action: ActionId,
        atom: AtomId,
    ) -> Work<Diagram> {
        let before = self.pushed_formula(tests, action, atom)?;
        tests.diagram(before)
    }

    fn pushed_formula(
        &mut self,
        tests: &mut Tests<'_>,
        action: ActionId,
        atom: AtomId,
    ) -> Work<Formula> {
        let key = Op::Pushback.key(action.index(), atom.index());
        if let Some(before) = self.pushbacks.get(key) {
            return Ok(before);
        }
        tests.arena().budget.tick()?;
        let cell = tests.arena().cells.start_of(atom).0;
        let before = match tests.arena().cells.kind(cell) {
            CellKind::Past { argument, .. } => Some(*argument),
            _ if tests.arena().writes(action, cell) => Some(tests.ask_pushback(action, atom)?),
            _ => None,
        };
        let before = before.unwrap_or(Formula::of_atom(atom));
        self.pushbacks.insert(key, before);
        Ok(before)
    }

    fn substitute(&mut self, tests: &mut Tests<'_>, step: Tick, after: Diagram) -> Work<Diagram> {
        let node = tests.diagrams().node(after.negated_if(after.is_negated()));
        if after.is_constant() || node.on.level > step.deepest {
            return Ok(after);
        }
        let action = step.action.map_or(0, |action| action.index() + 1);
        let key = Op::Substitute.key(action, after.code() >> 1);
        let before = match tests.diagrams().cache.get(key) {
            Some(before) => before,
            None => {
                let before = deep(|| self.substitute_node(tests, step, node))?;
                tests.diagrams_mut().remember(key, before);
                before
            }
        };
        Ok(before.negated_if(after.is_negated()))
    }

    fn substitute_node(&mut self, tests: &mut Tests<'_>, step: Tick, node: Node) -> Work<Diagram> {
        tests.arena().budget.tick()?;
        debug_assert!(tests.fits_its_cell(node));
        let cell = node.on.cell;
        let action = match (tests.arena().cells.kind(cell), step.action) {
            (CellKind::Past { argument, .. }, _) => {
                let held = tests.diagram(*argument)?;
                let cases = [
                    (!held, tests.diagrams().child_at(node, 0)),
                    (held, tests.diagrams().child_at(node, 1)),
                ];
                return self.choose_among(tests, step, &cases);
            }
            (_, Some(action)) if tests.arena().writes(action, cell) => action,
            _ => {
                return tests.map_branches(node.on, tests.branches(node), |tests, child| {
                    self.substitute(tests, step, child)
                });
            }
        };
        if let Some(key) = Self::assigned_key(tests, action, cell) {
            return self.substitute(tests, step, tests.diagrams().child_at(node, key));
        }
        if tests.arena().cells.kind(cell).ends_in_others() {
            let cases = self.named_cases(tests, action, node)?;
            return self.choose_among(tests, step, &cases);
        }
        // For each branch, the test that leads into it or a later one.
        let mut bounds = SmallVec::<[_; 4]>::with_capacity(node.width);
        for index in 0..node.width {
            let atom = (index > 0).then(|| {
                tests.arena().cells.atom_from(cell, tests.diagrams().branch(node, index).from)
            });
            bounds.push(
                atom.flatten()
                    .map_or(Ok(Formula::TRUE), |atom| self.pushed_formula(tests, action, atom))?,
            );
        }
        if let Some(branches) = Self::moved_branches(tests, node, &bounds) {
            return tests.map_branches(node.on, branches, |tests, child| {
                self.substitute(tests, step, child)
            });
        }
        let mut cases = SmallVec::<[_; 4]>::new();
        for (index, &bound) in bounds.iter().enumerate() {
            let next = bounds.get(index + 1).copied().unwrap_or(Formula::FALSE);
            let (reached, passed) = (tests.diagram(bound)?, tests.diagram(next)?);
            cases.push((
                tests.diagrams_mut().and(reached, !passed)?,
                tests.diagrams().branch(node, index).child,
            ));
        }
        self.choose_among(tests, step, &cases)
    }

    /// The node's branches before an action that only moves its thresholds, as counting does.
    fn moved_branches(tests: &Tests<'_>, node: Node, bounds: &[Formula]) -> Option<Branches> {
        let mut branches = Branches::new();
        for (index, &bound) in bounds.iter().enumerate() {
            let from = match (bound, bound.atom().map(|atom| tests.arena().cells.start_of(atom))) {
                (Formula::TRUE, _) => 0,
                (Formula::FALSE, _) => break,
                (_, Some((cell, key))) if cell == node.on.cell && !bound.is_negated() => key,
                _ => return None,
            };
            match branches.last().map(|last| { last.from }.cmp(&from)) {
                Some(Ordering::Greater) => return None,
                Some(Ordering::Equal) => drop(branches.pop()),
                _ => {}
            }
            branches.push(Branch { from, ..tests.diagrams().branch(node, index) });
        }
        Some(branches)
    }

    fn assigned_key(tests: &Tests<'_>, action: ActionId, cell: CellId) -> Option<u64> {
        let kind = tests.arena().cells.kind(cell);
        let [var] = kind.vars() else { return None };
        if kind.entry().is_some() || matches!(kind, CellKind::Custom { .. }) {
            return None;
        }
        let NewValue::Constant(value) = tests.arena().changes(action).new_value(*var)? else {
            return None;
        };
        Some(tests.arena().cells.key_of(cell, value))
    }

    fn named_cases(
        &mut self,
        tests: &mut Tests<'_>,
        action: ActionId,
        node: Node,
    ) -> Work<SmallVec<[(Diagram, Diagram); 4]>> {
        let otherwise = tests.diagrams().branch(node, node.width - 1).child;
        let mut cases = SmallVec::<[_; 4]>::new();
        for index in 0..node.width - 1 {
            let Branch { from, child } = tests.diagrams().branch(node, index);
            if child != otherwise {
                let end = tests.diagrams().branch(node, index + 1).from;
                for atom in tests.arena_mut().atoms_between(node.on.cell, from, end) {
                    cases.push((self.pushback(tests, action, atom)?, child));
                }
            }
        }
        let mut named: SmallVec<[_; 4]> = cases.iter().map(|case| case.0).collect();
        cases.push((!tests.diagrams_mut().or_all(&mut named)?, otherwise));
        Ok(cases)
    }

    /// The disjunction of each condition with its child's substitution.
    fn choose_among(
        &mut self,
        tests: &mut Tests<'_>,
        step: Tick,
        cases: &[(Diagram, Diagram)],
    ) -> Work<Diagram> {
        let mut results = SmallVec::<[_; 4]>::new();
        for &(condition, child) in cases.iter().filter(|case| case.0 != Diagram::FALSE) {
            let child = self.substitute(tests, step, child)?;
            results.push(tests.diagrams_mut().and(condition, child)?);
        }
        tests.diagrams_mut().or_all(&mut results)
    }
}
