//! What the derive asks the compiler about a theory's types, for its errors and warnings.

use crate::state::Domain;

/// A compile error, in a constant.
#[track_caller]
pub const fn refuse_if(is_wrong: bool, message: &str) {
    assert!(!is_wrong, "{}", message);
}

/// The answer for a theory that is written by hand. A derived one has a constant of its own by this
/// name, which takes precedence.
pub trait MayBeOpaque {
    /// Whether it surely has no opaque test.
    const __HAS_NO_OPAQUE_TEST: bool = false;
}

impl<T> MayBeOpaque for T {}

/// Whether one variable can hold both types.
pub const fn same_sort<A: Domain, B: Domain>() -> bool {
    A::SORT.is(B::SORT)
}
