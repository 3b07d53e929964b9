//! Walks the set of all states through a program, by chaining or by doubling, to see what is left.

use super::{Outcome, Prospect, Strategy};
use crate::arena::Program;
use crate::arena::circuit::Gates;
use crate::base::{Error, ErrorKind, Work};
use crate::engine::Hand;
use crate::engine::bits::{Bdd, Direction, Method, Purpose, Role, Walker};
use crate::engine::problem::Problem;

/// Decides whether a side has a trace of its own.
pub(super) struct Reach {
    method: Method,
    purpose: Purpose,
    walker: Option<Walker>,
    /// Until something is found, any memory is allowed at the start, which is much cheaper.
    needs_histories: bool,
    has_failed: bool,
}

/// A walker for the programs, unless they cannot be put in bits.
pub(super) fn walker_for<'w>(
    slot: &'w mut Option<Walker>,
    problem: &mut Problem<'_, '_>,
    programs: &[Program],
    (method, purpose): (Method, Purpose),
) -> Work<Option<&'w mut Walker>> {
    if slot.is_none() {
        let encoding = problem.encoding(programs, purpose)?;
        *slot = encoding.map(|encoding| {
            Walker::new(encoding, method, problem.is_probing, problem.logic.budget())
        });
    }
    Ok(slot.as_mut())
}

impl Reach {
    pub(super) fn start(method: Method) -> Box<dyn Strategy> {
        Box::new(Self {
            method,
            purpose: Purpose::Traces,
            walker: None,
            needs_histories: false,
            has_failed: false,
        })
    }
}

impl Strategy for Reach {
    fn resume(&mut self, problem: &mut Problem<'_, '_>) -> Work<Outcome> {
        let (programs, both) = (problem.differences()?, problem.difference()?);
        let Some(walker) =
            walker_for(&mut self.walker, problem, &[both], (self.method, self.purpose))?
        else {
            return Ok(Outcome::GivesUp);
        };
        let (arena, valid) = (problem.logic.arena_mut(), walker.relations.valid_states()?);
        let starts = if self.needs_histories { walker.after_histories(arena)? } else { valid };
        let (near, allowed) = walker.in_time(starts, valid);
        for (hand, program) in [Hand::Left, Hand::Right].into_iter().zip(programs) {
            let far = walker.walk(arena, program, near)?;
            let far = walker.bdds().and(far, allowed)?;
            if far == Bdd::FALSE {
                continue;
            } else if walker.encoding().has_past()
                && !std::mem::replace(&mut self.needs_histories, true)
            {
                return self.resume(problem);
            }
            self.has_failed = true;
            let far = walker.relations.pick(far, &walker.encoding().plain);
            let (near, path) = walker.retrace(arena, program, near, &far)?;
            let start = walker.in_time(&near, &far).0;
            let run = match walker.run(problem.logic, start, path)? {
                None if self.purpose == Purpose::LongRuns || walker.encoding().has_past() => {
                    walker.long_run(problem.logic, start, path)?
                }
                None => {
                    (self.purpose, self.walker, self.has_failed) = (Purpose::LongRuns, None, false);
                    return self.resume(problem);
                }
                run => run,
            };
            return Ok(problem.outcome_of(run, hand));
        }
        Ok(Outcome::Holds)
    }

    fn prospect(&self) -> Prospect {
        match &self.walker {
            _ if self.has_failed => Prospect::Finishing,
            Some(walker) if walker.is_plodding() => Prospect::Fading,
            _ => Prospect::Usual,
        }
    }

    fn owns_its_memory(&self) -> bool {
        true
    }
}

/// Finds the states at the far end of a program's traces.
pub(super) struct Condition {
    method: Method,
    walker: Option<Walker>,
}

impl Condition {
    pub(super) fn start(method: Method) -> Box<dyn Strategy> {
        Box::new(Self { method, walker: None })
    }
}

impl Strategy for Condition {
    fn resume(&mut self, problem: &mut Problem<'_, '_>) -> Work<Outcome> {
        let (program, is_forwards) =
            (problem.question.left, self.method.direction == Direction::Forwards);
        let purpose = if is_forwards { Purpose::Ends } else { Purpose::Starts };
        let Some(walker) =
            walker_for(&mut self.walker, problem, &[program], (self.method, purpose))?
        else {
            return Ok(Outcome::GivesUp);
        };
        let arena = problem.logic.arena_mut();
        let near = if is_forwards {
            walker.after_histories(arena)?
        } else {
            walker.relations.valid_states()?
        };
        let mut far = walker.walk(arena, program, near)?;
        if is_forwards {
            far = walker.relations.forget(&walker.encoding().memory(), Role::Now, far)?;
        }
        match problem.read_back(walker, far)? {
            Some(states) => Ok(Outcome::States(states)),
            None if is_forwards => Err(unsayable("in which states this ends").into()),
            None => Ok(Outcome::GivesUp),
        }
    }

    fn owns_its_memory(&self) -> bool {
        true
    }
}

pub(super) fn unsayable(what: &str) -> Error {
    Error::new(
        ErrorKind::Unsupported,
        format!("the theory's tests cannot say {what}, since they cannot relate two variables"),
    )
}
