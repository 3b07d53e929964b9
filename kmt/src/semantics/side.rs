//! The two terms of a relation.

use std::fmt;

/// One of the two terms of a relation. The only term of an emptiness or Hoare query is the left.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Side {
    /// The first term.
    Left,
    /// The second term.
    Right,
}

impl Side {
    /// Its position and the other's, among the two terms.
    pub(crate) fn positions(self) -> [usize; 2] {
        if self == Side::Left { [0, 1] } else { [1, 0] }
    }

    pub(crate) fn other(self) -> Side {
        if self == Side::Left { Side::Right } else { Side::Left }
    }
}

impl fmt::Display for Side {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Side::Left => "left",
            Side::Right => "right",
        })
    }
}
