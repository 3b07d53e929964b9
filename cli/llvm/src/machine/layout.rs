//! Where objects lie. That is an input of the run, which is made only if the code depends on it.

use super::Machine;
use super::objects::Kind;
use crate::bits::Operator::{Add, And, Shl, Sub};
use crate::bits::{Sign, Width};
use crate::program::Source;
use crate::value::{Expr, Node, ObjectId, Target};
use std::collections::BTreeMap;

/// No object lies below this, nor as high as twice `HIGH`.
pub(super) const LOW: u64 = 4096;
pub(super) const HIGH: u64 = 1 << 62;

/// These bits of an address are an input of their own, since a test of alignment needs no more.
const LOW_BITS: u32 = 6;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Unknown {
    LowBits(ObjectId),
    HighBits(ObjectId),
    Distance(ObjectId, ObjectId),
    Forgotten,
}

impl Machine<'_> {
    /// The address under a mask, if that is small.
    pub(super) fn low_bits(&mut self, address: Target, mask: u64) -> Option<Expr> {
        let object = address.object?;
        let low = match mask {
            _ if mask < self.objects[object].align => address.offset,
            _ if mask >> LOW_BITS == 0 => {
                let start = self.aligned(object, Unknown::LowBits(object), 0..LOW_BITS);
                self.exprs.binary(Add, start, address.offset)
            }
            _ => return None,
        };
        Some(self.exprs.by(And, low, mask.into()))
    }

    /// These bits of where an object starts.
    fn aligned(&mut self, object: ObjectId, unknown: Unknown, bits: std::ops::Range<u32>) -> Expr {
        let first = bits.start.max(self.objects[object].align.ilog2());
        let Some(width) = Width::new(bits.end.saturating_sub(first)) else {
            return self.exprs.word(0);
        };
        let input = self.unknown(unknown, width);
        let wide = self.exprs.resize(Sign::Unsigned, input, Width::POINTER);
        self.exprs.by(Shl, wide, first.into())
    }

    /// Every path that comes later may use it, so it has no guard.
    fn unknown(&mut self, unknown: Unknown, width: Width) -> Expr {
        self.work.count(self.layout.len());
        self.layout.iter().find(|known| known.0 == unknown).map(|known| known.1).unwrap_or_else(
            || {
                let input = self.input_when(Expr::TRUE, width, Source::Layout);
                self.layout.push((unknown, input));
                input
            },
        )
    }

    /// A block that each round makes anew can lie elsewhere each time.
    pub(super) fn forget_layout_of(&mut self, block: ObjectId) {
        for (unknown, _) in &mut self.layout {
            if let Unknown::LowBits(own) | Unknown::HighBits(own) | Unknown::Distance(own, _) =
                *unknown
                && (own == block
                    || matches!(*unknown, Unknown::Distance(_, other) if other == block))
            {
                *unknown = Unknown::Forgotten;
            }
        }
    }

    /// How far the first starts above the second, if they are one object or two that cannot overlap.
    pub(super) fn distance(&mut self, first: ObjectId, second: ObjectId) -> Option<Expr> {
        if first >= second {
            let zero = self.exprs.word(0);
            let opposite = if first == second { zero } else { self.distance(second, first)? };
            return Some(self.exprs.binary(Sub, zero, opposite));
        }
        let [own, theirs] = self.sizes_if_apart(first, second)?;
        let (both, zero) = (self.exprs.binary(Add, own, theirs), self.exprs.word(0));
        let widest = self.exprs.binary(Sub, zero, both);
        let gap = self.unknown(Unknown::Distance(first, second), Width::POINTER);
        let is_too_wide = self.is_below(widest, gap);
        let gap = self.select(is_too_wide, widest, gap);
        Some(self.exprs.binary(Add, gap, theirs))
    }

    /// Neither size is 0.
    pub(super) fn sizes_if_apart(
        &mut self,
        first: ObjectId,
        second: ObjectId,
    ) -> Option<[Expr; 2]> {
        let is_constant =
            |id| matches!(&self.objects[id].kind, Kind::Global(global) if global.is_constant);
        let may_overlap =
            |id| matches!(&self.objects[id].kind, Kind::Global(global) if global.may_overlap);
        let is_idle = |id| self.path.memory.idle.contains(&id);
        let is_slot = |id| matches!(self.objects[id].kind, Kind::Stack);
        if is_idle(first) && is_slot(second)
            || is_idle(second) && is_slot(first)
            || may_overlap(first) && is_constant(second)
            || may_overlap(second) && is_constant(first)
        {
            return None;
        }
        let sizes = [self.extent(first)?, self.extent(second)?];
        sizes.iter().all(|&size| self.bounds(size).min() > 0).then_some(sizes)
    }

    fn extent(&mut self, object: ObjectId) -> Option<Expr> {
        if matches!(self.objects[object].kind, Kind::Function(_)) {
            Some(self.exprs.word(1))
        } else {
            self.size(object)
        }
    }

    /// The same number, with no address in it. It can no longer be followed.
    pub(super) fn integer(&mut self, value: Expr) -> Expr {
        let mut lowered = BTreeMap::new();
        for part in self.exprs.with_addresses(value) {
            self.work.count(1);
            let (width, of) =
                (self.exprs.width(part), |part| lowered.get(&part).copied().unwrap_or(part));
            let plain = match self.exprs[part].node.clone() {
                Node::Binary(operator, a, b) => self.exprs.binary(operator, of(a), of(b)),
                Node::Select(condition, a, b) => self.exprs.select(condition, of(a), of(b)),
                Node::Resize(sign, a) => self.exprs.resize(sign, of(a), width),
                Node::Address(cases) => {
                    let cases: Vec<_> = cases
                        .iter()
                        .map(|&case| Target { offset: of(case.offset), ..case })
                        .collect();
                    let cases =
                        cases.into_iter().map(|case| (case.when, self.integer_of(case))).collect();
                    self.among(cases, width)
                }
                Node::Number(_) | Node::Variable(_) | Node::Compare(..) => part,
            };
            lowered.insert(part, plain);
        }
        lowered.get(&value).copied().unwrap_or(value)
    }

    pub(super) fn integer_of(&mut self, address: Target) -> Expr {
        let Some(object) = address.object else { return self.integer(address.offset) };
        let low = self.aligned(object, Unknown::LowBits(object), 0..LOW_BITS);
        let mut high = self.aligned(object, Unknown::HighBits(object), LOW_BITS..HIGH.ilog2());
        if !matches!(self.objects[object].kind, Kind::Unmodelled(_)) {
            high = self.exprs.by(Add, high, LOW.max(self.objects[object].align).into());
        }
        let start = self.exprs.binary(Add, high, low);
        self.exprs.binary(Add, start, address.offset)
    }
}
