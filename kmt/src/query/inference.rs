//! Inferred pushback outside a query, for `Theory::pushback` and for the laws.

use crate::arena::{Arena, Client, Quoter};
use crate::arena::{Leaf, RegexView};
use crate::base::{Budget, Error, Stop, Work};
use crate::language::{AnyPrimitive, Connective, EffectKind, Fact, KeptTerm, ShapeKind};
use crate::language::{Variables, bound_before};
use crate::logic::{Diagram, Logic, Moment, readable};
use crate::state::State;
use std::rc::Rc;

/// What must hold before `action` for `test` to hold after it, as the engines would work it out.
pub(crate) fn pushback(
    action: &dyn AnyPrimitive,
    test: &dyn AnyPrimitive,
) -> Result<KeptTerm, Error> {
    if let Some(before) = moved_threshold(action, test) {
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
    with_preimage(action, test, |logic, before| {
        let mut moment = Moment::default();
        let holds = |state: &State| {
            moment.state.clone_from(state);
            moment.satisfies(logic.tests(), before)
        };
        states.iter().map(holds).collect()
    })
}

/// A theory that delegates to a counter asks this in each round of a loop, so it gets no arena.
fn moved_threshold(action: &dyn AnyPrimitive, test: &dyn AnyPrimitive) -> Option<KeptTerm> {
    let (EffectKind::Affine { var, factor, addend }, ShapeKind::Above(tested, bound)) =
        (action.effect_kind(), test.shape_kind())
    else {
        return None;
    };
    let mut variables = Variables::default();
    let id = variables.declare(test.variables().mentions.iter().find(|it| it.var == var)?).ok()?;
    let (theory, is_certain) = (test.to_term().theory(), i128::from(addend) > bound);
    if tested != var {
        None
    } else if is_certain || factor == 0 {
        Some(theory.join(if is_certain { Connective::Seq } else { Connective::Sum }, &[]))
    } else {
        let before = Fact::Above(var, bound_before(bound, factor, addend));
        Some(before.primitive(theory, variables.get(id))?.to_term())
    }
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
