//! LLVM's intrinsics on integers.

use super::{Machine, Step};
use crate::bits::Operator::{self, *};
use crate::bits::Sign::{self, Signed, Unsigned};
use crate::bits::{Relation, Width};
use crate::gap::Reason;
use crate::value::Expr;

#[derive(Clone, Copy)]
pub(super) enum Intrinsic {
    /// It gives its first argument back.
    Identity,
    /// `is.constant`, for which "no" is always allowed.
    False,
    Mask,
    Min(Sign),
    Max(Sign),
    /// -1, 0 or 1.
    Order(Sign),
    Abs,
    Overflowing(Sign, Operator),
    Saturating(Sign, Operator),
    CountOnes,
    LeadingZeros,
    TrailingZeros,
    /// In groups of this many bits.
    Reverse(u32),
    /// `fshl` or `fshr`
    Funnel(Operator),
}

impl Intrinsic {
    pub(super) fn named(name: &str) -> Option<Self> {
        let is_type = |part: &&str| {
            part.strip_prefix(['i', 'p']).is_some_and(|bits| bits.parse::<u32>().is_ok())
        };
        let parts: Vec<_> = name.split('.').skip(1).filter(|part| !is_type(part)).collect();
        let (first, stem) = parts.first()?.split_at_checked(1)?;
        let sign =
            [("u", Unsigned), ("s", Signed)].into_iter().find(|it| it.0 == first).map(|it| it.1);
        let operator = [("add", Add), ("sub", Sub), ("mul", Mul)]
            .into_iter()
            .find(|it| it.0 == stem)
            .map(|it| it.1);
        Some(match parts[..] {
            ["expect"] | ["threadlocal", "address"] => Self::Identity,
            ["is", "constant"] => Self::False,
            ["ptrmask"] => Self::Mask,
            ["umin" | "smin"] => Self::Min(sign?),
            ["umax" | "smax"] => Self::Max(sign?),
            ["ucmp" | "scmp"] => Self::Order(sign?),
            ["abs"] => Self::Abs,
            [_, "with", "overflow"] => Self::Overflowing(sign?, operator?),
            [_, "sat"] => Self::Saturating(sign?, operator.filter(|&operator| operator != Mul)?),
            ["ctpop"] => Self::CountOnes,
            ["ctlz"] => Self::LeadingZeros,
            ["cttz"] => Self::TrailingZeros,
            ["bswap"] => Self::Reverse(8),
            ["bitreverse"] => Self::Reverse(1),
            ["fshl"] => Self::Funnel(Shl),
            ["fshr"] => Self::Funnel(LShr),
            _ => return None,
        })
    }

    /// How many of its arguments matter. Any other only says when the result is poison.
    fn arity(self) -> usize {
        match self {
            Self::Identity
            | Self::False
            | Self::Abs
            | Self::CountOnes
            | Self::LeadingZeros
            | Self::TrailingZeros
            | Self::Reverse(_) => 1,
            Self::Mask
            | Self::Min(_)
            | Self::Max(_)
            | Self::Order(_)
            | Self::Overflowing(..)
            | Self::Saturating(..) => 2,
            Self::Funnel(_) => 3,
        }
    }
}

