//! Which queries the interpreter tries before an engine sees them.
//!
//! The circuit of a wide product or quotient takes milliseconds to build, and some runs take far less.

use crate::base::Fuel;
use crate::language::{AnyTerm, Arithmetic, Layer, ShapeKind};

/// The interpreter's steps, which are a few dozen runs.
pub(super) const FUEL: Fuel = 4000;
/// A larger term is not looked into.
const MOST_PARTS: usize = 64;

/// If the term is small and has such a test: no trace of it has fewer actions than this.
pub(super) fn fewest_actions_if_costly(term: &dyn AnyTerm) -> Option<usize> {
    let mut is_costly = false;
    fewest_actions(term, &mut { MOST_PARTS }, &mut is_costly).filter(|_| is_costly)
}

fn fewest_actions(term: &dyn AnyTerm, room: &mut usize, is_costly: &mut bool) -> Option<usize> {
    *room = room.checked_sub(1)?;
    let mut parts = term.parts().map(|part| fewest_actions(part, room, is_costly));
    match term.layer() {
        Layer::Zero | Layer::Sum(_) => {
            parts.try_fold(usize::MAX, |least, own| Some(least.min(own?)))
        }
        Layer::One | Layer::Seq(_) => parts.try_fold(0, |sum, own| Some(own?.saturating_add(sum))),
        Layer::Not(_) | Layer::Star(_) => parts.try_fold(0, |_, own| own.and(Some(0))),
        Layer::Primitive(_) if !term.is_test() => Some(1),
        Layer::Primitive(test) => {
            *is_costly |= match test.shape_kind() {
                ShapeKind::Compares(it) => it.left.is_costly() || it.right.is_costly(),
                ShapeKind::Declared(it) => it.operands().any(Arithmetic::is_costly),
                _ => false,
            };
            Some(0)
        }
    }
}
