//! Hypotheses: claims that come down to `r = 0`, which are the ones that keep KAT decidable.

use crate::base::{Error, ErrorKind};
use crate::language::{AnyTerm, Connective, KeptTerm, Term, Test, Theory};
use kmt_syntax::Relation;
use std::fmt;

/// An assumption that rules out some traces, for [`Solver::given`](crate::Solver::given).
///
/// There is none that two actions commute, since that makes equivalence undecidable.
#[derive(Clone)]
pub struct Hypothesis<T> {
    pub(super) ruled_out: Term<T>,
}

impl<T: Theory> Hypothesis<T> {
    fn ruling_out(traces: &dyn AnyTerm) -> Self {
        Self { ruled_out: traces.typed().clone() }
    }

    /// `r` has no trace.
    pub fn empty(r: &Term<T>) -> Self {
        Self::ruling_out(r)
    }

    /// Every trace of `r` that starts in `pre` ends in `post`.
    pub fn hoare(pre: &Test<T>, r: &Term<T>, post: &Test<T>) -> Self {
        Self::ruling_out(&*violations(&[&**pre, r], &**post))
    }

    /// `a` implies `b`.
    pub fn included(a: &Test<T>, b: &Test<T>) -> Self {
        Self::ruling_out(&*violations(&[&**a], &**b))
    }

    /// `a` and `b` hold in the same states.
    pub fn equiv(a: &Test<T>, b: &Test<T>) -> Self {
        Self::ruling_out(&*changes(&**a, &[], &**b))
    }

    /// `a; r` is `r; a`, so `r` does not change whether `a` holds.
    pub fn commutes(a: &Test<T>, r: &Term<T>) -> Self {
        Self::ruling_out(&*changes(&**a, &[r], &**a))
    }
}

impl<T: Theory> fmt::Debug for Hypothesis<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "empty({})", self.ruled_out)
    }
}

/// The traces of a sequence that end outside `post`.
pub(super) fn violations(sequence: &[&dyn AnyTerm], post: &dyn AnyTerm) -> KeptTerm {
    let outside = post.theory().join(Connective::Not, &[post]);
    post.theory().join(Connective::Seq, &[sequence, &[&*outside]].concat())
}

/// The traces of a sequence of which just one is true: `before` at the start, and `after` at the end.
fn changes(before: &dyn AnyTerm, sequence: &[&dyn AnyTerm], after: &dyn AnyTerm) -> KeptTerm {
    let theory = before.theory();
    let [not_before, not_after] = [before, after].map(|test| theory.join(Connective::Not, &[test]));
    let falls = violations(&[&[before], sequence].concat(), after);
    let rises = violations(&[&[&*not_before], sequence].concat(), &*not_after);
    theory.join(Connective::Sum, &[&*falls, &*rises])
}

/// The traces that a relation between terms rules out, if it is a hypothesis.
pub(super) fn ruled_out_by(relation: Relation, terms: &[&dyn AnyTerm]) -> Result<KeptTerm, Error> {
    let ruled_out = match (relation, terms) {
        (Relation::Empty, &[r]) => Some(r.keep()),
        (Relation::Hoare, &[pre, r, post]) => Some(violations(&[pre, r], post)),
        (Relation::Included, &[a, b]) if a.is_test() && b.is_test() => Some(violations(&[a], b)),
        (Relation::Equiv, &[a, b]) if a.is_test() && b.is_test() => Some(changes(a, &[], b)),
        (Relation::Equiv, &[p, q]) => commuting(p, q).or_else(|| commuting(q, p)),
        _ => None,
    };
    ruled_out.ok_or_else(|| {
        let message = "equivalence under a hypothesis like this is undecidable in general; write \
            `empty(r)`, `hoare(a, r, b)`, `equiv` or `included` of two tests, or \
            `equiv(a; r, r; a)` for a test `a`";
        Error::new(ErrorKind::Unsupported, message)
    })
}

/// What is ruled out if `left` is `a; r` and `right` is `r; a`.
fn commuting(left: &dyn AnyTerm, right: &dyn AnyTerm) -> Option<KeptTerm> {
    let [parts, moved] = [left, right].map(|term| Vec::from_iter(term.factors()));
    let tests = |parts: &[&dyn AnyTerm]| parts.iter().take_while(|part| part.is_test()).count();
    // There is an action, and the tests before it on the right are those of `r`.
    let (a, r) = parts.split_at(tests(&parts).checked_sub(tests(&moved))?);
    let is_moved = r.iter().chain(a).zip(&moved).all(|(own, &it)| own.is(it));
    (is_moved && parts.len() == moved.len()).then_some(())?;
    let a = left.theory().join(Connective::Seq, a);
    Some(changes(&*a, r, &*a))
}
