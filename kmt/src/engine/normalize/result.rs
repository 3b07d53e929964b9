//! The public normal form.

use super::Written;
use crate::arena::Quoter;
use crate::base::Work;
use crate::language::{KeptTerm, Term, Test, Theory};
use std::fmt;

/// A term with all its tests at the front: `a₁; m₁ + ... + aₙ; mₙ`, where no `mᵢ` has a test.
///
/// ```
/// use kmt::kmt;
/// use kmt_theories::IncNat;
///
/// let form = kmt::normalize(&kmt!(<IncNat> inc(x); x > 3))?;
/// assert_eq!(form.to_string(), "x > 2; inc(x)");
/// assert_eq!(form.summands().count(), 1);
/// # Ok::<(), kmt::Error>(())
/// ```
#[derive(Clone)]
pub struct NormalForm<T> {
    summands: Vec<(Test<T>, Term<T>)>,
}

/// A test, and the action that follows it.
pub(crate) type QuotedSummand = (KeptTerm, KeptTerm);

impl Written {
    pub(crate) fn quote(self, quoter: &mut Quoter<'_>) -> Work<Vec<QuotedSummand>> {
        let quote = |&(test, action)| Ok((quoter.test(test)?, quoter.term(&self.actions, action)?));
        self.summands.iter().map(quote).collect()
    }
}

impl<T: Theory> NormalForm<T> {
    pub(crate) fn of(summands: &[QuotedSummand]) -> Self {
        let typed = |(test, action): &QuotedSummand| (test.typed_test(), action.typed().clone());
        Self { summands: summands.iter().map(typed).collect() }
    }

    /// Each test, which is satisfiable, with the test-free action that follows it.
    pub fn summands(&self) -> impl ExactSizeIterator<Item = (&Test<T>, &Term<T>)> {
        self.summands.iter().map(|(test, action)| (test, action))
    }

    /// The sum as a term.
    pub fn to_term(&self) -> Term<T> {
        Term::sum(self.summands().map(|(test, action)| test * action))
    }
}

impl<T: Theory> From<NormalForm<T>> for Term<T> {
    fn from(form: NormalForm<T>) -> Self {
        form.to_term()
    }
}

impl<T: Theory> fmt::Display for NormalForm<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(&self.to_term(), f)
    }
}

impl<T: Theory> fmt::Debug for NormalForm<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
