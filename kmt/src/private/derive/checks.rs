//! What the derive asks the compiler about a theory's types, for its errors and warnings.

use crate::state::{Domain, Sort, SortKind};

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
    equal(A::SORT, B::SORT)
}

/// `==`, which a constant cannot call. The match names each kind, so that none is forgotten.
const fn equal(a: Sort, b: Sort) -> bool {
    use SortKind::{Bool, Constants, Enum, Map, Names, Naturals, Opaque, Set, UpTo};
    let other = b.kind();
    match a.kind() {
        Bool => matches!(other, Bool),
        Opaque => matches!(other, Opaque),
        Naturals => matches!(other, Naturals),
        Names => matches!(other, Names),
        Constants => matches!(other, Constants),
        UpTo(max) => matches!(other, UpTo(theirs) if max == theirs),
        Enum(name, words) => {
            matches!(other, Enum(n, w) if same_words(&[name], &[n]) && same_words(words, w))
        }
        Set(member) => matches!(other, Set(m) if equal(*member, *m)),
        Map(key, value) => matches!(other, Map(k, v) if equal(*key, *k) && equal(*value, *v)),
    }
}

const fn same_words(mut a: &[&str], mut b: &[&str]) -> bool {
    while let ([x, after_x @ ..], [y, after_y @ ..]) = (a, b) {
        let (mut x, mut y) = (x.as_bytes(), y.as_bytes());
        while let ([p, after_p @ ..], [q, after_q @ ..]) = (x, y)
            && *p == *q
        {
            (x, y) = (after_p, after_q);
        }
        if !x.is_empty() || !y.is_empty() {
            return false;
        }
        (a, b) = (after_x, after_y);
    }
    a.is_empty() && b.is_empty()
}
