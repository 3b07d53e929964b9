//! The phrases about one machine integer: ranges and patterns of bits.

use super::{Phrase, Says, Word, conjoin};
use crate::base::Work;
use crate::language::{Arithmetic, BinaryOp, Compared, Comparison};
use crate::logic::{Diagram, Logic};

impl Word {
    pub(super) fn says(
        &self,
        logic: &mut Logic<'_>,
        compared: Compared,
        holds: bool,
    ) -> Work<Phrase> {
        let formula = logic.arena_mut().compares(&compared)?;
        Ok(Phrase {
            diagram: logic.diagram(formula)?.negated_if(!holds),
            says: Says::Comparison { var: self.var, compared, holds },
        })
    }

    fn number(&self, number: i128) -> Arithmetic {
        Arithmetic::number(number, self.operand.sort())
    }

    pub(super) fn compared(
        &self,
        logic: &mut Logic<'_>,
        comparison: Comparison,
        number: i128,
        holds: bool,
    ) -> Work<Phrase> {
        self.says(
            logic,
            Compared { left: self.operand.clone(), comparison, right: self.number(number) },
            holds,
        )
    }

    fn range(&self, logic: &mut Logic<'_>, low: i128, high: i128) -> Work<Vec<Phrase>> {
        if low == high {
            return Ok(vec![self.compared(logic, Comparison::Equal, low, true)?]);
        }
        Ok(vec![
            self.compared(logic, Comparison::Less, low, false)?,
            self.compared(logic, Comparison::Greater, high, false)?,
        ])
    }

    fn masked(&self, logic: &mut Logic<'_>, mask: i128, value: i128) -> Work<Phrase> {
        let left = self.operand.clone().binary(BinaryOp::BitAnd, self.number(mask));
        self.says(
            logic,
            Compared { left, comparison: Comparison::Equal, right: self.number(value & mask) },
            true,
        )
    }

    /// The range, or else the pattern of bits, with the most values that has `value` and avoids `outside`.
    pub(super) fn widest_around(
        &self,
        logic: &mut Logic<'_>,
        value: i128,
        outside: Diagram,
    ) -> Work<Vec<Phrase>> {
        let (word, own) = (self.word, self.word.ordinal(value));
        let mut ends = [0, word.last_ordinal()];
        for end in &mut ends {
            let mut safe = own;
            while safe != *end {
                let (half, is_above) = (safe.abs_diff(*end) / 2, *end > safe);
                let middle = if is_above { *end - half } else { *end + half };
                let range = self.range(
                    logic,
                    word.at_ordinal(middle.min(own)),
                    word.at_ordinal(middle.max(own)),
                )?;
                match conjoin(logic, &range, outside)? {
                    Diagram::FALSE => safe = middle,
                    _ => *end = if is_above { middle - 1 } else { middle + 1 },
                }
            }
        }
        let mut mask = word.last_ordinal().cast_signed();
        for bit in 0..self.word.bits {
            let wider = self.masked(logic, mask ^ (1 << bit), value)?;
            if logic.diagrams().and(wider.diagram, outside)? == Diagram::FALSE {
                mask ^= 1 << bit;
            }
        }
        match word.last_ordinal().checked_shr(mask.count_ones()).unwrap_or(0) > ends[1] - ends[0] {
            true => Ok(vec![self.masked(logic, mask, value)?]),
            false => self.range(logic, word.at_ordinal(ends[0]), word.at_ordinal(ends[1])),
        }
    }
}
