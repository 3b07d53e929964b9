//! Runs the code from one stored state to the next ones.

use super::code::{Code, Instruction, Place};
use super::guards::Scratch;
use crate::arena::ActionId;
use crate::base::{Budget, List, Work};
use std::ops::ControlFlow;

/// The instructions, conjuncts and the like that count as one step of fuel.
const WORK_PER_STEP: usize = 4;
/// After this many, the budget is told.
const WORK_PER_LOOK: usize = 1024;

/// Sees the paths of a step, depth first.
pub(super) trait Observer {
    /// Takes a state that is stored, with its place. A break ends the step on this path.
    fn reached(&mut self, state: &[u64]) -> Work<ControlFlow<()>>;

    /// The present path has had `earlier` actions, and this one has led to `state`.
    fn acted(&mut self, _earlier: usize, _action: ActionId, _state: &[u64]) {}
}

/// A path that waits.
#[derive(Clone, Copy)]
struct Path {
    place: Place,
    /// Where its state lies. No later path's lies before it.
    offset: u32,
    /// Its state's [version](Scratch::version).
    version: u64,
    actions: u32,
}

/// A path that accepted, or at which the observer broke off.
pub(super) struct End {
    pub(super) actions: usize,
}

#[derive(Default)]
pub(super) struct Stepper {
    scratch: Scratch,
    states: List<u64>,
    paths: Vec<Path>,
    last_version: u64,
}

impl Stepper {
    #[inline]
    pub(super) fn load(&mut self, state: &[u64]) {
        self.states.pad_to(state.len(), 0);
        self.states[..state.len()].copy_from_slice(state);
    }

    /// Follows every path from the state that was loaded, unless one ends the step.
    pub(super) fn step(
        &mut self,
        code: &Code,
        budget: &Budget,
        observer: &mut impl Observer,
    ) -> Work<Option<End>> {
        let Self { scratch, states, paths, last_version } = self;
        let (layout, words) = (&code.layout, code.layout.words);
        paths.clear();
        *last_version += 1;
        let mut path = Path {
            place: Place::new(layout.place.get(states) as usize),
            offset: 0,
            version: *last_version,
            actions: 0,
        };
        loop {
            scratch.work += 1;
            let offset = path.offset as usize;
            path.place = match code.instructions[path.place.index()] {
                Instruction::Accept => return Ok(Some(End { actions: path.actions as usize })),
                Instruction::Branch(guard, yes, no) => {
                    scratch.version = path.version;
                    if code.guards.holds(guard, &states[offset..], scratch) { yes } else { no }
                }
                Instruction::Switch(key, cases) => {
                    scratch.version = path.version;
                    code.guards
                        .case(key, code.targets(cases), &states[offset..], scratch)
                        .unwrap_or(Place::DEAD)
                }
                Instruction::Fork(branches) => {
                    let branches = code.targets(branches);
                    paths.extend(branches[1..].iter().rev().map(|&place| Path { place, ..path }));
                    branches[0]
                }
                instruction @ (Instruction::Act(effect, mut next)
                | Instruction::Choose(effect, mut next)) => {
                    if paths.last().is_some_and(|waiting| waiting.offset == path.offset) {
                        states.pad_to(offset + 2 * words, 0);
                        states.copy_within(offset..offset + words, offset + words);
                        path.offset += words as u32;
                        scratch.work += 1 + words / 8;
                    }
                    let effect = &code.effects[effect as usize];
                    let state = &mut states[path.offset as usize..][..words];
                    effect.apply(layout, state, scratch);
                    *last_version += 1;
                    path.version = *last_version;
                    observer.acted(path.actions as usize, effect.action, state);
                    if let Instruction::Act(..) = instruction {
                        path.actions += 1;
                        // The state is this path's own by now.
                        while let Instruction::Act(effect, after) = code.instructions[next.index()]
                            && scratch.work <= WORK_PER_LOOK
                        {
                            let effect = &code.effects[effect as usize];
                            effect.apply(layout, state, scratch);
                            observer.acted(path.actions as usize, effect.action, state);
                            (path.actions, scratch.work, next) =
                                (path.actions + 1, scratch.work + 1, after);
                        }
                        next
                    } else {
                        layout.place.set(state, next.index() as u64);
                        loop {
                            if observer.reached(state)?.is_break() {
                                return Ok(Some(End { actions: path.actions as usize + 1 }));
                            } else if !effect.next_choice(state) {
                                break Place::DEAD;
                            }
                            observer.acted(path.actions as usize, effect.action, state);
                            budget.tick()?;
                        }
                    }
                }
                Instruction::Store(next) => {
                    // Waiting paths may share this state, but nothing reads its place.
                    let state = &mut states[offset..][..words];
                    layout.place.set(state, next.index() as u64);
                    if observer.reached(state)?.is_break() {
                        return Ok(Some(End { actions: path.actions as usize }));
                    }
                    Place::DEAD
                }
                Instruction::Dead => Place::DEAD,
            };
            if scratch.work > WORK_PER_LOOK || path.place == Place::DEAD && paths.is_empty() {
                budget.ticks(std::mem::take(&mut scratch.work).div_ceil(WORK_PER_STEP))?;
            }
            if path.place == Place::DEAD {
                let Some(waiting) = paths.pop() else { return Ok(None) };
                path = waiting;
            }
        }
    }
}
