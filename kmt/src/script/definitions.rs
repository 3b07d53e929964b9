//! The names that earlier scripts defined, for each theory.

use super::catalog::Entry;
use crate::base::HashMap;
use crate::language::notation::{Exports, MovedBody, Tagger};
use crate::language::{AnyTheory, SourceId};
use std::any::TypeId;
use std::panic::AssertUnwindSafe;
use std::sync::Arc;

#[derive(Clone, Default)]
pub(super) struct Definitions {
    /// Exports are never changed, so a panic cannot leave them broken.
    exports: HashMap<TypeId, Arc<AssertUnwindSafe<Exports>>>,
    /// The bodies of their `let`s with parameters.
    pub(super) appendix: String,
    pub(super) bodies: Vec<MovedBody>,
    /// The scripts themselves, which are read again when an answer needs places.
    pub(super) sources: Vec<Arc<Source>>,
    pub(super) have_tags: bool,
}

pub(super) struct Source {
    pub(super) name: Option<Arc<str>>,
    pub(super) text: Box<str>,
    /// The theory in which it starts.
    pub(super) default: Entry,
}

impl Definitions {
    pub(super) fn with_tags() -> Self {
        Self { have_tags: true, ..Self::default() }
    }

    /// That of the text which is read next.
    pub(super) fn next_source(&self) -> SourceId {
        SourceId(self.sources.len() as u32)
    }

    pub(super) fn tagger(&self, own_length: usize) -> Option<Tagger> {
        self.have_tags.then(|| Tagger {
            source: self.next_source(),
            own_length,
            bodies: self.bodies.clone(),
        })
    }

    pub(super) fn of(&self, theory: &dyn AnyTheory) -> Option<&Exports> {
        self.exports.get(&theory.id()).map(|exports| &exports.0)
    }

    pub(super) fn set(&mut self, theory: &dyn AnyTheory, exports: Exports) {
        self.exports.insert(theory.id(), Arc::new(AssertUnwindSafe(exports)));
    }
}
