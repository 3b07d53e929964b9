//! What may follow a check: `only` and `given`.

use super::hypothesis::{Hypothesis, ruled_out_by};
use super::vacuity::absence;
use super::{Query, Solver, Verdict};
use crate::base::{Error, HashSet, Stop, Stopped, a_few};
use crate::language::{AnyTerm, Connective, KeptTerm, Term, Test, Theory};
use crate::semantics::{Shown, Trace};
use crate::state::Var;
use kmt_syntax::Relation;
use std::fmt;
use std::marker::PhantomData;
use std::sync::Arc;

/// At most one of the two is given, since `only` is for results and `given` for traces.
#[derive(Default)]
pub(crate) struct Proviso {
    pub(super) shown: Shown,
    /// The traces that the hypotheses rule out.
    pub(super) ruled_out: Option<KeptTerm>,
}

impl Proviso {
    pub(crate) fn only(variables: impl IntoIterator<Item = Var>) -> Self {
        Self { shown: Shown::only(variables), ruled_out: None }
    }

    /// Takes the terms of each hypothesis from the front of `terms`. An error comes with the position
    /// of its hypothesis.
    pub(crate) fn given(
        relations: &[Relation],
        mut terms: &[&dyn AnyTerm],
    ) -> Result<Self, (usize, Error)> {
        let mut each = Vec::new();
        for (position, &relation) in relations.iter().enumerate() {
            let own = terms.split_off(..relation.parameters().len()).unwrap_or_default();
            each.push(ruled_out_by(relation, own).map_err(|error| (position, error))?);
        }
        Ok(Self::ruling_out(&Vec::from_iter(each.iter().map(Box::as_ref))))
    }

    /// What is true if the relation holds under it.
    pub(crate) fn in_words(&self, relation: Relation) -> String {
        let claim = match relation {
            Relation::Same => "the two terms have the same results from every start",
            Relation::Refines => "every result of the left term is a result of the right one",
            Relation::Equiv => "the two terms have the same traces",
            Relation::Included => "every trace of the left term is a trace of the right one",
            Relation::Empty => "the term has no trace",
            Relation::Hoare => {
                "every trace that starts in the precondition ends in the postcondition"
            }
        };
        match (self.shown.listed(), &self.ruled_out) {
            (Some(listed), _) => {
                format!("{claim}, looking only at {}", a_few(&Vec::from_iter(listed), ", "))
            }
            (_, Some(_)) => format!("{claim}, given the hypotheses"),
            _ => claim.into(),
        }
    }

    fn ruling_out(each: &[&dyn AnyTerm]) -> Self {
        let ruled_out = each.first().map(|first| first.theory().join(Connective::Sum, each));
        Self { shown: Shown::default(), ruled_out }
    }

    /// The traces over the actions of `terms` that have a part which is ruled out.
    ///
    /// Two terms are equal under hypotheses `r = 0` exactly if they are equal beside these.
    pub(super) fn ignored(&self, terms: &[&dyn AnyTerm]) -> Option<KeptTerm> {
        let (ruled_out, mut seen) = (self.ruled_out.as_deref()?, HashSet::default());
        let primitives = terms.iter().flat_map(|term| term.primitives());
        let actions: Vec<_> = primitives
            .filter(|it| !it.is_a_test() && seen.insert(*it))
            .map(|it| it.to_term())
            .collect();
        let theory = ruled_out.theory();
        let step = theory.join(Connective::Sum, &Vec::from_iter(actions.iter().map(Box::as_ref)));
        let anything = theory.join(Connective::Star, &[&*step]);
        Some(theory.join(Connective::Seq, &[&*anything, ruled_out, &*anything]))
    }

    fn decide<T: Theory>(
        &self,
        solver: &Solver,
        relation: Relation,
        terms: &[&dyn AnyTerm],
    ) -> Result<Verdict<T>, Error> {
        Ok(Query::new(solver).decide(relation, terms, self)?.map(Trace::typed))
    }
}

