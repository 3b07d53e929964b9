//! Tests and expressions over declared variables, as formulas and expressions over scalars.

use super::{Reasoning, reach, unplanned};
use crate::arena::{Arena, Formula};
use crate::base::{Error, Work};
use crate::language::typed::Condition;
use crate::language::{Arithmetic, Compared, Comparison, Made, Operation, VarId};
use crate::state::{Domain, Value};
use smallvec::SmallVec;

impl Arena {
    pub(crate) fn condition(&mut self, condition: &Condition) -> Work<Formula> {
        condition.check()?;
        if let Some((place, ends)) = condition.as_ranges() {
            let scalar = self.fixed_scalar(place)?;
            if self.cells.reasoning(scalar) != Some(Reasoning::Bits) {
                let cases = ends.iter().map(|&ends| self.scalar_between(scalar, place, ends));
                let cases = cases.collect::<Work<SmallVec<[_; 2]>>>()?;
                return Ok(if let [only] = cases[..] { only } else { self.formulas.any(cases) });
            }
        }
        match condition {
            Condition::Compared(Compared { left, comparison, right }) => {
                let (left, right) = (self.lower(left)?, self.lower(right)?);
                self.comparison(Compared { left, comparison: *comparison, right })
            }
            Condition::Among(operand, ranges) => {
                let operand = self.lower(operand)?;
                let cases = ranges.ends.iter().map(|&ends| self.operand_between(&operand, ends));
                let cases = cases.collect::<Work<Vec<_>>>()?;
                Ok(self.formulas.any(cases))
            }
        }
    }

    fn scalar_between(
        &mut self,
        scalar: VarId,
        place: &Arithmetic,
        (low, high): (u128, u128),
    ) -> Work<Formula> {
        self.budget.tick()?;
        let value = |ordinal| self.coded(scalar, place.word().at_ordinal(ordinal));
        let (first, last) = (value(low)?, value(high)?);
        Ok(match self.cells.reasoning(scalar) {
            Some(Reasoning::Thresholds) => {
                let (reached, passed) = (
                    self.above(scalar, first.low_bits() - 1)?,
                    self.above(scalar, last.low_bits())?,
                );
                self.formulas.and(reached, !passed)
            }
            _ if low != high => return Err(unplanned(self.written_name(scalar)).into()),
            // A flag has a test for true only.
            _ if let Value::Bool(holds) = first => {
                self.equals(scalar, None, Value::Bool(true))?.negated_if(!holds)
            }
            _ => self.equals(scalar, None, first)?,
        })
    }

    fn operand_between(
        &mut self,
        operand: &Arithmetic,
        (low, high): (u128, u128),
    ) -> Work<Formula> {
        let mut compare = |comparison, ordinal| {
            let right = Arithmetic::number(operand.word().at_ordinal(ordinal), operand.sort());
            self.comparison(Compared { left: operand.clone(), comparison, right })
        };
        if low == high {
            return compare(Comparison::Equal, low);
        }
        let (under, over) = (compare(Comparison::Less, low)?, compare(Comparison::Greater, high)?);
        Ok(self.formulas.and(!under, !over))
    }

    /// The expression over scalars. Its parts keep their sorts, so that it can be printed.
    pub(super) fn lower(&mut self, expression: &Arithmetic) -> Work<Arithmetic> {
        expression.try_fold(&mut |part, operands: Made<Arithmetic>| {
            self.budget.tick()?;
            if part.place().is_none() {
                return Ok(part.with_operands(operands));
            } else if let Some(known) = self.lowering.lowered.get(part) {
                return Ok(known.clone());
            }
            let lowered = self.element(part, &operands, &mut Vec::new())?;
            self.lowering.lowered.insert(part.clone(), lowered.clone());
            self.lowering.lifted.entry(lowered.clone()).or_insert_with(|| part.clone());
            Ok(lowered)
        })
    }

    /// The choice among the scalars of `place` whose first indexes are `chosen`.
    fn element(
        &mut self,
        place: &Arithmetic,
        indexes: &[Arithmetic],
        chosen: &mut Vec<usize>,
    ) -> Work<Arithmetic> {
        let length = place.place().and_then(|(_, whole)| whole.lengths().nth(chosen.len()));
        let Some((index, length)) = indexes.get(chosen.len()).zip(length) else {
            let scalar = self.scalar(place, chosen.iter().copied())?;
            self.require_wires(scalar)?;
            return Ok(self.operand_of(scalar));
        };
        let mut rest = Arithmetic::number(0, place.sort());
        for position in reach(index, length).rev() {
            self.budget.ticks(8)?;
            self.budget.charge(512);
            chosen.push(position);
            let found = self.element(place, indexes, chosen)?;
            chosen.pop();
            if index.constant().is_some() {
                return Ok(found);
            }
            let operands = [index.clone(), Arithmetic::number(position as i128, index.sort())];
            let is_there =
                Arithmetic::new(Operation::Compare(Comparison::Equal), operands, bool::SORT);
            rest = Arithmetic::new(Operation::Select, [is_there, found, rest], place.sort());
        }
        Ok(rest)
    }

    pub(super) fn require_wires(&self, scalar: VarId) -> Result<(), Error> {
        let is_member = self.operand_of(scalar).sort().number().is_none()
            && self.variables.get(scalar).sort != bool::SORT;
        let has_wires = is_member || self.cells.reasoning(scalar) == Some(Reasoning::Bits);
        if has_wires { Ok(()) } else { Err(unplanned(self.written_name(scalar))) }
    }
}
