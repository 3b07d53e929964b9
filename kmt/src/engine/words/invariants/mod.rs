//! Proves that a system never ends, by invariants that are guessed from runs and then checked by induction.
//!
//! A guess alone proves nothing: [`fixpoint`] says when the facts are taken for true.

mod equations;
mod facts;
mod fixpoint;
mod guesses;
mod locations;
mod ranking;

use super::{CutId, Point, Sampler, System};
use crate::arena::Formula;
use crate::base::{Fuel, HashSet, List, Stop, Work};
use crate::logic::words::{Answer, Valuation, Word, Words};
use fixpoint::Fixpoint;
use locations::{Hints, Locations};

/// The runs from which the first guesses come, and their length.
const RUNS: usize = 32;
const STEPS: usize = 48;
/// What the prover gets for a question: a few milliseconds, and then more if that left doubts.
const EFFORTS: [Fuel; 3] = [150_000, 2_000_000, 30_000_000];

/// How much an attempt can say.
struct Attempt {
    /// `None` for no cases.
    most_predicates: Option<usize>,
    has_products: bool,
    has_trends: bool,
}

/// The cheapest come first. What one with no cases proves, the later ones know.
const ATTEMPTS: [Attempt; 6] = {
    const PLAIN: Attempt =
        Attempt { most_predicates: None, has_products: false, has_trends: false };
    [
        PLAIN,
        Attempt { has_products: true, ..PLAIN },
        Attempt { most_predicates: Some(1), ..PLAIN },
        Attempt { has_trends: true, ..PLAIN },
        Attempt { most_predicates: Some(3), ..PLAIN },
        Attempt { most_predicates: Some(6), has_products: true, has_trends: true },
    ]
};

/// What lasts from one attempt to the next.
struct State {
    sampler: Sampler,
    hints: Hints,
    /// For each cut, claims that are proved to hold there.
    known: List<List<Formula>>,
    effort: Fuel,
    has_doubted: bool,
}

struct Context<'a> {
    words: &'a mut Words,
    valuation: &'a mut Valuation,
    system: &'a System,
    state: &'a mut State,
}

pub(crate) struct Induction {
    state: State,
    /// The states of the runs in order, each with the cut that it came from.
    samples: List<(CutId, Point)>,

    runs: usize,
    /// How many attempts have failed.
    failures: usize,
    fixpoint: Option<Fixpoint>,
}

impl Induction {
    /// With no runs, which is for tests, all that it learns comes from the prover.
    pub(crate) fn new(words: &Words, system: &System, has_runs: bool) -> Self {
        let sampler = Sampler::new(words, [system]);
        let near =
            sampler.constants.iter().flat_map(|it| [-1, 0, 1].map(|gap| it.wrapping_add(gap)));
        let hints = Hints { guesses: List::new(), trends: List::new(), thresholds: near.collect() };
        let known = system.ids().map(|_| List::new()).collect();
        let state = State { sampler, hints, known, effort: EFFORTS[0], has_doubted: false };
        let (samples, failures, fixpoint) = Default::default();
        Self { state, samples, runs: if has_runs { RUNS } else { 0 }, failures, fixpoint }
    }

    /// Whether it has proved that the system never ends, and that no run stays within either list of
    /// `transient` cuts. If the fuel ends first, a later call with the same arguments goes on.
    pub(crate) fn prove(
        &mut self,
        words: &mut Words,
        valuation: &mut Valuation,
        system: &System,
        transient: &[List<CutId>],
    ) -> Work<bool> {
        if !self.sample(words, valuation, system)? {
            return Ok(false);
        }
        let on = &mut Context { words, valuation, system, state: &mut self.state };
        while let Some(id) = system.ids().nth(on.state.hints.guesses.len()) {
            on.words.budget().tick()?;
            on.state.hints.guesses.push(guesses::guesses(on.words, system, id));
        }
        while let Some(&effort) = EFFORTS.get(self.failures / ATTEMPTS.len()) {
            let attempt = &ATTEMPTS[self.failures % ATTEMPTS.len()];
            if effort > on.state.effort && !std::mem::take(&mut on.state.has_doubted) {
                break;
            }
            on.state.effort = effort;
            if self.fixpoint.is_none() {
                let budget = on.words.budget().clone();
                self.fixpoint = budget.uninterrupted(|| attempt.begin(on, &self.samples))?;
            }
            if let Some(fixpoint) = &mut self.fixpoint
                && fixpoint.reach(on, attempt.most_predicates.is_none())?
            {
                if fixpoint.excludes_end(on)?
                    && transient.iter().try_fold(true, |all, cuts| {
                        Ok::<_, Stop>(all && fixpoint.always_leaves(on, cuts)?)
                    })?
                {
                    return Ok(true);
                } else if attempt.most_predicates.is_none() {
                    fixpoint.pass_on(on);
                }
            }
            (self.fixpoint, self.failures) = (None, self.failures + 1);
        }
        Ok(false)
    }

