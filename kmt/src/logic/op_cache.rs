//! Remembers recent results of operations on diagrams.

use crate::base::List;

/// An operation and its operands.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct OpKey(Op, u32, u32);

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Op {
    None,
    And,
    Pushback,
    Substitute,
    ForgetWritten,
    ForgetWrittenBy,
    ForgetPresent,
    ForgetCell,
    ForgetChosen,
    ForgetUnchosen,
}

impl Op {
    pub(super) fn key(self, first: usize, second: usize) -> OpKey {
        OpKey(self, first as u32, second as u32)
    }
}

const FIRST_SIZE: usize = 1 << 6;
/// Up to here, any work at all earns a larger cache.
const SMALL_SIZE: usize = 1 << 14;
const LAST_SIZE: usize = 1 << 23;

/// A table that overwrites on collision. It grows only while one piece of work overflows it, so a
/// long run of small steps stays in the processor's cache.
pub(super) struct OpCache<R> {
    slots: List<(OpKey, R)>,
    insertions: usize,
}

impl<R> Default for OpCache<R> {
    fn default() -> Self {
        Self { slots: List::new(), insertions: 0 }
    }
}

impl<R: Copy> OpCache<R> {
    #[inline]
    fn slot(&self, OpKey(op, first, second): OpKey) -> usize {
        let packed = (u64::from(first) << 32 | u64::from(second)) ^ (op as u64) << 59;
        let mixed = (packed ^ packed >> 29).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        (mixed >> 40) as usize & self.slots.len().wrapping_sub(1)
    }

    #[inline]
    pub(super) fn get(&self, key: OpKey) -> Option<R> {
        self.slots.get(self.slot(key)).filter(|(found, _)| *found == key).map(|&(_, result)| result)
    }

    #[inline]
    pub(super) fn insert(&mut self, key: OpKey, result: R) {
        self.insertions += 1;
        if self.insertions > self.slots.len() && self.slots.len() < LAST_SIZE {
            self.grow(result);
        }
        let slot = self.slot(key);
        self.slots[slot] = (key, result);
    }

    #[cold]
    fn grow(&mut self, filler: R) {
        let empty = (Op::None.key(0, 0), filler);
        let size = (2 * self.slots.len()).max(FIRST_SIZE);
        for entry in std::mem::replace(&mut self.slots, vec![empty; size].into()) {
            let slot = self.slot(entry.0);
            self.slots[slot] = entry;
        }
        self.insertions = 0;
    }

    /// Marks the start of another piece of work.
    pub(super) fn start_afresh(&mut self) {
        if self.slots.len() >= SMALL_SIZE {
            self.insertions = 0;
        }
    }
}
