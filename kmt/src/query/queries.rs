//! Each query, with its theory forgotten.

use super::account::Provenance;
use super::hypothesis::violations;
use super::session::{Claim, Session};
use super::{Engine, Proviso, Solver, Verdict, Witness, second_opinion};
use crate::arena::{Formula, Program, Quoter};
use crate::base::{Budget, Error, ErrorKind, Fuel, Work, excerpt};
use crate::engine::normalize::{self, QuotedSummand, Written};
use crate::engine::{Outline, Picture, Schedule, ends_of, without_trace};
use crate::language::{AnyTerm, Connective, KeptPrimitive, KeptTerm};
use crate::logic::Logic;
use crate::semantics::{Idleness, Shown};
use kmt_syntax::Relation;

pub(crate) struct Query<'s> {
    solver: &'s Solver,
    /// Nothing is spent from it: each session has a clone.
    pub(super) budget: Budget,
    /// The variables that a condition may speak of.
    pub(super) kept: Shown,
}

/// The two terms that a relation compares. `empty` and `hoare` are inclusions in zero.
pub(crate) fn sides(relation: Relation, terms: &[&dyn AnyTerm]) -> [KeptTerm; 2] {
    let zero = || terms[0].theory().join(Connective::Sum, &[]);
    match (relation, terms) {
        (Relation::Hoare, &[pre, p, post]) => [violations(&[pre, p], post), zero()],
        (Relation::Empty, _) => [terms[0].keep(), zero()],
        _ => [terms[0].keep(), terms[1].keep()],
    }
}

impl<'s> Query<'s> {
    pub(crate) fn new(solver: &'s Solver) -> Self {
        Self { solver, budget: solver.budget(), kept: Shown::default() }
    }

