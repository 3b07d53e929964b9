//! The kinds of action that the engines understand.

use crate::language::{Arithmetic, Expression, typed};
use crate::state::{Domain, Nat, Sort, State, Var};
use crate::state::{Expr, Place, Value};

/// What a primitive action does, in terms that the engines understand. See
/// [`Theory::effect`](crate::Theory::effect).
///
/// The action's footprint must declare each variable, and the one that changes as written.
#[derive(Clone, Debug)]
pub struct Effect(pub(crate) EffectKind);

#[derive(Clone, Debug)]
pub(crate) enum EffectKind {
    Custom,
    Affine {
        var: Var,
        factor: u64,
        addend: u64,
    },
    Copies {
        to: Var,
        from: Var,
        sort: Sort,
    },
    Havoc(Var),
    Computes {
        var: Var,
        value: Arithmetic,
    },
    /// Sets a declared variable, or an element of one. With no value, it chooses any.
    Declared {
        place: Arithmetic,
        value: Option<Arithmetic>,
    },
    Stores {
        var: Var,
        key: Expr<Value>,
        value: Expr<Value>,
        sort: Sort,
    },
}

impl EffectKind {
    /// The variable to which, or to an element of which, it gives any value.
    pub(crate) fn chosen(&self) -> Option<&Var> {
        match self {
            EffectKind::Havoc(var) => Some(var),
            EffectKind::Declared { place, value: None } => Some(place.place()?.0),
            _ => None,
        }
    }
}

/// The bound that `x` must exceed for `factor * x + addend` to exceed `bound`. The factor is not 0.
pub(crate) fn bound_before(bound: i128, factor: u64, addend: u64) -> i128 {
    (bound - i128::from(addend)).div_euclid(factor.into())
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

    /// Sets the machine integer in `var` to the value of an expression.
    pub fn computes<W: Domain>(var: &Var, value: &Expression<W>) -> Self {
        Self(EffectKind::Computes { var: var.clone(), value: value.0.clone() })
    }

    /// Sets a declared variable, or an element of one, to the value of an operand of its type.
    pub fn assigns<V>(place: &typed::Place<V>, value: &typed::Operand<V>) -> Self {
        Self(EffectKind::Declared { place: place.0.clone(), value: Some(value.0.clone()) })
    }

    /// Gives such a place any value. A trace records which.
    pub fn chooses<V>(place: &typed::Place<V>) -> Self {
        Self(EffectKind::Declared { place: place.0.clone(), value: None })
    }

    /// Stores `value` under `key` in `var`, which holds a `Collection`: a map, or a set, which has
    /// `true` under its members.
    pub fn stores<Collection: Domain>(
        var: &Var,
        key: &Expr<impl Domain>,
        value: &Expr<impl Domain>,
    ) -> Self {
        Self(EffectKind::Stores {
            var: var.clone(),
            key: untyped(key),
            value: untyped(value),
            sort: Collection::SORT,
        })
    }

    /// Runs it. A custom effect does nothing, and `havoc` chooses the value that is there.
    pub fn apply(&self, state: &mut State) {
        match &self.0 {
            EffectKind::Custom
            | EffectKind::Havoc(_)
            | EffectKind::Declared { value: None, .. } => {}
            EffectKind::Declared { place, value: Some(value) } => {
                place.store(value.sort().of_bits(value.eval_in(state)), state)
            }
            EffectKind::Affine { var, factor, addend } => {
                state.set(var, state.get::<Nat>(var) * *factor + *addend)
            }
            EffectKind::Copies { to, from, sort } => state.set_value(to, read(from, *sort, state)),
            EffectKind::Computes { var, value } => {
                if let Some(word) = value.sort().word() {
                    state.set_value(var, word.value(value.eval_in(state)));
                }
            }
            EffectKind::Stores { var, key, value, sort } => {
                let eval = |operand: &Expr<Value>, sort| match operand {
                    Expr::Var(var) => read(var, sort, state),
                    Expr::Const(constant) => constant.clone(),
                };
                if let Some((keys, values)) = sort.key().zip(sort.element()) {
                    let (key, value) = (Some(eval(key, keys)), eval(value, values));
                    state.write(&Place { var: var.clone(), key }, *sort, value);
                }
            }
        }
    }
}

fn read(var: &Var, sort: Sort, state: &State) -> Value {
    state.value(var).cloned().unwrap_or_else(|| sort.nth(0))
}

fn untyped(operand: &Expr<impl Domain>) -> Expr<Value> {
    match operand {
        Expr::Var(var) => Expr::Var(var.clone()),
        Expr::Const(constant) => Expr::Const(constant.to_value()),
    }
}
