//! The parts of a wide sum that get past their first test, for each value of the variable that those
//! tests read. It is learnt by running the tests, and pays off over many traces of one term.

use super::tree::{Construct, ConstructId, Tree};
use crate::base::{HashMap, List};
use crate::state::{State, Value, Var};
use std::ops::Range;
use std::sync::Arc;

const WIDE: usize = 8;

#[derive(Default)]
pub(super) struct Shortlists {
    /// The one variable that each primitive test reads, if it is one that reads only one.
    reads: List<Option<Var>>,
    lists: HashMap<(ConstructId, Value), Arc<List<ConstructId>>>,
}

impl Shortlists {
    pub(super) fn new(tree: &Tree) -> Self {
        let reads =
            tree.primitives.iter().map(|primitive| match &primitive.variables().mentions[..] {
                [only] if primitive.is_a_test() => Some(only.var.clone()),
                _ => None,
            });
        Self { reads: reads.collect(), ..Self::default() }
    }

    /// Some of the `parts` of `sum`, among them all that can start in `state`.
    pub(super) fn get(
        &mut self,
        tree: &Tree,
        sum: ConstructId,
        parts: Range<u32>,
        state: &State,
    ) -> Option<Arc<List<ConstructId>>> {
        let parts = tree
            .parts
            .get(parts.start as usize..parts.end as usize)
            .filter(|parts| parts.len() >= WIDE)?;
        let first_test = |part: ConstructId| {
            let first = match &tree.nodes[part.index()].0 {
                Construct::Seq(steps) if !steps.is_empty() => tree.parts[steps.start as usize],
                _ => part,
            };
            let Construct::Primitive(test) = tree.nodes[first.index()].0 else { return None };
            Some((self.reads[test as usize].as_ref()?, &tree.primitives[test as usize]))
        };
        let (var, _) = first_test(parts[parts.len() / 2])?;
        let list = self.lists.entry((sum, state.value(var)?.clone())).or_insert_with(|| {
            let passes = |&part: &ConstructId| {
                first_test(part).is_none_or(|(own, test)| own != var || test.holds_in(state))
            };
            Arc::new(parts.iter().copied().filter(passes).collect())
        });
        Some(list.clone())
    }
}
