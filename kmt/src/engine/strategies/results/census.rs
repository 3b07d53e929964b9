//! All the starts from which the results differ, and not just one.
//!
//! The comparison goes on past each difference, and notes how its visits lead to each other. Then the
//! differences flow back along those steps. No variable is hidden, so the states of a visit say it all.

use super::comparison::Remainders;
use super::{at_large_start, wider_than};
use crate::arena::circuit::Gates;
use crate::base::{HashMap, List, Work};
use crate::engine::bits::{Bdd, FieldId, Role, Walker};

#[derive(Default)]
pub(super) struct Census {
    /// The states from which what remains is known to have different results.
    differing: HashMap<Remainders, Bdd>,
    /// From, the pairs of states that a visible step joins, and to.
    steps: List<(Remainders, Bdd, Remainders)>,
}

impl Census {
    /// Takes in the origins of some pairs, and says whether any is new.
    pub(super) fn add(&mut self, walker: &mut Walker, at: &Remainders, pairs: Bdd) -> Work<bool> {
        let encoding = walker.encoding().clone();
        let origins = walker.relations.forget(encoding.written(), Role::Now, pairs)?;
        let origins = walker.at_origin(origins)?;
        let states = walker.relations.forget(encoding.written(), Role::Origin, origins)?;
        let known = self.at(at);
        let grown = walker.bdds().or(known, states)?;
        self.differing.insert(at.clone(), grown);
        Ok(grown != known)
    }

    pub(super) fn add_step(&mut self, from: Remainders, pairs: Bdd, to: Remainders) {
        self.steps.push((from, pairs, to));
    }

    fn at(&self, remainders: &Remainders) -> Bdd {
        self.differing.get(remainders).copied().unwrap_or(Bdd::FALSE)
    }

    /// The comparison must have ended.
    pub(super) fn differing_from(&mut self, walker: &mut Walker, first: &Remainders) -> Work<Bdd> {
        let mut has_grown = true;
        while std::mem::take(&mut has_grown) {
            for position in (0..self.steps.len()).rev() {
                walker.bdds().budget().ticks(8)?;
                let (from, pairs, to) = self.steps[position].clone();
                let pairs = walker.bdds().and(pairs, self.at(&to))?;
                has_grown |= self.add(walker, &from, pairs)?;
            }
        }
        Ok(self.at(first))
    }
}

/// The states, in which no natural is above 2^width, with all that this value stands for.
pub(super) fn with_larger(
    walker: &mut Walker,
    naturals: &[FieldId],
    width: usize,
    mut states: Bdd,
) -> Work<Bdd> {
    for &natural in naturals {
        let is_large = at_large_start(walker, natural, width)?;
        let is_wide = wider_than(walker, &[natural], width)?;
        let at_large = walker.bdds().and(states, is_large)?;
        let others = walker.relations.forget(&[natural], Role::Now, at_large)?;
        let larger = walker.bdds().and(others, is_wide)?;
        states = walker.bdds().or(states, larger)?;
    }
    Ok(states)
}
