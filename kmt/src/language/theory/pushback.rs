//! The result of pushing a test back through an action.

use crate::language::{Test, Theory};

/// The weakest precondition of a primitive test under a primitive action.
///
/// It converts from a `bool`, a primitive test and a [`Test`].
#[derive(Clone)]
#[non_exhaustive]
pub enum Pushback<T> {
    /// The test holds afterwards exactly when it held before.
    Unchanged,
    /// The test holds afterwards exactly when this one held before.
    Test(Test<T>),
    /// The theory has no rule for this pair. A query that needs one infers it, or ends in an error.
    Missing,
}

impl<T: Theory> From<bool> for Pushback<T> {
    fn from(always: bool) -> Self {
        Self::Test(always.into())
    }
}

impl<T> From<Test<T>> for Pushback<T> {
    fn from(test: Test<T>) -> Self {
        Self::Test(test)
    }
}

impl<T: Theory> From<T> for Pushback<T> {
    fn from(primitive: T) -> Self {
        Test::primitive(primitive).map_or(Self::Missing, Self::Test)
    }
}

impl<T: Theory> std::fmt::Debug for Pushback<T> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Unchanged => f.write_str("Unchanged"),
            Self::Test(test) => f.debug_tuple("Test").field(test).finish(),
            Self::Missing => f.write_str("Missing"),
        }
    }
}
