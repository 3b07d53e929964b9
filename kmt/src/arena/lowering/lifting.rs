//! From scalars back to declared variables: states for a witness, and tests for a result.

use super::Origin;
use crate::arena::{ActionId, Arena, AtomId, NewValue};
use crate::language::typed::{Condition, Matched};
use crate::language::{Arithmetic, BinaryOp, Compared, Comparison, Fact, VarId, VariableTable};
use crate::state::{Domain, State, Value, Var};

impl Arena {
    fn origin(&self, name: &Var) -> Option<&Origin> {
        self.lowering.origins.get(&self.variables.find(name)?)
    }

    /// The variables that the terms know.
    pub(crate) fn written_variables(&self) -> VariableTable {
        let mut variables = self.lowering.declared.clone();
        let others = self.variables.iter().filter(|variable| self.origin(&variable.name).is_none());
        for variable in others {
            variables.add(variable.clone());
        }
        variables
    }

    pub(crate) fn lift_state(&self, lowered: &State) -> State {
        let mut state = self.lowering.declared.first_state();
        for (name, value) in lowered.iter() {
            match self.origin(name) {
                Some(Origin { place, coding }) => {
                    place.store(place.sort().of_bits(coding.lift(value)), &mut state)
                }
                None => state.set_value(name, value.clone()),
            }
        }
        state
    }

    /// A value that an action chose. The action knows which element it is for.
    pub(crate) fn lift_choice(&self, name: Var, value: Value) -> (Var, Value) {
        match self.origin(&name).and_then(|origin| Some((origin, origin.place.place()?.0))) {
            Some((Origin { place, coding }, declared)) => {
                (declared.clone(), place.sort().of_bits(coding.lift(&value)))
            }
            None => (name, value),
        }
    }

    /// Runs one case of an action on a state of scalars.
    pub(crate) fn act_on_scalars(&self, action: ActionId, state: &mut State) {
        for (scalar, new) in &self.changes(action).writes {
            let value = match new {
                NewValue::Constant(value) => value.clone(),
                NewValue::Computed(value) => value.word().value(value.eval_in(state)),
                _ => continue,
            };
            state.set_value(&self.variables.get(*scalar).name, value);
        }
    }

    /// What a fact about a scalar says of declared variables, if a test can say it.
    pub(crate) fn lift_fact(&self, scalar: VarId, fact: &Fact) -> Option<Condition> {
        let Origin { place, coding } = self.lowering.origins.get(&scalar)?;
        let constant = |bits| Arithmetic::number(bits, place.sort());
        let (left, comparison, right) = match fact {
            Fact::Equals(_, value) => {
                (place.clone(), Comparison::Equal, constant(coding.lift(value)))
            }
            Fact::Above(_, bound) => (
                place.clone(),
                Comparison::Greater,
                constant(coding.lift(&Value::of_integer(*bound)?)),
            ),
            Fact::Bit(..) if place.sort() == bool::SORT => {
                (place.clone(), Comparison::Equal, constant(1))
            }
            Fact::Bit(_, index) => (
                place.clone().binary(BinaryOp::BitAnd, constant(1 << index)),
                Comparison::Equal,
                constant(1 << index),
            ),
            Fact::Compares(Compared { left, comparison, right }) => {
                (self.lift(left), *comparison, self.lift(right))
            }
            Fact::Within(..) => return None,
        };
        Some(Condition::Compared(Compared { left, comparison, right }))
    }

    fn lift(&self, expression: &Arithmetic) -> Arithmetic {
        expression.fold(|part, operands| {
            self.lowering.lifted.get(part).cloned().unwrap_or_else(|| part.with_operands(operands))
        })
    }

    /// The range in which one threshold of a scalar is passed and another is not.
    pub(crate) fn lift_range(&self, passed: AtomId, unpassed: AtomId) -> Option<Condition> {
        let ((scalar, Fact::Above(_, low)), (_, Fact::Above(_, high))) =
            (self.fact(passed)?, self.fact(unpassed)?)
        else {
            return None;
        };
        let Origin { place, coding } = self.lowering.origins.get(&scalar)?;
        let ordinal = |bound| Some(place.word().ordinal(coding.lift(&Value::of_integer(bound)?)));
        Some(Condition::among(
            place.clone(),
            Matched::of_ranges(place.sort(), &[(ordinal(low + 1)?, ordinal(high)?)]),
        ))
    }
}
