//! One query: its arena, from interning the terms to replaying the witness.

use super::advice::advice;
use super::models::ReachQuery;
use super::witness::Remark;
use super::{Engine, Proviso, Solver, Witness, early_runs, second_opinion};
use crate::arena::{Arena, Client, Program};
use crate::base::{Budget, Error, Fuel, Limit, Stop, Stopped, Work};
use crate::engine::{Arrival, Observed, Question, Schedule, decide, normalize};
use crate::language::{AnyTerm, AnyTheory, KeptPrimitive, Layer};
use crate::logic::Logic;
use crate::semantics::Side;
use crate::semantics::{Ends, Trace, accepts, ends_like, refutation};
use kmt_syntax::Relation;
use std::rc::Rc;

pub(super) struct Session<'s> {
    solver: &'s Solver,
    pub(super) arena: Arena,
    pub(super) client: Client,
}

/// A relation between two terms. `empty` and `hoare` come as an inclusion in zero.
#[derive(Clone, Copy)]
pub(super) struct Claim<'t> {
    pub(super) relation: Relation,
    pub(super) terms: [&'t dyn AnyTerm; 2],
    pub(super) proviso: &'t Proviso,
}

type Found = Option<Witness<KeptPrimitive>>;

impl<'s> Session<'s> {
    pub(super) fn new(solver: &'s Solver, theory: &'static dyn AnyTheory, budget: Budget) -> Self {
        Self { solver, arena: Arena::new(Rc::new(budget)), client: Client::new(theory) }
    }

    fn budget(&self) -> Budget {
        (*self.arena.budget).clone()
    }

