//! Gives the strategies turns at a problem. It counts fuel and never time, so the same question
//! always gets the same witness.

use super::problem::Problem;
use super::strategies::{EVEN, Length, Outcome, Plan, Progress, RESULTS, Strategy, TRACES, Turns};
use super::{Observed, Question, Run};

use crate::base::{Budget, Error, ErrorKind, Fuel, Limit, Stop, Work, held};
use crate::logic::Logic;
use kmt_syntax::deep;

/// Which strategies run.
#[derive(Clone, Debug, Default)]
pub(crate) enum Schedule {
    #[default]
    All,
    /// For tests: this one alone, in the shortest of turns and with its thresholds lowered.
    Only(&'static str),
}

impl Schedule {
    /// The name under which the [`CompiledTerm`](super::CompiledTerm) runs alone, on terms of any size.
    pub(crate) const COMPILED_TERM: &str = "compiled term";
}

/// Once a run is known, the search for a shortest one gets this much, or a third of all so far.
/// After a run with the fewest rounds, which is nearly as good, it gets a quarter of this.
const FUEL_FOR_SHORTEST: Fuel = 400_000;
/// Up to this much hardly counts against a strategy that is beginning. It is some 20 ms.
const FUEL_TO_BEGIN: Fuel = 600_000;

/// What a strategy that runs alone gets, since some never end on what holds.
const FUEL_ALONE: Fuel = 600_000;

/// A strategy's place in the queue.
struct Runner {
    plan: &'static Plan,
    turns: Turns,
    /// Made at its first turn, so that a small problem pays only for the strategies that it uses.
    strategy: Option<Box<dyn Strategy>>,
    spent: Fuel,
    /// The part of that which counts against its share.
    counted: Fuel,
    /// The memory that its turns have added.
    bytes: i64,
}

impl Runner {
    fn new(plan: &'static Plan, turns: Turns) -> Self {
        Self { plan, turns, strategy: None, spent: 0, counted: 0, bytes: 0 }
    }
}

struct Scheduler {
    runners: Vec<Runner>,
    /// The plans whose turns have not been worked out. None can be due before those that have had one.
    unasked: &'static [Plan],
    unit: Fuel,
}

/// A run on which the two sides differ, if there is one.
pub(crate) fn decide(
    logic: &mut Logic<'_>,
    question: Question,
    schedule: &Schedule,
) -> Work<Option<Run>> {
    if question.is_trivial() {
        return Ok(None);
    }
    match solve(&mut Problem::new(logic, question), plans_for(question), schedule)? {
        Outcome::Fails(run) => Ok(Some(run)),
        Outcome::Holds => Ok(None),
        Outcome::States(_) | Outcome::GivesUp => unreachable!("these plans hold or fail"),
    }
}

fn plans_for(question: Question) -> &'static [Plan] {
    if question.observed == Observed::Traces { TRACES } else { RESULTS }
}

/// Solves a question that a strategy has split off. Its run need not be a shortest one.
pub(super) fn solve_part(logic: &mut Logic<'_>, question: Question) -> Work<Outcome> {
    if question.is_trivial() {
        return Ok(Outcome::Holds);
    }
    let question = question.simplest(logic.arena());
    let mut problem = Problem::part(logic, question)?;
    let mut scheduler =
        Scheduler { runners: Vec::new(), unasked: plans_for(question), unit: problem.unit };
    Ok(deep(|| scheduler.next_outcome(&mut problem))?.map_or(Outcome::GivesUp, |found| found.0))
}

/// The first outcome of any of the plans, other than giving up.
pub(super) fn solve(
    problem: &mut Problem<'_, '_>,
    plans: &'static [Plan],
    schedule: &Schedule,
) -> Work<Outcome> {
    let mut scheduler = Scheduler { runners: Vec::new(), unasked: plans, unit: problem.unit };
    if let Schedule::Only(name) = schedule {
        let alone = plans.iter().filter(|plan| plan.name == *name);
        let runners = alone
            .map(|plan| Runner::new(plan, Turns { most: Some(FUEL_ALONE), ..Turns::of(EVEN) }))
            .collect();
        (scheduler, problem.is_probing) = (Scheduler { runners, unasked: &[], unit: 1 }, true);
    }
    let budget = problem.logic.budget().clone();
    match (scheduler.next_outcome(problem)?, schedule, &problem.refusal) {
        (Some((Outcome::Fails(run), plan)), ..)
            if plan.length > Length::FewestActions
                && run.actions.len()
                    > if problem.computes() { problem.fewest_actions() } else { 0 }
                && run.gap.is_none()
                && !problem.is_plain_kat =>
        {
            let fuel = match plan.length {
                Length::Any => FUEL_FOR_SHORTEST.max(budget.spent() / 3),
                _ => FUEL_FOR_SHORTEST / 4,
            };
            scheduler.keep_shorter(problem, plan.length);
            let search = budget.with_fuel(fuel, || scheduler.next_outcome(problem));
            debug_assert!(
                !matches!(search, Ok(Some(Some((Outcome::Holds, _))))),
                "two strategies disagree"
            );
            // Whatever stopped the search, the question has its answer.
            Ok(Outcome::Fails(match search {
                Ok(Some(Some((Outcome::Fails(other), _))))
                    if other.actions.len() <= run.actions.len() =>
                {
                    other
                }
                _ => run,
            }))
        }
        (Some((outcome, _)), ..) => Ok(outcome),
        (None, Schedule::Only(_), _) => Err(Stop::Limit(Limit::Cancelled)),
        (None, _, None) if problem.is_short_of_memory => Err(Stop::Limit(Limit::Memory)),
        (None, _, refusal) => {
            let why = refusal.as_ref().map_or("no strategy takes it", |refusal| &refusal.0);
            Err(Error::new(ErrorKind::Unsupported, format!("this cannot be decided: {why}")).into())
        }
    }
}

