//! Whether a test holds.

use super::{Interpreter, Now, Seen};
use crate::base::Work;
use crate::semantics::tree::{Construct, ConstructId};
use kmt_syntax::deep;

impl Interpreter {
    /// `now` must be that of the latest [`options`](Self::options).
    pub(crate) fn holds_now(&mut self, test: ConstructId, now: &Now) -> Work<bool> {
        self.holds(test, now.seen())
    }

    pub(super) fn holds(&mut self, test: ConstructId, now: Seen<'_>) -> Work<bool> {
        if let (epoch, value) = self.values[test.index()]
            && epoch == self.epoch
        {
            return Ok(value);
        }
        self.budget.tick()?;
        let value = match self.tree.nodes[test.index()].0.clone() {
            Construct::Primitive(primitive) => {
                self.budget.spend(self.tree.costs[primitive as usize]);
                self.tree.primitives[primitive as usize].holds_in(now.state)
            }
            Construct::Previous(slot) => now.memory.get(slot as usize) == Some(&true),
            Construct::Not(inner) => !deep(|| self.holds(inner, now))?,
            Construct::Sum(parts) => deep(|| self.some_part_is(true, parts, now))?,
            Construct::Seq(parts) => !deep(|| self.some_part_is(false, parts, now))?,
            Construct::Tag(_) => true,
            Construct::Call(body) => deep(|| self.holds(body, now))?,
            Construct::Star(_) => unreachable!("a test holds no loop"),
        };
        self.values[test.index()] = (self.epoch, value);
        Ok(value)
    }

    fn some_part_is(
        &mut self,
        value: bool,
        parts: std::ops::Range<u32>,
        now: Seen<'_>,
    ) -> Work<bool> {
        self.budget.spend(parts.len() / 16);
        for part in parts {
            if self.holds(self.tree.parts[part as usize], now)? == value {
                return Ok(true);
            }
        }
        Ok(false)
    }
}
