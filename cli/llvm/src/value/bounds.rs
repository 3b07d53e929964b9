//! What is known of a word without a search: a strided interval that may wrap round.
//!
//! Branches are pruned on these, so each function's result must hold every value that can arise.

use crate::bits::{Operator, Relation, Sign, Width};

/// `low`, `low + step` and so on, up to `low + span`, modulo 2^width.
///
/// `span` fits the width and is a multiple of `step`, which is 0 just when `span` is.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Bounds {
    pub(crate) width: Width,
    pub(crate) low: u128,
    pub(crate) span: u128,
    pub(crate) step: u128,
}

fn gcd(mut a: u128, mut b: u128) -> u128 {
    while b != 0 && a != 1 {
        (a, b) = (b, a % b);
    }
    a
}

impl Bounds {
    fn new(width: Width, low: u128, span: u128, step: u128) -> Self {
        debug_assert!(span <= width.ones() && span.is_multiple_of(step));
        Self { width, low: width.wrap(low), span, step: if span == 0 { 0 } else { step } }
    }

    /// If the span is too long, all that is left is the lowest bits.
    fn spanning(width: Width, low: u128, span: Option<u128>, step: u128) -> Self {
        match span {
            Some(span) if span <= width.ones() => Self::new(width, low, span, step),
            _ => Self::congruent(width, low, step),
        }
    }

    fn congruent(width: Width, member: u128, step: u128) -> Self {
        let fixed = width.wrap(step).wrapping_sub(1) & !step & width.ones();
        Self::new(width, member & fixed, width.ones() - fixed, fixed.wrapping_add(1))
    }

    pub(crate) fn any(width: Width) -> Self {
        Self::between(width, 0, width.ones())
    }

    pub(crate) fn exactly(width: Width, value: u128) -> Self {
        Self::new(width, value, 0, 0)
    }

    pub(crate) fn between(width: Width, first: u128, last: u128) -> Self {
        Self::new(width, first, width.minus(last, first), 1)
    }

    pub(crate) fn constant(self) -> Option<u128> {
        (self.span == 0).then_some(self.low)
    }

    /// The same, or wider, so that it does not wrap round as an unsigned number.
    pub(crate) fn straight(self) -> Self {
        if self.span <= self.width.ones() - self.low { self } else { self.loosened() }
    }

    /// With no bound but on the lowest bits.
    pub(crate) fn loosened(self) -> Self {
        Self::congruent(self.width, self.low, self.step)
    }

    pub(crate) fn min(self) -> u128 {
        self.straight().low
    }

    pub(crate) fn max(self) -> u128 {
        self.straight().low + self.straight().span
    }

    /// The bits that may be set.
    pub(crate) fn mask(self) -> u128 {
        let loose = self.loosened();
        Width::fitting(self.max()).ones() & (loose.low | loose.span)
    }

    pub(crate) fn values(self) -> impl Iterator<Item = u128> {
        (0..=self.span / self.step.max(1))
            .map(move |index| self.width.wrap(self.low.wrapping_add(index * self.step)))
    }

    fn shifted(self, by: u128) -> Self {
        Self { low: self.width.wrap(self.low.wrapping_add(by)), ..self }
    }

    fn negated(self) -> Self {
        Self { low: self.width.minus(0, self.low.wrapping_add(self.span)), ..self }
    }

    pub(crate) fn covers(self, other: Self) -> bool {
        let (start, loose) = (self.width.minus(other.low, self.low), self.loosened());
        let is_whole = (self.span, self.step) == (loose.span, loose.step);
        start.is_multiple_of(self.step)
            && other.step.is_multiple_of(self.step)
            && (is_whole || start.checked_add(other.span).is_some_and(|end| end <= self.span))
    }

    pub(crate) fn join(self, other: Self) -> Self {
        let from = |first: Self, second: Self| {
            let gap = self.width.minus(second.low, first.low);
            let span = gap.checked_add(second.span).map(|span| span.max(first.span));
            Self::spanning(self.width, first.low, span, gcd(gcd(first.step, second.step), gap))
        };
        let (forwards, backwards) = (from(self, other), from(other, self));
        if backwards.span < forwards.span { backwards } else { forwards }
    }

