//! Unrolls programs into words over their starts. It decides what has no loop, finds shallow witnesses,
//! and proves what holds once every loop is seen to have ended.

use super::unrolling::{DEPTHS, progress_at};
use super::{Outcome, Progress, Strategy};
use crate::arena::Formula;
use crate::base::{Fuel, List, OrderedMap, Work};
use crate::engine::problem::Problem;
use crate::engine::words::{Arrival, CutId, OnWords, Shared, System, Trial};
use crate::logic::words::{Answer, Model, Word, Words};

/// What the prover gets at first. It cannot go on from where it stopped, so each retry gets three times more.
const FIRST_EFFORT: Fuel = 50_000;

#[derive(Default)]
pub(super) struct WordUnrolling {
    kept: Option<Shared>,
    executions: Vec<Execution>,
    stage: usize,
    /// How many questions of this stage have been answered with "never".
    settled: usize,
    retries: u32,
}

/// Invariant: any inputs pick one run, and every run is picked by some.
struct Execution {
    /// The runs under way, by their round and their cut.
    waiting: OrderedMap<(usize, CutId), Arrival>,
    ended: OrderedMap<(), Arrival>,
    /// When each step is taken, and its choices.
    steps: List<(Formula, List<Word>)>,
}

impl Execution {
    fn new(system: &System) -> Self {
        let waiting =
            OrderedMap::from_iter([((0, CutId::ENTRY), system.anywhere_at(CutId::ENTRY))]);
        Self { waiting, ended: OrderedMap::new(), steps: List::new() }
    }

    /// A round takes no edge back.
    fn unroll(&mut self, words: &mut Words, system: &System, rounds: usize) -> Work {
        while let Some((&(round, cut), arrival)) =
            self.waiting.iter().next().filter(|it| it.0.0 < rounds)
        {
            let fresh = |&choice: &Word| words.input(words.width(choice), words.signedness(choice));
            let choices: List<_> = system.cut(cut).choices.iter().map(fresh).collect();
            words.budget().ticks(8 + choices.len())?;
            let arrivals = system.advance(words, cut, arrival, &choices)?;
            self.steps.push((arrival.when, choices));
            self.waiting.pop_first();
            for (target, arrival) in arrivals {
                match target == system.end {
                    true => arrival.join(words, &mut self.ended, ()),
                    false => arrival.join(
                        words,
                        &mut self.waiting,
                        (round + usize::from(target <= cut), target),
                    ),
                }
            }
        }
        Ok(())
    }

    fn is_running(&self, words: &mut Words) -> Formula {
        words.formulas.any(self.waiting.values().map(|arrival| arrival.when))
    }

    /// Where its run has ended, and the other's is over and has not ended in the same state.
    fn is_unmatched(&self, words: &mut Words, other: Option<&Self>) -> Formula {
        let Some(own) = self.ended.get(&()) else { return Formula::FALSE };
        let Some(other) = other else { return own.when };
        let matches = other.ended.get(&()).map_or(Formula::FALSE, |end| {
            let agrees = own.agrees(words, end);
            words.formulas.and(end.when, agrees)
        });
        let is_running = other.is_running(words);
        words.formulas.all([own.when, !matches, !is_running])
    }

    fn trial(&self, on: &mut OnWords, model: &Model) -> Trial {
        let cone = on.words.cone(self.steps.iter().map(|step| step.0));
        model.write(cone.inputs(&on.words), &mut on.valuation);
        on.valuation.evaluate(&on.words, &cone);
        let taken = self.steps.iter().filter(|step| on.valuation.holds(step.0));
        let choices = taken.flat_map(|step| &step.1).map(|&choice| model.of(choice)).collect();
        Trial { start: on.start(|input| model.of(input)), choices }
    }
}

impl Strategy for WordUnrolling {
    fn resume(&mut self, problem: &mut Problem<'_, '_>) -> Work<Outcome> {
        let Some(shared) = problem.on_words(&mut self.kept)? else { return Ok(Outcome::GivesUp) };
        let on = &mut *shared.borrow_mut();
        if self.executions.is_empty() {
            self.executions.extend(on.sides.iter().map(|side| Execution::new(&side.system)));
        }
        let owners = if problem.question.is_inclusion { 1 } else { on.sides.len() };
        while let Some(&rounds) = DEPTHS.get(self.stage) {
            for (execution, side) in self.executions.iter_mut().zip(&on.sides) {
                execution.unroll(&mut on.words, &side.system, rounds)?;
            }
            // First whether each side has a result of its own, and then whether any still runs.
            let question = if self.settled < owners {
                self.executions[self.settled]
                    .is_unmatched(&mut on.words, self.executions.get(1 - self.settled))
            } else {
                let each =
                    Vec::from_iter(self.executions.iter().map(|it| it.is_running(&mut on.words)));
                on.words.formulas.any(each)
            };
            match on.words.satisfy(
                question,
                FIRST_EFFORT.saturating_mul(3_u64.saturating_pow(self.retries)),
                &mut on.valuation,
            )? {
                Answer::Unknown => self.retries += 1,
                Answer::Never if self.settled == owners => return Ok(Outcome::Holds),
                Answer::Never => self.settled += 1,
                Answer::Satisfied(_) if self.settled == owners => {
                    (self.stage, self.settled) = (self.stage + 1, 0)
                }
                // Another run of the other side may match, and only relations can tell.
                Answer::Satisfied(_)
                    if on
                        .sides
                        .get(1 - self.settled)
                        .is_some_and(|it| !it.system.is_deterministic()) =>
                {
                    break;
                }
                Answer::Satisfied(model) => {
                    let trial = self.executions[self.settled].trial(on, &model);
                    return on
                        .witness(problem.logic.arena(), self.settled, &trial)
                        .map(Outcome::Fails);
                }
            }
        }
        Ok(Outcome::GivesUp)
    }

    fn progress(&self) -> Progress {
        progress_at(self.stage)
    }

    fn owns_its_memory(&self) -> bool {
        true
    }
}
