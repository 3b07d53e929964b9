//! One query: its arena, from interning the terms to replaying the witness.

use super::{Engine, Side, Solver, Verdict, Witness};
use crate::arena::{Arena, Client, Program, Quoter};
use crate::base::{Error, Stop, Stopped, Work};
use crate::engine::{Question, Run, decide, normalize};
use crate::language::{AnyTerm, KeptPrimitive};
use crate::logic::Logic;
use crate::semantics::accepts;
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
    pub(crate) fn compute<Interned, R>(
        self,
        term: &dyn AnyTerm,
        engine: fn(&mut Logic<'_>, Program) -> Work<Interned>,
        quote: fn(Interned, &mut Quoter<'_>) -> Work<R>,
    ) -> Result<R, Error> {
        let mut session = self.session(term);
        let interned =
            session.reason(self.solver, [term], |logic, [program]| engine(logic, program));
        let result = interned.and_then(|interned| {
            quote(interned, &mut Quoter::new(&session.client, &session.arena))
        });
        result.map_err(|stop| session.explain(stop).map_or_else(|error| error, Error::from))
    }

    /// Fails if `term` uses a name at two sorts.
    pub(crate) fn check_sorts(self, term: &dyn AnyTerm) -> Result<(), Error> {
        self.compute(term, |_, _| Ok(()), |(), _| Ok(()))
    }

    /// Decides whether the terms are equivalent or, for any other relation, `left` is included.
    pub(crate) fn decide(
        self,
        relation: Relation,
        left: &dyn AnyTerm,
        right: &dyn AnyTerm,
    ) -> Result<Verdict<KeptPrimitive>, Error> {
        let is_inclusion = relation != Relation::Equiv;
        let mut session = self.session(left);
        let run = session.reason(self.solver, [left, right], |logic, [left, right]| {
            let question = Question { left, right, is_inclusion };
            match self.solver.engine {
                Engine::Automata => decide(logic, question, &self.solver.schedule),
                Engine::Normalize => normalize::decide(logic, question),
            }
        });
        match run
            .and_then(|run| run.map(|run| session.replay(run, relation, left, right)).transpose())
        {
            Ok(witness) => Ok(witness.map_or(Verdict::Holds, Verdict::Fails)),
            Err(stop) => session.explain(stop).map(Verdict::Unknown),
        }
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
        &self,
        run: Run,
        relation: Relation,
        left: &dyn AnyTerm,
        right: &dyn AnyTerm,
    ) -> Work<Witness<KeptPrimitive>> {
        let trace = run.into_trace(self.client.actions().to_vec());
        let has_it = |term| accepts(term, &trace, (*self.arena.budget).clone());
        let side = match (has_it(left)?, has_it(right)?) {
            (true, false) => Side::Left,
            (false, true) if relation == Relation::Equiv => Side::Right,
            _ => {
                let what = "the theory's pushback, shapes and semantics disagree: a counterexample did not replay";
                return Err(Error::broken_theory(what).into());
            }
        };
        Ok(Witness { trace, side, relation })
    }

    fn explain(&self, stop: Stop) -> Result<Stopped, Error> {
        match stop {
            Stop::Limit(limit) => Ok(Stopped { limit, cause: self.client.runaway_pushback() }),
            other => Err(other.into_error()),
        }
    }
}
