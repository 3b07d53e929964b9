//! Satisfiability of a diagram: a state, and a history where temporal tests need one.

use super::{Cube, Diagram, Logic, Moment};
use crate::arena::{AtomId, CellKind, Formula};
use crate::base::{Error, HashMap, HashSet, Work};
use crate::state::State;

/// Where a run begins.
pub(crate) struct Start {
    pub(crate) history: Vec<State>,
    pub(crate) moment: Moment,
}

/// What earlier questions have taught.
pub(super) struct Knowledge {
    /// Excludes the combinations of custom tests that the theory has refused.
    lemmas: Diagram,
    /// Moments that no history leads to.
    impossible: Diagram,
    answers: HashMap<Diagram, bool>,
    models: HashMap<Vec<(AtomId, bool)>, Option<State>>,
}

impl Default for Knowledge {
    fn default() -> Self {
        let (answers, models) = Default::default();
        Self { lemmas: Diagram::TRUE, impossible: Diagram::FALSE, answers, models }
    }
}

impl Logic<'_> {
    pub(crate) fn is_satisfiable(&mut self, diagram: Diagram) -> Work<bool> {
        let cells = &self.arena.cells;
        if diagram.is_constant() || cells.past().is_empty() && !cells.has_custom() {
            return Ok(diagram != Diagram::FALSE);
        }
        if let Some(&answer) = self.knowledge.answers.get(&diagram) {
            return Ok(answer);
        }
        let answer = match cells.has_custom() {
            true => self.satisfy(diagram)?.is_some(),
            false => self.search_backwards(diagram)?.is_some(),
        };
        self.budget.charge(32);
        self.knowledge.answers.insert(diagram, answer);
        Ok(answer)
    }

    /// A start that satisfies `diagram`, with a shortest history.
    pub(crate) fn satisfy(&mut self, diagram: Diagram) -> Work<Option<Start>> {
        // Custom tests count as independent until the theory refuses a combination. Each refusal
        // adds a lemma, and there are finitely many combinations.
        while let Some(layers) = self.search_backwards(diagram)? {
            if let Some(start) = self.run_forwards(&layers)? {
                return Ok(Some(start));
            }
        }
        Ok(None)
    }

    /// What must hold now, one step earlier, and so on back to the beginning of time.
    fn search_backwards(&mut self, diagram: Diagram) -> Work<Option<Vec<Diagram>>> {
        let mut seen = self.knowledge.impossible;
        let mut layers = Vec::new();
        let mut layer = diagram;
        loop {
            layer = self.diagrams.and_all(&mut [layer, self.knowledge.lemmas, !seen])?;
            if layer == Diagram::FALSE {
                self.knowledge.impossible = seen;
                return Ok(None);
            }
            layers.push(layer);
            if self.path_with_memory(layer, &HashSet::default())?.is_some() {
                return Ok(Some(layers));
            }
            seen = self.diagrams.or(seen, layer)?;
            layer = self.earlier(layer)?;
        }
    }

    fn path_with_memory(
        &self,
        layer: Diagram,
        memory: &HashSet<crate::arena::CellId>,
    ) -> Work<Option<Cube>> {
        let is_past = |cell| matches!(self.arena.cells.kind(cell), CellKind::Past { .. });
        self.find_path(layer, |cell| is_past(cell).then(|| memory.contains(&cell).into()))
    }

    /// A state for each layer, or `None` if a new lemma refutes the attempt.
    fn run_forwards(&mut self, layers: &[Diagram]) -> Work<Option<Start>> {
        let mut start = Start { history: Vec::new(), moment: Moment::default() };
        for (age, &layer) in layers.iter().enumerate().rev() {
            let path = self.path_with_memory(layer, &start.moment.memory)?;
            let cube = path.ok_or_else(|| Error::broken_theory("no state continues a history"))?;
            let Some(state) = self.state_for(&cube)? else { return Ok(None) };
            start.moment.state = state;
            if age > 0 {
                self.budget.charge(100 * self.arena.variables.iter().len());
                start.history.push(start.moment.state.clone());
                self.pass_time(&mut start.moment)?;
            }
        }
        Ok(Some(start))
    }

    fn state_for(&mut self, cube: &Cube) -> Work<Option<State>> {
        self.budget.ticks(self.arena.variables.iter().len())?;
        let mut state = self.arena.variables.first_state();
        let custom = cube.iter().filter_map(|&(cell, key)| match self.arena.cells.kind(cell) {
            CellKind::Custom { atom, encoding, .. } => Some(((*atom, key > 0), encoding.is_some())),
            _ => None,
        });
        let (encoded, own): (Vec<_>, Vec<_>) = custom.partition(|&(_, is_encoded)| is_encoded);
        for group in [own, encoded].into_iter().filter(|group| !group.is_empty()) {
            let literals: Vec<_> = group.into_iter().map(|(literal, _)| literal).collect();
            let Some(model) = self.model(&literals)? else {
                self.learn(literals)?;
                return Ok(None);
            };
            let cells = literals.iter().map(|&(atom, _)| self.arena.cells.start_of(atom).0);
            for var in cells.flat_map(|cell| self.arena.cells.kind(cell).vars()) {
                let name = &self.arena.variables.get(*var).name;
                model
                    .value(name)
                    .into_iter()
                    .for_each(|value| state.set_value(name, value.clone()));
            }
            if literals.iter().any(|&(atom, holds)| self.client.holds(atom, &state) != holds) {
                return Err(Error::broken_theory(format!(
                    "the state `{model}` does not satisfy the tests that it was found for"
                ))
                .into());
            }
        }
        self.write_cube(cube, &mut state);
        Ok(Some(state))
    }

    /// Asks the theory, or the SMT solver, about literals that are all custom or all encoded.
    fn model(&mut self, literals: &[(AtomId, bool)]) -> Work<Option<State>> {
        if let Some(model) = self.knowledge.models.get(literals) {
            return Ok(model.clone());
        }
        self.budget.check()?;
        let cells = &self.arena.cells;
        let encoded =
            literals.iter().map(|&(atom, holds)| match cells.kind(cells.start_of(atom).0) {
                CellKind::Custom { encoding, vars, .. } => {
                    Some((encoding.as_ref()?, &**vars, holds))
                }
                _ => None,
            });
        let model = match encoded.collect::<Option<Vec<_>>>() {
            Some(encoded) => self.smt.satisfy(&encoded, &self.arena.variables, &self.budget)?,
            None => self.client.satisfy(literals)?,
        };
        self.budget.charge(size_of_val(literals) + 1024);
        self.knowledge.models.insert(literals.to_vec(), model.clone());
        Ok(model)
    }

    /// Excludes a minimal part of an unsatisfiable combination.
    fn learn(&mut self, mut literals: Vec<(AtomId, bool)>) -> Work {
        for index in (0..literals.len()).rev() {
            let dropped = literals.remove(index);
            if literals.is_empty() || self.model(&literals)?.is_some() {
                literals.insert(index, dropped);
            }
        }
        let conjuncts =
            literals.into_iter().map(|(atom, holds)| Formula::of_atom(atom).negated_if(!holds));
        let refused = self.arena.formulas.all(conjuncts);
        let refused = self.diagram(refused)?;
        self.knowledge.lemmas = self.diagrams.and(self.knowledge.lemmas, !refused)?;
        Ok(())
    }
}
