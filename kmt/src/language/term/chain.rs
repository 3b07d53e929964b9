//! Finds `if g { p } else if h { q } else { r }` again in the sums that it stands for.

use crate::language::{Address, AnyTerm, Layer};

/// The last factors of a sequence, which may be none.
#[derive(Clone, Copy)]
pub(crate) struct Factors<'t> {
    sequence: &'t dyn AnyTerm,
    skipped: usize,
}

/// A term that is `guard; then + not guard; otherwise`.
#[derive(Clone, Copy)]
pub(crate) struct Conditional<'t> {
    pub(crate) guard: &'t dyn AnyTerm,
    pub(crate) then: Factors<'t>,
    pub(crate) otherwise: Factors<'t>,
}

impl<'t> Factors<'t> {
    pub(crate) fn iter(self) -> impl Iterator<Item = &'t dyn AnyTerm> {
        self.sequence.factors().skip(self.skipped)
    }

    /// What identifies them, if a walk can meet them twice.
    pub(crate) fn shared_address(self) -> Option<(Address, usize)> {
        Some((self.sequence.shared_address()?, self.skipped))
    }

    /// The factor, if there is just one.
    fn only(self) -> Option<&'t dyn AnyTerm> {
        let mut factors = self.iter();
        factors.next().filter(|_| factors.next().is_none())
    }

    /// What follows `test` in a sequence that begins with it.
    fn after(test: &dyn AnyTerm, sequence: &'t dyn AnyTerm) -> Option<Self> {
        if sequence.factors().next()?.is_plainly(test) {
            return Some(Self { sequence, skipped: 1 });
        }
        let mut factors = sequence.factors();
        let begins = test.factors().all(|own| factors.next().is_some_and(|it| it.is_plainly(own)));
        begins.then(|| Self { sequence, skipped: test.factors().count() })
    }
}

impl<'t> Conditional<'t> {
    /// Unless the term is a test, or of another form.
    pub(crate) fn of(term: &'t dyn AnyTerm) -> Option<Self> {
        (!term.is_test()).then(|| Self::of_any(term))?
    }

    /// The same, but it may be a test.
    pub(crate) fn of_any(term: &'t dyn AnyTerm) -> Option<Self> {
        let Layer::Sum(count) = term.layer() else { return None };
        let (first, last) = (term.part(0), term.part(count - 1));
        let denied = |sequence: &'t dyn AnyTerm| match sequence.factors().next()?.layer() {
            Layer::Not(test) => Some(test),
            _ => None,
        };
        let rest = |sequence| Factors { sequence, skipped: 1 };
        if count > 2 {
            // With `{ 1 }` for a body, the summands of the guard are those of the whole.
            let guard = denied(last)
                .filter(|it| matches!(it.layer(), Layer::Sum(own) if own == count - 1))?;
            let mut pairs = guard.parts().zip(term.parts());
            let then = Factors { sequence: guard, skipped: 1 };
            return pairs.all(|(a, b)| a.is_plainly(b)).then_some(Self {
                guard,
                then,
                otherwise: rest(last),
            });
        }
        let plain = denied(last).and_then(|guard| {
            Some(Self { guard, then: Factors::after(guard, first)?, otherwise: rest(last) })
        });
        plain.or_else(|| {
            let otherwise = Factors::after(denied(first)?, last)?;
            Some(Self { guard: first.factors().next()?, then: rest(first), otherwise })
        })
    }

    /// It, and each conditional that is the whole `else` of the last. `takes` says whether the chain
    /// goes on into one, and must not say yes to each chain that shares it, or n chains might take n² steps.
    pub(crate) fn chain(
        self,
        mut takes: impl FnMut(Address) -> bool,
    ) -> impl Iterator<Item = Self> {
        std::iter::successors(Some(self), move |link| {
            Self::of(link.otherwise.only().filter(|tail| takes(tail.address()))?)
        })
    }

    /// The conditional that is the whole `else`, though it be a test.
    pub(crate) fn else_if(&self) -> Option<Self> {
        Self::of_any(self.otherwise.only()?)
    }

    /// Whether the term nests to the right as a chain of `length` does. It is quick, and may err on
    /// the side of yes.
    pub(crate) fn may_start_chain(mut term: &dyn AnyTerm, length: usize) -> bool {
        (1..length).all(|_| {
            let Layer::Sum(count) = term.layer() else { return false };
            term.part(count - 1).parts().next_back().map(|next| term = next).is_some()
        })
    }
}
