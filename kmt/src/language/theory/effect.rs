//! The kinds of action that the engines understand.

use crate::state::{Domain, Nat, Sort, State, Var};

/// What a primitive action does, in terms that the engines understand. See
/// [`Theory::effect`](crate::Theory::effect).
///
/// The action's footprint must declare each variable, and the one that changes as written.
#[derive(Clone, Debug)]
pub struct Effect(pub(crate) EffectKind);

#[derive(Clone, Debug)]
pub(crate) enum EffectKind {
    Custom,
    Affine { var: Var, factor: u64, addend: u64 },
    Copies { to: Var, from: Var, sort: Sort },
    Havoc(Var),
}

impl Effect {
    /// None of the others: only [`Theory::act`](crate::Theory::act) says what it does.
    pub fn custom() -> Self {
        Self(EffectKind::Custom)
    }

    /// Sets the [`Nat`] in `var` to `factor * var + addend`.
    pub fn affine(var: &Var, factor: u64, addend: u64) -> Self {
        Self(EffectKind::Affine { var: var.clone(), factor, addend })
    }

    /// Sets `to` to the value of `from`. Both hold a `V`.
    pub fn copies<V: Domain>(to: &Var, from: &Var) -> Self {
        Self(EffectKind::Copies { to: to.clone(), from: from.clone(), sort: V::SORT })
    }

    /// Gives `var` any value. A trace records which.
    pub fn havoc(var: &Var) -> Self {
        Self(EffectKind::Havoc(var.clone()))
    }

    /// Runs it. A custom effect does nothing, and `havoc` chooses the value that is there.
    pub fn apply(&self, state: &mut State) {
        match &self.0 {
            EffectKind::Custom | EffectKind::Havoc(_) => {}
            EffectKind::Affine { var, factor, addend } => {
                state.set(var, state.get::<Nat>(var) * *factor + *addend)
            }
            EffectKind::Copies { to, from, sort } => {
                state.set_value(to, state.value(from).cloned().unwrap_or_else(|| sort.nth(0)));
            }
        }
    }
}
