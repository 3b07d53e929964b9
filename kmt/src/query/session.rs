//! One query: its arena, from interning the terms to replaying the witness.

use super::advice::advice;
use super::models::Journey;
use super::witness::Remark;
use super::{Engine, Side, Solver, Verdict, Witness};
use crate::arena::{Arena, Client, Formula, Program, Quoter};
use crate::base::{Budget, Error, Limit, Stop, Stopped, Work};
use crate::engine::normalize::{QuotedSummand, Written};
use crate::engine::{Arrival, Hand, Observed, Question, Run, Schedule, decide, normalize};
use crate::engine::{Outline, Picture};
use crate::language::{AnyTerm, KeptPrimitive, KeptTerm, Layer};
use crate::logic::Logic;
use crate::semantics::{Ends, Trace, accepts, ends_like};
use kmt_syntax::Relation;
use std::rc::Rc;

pub(crate) struct Query<'s> {
    solver: &'s Solver,
}

/// A query whose terms are interned.
struct Session {
    arena: Arena,
    client: Client,
}

impl<'s> Query<'s> {
    pub(crate) fn new(solver: &'s Solver) -> Self {
        Self { solver }
    }

    fn session(&self, term: &dyn AnyTerm) -> Session {
        Session {
            arena: Arena::new(Rc::new(self.solver.budget())),
            client: Client::new(term.theory()),
        }
    }

