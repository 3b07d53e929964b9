//! What to try when a query is stopped.

use super::Engine;
use crate::arena::{Arena, NewValue};

/// Integers up to this wide are rarely what makes a query hard.
const NARROW_BITS: u32 = 8;

pub(super) fn advice(engine: Engine, arena: &Arena) -> &'static str {
    let is_wide =
        arena.variables.iter().any(|it| it.sort.word().is_some_and(|word| word.bits > NARROW_BITS));
    let written = || arena.all_writes().map(|(_, new)| new);
    let compared = arena.words.comparisons.iter().flat_map(|it| [&it.left, &it.right]);
    let computed = written()
        .filter_map(|new| if let NewValue::Computed(value) = new { Some(value) } else { None });
    if engine == Engine::Normalize {
        "the normalizer can take exponential time on an easy question: ask the automata engine, which is the default for checks"
    } else if is_wide && compared.chain(computed).any(|it| it.is_nonlinear()) {
        "products and quotients of variables are hard at this width: try `u8`, or make one operand a constant"
    } else if !arena.programs.has_star() {
        "try a smaller instance, or split the check into a case for each value of one variable"
    } else if is_wide {
        "try a narrower type such as `u8`, bound the loop's rounds in the precondition, or prove an invariant of its body with `hoare`"
    } else if written().any(|new| matches!(new, NewValue::Affine { .. })) {
        "try smaller constants, or prove an invariant of the loop's body with `hoare`"
    } else {
        "try a smaller instance, or prove an invariant of the loop's body with `hoare`"
    }
}
