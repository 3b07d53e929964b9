//! Gives the strategies turns at a problem. It counts fuel and never time, so the same question
//! always gets the same witness.

use super::problem::Problem;
use super::strategies::{Outcome, PLANS, Plan, Strategy, Turns};
use super::{Question, Run};
use crate::arena::Regex;
use crate::base::{Fuel, Limit, Stop, Work};
use crate::logic::Logic;

/// Which strategies run.
#[derive(Clone, Debug, Default)]
pub(crate) enum Schedule {
    #[default]
    All,
    /// For tests: this one alone, in the shortest of turns and with its thresholds lowered.
    Only(&'static str),
}

/// A strategy's place in the queue.
struct Runner {
    plan: &'static Plan,
    turns: Turns,
    /// Made at its first turn, so that a small problem pays only for the strategies that it uses.
    strategy: Option<Box<dyn Strategy>>,
    spent: Fuel,
}

impl Runner {
    /// The runner for which this is least goes next.
    fn due(&self, unit: Fuel) -> Fuel {
        self.turns.waits * unit + self.spent / self.turns.share
    }

    /// Turns grow, since a step that a turn cuts short starts again.
    fn next_turn(&self, unit: Fuel) -> Fuel {
        (unit * self.turns.share).max(self.spent / 2)
    }
}

/// A run on which the two sides differ, if there is one.
pub(crate) fn decide(
    logic: &mut Logic<'_>,
    question: Question,
    schedule: &Schedule,
) -> Work<Option<Run>> {
    if question.left == question.right || question.is_inclusion && question.left == Regex::ZERO {
        return Ok(None);
    }
    let budget = logic.budget().clone();
    // Enough for a strategy to read the problem a few times.
    let size = logic.arena().formulas.size() + logic.arena().programs.size();
    let unit = if matches!(schedule, Schedule::All) { 20_000 + 64 * size as Fuel } else { 1 };
    let mut problem = Problem::new(logic, question);
    let mut runners = queue(&problem, schedule);
    while let Some(next) = (0..runners.len()).min_by_key(|&index| runners[index].due(unit)) {
        let (runner, before) = (&mut runners[next], budget.spent());
        let turn = runner.next_turn(unit);
        let strategy = runner.strategy.get_or_insert_with(runner.plan.start);
        let outcome = budget.with_fuel(turn, || strategy.resume(&mut problem))?;
        runner.spent += budget.spent() - before;
        match outcome {
            Some(Outcome::Holds) => return Ok(None),
            Some(Outcome::Fails(run)) => return Ok(Some(run)),
            None if runner.turns.most.is_none_or(|most| runner.spent < most * unit) => {}
            None | Some(Outcome::GivesUp) => drop(runners.remove(next)),
        }
    }
    debug_assert!(matches!(schedule, Schedule::Only(_)), "some strategy never gives up");
    Err(Stop::Limit(Limit::Cancelled))
}

fn queue(problem: &Problem<'_, '_>, schedule: &Schedule) -> Vec<Runner> {
    let runner = |plan: &'static Plan| {
        let turns = match schedule {
            Schedule::All => (plan.turns)(problem)?,
            Schedule::Only(name) => (*name == plan.name).then_some(Turns::EVEN)?,
        };
        Some(Runner { plan, turns, strategy: None, spent: 0 })
    };
    PLANS.iter().filter_map(runner).collect()
}
