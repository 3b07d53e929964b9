//! Arithmetic in which an operand may be an address.

use super::Machine;
use super::layout::{HIGH, LOW};
use super::objects::Kind;
use crate::bits::Operator::{self, Add, And, Mul, Or, Sub, UDiv, URem};
use crate::bits::{Relation, Sign, Width};
use crate::program::Source;
use crate::value::{Bounds, Expr, Target};

/// Two addresses that both have more are taken as numbers, and not a pair of cases at a time.
const MOST_CASES: usize = 64;

/// Wider arithmetic is left to algebra, which casts only hinder.
const NARROW: u32 = 20;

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
}
