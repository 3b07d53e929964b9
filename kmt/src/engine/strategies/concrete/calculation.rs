//! Arithmetic on packed states, with each name looked up beforehand.

use super::layout::{Lane, Layout};
use crate::base::List;
use crate::language::{Arithmetic, Operation};
use crate::state::WordType;

enum Step {
    Read(Lane, WordType),
    Number(i128),
    /// A part, with the steps that give its operands.
    Apply(Arithmetic, [u32; 3]),
}

/// The last step gives the value.
pub(super) struct Calculation(List<Step>);

impl Calculation {
    /// Each variable must have a field whose code is its value.
    pub(super) fn new(layout: &Layout, expression: &Arithmetic) -> Self {
        let mut steps = List::new();
        expression.fold(|part, operands| {
            steps.push(match part.operation() {
                Operation::Var(name) | Operation::Element(name, _) => {
                    debug_assert!(operands.is_empty(), "arrays are lowered");
                    Step::Read(layout.lane(layout.encoding.named(name)), part.word())
                }
                Operation::Number(number) => Step::Number(*number),
                _ => Step::Apply(
                    part.clone(),
                    std::array::from_fn(|at| operands.get(at).copied().unwrap_or(0)),
                ),
            });
            steps.len() as u32 - 1
        });
        Self(steps)
    }

    pub(super) fn cost(&self) -> usize {
        self.0.len()
    }

    /// Its value, if it is just a variable or a number.
    #[inline]
    pub(super) fn plain_value(&self, state: &[u64]) -> Option<i128> {
        match self.0[..] {
            [Step::Read(lane, word)] => Some(word.wrap(lane.get(state).into())),
            [Step::Number(number)] => Some(number),
            _ => None,
        }
    }

    pub(super) fn value(&self, state: &[u64], registers: &mut Vec<i128>) -> i128 {
        registers.clear();
        for step in &self.0 {
            registers.push(match step {
                Step::Read(lane, word) => word.wrap(lane.get(state).into()),
                Step::Number(number) => *number,
                Step::Apply(part, operands) => {
                    part.apply(&operands.map(|at| registers[at as usize]), &|_, _, _| 0)
                }
            });
        }
        registers[registers.len() - 1]
    }
}
