//! A graph of terms, with its theory forgotten.

use super::elimination::Elimination;
use crate::base::{Error, HashMap, id};
use crate::language::{AnyTheory, Connective, KeptTerm};

id! {
    /// A point between steps.
    NodeId
}

/// For each node, its edges. One with no term does nothing.
#[derive(Default)]
pub(super) struct Graph(Vec<Vec<(Option<KeptTerm>, NodeId)>>);

impl Graph {
    pub(super) fn node(&mut self) -> NodeId {
        self.0.push(Vec::new());
        NodeId::new(self.0.len() - 1)
    }

    pub(super) fn edge(&mut self, from: NodeId, step: Option<KeptTerm>, to: NodeId) {
        self.0[from.index()].push((step, to));
    }

    /// Puts a step before all the edges of a node.
    pub(super) fn insert(&mut self, node: NodeId, step: KeptTerm) {
        let after = self.node();
        self.0.swap(node.index(), after.index());
        self.edge(node, Some(step), after);
    }

    /// It looks only at the nodes that `from` leads to.
    pub(super) fn term(
        &self,
        theory: &'static dyn AnyTheory,
        from: NodeId,
        to: NodeId,
    ) -> Result<KeptTerm, Error> {
        let (mut elimination, one) = (Elimination::new(theory), theory.join(Connective::Seq, &[]));
        let (mut places, mut waiting) = (HashMap::default(), vec![from]);
        places.insert(from, elimination.place());
        elimination.connect(Elimination::START, &*one, places[&from]);
        while let Some(node) = waiting.pop() {
            for (step, next) in &self.0[node.index()] {
                let target = *places.entry(*next).or_insert_with(|| {
                    waiting.push(*next);
                    elimination.place()
                });
                elimination.connect(places[&node], &**step.as_ref().unwrap_or(&one), target);
            }
        }
        if let Some(&last) = places.get(&to) {
            elimination.connect(last, &*one, Elimination::END);
        }
        elimination.finish()
    }
}
