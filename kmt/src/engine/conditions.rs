//! Weakest preconditions and strongest postconditions.

use super::problem::Problem;
use super::scheduler::solve;
use super::strategies::{ENDS, Outcome, Plan, STARTS};
use super::{Question, Schedule};
use crate::arena::{Formula, Program};
use crate::base::Work;
use crate::logic::{Diagram, Logic, readable};

fn states(
    logic: &mut Logic<'_>,
    program: Program,
    plans: &'static [Plan],
    schedule: &Schedule,
) -> Work<Diagram> {
    match solve(&mut Problem::new(logic, Question::of_emptiness(program)), plans, schedule)? {
        Outcome::States(states) => Ok(states),
        _ => unreachable!("these plans find states"),
    }
}

/// The states from which `program` has no trace.
pub(crate) fn without_trace(
    logic: &mut Logic<'_>,
    program: Program,
    schedule: &Schedule,
) -> Work<Formula> {
    let starts = states(logic, program, STARTS, schedule)?;
    readable(logic, !starts)
}

/// The states in which a trace of `program` can end.
pub(crate) fn ends_of(
    logic: &mut Logic<'_>,
    program: Program,
    schedule: &Schedule,
) -> Work<Formula> {
    let ends = states(logic, program, ENDS, schedule)?;
    readable(logic, ends)
}
