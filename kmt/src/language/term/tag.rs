//! Tags say where in a text a part of a term comes from. To all else, a tag is `1`.
//!
//! Only a text that is read again for an answer gets them, so they cost a verdict nothing.

use super::Conditional;
use crate::language::{AnyTerm, AnyTheory, Connective, KeptTerm, Layer};
use kmt_syntax::{Branch, deep};

/// The position of a text among those that have been read.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct SourceId(pub(crate) u32);

/// It stands before an action, or where a run has entered a branch.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Tag {
    pub(crate) source: SourceId,
    /// The bytes of the action or the branch.
    pub(crate) start: u32,
    pub(crate) end: u32,
    pub(crate) branch: Option<Branch>,
}

impl Tag {
    pub(crate) fn term(self, theory: &dyn AnyTheory) -> KeptTerm {
        let mut stack = theory.stack();
        stack.push_tag(self);
        stack.pop_term().expect("it was just pushed")
    }

    pub(crate) fn encloses(self, other: Self) -> bool {
        self.source == other.source && (self.start..self.end).contains(&other.start)
    }

    /// The term with this tag. A side that is a test is no branch, and nor is a sum, whose own sides are.
    pub(crate) fn put_on(self, term: &dyn AnyTerm) -> KeptTerm {
        let is_sum = || matches!(term.layer(), Layer::Sum(_)) && Conditional::of(term).is_none();
        match self.branch {
            Some(Branch::Side) if term.is_test() || is_sum() => term.keep(),
            Some(Branch::Side) => self.put_after_tests(term),
            _ => self.put_before(term),
        }
    }

    fn put_before(self, term: &dyn AnyTerm) -> KeptTerm {
        term.theory().join(Connective::Seq, &[&*self.term(term.theory()), term])
    }

    /// A run has entered a side once it has passed the tests with which that begins.
    fn put_after_tests(self, term: &dyn AnyTerm) -> KeptTerm {
        let first = term.parts().position(|part| !part.is_test());
        let (Layer::Seq(_), Some(first)) = (term.layer(), first) else {
            return self.put_before(term);
        };
        let tagged = deep(|| self.put_after_tests(term.part(first)));
        let mut parts = Vec::from_iter(term.parts());
        parts[first] = &*tagged;
        term.theory().join(Connective::Seq, &parts)
    }
}
