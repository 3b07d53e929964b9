//! `==` for constants, which cannot call it.

use super::{Sort, SortKind, Variants};

impl Sort {
    /// The match names each kind, so that none is forgotten.
    pub(crate) const fn is(self, other: Sort) -> bool {
        use SortKind::{Address, Array, Set, Signed, UpTo, Wide};
        use SortKind::{Bool, Compound, Constants, Enum, Map, Names, Naturals, Opaque};
        let other = other.kind();
        match self.kind() {
            Bool => matches!(other, Bool),
            Opaque => matches!(other, Opaque),
            Naturals => matches!(other, Naturals),
            Names => matches!(other, Names),
            Constants => matches!(other, Constants),
            UpTo(max) => matches!(other, UpTo(theirs) if max == theirs),
            Signed(max) => matches!(other, Signed(theirs) if max == theirs),
            Enum(name, words) => {
                matches!(other, Enum(n, w) if same_text(name, n) && same_words(words, w))
            }
            Compound(name, variants) => {
                matches!(other, Compound(n, v) if same_text(name, n) && same_variants(variants, v))
            }
            Wide(word) => {
                matches!(other, Wide(it) if it.bits == word.bits && it.is_signed == word.is_signed)
            }
            Address(family) => matches!(other, Address(theirs) if family.bits() == theirs.bits()),
            Array(element, length) => matches!(other, Array(e, l) if length == l && element.is(*e)),
            Set(member) => matches!(other, Set(m) if member.is(*m)),
            Map(key, value) => matches!(other, Map(k, v) if key.is(*k) && value.is(*v)),
        }
    }
}

/// Whether two slices are as long, and the condition holds of each pair of items.
macro_rules! pairwise {
    ($a:expr, $b:expr, |$x:pat_param, $y:pat_param| $condition:expr) => {{
        let (mut a, mut b) = ($a, $b);
        while let ([$x, after_x @ ..], [$y, after_y @ ..]) = (a, b)
            && $condition
        {
            (a, b) = (after_x, after_y);
        }
        a.is_empty() && b.is_empty()
    }};
}

pub(crate) const fn same_text(a: &str, b: &str) -> bool {
    pairwise!(a.as_bytes(), b.as_bytes(), |x, y| *x == *y)
}

const fn same_words(a: &[&str], b: &[&str]) -> bool {
    pairwise!(a, b, |x, y| same_text(x, y))
}

const fn same_sorts(a: &[Sort], b: &[Sort]) -> bool {
    pairwise!(a, b, |x, y| x.is(*y))
}

const fn same_variants(a: Variants, b: Variants) -> bool {
    pairwise!(a.0, b.0, |(x, xs), (y, ys)| same_text(x, y) && same_sorts(xs, ys))
}
