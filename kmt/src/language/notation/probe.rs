//! Lets `cargo check` see the types of a macro's splices.
//!
//! Only inference knows those types, and the only constants with inferred types that `cargo check`
//! evaluates are those in patterns. So a macro matches each primitive's splices against a constant
//! that looks the primitive up. Such a constant may not depend on a type parameter, and a splice
//! whose type does is [`Unknown`] to it.

use super::{Given, SpliceArgument};
use std::marker::PhantomData;
use std::ops::Deref;
use std::panic::RefUnwindSafe;

/// What a constant can know about a splice.
pub trait SpliceType {
    /// What the type says about the splice.
    const GIVEN: Given<'static>;
}

/// A splice of type `S` in the theory `T`.
pub struct Known<T, S: ?Sized, Via>(PhantomData<(T, Via, S)>);

/// A splice that is checked only when code is generated.
pub struct Unknown;

impl<T, S: SpliceArgument<T, Via> + ?Sized, Via> SpliceType for Known<T, S, Via> {
    const GIVEN: Given<'static> = S::GIVEN;
}

impl SpliceType for Unknown {
    const GIVEN: Given<'static> = Given::Unknown;
}

/// Gives a splice's type: as [`Known`] if it is [`Probed`] itself, and else through `Deref`.
pub struct Probe<T, S: ?Sized>(PhantomData<(T, S)>);

/// The probe of a splice.
pub fn probe<T, S: ?Sized>(_: &S) -> Probe<T, S> {
    Probe(PhantomData)
}

/// The method that a macro calls on a `Probe`.
pub trait Probed<Via> {
    /// The type.
    type Type;

    /// The name keeps clear of the user's traits.
    fn __kmt_type(&self) -> PhantomData<Self::Type> {
        PhantomData
    }
}

// Plain data has this auto trait, and a type parameter is not known to.
impl<T, S: SpliceArgument<T, Via> + RefUnwindSafe + ?Sized, Via> Probed<Via> for Probe<T, S> {
    type Type = Known<T, S, Via>;
}

impl<T, S: ?Sized> Deref for Probe<T, S> {
    type Target = Unknown;

    fn deref(&self) -> &Unknown {
        &Unknown
    }
}

impl Probed<()> for Unknown {
    type Type = Self;
}
