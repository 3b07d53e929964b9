//! Counterexamples.

use crate::semantics::Trace;
use std::fmt;

/// One of the two terms of a relation. The only term of an emptiness or Hoare query is the left.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Side {
    /// The first term.
    Left,
    /// The second term.
    Right,
}

impl fmt::Display for Side {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Side::Left => "left",
            Side::Right => "right",
        })
    }
}

/// A trace that shows why a relation fails. The interpreter has replayed it on both sides.
///
/// The automata engine's has the fewest actions possible, except in plain KAT.
///
/// ```
/// use kmt::{Side, kmt};
/// use kmt_theories::IncNat;
///
/// let verdict = kmt::equiv(&kmt!(<IncNat> inc(x); x > 1), &kmt!(inc(x)))?;
/// let witness = verdict.witness().unwrap();
/// assert_eq!(witness.side(), Side::Right);
/// assert_eq!(witness.trace().first().to_string(), "x = 0");
/// # Ok::<(), kmt::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Witness<A> {
    pub(crate) trace: Trace<A>,
    pub(crate) side: Side,
    pub(crate) relation: kmt_syntax::Relation,
}

impl<A> Witness<A> {
    /// The trace. Its states give every variable of the query.
    pub fn trace(&self) -> &Trace<A> {
        &self.trace
    }

    /// The term that has the trace.
    pub fn side(&self) -> Side {
        self.side
    }
}

impl<A: fmt::Display> fmt::Display for Witness<A> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        use kmt_syntax::Relation;
        match self.relation {
            Relation::Equiv | Relation::Included => {
                write!(f, "only the {} term has this trace", self.side)?
            }
            Relation::Empty => f.write_str("the term has this trace")?,
            Relation::Hoare => f.write_str(
                "this trace starts in the precondition and ends outside the postcondition",
            )?,
        }
        write!(f, "\n{}", self.trace)
    }
}
