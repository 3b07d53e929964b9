//! Satisfiability of a diagram: a state, and a history where temporal tests need one.

use super::preimage::Preimages;
use super::smt::Session;
use super::{Configuration, Cube, Diagram, Tests, find_path, write_cube};
use crate::arena::{AtomId, CellId, CellKind, Formula};
use crate::base::{Error, HashMap, HashSet, Ledger, Work};
use crate::state::State;
use std::ffi::OsString;

/// Where a run begins.
#[derive(Default)]
pub(crate) struct Start {
    pub(crate) history: Vec<State>,
    pub(crate) configuration: Configuration,
}

/// Finds states, and keeps what earlier questions have taught.
pub(super) struct Satisfier<'a> {
    smt: Session<'a>,
    /// Excludes the combinations of custom tests that the theory has refused.
    lemmas: Diagram,
    /// Moments that no history leads to.
    impossible: Diagram,
    answers: HashMap<Diagram, bool>,
    models: HashMap<Vec<(AtomId, bool)>, Option<State>>,
}

impl<'a> Satisfier<'a> {
    pub(super) fn new(smt_command: &'a [OsString]) -> Self {
        let (smt, (answers, models)) = (Session::new(smt_command), Default::default());
        Self { smt, lemmas: Diagram::TRUE, impossible: Diagram::FALSE, answers, models }
    }

    pub(super) fn is_satisfiable(
        &mut self,
        tests: &mut Tests<'_>,
        preimages: &mut Preimages,
        diagram: Diagram,
    ) -> Work<bool> {
        let cells = &tests.arena().cells;
        if diagram.is_constant() || cells.past().is_empty() && !cells.has_custom() {
            return Ok(diagram != Diagram::FALSE);
        }
        if let Some(&answer) = self.answers.get(&diagram) {
            return Ok(answer);
        }
        let answer = match cells.has_custom() {
            true => self.satisfy(tests, preimages, diagram)?.is_some(),
            false => self.search_backwards(tests, preimages, diagram)?.is_some(),
        };

        self.answers.insert(diagram, answer);
        Ok(answer)
    }

    pub(super) fn satisfy(
        &mut self,
        tests: &mut Tests<'_>,
        preimages: &mut Preimages,
        diagram: Diagram,
    ) -> Work<Option<Start>> {
        // Custom tests count as independent until the theory refuses a combination. Each refusal
        // adds a lemma, and there are finitely many combinations.
        while let Some(layers) = self.search_backwards(tests, preimages, diagram)? {
            if let Some(start) = self.run_forwards(tests, &layers)? {
                return Ok(Some(start));
            }
        }
        Ok(None)
    }

    /// What must hold now, one step earlier, and so on back to the beginning of time.
    fn search_backwards(
        &mut self,
        tests: &mut Tests<'_>,
        preimages: &mut Preimages,
        diagram: Diagram,
    ) -> Work<Option<Vec<Diagram>>> {
        let mut seen = self.impossible;
        let mut layers = Vec::new();
        let mut layer = diagram;
        loop {
            tests.arena().budget.tick()?;
            layer = tests.diagrams_mut().and_all(&mut [layer, self.lemmas, !seen])?;
            if layer == Diagram::FALSE {
                self.impossible = seen;
                return Ok(None);
            }
            layers.push(layer);
            if Self::path_with_memory(tests, layer, &HashSet::default())?.is_some() {
                return Ok(Some(layers));
            }
            seen = tests.diagrams_mut().or(seen, layer)?;
            layer = preimages.earlier(tests, layer)?;
        }
    }

    fn path_with_memory(
        tests: &Tests<'_>,
        layer: Diagram,
        memory: &HashSet<CellId>,
    ) -> Work<Option<Cube>> {
        let is_past = |cell| matches!(tests.arena().cells.kind(cell), CellKind::Past { .. });
        find_path(tests, layer, |cell| is_past(cell).then(|| memory.contains(&cell).into()))
    }

