//! The queries, with their settings.

use super::models::Models;
use crate::base::{Activity, Budget, Cancel, Error, ErrorKind, Stop};
use crate::engine::{Automaton, NormalForm};
use crate::engine::{Schedule, strategy_names};
use crate::language::{AnyTerm, KeptPrimitive, Term, Test, Theory, erase_all};
use crate::query::{Proviso, Query, Verdict};
use crate::semantics::Listing;
use crate::semantics::accepts;
use crate::semantics::{Trace, Traces};
use kmt_syntax::Relation;
use std::ffi::OsString;
use std::marker::PhantomData;
use std::time::{Duration, Instant};

/// A decision procedure. The two never disagree.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Engine {
    /// Several strategies over symbolic automata, in turns. It is much the faster, and handles every theory.
    #[default]
    Automata,
    /// The paper's procedure: normalize both terms, then compare the normal forms. It compares traces,
    /// so it refuses `same` and `refines` unless the traces settle them.
    Normalize,
}

/// Answers queries under a choice of engine and limits.
///
/// Each query has its own memory and its own limits, so one solver can serve any theory, many
/// threads, and the query after one that was stopped. A solver and its clones also keep what they
/// learn of the last few large terms, in an eighth of the memory limit, which makes a loop of
/// [`empty`](Self::empty) or [`hoare`](Self::hoare) queries on one network much faster. That changes no answer.
///
/// ```
/// use kmt::{Engine, Solver, kmt};
/// use kmt_theories::BitVec;
/// use std::time::Duration;
///
/// let solver = Solver::new().engine(Engine::Normalize).timeout(Duration::from_secs(10));
/// assert!(solver.empty(&kmt!(<BitVec> b := F; b = T))?.holds());
/// # Ok::<(), kmt::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Solver {
    pub(crate) engine: Engine,
    pub(crate) schedule: Schedule,
    timeout: Option<Duration>,
    memory_limit: u64,
    pub(super) models: Models,
    cancel: Option<Cancel>,
    activity: Option<Activity>,
    on_look: Option<fn()>,
    pub(crate) smt_command: Vec<OsString>,
}

impl Default for Solver {
    fn default() -> Self {
        Self {
            engine: Engine::default(),
            schedule: Schedule::All,
            timeout: None,
            memory_limit: Self::DEFAULT_MEMORY_LIMIT,
            models: Models::new(Self::DEFAULT_MEMORY_LIMIT),
            cancel: None,
            activity: None,
            on_look: None,
            smt_command: Vec::new(),
        }
    }
}

impl Solver {
    /// The memory that a query may use unless told otherwise: 2 GiB.
    pub const DEFAULT_MEMORY_LIMIT: u64 = 2 << 30;

    /// The automata engine, with no time limit and 2 GiB of memory.
    pub fn new() -> Self {
        Self::default()
    }

    /// Chooses the engine for the queries that have a [`Verdict`].
    #[must_use]
    pub fn engine(self, engine: Engine) -> Self {
        Self { engine, ..self }
    }

    /// Limits the time of each query.
    #[must_use]
    pub fn timeout(self, timeout: Duration) -> Self {
        Self { timeout: Some(timeout), ..self }
    }

    /// Limits the memory of each query, by its own count of what it builds. Over 32 GiB counts as 32 GiB.
    #[must_use]
    pub fn memory_limit(self, bytes: u64) -> Self {
        Self { memory_limit: bytes, models: Models::new(bytes), ..self }
    }

    /// Lets `cancel` stop the queries.
    #[must_use]
    pub fn cancel_with(self, cancel: &Cancel) -> Self {
        Self { cancel: Some(cancel.clone()), ..self }
    }

    /// Names the SMT solver and its arguments. It must speak SMT-LIB on its standard input and
    /// output. By default it is `z3` or else `cvc5`, from `PATH`.
    #[cfg(feature = "smt")]
    #[must_use]
    pub fn smt_command(self, command: impl IntoIterator<Item = impl Into<OsString>>) -> Self {
        Self { smt_command: command.into_iter().map(Into::into).collect(), ..self }
    }

