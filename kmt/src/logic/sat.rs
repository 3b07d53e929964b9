//! Satisfiability of formulas whose atoms count as independent booleans.
//!
//! Large guards have huge diagrams but are easy here. Most are settled by their value on random
//! states, and the rest go to an incremental SAT solver.

use crate::arena::{AtomId, Formula, FormulaView, Formulas};
use crate::base::{Budget, HashMap, HashSet, Ledger, List, Random, Stop, Work};
use batsat::{ClauseKind, Lit, SolverInterface, TheoryArg, lbool};
use kmt_syntax::deep;
use std::rc::Rc;

/// A formula's value on each of 256 random states.
type Signature = [u64; 4];

/// The solver starts afresh at this many variables, since a model must assign them all.
const RECYCLE_AT: u32 = 400;

/// These make a step of the solver about as long as one on BDDs, its main rival.
const STEPS_PER_DECISION: usize = 6;
const STEPS_PER_PROPAGATION: usize = 1;
const STEPS_PER_CONFLICT: usize = 80;
const STEPS_PER_LEARNT_LITERAL: usize = 6;

/// Counts propagations, which the solver shows only to a theory.
struct Meter<'b> {
    budget: &'b Budget,
    /// How many literals were assigned when each level began, and how many have been counted.
    levels: Vec<usize>,
    counted: Option<usize>,
}

struct Limits {
    budget: Rc<Budget>,

    /// The clauses that the solver was given.
    ledger: Ledger,
    /// Those that it has learnt and kept.
    learnt: Ledger,
}

impl<'b> Meter<'b> {
    fn new(budget: &'b Budget) -> Self {
        Self { budget, levels: Vec::new(), counted: None }
    }
}

impl batsat::Theory for Meter<'_> {
    fn partial_check(&mut self, solver: &mut TheoryArg<'_>) {
        let assigned = solver.model().len();
        let before = self.counted.replace(assigned).unwrap_or(assigned);
        self.budget.spend(STEPS_PER_PROPAGATION * assigned.saturating_sub(before));
    }

    fn create_level(&mut self) {
        self.levels.push(self.counted.unwrap_or(0));
    }

    fn pop_levels(&mut self, count: usize) {
        self.counted = self.levels.drain(self.levels.len() - count..).next().or(self.counted);
    }

    fn n_levels(&self) -> usize {
        self.levels.len()
    }

    fn final_check(&mut self, _: &mut TheoryArg<'_>) {}

    fn explain_propagation(&mut self, _: Lit) -> &[Lit] {
        unreachable!("it propagates nothing")
    }
}

/// With its header and its two watchers.
fn clause_bytes(clause: &[Lit]) -> usize {
    size_of_val(clause) + 32
}

impl batsat::Callbacks for Limits {
    fn on_new_clause(&mut self, clause: &[Lit], kind: ClauseKind) {
        if matches!(kind, ClauseKind::Learnt) {
            self.learnt.charge(clause_bytes(clause));
            self.budget.spend(STEPS_PER_CONFLICT + STEPS_PER_LEARNT_LITERAL * clause.len());
        }
    }

    fn on_delete_clause(&mut self, clause: &[Lit]) {
        self.learnt.set(self.learnt.bytes().saturating_sub(clause_bytes(clause)));
    }

    fn stop(&self) -> bool {
        self.budget.ticks(STEPS_PER_DECISION).is_err()
    }
}

#[derive(Default)]
pub(crate) struct Sat {
    signatures: List<Option<Signature>>,
    answers: HashMap<Formula, bool>,
    solver: Option<batsat::Solver<Limits>>,
    literals: HashMap<Formula, Lit>,
    /// The latest question. If it comes again, the solver goes on with what it has learnt.
    latest: Option<Formula>,
}

impl Sat {
    pub(crate) fn is_satisfiable(&mut self, formulas: &Formulas, formula: Formula) -> Work<bool> {
        if formula.unsigned() == Formula::TRUE {
            return Ok(formula == Formula::TRUE);
        }
        if self.signature(formulas, formula)? != [0; 4] {
            return Ok(true);
        }
        if let Some(&answer) = self.answers.get(&formula) {
            return Ok(answer);
        }
        let answer = self.solve(formulas, formula)?;
        self.answers.insert(formula, answer);
        Ok(answer)
    }

