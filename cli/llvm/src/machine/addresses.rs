//! Arithmetic in which an operand may be an address.
//!
//! Where an object lies is an input of the run. Most code compares and subtracts offsets into one object,
//! and then that input is never made.

use super::Machine;
use super::objects::Kind;
use crate::bits::Operator::{self, Add, And, Mul, Or, Shl, Sub, UDiv, URem};
use crate::bits::{Relation, Sign, Width};
use crate::program::Source;
use crate::value::{Bounds, Expr, Node, ObjectId, Target};
use std::collections::BTreeMap;

/// No object lies below this, nor as high as twice `HIGH`.
const LOW: u64 = 4096;
const HIGH: u64 = 1 << 62;

/// These bits of an address are an input of their own, since a test of alignment needs no more.
const LOW_BITS: u32 = 6;

/// Two addresses that both have more are taken as numbers, and not a pair of cases at a time.
const MOST_CASES: usize = 64;

/// Wider arithmetic is left to algebra, which casts only hinder.
const NARROW: u32 = 20;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Unknown {
    LowBits(ObjectId),
    HighBits(ObjectId),
    Distance(ObjectId, ObjectId),
    Forgotten,
}

impl Machine<'_> {
    pub(super) fn bounds(&self, value: Expr) -> Bounds {
        self.path.facts.bounds(&self.exprs, value)
    }

    pub(super) fn select(&mut self, condition: Expr, then: Expr, otherwise: Expr) -> Expr {
        match [true, false].map(|holds| self.path.facts.given(&self.exprs, condition, holds)) {
            [Some(a), Some(b)] => {
                self.path.facts.select(&mut self.exprs, condition, [(then, &a), (otherwise, &b)])
            }
            [Some(_), None] => then,
            [None, _] => otherwise,
        }
    }

    /// Of cases of which just one applies.
    pub(super) fn among(&mut self, cases: Vec<(Expr, Expr)>, width: Width) -> Expr {
        if cases.len() > 2 && cases.iter().any(|case| self.exprs.is_address(case.1)) {
            let mut all = Vec::new();
            for (when, value) in cases {
                all.extend(
                    self.exprs
                        .targets(value)
                        .iter()
                        .map(|&it| Target { when: self.exprs.and(when, it.when), ..it }),
                );
            }
            return self.exprs.address(all);
        }
        let mut cases = cases.into_iter().rev();
        let last = cases.next().map_or_else(|| self.exprs.number(width, 0), |case| case.1);
        cases.fold(last, |rest, (when, value)| self.select(when, value, rest))
    }

    pub(super) fn resize(&mut self, sign: Sign, value: Expr, to: Width) -> Expr {
        let value = if to == Width::BOOL { self.by(And, value, 1) } else { value };
        let value = if to == Width::BOOL { self.integer(value) } else { value };
        self.exprs.resize(sign, value, to)
    }

    pub(super) fn by(&mut self, operator: Operator, a: Expr, number: u128) -> Expr {
        let number = self.exprs.like(a, number);
        self.binary(operator, a, number)
    }

    pub(super) fn binary(&mut self, operator: Operator, a: Expr, b: Expr) -> Expr {
        if let Some(narrow) = self.narrow_width(operator, a, b) {
            let (width, [a, b]) = (
                self.exprs.width(a),
                [a, b].map(|side| self.exprs.resize(Sign::Unsigned, side, narrow)),
            );
            let result = self.exprs.binary(operator, a, b);
            return self.exprs.resize(Sign::Unsigned, result, width);
        }
        if !matches!(operator, Add | Sub | And | Or)
            || !self.exprs.is_address(a) && !self.exprs.is_address(b)
        {
            return self.exprs.binary(operator, a, b);
        }
        self.by_cases(a, b, Width::POINTER, |this, a, b| this.binary_case(operator, a, b))
    }

    /// A smaller width in which a product or a quotient is exact. Its circuit grows with the square of that.
    fn narrow_width(&self, operator: Operator, a: Expr, b: Expr) -> Option<Width> {
        let is_shift = self.exprs.constant(b).is_some_and(u128::is_power_of_two);
        let most = match operator {
            Mul if !is_shift => {
                self.bounds(a).max().max(1).checked_mul(self.bounds(b).max().max(1))?
            }
            UDiv | URem if !is_shift => self.bounds(a).max().max(self.bounds(b).max()),
            _ => return None,
        };
        Some(Width::fitting(most.max(2)))
            .filter(|&narrow| narrow < self.exprs.width(a) && narrow.bits() <= NARROW)
    }

    pub(super) fn compare(&mut self, relation: Relation, a: Expr, b: Expr) -> Expr {
        let holds = match self.exprs[a].has_address || self.exprs[b].has_address {
            true => {
                self.by_cases(a, b, Width::BOOL, |this, a, b| this.compare_case(relation, a, b))
            }
            false => self.exprs.compare(relation, a, b),
        };
        self.path.facts.simplified(&mut self.exprs, holds)
    }

    pub(super) fn is_below(&mut self, a: Expr, b: Expr) -> Expr {
        self.compare(Relation::BELOW, a, b)
    }

    pub(super) fn is(&mut self, a: Expr, number: u128) -> Expr {
        let number = self.exprs.like(a, number);
        self.compare(Relation::Equal, a, number)
    }

    fn by_cases(
        &mut self,
        a: Expr,
        b: Expr,
        width: Width,
        work: impl Fn(&mut Self, Target, Target) -> Expr,
    ) -> Expr {
        let (left, right, mut cases) = (self.exprs.targets(a), self.exprs.targets(b), Vec::new());
        if left.len().min(right.len()) > MOST_CASES {
            let [a, b] = [a, b].map(|side| Target {
                when: Expr::TRUE,
                object: None,
                offset: self.integer(side),
            });
            return work(self, a, b);
        }
        self.work.count(left.len() * right.len());
        for &a in left.iter() {
            // The start and the end of a slice have the same conditions.
            let twin = right.iter().find(|b| b.when == a.when);
            for &b in twin.map_or(&right[..], std::slice::from_ref) {
                let when = self.exprs.and(a.when, b.when);
                if when != Expr::FALSE {
                    cases.push((when, work(self, Target { when, ..a }, Target { when, ..b })));
                }
            }
        }
        self.among(cases, width)
    }

    fn binary_case(&mut self, operator: Operator, a: Target, b: Target) -> Expr {
        let (a, b) = if a.object.is_none() && operator.commutes() { (b, a) } else { (a, b) };
        let mask =
            self.exprs.constant(b.offset).filter(|_| b.object.is_none()).map(|mask| mask as u64);
        let moved = match (operator, a.object, b.object) {
            (_, None, None) => return self.exprs.binary(operator, a.offset, b.offset),
            (Sub, Some(first), Some(second))
                if let Some(distance) = self.distance(first, second) =>
            {
                let difference = self.exprs.binary(Sub, a.offset, b.offset);
                return self.exprs.binary(Add, distance, difference);
            }
            (And, ..) if let Some(bits) = mask.and_then(|mask| self.low_bits(a, mask)) => {
                return bits;
            }
            (And, ..) => {
                mask.and_then(|mask| self.low_bits(a, !mask)).map(|cleared| (Sub, cleared))
            }
            (Or, ..) => mask
                .and_then(|mask| self.low_bits(a, mask))
                .map(|set| (Add, self.exprs.binary(Sub, b.offset, set))),
            (_, Some(_), None) => Some((operator, self.integer(b.offset))),
            _ => None,
        };
        let Some((operator, amount)) = moved else {
            let [a, b] = [a, b].map(|side| self.integer_of(side));
            return self.exprs.binary(operator, a, b);
        };
        let offset = self.exprs.binary(operator, a.offset, amount);
        self.exprs.address(vec![Target { when: Expr::TRUE, offset, ..a }])
    }

    /// The address under a mask, if that is small.
    fn low_bits(&mut self, address: Target, mask: u64) -> Option<Expr> {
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
    fn distance(&mut self, first: ObjectId, second: ObjectId) -> Option<Expr> {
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
    fn sizes_if_apart(&mut self, first: ObjectId, second: ObjectId) -> Option<[Expr; 2]> {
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

    /// Exact under a condition that nearly always holds, and otherwise either answer.
    fn compare_case(&mut self, relation: Relation, a: Target, b: Target) -> Expr {
        let is_unmodelled = |side: Target| {
            side.object.is_some_and(|id| matches!(self.objects[id].kind, Kind::Unmodelled(_)))
        };
        let (answer, conditions) = match (a.object, b.object) {
            (None, None) => {
                let [a, b] = [a, b].map(|side| self.integer(side.offset));
                return self.exprs.compare(relation, a, b);
            }
            (first, second) if first == second && relation == Relation::Equal => {
                return self.exprs.compare(relation, a.offset, b.offset);
            }
            // A weak symbol may be null.
            _ if is_unmodelled(a) || is_unmodelled(b) => (Expr::FALSE, [Expr::FALSE; 2]),
            (first, second) if first == second => {
                let is_less = self.exprs.compare(Relation::Less(Sign::Signed), a.offset, b.offset);
                (
                    is_less,
                    [a, b].map(|side| self.is_within(side.offset, LOW.wrapping_neg(), HIGH - 1)),
                )
            }
            (Some(first), Some(second)) => match self.sizes_if_apart(first, second) {
                Some(sizes) if relation == Relation::Equal => (
                    Expr::FALSE,
                    [self.is_below(a.offset, sizes[0]), self.is_below(b.offset, sizes[1])],
                ),
                Some(_) => {
                    let difference = self.binary_case(Sub, a, b);
                    (
                        self.is_negative(difference),
                        [a, b].map(|side| self.is_within(side.offset, 0, HIGH - 1)),
                    )
                }
                None => (Expr::FALSE, [Expr::FALSE; 2]),
            },
            // Any address stands for all, beside a number that is none.
            (first, _) => {
                let (address, number) = if first.is_some() { (a, b) } else { (b, a) };
                let (some, number) = (self.exprs.word(HIGH), self.integer(number.offset));
                let [a, b] = if first.is_some() { [some, number] } else { [number, some] };
                let conditions = [
                    self.is_within(address.offset, (LOW / 2).wrapping_neg(), HIGH - 1),
                    self.is_within(number, 2 * HIGH, LOW / 2 - 1),
                ];
                (self.exprs.compare(relation, a, b), conditions)
            }
        };
        let is_exact = self.exprs.and(conditions[0], conditions[1]);
        if is_exact == Expr::TRUE {
            return answer;
        }
        let is_inexact = self.exprs.not(is_exact);
        let needed = self.exprs.and(a.when, is_inexact);
        let either = self.input_if(needed, Width::BOOL, Source::Layout);
        self.exprs.select(is_exact, answer, either)
    }

    /// The range may wrap round.
    fn is_within(&mut self, value: Expr, first: u64, last: u64) -> Expr {
        let (above, count) = (
            self.exprs.by(Sub, value, first.into()),
            self.exprs.word(last.wrapping_sub(first) + 1),
        );
        self.is_below(above, count)
    }

    /// The same number, with no address in it. It can no longer be followed.
    pub(super) fn integer(&mut self, value: Expr) -> Expr {
        let mut lowered = BTreeMap::new();
        for part in self.exprs.below([value], |part| self.exprs[part].has_address) {
            self.work.count(1);
            let (width, of) =
                (self.exprs.width(part), |part| lowered.get(&part).copied().unwrap_or(part));
            let plain = match self.exprs[part].node.clone() {
                Node::Binary(operator, a, b) => self.exprs.binary(operator, of(a), of(b)),
                Node::Select(condition, a, b) => self.exprs.select(condition, of(a), of(b)),
                Node::Resize(sign, a) => self.exprs.resize(sign, of(a), width),
                Node::Address(cases) => {
                    let cases = cases
                        .iter()
                        .map(|&case| (case.when, crate::deep(|| self.integer_of(case))))
                        .collect();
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