    /// Computes something from one term, and quotes it.
    fn compute<Interned, R>(
        self,
        term: &dyn AnyTerm,
        kind: Engine,
        engine: fn(&mut Logic<'_>, Program, &Schedule) -> Work<Interned>,
        quote: fn(Interned, &mut Quoter<'_>) -> Work<R>,
    ) -> Result<R, Error> {
        let mut session = self.session(term);
        let interned = session.reason(self.solver, [term], |logic, [program]| {
            engine(logic, program, &self.solver.schedule)
        });
        let result = interned.and_then(|interned| {
            quote(interned, &mut Quoter::new(&session.client, &session.arena))
        });
        result.map_err(|stop| session.explain(stop, kind).map_or_else(|error| error, Error::from))
    }

    /// The test that `engine` finds for a term.
    pub(super) fn condition(
        self,
        term: &dyn AnyTerm,
        engine: fn(&mut Logic<'_>, Program, &Schedule) -> Work<Formula>,
    ) -> Result<KeptTerm, Error> {
        self.compute(term, Engine::Automata, engine, |formula, quoter| quoter.test(formula))
    }

    pub(super) fn normal_form(self, term: &dyn AnyTerm) -> Result<Vec<QuotedSummand>, Error> {
        self.compute(
            term,
            Engine::Normalize,
            |logic, program, _| normalize::normal_form(logic, program),
            Written::quote,
        )
    }

    pub(super) fn picture(self, term: &dyn AnyTerm) -> Result<Picture, Error> {
        self.compute(
            term,
            Engine::Automata,
            |logic, program, _| Outline::of(logic, program),
            Outline::quote,
        )
    }

    /// Fails if `term` uses a name at two sorts.
    pub(crate) fn check_sorts(self, term: &dyn AnyTerm) -> Result<(), Error> {
        self.compute(term, Engine::Automata, |_, _, _| Ok(()), |(), _| Ok(()))
    }

    /// Decides a relation between two terms. `empty` and `hoare` come as an inclusion in zero.
    pub(crate) fn decide(
        self,
        relation: Relation,
        left: &dyn AnyTerm,
        right: &dyn AnyTerm,
    ) -> Result<Verdict<KeptPrimitive>, Error> {
        let is_inclusion = !relation.is_symmetric();
        let observed =
            if relation.is_about_results() { Observed::Results } else { Observed::Traces };
        let mut session = self.session(left);
        match self.by_atlas(left, right, &session.arena.budget) {
            (Arrival::By(trace), _) => {
                let (side, remark) = (Side::Left, Remark::None);
                return Ok(Verdict::Fails(Witness { trace, side, relation, remark }));
            }
            (Arrival::Never, _) => return Ok(Verdict::Holds),
            (Arrival::Unclear, _) => {}
        }
        let run = session.reason(self.solver, [left, right], |logic, [left, right]| {
            let question = Question { left, right, is_inclusion, observed }.simplest(logic.arena());
            match self.solver.engine {
                Engine::Automata => decide(logic, question, &self.solver.schedule),
                Engine::Normalize => {
                    logic.budget().announce("normalizing");
                    normalize::decide(logic, question)
                }
            }
        });
        match run
            .and_then(|run| run.map(|run| session.replay(run, relation, left, right)).transpose())
        {
            Ok(witness) => Ok(witness.map_or(Verdict::Holds, Verdict::Fails)),
            Err(stop) => session.explain(stop, self.solver.engine).map(Verdict::Unknown),
        }
    }

    /// What an atlas says of an inclusion in zero, and the size of that atlas.
    fn by_atlas(
        &self,
        left: &dyn AnyTerm,
        right: &dyn AnyTerm,
        budget: &Budget,
    ) -> (Arrival, usize) {
        const UNCLEAR: (Arrival, usize) = (Arrival::Unclear, 0);
        if self.solver.engine != Engine::Automata || !matches!(right.layer(), Layer::Zero) {
            return UNCLEAR;
        }
        let journey = Journey::of(left);
        let is_due = match self.solver.schedule {
            Schedule::All => journey.is_worth_an_atlas(),
            Schedule::Only(name) => name == Schedule::ATLAS && journey.has_actions(),
        };
        if !is_due {
            return UNCLEAR;
        }
        let (own, bytes_left) = (budget.clone(), budget.bytes_left());
        // A limit that is still exceeded stops the engine too.
        let arrival = self.solver.models.arrival(&journey, &own).unwrap_or(UNCLEAR);
        // What the solver keeps is no longer the query's.
        budget.resume_with(bytes_left);
        arrival
    }
}

impl Session {
    /// Interns the terms, and lets an engine work on them.
    fn reason<const N: usize, R>(
        &mut self,
        solver: &Solver,
        terms: [&dyn AnyTerm; N],
        engine: impl FnOnce(&mut Logic<'_>, [Program; N]) -> Work<R>,
    ) -> Work<R> {
        let mut programs = [Program::ZERO; N];
        for (program, term) in programs.iter_mut().zip(terms) {
            *program = self.client.intern(&mut self.arena, term)?;
        }
        self.arena.order_cells();
        engine(&mut Logic::new(&mut self.arena, &mut self.client, &solver.smt_command), programs)
    }

    fn replay(
        &mut self,
        run: Run,
        relation: Relation,
        left: &dyn AnyTerm,
        right: &dyn AnyTerm,
    ) -> Work<Witness<KeptPrimitive>> {
        self.arena.budget.announce("replaying the witness");
        let hand = run.hand;
        let trace = run.into_trace(self.client.actions().to_vec());
        let has_it = |term| accepts(term, &trace, (*self.arena.budget).clone());
        // The steps that an abridged trace shows may well be those of both sides.
        let has = match hand {
            _ if !trace.is_abridged() => (has_it(left)?, has_it(right)?),
            Hand::Left => (has_it(left)?, false),
            Hand::Right => (false, has_it(right)?),
        };
        let (side, other) = match has {
            (true, false) => (Side::Left, right),
            (false, true) if relation.is_symmetric() => (Side::Right, left),
            _ => return Err(did_not_replay()),
        };
        let remark = self.remark(relation, &trace, other)?;
        Ok(Witness { trace, side, relation, remark })
    }

    /// What there is to say about the term that lacks the trace.
    fn remark(
        &mut self,
        relation: Relation,
        trace: &Trace<KeptPrimitive>,
        other: &dyn AnyTerm,
    ) -> Work<Remark> {
        if relation.is_about_results() {
            let Ends { mut found, is_complete } =
                ends_like(other, trace, &self.arena.variables, (*self.arena.budget).clone())?;
            if found.contains(&trace.last()) {
                return Err(did_not_replay());
            }
            let only = found.pop_first().filter(|_| is_complete && found.is_empty());
            return Ok(only.map_or(Remark::None, Remark::OtherEnd));
        }
        let has_silent_action = self.arena.all_changes().iter().any(|changes| !changes.is_visible);
        Ok(match relation {
            Relation::Equiv | Relation::Included if has_silent_action => Remark::rival(
                other.keep(),
                trace.clone(),
                std::mem::take(&mut self.arena.variables),
            ),
            _ => Remark::None,
        })
    }

    fn explain(&self, stop: Stop, engine: Engine) -> Result<Stopped, Error> {
        match stop {
            Stop::Limit(limit) => {
                let cause = self.client.likely_cause();
                let is_hard = cause.is_none() && limit != Limit::Cancelled;
                Ok(Stopped { limit, cause, advice: is_hard.then(|| advice(engine, &self.arena)) })
            }
            other => Err(other.into_error()),
        }
    }
}

fn did_not_replay() -> Stop {
    let what =
        "the theory's pushback, shapes and semantics disagree: a counterexample did not replay";
    Error::broken_theory(what).into()
}
