//! The operations that are no polynomials, and their rewrite rules.

use super::Operator::{And, Div, Or, Rem, Shl, Shr, Xor};
use super::Signedness::{Signed, Unsigned};
use super::{Node, Operator, Polynomial, Signedness, Width, Word, Words};
use crate::arena::Formula;

impl Words {
    pub(crate) fn apply(&mut self, operator: Operator, a: Word, b: Word) -> Word {
        let (width, is_symmetric) = (self.width(a), matches!(operator, And | Or | Xor));
        let order = |word| (self.as_constant(word).is_some(), word);
        let (a, b) = if is_symmetric && order(a) > order(b) { (b, a) } else { (a, b) };
        let rewritten = match (self.as_constant(a), self.as_constant(b)) {
            (Some(a), Some(b)) => Some(self.constant(operator.value(a, b, width), width)),
            (Some(0), None) => Some(a),
            (None, Some(constant)) => self.with_constant(operator, a, constant),
            _ => None,
        };
        let rewritten = rewritten.or_else(|| self.with_any(operator, a, b));
        rewritten.unwrap_or_else(|| self.intern(Node::Apply(operator, a, b), width))
    }

    pub(crate) fn apply_constant(&mut self, operator: Operator, a: Word, constant: u128) -> Word {
        let constant = self.constant(constant, self.width(a));
        self.apply(operator, a, constant)
    }

    fn with_constant(&mut self, operator: Operator, a: Word, constant: u128) -> Option<Word> {
        let width = self.width(a);
        let (count, is_minus_one) = (constant % u128::from(width.bits()), constant == width.mask());
        let inner = match *self.node(a) {
            Node::Apply(own, word, other) if own == operator => {
                self.as_constant(other).map(|it| (word, it))
            }
            _ => None,
        };
        Some(match (operator, constant, inner) {
            (Shl, ..) => self.affine(a, 1 << count, 0),
            (Shr(Unsigned), ..) => self.apply_constant(Div(Unsigned), a, 1 << count),
            (Shr(Signed), ..) if count == 0 => a,
            (Div(_), 0, _) | (Rem(_), 1, _) => self.constant(0, width),
            (Div(_), 1, _) | (Rem(_), 0, _) => a,
            (Div(Signed), ..) if is_minus_one => self.negate(a),
            (Div(Unsigned), ..) if self.most(a) < constant => self.constant(0, width),
            // With the case before, the product fits.
            (Div(Unsigned), _, Some((word, divisor))) => {
                self.apply_constant(operator, word, divisor * constant)
            }
            (Rem(Unsigned), ..) if self.most(a) < constant => a,
            (Rem(Unsigned), ..) if constant.is_power_of_two() => {
                self.apply_constant(And, a, constant - 1)
            }
            (And, ..) if self.ones(a) & !constant == 0 => a,
            (Or, ..) if self.ones(a) & !constant == 0 => self.constant(constant, width),
            (Xor, ..) if is_minus_one => self.flip(a),
            (Xor, ..) if constant == width.sign_bit() => self.affine(a, 1, constant),
            (And | Or | Xor, _, Some((word, other))) => {
                self.apply_constant(operator, word, operator.value(constant, other, width))
            }
            _ => return None,
        })
    }

    fn with_any(&mut self, operator: Operator, a: Word, b: Word) -> Option<Word> {
        let (width, are_natural) = (self.width(a), self.is_natural(a) && self.is_natural(b));
        let undone = |whole, part| match *self.node(whole) {
            Node::Apply(Xor, x, y) if x == part || y == part => Some(if x == part { y } else { x }),
            _ => None,
        };
        Some(match operator {
            Div(Signed) if are_natural => self.apply(Div(Unsigned), a, b),
            Rem(Signed) if are_natural => self.apply(Rem(Unsigned), a, b),
            Shr(Signed) if self.is_natural(a) => self.apply(Shr(Unsigned), a, b),
            And | Or if a == b => a,
            Xor | Rem(_) if a == b => self.constant(0, width),
            Xor if let Some(rest) = undone(a, b).or(undone(b, a)) => rest,
            And if self.ones(a) & self.ones(b) == 0 => self.constant(0, width),
            Or | Xor if self.ones(a) & self.ones(b) == 0 => self.add(a, b),
            And | Or | Xor if width == Width::BIT => {
                let [a, b] = [a, b].map(|word| !self.is_zero(word));
                let holds = match operator {
                    And => self.formulas.and(a, b),
                    Or => self.formulas.or(a, b),
                    _ => self.choose(a, !b, b),
                };
                self.flag(holds)
            }
            _ => return None,
        })
    }

