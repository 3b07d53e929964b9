//! Walks the set of all states through a program, by chaining or by doubling, to see what is left.

use super::{Outcome, Progress, Strategy};
use crate::arena::Program;
use crate::arena::circuit::Gates;
use crate::base::{Error, ErrorKind, Work};
use crate::engine::bits::{Bdd, Direction, Method, Purpose, Role, Traversal};
use crate::engine::problem::Problem;
use crate::semantics::Side;

/// Decides whether a side has a trace of its own.
pub(super) struct Reach {
    method: Method,
    purpose: Purpose,
    traversal: Option<Traversal>,
    /// Until something is found, any memory is allowed at the start, which is much cheaper.
    needs_histories: bool,
    has_failed: bool,
}

/// A traversal for the programs, unless they cannot be put in bits.
pub(super) fn traversal_for<'w>(
    slot: &'w mut Option<Traversal>,
    problem: &mut Problem<'_, '_>,
    programs: &[Program],
    (method, purpose): (Method, Purpose),
) -> Work<Option<&'w mut Traversal>> {
    if slot.is_none() {
        let encoding = problem.encoding(programs, purpose)?;
        *slot = encoding.map(|encoding| {
            Traversal::new(encoding, method, problem.is_probing, problem.logic.budget())
        });
    }
    Ok(slot.as_mut())
}

impl Reach {
    pub(super) fn start(method: Method) -> Box<dyn Strategy> {
        Box::new(Self {
            method,
            purpose: Purpose::Traces,
            traversal: None,
            needs_histories: false,
            has_failed: false,
        })
    }
}

impl Strategy for Reach {
    fn resume(&mut self, problem: &mut Problem<'_, '_>) -> Work<Outcome> {
        let (programs, both) = (problem.differences()?, problem.difference()?);
        let Some(traversal) =
            traversal_for(&mut self.traversal, problem, &[both], (self.method, self.purpose))?
        else {
            return Ok(Outcome::GivesUp);
        };
        let (arena, valid) = (problem.logic.arena_mut(), traversal.relations.valid_states()?);
        let starts = if self.needs_histories { traversal.after_histories(arena)? } else { valid };
        let (near, allowed) = traversal.in_time(starts, valid);
        for (side, program) in [Side::Left, Side::Right].into_iter().zip(programs) {
            let far = traversal.image(arena, program, near)?;
            let far = traversal.bdds().and(far, allowed)?;
            if far == Bdd::FALSE {
                continue;
            } else if traversal.encoding().has_past()
                && !std::mem::replace(&mut self.needs_histories, true)
            {
                return self.resume(problem);
            }
            self.has_failed = true;
            let far = traversal.relations.pick(far, &traversal.encoding().plain);
            let (near, path) = traversal.retrace(arena, program, near, &far)?;
            let start = traversal.in_time(&near, &far).0;
            let run = match traversal.run(problem.logic, start, path)? {
                None if self.purpose == Purpose::LongRuns || traversal.encoding().has_past() => {
                    traversal.long_run(problem.logic, start, path)?
                }
                None => {
                    (self.purpose, self.traversal, self.has_failed) =
                        (Purpose::LongRuns, None, false);
                    return self.resume(problem);
                }
                run => run,
            };
            return Ok(problem.outcome_of(run, side));
        }
        Ok(Outcome::Holds)
    }

    fn progress(&self) -> Progress {
        match &self.traversal {
            _ if self.has_failed => Progress::Finishing,
            Some(traversal) if traversal.is_plodding() => Progress::Fading,
            _ => Progress::Usual,
        }
    }

    fn owns_its_memory(&self) -> bool {
        true
    }
}

/// Finds the states at the far end of a program's traces.
pub(super) struct Condition {
    method: Method,
    traversal: Option<Traversal>,
}

impl Condition {
    pub(super) fn start(method: Method) -> Box<dyn Strategy> {
        Box::new(Self { method, traversal: None })
    }
}

impl Strategy for Condition {
    fn resume(&mut self, problem: &mut Problem<'_, '_>) -> Work<Outcome> {
        let (program, is_forwards) =
            (problem.question.left, self.method.direction == Direction::Forwards);
        let purpose = if is_forwards { Purpose::Ends } else { Purpose::Starts };
        let Some(traversal) =
            traversal_for(&mut self.traversal, problem, &[program], (self.method, purpose))?
        else {
            return Ok(Outcome::GivesUp);
        };
        let arena = problem.logic.arena_mut();
        let near = if is_forwards {
            traversal.after_histories(arena)?
        } else {
            traversal.relations.valid_states()?
        };
        let mut far = traversal.image(arena, program, near)?;
        if is_forwards {
            far = traversal.relations.forget(&traversal.encoding().memory(), Role::Now, far)?;
        }
        match problem.read_back(traversal, far)? {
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
        format!(
            "the theory's tests cannot say {what}, since they cannot relate two variables or name \
             a natural from 2^63 up"
        ),
    )
}