    /// `None` if they share no value.
    pub(crate) fn meet(self, other: Self) -> Option<Self> {
        let (coarse, fine) = if other.span == 0 || self.span != 0 && other.step > self.step {
            (other, self)
        } else {
            (self, other)
        };
        let start = self.width.minus(fine.low, coarse.low);
        let end = self.width.wrap(start.wrapping_add(fine.span));
        if start <= end {
            return coarse.part(start, end);
        }
        match (coarse.part(0, end), coarse.part(start, coarse.span)) {
            (Some(first), Some(last)) => Some(first.join(last)),
            (first, last) => first.or(last),
        }
    }

    /// Those that are at most `last`, in bounds that hold none above it and do not wrap round.
    pub(crate) fn up_to(self, last: u128) -> Option<Self> {
        let straight = self.meet(Self::between(self.width, 0, last))?.straight();
        straight.part(0, last.checked_sub(straight.low)?)
    }

    /// The values that are from `start` to `end` above `low`.
    fn part(self, start: u128, end: u128) -> Option<Self> {
        let (step, end) = (self.step.max(1), end.min(self.span));
        let (start, end) = (start.checked_next_multiple_of(step)?, end - end % step);
        Some(Self::new(self.width, self.low.wrapping_add(start), end.checked_sub(start)?, step))
    }

    /// Both sides, given whether they are so related. `None` if they cannot be.
    pub(crate) fn given(
        self,
        relation: Relation,
        other: Self,
        holds: bool,
    ) -> Option<(Self, Self)> {
        let width = self.width;
        let without = |bounds: Self, hole: Self| match hole.constant() {
            Some(hole) => {
                bounds.meet(Self::between(width, hole.wrapping_add(1), hole.wrapping_sub(1)))
            }
            None => Some(bounds),
        };
        match relation {
            Relation::Equal if holds => self.meet(other).map(|both| (both, both)),
            Relation::Equal => without(self, other).zip(without(other, self)),
            Relation::Less(sign) => {
                let (origin, gap) = (width.least(sign), u128::from(holds));
                let (lesser, greater) = if holds { (self, other) } else { (other, self) };
                let most = greater.shifted(origin).max().checked_sub(gap)?;
                let least = lesser
                    .shifted(origin)
                    .min()
                    .checked_add(gap)
                    .filter(|&it| it <= width.ones())?;
                let lesser = lesser.meet(Self::between(width, 0, most).shifted(origin))?;
                let greater =
                    greater.meet(Self::between(width, least, width.ones()).shifted(origin))?;
                Some(if holds { (lesser, greater) } else { (greater, lesser) })
            }
        }
    }

    pub(crate) fn compare(self, relation: Relation, other: Self) -> Self {
        match [false, true].map(|holds| self.given(relation, other, holds).is_some()) {
            [true, true] => Self::any(Width::BOOL),
            [_, can_hold] => Self::exactly(Width::BOOL, can_hold.into()),
        }
    }

    pub(crate) fn resize(self, sign: Sign, to: Width) -> Self {
        if to <= self.width {
            return Self::spanning(to, self.low, Some(self.span), self.step);
        }
        let origin = self.width.least(sign);
        Self { width: to, ..self.shifted(origin).straight() }.shifted(origin.wrapping_neg())
    }

