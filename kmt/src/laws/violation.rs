//! The laws, and the report that one is broken.

use std::fmt;

/// What a theory must obey.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Law {
    /// A primitive prints as text that parses back to it.
    RoundTrip,
    /// An action reads only what it declares, and changes only what it says it writes.
    Footprint,
    /// A test's semantics agrees with its shape.
    Shape,
    /// A test holds after an action exactly when its pushback holds before.
    Pushback,
    /// A written pushback yields only subterms, or tests of finite types.
    Subterms,
    /// Tests are called unsatisfiable only if they are, and otherwise get a state that satisfies them.
    Satisfiability,
    /// A simplification keeps the meaning.
    Simplification,
    /// No arithmetic overflows on values that fit 32 bits, since a release build would wrap in silence.
    Overflow,
    /// An action does what its [`Effect`](crate::Effect) says.
    Effect,
}

/// A sample that breaks a [`Law`]. `Debug` prints it as `Display` does, so `unwrap` reads well.
#[derive(Clone, PartialEq, Eq)]
pub struct LawViolation {
    law: Law,
    case: String,
}

impl LawViolation {
    /// The law that is broken.
    pub fn law(&self) -> Law {
        self.law
    }
}

impl fmt::Display for LawViolation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let what = match self.law {
            Law::RoundTrip => "a primitive does not parse back",
            Law::Footprint => "an action does not keep to its footprint",
            Law::Effect => "an action disagrees with its effect",
            Law::Shape => "a test disagrees with its shape",
            Law::Pushback => "pushback disagrees with the semantics",
            Law::Subterms => "pushback leaves the subterms",
            Law::Satisfiability => "satisfiability is wrong",
            Law::Simplification => "a simplification changes the meaning",
            Law::Overflow => "arithmetic overflows, which a release build would not notice",
        };
        write!(f, "{what}: {}", self.case)
    }
}

impl fmt::Debug for LawViolation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl std::error::Error for LawViolation {}

pub(super) type Checked = Result<(), LawViolation>;

pub(super) fn broken(law: Law, case: String) -> Checked {
    Err(LawViolation { law, case })
}
