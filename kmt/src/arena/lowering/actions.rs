//! Actions on declared variables, as guarded actions that each write one scalar or none.

use super::reach;
use crate::arena::{Arena, Formula, NewValue};
use crate::base::{List, Work};
use crate::language::typed::Condition;
use crate::language::{Arithmetic, Compared, Comparison, VarId};
use crate::state::SortKind;
use std::rc::Rc;

/// What an action does where its guard holds.
pub(crate) struct Case {
    pub(crate) guard: Formula,
    pub(crate) write: Option<(VarId, NewValue)>,
}

/// What a value is where a guard holds.
#[derive(Clone)]
enum Stored {
    Constant(i128),
    Computed(Arithmetic),
    Any,
}

impl Arena {
    /// The cases of `place := value`, or of `havoc(place)`. Exactly one guard holds in each state.
    pub(crate) fn cases(
        &mut self,
        place: &Arithmetic,
        value: Option<&Arithmetic>,
    ) -> Work<Vec<Case>> {
        place.sort().must_meet(value.unwrap_or(place).sort())?;
        let (values, targets) = (self.stored(value)?, self.targets(place)?);
        let missed = !self.formulas.any(targets.iter().map(|(guard, _)| *guard));
        let mut cases = vec![Case { guard: missed, write: None }];
        for (is_target, indexes) in targets {
            let scalar = self.scalar(place, indexes.iter().copied())?;
            self.variables.mark_written(scalar);
            for (is_value, stored) in &values {
                self.budget.ticks(4)?;
                self.budget.charge(size_of::<Case>());
                let new = match stored {
                    Stored::Constant(bits) => NewValue::Constant(self.coded(scalar, *bits)?),
                    Stored::Computed(value) => {
                        self.require_wires(scalar).map(|()| NewValue::Computed(value.clone()))?
                    }
                    Stored::Any => NewValue::Any,
                };
                cases.push(Case {
                    guard: self.formulas.and(is_target, *is_value),
                    write: Some((scalar, new)),
                });
            }
        }
        cases.retain(|case| case.guard != Formula::FALSE);
        Ok(cases)
    }

    fn stored(&mut self, value: Option<&Arithmetic>) -> Work<Vec<(Formula, Stored)>> {
        let only = match value.map(|value| (value, value.constant(), value.sort().kind())) {
            None => Stored::Any,
            Some((_, Some(bits), _)) => Stored::Constant(bits),
            Some((value, _, SortKind::Enum(_, members))) => {
                let guards = self.positions(value, members.len())?;
                return Ok(guards.iter().copied().zip((0..).map(Stored::Constant)).collect());
            }
            Some((value, ..)) => Stored::Computed(self.lower(value)?),
        };
        Ok(vec![(Formula::TRUE, only)])
    }

    /// Each list of indexes in range that the place can have, and when it does.
    fn targets(&mut self, place: &Arithmetic) -> Work<Vec<(Formula, Vec<usize>)>> {
        let mut targets = vec![(Formula::TRUE, Vec::new())];
        for (index, length) in
            place.operands().iter().zip(place.place().into_iter().flat_map(|it| it.1.lengths()))
        {
            let guards =
                index.constant().is_none().then(|| self.positions(index, length)).transpose()?;
            self.budget.ticks(targets.len() * reach(index, length).len())?;
            let mut longer = Vec::new();
            for (before, indexes) in &targets {
                for position in reach(index, length) {
                    let guard = guards
                        .as_ref()
                        .map_or(*before, |guards| self.formulas.and(*before, guards[position]));
                    longer.push((guard, [&indexes[..], &[position]].concat()));
                }
            }
            targets = longer;
        }
        Ok(targets)
    }

    /// When an operand that is no constant has each value from 0 up that it can have below `length`.
    fn positions(&mut self, operand: &Arithmetic, length: usize) -> Work<Rc<List<Formula>>> {
        if let Some(known) = self.lowering.positions.get(&(operand.clone(), length)) {
            return Ok(known.clone());
        }
        let is_at = |position| {
            let right = Arithmetic::number(position as i128, operand.sort());
            self.condition(&Condition::Compared(Compared {
                left: operand.clone(),
                comparison: Comparison::Equal,
                right,
            }))
        };
        let guards = Rc::new(reach(operand, length).map(is_at).collect::<Work<List<_>>>()?);
        self.lowering.positions.insert((operand.clone(), length), guards.clone());
        Ok(guards)
    }
}
