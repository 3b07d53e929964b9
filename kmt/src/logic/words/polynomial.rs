//! Sums and products, as polynomials modulo 2^width.

use super::{Node, Width, Word, Words};
use crate::base::List;

/// A longer sum is one term of those that use it, or a long program would take quadratic room.
const MOST_TERMS: usize = 32;
/// Past these, a product of sums is not multiplied out.
const MOST_PRODUCTS: usize = 24;
const MOST_FACTORS: usize = 4;

#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub(crate) struct Polynomial {
    pub(crate) constant: u128,
    /// Words with their coefficients. In a node, they ascend and no coefficient is 0.
    pub(crate) terms: List<(Word, u128)>,
}

impl Polynomial {
    pub(crate) fn of_constant(constant: u128) -> Self {
        Self { constant, terms: List::new() }
    }
}

impl Words {
    pub(crate) fn constant(&mut self, bits: u128, width: Width) -> Word {
        self.intern(Node::Sum(Polynomial::of_constant(bits & width.mask())), width)
    }

    pub(crate) fn polynomial(&self, word: Word) -> Polynomial {
        let mut sum = Polynomial::default();
        self.accumulate(&mut sum, word, 1);
        sum
    }

    /// Adds `factor · word`.
    pub(crate) fn accumulate(&self, sum: &mut Polynomial, word: Word, factor: u128) {
        match self.node(word) {
            Node::Sum(own) if own.terms.len() <= MOST_TERMS => {
                sum.constant = sum.constant.wrapping_add(own.constant.wrapping_mul(factor));
                sum.terms
                    .extend(own.terms.iter().map(|&(word, own)| (word, own.wrapping_mul(factor))));
            }
            _ => sum.terms.push((word, factor)),
        }
    }

    /// The terms may come in any order.
    pub(crate) fn sum(&mut self, mut sum: Polynomial, width: Width) -> Word {
        self.budget().spend(4 + 2 * sum.terms.len());
        debug_assert!(sum.terms.iter().all(|term| self.width(term.0) == width));
        sum.terms.sort_unstable_by_key(|term| term.0);
        let merged = sum.terms.chunk_by(|a, b| a.0 == b.0).map(|same| {
            (same[0].0, same.iter().map(|term| term.1).fold(0, u128::wrapping_add) & width.mask())
        });
        let terms: List<_> = merged.filter(|term| term.1 != 0).collect();
        match (sum.constant & width.mask(), &terms[..]) {
            (0, &[(only, 1)]) => only,
            (constant, _) => self.intern(Node::Sum(Polynomial { constant, terms }), width),
        }
    }

    /// `a + factor · b`
    fn add_multiple(&mut self, a: Word, b: Word, factor: u128) -> Word {
        let mut sum = self.polynomial(a);
        self.accumulate(&mut sum, b, factor);
        self.sum(sum, self.width(a))
    }

    pub(crate) fn add(&mut self, a: Word, b: Word) -> Word {
        self.add_multiple(a, b, 1)
    }

    pub(crate) fn subtract(&mut self, a: Word, b: Word) -> Word {
        self.add_multiple(a, b, u128::MAX)
    }

    /// `factor · word + addend`
    pub(crate) fn affine(&mut self, word: Word, factor: u128, addend: u128) -> Word {
        let mut sum = Polynomial::of_constant(addend);
        self.accumulate(&mut sum, word, factor);
        self.sum(sum, self.width(word))
    }

    pub(crate) fn negate(&mut self, word: Word) -> Word {
        self.affine(word, u128::MAX, 0)
    }

    pub(crate) fn flip(&mut self, word: Word) -> Word {
        self.affine(word, u128::MAX, u128::MAX)
    }

    pub(crate) fn multiply(&mut self, a: Word, b: Word) -> Word {
        for (word, other) in [(a, b), (b, a)] {
            if let Some(factor) = self.as_constant(other) {
                return self.affine(word, factor, 0);
            }
        }
        let (width, [left, right]) = (self.width(a), [a, b].map(|word| self.polynomial(word)));
        let degree = |sum: &Polynomial| {
            sum.terms.iter().map(|term| self.factors(&term.0).len()).max().unwrap_or(0)
        };
        if left.terms.len() * right.terms.len() > MOST_PRODUCTS
            || degree(&left) + degree(&right) > MOST_FACTORS
        {
            return self.intern(Node::Product(vec![a.min(b), a.max(b)].into()), width);
        }
        let mut sum = Polynomial::default();
        self.accumulate(&mut sum, b, left.constant);
        for &(x, m) in &left.terms {
            sum.terms.push((x, m.wrapping_mul(right.constant)));
            for &(y, n) in &right.terms {
                let mut factors = [self.factors(&x), self.factors(&y)].concat();
                factors.sort_unstable();
                sum.terms
                    .push((self.intern(Node::Product(factors.into()), width), m.wrapping_mul(n)));
            }
        }
        self.sum(sum, width)
    }

    pub(super) fn factors<'a>(&'a self, term: &'a Word) -> &'a [Word] {
        if let Node::Product(factors) = self.node(*term) {
            factors
        } else {
            std::slice::from_ref(term)
        }
    }

    /// Two sums whose difference is the word, and whose coefficients are not negative.
    pub(crate) fn sides(&mut self, word: Word) -> [Word; 2] {
        let (width, Polynomial { constant, terms }) = (self.width(word), self.polynomial(word));
        let mut sides = [Polynomial::default(), Polynomial::of_constant(constant.wrapping_neg())];
        for (word, factor) in terms {
            let is_negative = factor > width.sign_bit();
            sides[usize::from(is_negative)]
                .terms
                .push((word, if is_negative { factor.wrapping_neg() } else { factor }));
        }
        sides.map(|side| self.sum(side, width))
    }
}
