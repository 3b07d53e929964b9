//! Proves what holds by invariants. For results, the two sides run in lock step. It finds no witness.

use super::{Outcome, Progress, Strategy};
use crate::base::Work;
use crate::engine::problem::Problem;
use crate::engine::words::{Alignment, Induction, OnWords, Product, Shared, lock_step};

/// With more variables at a cut than this, the guesses are many and seldom enough.
const FEW_VARIABLES: usize = 20;

#[derive(Default)]
pub(super) struct Invariants {
    kept: Option<Shared>,
    product: Option<Product>,
    induction: Option<Induction>,
    is_large: bool,
}

impl Strategy for Invariants {
    fn resume(&mut self, problem: &mut Problem<'_, '_>) -> Work<Outcome> {
        let Some(shared) = problem.on_words(&mut self.kept)? else { return Ok(Outcome::GivesUp) };
        let OnWords { words, valuation, sides, .. } = &mut *shared.borrow_mut();
        if sides.len() == 2 && self.product.is_none() {
            let alignment = problem
                .logic
                .budget()
                .uninterrupted(|| Alignment::guess(words, sides, valuation))?;
            self.product =
                Some(lock_step(words, sides, &alignment, problem.question.is_inclusion)?);
        }
        let (system, transient) =
            self.product.as_ref().map_or((&sides[0].system, &[][..]), |it| (&it.system, &it.solos));
        self.is_large =
            system.ids().skip(1).any(|id| system.cut(id).variables.len() > FEW_VARIABLES);
        // A run that reaches the end would cover for a wrong proof.
        let induction = self
            .induction
            .get_or_insert_with(|| Induction::new(words, system, !problem.is_probing));
        Ok(if induction.prove(words, valuation, system, transient)? {
            Outcome::Holds
        } else {
            Outcome::GivesUp
        })
    }

    fn progress(&self) -> Progress {
        match &self.induction {
            _ if self.is_large => Progress::Fading,
            Some(induction) if induction.is_early() => Progress::Promising,
            _ => Progress::Usual,
        }
    }

    fn owns_its_memory(&self) -> bool {
        true
    }
}
