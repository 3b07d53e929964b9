//! What each action changes, from its footprint and its effect.

use crate::arena::cells::Reasoning;
use crate::arena::{ActionId, Arena};
use crate::base::{Error, ErrorKind};
use crate::language::Arithmetic;
use crate::language::{Access, AnyPrimitive, EffectKind, Owner, VarId, VariableTable};
use crate::state::Expr;
use crate::state::{Domain, Nat, Value, Var};
use smallvec::SmallVec;

pub(crate) struct Changes {
    pub(crate) writes: SmallVec<[(VarId, NewValue); 1]>,
    /// The side whose opaque tests it may give any values.
    pub(crate) opaque: Option<Owner>,
    pub(crate) is_visible: bool,
}

/// What an action leaves in a variable.
#[derive(Clone, PartialEq)]
pub(crate) enum NewValue {
    /// Only running the action tells.
    Unknown,
    Constant(Value),
    /// The factor is not 0.
    Affine {
        factor: u64,
        addend: u64,
    },
    Copy(VarId),
    Any,
    /// The expression has a variable.
    Computed(Arithmetic),
    /// What it had, but for one entry.
    Stored {
        key: Expr<Value>,
        value: Expr<Value>,
    },
}

impl Changes {
    /// The one reading of an action's footprint and effect. It declares the action's variables.
    pub(crate) fn of(
        variables: &mut VariableTable,
        action: &dyn AnyPrimitive,
    ) -> Result<Self, Error> {
        let footprint = action.variables();
        let mut changes = Changes {
            writes: SmallVec::new(),
            opaque: footprint.opaque,
            is_visible: action.is_observed(),
        };
        for mention in &footprint.mentions {
            let var = variables.declare(mention)?;
            let new = match &mention.access {
                Access::Read => continue,
                Access::Write => NewValue::Unknown,
                Access::Assign(value) => NewValue::Constant(value.clone()),
            };
            match changes.writes.iter_mut().find(|(written, _)| *written == var) {
                // One variable given twice: only the action knows which write comes last.
                Some((_, earlier)) if *earlier != new => *earlier = NewValue::Unknown,
                Some(_) => {}
                None => changes.writes.push((var, new)),
            }
        }
        let unfit =
            || Error::broken_theory(format!("the footprint of `{action}` does not fit its effect"));
        let mentions = footprint.by_name();
        let declared = |name: &Var, sort: Option<_>| {
            let mention = mentions.position(name).map(|position| &footprint.mentions[position]);
            let fitting = mention.filter(|mention| sort.is_none_or(|sort| sort == mention.sort));
            fitting.and(variables.find(name)).ok_or_else(unfit)
        };
        let (var, new) = match action.effect_kind() {
            EffectKind::Custom => return Ok(changes),
            EffectKind::Affine { var, factor, addend } => {
                let constant = NewValue::Constant(Value::Nat(addend.into()));
                let new = if factor == 0 { constant } else { NewValue::Affine { factor, addend } };
                (declared(&var, Some(Nat::SORT))?, new)
            }
            EffectKind::Copies { to, from, sort } => {
                (declared(&to, Some(sort))?, NewValue::Copy(declared(&from, Some(sort))?))
            }
            // The interner takes such an action apart, so only a compiled term asks.
            EffectKind::Declared { place, value } => {
                let ((name, whole), is_whole) =
                    (place.place().ok_or_else(unfit)?, place.operands().is_empty());
                let constant = value
                    .filter(|it| is_whole && it.sort().equals(whole))
                    .and_then(|it| it.constant());
                (
                    declared(name, None)?,
                    constant
                        .map_or(NewValue::Unknown, |bits| NewValue::Constant(whole.of_bits(bits))),
                )
            }
            EffectKind::Computes { var, value } => {
                let (sort, word) = (value.sort(), value.sort().word().ok_or_else(unfit)?);
                value.variables().try_for_each(|name| declared(name, Some(sort)).map(drop))?;
                let new = match value.variables().next() {
                    None => NewValue::Constant(word.value(value.eval(&|_, _, _| 0))),
                    Some(_) => NewValue::Computed(value.clone()),
                };
                (declared(&var, Some(sort))?, new)
            }
            EffectKind::Stores { var, key, value, sort } => {
                for (operand, sort) in [(&key, sort.key()), (&value, sort.element())] {
                    match (operand, sort.ok_or_else(unfit)?) {
                        (Expr::Var(name), sort) => drop(declared(name, Some(sort))?),
                        (Expr::Const(constant), sort) => {
                            sort.contains(constant).then_some(()).ok_or_else(unfit)?
                        }
                    }
                }
                (declared(&var, Some(sort))?, NewValue::Stored { key, value })
            }
            EffectKind::Havoc(var) => (declared(&var, None)?, NewValue::Any),
        };
        match &mut changes.writes[..] {
            [(written, slot)] if *written == var => *slot = new,
            _ => return Err(unfit()),
        }
        Ok(changes)
    }

    /// What it leaves in `var`, if it writes it.
    pub(crate) fn new_value(&self, var: VarId) -> Option<&NewValue> {
        self.writes.iter().find(|(written, _)| *written == var).map(|(_, new)| new)
    }

    /// The variable to which it gives any value.
    pub(crate) fn havoc(&self) -> Option<VarId> {
        self.writes.first().filter(|(_, new)| *new == NewValue::Any).map(|&(var, _)| var)
    }

    /// Whether it can lead to several states.
    pub(crate) fn chooses(&self) -> bool {
        self.opaque.is_some() || self.havoc().is_some()
    }
}

impl Arena {
    /// Custom tests count as independent, so forgetting them would allow more than `havoc` does.
    pub(crate) fn check_choice(&self, action: ActionId) -> Result<(), Error> {
        let is_custom = |var: &VarId| {
            matches!(self.cells.reasoning(*var), Some(Reasoning::Custom | Reasoning::Encoded))
        };
        let Some(var) = self.changes(action).havoc().filter(is_custom) else { return Ok(()) };
        let name = &self.variables.get(var).name;
        let message = format!(
            "`{name}` is given any value, so its tests need a known shape, such as `equals` or `above`"
        );
        Err(Error::new(ErrorKind::Theory, message))
    }
}
