//! The queries that say where to look: which starts differ, and which branches are dead.

use super::vacuity::absence;
use super::{Engine, Query, Solver};
use crate::base::{Error, Stop};
use crate::engine::{dead_branches, differing_starts};
use crate::language::{AnyTerm, KeptTerm, Tag, Term, Test, Theory};
use crate::semantics::Shown;
use crate::state::Var;

impl Solver {
    /// The test that holds of just those starts from which `p` and `q` have different results. It is
    /// an error if the theory's tests cannot say that.
    pub fn where_differ<T: Theory>(&self, p: &Term<T>, q: &Term<T>) -> Result<Test<T>, Error> {
        Ok(Query::new(self).where_differ([p, q])?.typed_test())
    }

    /// Gives tests that speak only of these variables, and hold where some values of the others would do.
    ///
    /// ```
    /// use kmt::{Solver, kmt, kmt_test};
    /// use kmt_theories::NetKat;
    ///
    /// let hop = kmt!(<NetKat> dst = 1; sw <- 2 + dst = 2; sw <- 3);
    /// let switches = Solver::new().keeping(["sw"]).sp(&kmt_test!(1), &hop)?;
    /// assert_eq!(switches.to_string(), "sw = 2 + sw = 3");
    /// # Ok::<(), kmt::Error>(())
    /// ```
    #[must_use]
    pub fn keeping(&self, variables: impl IntoIterator<Item = impl Into<Var>>) -> Keeping {
        Keeping { solver: self.clone(), kept: Shown::only(variables.into_iter().map(Into::into)) }
    }
}

/// A solver whose tests forget all but some variables. See [`Solver::keeping`].
///
/// It is an error if one of those is in neither term. What a test says of earlier states stays.
#[derive(Clone, Debug)]
pub struct Keeping {
    solver: Solver,
    kept: Shown,
}

impl Keeping {
    /// Like [`Solver::sp`].
    pub fn sp<T: Theory>(&self, pre: &Test<T>, p: &Term<T>) -> Result<Test<T>, Error> {
        Ok(self.query([&**pre, p])?.sp(&**pre, p)?.typed_test())
    }

    /// Like [`Solver::where_differ`]. The results are still compared on all variables.
    pub fn where_differ<T: Theory>(&self, p: &Term<T>, q: &Term<T>) -> Result<Test<T>, Error> {
        Ok(self.query([p, q])?.where_differ([p, q])?.typed_test())
    }

    fn query(&self, terms: [&dyn AnyTerm; 2]) -> Result<Query<'_>, Error> {
        let mut query = Query::new(&self.solver);
        if let Some(error) = absence(&self.kept, &terms, &query.budget).map_err(Stop::into_error)? {
            return Err(error);
        }
        query.kept = self.kept.clone();
        Ok(query)
    }
}

impl Query<'_> {
    fn where_differ(self, sides: [&dyn AnyTerm; 2]) -> Result<KeptTerm, Error> {
        Ok(self
            .compute(sides, Engine::Automata, differing_starts, |formula, quoter| {
                quoter.test(formula)
            })?
            .0)
    }

    /// The term has tags.
    pub(crate) fn dead_branches(
        self,
        from: &dyn AnyTerm,
        term: &dyn AnyTerm,
    ) -> Result<Vec<(Tag, Vec<Tag>)>, Error> {
        Ok(self
            .compute(
                [from, term],
                Engine::Automata,
                |logic, _, _| dead_branches(logic, from, term),
                |dead, _| Ok(dead),
            )?
            .0)
    }
}
