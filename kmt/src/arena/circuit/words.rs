//! Machine integers, as a cell for each bit.

use crate::arena::cells::Reasoning;
use crate::arena::{Arena, CellId, CellKind, Formula, NewValue, circuit};
use crate::base::{Error, HashMap, List, Work};
use crate::language::{Arithmetic, Compared, VarId};
use crate::state::{Sort, Var};

#[derive(Default)]
pub(crate) struct Words {
    /// The comparisons of the query, in order.
    pub(crate) comparisons: List<Compared>,
    /// The circuits of those that are more than some literals, each with the position of the smallest.
    by_circuit: HashMap<Formula, usize>,
    known: HashMap<Arithmetic, List<Formula>>,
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

    /// The wires of a variable in an expression, which a footprint must have declared at this sort.
    fn input(&mut self, name: &Var, sort: Sort) -> Work<Vec<Formula>> {
        let var = self
            .variables
            .find(name)
            .filter(|&var| self.is_scalar(var) || self.variables.get(var).sort == sort);
        let var = var.ok_or_else(|| {
            Error::broken_theory(format!("no footprint declares `{name}` as {sort}"))
        })?;
        if !self.is_listed(var) {
            return Ok(self.bits(var)?);
        }
        let (own, width) =
            (self.variables.get(var).sort, sort.layout().map_or(0, |word| word.bits));
        let members =
            (0..own.size().unwrap_or(0)).map(|position| self.equals(var, None, own.nth(position)));
        let members = members.collect::<Result<Vec<_>, _>>()?;
        self.budget.ticks(members.len() * width as usize)?;
        let with_bit = |index| {
            members
                .iter()
                .enumerate()
                .filter(move |(position, _)| position >> index & 1 == 1)
                .map(|it| *it.1)
        };
        Ok((0..width).map(|index| self.formulas.any(with_bit(index))).collect())
    }

    pub(crate) fn wires(&mut self, expression: &Arithmetic) -> Work<Vec<Formula>> {
        if let Some(known) = self.words.known.get(expression) {
            return Ok(known.to_vec());
        }
        let mut inputs = HashMap::default();
        for (name, sort) in expression.places() {
            self.budget.tick()?;
            if !inputs.contains_key(name) {
                inputs.insert(name, self.input(name, sort)?);
            }
        }
        let wires =
            circuit::evaluate(&mut self.formulas, expression, &|name| inputs[name].clone())?;
        self.words.known.insert(expression.clone(), wires.clone().into());
        Ok(wires)
    }

    pub(crate) fn compares(&mut self, compared: &Compared) -> Work<Formula> {
        let (left, right) = (self.wires(&compared.left)?, self.wires(&compared.right)?);
        circuit::compare(
            &mut self.formulas,
            &left,
            compared.comparison,
            &right,
            compared.left.word(),
        )
    }

    /// The same for a comparison that the query has.
    pub(crate) fn comparison(&mut self, compared: Compared) -> Work<Formula> {
        let formula = self.compares(&compared)?;
        let Words { comparisons, by_circuit, .. } = &mut self.words;
        comparisons.push(compared);
        if self.formulas.parts(formula).iter().any(|part| part.atom().is_none()) {
            self.formulas.seal(formula);
            let size = |position: usize| {
                comparisons[position].left.size().saturating_add(comparisons[position].right.size())
            };
            let (own, known) =
                (comparisons.len() - 1, by_circuit.entry(formula).or_insert(comparisons.len() - 1));
            *known = std::cmp::min_by_key(*known, own, |&position| size(position));
        }
        Ok(formula)
    }

    /// A comparison of the query that holds exactly where the formula does.
    pub(crate) fn comparison_of(&self, formula: Formula) -> Option<&Compared> {
        Some(&self.words.comparisons[*self.words.by_circuit.get(&formula)?])
    }

    /// An atom that prints as the comparison, which is about `var` among others.
    pub(crate) fn phrase(&mut self, var: VarId, compared: Compared) -> Formula {
        self.flag(|atom| CellKind::Phrase { var, compared, atom }).1
    }

    /// Each list of variables that stand in one comparison or one assignment.
    pub(crate) fn meetings(&self) -> Vec<Vec<VarId>> {
        let find = |name| self.variables.find(name).filter(|&var| !self.is_listed(var));
        let compared = self
            .words
            .comparisons
            .iter()
            .map(|compared| compared.variables().filter_map(find).collect());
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
