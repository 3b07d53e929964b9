//! The answers of queries.

use crate::base::Stopped;
use crate::query::Witness;
use crate::semantics::Trace;
use std::fmt;

/// Whether a relation holds. `A` is the type of the actions in a witness: the theory.
#[derive(Clone, Debug)]
#[must_use]
pub enum Verdict<A> {
    /// It holds.
    Holds,
    /// It does not, as this trace shows.
    Fails(Witness<A>),
    /// A limit was reached first.
    Unknown(Stopped),
}

impl<A> Verdict<A> {
    /// Whether it is known to hold.
    pub fn holds(&self) -> bool {
        matches!(self, Verdict::Holds)
    }

    /// The witness, if it is known not to hold.
    pub fn witness(&self) -> Option<&Witness<A>> {
        match self {
            Verdict::Fails(witness) => Some(witness),
            _ => None,
        }
    }

    /// `true` if it holds, `false` if it fails, and `None` if that is unknown.
    pub fn to_bool(&self) -> Option<bool> {
        match self {
            Verdict::Holds => Some(true),
            Verdict::Fails(_) => Some(false),
            Verdict::Unknown(_) => None,
        }
    }

    pub(crate) fn map<B>(self, convert: fn(Trace<A>) -> Trace<B>) -> Verdict<B> {
        match self {
            Verdict::Holds => Verdict::Holds,
            Verdict::Fails(witness) => Verdict::Fails(witness.map(convert)),
            Verdict::Unknown(stopped) => Verdict::Unknown(stopped),
        }
    }
}

impl<A: fmt::Display> fmt::Display for Verdict<A> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Verdict::Holds => f.write_str("holds"),
            Verdict::Fails(witness) => write!(f, "fails: {witness}"),
            Verdict::Unknown(stopped) => write!(f, "unknown: {stopped}"),
        }
    }
}
