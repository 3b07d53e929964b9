//! Words as integers. Wrapping becomes an unknown number of times 2^width, where limits cannot rule it out.
//!
//! Invariant: for any inputs within their ranges, the unknowns have values within their limits at which
//! each definition holds, and at which each word's form has the word's value modulo 2^width.

use super::form::{Form, Unknown};
use super::simplex::Simplex;
use crate::arena::Formula;
use crate::base::{Arrange, HashMap, Int, List, Work};
use crate::logic::words::{Node, Operator, Ranges, Signedness, Word, Words};
use kmt_syntax::deep;

/// A mask with more runs of ones than this is not worth an unknown for each end.
const MOST_RUNS: u32 = 4;
/// A number that may be this many times as wide as its word is wrapped, or squaring would double its digits.
const MOST_WIDTHS: u32 = 5;

/// A form, with limits that may be closer than those of its terms make them.
#[derive(Clone)]
pub(super) struct Number {
    pub(super) form: Form,
    pub(super) limits: [Int; 2],
}

#[derive(Clone)]
pub(super) enum Fact {
    Holds(Formula),
    NotNegative(Form),
}

#[derive(Clone, Default)]
pub(super) struct Definition {
    pub(super) always: List<Fact>,
    /// One of these holds, and makes the unknown the word's value.
    pub(super) cases: Option<(Word, List<List<Fact>>)>,
    /// If it is a product: of these, which ascend and are no products.
    pub(super) factors: List<Unknown>,
}

pub(super) struct Translation<'a> {
    pub(super) words: &'a mut Words,
    pub(super) simplex: Simplex,
    pub(super) definitions: HashMap<Unknown, Definition>,
    pub(super) inputs: List<(Word, Unknown)>,
    ranges: Ranges,
    numbers: HashMap<Word, Number>,
    /// For a form, a modulus and the least remainder.
    quotients: HashMap<(Form, Int, Int), Unknown>,
    pub(super) divisions: HashMap<(Word, Word, Signedness), [Number; 2]>,
    pub(super) products: HashMap<List<Unknown>, Unknown>,
    pub(super) aliases: HashMap<Form, Unknown>,
}

pub(super) fn equal(a: &Form, b: &Form) -> [Fact; 2] {
    [a - b, b - a].map(Fact::NotNegative)
}

pub(super) fn extremes(a: &[Int; 2], b: &[Int; 2]) -> [Int; 2] {
    let mut corners = [&a[0] * &b[0], &a[0] * &b[1], &a[1] * &b[0], &a[1] * &b[1]];
    corners.arrange();
    let [least, _, _, greatest] = corners;
    [least, greatest]
}

impl Number {
    fn constant(value: Int) -> Self {
        Self { limits: [value.clone(), value.clone()], form: value.into() }
    }

    pub(super) fn plus_multiple(&self, other: &Number, factor: &Int) -> Self {
        let added = extremes(&other.limits, &[factor.clone(), factor.clone()]);
        Self {
            form: self.form.plus_multiple(&other.form, factor),
            limits: [0, 1].map(|end| &self.limits[end] + &added[end]),
        }
    }

    /// The same, where it is known to lie within these too.
    pub(super) fn within(self, [least, greatest]: [Int; 2]) -> Self {
        let [own_least, own_greatest] = self.limits;
        Self { form: self.form, limits: [own_least.max(least), own_greatest.min(greatest)] }
    }
}

impl<'a> Translation<'a> {
    /// No range may be empty.
    pub(super) fn new(words: &'a mut Words, ranges: Ranges) -> Self {
        let (simplex, definitions, inputs, numbers, quotients, divisions, products, aliases) =
            Default::default();
        Self {
            words,
            simplex,
            definitions,
            inputs,
            ranges,
            numbers,
            quotients,
            divisions,
            products,
            aliases,
        }
    }

