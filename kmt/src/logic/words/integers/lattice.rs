//! The integer solutions of linear equations, which rational points cannot see.

use super::form::{Form, Unknown};
use super::simplex::{Bound, Consistent, End, Reason, Simplex};
use crate::base::{Arrange, Budget, Int, List, Work};

/// The solutions so far, as a form over parameters for each unknown that was eliminated.
///
/// Invariant: each parameter is an integer form over the unknowns, so it is an integer where they are.
pub(super) struct Lattice<'a> {
    eliminated: List<(Unknown, Form, Reason)>,
    /// The unknowns from this index up are parameters, and these are their forms.
    first_parameter: usize,
    parameters: List<Form>,
    budget: &'a Budget,
}

/// Some equations have no integer solution.
struct Gap {
    reason: Reason,
    /// The claim that it is not negative, and the opposite claim, each contradict the equations.
    split: Form,
}

impl<'a> Lattice<'a> {
    /// Solves the unknowns whose bounds have met.
    pub(super) fn new(simplex: &Simplex, budget: &'a Budget) -> Work<Consistent<Self>> {
        let first_parameter = simplex.unknowns().count();
        let mut lattice =
            Self { eliminated: List::new(), first_parameter, parameters: List::new(), budget };
        budget.ticks(first_parameter)?;
        for unknown in simplex.unknowns().filter(|&it| simplex.room(it).is_zero()) {
            let reason = simplex.bound(unknown, End::Lower).reason
                | simplex.bound(unknown, End::Upper).reason;
            if let Some(gap) = lattice.fix(simplex, unknown, reason)? {
                return Ok(Err(gap.reason));
            }
        }
        Ok(Ok(lattice))
    }

    /// Moves bounds inwards to values that the solutions have, and says whether any moved.
    pub(super) fn tighten(&self, simplex: &mut Simplex) -> Work<Consistent<bool>> {
        let mark = simplex.mark();
        for unknown in simplex.unknowns().filter(|_| !self.eliminated.is_empty()) {
            let (form, why) = self.substitute(simplex.meaning(unknown))?;
            let step = form.content();
            for end in [End::Lower, End::Upper].into_iter().filter(|_| step > Int::ONE) {
                let Bound { value, reason } = simplex.bound(unknown, end);
                let distance = value - &form.constant;
                let steps = if end == End::Lower {
                    distance.div_ceil(&step)
                } else {
                    distance.div_floor(&step)
                };
                let bound =
                    Bound { value: &form.constant + &(&steps * &step), reason: *reason | why };
                if let Err(reason) = simplex.tighten(unknown, end, bound, self.budget) {
                    return Ok(Err(reason));
                }
            }
        }
        Ok(Ok(simplex.mark() > mark))
    }

    /// A claim such that both it and its opposite rule out the present point, which is fractional.
    /// It follows the narrowest of the constraints that hold the point, and so cuts off much more.
    pub(super) fn split(mut self, simplex: &Simplex) -> Work<Option<Form>> {
        let mut tight: Vec<_> = simplex.unknowns().filter(|&it| !simplex.is_basic(it)).collect();
        tight.arrange_by(|&unknown| (!simplex.is_name(unknown), simplex.room(unknown)));
        for unknown in tight {
            if let Some(gap) = self.fix(simplex, unknown, Reason::default())? {
                return Ok(Some(gap.split));
            }
        }
        Ok(None)
    }

    fn substitute(&self, mut form: Form) -> Work<(Form, Reason)> {
        let mut why = Reason::default();
        for (unknown, value, reason) in &self.eliminated {
            if let Some(replaced) = form.with(*unknown, value) {
                self.budget.spend(2 * replaced.cost());
                (form, why) = (replaced, why | *reason);
            }
        }
        self.budget.ticks(form.cost() + self.eliminated.len()).map(|()| (form, why))
    }

    /// A form over parameters, as one over the unknowns.
    fn origin(&self, form: &Form) -> Form {
        form.terms.iter().fold(form.constant.clone().into(), |sum: Form, (unknown, factor)| {
            self.budget.spend(sum.cost());
            match unknown.index().checked_sub(self.first_parameter) {
                Some(position) => sum.plus_multiple(&self.parameters[position], factor),
                None => sum.plus_multiple(&(*unknown).into(), factor),
            }
        })
    }

    /// Adds the equation that an unknown has its present value, which is an integer.
    fn fix(&mut self, simplex: &Simplex, unknown: Unknown, reason: Reason) -> Work<Option<Gap>> {
        let (mut zero, why) =
            self.substitute(simplex.meaning(unknown).shifted(&-&simplex.floor(unknown)))?;
        let (content, reason) = (zero.content(), reason | why);
        if content.is_zero() {
            debug_assert!(zero.constant.is_zero(), "the point solves the equations");
            return Ok(None);
        } else if !content.divides(&zero.constant) {
            return Ok(Some(Gap { reason, split: self.origin(&zero.divided(&content)) }));
        }
        zero = zero.divided(&content);
        // Euclid's algorithm, as changes of variable, until some coefficient is 1 or -1.
        loop {
            self.budget.ticks(4 * zero.cost())?;
            let (least, factor) =
                zero.terms.iter().min_by_key(|term| term.1.abs()).expect("it has a term").clone();
            if factor.abs() == Int::ONE {
                self.eliminated.push((
                    least,
                    Form::from(least).plus_multiple(&zero, &-&factor),
                    reason,
                ));
                return Ok(None);
            }
            let rounded =
                zero.terms.iter().map(|(unknown, own)| (*unknown, own.div_nearest(&factor)));
            let rounded = Form {
                terms: rounded.filter(|term| !term.1.is_zero()).collect(),
                constant: zero.constant.div_nearest(&factor),
            };
            let parameter = Unknown::new(self.first_parameter + self.parameters.len());
            self.parameters.push(self.origin(&rounded));
            let value = &(&Form::from(parameter) + &least.into()) - &rounded;
            zero = zero.with(least, &value).expect("it is a term");
            self.eliminated.push((least, value, Reason::default()));
        }
    }
}