    /// One bit, which is 1 where the condition holds.
    pub(crate) fn flag(&mut self, condition: Formula) -> Word {
        let [one, zero] = [1, 0].map(|bit| self.constant(bit, Width::BIT));
        self.select(condition, one, zero)
    }

    /// `word as` a type of this width, if the word is read so.
    pub(crate) fn resize(&mut self, word: Word, signedness: Signedness, width: Width) -> Word {
        let own = self.width(word);
        let is_narrowed = width < own;
        let signedness = if is_narrowed || self.is_natural(word) { Unsigned } else { signedness };
        let resized = |words: &mut Self, word| words.resize(word, signedness, width);
        let is_constant = |word| self.as_constant(word).is_some();
        match self.node(word).clone() {
            _ if width == own => word,
            _ if let Some(bits) = self.as_constant(word) => self
                .constant(own.as_type(signedness).wrap(bits.cast_signed()).cast_unsigned(), width),
            Node::Select(condition, a, b) if is_constant(a) && is_constant(b) => {
                let [a, b] = [a, b].map(|word| resized(self, word));
                self.select(condition, a, b)
            }
            Node::Resize(inner, how)
                if is_narrowed || self.width(inner) < own && how == signedness =>
            {
                self.resize(inner, how, width)
            }
            Node::Resize(inner, _)
                if signedness == Unsigned
                    && self.width(inner) > own
                    && self.most(inner) <= own.mask() =>
            {
                self.resize(inner, Unsigned, width)
            }
            // Only next to the inputs, since a walk further down could meet a part many times.
            Node::Sum(sum)
                if is_narrowed && sum.terms.iter().all(|term| self.is_shallow(term.0)) =>
            {
                let mut narrow = Polynomial::of_constant(sum.constant);
                for (term, factor) in sum.terms {
                    let term = resized(self, term);
                    self.accumulate(&mut narrow, term, factor);
                }
                self.sum(narrow, width)
            }
            Node::Product(factors) if is_narrowed && self.is_shallow(word) => {
                let one = self.constant(1, width);
                factors.into_iter().fold(one, |product, factor| {
                    let factor = resized(self, factor);
                    self.multiply(product, factor)
                })
            }
            _ => self.intern(Node::Resize(word, signedness), width),
        }
    }

    /// Whether it is an input at some width, or a product of those.
    fn is_shallow(&self, word: Word) -> bool {
        self.factors(&word).iter().all(|&factor| {
            let inner =
                if let Node::Resize(inner, _) = *self.node(factor) { inner } else { factor };
            matches!(self.node(inner), Node::Input(_))
        })
    }

    /// `if condition { then } else { otherwise }`. The terms that the two share stand outside, so that
    /// they can cancel.
    pub(crate) fn select(&mut self, condition: Formula, then: Word, otherwise: Word) -> Word {
        if condition.is_negated() {
            return self.select(!condition, otherwise, then);
        }
        let branch = |word, is_then| match *self.node(word) {
            Node::Select(own, a, b) if own == condition => {
                if is_then {
                    a
                } else {
                    b
                }
            }
            _ => word,
        };
        let (then, otherwise, width) =
            (branch(then, true), branch(otherwise, false), self.width(then));
        if condition == Formula::TRUE || then == otherwise {
            return then;
        }
        let (mut common, other) = (self.polynomial(then), self.polynomial(otherwise));
        common.terms.retain(|term| other.terms.binary_search(term).is_ok());
        if common.terms.is_empty() {
            return self.intern(Node::Select(condition, then, otherwise), width);
        }
        let common = self.sum(Polynomial { constant: 0, ..common }, width);
        let [then, otherwise] = [then, otherwise].map(|word| self.subtract(word, common));
        let rest = self.intern(Node::Select(condition, then, otherwise), width);
        self.add(common, rest)
    }
}
