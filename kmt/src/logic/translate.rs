//! Formulas to diagrams, and back.

use super::diagram::{Branches, Branching, Node};
use super::paths::paths;
use super::prefixes::any_of;
use super::{Diagram, Diagrams};
use crate::arena::KeyRange;
use crate::arena::Tabulated;
use crate::arena::{ActionId, Arena, AtomId, CellId, Client, Formula, FormulaView, Key};
use crate::base::{HashMap, List, Work};
use crate::base::{HashSet, OrderedSet};
use crate::language::{Fact, VarId};
use crate::state::Value;
use kmt_syntax::deep;
use smallvec::SmallVec;

/// The tests of a query, as formulas and as diagrams.
pub(crate) struct Tests<'a> {
    arena: &'a mut Arena,
    client: &'a mut Client,
    diagrams: Diagrams,
    known_diagrams: List<Option<Diagram>>,
    known_formulas: HashMap<Diagram, Formula>,
}

impl<'a> Tests<'a> {
    pub(super) fn new(arena: &'a mut Arena, client: &'a mut Client) -> Self {
        let diagrams = Diagrams::new(arena.budget.clone());
        Self {
            arena,
            client,
            diagrams,
            known_diagrams: List::new(),
            known_formulas: HashMap::default(),
        }
    }

    pub(crate) fn arena(&self) -> &Arena {
        self.arena
    }

    pub(super) fn arena_mut(&mut self) -> &mut Arena {
        self.arena
    }

    pub(super) fn client(&self) -> &Client {
        self.client
    }

    pub(super) fn client_and_arena(&mut self) -> (&mut Client, &mut Arena) {
        (self.client, self.arena)
    }

    pub(super) fn diagrams(&self) -> &Diagrams {
        &self.diagrams
    }

    pub(super) fn diagrams_mut(&mut self) -> &mut Diagrams {
        &mut self.diagrams
    }

    /// Tests that say of a variable, or of its entry under `key`, that it has each of the values and
    /// that each of the facts holds, as far as the shape of its tests allows.
    pub(crate) fn landmarks(
        &mut self,
        var: VarId,
        key: Option<Value>,
        values: &[Value],
        facts: &[Fact],
    ) -> Work<Vec<Formula>> {
        let mut tests = Vec::new();
        for fact in facts.iter().filter(|fact| key.is_none() && !matches!(fact, Fact::Equals(..))) {
            tests.push(self.arena.say(var, fact.clone())?);
        }
        for value in values {
            self.arena.budget.tick()?;
            tests.extend(match &key {
                None => self.arena.has_value(self.client.theory, var, value)?,
                Some(_) if *value == Value::Bool(false) => None,
                Some(key) => Some(self.arena.equals(var, Some(key.clone()), value.clone())?),
            });
        }
        Ok(tests)
    }

    /// Notes the likely cause, should the query reach a limit.
    pub(crate) fn suspect(&mut self, cause: String) {
        self.client.suspicion = Some(cause);
    }

    /// The action's meaning as a table, or why it has none.
    pub(crate) fn table(&mut self, action: ActionId) -> Work<Tabulated> {
        self.client.table(self.arena, action)
    }

    /// Asks the theory for a pushback, which may add atoms. See [`Cells`](crate::arena::Cells) for
    /// why the diagrams that exist stay right.
    pub(super) fn ask_pushback(&mut self, action: ActionId, atom: AtomId) -> Work<Formula> {
        self.arena.budget.clone().uninterrupted(|| self.client.pushback(self.arena, action, atom))
    }

