//! What a query is doing, for another thread to show.

use std::sync::{Arc, Mutex, PoisonError};

/// The name of a query's present strategy or stage. Clones share it.
#[derive(Clone, Debug, Default)]
pub struct Activity(Arc<Mutex<Option<&'static str>>>);

impl Activity {
    /// `None` until the query has read its terms.
    pub fn get(&self) -> Option<&'static str> {
        *self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(super) fn set(&self, what: &'static str) {
        *self.0.lock().unwrap_or_else(PoisonError::into_inner) = Some(what);
    }
}
