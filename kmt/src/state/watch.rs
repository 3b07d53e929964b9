//! Notices what an action reads. Inference runs an action on a state that lacks variables, and
//! learns from this which it must supply, and whether the action reads one that it did not declare.

use super::{State, Var};
use std::panic::RefUnwindSafe;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

/// A look at something that a state does not hold.
#[derive(Clone, Debug)]
pub(crate) enum Miss {
    Variable(Var),
    /// Iteration, comparison or printing, which see that variables are absent.
    WholeState,
}

/// Keeps the first miss of a state and its clones.
#[derive(Clone)]
pub(crate) struct Watch(Arc<dyn Record>);

/// Hides the lock, or Clippy would warn whoever uses a state as a key.
trait Record: Send + Sync + RefUnwindSafe {
    fn miss(&self) -> MutexGuard<'_, Option<Miss>>;
}

impl Record for Mutex<Option<Miss>> {
    fn miss(&self) -> MutexGuard<'_, Option<Miss>> {
        self.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Default for Watch {
    fn default() -> Self {
        Self(Arc::new(Mutex::new(None)))
    }
}

impl Watch {
    pub(crate) fn empty_state(&self) -> State {
        State { watch: Some(self.clone()), ..State::new() }
    }

    #[cold]
    pub(super) fn note(&self, miss: Miss) {
        self.0.miss().get_or_insert(miss);
    }

    /// The first miss since the last call. To replace the state is to change all of it.
    pub(crate) fn take_miss(&self, state: &State) -> Option<Miss> {
        let miss = self.0.miss().take();
        miss.or(state.watch.is_none().then_some(Miss::WholeState))
    }
}

impl State {
    /// The variables that are set, as the watcher and not the action sees them.
    pub(crate) fn unwatched(mut self) -> State {
        self.watch = None;
        self
    }
}