    pub(super) fn unknown(&mut self, limits: [Int; 2]) -> (Unknown, Number) {
        let unknown = self.simplex.add(limits.clone());
        (unknown, Number { form: unknown.into(), limits })
    }

    pub(super) fn define(
        &mut self,
        unknown: Unknown,
        always: impl IntoIterator<Item = Fact>,
    ) -> &mut Definition {
        self.definitions
            .entry(unknown)
            .or_insert(Definition { always: always.into_iter().collect(), ..Definition::default() })
    }

    /// The word's own value.
    pub(super) fn value(&mut self, word: Word, signedness: Signedness) -> Work<Number> {
        let (number, bits) = (self.congruent(word)?, self.words.width(word).bits());
        let least = if signedness == Signedness::Signed {
            -&Int::power_of_two(bits - 1)
        } else {
            Int::ZERO
        };
        let [_, value] = self.divide_evenly(&number, Int::power_of_two(bits), least);
        Ok(value)
    }

    /// The quotient, and the remainder from `least` up, by a positive constant.
    pub(super) fn divide_evenly(
        &mut self,
        number: &Number,
        modulus: Int,
        least: Int,
    ) -> [Number; 2] {
        self.words.budget().spend(4 * number.form.cost());
        let limits = number.limits.each_ref().map(|limit| (limit - &least).div_floor(&modulus));
        let greatest = &(&least + &modulus) - &Int::ONE;
        let quotient = if limits[0] == limits[1] {
            Number::constant(limits[0].clone())
        } else {
            let key = (number.form.clone(), modulus.clone(), least.clone());
            let unknown = self.quotients.get(&key).copied().unwrap_or_else(|| {
                let unknown = self.simplex.add(limits.clone());
                let remainder = number.form.plus_multiple(&unknown.into(), &-&modulus);
                self.define(
                    unknown,
                    [remainder.shifted(&-&least), (-&remainder).shifted(&greatest)]
                        .map(Fact::NotNegative),
                );
                *self.quotients.entry(key).or_insert(unknown)
            });
            Number { form: unknown.into(), limits }
        };
        let remainder = number.plus_multiple(&quotient, &-&modulus).within([least, greatest]);
        [quotient, remainder]
    }

    /// A number that is the word's value modulo 2^width.
    pub(super) fn congruent(&mut self, word: Word) -> Work<Number> {
        if let Some(known) = self.numbers.get(&word) {
            return Ok(known.clone());
        }
        let (number, bits) = (deep(|| self.translate(word))?, self.words.width(word).bits());
        let limits = self.simplex.limits(&number.form);
        self.words.budget().ticks(16 + (4 + limits[1].cost()) * number.form.cost())?;
        let mut number = number.within(limits);
        if number.limits.iter().any(|limit| limit.abs() > Int::power_of_two(MOST_WIDTHS * bits)) {
            [_, number] = self.divide_evenly(&number, Int::power_of_two(bits), Int::ZERO);
        }
        Ok(self.numbers.entry(word).or_insert(number).clone())
    }

