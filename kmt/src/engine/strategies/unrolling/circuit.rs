//! The two ways to ask whether a wire can be true.

use crate::arena::circuit::Gates;
use crate::arena::{AtomId, Formula, Formulas};
use crate::base::{Budget, HashMap, Work};
use crate::engine::bits::{Bdd, BddVar, Bdds, Slot};
use crate::logic::Sat;
use kmt_syntax::deep;
use std::rc::Rc;

pub(crate) type Wire<C> = <<C as Circuit>::Gates as Gates>::Wire;

pub(crate) trait Circuit {
    type Gates: Gates;

    fn new(budget: &Rc<Budget>, slots: usize) -> Self;
    fn gates(&mut self) -> &mut Self::Gates;
    /// A new input: a bit that will be put in `slot`, or else a choice between moves.
    fn input(&mut self, slot: Option<Slot>) -> Wire<Self>;
    /// Whether some inputs make the wire true. If so, [`value`](Self::value) is about those.
    fn satisfy(&mut self, wire: Wire<Self>) -> Work<bool>;
    fn value(&mut self, wire: Wire<Self>) -> bool;
}

/// Each wire is a function of the inputs alone, so moving bits about costs nothing.
pub(crate) struct ByBdds {
    bdds: Bdds,
    /// How many inputs each slot has had, and last how many others there are.
    counts: Vec<u32>,
    model: HashMap<BddVar, bool>,
}

/// So many inputs of a slot are interleaved with those of the others.
const INPUTS_PER_SLOT: u32 = 64;

impl Circuit for ByBdds {
    type Gates = Bdds;

    fn new(budget: &Rc<Budget>, slots: usize) -> Self {
        Self { bdds: Bdds::new(budget), counts: vec![0; slots + 1], model: HashMap::default() }
    }

    fn gates(&mut self) -> &mut Bdds {
        &mut self.bdds
    }

    fn input(&mut self, slot: Option<Slot>) -> Bdd {
        let row = slot
            .map(Slot::index)
            .filter(|&row| self.counts[row] < INPUTS_PER_SLOT)
            .unwrap_or(self.counts.len() - 1);
        self.counts[row] += 1;
        self.bdds.variable(BddVar(row as u32 * INPUTS_PER_SLOT + self.counts[row] - 1))
    }

    fn satisfy(&mut self, wire: Bdd) -> Work<bool> {
        if wire != Bdd::FALSE {
            self.model = self.bdds.pick(wire, |_| false).into_iter().collect();
        }
        Ok(wire != Bdd::FALSE)
    }

    fn value(&mut self, wire: Bdd) -> bool {
        self.bdds.holds(wire, |var| self.model.get(&var) == Some(&true))
    }
}

pub(crate) struct BySat {
    formulas: Formulas,
    sat: Sat,
    inputs: usize,
    values: HashMap<Formula, bool>,
}

impl Circuit for BySat {
    type Gates = Formulas;

    fn new(budget: &Rc<Budget>, _: usize) -> Self {
        Self {
            formulas: Formulas::new(budget.clone()),
            sat: Sat::default(),
            inputs: 0,
            values: HashMap::default(),
        }
    }

    fn gates(&mut self) -> &mut Formulas {
        &mut self.formulas
    }

    fn input(&mut self, _: Option<Slot>) -> Formula {
        self.inputs += 1;
        Formula::of_atom(AtomId::new(self.inputs - 1))
    }

    fn satisfy(&mut self, wire: Formula) -> Work<bool> {
        let is_satisfiable = self.sat.is_satisfiable(&self.formulas, wire)?;
        if is_satisfiable {
            let model = self
                .formulas
                .budget()
                .clone()
                .uninterrupted(|| self.sat.model(&self.formulas, wire))?;
            self.values =
                model.into_iter().map(|(atom, value)| (Formula::of_atom(atom), value)).collect();
        }
        Ok(is_satisfiable)
    }

    fn value(&mut self, wire: Formula) -> bool {
        let value = self.values.get(&wire.unsigned()).copied().unwrap_or_else(|| {
            let mut parts = 0..self.formulas.parts(wire).len();
            let value = wire.atom().is_none()
                && parts.all(|index| deep(|| self.value(self.formulas.parts(wire)[index])));
            *self.values.entry(wire.unsigned()).or_insert(value)
        });
        value != wire.is_negated()
    }
}