    /// A state for each layer, or `None` if a new lemma refutes the attempt.
    fn run_forwards(&mut self, tests: &mut Tests<'_>, layers: &[Diagram]) -> Work<Option<Start>> {
        let mut start = Start { history: Vec::new(), configuration: Configuration::default() };
        let ledger = Ledger::default();
        for (age, &layer) in layers.iter().enumerate().rev() {
            let path = Self::path_with_memory(tests, layer, &start.configuration.memory)?;
            let cube = path.ok_or_else(|| Error::broken_theory("no state continues a history"))?;
            let Some(state) = self.state_for(tests, &cube)? else { return Ok(None) };
            start.configuration.state = state;
            if age > 0 {
                ledger.charge(State::BYTES_PER_VALUE * tests.arena().variables.iter().len());
                start.history.push(start.configuration.state.clone());
                start.configuration.pass_time(tests)?;
            }
        }
        Ok(Some(start))
    }

    fn state_for(&mut self, tests: &mut Tests<'_>, cube: &Cube) -> Work<Option<State>> {
        tests.arena().budget.ticks(tests.arena().variables.iter().len())?;
        let mut state = tests.arena().first_state();
        let custom = cube.iter().filter_map(|&(cell, key)| match tests.arena().cells.kind(cell) {
            CellKind::Custom { atom, encoding, .. } => Some(((*atom, key > 0), encoding.is_some())),
            _ => None,
        });
        let (encoded, own): (Vec<_>, Vec<_>) = custom.partition(|&(_, is_encoded)| is_encoded);
        for group in [own, encoded].into_iter().filter(|group| !group.is_empty()) {
            let literals: Vec<_> = group.into_iter().map(|(literal, _)| literal).collect();
            let Some(model) = self.model(tests, &literals)? else {
                self.learn(tests, literals)?;
                return Ok(None);
            };
            let cells = literals.iter().map(|&(atom, _)| tests.arena().cells.start_of(atom).0);
            for var in cells.flat_map(|cell| tests.arena().cells.kind(cell).vars()) {
                let name = &tests.arena().variables.get(*var).name;
                model
                    .value(name)
                    .into_iter()
                    .for_each(|value| state.set_value(name, value.clone()));
            }
            if literals.iter().any(|&(atom, holds)| tests.client().holds(atom, &state) != holds) {
                return Err(Error::broken_theory(format!(
                    "the state `{model}` does not satisfy the tests that it was found for"
                ))
                .into());
            }
        }
        write_cube(tests, cube, &mut state);
        Ok(Some(state))
    }

    /// Asks the theory, or the SMT solver, about literals that are all custom or all encoded.
    fn model(&mut self, tests: &mut Tests<'_>, literals: &[(AtomId, bool)]) -> Work<Option<State>> {
        if let Some(model) = self.models.get(literals) {
            return Ok(model.clone());
        }
        tests.arena().budget.check()?;
        let cells = &tests.arena().cells;
        let encoded =
            literals.iter().map(|&(atom, holds)| match cells.kind(cells.start_of(atom).0) {
                CellKind::Custom { encoding, vars, .. } => {
                    Some((encoding.as_ref()?, &**vars, holds))
                }
                _ => None,
            });
        let model = match encoded.collect::<Option<Vec<_>>>() {
            Some(encoded) => {
                self.smt.satisfy(&encoded, &tests.arena().variables, &tests.arena().budget)?
            }
            None => tests.client().satisfy(literals)?,
        };
        tests.arena().budget.charge(size_of_val(literals) + 1024);
        self.models.insert(literals.to_vec(), model.clone());
        Ok(model)
    }

    /// Excludes a minimal part of an unsatisfiable combination.
    fn learn(&mut self, tests: &mut Tests<'_>, mut literals: Vec<(AtomId, bool)>) -> Work {
        for index in (0..literals.len()).rev() {
            let dropped = literals.remove(index);
            if literals.is_empty() || self.model(tests, &literals)?.is_some() {
                literals.insert(index, dropped);
            }
        }
        let conjuncts =
            literals.into_iter().map(|(atom, holds)| Formula::of_atom(atom).negated_if(!holds));
        let refused = tests.arena_mut().formulas.all(conjuncts);
        let refused = tests.diagram(refused)?;
        self.lemmas = tests.diagrams_mut().and(self.lemmas, !refused)?;
        Ok(())
    }
}
