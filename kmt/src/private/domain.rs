//! What `#[derive(Domain)]` calls for a type with fields.

use crate::state::{Domain, Sort, SortKind, Value, Variants};

/// The sort of a struct, or of an enum with fields. `too_many` is the error if it has no size.
#[track_caller]
pub const fn compound_sort(
    name: &'static str,
    variants: &'static [(&'static str, &'static [Sort])],
    too_many: &str,
) -> Sort {
    assert!(Variants(variants).size().is_some(), "{}", too_many);
    Sort(SortKind::Compound(name, Variants(variants)))
}

/// Refuses a field whose values cannot be counted.
#[track_caller]
pub const fn require_finite(sort: Sort, message: &str) {
    assert!(sort.size().is_some(), "{}", message);
}

/// The value of a struct or a variant.
pub fn variant_value<const N: usize>(name: &str, fields: [Value; N]) -> Value {
    Value::of_variant(name, fields.into())
}

/// Gives `build` the name and the fields of `value`. A state that was read from JSON knows no
/// sorts, so a value with fields may still be text.
pub fn from_variant<D: Domain>(value: &Value, build: fn(&str, &[Value]) -> Option<D>) -> Option<D> {
    let read = |value: &Value| value.to_variant().and_then(|(name, fields)| build(name, fields));
    let is_compound = matches!(D::SORT.kind(), SortKind::Compound(..));
    read(value).or_else(|| read(&is_compound.then(|| D::SORT.coerce(value))??))
}

/// Refuses a field under `#[derive(Variables)]` whose sort no variable can be declared with.
#[track_caller]
pub const fn declarable(sort: Sort) -> Sort {
    assert!(
        sort.scalar().layout().is_some(),
        "a variable is an integer, `bool`, an address, an enum with no fields, or an array of those"
    );
    let mut rest = sort;
    while let Some((element, length)) = rest.row() {
        assert!(
            length > 0 && element.scalars() > 0 && element.fits_an_array(length),
            "an array holds from 1 to 65,536 values, in at most 8 dimensions"
        );
        rest = element;
    }
    sort
}