    fn translate(&mut self, word: Word) -> Work<Number> {
        let width = self.words.width(word);
        Ok(match self.words.node(word).clone() {
            Node::Input(signedness) => {
                let (least, most) = self.ranges.of(self.words, word);
                let offset = Int::unsigned(width.ordinal(0, signedness));
                let (unknown, number) =
                    self.unknown([least, most].map(|ordinal| &Int::unsigned(ordinal) - &offset));
                self.inputs.push((word, unknown));
                number
            }
            Node::Sum(sum) => {
                let constant = Number::constant(Int::of(width.signed(sum.constant)));
                sum.terms.iter().try_fold(constant, |so_far, &(term, factor)| {
                    self.words.budget().spend(so_far.form.cost());
                    self.congruent(term)
                        .map(|term| so_far.plus_multiple(&term, &Int::of(width.signed(factor))))
                })?
            }
            Node::Product(factors) => {
                factors.iter().try_fold(Number::constant(Int::ONE), |so_far, &factor| {
                    self.congruent(factor).map(|factor| self.multiply(&so_far, &factor))
                })?
            }
            Node::Apply(Operator::Div(signedness), a, b) => {
                self.divide(a, b, signedness)?[0].clone()
            }
            Node::Apply(Operator::Rem(signedness), a, b) => {
                self.divide(a, b, signedness)?[1].clone()
            }
            Node::Apply(Operator::Shr(signedness), a, count)
                if let Some(count) = self.words.as_constant(count) =>
            {
                let (a, divisor) = (
                    self.value(a, signedness)?,
                    Int::power_of_two((count % u128::from(width.bits())) as u32),
                );
                self.divide_evenly(&a, divisor, Int::ZERO)[0].clone()
            }
            Node::Apply(Operator::Shr(_) | Operator::Shl, ..) => {
                self.unknown([Int::ZERO, Int::unsigned(self.words.most(word))]).1
            }
            Node::Apply(Operator::And, a, b) => self.common_bits(word, a, b)?,
            // `a + b` has each common bit twice.
            Node::Apply(operator @ (Operator::Or | Operator::Xor), a, b) => {
                let common = self.words.apply(Operator::And, a, b);
                let mut value = |word| self.value(word, Signedness::Unsigned);
                let (common, a, b) = (value(common)?, value(a)?, value(b)?);
                let times = Int::of(if operator == Operator::Or { -1 } else { -2 });
                let limits = [Int::ZERO, Int::unsigned(self.words.most(word))];
                a.plus_multiple(&b, &Int::ONE).plus_multiple(&common, &times).within(limits)
            }
            Node::Resize(a, _) if self.words.width(a) > width => self.congruent(a)?,
            Node::Resize(a, signedness) => self.value(a, signedness)?,
            Node::Select(condition, a, b) => {
                let (a, b) = (self.congruent(a)?, self.congruent(b)?);
                let ([least_a, most_a], [least_b, most_b]) = (a.limits, b.limits);
                let (unknown, number) = self.unknown([least_a.min(least_b), most_a.max(most_b)]);
                let case = |(condition, form)| {
                    [Fact::Holds(condition)].into_iter().chain(equal(&number.form, &form)).collect()
                };
                self.define(unknown, []).cases = Some((
                    word,
                    [(condition, a.form), (!condition, b.form)].into_iter().map(case).collect(),
                ));
                number
            }
        })
    }

    /// `a & b`. With a plain mask it is exact, and otherwise it has only bounds.
    fn common_bits(&mut self, word: Word, a: Word, b: Word) -> Work<Number> {
        let width = self.words.width(word);
        if let Some(mask) =
            self.words.as_constant(b).filter(|mask| (mask & !(mask << 1)).count_ones() <= MOST_RUNS)
        {
            let (a, mut sum) = (self.congruent(a)?, Number::constant(Int::ZERO));
            let is_set = |index| i128::from(index < width.bits() && mask >> index & 1 == 1);
            // A run of ones is the bits below its end, less those below its start.
            for index in (1..=width.bits()).filter(|&index| is_set(index - 1) != is_set(index)) {
                let [_, below] = self.divide_evenly(&a, Int::power_of_two(index), Int::ZERO);
                sum = sum.plus_multiple(&below, &Int::of(is_set(index - 1) - is_set(index)));
            }
            return Ok(sum.within([Int::ZERO, Int::unsigned(mask)]));
        }
        let (a, b) = (self.value(a, Signedness::Unsigned)?, self.value(b, Signedness::Unsigned)?);
        let (unknown, both) =
            self.unknown([Int::ZERO, a.limits[1].clone().min(b.limits[1].clone())]);
        let either = &(&a.form + &b.form) - &both.form;
        let bounds = [
            &a.form - &both.form,
            &b.form - &both.form,
            (-&either).shifted(&Int::unsigned(width.mask())),
        ];
        self.define(unknown, bounds.map(Fact::NotNegative));
        Ok(both)
    }
}
