//! What the derive calls where it infers pushback.

use crate::language::{EffectKind, Pushback, Theory};
use crate::query::inference;
use crate::state::Sort;

/// The written pushback, or else the inferred one. No test is the pushback of `havoc`.
pub fn pushback<T: Theory>(action: &T, test: &T) -> Pushback<T> {
    match action.__written_pushback(test) {
        Pushback::Missing if !matches!(action.effect().0, EffectKind::Havoc(_)) => {
            inference::pushback(action, test)
                .map_or(Pushback::Missing, |before| Pushback::Test(before.typed_test()))
        }
        written => written,
    }
}

/// A factor or an addend of `affine`.
pub fn coefficient(number: impl Into<u64>) -> u64 {
    number.into()
}

/// Whether an action that reads variables of these sorts can be run on all their values.
pub const fn can_tabulate(mut sorts: &[Sort]) -> bool {
    let mut rows = 1_u64;
    while let [sort, others @ ..] = sorts {
        let Some(size) = sort.size() else { return false };
        (rows, sorts) = (rows.saturating_mul(size), others);
    }
    rows <= crate::arena::MAX_ROWS
}
