//! The names that earlier scripts defined, for each theory.

use crate::base::HashMap;
use crate::language::AnyTheory;
use crate::language::notation::Let;
use std::any::TypeId;
use std::panic::AssertUnwindSafe;
use std::sync::Arc;

/// A list is never changed, so a panic cannot leave it broken.
type Lets = AssertUnwindSafe<Vec<Let>>;

#[derive(Clone, Default)]
pub(super) struct Definitions(HashMap<TypeId, Arc<Lets>>);

impl Definitions {
    pub(super) fn of(&self, theory: &dyn AnyTheory) -> &[Let] {
        self.0.get(&theory.id()).map_or(&[], |lets| lets)
    }

    pub(super) fn set(&mut self, theory: &dyn AnyTheory, lets: Vec<Let>) {
        self.0.insert(theory.id(), Arc::new(AssertUnwindSafe(lets)));
    }
}
