//! The order in which states are expanded, and the run to one that accepts.

use super::code::{Code, Place};
use super::step::{End, Observer, Stepper};
use super::store::{StateId, Store};
use crate::arena::{ActionId, Arena};
use crate::base::{Budget, List, Work};
use crate::engine::Run;
use crate::engine::problem::Problem;
use crate::engine::strategies::Progress;
use std::ops::ControlFlow;

/// Enough lookups for their misses to overlap.
const BATCH: usize = 128;
/// Up to this many states, the search is breadth first alone, so its run has the fewest rounds.
const BREADTH_ALONE: usize = 1 << 20;

/// A dive cannot batch its lookups, so it gets a small part of the work.
const STATES_PER_DIVE: usize = 128;

/// Invariant: no step from an expanded state accepts, and each state that one reaches is stored or on offer.
pub(super) struct Search {
    code: Code,
    store: Store,
    stepper: Stepper,
    /// All the states before this one are expanded.
    breadth: usize,
    /// The others that are. It is no longer than it needs to be.
    is_expanded_in_depth: List<bool>,
    /// The states that the depth-first search has yet to try, the deepest last.
    depth: List<StateId>,
    /// The number of stored states at which it takes its next step, and how many more come before each.
    next_dive: usize,
    dive_every: usize,
    /// How many stored states were not expanded after the last turn, and after the one before.
    frontiers: [usize; 2],
    /// Up to this many states, a thin frontier says nothing: a large program has long runs of its own.
    patience: usize,
    /// The state whose step accepts, once one is known.
    last: Option<StateId>,
}

struct Offers<'s> {
    store: &'s mut Store,
    parent: StateId,
    budget: &'s Budget,
}

impl Observer for Offers<'_> {
    #[inline]
    fn reached(&mut self, state: &[u64]) -> Work<ControlFlow<()>> {
        self.store.offer(state, Some(self.parent));
        if self.store.waiting() >= 16 * BATCH {
            self.store.flush(self.budget)?;
        }
        Ok(ControlFlow::Continue(()))
    }
}

/// Keeps the present path, with the state after each action, until it reaches `goal`.
struct Tracer<'s> {
    goal: Option<&'s [u64]>,
    actions: List<ActionId>,
    states: List<u64>,
}

impl Observer for Tracer<'_> {
    fn reached(&mut self, state: &[u64]) -> Work<ControlFlow<()>> {
        Ok(if self.goal == Some(state) {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        })
    }

    fn acted(&mut self, earlier: usize, action: ActionId, state: &[u64]) {
        self.actions.truncate(earlier);
        self.states.truncate(earlier * state.len());
        self.actions.push(action);
        self.states.extend_from_slice(state);
    }
}

impl Search {
    pub(super) fn new(
        code: Code,
        entry: Place,
        mut starts: List<u64>,
        problem: &Problem<'_, '_>,
    ) -> Self {
        let is_probing = problem.is_probing;
        let mut store = Store::new(code.layout.words);
        for start in starts.chunks_exact_mut(code.layout.words) {
            code.layout.place.set(start, entry.index() as u64);
            store.offer(start, None);
        }
        Self {
            code,
            store,
            stepper: Stepper::default(),
            breadth: 0,
            is_expanded_in_depth: List::new(),
            depth: List::new(),
            next_dive: if is_probing { 4 } else { BREADTH_ALONE },
            dive_every: if is_probing { 1 } else { STATES_PER_DIVE },
            frontiers: [0; 2],
            patience: 2 * problem.unit as usize,
            last: None,
        }
    }

    /// A run that accepts, if there is one.
    pub(super) fn resume(&mut self, arena: &Arena) -> Work<Option<Run>> {
        let searched = self.search(&arena.budget);
        self.frontiers = [self.store.len() - self.breadth, self.frontiers[0]];
        searched?;
        self.last.map(|last| arena.budget.uninterrupted(|| self.run(arena, last))).transpose()
    }

    pub(super) fn progress(&self) -> Progress {
        let [frontier, earlier] = self.frontiers;
        let is_thin = frontier >= earlier && frontier < self.breadth / 128;
        match frontier {
            // Each level has many times the states of the last, which diagrams are good at.
            _ if frontier > 8 * self.breadth && self.store.len() > 1 << 16 => Progress::Fading,
            _ if frontier > 3 * self.breadth => Progress::Usual,
            // A frontier that stays thin is that of counters, which may have any distance to go.
            _ if frontier < 16 || is_thin && self.breadth > self.patience => Progress::Usual,
            _ => Progress::Converging,
        }
    }

    fn search(&mut self, budget: &Budget) -> Work {
        while self.last.is_none() {
            self.store.flush(budget)?;
            if self.breadth == self.store.len() {
                break;
            } else if self.store.len() >= self.next_dive {
                self.dive(budget)?;
                self.next_dive = self.store.len() + self.dive_every;
            }
            while self.last.is_none()
                && self.breadth < self.store.len()
                && self.store.waiting() < BATCH
            {
                self.expand(StateId::new(self.breadth), budget)?;
                self.breadth += 1;
            }
        }
        Ok(())
    }

    /// Expands one state depth first, since a run may lie deep in a space that is too wide.
    fn dive(&mut self, budget: &Budget) -> Work {
        let known = self.store.len();
        let id = self.depth.pop().unwrap_or(StateId::new(known - 1));
        self.expand(id, budget)?;
        self.is_expanded_in_depth.pad_to(id.index() + 1, false);
        self.is_expanded_in_depth[id.index()] = true;
        self.store.flush(budget)?;
        self.depth.extend((known..self.store.len()).rev().map(StateId::new));
        Ok(())
    }

    #[inline]
    fn expand(&mut self, id: StateId, budget: &Budget) -> Work {
        if id.index() < self.breadth || self.is_expanded_in_depth.get(id.index()) == Some(&true) {
            return budget.tick();
        }
        self.stepper.load(self.store.state(id));
        let offers = &mut Offers { store: &mut self.store, parent: id, budget };
        if self.stepper.step(&self.code, budget, offers)?.is_some() {
            self.last = Some(id);
        }
        Ok(())
    }

    /// Only parents are kept, so each step is taken again to learn its actions.
    fn run(&mut self, arena: &Arena, last: StateId) -> Work<Run> {
        let (layout, store) = (&self.code.layout, &self.store);
        let mut ids: List<_> = std::iter::successors(Some(last), |&id| store.parent(id)).collect();
        ids.reverse();
        let start = layout.encoding.state(arena, &layout.unpack(store.state(ids[0])));
        let mut run = Run::new(Vec::new(), start);
        for (position, &id) in ids.iter().enumerate() {
            let goal = ids.get(position + 1).map(|&next| store.state(next));
            let mut tracer = Tracer { goal, actions: List::new(), states: List::new() };
            self.stepper.load(store.state(id));
            let Some(End { actions }) =
                self.stepper.step(&self.code, &arena.budget, &mut tracer)?
            else {
                unreachable!("the same step was taken before")
            };
            let steps = tracer.actions.iter().zip(tracer.states.chunks_exact(layout.words));
            for (&action, state) in steps.take(actions) {
                run.push(
                    action,
                    layout.encoding.chosen(arena, action, |field| layout.bits(field, state)),
                );
            }
        }
        Ok(run)
    }
}