    pub(crate) fn binary(self, operator: Operator, other: Self) -> Self {
        use Operator::*;
        let (width, a, b) = (self.width, self.straight(), other.straight());
        let up_to = |most| Self::between(width, 0, most);
        let count = other.constant().map(|count| count % u128::from(width.bits()));
        let is_natural = |bounds: Self| bounds.max() < width.sign_bit();
        match (operator, other.constant()) {
            (_, Some(right)) if self.span == 0 => {
                Self::exactly(width, operator.apply(width, self.low, right))
            }
            (Add, _) => {
                let span = self.span.checked_add(other.span);
                Self::spanning(
                    width,
                    self.low.wrapping_add(other.low),
                    span,
                    gcd(self.step, other.step),
                )
            }
            (Sub, _) => self.binary(Add, other.negated()),
            (Mul, Some(factor)) if factor > width.sign_bit() => {
                self.times(width.minus(0, factor)).negated()
            }
            (Mul, Some(factor)) => self.times(factor),
            (Mul | And | Or | Xor, None) if self.span == 0 => other.binary(operator, self),
            (Mul, None) => {
                match a.max().checked_mul(b.max()).filter(|&most| most <= width.ones()) {
                    Some(most) => Self::between(width, a.low * b.low, most),
                    None => Self::any(width),
                }
            }
            (Shl, _) if let Some(count) = count => self.times(1 << count),
            (Shl, _) if b.max() < u128::from(a.max().leading_zeros() + width.bits() - 128) => {
                Self::between(width, a.low << b.low, a.max() << b.max())
            }
            (LShr, _) if let Some(count) = count => a.divided(1 << count),
            (UDiv, Some(divisor @ 1..)) => a.divided(divisor),
            (UDiv, _) if b.low > 0 => Self::between(width, a.low / b.max(), a.max() / b.low),
            (LShr | UDiv, _) => up_to(a.max()),
            (URem, Some(modulus @ 1..)) => a.remainder(modulus),
            (URem, _) if b.low > 0 => up_to(a.max().min(b.max() - 1)),
            (URem, _) => up_to(a.max()),
            (And, Some(mask)) if mask & mask.wrapping_add(1) == 0 && mask < width.ones() => {
                a.remainder(mask + 1)
            }
            (And, _) => Self::within(width, a.mask() & b.mask(), 0, a.max().min(b.max())),
            (Or, _) if a.mask() & b.mask() == 0 => a.binary(Add, b),
            (Or, _) => Self::within(width, a.mask() | b.mask(), a.low.max(b.low), width.ones()),
            (Xor, Some(mask)) if mask == width.ones() => self.negated().shifted(mask),
            (Xor, _) => Self::within(width, a.mask() | b.mask(), 0, width.ones()),
            (SDiv, _) if is_natural(a) && is_natural(b) => a.binary(UDiv, b),
            (SRem, _) if is_natural(a) && is_natural(b) => a.binary(URem, b),
            (SRem, _) if b.low > 0 && is_natural(b) => {
                Self::between(width, width.minus(1, b.max()), b.max() - 1)
            }
            (AShr, _) if is_natural(a) => a.binary(LShr, other),
            (AShr, _) if let Some(count) = count => {
                let biased = self.shifted(width.sign_bit()).straight().divided(1 << count);
                biased.shifted((width.sign_bit() >> count).wrapping_neg())
            }
            (Shl | AShr | SDiv | SRem, _) => Self::any(width),
        }
    }

    fn times(self, factor: u128) -> Self {
        let (low, step) = (self.low.wrapping_mul(factor), self.step.wrapping_mul(factor));
        Self::spanning(self.width, low, self.span.checked_mul(factor), step)
    }

    /// It must be straight.
    fn divided(self, divisor: u128) -> Self {
        let (low, step) = (
            self.low / divisor,
            if self.step.is_multiple_of(divisor) { self.step / divisor } else { 1 },
        );
        Self::new(self.width, low, self.max() / divisor - low, step)
    }

    /// It must be straight.
    fn remainder(self, modulus: u128) -> Self {
        if self.low / modulus == self.max() / modulus {
            return Self { low: self.low % modulus, ..self };
        }
        let step = gcd(self.step, modulus);
        Self::new(self.width, self.low % step, modulus - step, step)
    }

    /// The values from `least` to `most` that have no bit outside `mask`. There must be one.
    fn within(width: Width, mask: u128, least: u128, most: u128) -> Self {
        let all = Self::new(width, 0, mask, mask & mask.wrapping_neg());
        all.part(least, most).unwrap_or(all)
    }
}