    /// Whether it has yet to try all that it can say, with the least effort.
    pub(crate) fn is_early(&self) -> bool {
        self.failures < ATTEMPTS.len()
    }

    /// Says whether no run has reached the end.
    fn sample(&mut self, words: &Words, valuation: &mut Valuation, system: &System) -> Work<bool> {
        let sampler = &mut self.state.sampler;
        while sampler.runs < self.runs {
            sampler.start(words, [system], valuation);
            let mut from = CutId::ENTRY;
            for _ in 0..STEPS {
                let Some(point) = sampler.step(words, system, from, valuation)? else { break };
                if point.cut == system.end {
                    return Ok(false);
                }
                system.load(&point, valuation);
                let sample = (std::mem::replace(&mut from, point.cut), point);
                words.budget().spend(8 + sample.1.values.len());
                self.samples.push(sample);
            }
        }
        Ok(true)
    }
}

impl Attempt {
    /// `None` if it would only repeat an earlier one.
    fn begin(&self, on: &mut Context<'_>, samples: &[(CutId, Point)]) -> Work<Option<Fixpoint>> {
        on.state.hints.trends.clear();
        for id in on.system.ids().filter(|_| self.has_trends) {
            let changes = changes(on, id, samples)?;
            on.state.hints.trends.push(guesses::trends(
                on.words,
                &on.system.cut(id).variables,
                &changes,
            ));
        }
        let (mut locations, mut states) =
            (Locations::new(on.words, on.system, self.most_predicates), Vec::<Vec<&[u128]>>::new());
        let mut seen = HashSet::default();
        for (from, point) in samples.iter().filter(|&sample| seen.insert(sample)) {
            on.words.budget().tick()?;
            let (position, _) = locations.observe(
                on.words,
                on.system,
                &on.state.hints,
                (*from, point),
                on.valuation,
            );
            states.resize_with(locations.all.len(), Vec::new);
            states[position].push(&point.values);
        }
        let mut has_products = false;
        for (location, states) in
            locations.all.iter_mut().zip(&states).filter(|_| self.has_products)
        {
            on.words.budget().tick()?;
            has_products |= location
                .facts
                .as_mut()
                .is_some_and(|facts| facts.add_products(on.words, states, on.valuation));
        }
        let is_repeated = self.has_products && !has_products && self.most_predicates.is_none();
        Ok((!is_repeated).then(|| Fixpoint::new(locations)))
    }
}

/// The first few ways in which a round of a loop was seen to change its variables.
fn changes(on: &Context<'_>, id: CutId, samples: &[(CutId, Point)]) -> Work<Vec<List<i128>>> {
    const MOST: usize = 4;
    on.words.budget().ticks(samples.len())?;
    let (variables, mut found) = (&on.system.cut(id).variables, Vec::new());
    for [(_, before), (_, after)] in
        samples.array_windows().filter(|[a, b]| [a.1.cut, b.0, b.1.cut] == [id; 3])
    {
        let change = |(at, &it): (usize, &Word)| {
            on.words.width(it).signed(after.values[at].wrapping_sub(before.values[at]))
        };
        let change: List<_> = variables.iter().enumerate().map(change).collect();
        found.extend((found.len() < MOST && !found.contains(&change)).then_some(change));
    }
    Ok(found)
}

impl Fixpoint {
    fn proves(&mut self, on: &mut Context<'_>, premise: Formula, goal: Formula) -> Work<bool> {
        let answer = self.refute(on, premise, &[goal])?;
        on.state.has_doubted |= matches!(answer, Answer::Unknown);
        Ok(matches!(answer, Answer::Never))
    }

    fn excludes_end(&mut self, on: &mut Context<'_>) -> Work<bool> {
        for position in 0..self.locations.all.len() {
            let edges = on.system.cut(self.locations.all[position].cut).edges.iter();
            for edge in edges.filter(|edge| edge.target == on.system.end).collect::<Vec<_>>() {
                let premise = self.premise(on, position, edge.when);
                if self.is_too_weak || !self.proves(on, premise, Formula::FALSE)? {
                    return Ok(false);
                }
            }
        }
        Ok(true)
    }

    /// Makes its invariants known. It has no cases, so a cut has one location or is never reached.
    fn pass_on(&mut self, on: &mut Context<'_>) {
        let mut found: List<List<_>> =
            on.system.ids().map(|_| vec![Formula::FALSE].into()).collect();
        for location in self.locations.all.iter_mut() {
            found[location.cut.index()] = location.claims(on.words);
        }
        for (known, mut claims) in on.state.known.iter_mut().zip(found) {
            claims.retain(|claim| !known.contains(claim));
            known.extend(claims);
        }
    }
}