impl Machine<'_> {
    pub(super) fn intrinsic(
        &mut self,
        intrinsic: Intrinsic,
        given: &[Expr],
        results: &[Width],
    ) -> Step<Vec<Expr>> {
        let is_uniform = |given: &&[Expr]| {
            given.iter().all(|&it| self.exprs.width(it) == self.exprs.width(given[0]))
        };
        let Some(given) = given.get(..intrinsic.arity()).filter(is_uniform) else {
            return self.give_up(Reason::Undefined);
        };
        let (a, b, width) = (given[0], given[given.len().min(2) - 1], self.exprs.width(given[0]));
        self.spend(width.bits() as usize / 8)?;
        Ok(vec![match intrinsic {
            Intrinsic::Identity => a,
            Intrinsic::False => Expr::FALSE,
            Intrinsic::Mask => self.binary(And, a, b),
            Intrinsic::Min(sign) | Intrinsic::Max(sign) => {
                let is_less = self.compare(Relation::Less(sign), a, b);
                if matches!(intrinsic, Intrinsic::Min(_)) {
                    self.select(is_less, a, b)
                } else {
                    self.select(is_less, b, a)
                }
            }
            Intrinsic::Order(sign) => {
                let [is_less, is_same] =
                    [Relation::Less(sign), Relation::Equal].map(|it| self.compare(it, a, b));
                let [below, same, above] = [u128::MAX, 0, 1]
                    .map(|it| self.exprs.number(*results.first().unwrap_or(&width), it));
                let rest = self.select(is_same, same, above);
                self.select(is_less, below, rest)
            }
            Intrinsic::Abs => {
                let (is_negative, zero) = (self.is_negative(a), self.exprs.like(a, 0));
                let opposite = self.binary(Sub, zero, a);
                self.select(is_negative, opposite, a)
            }
            Intrinsic::Overflowing(sign, operator) => {
                return Ok(self.overflowing(sign, operator, a, b).into());
            }
            Intrinsic::Saturating(sign, operator) => self.saturating(sign, operator, a, b),
            Intrinsic::CountOnes => self.count_ones(a),
            Intrinsic::LeadingZeros => self.first_that(a, |this, a, index| {
                let bit = this.exprs.like(a, width.sign_bit() >> index);
                let is_below = this.is_below(a, bit);
                this.exprs.not(is_below)
            }),
            Intrinsic::TrailingZeros => {
                self.first_that(a, |this, a, index| this.exprs.extract(a, index, Width::BOOL))
            }
            Intrinsic::Reverse(group) if !width.bits().is_multiple_of(group) => {
                return self.give_up(Reason::Undefined);
            }
            Intrinsic::Reverse(group) => {
                let groups = self.groups(a, group);
                self.exprs.concat(&Vec::from_iter(groups.into_iter().rev()))
            }
            Intrinsic::Funnel(direction) => self.funnel(direction, a, b, given[2]),
        }])
    }

    pub(super) fn is_negative(&mut self, value: Expr) -> Expr {
        let zero = self.exprs.like(value, 0);
        self.compare(Relation::Less(Signed), value, zero)
    }

    /// The result, and whether it has wrapped. A wider word says that most plainly.
    fn overflowing(&mut self, sign: Sign, operator: Operator, a: Expr, b: Expr) -> [Expr; 2] {
        let (width, result) = (self.exprs.width(a), self.binary(operator, a, b));
        let wide = Width::new(if operator == Mul { 2 * width.bits() } else { width.bits() + 1 });
        let has_wrapped = match (sign, operator, wide) {
            (Unsigned, Add, _) => self.is_below(result, a),
            (Unsigned, Sub, _) => self.is_below(a, b),
            (_, _, Some(wide)) => {
                let [a, b] = [a, b].map(|side| self.exprs.resize(sign, side, wide));
                let exact = self.exprs.binary(operator, a, b);
                let (above_least, ones) = (
                    self.exprs.by(Add, exact, width.least(sign)),
                    self.exprs.like(a, width.ones()),
                );
                self.is_below(ones, above_least)
            }
            (_, Mul, None) => self.wide_product_wraps(sign, [a, b], result),
            (_, _, None) => {
                let fell = self.compare(
                    Relation::Less(Signed),
                    if operator == Add { result } else { a },
                    if operator == Add { a } else { result },
                );
                let should = self.is_negative(b);
                self.exprs.binary(Xor, fell, should)
            }
        };
        [result, has_wrapped]
    }

    fn wide_product_wraps(&mut self, sign: Sign, [a, b]: [Expr; 2], product: Expr) -> Expr {
        let width = self.exprs.width(a);
        let half = |negative: u128| {
            crate::value::Bounds::between(
                width,
                negative.wrapping_neg(),
                (1 << (width.bits() / 2)) - 1 - negative,
            )
        };
        let small = half(if sign == Signed { 1 << (width.bits() / 2 - 1) } else { 0 });
        if small.covers(self.bounds(a)) && small.covers(self.bounds(b)) {
            return Expr::FALSE;
        }
        let (a, b) = if self.exprs.constant(b).is_some() { (b, a) } else { (a, b) };
        let back = self.exprs.binary(if sign == Signed { SDiv } else { UDiv }, product, a);
        let [is_zero, is_back] = [self.is(a, 0), self.compare(Relation::Equal, back, b)];
        let fits = self.exprs.or(is_zero, is_back);
        // The quotient wraps too, for the least number times -1.
        let [is_minus_one, is_least] = [self.is(a, u128::MAX), self.is(b, width.sign_bit())];
        let is_odd_one =
            if sign == Signed { self.exprs.and(is_minus_one, is_least) } else { Expr::FALSE };
        let is_other = self.exprs.not(fits);
        self.exprs.or(is_other, is_odd_one)
    }

    fn saturating(&mut self, sign: Sign, operator: Operator, a: Expr, b: Expr) -> Expr {
        let (width, [result, has_wrapped]) =
            (self.exprs.width(a), self.overflowing(sign, operator, a, b));
        let [least, most] = [0, u128::MAX].map(|end| self.exprs.like(a, end ^ width.least(sign)));
        let is_low = match sign {
            Signed => self.is_negative(a),
            Unsigned => self.exprs.number(Width::BOOL, (operator == Sub).into()),
        };
        let end = self.exprs.select(is_low, least, most);
        self.select(has_wrapped, end, result)
    }

    /// The lowest first.
    fn groups(&mut self, value: Expr, bits: u32) -> Vec<Expr> {
        let value = self.integer(value);
        let starts = (0..self.exprs.width(value).bits()).step_by(bits as usize);
        starts.map(|start| self.exprs.extract(value, start, Width::of(bits))).collect()
    }

    fn count_ones(&mut self, value: Expr) -> Expr {
        let width = self.exprs.width(value);
        let narrow = Width::fitting(width.bits().into());
        let mut count = self.exprs.number(narrow, 0);
        for bit in self.groups(value, 1) {
            let one = self.exprs.resize(Unsigned, bit, narrow);
            count = self.exprs.binary(Add, count, one);
        }
        self.exprs.resize(Unsigned, count, width)
    }

    /// The first index below the width that passes a test, or else the width.
    fn first_that(&mut self, value: Expr, test: impl Fn(&mut Self, Expr, u32) -> Expr) -> Expr {
        let (value, width) = (self.integer(value), self.exprs.width(value));
        let narrow = Width::fitting(width.bits().into());
        let mut first = self.exprs.number(narrow, width.bits().into());
        for index in (0..width.bits()).rev() {
            let (passes, number) =
                (test(self, value, index), self.exprs.number(narrow, index.into()));
            first = self.exprs.select(passes, number, first);
        }
        self.exprs.resize(Unsigned, first, width)
    }

    /// Shifts `high` and `low` as one word, and keeps the half that it shifts towards.
    fn funnel(&mut self, direction: Operator, high: Expr, low: Expr, count: Expr) -> Expr {
        let bits = self.exprs.like(count, self.exprs.width(count).bits().into());
        let count = self.exprs.binary(URem, count, bits);
        let rest = self.exprs.binary(Sub, bits, count);
        let (up, down, unshifted) =
            if direction == Shl { (count, rest, high) } else { (rest, count, low) };
        let [upper, lower] = [self.exprs.binary(Shl, high, up), self.exprs.binary(LShr, low, down)];
        let (is_still, shifted) = (self.is(count, 0), self.exprs.binary(Or, upper, lower));
        self.exprs.select(is_still, unshifted, shifted)
    }
}
