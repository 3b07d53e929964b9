//! Comparisons of words, and their rewrite rules.

use super::{Atom, Node, Polynomial, Signedness, Width, Word, Words};
use crate::arena::Formula;
use kmt_syntax::deep;

impl Words {
    /// `if condition { then } else { otherwise }`
    pub(crate) fn choose(
        &mut self,
        condition: Formula,
        then: Formula,
        otherwise: Formula,
    ) -> Formula {
        let formulas = &mut self.formulas;
        match (then, otherwise) {
            _ if then == otherwise => then,
            (Formula::TRUE, _) => formulas.or(condition, otherwise),
            (_, Formula::TRUE) => formulas.or(!condition, then),
            _ => {
                let cases = [formulas.and(condition, then), formulas.and(!condition, otherwise)];
                formulas.any(cases)
            }
        }
    }

    /// If the word is a choice with a constant for a branch: `test` of each branch.
    fn by_branches(
        &mut self,
        word: Word,
        test: &dyn Fn(&mut Self, Word) -> Formula,
    ) -> Option<Formula> {
        let Node::Select(condition, a, b) = *self.node(word) else { return None };
        self.as_constant(a).or(self.as_constant(b))?;
        let [a, b] = [a, b].map(|branch| deep(|| test(self, branch)));
        Some(self.choose(condition, a, b))
    }

    pub(crate) fn is_zero(&mut self, word: Word) -> Formula {
        let (width, Polynomial { constant, terms }) = (self.width(word), self.polynomial(word));
        let zeros = |&(term, factor): &(Word, u128)| {
            self.ones(term).trailing_zeros() + factor.trailing_zeros()
        };
        let least_zeros = terms.iter().map(zeros).min().unwrap_or(u32::MAX);
        let rewritten = match terms[..] {
            [] => Some(Formula::of_bool(constant == 0)),
            _ if constant != 0 && constant.trailing_zeros() < least_zeros => Some(Formula::FALSE),
            _ if width == Width::BIT && constant == 1 => {
                let flipped = self.flip(word);
                Some(!self.is_zero(flipped))
            }
            [(_, factor), ..] if factor > width.sign_bit() => {
                let negated = self.negate(word);
                Some(self.is_zero(negated))
            }
            [(term, 1)] => self.equals_constant(term, constant.wrapping_neg() & width.mask()),
            _ => None,
        };
        rewritten.unwrap_or_else(|| self.intern_atom(Atom::Zero(word)))
    }

    fn equals_constant(&mut self, word: Word, bits: u128) -> Option<Formula> {
        match *self.node(word) {
            _ if bits > self.most(word) || bits & !self.ones(word) != 0 => Some(Formula::FALSE),
            Node::Resize(inner, Signedness::Unsigned) if self.width(inner) < self.width(word) => {
                Some(self.has_value(inner, bits))
            }
            _ => self.by_branches(word, &|words, branch| words.has_value(branch, bits)),
        }
    }

    pub(crate) fn has_value(&mut self, word: Word, bits: u128) -> Formula {
        let difference = self.affine(word, 1, bits.wrapping_neg());
        self.is_zero(difference)
    }

    pub(crate) fn equal(&mut self, a: Word, b: Word) -> Formula {
        let difference = self.subtract(a, b);
        self.is_zero(difference)
    }

    pub(crate) fn less(&mut self, a: Word, b: Word, signedness: Signedness) -> Formula {
        let width = self.width(a);
        let signedness = if self.is_natural(a) && self.is_natural(b) {
            Signedness::Unsigned
        } else {
            signedness
        };
        let ends = |word| match (self.as_constant(word), signedness) {
            (Some(bits), _) => [width.ordinal(bits, signedness); 2],
            (None, Signedness::Signed) if !self.is_natural(word) => [0, width.mask()],
            (None, _) => [0, self.most(word)].map(|bits| width.ordinal(bits, signedness)),
        };
        let ([least_a, most_a], [least_b, most_b]) = (ends(a), ends(b));
        if a == b || least_a >= most_b || most_a < least_b {
            return Formula::of_bool(most_a < least_b);
        }
        let rewritten = match (self.as_constant(a), self.as_constant(b)) {
            (Some(bits), _) if least_a == least_b => Some(!self.has_value(b, bits)),
            // A constant stands on the right, so that `x > 3` and `x >= 4` are one atom.
            (Some(bits), _) => {
                let next = self.constant(bits.wrapping_add(1), width);
                Some(!self.less(b, next, signedness))
            }
            (_, Some(bits)) if least_b == least_a + 1 => {
                Some(self.has_value(a, bits.wrapping_sub(1)))
            }
            (_, Some(_)) => self.by_branches(a, &|words, branch| words.less(branch, b, signedness)),
            _ => None,
        };
        rewritten.unwrap_or_else(|| self.intern_atom(Atom::Less(a, b, signedness)))
    }

    pub(crate) fn at_most(&mut self, a: Word, b: Word, signedness: Signedness) -> Formula {
        !self.less(b, a, signedness)
    }

    /// `low <= word <= high`, unsigned.
    pub(crate) fn between(&mut self, word: Word, low: u128, high: u128) -> Formula {
        if low == high {
            return self.has_value(word, low);
        }
        let [low, high] = [low, high].map(|end| self.constant(end, self.width(word)));
        let ends =
            [(low, word), (word, high)].map(|(a, b)| self.at_most(a, b, Signedness::Unsigned));
        self.formulas.all(ends)
    }
}
