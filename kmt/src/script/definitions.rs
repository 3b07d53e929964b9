//! The names that earlier scripts defined, for each theory.

use crate::base::HashMap;
use crate::language::AnyTheory;
use crate::language::notation::Exports;
use std::any::TypeId;
use std::panic::AssertUnwindSafe;
use std::sync::Arc;

#[derive(Clone, Default)]
pub(super) struct Definitions {
    /// Exports are never changed, so a panic cannot leave them broken.
    exports: HashMap<TypeId, Arc<AssertUnwindSafe<Exports>>>,
    /// The bodies of their `let`s with parameters.
    pub(super) appendix: String,
}

impl Definitions {
    pub(super) fn of(&self, theory: &dyn AnyTheory) -> Option<&Exports> {
        self.exports.get(&theory.id()).map(|exports| &exports.0)
    }

    pub(super) fn set(&mut self, theory: &dyn AnyTheory, exports: Exports) {
        self.exports.insert(theory.id(), Arc::new(AssertUnwindSafe(exports)));
    }
}
