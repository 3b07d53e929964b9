//! All the starts from which the results differ, and not just one.
//!
//! The comparison goes on past each difference, and notes how its visits lead to each other. Then the
//! differences flow back along those steps. No variable is hidden, so the states of a visit say it all.

use super::comparison::Remainders;
use super::{at_large_start, wider_than};
use crate::arena::circuit::Gates;
use crate::base::{HashMap, List, Work};
use crate::engine::bits::{Bdd, FieldId, Role, Traversal};

#[derive(Default)]
pub(super) struct Differences {
    /// The states from which what remains is known to have different results.
    differing: HashMap<Remainders, Bdd>,
    /// From, the pairs of states that a visible step joins, and to.
    steps: List<(Remainders, Bdd, Remainders)>,
}

impl Differences {
    /// Takes in the origins of some pairs, and says whether any is new.
    pub(super) fn add(
        &mut self,
        traversal: &mut Traversal,
        at: &Remainders,
        pairs: Bdd,
    ) -> Work<bool> {
        let encoding = traversal.encoding().clone();
        let origins = traversal.relations.forget(encoding.written(), Role::Now, pairs)?;
        let origins = traversal.at_origin(origins)?;
        let states = traversal.relations.forget(encoding.written(), Role::Origin, origins)?;
        let known = self.at(at);
        let grown = traversal.bdds().or(known, states)?;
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
    pub(super) fn differing_from(
        &mut self,
        traversal: &mut Traversal,
        first: &Remainders,
    ) -> Work<Bdd> {
        let mut has_grown = true;
        while std::mem::take(&mut has_grown) {
            for position in (0..self.steps.len()).rev() {
                traversal.bdds().budget().ticks(8)?;
                let (from, pairs, to) = self.steps[position].clone();
                let pairs = traversal.bdds().and(pairs, self.at(&to))?;
                has_grown |= self.add(traversal, &from, pairs)?;
            }
        }
        Ok(self.at(first))
    }
}

/// The states, in which no natural is above 2^width, with all that this value stands for.
pub(super) fn with_larger(
    traversal: &mut Traversal,
    naturals: &[FieldId],
    width: usize,
    mut states: Bdd,
) -> Work<Bdd> {
    for &natural in naturals {
        let is_large = at_large_start(traversal, natural, width)?;
        let is_wide = wider_than(traversal, &[natural], width)?;
        let at_large = traversal.bdds().and(states, is_large)?;
        let others = traversal.relations.forget(&[natural], Role::Now, at_large)?;
        let larger = traversal.bdds().and(others, is_wide)?;
        states = traversal.bdds().or(states, larger)?;
    }
    Ok(states)
}
