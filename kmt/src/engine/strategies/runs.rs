//! Tries concrete runs, which is the quickest way to a claim that fails on ordinary values. It proves nothing.

use super::{Outcome, Strategy};
use crate::base::{List, Work};
use crate::engine::problem::Problem;
use crate::engine::words::{CutId, Ending, OnWords, Sampler, Shared, Trial};

/// The steps of a run. Wide values make most loops endless, so only one run in many is long.
const STEPS: usize = 64;
const LONG_STEPS: usize = 2048;
const RUNS_PER_LONG: usize = 29;

#[derive(Default)]
pub(super) struct Runs {
    kept: Option<Shared>,
    sampler: Option<Sampler>,
}

impl Strategy for Runs {
    fn resume(&mut self, problem: &mut Problem<'_, '_>) -> Work<Outcome> {
        let Some(shared) = problem.on_words(&mut self.kept)? else { return Ok(Outcome::GivesUp) };
        let on = &mut *shared.borrow_mut();
        // Only a side's one run shows what it cannot do.
        let is_comparable =
            |own: &usize| on.sides.get(1 - own).is_none_or(|other| other.system.is_deterministic());
        let owners = Vec::from_iter(
            (0..if problem.question.is_inclusion { 1 } else { on.sides.len() })
                .filter(is_comparable),
        );
        let sampler = self.sampler.get_or_insert_with(|| {
            Sampler::new(&on.words, on.sides.iter().map(|side| &side.system))
        });
        while let Some(&own) = owners.get(sampler.runs / 3 % owners.len().max(1)) {
            if let Some(trial) = try_run(on, sampler, own)? {
                return on.witness(problem.logic.arena(), own, &trial).map(Outcome::Fails);
            }
        }
        Ok(Outcome::GivesUp)
    }

    fn owns_its_memory(&self) -> bool {
        true
    }
}

/// A run of one side that ends, and as no run of the other does.
fn try_run(on: &mut OnWords, sampler: &mut Sampler, own: usize) -> Work<Option<Trial>> {
    let OnWords { words, valuation, sides, .. } = on;
    words.budget().ticks(8)?;
    sampler.start(words, sides.iter().map(|side| &side.system), valuation);
    let (system, steps) = (
        &sides[own].system,
        if sampler.runs.is_multiple_of(RUNS_PER_LONG) { LONG_STEPS } else { STEPS },
    );
    let (mut cut, mut choices) = (CutId::ENTRY, List::new());
    for _ in 0..steps {
        let Some(point) = sampler.step(words, system, cut, valuation)? else { break };
        choices.extend(system.cut(cut).choices.iter().map(|&choice| valuation.of(choice)));
        if point.cut == system.end {
            let ending = sides.get(1 - own).map_or(Ok(Ending::Never), |other| {
                other.follow(words, valuation, 2 * steps, |_| {})
            })?;
            let differs = match ending {
                Ending::At(values) => values != point.values,
                Ending::Never => true,
                Ending::Unseen => false,
            };
            return Ok(
                differs.then(|| Trial { start: on.start(|input| on.valuation.of(input)), choices })
            );
        }
        system.load(&point, valuation);
        cut = point.cut;
    }
    Ok(None)
}