    /// For the command's progress line.
    #[doc(hidden)]
    #[must_use]
    pub fn __watched_by(self, activity: &Activity) -> Self {
        Self { activity: Some(activity.clone()), ..self }
    }

    /// For tests: has `on_look` called whenever a query looks at its limits.
    #[doc(hidden)]
    #[must_use]
    pub fn __on_look(self, on_look: fn()) -> Self {
        Self { on_look: Some(on_look), ..self }
    }

    /// For tests: a solver for each strategy of the automata engine, which runs that one alone. Where
    /// it gives up, the answer is that the query was cancelled.
    #[doc(hidden)]
    pub fn __each_strategy(&self) -> Vec<(&'static str, Self)> {
        strategy_names().map(|name| self.alone(name)).collect()
    }

    /// For tests: those, and likewise the compiled term, which comes before the strategies.
    #[doc(hidden)]
    pub fn __each_decider(&self) -> Vec<(&'static str, Self)> {
        strategy_names().chain([Schedule::COMPILED_TERM]).map(|name| self.alone(name)).collect()
    }

    fn alone(&self, name: &'static str) -> (&'static str, Self) {
        let mut solver = self.clone();
        solver.schedule = Schedule::Only(name);
        (name, solver)
    }

    pub(crate) fn budget(&self) -> Budget {
        let deadline = self.timeout.and_then(|timeout| Instant::now().checked_add(timeout));
        Budget::new(deadline, self.memory_limit, self.cancel.clone())
            .watched_by(self.activity.clone(), self.on_look)
    }

    fn decide<T: Theory>(
        &self,
        relation: Relation,
        terms: &[&dyn AnyTerm],
    ) -> Result<Verdict<T>, Error> {
        Ok(self.relation(relation, terms)?.map(Trace::typed))
    }

    /// Whether `p` and `q` have the same results. The result of a trace is its first state, each
    /// visible action with the state after it, and its last state.
    pub fn same<T: Theory>(&self, p: &Term<T>, q: &Term<T>) -> Result<Verdict<T>, Error> {
        self.decide(Relation::Same, &[p, q])
    }

    /// Whether every result of `p` is a result of `q`.
    pub fn refines<T: Theory>(&self, p: &Term<T>, q: &Term<T>) -> Result<Verdict<T>, Error> {
        self.decide(Relation::Refines, &[p, q])
    }

    /// Whether `p` and `q` have the same traces.
    pub fn equiv<T: Theory>(&self, p: &Term<T>, q: &Term<T>) -> Result<Verdict<T>, Error> {
        self.decide(Relation::Equiv, &[p, q])
    }

    /// Whether every trace of `p` is a trace of `q`.
    pub fn included<T: Theory>(&self, p: &Term<T>, q: &Term<T>) -> Result<Verdict<T>, Error> {
        self.decide(Relation::Included, &[p, q])
    }

    /// Whether `p` has no trace. For a test, the witness is a state and a history that satisfy it.
    pub fn empty<T: Theory>(&self, p: &Term<T>) -> Result<Verdict<T>, Error> {
        self.decide(Relation::Empty, &[p])
    }

    /// Whether every trace of `p` that starts in `pre` ends in `post`.
    pub fn hoare<T: Theory>(
        &self,
        pre: &Test<T>,
        p: &Term<T>,
        post: &Test<T>,
    ) -> Result<Verdict<T>, Error> {
        self.decide(Relation::Hoare, &[&**pre, p, &**post])
    }

    /// Decides a relation, given as many terms as it takes and a test wherever it takes one.
    fn relation(
        &self,
        relation: Relation,
        terms: &[&dyn AnyTerm],
    ) -> Result<Verdict<KeptPrimitive>, Error> {
        Query::new(self).decide(relation, terms, &Proviso::default())
    }