    pub(crate) fn diagram(&mut self, formula: Formula) -> Work<Diagram> {
        let slot = formula.slot();
        if let Some(&Some(diagram)) = self.known_diagrams.get(slot) {
            return Ok(diagram.negated_if(formula.is_negated()));
        }
        let diagram = match self.arena.formulas.view(formula) {
            FormulaView::Atom(atom) => {
                let (cell, from) = self.arena.cells.start_of(atom);
                self.diagrams.range(self.branching(cell), from, self.arena.cells.end_of(atom))
            }
            FormulaView::All(parts) => {
                self.arena.budget.ticks(parts.len())?;
                let mut diagrams = SmallVec::<[_; 8]>::with_capacity(parts.len());
                for index in 0..parts.len() {
                    let part = self.arena.formulas.parts(formula)[index];
                    diagrams.push(deep(|| self.diagram(part))?);
                }
                self.diagrams.and_all(&mut diagrams)?
            }
        };
        let known = &mut self.known_diagrams;
        known.pad_to(slot + 1, None);
        known[slot] = Some(diagram);
        Ok(diagram.negated_if(formula.is_negated()))
    }

    pub(super) fn fits_its_cell(&self, node: Node) -> bool {
        let mut cuts = (1..node.width).map(|index| self.diagrams.branch(node, index).from);
        cuts.all(|key| self.arena.cells.may_cut(node.on.cell, key))
    }

    /// True on some keys of a cell. Only a step on the way to a cofactor may cut where no atom does.
    pub(crate) fn keys(&mut self, cell: CellId, (from, end): KeyRange) -> Diagram {
        self.diagrams.range(self.branching(cell), from, end)
    }

    /// The keys at which some node of the diagram starts a branch on `cell`, ascending from 0.
    pub(crate) fn cuts(&self, diagram: Diagram, cell: CellId) -> Work<Vec<Key>> {
        let (level, mut cuts) = (self.arena.cells.level(cell), OrderedSet::from_iter([0]));
        let (mut seen, mut stack) = (HashSet::default(), vec![diagram]);
        while let Some(node) = stack.pop().map(|diagram| self.diagrams.node(diagram)) {
            self.arena.budget.ticks(node.width)?;
            for branch in self.branches(node) {
                cuts.extend((node.on.level == level).then_some(branch.from));
                stack.extend(
                    (node.on.level < level && seen.insert(branch.child)).then_some(branch.child),
                );
            }
        }
        Ok(cuts.into_iter().collect())
    }

    /// The diagram as disjoint conjunctions that tests can say, unless there are more than `most`.
    pub(crate) fn paths(&mut self, diagram: Diagram, most: usize) -> Work<Option<Vec<Diagram>>> {
        paths(&mut self.diagrams, diagram, most, |cell| {
            self.arena.cells.kind(cell).ends_in_others()
        })
    }

    pub(super) fn branching(&self, cell: CellId) -> Branching {
        Branching { cell, level: self.arena.cells.level(cell) }
    }

    /// The diagram as a choice among its children. The formula shares what the diagram shares.
    pub(crate) fn formula(&mut self, diagram: Diagram) -> Work<Formula> {
        if diagram.is_constant() {
            return Ok(Formula::TRUE.negated_if(diagram.is_negated()));
        }
        if let Some(&formula) = self.known_formulas.get(&diagram) {
            return Ok(formula);
        }
        let node = self.diagrams.node(diagram);
        self.arena.budget.ticks(node.width)?;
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
        self.known_formulas.insert(diagram, formula);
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
        if !self.arena.cells.kind(cell).ends_in_others() {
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
        let ended = listed.into_iter().filter_map(|(from, end)| Some((from, end?)));
        any_of(self.arena, cell, ended.collect()).negated_if(has_others)
    }

    pub(super) fn branches(&self, node: Node) -> Branches {
        (0..node.width).map(|index| self.diagrams.branch(node, index)).collect()
    }

    /// A node with these branches and other children, which may test cells above it.
    pub(super) fn map_branches(
        &mut self,
        on: Branching,
        mut branches: Branches,
        mut map: impl FnMut(&mut Self, Diagram) -> Work<Diagram>,
    ) -> Work<Diagram> {
        self.arena.budget.ticks(branches.len())?;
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
