//! Inferred pushback outside a query, as `Theory::pushback` gives it.

use crate::arena::{Arena, Client, Quoter};
use crate::arena::{Leaf, RegexView};
use crate::base::{Budget, Error, Stop, Work};
use crate::language::{AnyPrimitive, KeptTerm};
use crate::logic::{Logic, readable};
use std::rc::Rc;

/// What must hold before `action` for `test` to hold after it, as the engines would work it out.
pub(crate) fn pushback(
    action: &dyn AnyPrimitive,
    test: &dyn AnyPrimitive,
) -> Result<KeptTerm, Error> {
    let (action, test) = (action.to_term(), test.to_term());
    let (mut arena, mut client) =
        (Arena::new(Rc::new(Budget::unlimited())), Client::new(action.theory()));
    let mut work = || -> Work<_> {
        let (after, program) =
            (client.intern_test(&mut arena, &*test)?, client.intern(&mut arena, &*action)?);
        let RegexView::Leaf(Leaf::Action(action)) = arena.programs.view(program) else {
            return Err(Error::broken_theory(format!("`{action}` is no action")).into());
        };
        let mut logic = Logic::new(&mut arena, &mut client, &[]);
        let after = logic.diagram(after)?;
        let before = logic.preimage(action, after)?;
        let before = readable(&mut logic, before)?;
        Quoter::new(&client, &arena).test(before)
    };
    work().map_err(Stop::into_error)
}
