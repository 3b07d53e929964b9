//! Pushback on whole diagrams.

use super::diagram::{Branch, Branching, Node};
use super::op_cache::Op;
use super::{Diagram, Forget, Logic};
use crate::arena::{ActionId, AtomId, CellId, CellKind, Formula, Level};
use crate::base::Work;
use kmt_syntax::deep;
use smallvec::SmallVec;
use std::cmp::Ordering;

type Branches = SmallVec<[Branch; 4]>;

/// One step of time, taken by an action or, within a history, by nothing in particular.
#[derive(Clone, Copy)]
struct Tick {
    action: Option<ActionId>,
    /// Below this level the step changes nothing.
    deepest: Level,
}

impl Logic<'_> {
    /// The states from which `action` can lead into `after`.
    pub(crate) fn preimage(&mut self, action: ActionId, mut after: Diagram) -> Work<Diagram> {
        if self.arena.effect(action).opaque.is_some() {
            after = self.forget(Forget::Opaque(action), after)?;
        }
        let written = self.arena.effect(action).writes.iter();
        let deepest = written.map(|(var, _)| self.arena.cells.deepest(*var)).max();
        let deepest = deepest.max(self.arena.cells.deepest_past()).unwrap_or(Level::TOP);
        self.substitute(Tick { action: Some(action), deepest }, after)
    }

    /// The moments of a history after which some state satisfies `after`.
    pub(super) fn earlier(&mut self, after: Diagram) -> Work<Diagram> {
        let memory = self.forget(Forget::Present, after)?;
        self.substitute(Tick { action: None, deepest: Level::TERMINAL }, memory)
    }

    /// The paper's `WP`: what `atom` after `action` means before it. The action is not opaque.
    pub(crate) fn pushback(&mut self, action: ActionId, atom: AtomId) -> Work<Diagram> {
        let before = self.pushed_formula(action, atom)?;
        self.diagram(before)
    }

    fn pushed_formula(&mut self, action: ActionId, atom: AtomId) -> Work<Formula> {
        let key = Op::Pushback.key(action.index(), atom.index());
        if let Some(before) = self.pushbacks.get(key) {
            return Ok(before);
        }
        self.budget.tick()?;
        let cell = self.arena.cells.start_of(atom).0;
        let before = match self.arena.cells.kind(cell) {
            CellKind::Past { argument, .. } => Some(*argument),
            _ if self.writes(action, cell) => self.client.pushback(self.arena, action, atom)?,
            _ => None,
        };
        let before = before.unwrap_or(Formula::of_atom(atom));
        self.pushbacks.insert(key, before, &self.budget);
        Ok(before)
    }

    pub(super) fn writes(&self, action: ActionId, cell: CellId) -> bool {
        let vars = self.arena.cells.kind(cell).vars();
        self.arena.effect(action).writes.iter().any(|(var, _)| vars.contains(var))
    }

    fn substitute(&mut self, step: Tick, after: Diagram) -> Work<Diagram> {
        let node = self.diagrams.node(after.negated_if(after.is_negated()));
        if after.is_constant() || node.on.level > step.deepest {
            return Ok(after);
        }
        let action = step.action.map_or(0, |action| action.index() + 1);
        let key = Op::Substitute.key(action, after.code() >> 1);
        let before = match self.diagrams.cache.get(key) {
            Some(before) => before,
            None => {
                let before = deep(|| self.substitute_node(step, node))?;
                self.diagrams.cache.insert(key, before, &self.budget);
                before
            }
        };
        Ok(before.negated_if(after.is_negated()))
    }

    fn substitute_node(&mut self, step: Tick, node: Node) -> Work<Diagram> {
        self.budget.tick()?;
        debug_assert!(self.fits_its_cell(node));
        let cell = node.on.cell;
        let action = match (self.arena.cells.kind(cell), step.action) {
            (CellKind::Past { argument, .. }, _) => {
                let held = self.diagram(*argument)?;
                let cases = [
                    (!held, self.diagrams.child_at(node, 0)),
                    (held, self.diagrams.child_at(node, 1)),
                ];
                return self.choose_among(step, &cases);
            }
            (_, Some(action)) if self.writes(action, cell) => action,
            _ => {
                return self.map_branches(node.on, self.branches(node), |logic, child| {
                    logic.substitute(step, child)
                });
            }
        };
        if let Some(key) = self.assigned_key(action, cell) {
            return self.substitute(step, self.diagrams.child_at(node, key));
        }
        if let CellKind::Named { .. } = self.arena.cells.kind(cell) {
            let cases = self.named_cases(action, node)?;
            return self.choose_among(step, &cases);
        }
        // For each branch, the test that leads into it or a later one.
        let mut bounds = SmallVec::<[_; 4]>::with_capacity(node.width);
        for index in 0..node.width {
            let atom = (index > 0)
                .then(|| self.arena.cells.atom_from(cell, self.diagrams.branch(node, index).from));
            bounds.push(
                atom.flatten()
                    .map_or(Ok(Formula::TRUE), |atom| self.pushed_formula(action, atom))?,
            );
        }
        if let Some(branches) = self.moved_branches(node, &bounds) {
            return self
                .map_branches(node.on, branches, |logic, child| logic.substitute(step, child));
        }
        let mut cases = SmallVec::<[_; 4]>::new();
        for (index, &bound) in bounds.iter().enumerate() {
            let next = bounds.get(index + 1).copied().unwrap_or(Formula::FALSE);
            let (reached, passed) = (self.diagram(bound)?, self.diagram(next)?);
            cases.push((
                self.diagrams.and(reached, !passed)?,
                self.diagrams.branch(node, index).child,
            ));
        }
        self.choose_among(step, &cases)
    }

    /// The node's branches before an action that only moves its thresholds, as counting does.
    fn moved_branches(&self, node: Node, bounds: &[Formula]) -> Option<Branches> {
        let mut branches = Branches::new();
        for (index, &bound) in bounds.iter().enumerate() {
            let from = match (bound, bound.atom().map(|atom| self.arena.cells.start_of(atom))) {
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
            branches.push(Branch { from, ..self.diagrams.branch(node, index) });
        }
        Some(branches)
    }

    fn assigned_key(&self, action: ActionId, cell: CellId) -> Option<u64> {
        let var = match self.arena.cells.kind(cell) {
            CellKind::Ordered(var) => var,
            CellKind::Named { var, place, .. } if place.key.is_none() => var,
            _ => return None,
        };
        let (_, value) =
            self.arena.effect(action).writes.iter().find(|(written, _)| written == var)?;
        Some(self.arena.cells.key_of(cell, value.as_ref()?))
    }

    fn named_cases(
        &mut self,
        action: ActionId,
        node: Node,
    ) -> Work<SmallVec<[(Diagram, Diagram); 4]>> {
        let otherwise = self.diagrams.branch(node, node.width - 1).child;
        let mut cases = SmallVec::<[_; 4]>::new();
        for index in 0..node.width - 1 {
            let Branch { from, child } = self.diagrams.branch(node, index);
            if child != otherwise {
                let range = (from, self.diagrams.end_of_branch(node, index));
                for atom in self.named_atoms(node.on.cell, range).collect::<SmallVec<[_; 4]>>() {
                    cases.push((self.pushback(action, atom)?, child));
                }
            }
        }
        let mut named: SmallVec<[_; 4]> = cases.iter().map(|case| case.0).collect();
        cases.push((!self.diagrams.or_all(&mut named)?, otherwise));
        Ok(cases)
    }

    /// The disjunction of each condition with its child's substitution.
    fn choose_among(&mut self, step: Tick, cases: &[(Diagram, Diagram)]) -> Work<Diagram> {
        let mut results = SmallVec::<[_; 4]>::new();
        for &(condition, child) in cases.iter().filter(|case| case.0 != Diagram::FALSE) {
            let child = self.substitute(step, child)?;
            results.push(self.diagrams.and(condition, child)?);
        }
        self.diagrams.or_all(&mut results)
    }

    pub(super) fn branches(&self, node: Node) -> Branches {
        (0..node.width).map(|index| self.diagrams.branch(node, index)).collect()
    }

    /// A node with these branches and other children, which may test cells above it.
    pub(super) fn map_branches(
        &mut self,
        on: Branching,
        mut branches: Branches,
        map: impl Fn(&mut Self, Diagram) -> Work<Diagram>,
    ) -> Work<Diagram> {
        self.budget.ticks(branches.len())?;
        for branch in &mut branches {
            branch.child = map(self, branch.child)?;
        }
        if branches.iter().all(|branch| self.diagrams.level(branch.child) > on.level) {
            let draft = self.diagrams.draft();
            branches
                .iter()
                .for_each(|branch| self.diagrams.push_branch(draft, branch.from, branch.child));
            return Ok(self.diagrams.finish(draft, on));
        }
        let mut cases = Vec::with_capacity(branches.len());
        for (index, branch) in branches.iter().enumerate() {
            let range =
                self.diagrams.range(on, branch.from, branches.get(index + 1).map(|next| next.from));
            cases.push(self.diagrams.and(range, branch.child)?);
        }
        self.diagrams.or_all(&mut cases)
    }
}
