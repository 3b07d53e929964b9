//! The variables that a result keeps of each state after its first.

use crate::base::OrderedSet;
use crate::state::{State, Var};
use std::sync::Arc;

/// All of them, by default.
#[derive(Clone, Debug, Default)]
pub(crate) struct Shown(Option<Arc<OrderedSet<Var>>>);

impl Shown {
    pub(crate) fn only(variables: impl IntoIterator<Item = Var>) -> Self {
        Self(Some(Arc::new(variables.into_iter().collect())))
    }

    /// The variables, unless all are shown.
    pub(crate) fn listed(&self) -> Option<&OrderedSet<Var>> {
        self.0.as_deref()
    }

    pub(crate) fn has(&self, var: &Var) -> bool {
        self.listed().is_none_or(|listed| listed.contains(var))
    }

    /// Whether two states of the same variables look alike.
    pub(crate) fn agree(&self, a: &State, b: &State) -> bool {
        match self.listed() {
            None => a == b,
            Some(listed) => listed.iter().all(|var| a.value(var) == b.value(var)),
        }
    }

    pub(crate) fn part_of(&self, state: &State) -> State {
        let kept = state.iter().filter(|(var, _)| self.has(var));
        kept.map(|(var, value)| (var.clone(), value.clone())).collect()
    }
}
