//! Machine integers, as a cell for each bit.

use super::cells::Reasoning;
use super::{Arena, CellId, CellKind, Formula, NewValue, circuit};
use crate::base::{Error, HashMap, List, Work};
use crate::language::{Arithmetic, Compared, VarId};
use crate::state::{Sort, Var, WordType};

#[derive(Default)]
pub(crate) struct Words {
    /// The comparisons of the query, with their sort, in order.
    pub(crate) comparisons: List<(Compared, Sort)>,
    known: HashMap<(Arithmetic, WordType), List<Formula>>,
}

impl Arena {
    /// The cells of a variable's bits, if it has them, the least significant first.
    pub(crate) fn bit_cells(&self, var: VarId) -> impl DoubleEndedIterator<Item = CellId> + use<> {
        let cells = self.cells.at(var, None).and_then(|lowest| match self.cells.kind(lowest) {
            // They were made from the most significant down.
            CellKind::Bit { word, .. } => {
                Some(lowest.index() + 1 - word.bits as usize..lowest.index() + 1)
            }
            _ => None,
        });
        cells.unwrap_or_default().rev().map(CellId::new)
    }

    /// The atoms of a variable's bits, the least significant first.
    pub(crate) fn bits(&mut self, var: VarId) -> Result<Vec<Formula>, Error> {
        let word = self.variables.get(var).sort.word().ok_or_else(|| self.other_shape(var))?;
        self.reason_by(var, Reasoning::Bits)?;
        if self.cells.at(var, None).is_none() {
            for index in (0..word.bits).rev() {
                self.flag(|atom| CellKind::Bit { var, word, index, atom });
            }
        }
        Ok(self
            .bit_cells(var)
            .filter_map(|cell| self.cells.atom_from(cell, 1))
            .map(Formula::of_atom)
            .collect())
    }

    /// The variable with this name, which a footprint must have declared at this sort.
    pub(super) fn operand(&self, name: &Var, sort: Sort) -> Result<VarId, Error> {
        let var = self.variables.find(name).filter(|&var| self.variables.get(var).sort == sort);
        var.ok_or_else(|| Error::broken_theory(format!("no footprint declares `{name}` as {sort}")))
    }

    pub(super) fn wires(&mut self, expression: &Arithmetic, sort: Sort) -> Work<Vec<Formula>> {
        let word = sort
            .word()
            .ok_or_else(|| Error::broken_theory(format!("{sort} is no machine integer")))?;
        if let Some(known) = self.words.known.get(&(expression.clone(), word)) {
            return Ok(known.to_vec());
        }
        let mut inputs = HashMap::default();
        for name in expression.variables() {
            self.budget.tick()?;
            if !inputs.contains_key(name) {
                inputs.insert(name, self.bits(self.operand(name, sort)?)?);
            }
        }
        let wires =
            circuit::evaluate(&mut self.formulas, expression, word, &|name| inputs[name].clone())?;
        self.words.known.insert((expression.clone(), word), wires.clone().into());
        Ok(wires)
    }

    pub(crate) fn compares(&mut self, compared: &Compared, sort: Sort) -> Work<Formula> {
        let (left, right) = (self.wires(&compared.left, sort)?, self.wires(&compared.right, sort)?);
        let word = sort.word().expect("it has wires");
        circuit::compare(&mut self.formulas, &left, compared.comparison, &right, word)
    }

    /// An atom that prints as the comparison, which is about `var` among others.
    pub(crate) fn phrase(&mut self, var: VarId, compared: Compared) -> Formula {
        self.flag(|atom| CellKind::Phrase { var, compared, atom }).1
    }

    /// Each list of variables that stand in one comparison or one assignment.
    pub(crate) fn meetings(&self) -> Vec<Vec<VarId>> {
        let find = |name| self.variables.find(name);
        let compared = self
            .words
            .comparisons
            .iter()
            .map(|(compared, _)| compared.variables().filter_map(find).collect());
        let writes = self.all_writes();
        let assigned = writes.filter_map(|(var, new)| match new {
            NewValue::Computed(value) => {
                Some(value.variables().filter_map(find).chain([*var]).collect())
            }
            _ => None,
        });
        compared.chain(assigned).collect()
    }
}