    /// Interns the terms, and lets an engine work on them.
    pub(super) fn reason<const N: usize, R>(
        &mut self,
        terms: [&dyn AnyTerm; N],
        engine: impl FnOnce(&mut Logic<'_>, [Program; N]) -> Work<R>,
    ) -> Work<R> {
        if matches!(self.solver.schedule, Schedule::Only(_)) {
            self.arena.rule_lists.lower_thresholds();
        }
        self.arena.plan(&terms)?;
        let mut programs = [Program::ZERO; N];
        for (program, term) in programs.iter_mut().zip(terms) {
            *program = self.client.intern(&mut self.arena, term)?;
        }
        self.arena.order_cells()?;
        let smt_command = &self.solver.smt_command;
        engine(&mut Logic::new(&mut self.arena, &mut self.client, smt_command), programs)
    }

    /// A witness against the claim, if there is one.
    pub(super) fn decide(&mut self, claim: Claim<'_>) -> Work<Found> {
        let Claim { relation, terms, proviso } = claim;
        self.arena.shown = proviso.shown.clone();
        match self.by_compiled_term(terms) {
            (Arrival::By(trace), _) => return Ok(Some(Witness::new(trace, Side::Left, relation))),
            (Arrival::Never, size) => return self.second_opinion(claim, size),
            (Arrival::Unclear, _) => {}
        }
        if let Some(witness) = self.early_runs(claim)? {
            return Ok(Some(witness));
        }
        let (Solver { engine, schedule, .. }, is_inclusion) =
            (self.solver, !relation.is_symmetric());
        let observed =
            if relation.is_about_results() { Observed::Results } else { Observed::Traces };
        let run = self.reason(terms, |logic, [left, right]| {
            let question = Question { left, right, is_inclusion, observed }.simplest(logic.arena());
            match engine {
                Engine::Automata => decide(logic, question, schedule),
                Engine::Normalize => {
                    logic.budget().announce("normalizing");
                    normalize::decide(logic, question)
                }
            }
        })?;
        let Some(run) = run else {
            self.client.audit(&self.arena)?;
            return self.second_opinion(claim, self.client.size());
        };
        let side = run.side;
        self.replay(claim, run.lifted(&self.arena).into_trace(self.client.actions().to_vec()), side)
            .map(Some)
    }

    /// What a compiled term says of an inclusion in zero, and the size of that.
    fn by_compiled_term(&self, [left, right]: [&dyn AnyTerm; 2]) -> (Arrival, usize) {
        const UNCLEAR: (Arrival, usize) = (Arrival::Unclear, 0);
        if self.solver.engine != Engine::Automata || !matches!(right.layer(), Layer::Zero) {
            return UNCLEAR;
        }
        let query = ReachQuery::of(left);
        let is_due = match self.solver.schedule {
            Schedule::All => query.is_worth_compiling(),
            Schedule::Only(name) => name == Schedule::COMPILED_TERM && query.has_actions(),
        };
        if !is_due {
            return UNCLEAR;
        }
        let (own, bytes_left) = (self.budget(), self.arena.budget.bytes_left());
        // A limit that is still exceeded stops the engine too.
        let arrival = self.solver.models.arrival(&query, &own).unwrap_or(UNCLEAR);
        // What the solver keeps is no longer the query's.
        self.arena.budget.resume_with(bytes_left);
        if let (Arrival::Never, _) = arrival {
            // Only then, or what was kept would steer the strategies.
            self.arena.budget.spend((own.spent() - self.arena.budget.spent()) as usize);
        }
        arrival
    }

    /// A witness that the interpreter finds at once, where an engine would be slow to begin. It is
    /// taken only if no engine could give a shorter one.
    fn early_runs(&mut self, claim: Claim<'_>) -> Work<Found> {
        let is_due = self.solver.engine == Engine::Automata
            && matches!(self.solver.schedule, Schedule::All)
            && matches!(claim.relation, Relation::Hoare | Relation::Empty);
        let Some(fewest) =
            is_due.then(|| early_runs::fewest_actions_if_costly(claim.terms[0])).flatten()
        else {
            return Ok(None);
        };
        let observed = (claim.relation, &claim.proviso.shown);
        match refutation(observed, claim.terms, early_runs::FUEL, self.budget()) {
            Ok(Some(trace)) if trace.actions().len() <= fewest => {
                self.replay(claim, trace, Side::Left).map(Some)
            }
            _ => Ok(None),
        }
    }

    /// Lets the interpreter try to refute a claim, on terms of `size` parts, that was found to hold.
    fn second_opinion(&mut self, claim: Claim<'_>, size: usize) -> Work<Found> {
        // A strategy that runs alone is being tested, and must not be covered for.
        let fuel = second_opinion::for_sampling(self.arena.budget.spent(), size)
            .filter(|_| matches!(self.solver.schedule, Schedule::All));
        fuel.map_or(Ok(None), |fuel| self.sample(claim, fuel))
    }

    /// A witness that the interpreter finds within `fuel`. A limit only ends the search.
    pub(super) fn sample(&mut self, claim: Claim<'_>, fuel: Fuel) -> Work<Found> {
        let observed = (claim.relation, &claim.proviso.shown);
        let Ok(Some(trace)) = refutation(observed, claim.terms, fuel, self.budget()) else {
            return Ok(None);
        };
        Ok(Some(self.replay(claim, trace, Side::Left)?.overruling()))
    }

    /// `side` is the side that has the trace, which is needed only if that is abridged.
    fn replay(
        &mut self,
        claim @ Claim { relation, terms: [left, right], proviso }: Claim<'_>,
        trace: Trace<KeptPrimitive>,
        side: Side,
    ) -> Work<Witness<KeptPrimitive>> {
        self.arena.budget.announce("replaying the witness");
        let has_it = |term| accepts(term, &trace, self.budget());
        // The steps that an abridged trace shows may well be those of both sides.
        let has = match side {
            _ if !trace.is_abridged() => (has_it(left)?, has_it(right)?),
            Side::Left => (has_it(left)?, false),
            Side::Right => (false, has_it(right)?),
        };
        let (side, other) = match has {
            (true, false) => (Side::Left, right),
            (false, true) if relation.is_symmetric() => (Side::Right, left),
            _ => return Err(self.did_not_replay()),
        };
        let remark = self.remark(claim, &trace, other)?;
        Ok(Witness { remark, shown: proviso.shown.clone(), ..Witness::new(trace, side, relation) })
    }

    /// What there is to say about the term that lacks the trace.
    fn remark(
        &mut self,
        Claim { relation, proviso, .. }: Claim<'_>,
        trace: &Trace<KeptPrimitive>,
        other: &dyn AnyTerm,
    ) -> Work<Remark> {
        if relation.is_about_results() {
            let ends = ends_like(
                other,
                trace,
                (&self.arena.written_variables(), &proviso.shown),
                self.budget(),
            )?;
            if ends.has(&trace.last(), &proviso.shown) {
                return Err(self.did_not_replay());
            }
            let Ends { mut found, is_complete } = ends;
            let only = found.pop_first().filter(|_| is_complete && found.is_empty());
            return Ok(only.map_or(Remark::None, Remark::OtherEnd));
        }
        let has_silent_action = self.arena.all_changes().iter().any(|changes| !changes.is_visible);
        Ok(match relation {
            _ if proviso.ruled_out.is_some() => Remark::None,
            Relation::Equiv | Relation::Included if has_silent_action => {
                Remark::rival(other.keep(), trace.clone(), self.arena.written_variables())
            }
            _ => Remark::None,
        })
    }

    pub(super) fn explain(&self, stop: Stop, engine: Engine) -> Result<Stopped, Error> {
        match stop {
            Stop::Limit(limit) => {
                let cause = self.client.likely_cause();
                let is_hard = cause.is_none() && limit != Limit::Cancelled;
                Ok(Stopped { limit, cause, advice: is_hard.then(|| advice(engine, &self.arena)) })
            }
            other => Err(other.into_error()),
        }
    }

    /// The audit can often say more exactly what is wrong.
    fn did_not_replay(&mut self) -> Stop {
        const WHAT: &str = "a counterexample did not replay";
        match self.client.audit(&self.arena) {
            Err(Stop::Error(slip)) => Error::new(slip.kind(), format!("{WHAT}, since {slip}")),
            _ => Error::broken_theory(format!(
                "the theory's pushback, shapes and semantics disagree: {WHAT}"
            )),
        }
        .into()
    }
}
