//! Goals: claims about sets of states, and what each claim needs after one more action.
//!
//! This is the lazy determinization. It goes an action at a time, over the possible combinations
//! of guards only, and not at all on a side where one state at a time will do.

use super::derivative::Derivatives;
use super::guards::{Bound, Guards};
use crate::arena::{ActionId, Formula, Program, Regex};
use crate::base::{Budget, HashSet, List, SliceTable, Work, id};
use crate::engine::Question;
use crate::logic::{Logic, Region, Regions, regions};
use crate::semantics::Side;
use smallvec::SmallVec;

use std::rc::Rc;

id! {
    /// A set of states.
    StateSet
}

impl StateSet {
    pub(crate) const EMPTY: StateSet = StateSet::new(0);
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Goal {
    /// The two sets have the same traces.
    Equal(StateSet, StateSet),
    /// The set has every trace of the state.
    Within(Program, StateSet),
}

/// A goal that must hold after `action` wherever `guard` holds before it.
pub(crate) struct Successor<G> {
    pub(crate) action: ActionId,
    pub(crate) guard: G,
    pub(crate) goal: Goal,
}

/// A move of either side. The order groups them by action, then by guard.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct SidedMove<G> {
    pub(crate) action: ActionId,
    pub(crate) guard: G,
    side: Side,
    pub(crate) target: Program,
}

/// The regions that an equality may have beyond two for each edge.
const SPARE_REGIONS: usize = 16;

pub(crate) struct Goals {
    pub(crate) derivatives: Derivatives,
    sets: SliceTable<Program>,

    budget: Rc<Budget>,
}

impl Goals {
    pub(crate) fn new(budget: Rc<Budget>) -> Self {
        Self { derivatives: Derivatives::default(), sets: SliceTable::new(), budget }
    }

    fn set(&mut self, sorted: &[Program]) -> StateSet {
        StateSet::new(self.sets.intern(sorted, &self.budget))
    }

    pub(crate) fn root(&mut self, Question { left, right, is_inclusion, .. }: Question) -> Goal {
        match (left, right) {
            _ if is_inclusion || right == Regex::ZERO => self.inclusion(left, right),
            (Regex::ZERO, _) => self.inclusion(right, left),
            _ => Goal::Equal(self.set(&[left]), self.set(&[right])),
        }
    }

    pub(crate) fn inclusion(&mut self, own: Program, other: Program) -> Goal {
        Goal::Within(own, if other == Regex::ZERO { StateSet::EMPTY } else { self.set(&[other]) })
    }

    /// The states of a set, in ascending order.
    pub(crate) fn states(&self, set: StateSet) -> &[Program] {
        self.sets.get(set.index())
    }

    fn sides(&self, goal: Goal) -> [SmallVec<[Program; 4]>; 2] {
        let states = |set: StateSet| SmallVec::from_slice(self.sets.get(set.index()));
        match goal {
            Goal::Equal(left, right) => [states(left), states(right)],
            Goal::Within(left, right) => [SmallVec::from_slice(&[left]), states(right)],
        }
    }

    /// Where the goal is false of the traces with no action.
    pub(crate) fn difference(&mut self, logic: &mut Logic<'_>, goal: Goal) -> Work<Formula> {
        let mut accepts = [Formula::FALSE; 2];
        for (states, accept) in self.sides(goal).iter().zip(&mut accepts) {
            self.budget.ticks(states.len() / 8)?;
            let each =
                states.iter().map(|&state| self.derivatives.accept(logic.arena_mut(), state));
            let each = each.collect::<Work<SmallVec<[_; 4]>>>()?;
            *accept =
                if let [only] = each[..] { only } else { logic.arena_mut().formulas.any(each) };
        }
        let [left, right] = accepts;
        if left == right {
            return Ok(Formula::FALSE);
        }
        let formulas = &mut logic.arena_mut().formulas;
        let only_left = formulas.and(left, !right);
        let only_right = if matches!(goal, Goal::Equal(..)) {
            formulas.and(!left, right)
        } else {
            Formula::FALSE
        };
        Ok(formulas.or(only_left, only_right))
    }

    /// Adds every move that one of `states` has where `care` holds.
    pub(crate) fn edges<G: Guards>(
        &mut self,
        logic: &mut Logic<'_>,
        guards: &mut G,
        (side, states): (Side, &[Program]),
        care: G::Guard,
        edges: &mut List<SidedMove<G::Guard>>,
    ) -> Work {
        // The states of a set often share a tail.
        let mut seen = HashSet::default();
        for &first in states {
            let (mut state, mut care) = (first, care);
            while state != Regex::ONE
                && care != !G::TRUE
                && (states.len() < 4 || seen.insert((state, care)))
            {
                let behaviour = self.derivatives.behaviour(logic.arena_mut(), state)?;
                let moves = self.derivatives.moves(&behaviour);
                self.budget.ticks(1 + moves.len())?;
                for found in moves {
                    let guard = guards.of(logic, found.guard)?;
                    let guard = guards.and(logic, care, guard)?;
                    edges.extend((guard != !G::TRUE).then_some(SidedMove {
                        action: found.action,
                        guard,
                        side,
                        target: found.target,
                    }));
                }

                let skip = guards.of(logic, behaviour.skip)?;
                (state, care) = (behaviour.tail, guards.and(logic, care, skip)?);
            }
        }
        Ok(())
    }

