//! Whether a term has a given trace.

use super::Trace;
use super::interpreter::{Interpreter, Now, Options, Thread};
use super::shortlists::Shortlists;
use crate::base::{Budget, Work};
use crate::language::{AnyPrimitive, AnyTerm, EffectKind, KeptPrimitive};
use crate::state::{Value, Var};

/// Whether `trace` is one of the traces of `term`. Of an abridged one, that the term has a trace
/// with its first steps, and can end with its last steps from some point in its text.
pub(crate) fn accepts(
    term: &dyn AnyTerm,
    trace: &Trace<KeptPrimitive>,
    budget: Budget,
) -> Work<bool> {
    run(&mut Interpreter::new(term, budget)?, trace)
}

/// Like [`accepts`], for many traces of one term.
pub(crate) struct Replayer(Interpreter);

impl Replayer {
    pub(crate) fn new(term: &dyn AnyTerm, budget: Budget) -> Work<Self> {
        let mut interpreter = Interpreter::new(term, budget)?;
        interpreter.shortlists = Some(Shortlists::new(&interpreter.tree));
        Ok(Self(interpreter))
    }

    pub(crate) fn accepts(&mut self, trace: &Trace<KeptPrimitive>, budget: Budget) -> Work<bool> {
        self.0.budget = budget;
        run(&mut self.0, trace)
    }
}

fn run(interpreter: &mut Interpreter, trace: &Trace<KeptPrimitive>) -> Work<bool> {
    let mut now = interpreter.after_history(trace.history(), trace.first())?;
    let mut threads = vec![interpreter.start(0)];
    follow(interpreter, trace, &mut now, &mut threads)?;
    if let Some(ending) = trace.ending().filter(|_| !threads.is_empty()) {
        threads = interpreter.wherever_from(threads)?;
        now.state = ending.first().clone();
        follow(interpreter, ending, &mut now, &mut threads)?;
    }
    let mut options = Options::default();
    interpreter.options(&mut threads, &now, &mut options)?;
    Ok(options.can_stop)
}

/// Leaves the threads that can take the listed steps.
fn follow(
    interpreter: &mut Interpreter,
    trace: &Trace<KeptPrimitive>,
    now: &mut Now,
    threads: &mut Vec<Thread>,
) -> Work {
    let mut options = Options::default();
    for (action, chosen) in trace.steps() {
        interpreter.options(threads, now, &mut options)?;
        let primitives = &interpreter.tree.primitives;
        let taken =
            options.actions.iter().filter(|(offered, _)| primitives[*offered].is(&**action));
        threads.extend(taken.map(|&(_, thread)| thread));
        if threads.is_empty()
            || !chosen.iter().all(|(_, var, value)| may_choose(&**action, var, value))
        {
            threads.clear();
            break;
        }
        interpreter.remember(now)?;
        trace.take((action, chosen), &mut now.state);
    }
    Ok(())
}

fn may_choose(action: &dyn AnyPrimitive, var: &Var, value: &Value) -> bool {
    let footprint = action.variables();
    match action.effect_kind() {
        EffectKind::Havoc(chosen) => {
            chosen == *var
                && footprint.mentions.iter().any(|m| m.var == chosen && m.sort.contains(value))
        }
        EffectKind::Declared { place, value: None } => {
            place.place().is_some_and(|(own, _)| own == var) && place.sort().contains(value)
        }
        _ => footprint.opaque.is_some(),
    }
}
