//! What a [`Solver`](super::Solver) keeps between queries, within its room.

use crate::base::{HashMap, List};
use crate::engine::{CompiledTerm, Predicate, Reachable};
use crate::language::{AnyTerm, KeptTerm};
use crate::semantics::Replayer;
use std::sync::Arc;

const MOST_MODELS: usize = 4;
/// What anything takes beyond its tables, to be kept here.
const ENTRY_BYTES: usize = 1024;

/// A sequence of terms, and that compiled, if it can be.
pub(super) struct Model {
    /// They are kept so that their addresses stay their own.
    pub(super) parts: List<KeptTerm>,
    pub(super) compiled: Option<CompiledTerm>,
}

/// Invariant: between calls, the entries take no more than `room` together.
pub(super) struct Store {
    room: usize,
    /// The latest is last.
    entries: Vec<Entry>,
}

struct Entry {
    model: Arc<Model>,
    model_bytes: usize,
    reachable: HashMap<Predicate, Option<Arc<Reachable>>>,
    reachable_bytes: usize,
    /// One for each thread that has needed one, with its bytes.
    replayers: Vec<(Replayer, usize)>,
}

impl Entry {
    fn bytes(&self) -> usize {
        let replayers: usize = self.replayers.iter().map(|(_, bytes)| bytes + ENTRY_BYTES).sum();
        self.model_bytes + self.reachable_bytes + replayers
    }
}

impl Store {
    pub(super) fn new(room: usize) -> Self {
        Self { room, entries: Vec::new() }
    }

    fn entry(&mut self, model: &Arc<Model>) -> Option<&mut Entry> {
        self.entries.iter_mut().find(|entry| Arc::ptr_eq(&entry.model, model))
    }

    pub(super) fn model(&self, parts: &[&dyn AnyTerm]) -> Option<Arc<Model>> {
        // Each check writes `(a; b)*` anew. Among so few parts, sharing it would make the same compiled term.
        let depth = if parts.len() <= CompiledTerm::MOST_COPIES { 2 } else { 0 };
        let is_of_them = |model: &&Arc<Model>| {
            model.parts.len() == parts.len()
                && model
                    .parts
                    .iter()
                    .zip(parts)
                    .all(|(own, &part)| own.is_within_depth(part, depth))
        };
        self.entries.iter().map(|entry| &entry.model).find(is_of_them).cloned()
    }

    pub(super) fn reachable(
        &mut self,
        model: &Arc<Model>,
        pre: &Predicate,
    ) -> Option<Option<Arc<Reachable>>> {
        self.entry(model)?.reachable.get(pre).cloned()
    }

    pub(super) fn take_replayer(&mut self, model: &Arc<Model>) -> Option<(Replayer, usize)> {
        self.entry(model)?.replayers.pop()
    }

    pub(super) fn keep_model(&mut self, model: &Arc<Model>, bytes: usize) {
        let model_bytes = bytes + size_of_val(&*model.parts) + ENTRY_BYTES;
        if model_bytes <= self.room {
            let (model, (reachable, replayers)) = (model.clone(), Default::default());
            self.entries.push(Entry {
                model,
                model_bytes,
                reachable,
                reachable_bytes: 0,
                replayers,
            });
            self.trim();
        }
    }

    pub(super) fn keep_reachable(
        &mut self,
        model: &Arc<Model>,
        pre: Predicate,
        reachable: Option<Arc<Reachable>>,
        bytes: usize,
    ) {
        if let Some(entry) = self.entry(model) {
            entry.reachable.insert(pre, reachable);
            entry.reachable_bytes += bytes + ENTRY_BYTES;
            self.trim();
        }
    }

    pub(super) fn keep_replayer(&mut self, model: &Arc<Model>, replayer: Replayer, bytes: usize) {
        if let Some(entry) = self.entry(model) {
            entry.replayers.push((replayer, bytes));
            self.trim();
        }
    }

    /// The oldest models go first, and then what is cheapest to make again.
    fn trim(&mut self) {
        while self.entries.len() > MOST_MODELS
            || self.entries.iter().map(Entry::bytes).sum::<usize>() > self.room
        {
            match &mut self.entries[..] {
                [only] if only.reachable_bytes > 0 => {
                    (only.reachable, only.reachable_bytes) = Default::default()
                }
                [only] if !only.replayers.is_empty() => only.replayers.clear(),
                _ => drop(self.entries.remove(0)),
            }
        }
    }
}
