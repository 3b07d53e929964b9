//! The integers in a constant whose type the derive cannot see.

use std::ops::Deref;

/// What `Theory::__literals` fills.
pub type Integers = Vec<i128>;

/// A constant of any type. Its own `add_integers` exists only if it holds integers; otherwise the
/// compiler goes on to that of `Other`.
pub struct Named<'a, T>(pub &'a T);

impl<T: HoldsIntegers> Named<'_, T> {
    /// Adds those that fit.
    pub fn add_integers(&self, found: &mut Integers) {
        self.0.add_to(found);
    }
}

impl<T> Deref for Named<'_, T> {
    type Target = Other;

    fn deref(&self) -> &Other {
        &Other
    }
}

/// A constant that holds no integers.
pub struct Other;

impl Other {
    /// Adds nothing.
    pub fn add_integers(&self, _: &mut Integers) {}
}

/// An integer, or a list of them.
pub trait HoldsIntegers {
    /// Adds those that fit.
    fn add_to(&self, found: &mut Integers);
}

macro_rules! integers {
    ($($Type:ty),*) => {$(
        impl HoldsIntegers for $Type {
            fn add_to(&self, found: &mut Integers) {
                found.extend(i128::try_from(*self).ok());
            }
        }
    )*};
}

integers!(u8, u16, u32, u64, u128, usize, i8, i16, i32, i64, i128, isize);

impl<T: HoldsIntegers> HoldsIntegers for &[T] {
    fn add_to(&self, found: &mut Integers) {
        self.iter().for_each(|item| item.add_to(found));
    }
}

impl<T: HoldsIntegers, const N: usize> HoldsIntegers for [T; N] {
    fn add_to(&self, found: &mut Integers) {
        self.as_slice().add_to(found);
    }
}
