//! Parts of words. The compiler packs small structs into words, and memory cuts and joins them, so a part
//! must come out as it went in. An address could not be followed otherwise.

use super::{Expr, Exprs, Node};
use crate::bits::Operator::{And, LShr, Or, Shl, Xor};
use crate::bits::{Relation, Sign, Width};

/// How far down a part is looked for. A packed word has up to 16 fields.
const DEPTH: u32 = 40;

impl Exprs {
    pub(crate) fn resize(&mut self, sign: Sign, expr: Expr, to: Width) -> Expr {
        let from = self.width(expr);
        match self[expr].node {
            _ if to <= from => self.extract(expr, 0, to),
            Node::Number(value) => self.number(to, sign.resize(value, from, to)),
            _ if from == Width::BOOL => self.select_number(expr, to, [sign.resize(1, from, to), 0]),
            _ if let Some((condition, values)) = self.two_valued(expr) => {
                self.select_number(condition, to, values.map(|value| sign.resize(value, from, to)))
            }
            _ if sign == Sign::Signed && self[expr].mask < from.sign_bit() => {
                self.resize(Sign::Unsigned, expr, to)
            }
            Node::Resize(first, inner) if first == sign && self.width(inner) < from => {
                self.resize(sign, inner, to)
            }
            // Nothing was cut off.
            Node::Resize(Sign::Unsigned, inner)
                if sign == Sign::Unsigned && self[inner].mask <= from.ones() =>
            {
                if to < self.width(inner) {
                    self.intern(Node::Resize(sign, inner), to)
                } else {
                    self.resize(sign, inner, to)
                }
            }
            _ => self.intern(Node::Resize(sign, expr), to),
        }
    }

    /// The bits from `low` up, which must be among its own. One bit must not be taken from an address.
    pub(crate) fn extract(&mut self, expr: Expr, low: u32, width: Width) -> Expr {
        self.extract_within(expr, low, width, DEPTH)
    }

    fn extract_within(&mut self, expr: Expr, low: u32, width: Width, depth: u32) -> Expr {
        if let Some(field) = self.field_within(expr, low, width, depth) {
            return field;
        }
        let whole = self.width(expr);
        if width == Width::BOOL {
            let [bit, zero] = [1 << low, 0].map(|value| self.number(whole, value));
            let kept = self.intern(Node::Binary(And, expr, bit), whole);
            let is_clear = self.intern(Node::Compare(Relation::Equal, kept, zero), Width::BOOL);
            return self.not(is_clear);
        }
        let count = self.number(whole, low.into());
        let lowered =
            if low == 0 { expr } else { self.intern(Node::Binary(LShr, expr, count), whole) };
        self.intern(Node::Resize(Sign::Unsigned, lowered), width)
    }

    /// Those bits, if they can be had from less than all of it.
    pub(super) fn field(&mut self, expr: Expr, low: u32, width: Width) -> Option<Expr> {
        self.field_within(expr, low, width, DEPTH)
    }

    fn field_within(&mut self, expr: Expr, low: u32, width: Width, depth: u32) -> Option<Expr> {
        let (whole, end, depth) = (self.width(expr), low + width.bits(), depth.checked_sub(1)?);
        debug_assert!(end <= whole.bits());
        let wanted = |bits: u128| width.wrap(bits >> low);
        let (inner, low) = match self[expr].node {
            _ if width == whole => return Some(expr),
            Node::Number(value) => return Some(self.number(width, wanted(value))),
            _ if wanted(self[expr].mask) == 0 => return Some(self.number(width, 0)),
            _ if let Some((condition, values)) = self.two_valued(expr) => {
                return Some(self.select_number(condition, width, values.map(wanted)));
            }
            // Whether a bit of an address is set is for the machine to say.
            _ if width == Width::BOOL && self[expr].has_address => return None,
            Node::Resize(_, inner) if end <= self.width(inner).bits() => (inner, low),
            Node::Resize(Sign::Unsigned, inner) => (inner, low),
            Node::Binary(Or | Xor, a, b) if wanted(self[a].mask) == 0 => (b, low),
            Node::Binary(Or | Xor, a, b) if wanted(self[b].mask) == 0 => (a, low),
            Node::Binary(And, a, b) if self.constant(b).map(wanted) == Some(width.ones()) => {
                (a, low)
            }
            Node::Binary(LShr, a, b) => (a, low + self.constant(b)? as u32),
            Node::Binary(Shl, a, b) => (a, low.checked_sub(self.constant(b)? as u32)?),
            // A choice of packed words is a choice of each field. It looks less deep, since it looks twice.
            Node::Select(condition, a, b) => {
                let fields = [a, b].map(|side| self.field_within(side, low, width, depth * 2 / 3));
                let is_packed = |index: usize| {
                    fields[index].is_some() && self.constant([a, b][index]).is_none()
                };
                if !(is_packed(0) || is_packed(1) || fields.iter().all(Option::is_some)) {
                    return None;
                }
                let [a, b] = [(a, fields[0]), (b, fields[1])].map(|(side, field)| {
                    field.unwrap_or_else(|| self.extract_within(side, low, width, 0))
                });
                return Some(self.select(condition, a, b));
            }
            _ => return None,
        };
        // Any bits past its end are zeros.
        let present = Width::new(self.width(inner).bits().checked_sub(low)?)?.min(width);
        if present == Width::BOOL && self[inner].has_address {
            return None;
        }
        let part = self.extract_within(inner, low, present, depth);
        Some(self.resize(Sign::Unsigned, part, width))
    }

    /// The lowest first. They must have 128 bits at most.
    pub(crate) fn concat(&mut self, parts: &[Expr]) -> Expr {
        let width = Width::of(parts.iter().map(|&part| self.width(part).bits()).sum());
        let (mut whole, mut at) = (self.number(width, 0), 0);
        for &part in parts {
            let wide = self.resize(Sign::Unsigned, part, width);
            let placed = self.by(Shl, wide, at);
            whole = self.binary(Or, whole, placed);
            at += u128::from(self.width(part).bits());
        }
        whole
    }

    /// Where its bits are from: a source, the first of them there, how many, and the first of them here.
    fn origin(&self, expr: Expr) -> (Expr, u32, u32, u32) {
        let unshifted = |expr: Expr, shift| match self[expr].node {
            Node::Binary(operator, inner, count)
                if operator == shift
                    && let Some(count) = self.constant(count) =>
            {
                (inner, count as u32)
            }
            _ => (expr, 0),
        };
        let (mut source, at) = unshifted(expr, Shl);
        let mut length = self.width(expr).bits() - at;
        while let Node::Resize(Sign::Unsigned, inner) = self[source].node {
            (source, length) = (inner, length.min(self.width(inner).bits()));
        }
        let (source, low) = unshifted(source, LShr);
        (source, low, length.min(self.width(source).bits() - low), at)
    }

    /// `a | b`, if they are neighbouring parts of one word.
    pub(super) fn rejoined(&mut self, a: Expr, b: Expr) -> Option<Expr> {
        let (mut lower, mut upper) = (self.origin(a), self.origin(b));
        if upper.3 < lower.3 {
            (lower, upper) = (upper, lower);
        }
        let (source, low, length, at) = lower;
        if (upper.0, upper.1, upper.3) != (source, low + length, at + length) {
            return None;
        }
        let both = self.extract(source, low, Width::of(length + upper.2));
        let wide = self.resize(Sign::Unsigned, both, self.width(a));
        Some(self.by(Shl, wide, at.into()))
    }
}