impl Solver {
    /// Compares results that keep their whole first state, but only these variables of each later one.
    /// It is an error if one of them is in neither term, since nothing would be compared for a misspelt name.
    ///
    /// ```
    /// use kmt::{Solver, kmt};
    /// use kmt_theories::Word;
    ///
    /// let by_copy = kmt!(<Word<u8>> t := x; x := y; y := t);
    /// let by_xor = kmt!(x ^= y; y ^= x; x ^= y);
    /// assert!(Solver::new().only(["x", "y"]).same(&by_copy, &by_xor)?.holds());
    /// # Ok::<(), kmt::Error>(())
    /// ```
    #[must_use]
    pub fn only(&self, variables: impl IntoIterator<Item = impl Into<Var>>) -> Only {
        Only { solver: self.clone(), shown: Shown::only(variables.into_iter().map(Into::into)) }
    }

    /// Compares traces, but ignores each that has a part which one of the hypotheses rules out.
    ///
    /// ```
    /// use kmt::{Hypothesis, Solver, kmt, kmt_test};
    /// use kmt_theories::Free;
    ///
    /// let falsifies = Hypothesis::hoare(&kmt_test!(<Free> 1), &kmt!(p), &kmt_test!(not a?));
    /// let verdict = Solver::new().given([&falsifies]).equiv(&kmt!(p; while a? { q }), &kmt!(p))?;
    /// assert!(verdict.holds());
    /// # Ok::<(), kmt::Error>(())
    /// ```
    #[must_use]
    pub fn given<'h, T: Theory>(
        &self,
        hypotheses: impl IntoIterator<Item = &'h Hypothesis<T>>,
    ) -> Given<T> {
        let each: Vec<_> = hypotheses.into_iter().map(|it| &it.ruled_out as &dyn AnyTerm).collect();
        Given {
            solver: self.clone(),
            proviso: Arc::new(Proviso::ruling_out(&each)),
            theory: PhantomData,
        }
    }
}

/// A solver that compares only some variables. See [`Solver::only`].
#[derive(Clone, Debug)]
pub struct Only {
    solver: Solver,
    shown: Shown,
}

impl Only {
    /// Like [`Solver::same`].
    pub fn same<T: Theory>(&self, p: &Term<T>, q: &Term<T>) -> Result<Verdict<T>, Error> {
        self.decide(Relation::Same, &[p, q])
    }

    /// Like [`Solver::refines`].
    pub fn refines<T: Theory>(&self, p: &Term<T>, q: &Term<T>) -> Result<Verdict<T>, Error> {
        self.decide(Relation::Refines, &[p, q])
    }

    fn decide<T: Theory>(
        &self,
        relation: Relation,
        terms: &[&dyn AnyTerm],
    ) -> Result<Verdict<T>, Error> {
        let query = Query::new(&self.solver);
        match absence(&self.shown, terms, &query.budget) {
            Ok(None) => {}
            Ok(Some(error)) => return Err(error),
            Err(Stop::Limit(limit)) => {
                return Ok(Verdict::Unknown(Stopped { limit, cause: None, advice: None }));
            }
            Err(stop) => return Err(stop.into_error()),
        }
        let proviso = Proviso { shown: self.shown.clone(), ruled_out: None };
        Ok(query.decide(relation, terms, &proviso)?.map(Trace::typed))
    }
}

/// A solver with hypotheses. See [`Solver::given`].
#[derive(Clone)]
pub struct Given<T> {
    solver: Solver,
    proviso: Arc<Proviso>,
    theory: PhantomData<T>,
}

impl<T: Theory> Given<T> {
    /// Like [`Solver::equiv`].
    pub fn equiv(&self, p: &Term<T>, q: &Term<T>) -> Result<Verdict<T>, Error> {
        self.proviso.decide(&self.solver, Relation::Equiv, &[p, q])
    }

    /// Like [`Solver::included`].
    pub fn included(&self, p: &Term<T>, q: &Term<T>) -> Result<Verdict<T>, Error> {
        self.proviso.decide(&self.solver, Relation::Included, &[p, q])
    }

    /// Like [`Solver::empty`].
    pub fn empty(&self, p: &Term<T>) -> Result<Verdict<T>, Error> {
        self.proviso.decide(&self.solver, Relation::Empty, &[p])
    }

    /// Like [`Solver::hoare`].
    pub fn hoare(&self, pre: &Test<T>, p: &Term<T>, post: &Test<T>) -> Result<Verdict<T>, Error> {
        self.proviso.decide(&self.solver, Relation::Hoare, &[&**pre, p, &**post])
    }
}

impl<T> fmt::Debug for Given<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Given").finish_non_exhaustive()
    }
}