    /// The goals that `goal` depends on where `care` holds.
    pub(crate) fn successors<G: Guards>(
        &mut self,
        logic: &mut Logic<'_>,
        guards: &mut G,
        goal: Goal,
        care: G::Guard,
    ) -> Work<List<Successor<G::Guard>>> {
        let mut edges = List::new();
        for (side, states) in [Side::Left, Side::Right].into_iter().zip(self.sides(goal)) {
            self.edges(logic, guards, (side, &states), care, &mut edges)?;
        }
        edges.sort_unstable();
        let mut successors = List::new();
        for edges in edges.chunk_by(|a, b| a.action == b.action) {
            self.budget.ticks(edges.len())?;
            let action = edges[0].action;
            let mut add = |guard, goal| successors.push(Successor { action, guard, goal });
            let is_left = |edge: &&SidedMove<G::Guard>| edge.side == Side::Left;
            let lefts = edges.iter().filter(is_left).count();
            if lefts == 0 && matches!(goal, Goal::Within(..)) {
                continue;
            }
            if lefts == 0 || lefts == edges.len() {
                for edge in edges {
                    if guards.is_possible(logic, edge.guard)? {
                        add(edge.guard, Goal::Within(edge.target, StateSet::EMPTY));
                    }
                }
            } else if matches!(goal, Goal::Within(..)) {
                self.within_goals(logic, guards, Side::Left, edges, &mut add)?;
            } else if let Some(regions) =
                refine(logic, guards, edges, 2 * edges.len() + SPARE_REGIONS)?
            {
                regions.into_iter().for_each(|region| self.equal_goals(edges, region, &mut add));
            } else {
                // The guards overlap in too many ways. Each inclusion determinizes one side only,
                // and only under the other side's guard.
                self.within_goals(logic, guards, Side::Left, edges, &mut add)?;
                self.within_goals(logic, guards, Side::Right, edges, &mut add)?;
            }
        }
        Ok(successors)
    }

    fn equal_goals<G: Copy>(
        &mut self,
        edges: &[SidedMove<G>],
        region: Region<G>,
        add: &mut impl FnMut(G, Goal),
    ) {
        let [left, right] = [Side::Left, Side::Right].map(|side| targets(edges, &region, side));
        if left.is_empty() || right.is_empty() {
            left.iter()
                .chain(&right)
                .for_each(|&only| add(region.guard, Goal::Within(only, StateSet::EMPTY)));
        } else if left != right {
            add(region.guard, Goal::Equal(self.set(&left), self.set(&right)));
        }
    }

    /// The goals that each edge of one side is within the edges of the other.
    fn within_goals<G: Guards>(
        &mut self,
        logic: &mut Logic<'_>,
        guards: &mut G,
        side: Side,
        edges: &[SidedMove<G::Guard>],
        add: &mut impl FnMut(G::Guard, Goal),
    ) -> Work {
        let (owns, others): (Vec<_>, Vec<_>) =
            edges.iter().copied().partition(|edge| edge.side == side);
        for own in owns {
            self.budget.ticks(others.len())?;
            let mut under_own = vec![own];
            for other in &others {
                under_own.push(SidedMove {
                    guard: guards.and(logic, own.guard, other.guard)?,
                    ..*other
                });
            }
            for region in refine(logic, guards, &under_own, usize::MAX)?.into_iter().flatten() {
                let cover = targets(&under_own, &region, others[0].side);
                if cover.binary_search(&own.target).is_err() {
                    add(region.guard, Goal::Within(own.target, self.set(&cover)));
                }
            }
        }
        Ok(())
    }
}

/// Where exactly the same edges apply.
fn refine<G: Guards>(
    logic: &mut Logic<'_>,
    guards: &mut G,
    edges: &[SidedMove<G::Guard>],
    most: usize,
) -> Work<Option<Regions<G::Guard>>> {
    let each: SmallVec<[_; 8]> = edges.iter().map(|edge| edge.guard).collect();
    let budget = logic.budget().clone();
    regions(&mut Bound(guards, logic), &budget, &each, most)
}

/// The states that one side reaches in a region.
fn targets<G>(edges: &[SidedMove<G>], region: &Region<G>, side: Side) -> SmallVec<[Program; 4]> {
    let applying = region.members.iter().map(|&position| &edges[position]);
    let mut states: SmallVec<_> =
        applying.filter(|edge| edge.side == side).map(|edge| edge.target).collect();
    states.sort_unstable();
    states.dedup();
    states
}