    /// The paper's normal form of `p`. A term with an opaque action has none.
    pub fn normalize<T: Theory>(&self, p: &Term<T>) -> Result<NormalForm<T>, Error> {
        Ok(NormalForm::of(&Query::new(self).normal_form(p)?))
    }

    /// The weakest liberal precondition: the weakest `pre` for which `hoare(pre, p, post)` holds.
    pub fn wp<T: Theory>(&self, p: &Term<T>, post: &Test<T>) -> Result<Test<T>, Error> {
        Ok(Query::new(self).wp(p, &**post)?.typed_test())
    }

    /// The strongest postcondition: the states in which a trace of `p` from `pre` can end. It is an
    /// error if the theory's tests cannot say that.
    pub fn sp<T: Theory>(&self, pre: &Test<T>, p: &Term<T>) -> Result<Test<T>, Error> {
        Ok(Query::new(self).sp(&**pre, p)?.typed_test())
    }

    /// For the command: the test as rows, with a column for each variable.
    #[doc(hidden)]
    pub fn __table<T: Theory>(&self, test: &Test<T>) -> Result<String, Error> {
        Query::new(self).table(&**test)
    }

    /// The automaton of `p`, which prints for Graphviz.
    pub fn automaton<T: Theory>(&self, p: &Term<T>) -> Result<Automaton<T>, Error> {
        Ok(Automaton::of(Query::new(self).picture(p)?))
    }

    /// Sorts terms into equivalence classes. Each class lists positions in `terms`, in order.
    /// The limits apply to each comparison.
    pub fn classes<T: Theory>(&self, terms: &[Term<T>]) -> Result<Vec<Vec<usize>>, Error> {
        self.classes_by(Relation::Equiv, &erase_all(terms))
    }

    /// Like [`classes`](Self::classes), but terms share a class if they are the [`same`](Self::same).
    pub fn classes_by_results<T: Theory>(
        &self,
        terms: &[Term<T>],
    ) -> Result<Vec<Vec<usize>>, Error> {
        self.classes_by(Relation::Same, &erase_all(terms))
    }

    fn classes_by(
        &self,
        relation: Relation,
        terms: &[&dyn AnyTerm],
    ) -> Result<Vec<Vec<usize>>, Error> {
        let mut classes = Vec::<Vec<usize>>::new();
        'terms: for (position, &term) in terms.iter().enumerate() {
            for class in &mut classes {
                match self.relation(relation, &[terms[class[0]], term])? {
                    Verdict::Holds => class.push(position),
                    Verdict::Fails(_) => continue,
                    Verdict::Unknown(stopped) => return Err(stopped.into()),
                }
                continue 'terms;
            }
            // A term with nothing to be compared with can still use a name at two sorts.
            Query::new(self).check_sorts(term)?;
            classes.push(vec![position]);
        }
        Ok(classes)
    }

    /// Lists the traces of `p` that have at most `most_actions` actions, by the interpreter.
    ///
    /// They begin in the last state of `start`, with the states before that as their history. A
    /// variable that `start` leaves out has the first value of its type.
    pub fn traces<T: Theory>(
        &self,
        p: &Term<T>,
        start: &Trace<T>,
        most_actions: usize,
    ) -> Result<Traces<T>, Error> {
        let listing = Listing::new(p, &start.clone().untyped(), most_actions, self.budget());
        Ok(Traces(listing.map_err(Stop::into_error)?, PhantomData))
    }

    /// Whether `trace` is a trace of `p`, by the interpreter. It is an error if the trace is abridged.
    pub fn has_trace<T: Theory>(&self, p: &Term<T>, trace: &Trace<T>) -> Result<bool, Error> {
        if trace.is_abridged() {
            return Err(Error::new(
                ErrorKind::Unsupported,
                "the trace is abridged, so it cannot be replayed in full",
            ));
        }
        accepts(p, &trace.clone().untyped(), self.budget()).map_err(Stop::into_error)
    }
}
