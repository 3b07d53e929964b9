//! Linear forms over integer unknowns.

use crate::base::{Int, List, id};

use std::ops::{Add, Neg, Sub};

id! {
    /// An integer that the search gives a value.
    Unknown
}

#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub(super) struct Form {
    /// They ascend, and no coefficient is 0.
    pub(super) terms: List<(Unknown, Int)>,
    pub(super) constant: Int,
}

impl From<Unknown> for Form {
    fn from(unknown: Unknown) -> Self {
        Self { terms: vec![(unknown, Int::ONE)].into(), constant: Int::ZERO }
    }
}

impl From<Int> for Form {
    fn from(constant: Int) -> Self {
        Self { terms: List::new(), constant }
    }
}

impl Form {
    pub(super) fn unknowns(&self) -> impl Iterator<Item = Unknown> {
        self.terms.iter().map(|term| term.0)
    }

    pub(super) fn coefficient(&self, unknown: Unknown) -> Option<&Int> {
        let position = self.terms.binary_search_by_key(&unknown, |term| term.0).ok()?;
        Some(&self.terms[position].1)
    }

    /// The steps of one pass over it.
    pub(super) fn cost(&self) -> usize {
        4 + 3 * self.terms.iter().map(|term| term.1.cost()).sum::<usize>()
    }

    /// `own · self + factor · other`, where `own` is not 0.
    pub(super) fn combined(&self, own: &Int, other: &Form, factor: &Int) -> Form {
        let mut terms = List::with_capacity(self.terms.len() + other.terms.len());
        let scaled = |it: &Int| if *own == Int::ONE { it.clone() } else { it * own };
        let mut left = &self.terms[..];
        for (unknown, theirs) in &other.terms {
            while let Some((earlier, it)) = left.first().filter(|it| it.0 < *unknown) {
                terms.push((*earlier, scaled(it)));
                left = &left[1..];
            }
            let mut sum = theirs * factor;
            if let Some((_, it)) = left.first().filter(|it| it.0 == *unknown) {
                sum = &sum + &scaled(it);
                left = &left[1..];
            }
            if !sum.is_zero() {
                terms.push((*unknown, sum));
            }
        }
        terms.extend(left.iter().map(|(unknown, it)| (*unknown, scaled(it))));
        Form { terms, constant: &(&self.constant * own) + &(&other.constant * factor) }
    }

    pub(super) fn plus_multiple(&self, other: &Form, factor: &Int) -> Form {
        self.combined(&Int::ONE, other, factor)
    }

    pub(super) fn scaled(&self, factor: &Int) -> Form {
        Form::default().plus_multiple(self, factor)
    }

    pub(super) fn shifted(&self, addend: &Int) -> Form {
        Form { terms: self.terms.clone(), constant: &self.constant + addend }
    }

    /// As a claim that a form is not negative: the opposite claim.
    pub(super) fn denied(&self) -> Form {
        (-self).shifted(&Int::of(-1))
    }

    /// The greatest common divisor of the coefficients, or 0 if there are none.
    pub(super) fn content(&self) -> Int {
        self.terms.iter().fold(Int::ZERO, |gcd, term| gcd.gcd(&term.1))
    }

    /// Each coefficient must be a multiple of the divisor. The constant is rounded down.
    pub(super) fn divided(mut self, divisor: &Int) -> Form {
        if *divisor != Int::ONE {
            self.terms.iter_mut().for_each(|term| term.1 = term.1.div_trunc(divisor));
            self.constant = self.constant.div_floor(divisor);
        }
        self
    }

    /// With `value` in place of the unknown, if it has that.
    pub(super) fn with(&self, unknown: Unknown, value: &Form) -> Option<Form> {
        let mut replaced = self.plus_multiple(value, self.coefficient(unknown)?);
        debug_assert!(value.coefficient(unknown).is_none());
        replaced.terms.retain(|term| term.0 != unknown);
        Some(replaced)
    }

    pub(super) fn value(&self, of: impl Fn(Unknown) -> Int) -> Int {
        self.terms
            .iter()
            .fold(self.constant.clone(), |sum, (unknown, factor)| &sum + &(&of(*unknown) * factor))
    }
}

impl Add for &Form {
    type Output = Form;

    fn add(self, other: Self) -> Form {
        self.plus_multiple(other, &Int::ONE)
    }
}

impl Sub for &Form {
    type Output = Form;

    fn sub(self, other: Self) -> Form {
        self.plus_multiple(other, &Int::of(-1))
    }
}

impl Neg for &Form {
    type Output = Form;

    fn neg(self) -> Form {
        self.scaled(&Int::of(-1))
    }
}
