//! Whether a guard holds in a state.

use super::{Compiled, Guard, Guards, Key, Pattern, Side};
use crate::base::List;
use kmt_syntax::deep;

/// What evaluation needs beside the state.
#[derive(Default)]
pub(in super::super) struct Scratch {
    /// For each conjunction and each side, the version of the state in which it was last evaluated, and
    /// its value then.
    values: List<(u64, bool)>,
    sides: List<(u64, i128)>,
    /// No two states that differ in a field have the same, and none has 0.
    pub(in super::super) version: u64,
    pub(in super::super) registers: Vec<i128>,
    /// The small steps taken since this was last reset.
    pub(in super::super) work: usize,
}

impl Guards {
    #[inline]
    fn value(&self, side: Side, state: &[u64], scratch: &mut Scratch) -> i128 {
        let calculation = &self.sides[side.index()];
        if let Some(value) = calculation.plain_value(state) {
            return value;
        }
        scratch.sides.pad_to(self.sides.len(), (0, 0));
        if scratch.sides[side.index()].0 != scratch.version {
            scratch.work += calculation.cost();
            scratch.sides[side.index()] =
                (scratch.version, calculation.value(state, &mut scratch.registers));
        }
        scratch.sides[side.index()].1
    }

    /// The one among `cases` that stands at the key's value.
    #[inline]
    pub(in super::super) fn case<T: Copy>(
        &self,
        key: Key,
        cases: &[T],
        state: &[u64],
        scratch: &mut Scratch,
    ) -> Option<T> {
        let position = match key {
            Key::Lane(lane) => usize::try_from(lane.get(state)).ok(),
            Key::Side(side) => usize::try_from(self.value(side, state, scratch)).ok(),
        };
        cases.get(position?).copied()
    }

    #[inline]
    pub(in super::super) fn holds(
        &self,
        guard: Guard,
        state: &[u64],
        scratch: &mut Scratch,
    ) -> bool {
        self.holds_at(guard, state, scratch, 0)
    }

    #[inline]
    fn holds_at(&self, guard: Guard, state: &[u64], scratch: &mut Scratch, depth: u8) -> bool {
        let value = match self.tests[guard.index as usize] {
            Compiled::Pattern(Pattern { word, mask, bits }) => state[word as usize] & mask == bits,
            Compiled::Between(lane, low, high) => {
                lane.get(state).wrapping_sub(low) & lane.mask <= high.wrapping_sub(low) & lane.mask
            }
            _ => self.compound_holds(guard.index as usize, state, scratch, depth),
        };
        value != guard.is_negated
    }

    fn compound_holds(
        &self,
        index: usize,
        state: &[u64],
        scratch: &mut Scratch,
        depth: u8,
    ) -> bool {
        /// Down to here, a second look at a small shared part costs less than to remember each.
        const UNREMEMBERED: u8 = 3;
        let parts = match &self.tests[index] {
            &Compiled::Is(side, value) => return self.value(side, state, scratch) == value.into(),
            Compiled::Cases(key, cases) => {
                match self.case(*key, &self.conjuncts[cases.clone()], state, scratch) {
                    Some(case) => &[case],
                    None => return true,
                }
            }
            Compiled::Compares(sides, comparison, word) => {
                let [left, right] = sides.map(|side| self.value(side, state, scratch));
                return comparison.holds(left, right, *word);
            }
            Compiled::All(parts) => &self.conjuncts[parts.clone()],
            Compiled::Pattern(_) | Compiled::Between(..) => unreachable!("those are simple"),
        };
        let all_hold = |scratch: &mut Scratch| {
            parts.iter().all(|&part| {
                scratch.work += 1;
                self.holds_at(part, state, scratch, depth.saturating_add(1))
            })
        };
        if depth < UNREMEMBERED && parts.len() <= 8 {
            return all_hold(scratch);
        }
        scratch.values.pad_to(self.tests.len(), (0, false));
        if scratch.values[index].0 != scratch.version {
            let value =
                if depth < u8::MAX { all_hold(scratch) } else { deep(|| all_hold(scratch)) };
            scratch.values[index] = (scratch.version, value);
        }
        scratch.values[index].1
    }
}