    /// The value of each atom of a satisfiable formula in some model.
    pub(crate) fn model(
        &mut self,
        formulas: &Formulas,
        formula: Formula,
    ) -> Work<Vec<(AtomId, bool)>> {
        let signature = self.signature(formulas, formula)?;
        let sample = signature.iter().position(|&word| word != 0);
        if sample.is_none() {
            self.solve(formulas, formula)?;
        }
        let mut model = Vec::new();
        let mut seen = HashSet::default();
        let mut stack = vec![formula];
        while let Some(part) = stack.pop().map(Formula::unsigned) {
            formulas.budget().tick()?;
            if !seen.insert(part) {
                continue;
            }
            stack.extend(formulas.parts(part));
            let Some(atom) = part.atom() else { continue };
            let holds = match (sample, &self.solver) {
                (Some(word), _) => {
                    self.signature(formulas, part)?[word] >> signature[word].trailing_zeros() & 1
                        == 1
                }
                (None, solver) => solver
                    .as_ref()
                    .is_some_and(|s| s.value_lit(self.literals[&part]) == lbool::TRUE),
            };
            model.push((atom, holds));
        }
        Ok(model)
    }

    fn signature(&mut self, formulas: &Formulas, formula: Formula) -> Work<Signature> {
        let slot = formula.slot();
        let signature = match (self.signatures.get(slot), formulas.view(formula)) {
            (Some(&Some(known)), _) => return Ok(with_sign(known, formula)),
            (_, FormulaView::Atom(atom)) => {
                let mut random = Random::new(atom.index() as u64);
                std::array::from_fn(|_| random.bits())
            }
            (_, FormulaView::All(parts)) => {
                formulas.budget().ticks(parts.len())?;
                let mut all = [u64::MAX; 4];
                for &part in parts {
                    let signature = deep(|| self.signature(formulas, part))?;
                    all = std::array::from_fn(|word| all[word] & signature[word]);
                }
                all
            }
        };
        self.signatures.pad_to(slot + 1, None);
        self.signatures[slot] = Some(signature);
        Ok(with_sign(signature, formula))
    }

    fn solve(&mut self, formulas: &Formulas, formula: Formula) -> Work<bool> {
        let mut solver = match self.solver.take() {
            Some(solver) if solver.num_vars() < RECYCLE_AT || self.latest == Some(formula) => {
                solver
            }
            _ => {
                self.literals.clear();
                batsat::Solver::new(
                    Default::default(),
                    Limits {
                        budget: formulas.budget().clone(),

                        ledger: Ledger::default(),
                        learnt: Ledger::default(),
                    },
                )
            }
        };
        let goal =
            formulas.budget().uninterrupted(|| self.encode(&mut solver, formulas, formula))?;
        self.latest = Some(formula);
        let answer = solver.solve_limited_th(&mut Meter::new(formulas.budget()), &[goal]);
        self.solver = Some(solver);
        if answer == lbool::UNDEF {
            return Err(formulas.budget().check().err().unwrap_or(Stop::OutOfFuel));
        }
        Ok(answer == lbool::TRUE)
    }

    /// Tseitin's encoding: a variable for each conjunction.
    fn encode(
        &mut self,
        solver: &mut batsat::Solver<Limits>,
        formulas: &Formulas,
        formula: Formula,
    ) -> Work<Lit> {
        if let Some(&literal) = self.literals.get(&formula.unsigned()) {
            return Ok(literal ^ formula.is_negated());
        }
        formulas.budget().ticks(8 + 4 * formulas.parts(formula).len())?;
        solver.cb_mut().ledger.charge(128 + 64 * formulas.parts(formula).len());
        let literal = Lit::new(solver.new_var_default(), true);
        if let FormulaView::All(parts) = formulas.view(formula) {
            let mut whole = vec![literal];
            let mut binary = Vec::new();
            for &part in parts {
                let part = deep(|| self.encode(solver, formulas, part))?;
                binary.clear();
                binary.extend([!literal, part]);
                solver.add_clause_reuse(&mut binary);
                whole.push(!part);
            }
            solver.add_clause_reuse(&mut whole);
        }
        self.literals.insert(formula.unsigned(), literal);
        Ok(literal ^ formula.is_negated())
    }
}

fn with_sign(signature: Signature, formula: Formula) -> Signature {
    if formula.is_negated() { signature.map(|word| !word) } else { signature }
}

#[test]
fn the_solver_finds_what_random_states_miss() {
    let (mut formulas, mut sat) = (Formulas::new(Rc::new(Budget::unlimited())), Sat::default());
    let atoms: Vec<_> = (0..40).map(|index| Formula::of_atom(AtomId::new(index))).collect();
    let steps: Vec<_> = atoms.windows(2).map(|pair| formulas.or(!pair[0], pair[1])).collect();
    let chain = formulas.all(steps.into_iter().chain([atoms[0]]));
    assert!(sat.is_satisfiable(&formulas, chain).unwrap());
    let model = sat.model(&formulas, chain).unwrap();
    assert!(model.len() == 40 && model.iter().all(|&(_, holds)| holds));
    let broken = formulas.and(chain, !atoms[39]);
    assert!(!sat.is_satisfiable(&formulas, broken).unwrap());
}
