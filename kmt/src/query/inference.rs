//! Inferred pushback outside a query, for `Theory::pushback` and for the laws.

use crate::arena::{Arena, Client, Quoter};
use crate::arena::{Leaf, RegexView};
use crate::base::{Budget, Error, Stop, Work};
use crate::language::{AnyPrimitive, Compared, Connective, EffectKind, Fact, KeptTerm, ShapeKind};
use crate::language::{VariableTable, bound_before};
use crate::logic::{Configuration, Diagram, Logic, readable};
use crate::semantics::holds_in_each;
use crate::state::{State, Var};
use std::rc::Rc;

/// What must hold before `action` for `test` to hold after it, as the engines would work it out.
pub(crate) fn pushback(
    action: &dyn AnyPrimitive,
    test: &dyn AnyPrimitive,
) -> Result<KeptTerm, Error> {
    if let Some(before) = declared(action, test) {
        return before;
    }
    let substituted = |(var, compared)| say(&Fact::Compares(compared), &var, test);
    if let Some(before) =
        moved_threshold(action, test).or_else(|| substitution(action, test).and_then(substituted))
    {
        return Ok(before);
    }
    with_preimage(action, test, |logic, before| {
        let before = readable(logic, before)?;
        Quoter::new(logic.client(), logic.arena()).test(before)
    })
}

/// Whether that pushback holds in each state. The theory need not have tests that can say it.
pub(crate) fn holds_before(
    action: &dyn AnyPrimitive,
    test: &dyn AnyPrimitive,
    states: &[State],
) -> Result<Vec<bool>, Error> {
    if let Some(before) = declared(action, test) {
        return Ok(holds_in_each(&*before?, states));
    } else if let Some((_, compared)) = substitution(action, test) {
        return Ok(states.iter().map(|state| compared.holds(state)).collect());
    }
    with_preimage(action, test, |logic, before| {
        let mut configuration = Configuration::default();
        let holds = |state: &State| {
            configuration.state.clone_from(state);
            configuration.satisfies(logic.tests(), before)
        };
        states.iter().map(holds).collect()
    })
}

/// The pushback by substitution, if the two are about declared variables.
fn declared(action: &dyn AnyPrimitive, test: &dyn AnyPrimitive) -> Option<Result<KeptTerm, Error>> {
    let (EffectKind::Declared { place, value: Some(value) }, ShapeKind::Declared(condition)) =
        (action.effect_kind(), test.shape_kind())
    else {
        return None;
    };
    let theory = test.to_term().theory();
    Some(condition.try_map(|operand| operand.before(&place, &value)).and_then(|before| {
        if before.operands().all(|operand| operand.constant().is_some()) {
            return Ok(theory.join(
                if before.holds(&State::new()) { Connective::Seq } else { Connective::Sum },
                &[],
            ));
        }
        let missing = || {
            Error::broken_theory(format!("no test says what must hold before `{action}; {test}`"))
        };
        Ok(before.primitive(theory).ok_or_else(missing)?.to_term())
    }))
}

/// A theory that delegates to a counter asks this in each round of a loop, so it gets no arena.
fn moved_threshold(action: &dyn AnyPrimitive, test: &dyn AnyPrimitive) -> Option<KeptTerm> {
    let (EffectKind::Affine { var, factor, addend }, ShapeKind::Above(tested, bound)) =
        (action.effect_kind(), test.shape_kind())
    else {
        return None;
    };
    let (theory, is_certain) = (test.to_term().theory(), i128::from(addend) > bound);
    if tested != var {
        None
    } else if is_certain || factor == 0 {
        Some(theory.join(if is_certain { Connective::Seq } else { Connective::Sum }, &[]))
    } else {
        say(&Fact::Above(tested, bound_before(bound, factor, addend)), &var, test)
    }
}

/// The test's comparison with the assigned expression in place of the variable, if the two have
/// those shapes. A diagram of it could be enormous.
fn substitution(action: &dyn AnyPrimitive, test: &dyn AnyPrimitive) -> Option<(Var, Compared)> {
    let (EffectKind::Computes { var, value, .. }, ShapeKind::Compares(mut compared)) =
        (action.effect_kind(), test.shape_kind())
    else {
        return None;
    };
    for side in [&mut compared.left, &mut compared.right] {
        *side = side.substitute(&var, &value);
    }
    Some((var, compared))
}

/// The theory's test for a fact about `var`, which is a variable of `test`.
fn say(fact: &Fact, var: &Var, test: &dyn AnyPrimitive) -> Option<KeptTerm> {
    let mut variables = VariableTable::default();
    let id = variables.declare(test.variables().mentions.iter().find(|it| it.var == *var)?).ok()?;
    Some(fact.primitive(test.to_term().theory(), variables.get(id))?.to_term())
}

fn with_preimage<R>(
    action: &dyn AnyPrimitive,
    test: &dyn AnyPrimitive,
    read: impl FnOnce(&mut Logic<'_>, Diagram) -> Work<R>,
) -> Result<R, Error> {
    let (action, test) = (action.to_term(), test.to_term());
    let (mut arena, mut client) =
        (Arena::new(Rc::new(Budget::unlimited())), Client::new(action.theory()));
    let work = || {
        let (after, program) =
            (client.intern_test(&mut arena, &*test)?, client.intern(&mut arena, &*action)?);
        let RegexView::Leaf(Leaf::Action(action)) = arena.programs.view(program) else {
            return Err(Error::broken_theory(format!("`{action}` is no action")).into());
        };
        let mut logic = Logic::new(&mut arena, &mut client, &[]);
        let after = logic.diagram(after)?;
        let before = logic.preimage(action, after)?;
        read(&mut logic, before)
    };
    work().map_err(Stop::into_error)
}
