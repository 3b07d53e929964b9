//! What the search learns of a product that its point gets wrong.
//!
//! All of it is one law: the product of two forms that are not negative is not negative.

use super::form::{Form, Unknown};
use super::simplex::{End, Reason};
use super::translation::{Fact, equal};
use super::{Done, Search, Step, either};
use crate::base::{Int, List, Work};

/// So many values of wide factors are tried, in the hope of a model.
pub(super) const GUESSES: usize = 6;
/// All the values of a factor with no more room are tried.
const FEW_VALUES: Int = Int::of(64);
/// A longer equation, or a longer product, is not multiplied.
const MOST_TERMS: usize = 5;
const MOST_FACTORS: usize = 3;
/// Each equation that is multiplied makes more products, so only this many of them are.
const MOST_PRODUCTS: usize = 24;

/// A product, as one factor and the others.
#[derive(Clone, Copy)]
struct Split {
    product: Unknown,
    own: Unknown,
    rest: Unknown,
}

impl Search<'_> {
    fn value(&self, unknown: Unknown) -> Int {
        self.translation.simplex.floor(unknown)
    }

    fn is_wrong(&self, product: Unknown) -> bool {
        let factors = self.translation.factors(product).into_iter();
        factors.fold(Int::ONE, |so_far, factor| &so_far * &self.value(factor))
            != self.value(product)
    }

    fn splits(&mut self) -> Vec<Split> {
        let mut splits = Vec::new();
        for &product in &self.products {
            let factors = self.translation.factors(product);
            self.translation.words.budget().spend(32 * factors.len());
            for position in
                (0..factors.len()).filter(|&at| at == 0 || factors[at - 1] != factors[at])
            {
                let mut others = factors.clone();
                let (own, rest) = (others.remove(position), self.translation.product(others));
                splits.extend([Split { product, own, rest }]);
                splits.extend((factors.len() > 2).then_some(Split {
                    product,
                    own: rest,
                    rest: own,
                }));
            }
        }
        splits
    }

    /// Before the point is `is_whole`, it adds only the lemmas that have small coefficients and need no choice.
    pub(super) fn correct_products(&mut self, is_whole: bool) -> Work<Option<Step>> {
        let all = self.splits();
        let wrong: Vec<_> =
            all.iter().copied().filter(|split| self.is_wrong(split.product)).collect();
        if let Some(step) = self.multiply_equation(&wrong)? {
            return Ok(Some(step));
        }
        let mut unproved = None;
        for uses_bounds in [false, true].into_iter().take(1 + usize::from(is_whole)) {
            for &split in &wrong {
                for [a, b] in self.pairs(split, &all, uses_bounds) {
                    let product = self.translation.expand(&a, &b);
                    self.translation.words.budget().ticks(2 * product.cost())?;
                    let simplex = &self.translation.simplex;
                    if !product.value(|it| self.value(it)).is_negative()
                        || simplex.entails(&product).is_some()
                    {
                        continue;
                    }
                    match [&a, &b].map(|form| simplex.entails(form)) {
                        [Some(first), Some(second)] => {
                            return Ok(Some(
                                self.require_all(&[Fact::NotNegative(product)], first | second)?
                                    .into(),
                            ));
                        }
                        [first, _] => {
                            unproved = unproved.or(Some(if first.is_none() { a } else { b }))
                        }
                    }
                }
            }
        }
        let split =
            is_whole.then(|| unproved.or_else(|| self.near_equality(&wrong, &all))).flatten();
        Ok(split.map(|form| Step::Choose(either(form), Reason::default())))
    }

    /// Claims about the two parts of a product that hold at the point. The first may also compare its
    /// part with that of another product.
    fn pairs(&self, split: Split, all: &[Split], uses_bounds: bool) -> Vec<[Form; 2]> {
        let [mut lefts, rights] = [split.own, split.rest].map(|part| {
            let (own, bound) =
                (Form::from(part), |end| &self.translation.simplex.bound(part, end).value);
            let bounds = [own.shifted(&-bound(End::Lower)), (-&own).shifted(bound(End::Upper))];
            Vec::from_iter(
                self.signs(&own).into_iter().chain(bounds.into_iter().filter(|_| uses_bounds)),
            )
        });
        let others = all.iter().filter(|it| it.rest == split.rest && it.own != split.own);
        lefts.extend(
            others.flat_map(|other| self.signs(&(&Form::from(split.own) - &other.own.into()))),
        );
        lefts.iter().flat_map(|a| rights.iter().map(|b| [a.clone(), b.clone()])).collect()
    }

    /// Claims that hold at the point, and compare the form with -1, 0 or 1.
    fn signs(&self, form: &Form) -> Vec<Form> {
        let claims = [form.clone(), -form]
            .into_iter()
            .flat_map(|it| [0, -1].map(|gap| it.shifted(&Int::of(gap))));
        claims.filter(|claim| !claim.value(|it| self.value(it)).is_negative()).collect()
    }

    /// An equation about one factor, times the others. That makes the products of equals equal.
    fn multiply_equation(&mut self, wrong: &[Split]) -> Work<Option<Step>> {
        let simplex = &self.translation.simplex;
        let equations =
            simplex.unknowns().filter(|&it| simplex.is_name(it) && simplex.room(it).is_zero());
        for equation in Vec::from_iter(equations.filter(|_| self.products.len() < MOST_PRODUCTS)) {
            let zero = self.translation.simplex.meaning(equation).shifted(&-&self.value(equation));
            self.translation.words.budget().ticks(zero.cost() + wrong.len())?;
            let degree =
                zero.unknowns().map(|it| self.translation.factors(it).len()).max().unwrap_or(0);
            for Split { own, rest, .. } in
                wrong.iter().filter(|_| zero.terms.len() <= MOST_TERMS && degree == 1)
            {
                if zero.coefficient(*own).is_some()
                    && self.translation.factors(*rest).len() < MOST_FACTORS
                    && self.note(Done::Multiplied(equation, *rest), Reason::default())
                {
                    let [lower, upper] = [End::Lower, End::Upper]
                        .map(|end| self.translation.simplex.bound(equation, end).reason);
                    let product = self.translation.expand(&zero, &(*rest).into());
                    return Ok(Some(
                        self.require_all(&equal(&product, &Form::default()), lower | upper)?.into(),
                    ));
                }
            }
        }
        Ok(None)
    }

    /// Half of the claim that two factors stay as close as they are at the point, if it is not known.
    fn near_equality(&self, wrong: &[Split], all: &[Split]) -> Option<Form> {
        self.translation.words.budget().spend(8 * wrong.len() * all.len());
        let pairs = wrong.iter().flat_map(|a| all.iter().map(move |b| (a, b)));
        pairs.filter(|(a, b)| a.product != b.product && a.own != b.own).find_map(|(a, b)| {
            let distance = &self.value(a.own) - &self.value(b.own);
            let zero = (distance.abs() <= Int::ONE)
                .then(|| (&Form::from(a.own) - &b.own.into()).shifted(&-&distance))?;
            [-&zero, zero].into_iter().find(|half| self.translation.simplex.entails(half).is_none())
        })
    }

    /// Tries the narrowest factor at its present value, which makes its products linear, and then on each side.
    pub(super) fn guess_factor(&mut self) -> Option<Step> {
        let (simplex, wrong) =
            (&self.translation.simplex, self.products.iter().filter(|&&it| self.is_wrong(it)));
        let factors = wrong.flat_map(|&product| self.translation.factors(product));
        let factor =
            factors.filter(|&it| !simplex.room(it).is_zero()).min_by_key(|&it| simplex.room(it))?;
        if simplex.room(factor) > FEW_VALUES {
            self.guesses = self.guesses.checked_sub(1)?;
        }
        let zero = Form::from(factor).shifted(&-&self.value(factor));
        let sides = [zero.denied(), (-&zero).denied()]
            .map(|side| List::from(vec![Fact::NotNegative(side)]));
        let at_value = equal(&zero, &Form::default()).into_iter().collect();
        Some(Step::Choose([at_value].into_iter().chain(sides).collect(), Reason::default()))
    }
}
