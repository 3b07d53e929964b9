//! Whether a term has a given trace.

use super::Trace;
use super::interpreter::{Interpreter, Options};
use crate::base::{Budget, Work};
use crate::language::{AnyPrimitive, AnyTerm, EffectKind, KeptPrimitive};
use crate::state::{Value, Var};

/// Whether `trace` is one of the traces of `term`.
pub(crate) fn accepts(
    term: &dyn AnyTerm,
    trace: &Trace<KeptPrimitive>,
    budget: Budget,
) -> Work<bool> {
    let mut interpreter = Interpreter::new(term, budget)?;
    let mut now = interpreter.after_history(trace.history(), trace.first())?;
    let mut threads = vec![interpreter.start()];
    let mut options = Options::default();
    for (action, chosen) in trace.steps() {
        interpreter.options(&mut threads, &now, &mut options)?;
        let primitives = &interpreter.tree.primitives;
        let taken =
            options.actions.iter().filter(|(offered, _)| primitives[*offered].is(&**action));
        threads.extend(taken.map(|&(_, thread)| thread));
        if threads.is_empty()
            || !chosen.iter().all(|(_, var, value)| may_choose(&**action, var, value))
        {
            return Ok(false);
        }
        interpreter.remember(&mut now)?;
        trace.take((action, chosen), &mut now.state);
    }
    interpreter.options(&mut threads, &now, &mut options)?;
    Ok(options.can_stop)
}

fn may_choose(action: &dyn AnyPrimitive, var: &Var, value: &Value) -> bool {
    let footprint = action.variables();
    match action.effect_kind() {
        EffectKind::Havoc(chosen) => {
            chosen == *var
                && footprint.mentions.iter().any(|m| m.var == chosen && m.sort.contains(value))
        }
        _ => footprint.opaque.is_some(),
    }
}
