//! The names that earlier scripts defined, for each theory.

use crate::base::HashMap;
use crate::language::Theory;
use crate::language::notation::Let;
use std::any::{Any, TypeId};
use std::panic::AssertUnwindSafe;
use std::sync::Arc;

/// A list is never changed, so a panic cannot leave it broken.
type AnyLets = AssertUnwindSafe<Box<dyn Any + Send + Sync>>;

#[derive(Clone, Default)]
pub(super) struct Definitions(HashMap<TypeId, Arc<AnyLets>>);

impl Definitions {
    pub(super) fn of<T: Theory>(&self) -> &[Let<T>] {
        let lets =
            self.0.get(&TypeId::of::<T>()).and_then(|lets| lets.0.downcast_ref::<Vec<Let<T>>>());
        lets.map_or(&[], Vec::as_slice)
    }

    pub(super) fn set<T: Theory>(&mut self, lets: Vec<Let<T>>) {
        self.0.insert(TypeId::of::<T>(), Arc::new(AssertUnwindSafe(Box::new(lets))));
    }
}
