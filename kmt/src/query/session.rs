//! One query: its arena, from interning the terms to replaying the witness.

use crate::arena::{Arena, Interner, Program, Quoter};
use crate::base::{Budget, Error, Stop, Stopped, Work};
use crate::engine::{Question, Run};
use crate::engine::{automata, normalize};
use crate::language::{Term, Theory};
use crate::logic::Logic;
use crate::query::{Engine, Side, Solver, Verdict, Witness};
use crate::semantics::accepts;
use kmt_syntax::Relation;
use std::rc::Rc;

pub(crate) struct Query<'s, T> {
    solver: &'s Solver,
    budget: Rc<Budget>,
    arena: Arena,
    interner: Interner<T>,
}

impl<'s, T: Theory> Query<'s, T> {
    pub(crate) fn new(solver: &'s Solver) -> Self {
        let budget = solver.budget();
        Self { solver, arena: Arena::new(budget.clone()), budget, interner: Interner::new() }
    }

    /// Interns the terms, and lets an engine work on them.
    fn reason<const N: usize, R>(
        &mut self,
        terms: [&Term<T>; N],
        engine: impl FnOnce(&mut Logic<'_>, [Program; N]) -> Work<R>,
    ) -> Work<R> {
        let mut programs = [Program::ZERO; N];
        for (program, term) in programs.iter_mut().zip(terms) {
            *program = self.interner.program(&mut self.arena, term)?;
        }
        self.arena.order_cells();
        engine(
            &mut Logic::new(&mut self.arena, &mut self.interner, &self.solver.smt_command),
            programs,
        )
    }

    /// Computes something from one term, and quotes it in the user's types.
    pub(crate) fn compute<Interned, R>(
        mut self,
        term: &Term<T>,
        engine: fn(&mut Logic<'_>, Program) -> Work<Interned>,
        quote: impl FnOnce(Interned, &mut Quoter<'_, T>) -> Work<R>,
    ) -> Result<R, Error> {
        let interned = self.reason([term], |logic, [program]| engine(logic, program));
        let result = interned
            .and_then(|interned| quote(interned, &mut Quoter::new(&self.interner, &self.arena)));
        result.map_err(|stop| self.explain(stop).map_or_else(|error| error, Error::from))
    }

    /// Fails if `term` uses a name at two sorts.
    pub(crate) fn check_sorts(self, term: &Term<T>) -> Result<(), Error> {
        self.compute(term, |_, _| Ok(()), |(), _| Ok(()))
    }

    /// Decides whether the terms are equivalent or, for any other relation, `left` is included.
    pub(crate) fn decide(
        mut self,
        relation: Relation,
        left: &Term<T>,
        right: &Term<T>,
    ) -> Result<Verdict<T>, Error> {
        let engine = match self.solver.engine {
            Engine::Automata => automata::decide,
            Engine::Normalize => normalize::decide,
        };
        let is_inclusion = relation != Relation::Equiv;
        let run = self.reason([left, right], |logic, [left, right]| {
            engine(logic, Question { left, right, is_inclusion })
        });
        match run.and_then(|run| run.map(|run| self.replay(run, relation, left, right)).transpose())
        {
            Ok(witness) => Ok(witness.map_or(Verdict::Holds, Verdict::Fails)),
            Err(stop) => self.explain(stop).map(Verdict::Unknown),
        }
    }

    fn replay(
        &mut self,
        run: Run,
        relation: Relation,
        left: &Term<T>,
        right: &Term<T>,
    ) -> Work<Witness<T>> {
        let trace = run.into_trace(self.interner.actions.clone());
        let has_it = |term| accepts(term, &trace, self.budget.clone());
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
            Stop::Limit(limit) => Ok(Stopped { limit, cause: self.interner.runaway_pushback() }),
            other => Err(other.into_error()),
        }
    }
}