    fn session(&self, term: &dyn AnyTerm) -> Session<'s> {
        Session::new(self.solver, term.theory(), self.budget.clone())
    }

    /// Decides a relation, given as many terms as it takes and a test wherever it takes one.
    pub(crate) fn decide(
        self,
        relation: Relation,
        terms: &[&dyn AnyTerm],
        proviso: &Proviso,
    ) -> Result<Verdict<KeptPrimitive>, Error> {
        let plain = sides(relation, terms);
        let [mut left, mut right] = plain.each_ref().map(|side| side.keep());
        if let Some(ignored) = proviso.ignored(terms) {
            let beside =
                |side: &dyn AnyTerm| side.theory().join(Connective::Sum, &[side, &*ignored]);
            right = beside(&*right);
            if relation.is_symmetric() {
                left = beside(&*left);
            }
        }
        let mut session = self.session(&*left);
        match session.decide(Claim { relation, terms: [&*left, &*right], proviso }) {
            Ok(None) => Ok(Verdict::Holds),
            Ok(Some(witness)) => {
                let idleness = match relation.is_about_results() {
                    // Other values might break a hypothesis.
                    _ if proviso.ruled_out.is_some() => Idleness::NotAsked,
                    true => Idleness::OnAllRuns,
                    false => Idleness::AlongTheTrace,
                };
                Ok(Verdict::Fails(Witness {
                    provenance: Some(Provenance::new(Box::new(plain), idleness)),
                    ..witness
                }))
            }
            Err(stop) => session.explain(stop, self.solver.engine).map(Verdict::Unknown),
        }
    }

    /// Computes something from some terms, and quotes it. It also gives the steps that this took.
    pub(super) fn compute<const N: usize, Interned, R>(
        &self,
        terms: [&dyn AnyTerm; N],
        kind: Engine,
        engine: impl FnOnce(&mut Logic<'_>, [Program; N], &Schedule) -> Work<Interned>,
        quote: fn(Interned, &mut Quoter<'_>) -> Work<R>,
    ) -> Result<(R, Fuel), Error> {
        let mut session = self.session(terms[0]);
        session.arena.kept = self.kept.clone();
        let interned =
            session.reason(terms, |logic, programs| engine(logic, programs, &self.solver.schedule));
        let result = interned.and_then(|interned| {
            session.client.audit(&session.arena)?;
            quote(interned, &mut Quoter::new(&session.client, &session.arena))
        });
        match result {
            Ok(result) => Ok((result, session.arena.budget.spent())),
            Err(stop) => Err(session.explain(stop, kind)?.into()),
        }
    }

    /// The test that `engine` finds for a sequence.
    fn condition(
        &self,
        sequence: [&dyn AnyTerm; 2],
        engine: fn(&mut Logic<'_>, [Program; 1], &Schedule) -> Work<Formula>,
    ) -> Result<(KeptTerm, Fuel), Error> {
        let term = sequence[0].theory().join(Connective::Seq, &sequence);
        self.compute([&*term], Engine::Automata, engine, |formula, quoter| quoter.test(formula))
    }

    pub(super) fn wp(self, p: &dyn AnyTerm, post: &dyn AnyTerm) -> Result<KeptTerm, Error> {
        let outside = p.theory().join(Connective::Not, &[post]);
        let (pre, spent) = self.condition([p, &*outside], without_trace)?;
        self.confirm([&*pre, p, post], spent).map(|()| pre)
    }

    pub(super) fn sp(self, pre: &dyn AnyTerm, p: &dyn AnyTerm) -> Result<KeptTerm, Error> {
        let (post, spent) = self.condition([pre, p], ends_of)?;
        self.confirm([pre, p, &*post], spent).map(|()| post)
    }

    /// Fails if a triple, one end of which took `spent` to find, is seen not to hold.
    fn confirm(&self, triple: [&dyn AnyTerm; 3], spent: Fuel) -> Result<(), Error> {
        if !matches!(self.solver.schedule, Schedule::All) {
            return Ok(());
        }
        let (solver, fuel) =
            (self.solver.clone().engine(Engine::Automata), second_opinion::for_confirming(spent));
        let ([left, right], proviso) = (sides(Relation::Hoare, &triple), &Proviso::default());
        let claim = Claim { relation: Relation::Hoare, terms: [&*left, &*right], proviso };
        let session = |budget| Session::new(&solver, left.theory(), budget);
        let mut proof = session(self.budget.for_up_to(fuel));
        let found = proof.decide(claim).or_else(|_| {
            let fuel = second_opinion::for_sampling(spent / 2, proof.client.size());
            drop(proof);
            fuel.map_or(Ok(None), |fuel| session(self.budget.clone()).sample(claim, fuel))
        });
        let Ok(Some(witness)) = found else { return Ok(()) };
        let [pre, _, post] = triple.map(excerpt);
        let message = format!(
            "the condition that was found is wrong, so kmt or the theory is at fault; run \
             `kmt::check_laws` on the theory, and report this if it passes. This trace leads from \
             `{pre}` to outside `{post}`:\n{}",
            witness.trace()
        );
        Err(Error::new(ErrorKind::Theory, message))
    }

    pub(super) fn normal_form(self, term: &dyn AnyTerm) -> Result<Vec<QuotedSummand>, Error> {
        let normalize = |logic: &mut Logic<'_>, [program]: [_; 1], _: &_| {
            normalize::normal_form(logic, program)
        };
        Ok(self.compute([term], Engine::Normalize, normalize, Written::quote)?.0)
    }

    pub(super) fn picture(self, term: &dyn AnyTerm) -> Result<Picture, Error> {
        let outline = |logic: &mut Logic<'_>, [program]: [_; 1], _: &_| Outline::of(logic, program);
        Ok(self.compute([term], Engine::Automata, outline, Outline::quote)?.0)
    }

    /// Fails if `term` uses a name at two sorts.
    pub(crate) fn check_sorts(self, term: &dyn AnyTerm) -> Result<(), Error> {
        let mut session = self.session(term);
        let checked = session.reason([term], |_, _| Ok(()));
        checked.or_else(|stop| Err(session.explain(stop, Engine::Automata)?.into()))
    }
}
