//! Checks each written pushback that a query uses against the action's meaning.
//!
//! A wrong pushback can make a false claim hold, and nothing replays a "holds".

use crate::arena::Samples;
use crate::base::{Budget, Error, Work};
use crate::language::{AnyPrimitive, AnyTerm, Layer, ShapeKind};
use crate::semantics::Evaluator;
use crate::state::State;
use std::panic::{AssertUnwindSafe, catch_unwind};

/// A pushback as the theory gave it.
pub(crate) struct Claim<'a> {
    pub(crate) action: &'a dyn AnyPrimitive,
    pub(crate) test: &'a dyn AnyPrimitive,
    /// `None` says that the test is unchanged.
    pub(crate) written: Option<&'a dyn AnyTerm>,
}

impl Claim<'_> {
    pub(crate) fn check(&self, samples: &mut Samples, budget: &Budget) -> Work {
        let mut primitives = vec![self.action, self.test];
        let lone = match self.written.map(AnyTerm::layer) {
            None => Some(self.test),
            Some(Layer::Primitive(test))
                if matches!(test.shape_kind(), ShapeKind::Above(..) | ShapeKind::Equals(_)) =>
            {
                Some(test)
            }
            Some(_) => None,
        };
        // Most results are one primitive, which is not worth an interpreter.
        let mut compound = self
            .written
            .filter(|_| lone.is_none())
            .map(|test| Evaluator::new(test, budget.clone()))
            .transpose()?;
        if compound.as_ref().is_some_and(Evaluator::is_temporal) {
            // One state says nothing about the one before it.
            return Ok(());
        }
        let inner =
            compound.as_ref().map(|evaluator| evaluator.primitives().to_vec()).unwrap_or_default();
        primitives.extend(inner.iter().map(|test| &**test).chain(lone));
        let refutation = samples.find(&primitives, &[], budget, |before| {
            let mut after = before.clone();
            // A theory may panic in a state that its author rules out, and that is no verdict.
            let outcome = catch_unwind(AssertUnwindSafe(|| {
                self.action.act_on(&mut after);
                let predicted = match &mut compound {
                    Some(evaluator) => evaluator.holds(before).ok()?,
                    None => lone?.holds_in(before),
                };
                (predicted != self.test.holds_in(&after)).then_some(predicted)
            }));
            Some(self.refuted(outcome.ok()??, before, &after))
        })?;
        refutation.map_or(Ok(()), |error| Err(error.into()))
    }

    fn refuted(&self, predicted: bool, before: &State, after: &State) -> Error {
        let Self { action, test, written } = self;
        let written = written.map_or_else(|| test.to_string(), ToString::to_string);
        Error::broken_theory(format!(
            "a pushback is wrong: `{action}; {test}` pushes back to `{written}`, which is {predicted} in \
             {before:?}; but the action leads to {after:?}, where `{test}` is {}",
            !predicted
        ))
    }
}