impl Scheduler {
    fn keep_shorter(&mut self, problem: &Problem<'_, '_>, than: Length) {
        while self.ask(problem) {}
        self.runners.retain(|runner| runner.plan.length < than);
    }

    /// Queues the next plan that wants turns, and says whether there was one.
    fn ask(&mut self, problem: &Problem<'_, '_>) -> bool {
        while let Some(plan) = self.unasked.split_off_first() {
            if let Some(turns) = plan.turns_at(problem) {
                self.runners.push(Runner::new(plan, turns));
                return true;
            }
        }
        false
    }

    /// The runner that has had least for its share.
    fn most_due(&mut self, problem: &Problem<'_, '_>) -> Option<usize> {
        loop {
            let due =
                |runner: &Runner| runner.turns.waits + runner.counted * EVEN / runner.turns.share;
            let least = self.runners.iter().map(due).enumerate().min_by_key(|&(_, due)| due);
            if least.is_some_and(|(_, due)| due == 0) || !self.ask(problem) {
                return least.map(|(index, _)| index);
            }
        }
    }

    fn next_outcome(
        &mut self,
        problem: &mut Problem<'_, '_>,
    ) -> Work<Option<(Outcome, &'static Plan)>> {
        let budget = problem.logic.budget().clone();
        while let Some(next) = self.most_due(problem) {
            let (runner, before, held_before) = (&mut self.runners[next], budget.spent(), held());
            // Turns grow, since a step that a turn cuts short starts again.
            let turn = (self.unit * runner.turns.share).div_ceil(EVEN).max(runner.spent / 3);
            budget.announce(runner.plan.name);
            let strategy = runner.strategy.get_or_insert_with(runner.plan.start);
            let outcome = budget.with_fuel(turn, || strategy.resume(problem));
            let used = budget.spent() - before;
            runner.spent += used;
            runner.bytes += held() - held_before;
            runner.counted += match strategy.progress() {
                Progress::Beginning if runner.spent < FUEL_TO_BEGIN && !problem.has_words() => {
                    used.div_ceil(64)
                }
                Progress::Beginning | Progress::Usual => used,
                Progress::Promising => used.div_ceil(4),
                Progress::Converging => used.div_ceil(32),
                Progress::Fading => used * 16,
                Progress::Finishing => {
                    // Others that waited as long should not now begin.
                    runner.turns.waits = 0;
                    used.div_ceil(64)
                }
            };
            match outcome {
                Ok(None) if runner.turns.most.is_none_or(|most| runner.spent < most) => {}
                Ok(None | Some(Outcome::GivesUp)) => drop(self.runners.remove(next)),
                Ok(Some(outcome)) => return Ok(Some((outcome, runner.plan))),
                Err(Stop::Limit(Limit::Memory))
                    if !problem.is_probing && self.free_the_largest(next, &budget) =>
                {
                    problem.is_short_of_memory = true
                }
                Err(stop) => return Err(stop),
            }
        }
        Ok(None)
    }

    /// Abandons the strategy that has the most memory of its own, and says whether any had some.
    fn free_the_largest(&mut self, stopped: usize, budget: &Budget) -> bool {
        // The one that was stopped wanted all that is free again, now that its step is undone.
        let wanted = |index| if index == stopped { budget.bytes_left() as i64 } else { 0 };
        let owns =
            |runner: &Runner| runner.strategy.as_ref().is_some_and(|it| it.owns_its_memory());
        let owners = self.runners.iter().enumerate().filter(|(_, runner)| owns(runner));
        let largest = owners.map(|(index, runner)| (runner.bytes + wanted(index), index)).max();
        largest.map(|(_, index)| self.runners.remove(index)).is_some()
    }
}
