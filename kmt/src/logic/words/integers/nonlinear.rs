//! Products and quotients of numbers, as unknowns with definitions. The invariant is that of the
//! [`Translation`].

use super::form::{Form, Unknown};
use super::translation::{Fact, Number, Translation, equal, extremes};
use crate::base::{Arrange, Int, List, Work};
use crate::logic::words::{Operator, Signedness, Word};

/// A factor of a higher degree is taken for an unknown, or squaring would double its factors.
const MOST_DEGREE: usize = 4;

impl Translation<'_> {
    /// The quotient and the remainder.
    pub(super) fn divide(&mut self, a: Word, b: Word, signedness: Signedness) -> Work<[Number; 2]> {
        let key = (a, b, signedness);
        if let Some(known) = self.divisions.get(&key) {
            return Ok(known.clone());
        }
        let word = self.words.apply(Operator::Div(signedness), a, b);
        let (a, b) = (self.value(a, signedness)?, self.value(b, signedness)?);
        let is_plain =
            !a.limits[0].is_negative() && b.limits[0] == b.limits[1] && b.limits[0] > Int::ZERO;
        let both = if is_plain {
            self.divide_evenly(&a, b.limits[0].clone(), Int::ZERO)
        } else {
            self.divide_by_signs(word, &a, &b)
        };
        Ok(self.divisions.entry(key).or_insert(both).clone())
    }

    fn divide_by_signs(&mut self, word: Word, a: &Number, b: &Number) -> [Number; 2] {
        let size = |number: &Number| number.limits[0].abs().max(number.limits[1].abs());
        let (may_be_zero, is_unsigned) = (
            b.limits[0] <= Int::ZERO && !b.limits[1].is_negative(),
            !a.limits[0].is_negative() && !b.limits[0].is_negative(),
        );
        let most = if may_be_zero {
            size(a)
        } else {
            size(a).div_trunc(&b.limits[0].abs().min(b.limits[1].abs()))
        };
        let (unknown, quotient) =
            self.unknown([if is_unsigned { Int::ZERO } else { -&most }, most]);
        let multiple = self.multiply(&quotient, b);
        let mut remainder = a.plus_multiple(&multiple, &Int::of(-1));
        remainder = remainder
            .within([a.limits[0].clone().min(Int::ZERO), a.limits[1].clone().max(Int::ZERO)]);
        if !may_be_zero {
            remainder = remainder.within([&Int::ONE - &size(b), &size(b) - &Int::ONE]);
        }
        let zero = Form::default();
        let by_zero = [&b.form, &quotient.form, &multiple.form]
            .into_iter()
            .flat_map(|form| equal(form, &zero));
        let mut cases: List<List<_>> = may_be_zero.then(|| by_zero.collect()).into_iter().collect();
        let can_have = |number: &Number, sign: i128| {
            if sign < 0 { number.limits[0].is_negative() } else { !number.limits[1].is_negative() }
        };
        for (up, down) in [(1, 1), (1, -1), (-1, 1), (-1, -1)]
            .into_iter()
            .filter(|it| can_have(a, it.0) && can_have(b, it.1))
        {
            let [a, b, q, r] = [(a, up), (b, down), (&quotient, up * down), (&remainder, up)]
                .map(|(it, sign)| it.form.scaled(&Int::of(sign)));
            let facts = [
                a.shifted(&Int::of(up.min(0))),
                (&r - &b).denied(),
                &a - &q,
                b.shifted(&Int::of(-1)),
                q,
                r,
            ];
            cases.push(facts.into_iter().map(Fact::NotNegative).collect());
        }
        let [least, most] = &remainder.limits;
        let bounds = [remainder.form.shifted(&-least), (-&remainder.form).shifted(most)]
            .map(Fact::NotNegative);
        self.define(unknown, bounds).cases = Some((word, cases));
        [quotient, remainder]
    }

    /// A longer form gets an unknown of its own, which keeps its limits.
    pub(super) fn multiply(&mut self, a: &Number, b: &Number) -> Number {
        let [x, y] = [(a, b), (b, a)].map(|(own, other)| {
            let is_short = match &own.form.terms[..] {
                [(only, _)] => self.factors(*only).len() <= MOST_DEGREE,
                terms => terms.is_empty(),
            };
            match is_short || other.form.terms.is_empty() {
                true => own.form.clone(),
                false => self.alias(own).into(),
            }
        });
        Number { form: self.expand(&x, &y), limits: extremes(&a.limits, &b.limits) }
    }

    fn alias(&mut self, number: &Number) -> Unknown {
        self.aliases.get(&number.form).copied().unwrap_or_else(|| {
            let unknown = self.simplex.add(number.limits.clone());
            self.define(unknown, equal(&unknown.into(), &number.form));
            *self.aliases.entry(number.form.clone()).or_insert(unknown)
        })
    }

    /// The product of two forms, with an unknown for each product of unknowns.
    pub(super) fn expand(&mut self, a: &Form, b: &Form) -> Form {
        let mut sum = b.scaled(&a.constant);
        for (x, m) in &a.terms {
            sum = sum.plus_multiple(&(*x).into(), &(m * &b.constant));
            for (y, n) in &b.terms {
                self.words.budget().spend(16 + sum.cost());
                let factors = [self.factors(*x), self.factors(*y)].concat();
                sum = sum.plus_multiple(&self.product(factors).into(), &(m * n));
            }
        }
        sum
    }

    /// Those of a product, or else the unknown alone.
    pub(super) fn factors(&self, unknown: Unknown) -> Vec<Unknown> {
        let factors = self.definitions.get(&unknown).map(|it| it.factors.to_vec());
        factors.filter(|it| !it.is_empty()).unwrap_or_else(|| vec![unknown])
    }

    pub(super) fn product(&mut self, mut factors: Vec<Unknown>) -> Unknown {
        factors.arrange();
        let factors = List::from(factors);
        if let [only] = factors[..] {
            return only;
        }
        self.products.get(&factors).copied().unwrap_or_else(|| {
            self.words.budget().spend(16 * factors.len().pow(2));
            let mut limits = factors.iter().fold([Int::ONE; 2], |so_far, &it| {
                extremes(&so_far, &self.simplex.limits(&it.into()))
            });
            if factors.chunk_by(|a, b| a == b).all(|same| same.len() % 2 == 0) {
                limits[0] = limits[0].clone().max(Int::ZERO);
            }
            let unknown = self.simplex.add(limits);
            self.define(unknown, []).factors = factors.clone();
            *self.products.entry(factors).or_insert(unknown)
        })
    }
}
