//! Weakens the guessed facts until every step keeps them.
//!
//! Invariant: a pair in `proved` is an implication that the prover found valid. The facts are taken for
//! true only after a whole pass over all steps in which nothing changed, and so in which each step's
//! premise was seen to imply that it ends in some location, and in that one's claims.

use super::Context;
use super::locations::Locations;
use crate::arena::Formula;
use crate::base::{HashMap, HashSet, List, Work};
use crate::engine::words::system::Edge;
use crate::engine::words::{CutId, Point};
use crate::logic::words::{Answer, Model, Simplified};

/// A counterexample is followed for so many steps, which saves the prover many small ones.
const STEPS_AFTER: usize = 20;

pub(super) struct Fixpoint {
    pub(super) locations: Locations,
    /// The location and the edge that are next.
    next: (usize, usize),
    has_changed: bool,
    proved: HashSet<(Formula, Formula)>,
    /// The prover's answers, or a step that outlasts a turn would begin again for ever.
    answers: HashMap<Formula, Answer>,
    /// Whether a state that the facts allow was seen to lead to the end.
    pub(super) is_too_weak: bool,
}

enum Checked {
    Kept,
    Weakened,
    /// The prover cannot tell where the step ends.
    Lost,
}

impl Fixpoint {
    pub(super) fn new(locations: Locations) -> Self {
        Self {
            locations,
            next: (0, 0),
            has_changed: false,
            proved: HashSet::default(),
            answers: HashMap::default(),
            is_too_weak: false,
        }
    }

    /// What holds at a location, and then at the start of an edge from there.
    pub(super) fn premise(
        &mut self,
        on: &mut Context<'_>,
        position: usize,
        when: Formula,
    ) -> Formula {
        let location = &mut self.locations.all[position];
        let (claims, known) = (location.claims(on.words), &on.state.known[location.cut.index()]);
        on.words
            .formulas
            .all(claims.into_iter().chain(known.iter().copied()).chain([location.case, when]))
    }

    /// Says whether the facts have become invariants. It stops early if they are too weak, unless
    /// they are wanted even so.
    pub(super) fn reach(&mut self, on: &mut Context<'_>, are_wanted: bool) -> Work<bool> {
        while are_wanted || !self.is_too_weak {
            let Some(location) = self.locations.all.get(self.next.0) else {
                if !std::mem::take(&mut self.has_changed) {
                    return Ok(true);
                }
                self.next = (0, 0);
                continue;
            };
            on.words.budget().tick()?;
            self.next = match on.system.cut(location.cut).edges.get(self.next.1) {
                None => (self.next.0 + 1, 0),
                Some(edge) => match self.check(on, self.next.0, edge)? {
                    Checked::Kept => (self.next.0, self.next.1 + 1),
                    Checked::Weakened => self.next,
                    Checked::Lost => break,
                },
            };
        }
        Ok(false)
    }

    fn check(&mut self, on: &mut Context<'_>, position: usize, edge: &Edge) -> Work<Checked> {
        if edge.target == on.system.end {
            return Ok(Checked::Kept);
        }
        let (from, premise) =
            (self.locations.all[position].cut, self.premise(on, position, edge.when));
        let (targets, mut after) = (self.locations.after(from, edge.target), on.system.after(edge));
        let cases = targets
            .iter()
            .map(|&target| after.condition(on.words, self.locations.all[target].case));
        let cases = cases.collect::<Work<Vec<_>>>()?;
        for (&target, &case) in targets.iter().zip(&cases) {
            let mut claims = self.locations.all[target].claims(on.words);
            claims.retain(|claim| !on.state.known[edge.target.index()].contains(claim));
            let goals = claims
                .iter()
                .map(|&claim| after.condition(on.words, claim))
                .collect::<Work<Vec<_>>>()?;
            let premise = on.words.formulas.and(premise, case);
            let mut answer = self.refute(on, premise, &goals)?;
            for (&claim, goal) in claims
                .iter()
                .zip(goals)
                .filter(|_| matches!(answer, Answer::Unknown))
                .collect::<Vec<_>>()
            {
                answer = self.refute(on, premise, &[goal])?;
                if let (Answer::Unknown, Some(facts)) =
                    (&answer, &mut self.locations.all[target].facts)
                {
                    facts.doubt(claim);
                    (self.has_changed, on.state.has_doubted) = (true, true);
                    return Ok(Checked::Weakened);
                } else if let Answer::Satisfied(_) = answer {
                    break;
                }
            }
            if let Answer::Satisfied(model) = answer {
                return self.weaken(on, from, &model);
            }
        }
        let is_covered = on.words.formulas.any(cases);
        match self.refute(on, premise, &[is_covered])? {
            Answer::Never => Ok(Checked::Kept),
            Answer::Satisfied(model) => self.weaken(on, from, &model),
            Answer::Unknown => {
                on.state.has_doubted = true;
                Ok(Checked::Lost)
            }
        }
    }

    /// A model of the premise in which some goal fails.
    pub(super) fn refute(
        &mut self,
        on: &mut Context<'_>,
        premise: Formula,
        goals: &[Formula],
    ) -> Work<Answer> {
        let is_open =
            |&goal: &Formula| goal != Formula::TRUE && !self.proved.contains(&(premise, goal));
        let mut open = List::new();
        let unproved = Vec::from_iter(goals.iter().copied().filter(is_open));
        if !unproved.is_empty() {
            let mut simplified = Simplified::new(on.words, premise)?;
            for &goal in unproved.iter().filter(|_| !simplified.is_false()).collect::<Vec<_>>() {
                open.extend((!simplified.implies(on.words, goal)?).then_some(goal));
            }
        }
        let fails = !on.words.formulas.all(open);
        let fails = on.words.formulas.and(premise, fails);
        let answer = if fails == Formula::FALSE {
            Answer::Never
        } else if let Some(known) = self.answers.get(&fails) {
            known.clone()
        } else {
            let answer = on.words.satisfy(fails, on.state.effort, on.valuation)?;
            self.answers.entry(fails).or_insert(answer).clone()
        };
        if let Answer::Never = answer {
            self.proved.extend(unproved.into_iter().map(|goal| (premise, goal)));
        }
        Ok(answer)
    }

    fn weaken(&mut self, on: &mut Context<'_>, mut from: CutId, model: &Model) -> Work<Checked> {
        let cut = on.system.cut(from);
        model.write(cut.variables.iter().chain(&cut.choices).copied(), on.valuation);
        let mut reached: Option<Point> = on.system.step(on.words, from, on.valuation)?;
        for count in 0..STEPS_AFTER {
            self.is_too_weak |= reached.as_ref().is_some_and(|point| point.cut == on.system.end);
            let Some(point) = reached.filter(|point| point.cut != on.system.end) else { break };
            let (_, is_weaker) = self.locations.observe(
                on.words,
                on.system,
                &on.state.hints,
                (from, &point),
                on.valuation,
            );
            self.has_changed |= is_weaker;
            if count == 0 && !is_weaker {
                debug_assert!(false, "a counterexample breaks some claim");
                return Ok(Checked::Lost);
            }
            (from, reached) =
                (point.cut, on.state.sampler.step(on.words, on.system, point.cut, on.valuation)?);
        }
        Ok(Checked::Weakened)
    }
}
