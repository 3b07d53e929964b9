//! The answers that are tests: weakest preconditions, strongest postconditions, and where results differ.

use super::problem::Problem;
use super::rules::Pairs;
use super::scheduler::{decide, solve};
use super::strategies::{DIFFERENCES, ENDS, Outcome, Plan, STARTS};
use super::{Observed, Question, Schedule};
use crate::arena::{CellKind, Formula, Program};
use crate::base::{Error, ErrorKind, HashMap, Work};
use crate::logic::{Diagram, Forget, Logic, readable};
use kmt_syntax::deep;

pub(super) fn states(
    mut problem: Problem<'_, '_>,
    plans: &'static [Plan],
    schedule: &Schedule,
) -> Work<Diagram> {
    match solve(&mut problem, plans, schedule)? {
        Outcome::States(states) => Ok(states),
        _ => unreachable!("these plans find states"),
    }
}

/// The states from which `program` has no trace.
pub(crate) fn without_trace(
    logic: &mut Logic<'_>,
    [program]: [Program; 1],
    schedule: &Schedule,
) -> Work<Formula> {
    let starts = states(Problem::new(logic, Question::of_emptiness(program)), STARTS, schedule)?;
    readable(logic, !starts)
}

/// The states in which a trace of `program` can end.
pub(crate) fn ends_of(
    logic: &mut Logic<'_>,
    [program]: [Program; 1],
    schedule: &Schedule,
) -> Work<Formula> {
    let mut problem = Problem::new(logic, Question::of_emptiness(program));
    problem.may_forget = true;
    let ends = states(problem, ENDS, schedule)?;
    kept_part(logic, ends)
}

/// The starts from which the two have different results.
pub(crate) fn differing_starts(
    logic: &mut Logic<'_>,
    sides: [Program; 2],
    schedule: &Schedule,
) -> Work<Formula> {
    // Far more strategies can show that there is none.
    if decide(logic, of_results(sides).simplest(logic.arena()), schedule)?.is_none() {
        return Ok(Formula::FALSE);
    }
    let starts =
        Differences { schedule, of_bodies: HashMap::default() }.starts(logic, sides, true)?;
    kept_part(logic, starts)
}

fn of_results([left, right]: [Program; 2]) -> Question {
    Question { left, right, is_inclusion: false, observed: Observed::Results }
}

struct Differences<'s> {
    schedule: &'s Schedule,
    of_bodies: HashMap<[Program; 2], Diagram>,
}

impl Differences<'_> {
    fn starts(
        &mut self,
        logic: &mut Logic<'_>,
        sides: [Program; 2],
        may_forget: bool,
    ) -> Work<Diagram> {
        if sides.iter().all(|side| [Program::ZERO, Program::ONE].contains(side)) {
            return Ok(Diagram::TRUE.negated_if(sides[0] == sides[1]));
        } else if let Some(pairs) = Pairs::new(logic.arena_mut(), of_results(sides)) {
            return deep(|| self.rule_by_rule(logic, pairs));
        }
        let (question, plans) = match sides {
            [only, Program::ZERO] | [Program::ZERO, only] => (Question::of_emptiness(only), STARTS),
            _ => (of_results(sides), DIFFERENCES),
        };
        let mut problem = Problem::part(logic, question)?;
        problem.may_forget = may_forget;
        states(problem, plans, self.schedule)
    }

    fn rule_by_rule(&mut self, logic: &mut Logic<'_>, mut pairs: Pairs) -> Work<Diagram> {
        let mut parts = Vec::new();
        pairs.find_map(logic, |logic, mut region| {
            logic.budget().announce("rule lists");
            let (bodies, known) = (region.bodies(), self.of_bodies.get(&region.bodies()).copied());
            if region.start(logic, known.unwrap_or(Diagram::TRUE))?.is_some() {
                let differing = known.map_or_else(|| self.starts(logic, bodies, false), Ok)?;
                self.of_bodies.insert(bodies, differing);
                parts.push(region.part_of(logic, differing)?);
            }
            Ok(None::<()>)
        })?;
        logic.diagrams().or_all(&mut parts)
    }
}

/// Where some values of the variables that are not kept would give one of the states.
fn kept_part(logic: &mut Logic<'_>, mut states: Diagram) -> Work<Formula> {
    if logic.arena().kept.listed().is_some() {
        for cell in Vec::from_iter(logic.arena().cells.ids()) {
            // Such tests are not independent of each other.
            let is_custom = matches!(logic.arena().cells.kind(cell), CellKind::Custom { .. });
            if is_custom
                && Forget::Unkept.covers(logic.arena(), cell)
                && Forget::Cell(cell).apply(logic.tests(), states)? != states
            {
                let message = "a variable that a test of no known shape reads cannot be forgotten";
                return Err(Error::new(ErrorKind::Unsupported, message).into());
            }
        }
        states = Forget::Unkept.apply(logic.tests(), states)?;
    }
    readable(logic, states)
}
