//! Whether a condition on words can hold.

use super::{Cone, Node, Operator, Simplified, Valuation, Word, Words, bits, integers};
use crate::arena::Formula;
use crate::base::{Fuel, HashMap, Work};

/// Values for some inputs. The others are 0.
#[derive(Clone, Default)]
pub(crate) struct Model(pub(super) HashMap<Word, u128>);

#[derive(Clone)]
pub(crate) enum Answer {
    /// The condition has been evaluated on it.
    Satisfied(Model),
    Never,
    Unknown,
}

impl Model {
    pub(super) fn read(inputs: impl Iterator<Item = Word>, valuation: &Valuation) -> Self {
        Self(inputs.map(|input| (input, valuation.of(input))).collect())
    }

    pub(crate) fn of(&self, input: Word) -> u128 {
        self.0.get(&input).copied().unwrap_or(0)
    }

    pub(crate) fn write(&self, inputs: impl Iterator<Item = Word>, valuation: &mut Valuation) {
        inputs.for_each(|input| valuation.set(input, self.of(input)));
    }
}

impl Words {
    /// Each method gets up to `effort`, whatever fuel the caller has left, since none can be resumed.
    pub(crate) fn satisfy(
        &mut self,
        condition: Formula,
        effort: Fuel,
        valuation: &mut Valuation,
    ) -> Work<Answer> {
        let budget = self.budget().clone();
        budget.tick()?;
        let answer =
            budget.uninterrupted(|| self.simplify_and_solve(condition, effort, valuation))?;
        let Answer::Satisfied(model) = &answer else { return Ok(answer) };
        let cone = self.cone([condition]);
        model.write(cone.inputs(self), valuation);
        valuation.evaluate(self, &cone);
        debug_assert!(valuation.holds(condition), "a model satisfies its condition");
        Ok(if valuation.holds(condition) { answer } else { Answer::Unknown })
    }

    fn simplify_and_solve(
        &mut self,
        condition: Formula,
        effort: Fuel,
        valuation: &mut Valuation,
    ) -> Work<Answer> {
        let (budget, simplified) = (self.budget().clone(), Simplified::new(self, condition)?);
        if simplified.is_false() {
            return Ok(Answer::Never);
        }
        let cone = self.cone([simplified.rest]);
        let mut methods = [integers::satisfy, bits::satisfy];
        if self.mixes_bits(&cone) {
            methods.reverse();
        }
        for method in methods {
            match budget.with_fuel(effort, || method(self, simplified.rest, &cone, valuation))? {
                Some(Answer::Satisfied(mut model)) => {
                    simplified.complete(self, &mut model, valuation);
                    return Ok(Answer::Satisfied(model));
                }
                Some(Answer::Never) => return Ok(Answer::Never),
                Some(Answer::Unknown) | None => {}
            }
        }
        Ok(Answer::Unknown)
    }

    /// Whether it has an operation of which the integers know only bounds.
    fn mixes_bits(&self, cone: &Cone) -> bool {
        cone.words().any(|word| match *self.node(word) {
            Node::Apply(Operator::Div(_) | Operator::Rem(_), ..) => false,
            Node::Apply(_, _, other) => self.as_constant(other).is_none(),
            _ => false,
        })
    }
}
