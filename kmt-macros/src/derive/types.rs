//! What a macro can tell about types from how they are written.

use super::tokens::alike;
use syn::punctuated::Punctuated;
use syn::{GenericArgument, Ident, PathArguments, PathSegment, Type, TypePath};

pub(super) const SIGNED: [&str; 5] = ["I4", "i8", "i16", "i32", "i64"];

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Likeness {
    /// Their names differ. One may still be an alias of the other.
    Unlike,
    /// One name by two paths: `Nat` and `kmt::Nat` are one type, and `a::State` and `b::State` may
    /// be two. Only the compiler can tell; see [`Deferred`](super::deferred::Deferred).
    Namesakes,
    Same,
}

pub(super) fn likeness(a: &Type, b: &Type) -> Likeness {
    if identical(a, b) {
        return Likeness::Same;
    }
    match (last_segment(a), last_segment(b)) {
        (Some(x), Some(y)) if same_segment(x, y) && (is_builtin(a) || is_builtin(b)) => {
            Likeness::Same
        }
        (Some(x), Some(y)) if same_segment(x, y) => Likeness::Namesakes,
        _ => Likeness::Unlike,
    }
}

/// The last name in a type's path.
pub(super) fn type_name(ty: &Type) -> Option<&Ident> {
    last_segment(ty).map(|segment| &segment.ident)
}

pub(super) fn is_named(ty: &Type, names: &[&str]) -> bool {
    type_name(ty).is_some_and(|own| names.iter().any(|name| own == name))
}

/// The first type between the angle brackets of a type.
pub(super) fn type_argument(ty: &Type) -> Option<&Type> {
    let PathArguments::AngleBracketed(list) = &last_segment(ty)?.arguments else { return None };
    if let GenericArgument::Type(first) = list.args.first()? { Some(first) } else { None }
}

fn path(ty: &Type) -> Option<&TypePath> {
    match ty {
        Type::Paren(inner) => path(&inner.elem),
        Type::Path(path) => Some(path),
        _ => None,
    }
}

fn last_segment(ty: &Type) -> Option<&PathSegment> {
    path(ty)?.path.segments.last()
}

/// Whether the derive wrote it, by a path that no user writes.
pub(super) fn is_builtin(ty: &Type) -> bool {
    path(ty).and_then(|ty| ty.path.segments.first()).is_some_and(|first| first.ident == "__kmt")
}

fn identical(a: &Type, b: &Type) -> bool {
    let (Some(a), Some(b)) = (path(a), path(b)) else { return alike(a, b) };
    let same_root = match (&a.qself, &b.qself) {
        (Some(a), Some(b)) => a.position == b.position && identical(&a.ty, &b.ty),
        (None, None) => a.path.leading_colon.is_some() == b.path.leading_colon.is_some(),
        _ => false,
    };
    same_root && pairwise(&a.path.segments, &b.path.segments, same_segment)
}

fn same_segment(a: &PathSegment, b: &PathSegment) -> bool {
    let same_argument = |a: &GenericArgument, b: &GenericArgument| match (a, b) {
        (GenericArgument::Type(a), GenericArgument::Type(b)) => identical(a, b),
        _ => alike(a, b),
    };
    a.ident == b.ident
        && match (&a.arguments, &b.arguments) {
            (PathArguments::AngleBracketed(a), PathArguments::AngleBracketed(b)) => {
                pairwise(&a.args, &b.args, same_argument)
            }
            (a, b) => alike(a, b),
        }
}

fn pairwise<T, P>(a: &Punctuated<T, P>, b: &Punctuated<T, P>, same: fn(&T, &T) -> bool) -> bool {
    a.len() == b.len() && a.iter().zip(b).all(|(a, b)| same(a, b))
}
