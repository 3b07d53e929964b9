//! Pushback through `havoc`, which the paper does not have.
//!
//! What a test says of the chosen value cannot move before the action, so it stays on the letter:
//! `havoc(x) · Σ cᵢ · rᵢ = Σ rᵢ · havoc(x)[cᵢ]`, where `cᵢ` tests only `x` and `rᵢ` does not.

use super::{Letter, Normalizer, Sum, Summand};
use crate::arena::ActionId;
use crate::base::Work;
use crate::logic::{Diagram, Forget, find_path};

impl Normalizer<'_, '_> {
    /// `π[allowed] · a PB• y`
    pub(super) fn pb_choice(&mut self, pi: ActionId, allowed: Diagram, a: Diagram) -> Work<Sum> {
        let a = self.logic.diagrams().and(a, allowed)?;
        let mut remaining = Forget::Unchosen(pi).apply(self.logic.tests(), a)?;
        let mut summands = Vec::new();
        while let Some(cube) = find_path(self.logic.tests(), remaining, |_| None)? {
            self.step()?;
            // One choice, then all the choices of which `a` asks the same.
            let cells = self.logic.arena().cells.ids();
            let chosen: Vec<_> =
                cells.filter(|&cell| Forget::Chosen(pi).covers(self.logic.arena(), cell)).collect();
            let key = |cell| cube.iter().find(|fixed| fixed.0 == cell).map_or(0, |fixed| fixed.1);
            let mut keys: Vec<_> = chosen
                .into_iter()
                .map(|cell| self.logic.tests().keys(cell, (key(cell), key(cell).checked_add(1))))
                .collect();
            keys.push(a);
            let one = self.logic.diagrams().and_all(&mut keys)?;
            let asked = Forget::Chosen(pi).apply(self.logic.tests(), one)?;
            let mut differences =
                [self.logic.diagrams().and(a, !asked)?, self.logic.diagrams().and(!a, asked)?];
            let differs = self.logic.diagrams().or_all(&mut differences)?;
            let alike = !Forget::Unchosen(pi).apply(self.logic.tests(), differs)?;
            summands.push(Summand {
                test: self.logic.preimage(pi, asked)?,
                action: self.actions.leaf(Letter::Action(pi, alike)),
            });
            remaining = self.logic.diagrams().and(remaining, !alike)?;
        }
        self.sum(summands)
    }
}
