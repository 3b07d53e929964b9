//! Explores pairs of states, with any state allowed after any action, and skips each pair that
//! follows from the others.
//!
//! If no pair differs, the goal follows from the axioms of KAT and of the tests. In plain KAT an
//! action really can lead to any state, so a difference is a counterexample too.

use super::{Outcome, Strategy};
use crate::arena::ActionId;
use crate::arena::Program;
use crate::base::{Budget, HashMap, List};
use crate::base::{HashSet, UnionFind, Work};
use crate::engine::Run;
use crate::engine::automata::{Goal, Guards};
use crate::engine::automata::{Goals, StateSet};
use crate::engine::problem::Problem;
use crate::logic::{Logic, cube_values};

/// Invariant: each successor of the first `expanded` visits follows from the visits, and none of the
/// first `checked` has a difference.
pub(super) struct Bisimulation<G: Guards, K> {
    guards: G,
    known: K,
    visits: List<Visit<G::Guard>>,
    checked: usize,
    expanded: usize,
}

/// A way for a goal to follow from others.
pub(super) trait Closure: Default {
    /// Whether an equality is taken as two inclusions.
    const SPLITS: bool;

    /// Adds the goal unless it follows from the others, and says whether it did.
    fn add(&mut self, goals: &Goals, goal: Goal, budget: &Budget) -> bool;

    /// Whether a goal that was added has since come to follow from a stronger one.
    fn is_superseded(&self, _: Goal) -> bool {
        false
    }
}

/// Hopcroft and Karp's algorithm.
#[derive(Default)]
pub(super) struct UpToEquivalence {
    classes: UnionFind,
    inclusions: HashSet<Goal>,
}

impl Closure for UpToEquivalence {
    const SPLITS: bool = false;

    fn add(&mut self, _: &Goals, goal: Goal, _: &Budget) -> bool {
        match goal {
            Goal::Equal(left, right) => self.classes.unite(left.index(), right.index()),
            Goal::Within(..) => self.inclusions.insert(goal),
        }
    }
}

/// A state that is within a set is within every larger one, so only the least sets are kept.
#[derive(Default)]
pub(super) struct Antichains(HashMap<Program, List<StateSet>>);

impl Closure for Antichains {
    const SPLITS: bool = true;

    fn add(&mut self, goals: &Goals, goal: Goal, budget: &Budget) -> bool {
        let Goal::Within(state, set) = goal else { unreachable!("inclusions lead to inclusions") };
        let is_subset = |a: StateSet, b: StateSet| {
            let (small, large) = (goals.states(a), goals.states(b));
            small.len() <= large.len()
                && small.iter().all(|member| large.binary_search(member).is_ok())
        };
        let least = self.0.entry(state).or_default();
        budget.spend(least.len() * (2 + goals.states(set).len() / 16));
        if least.iter().any(|&known| is_subset(known, set)) {
            return false;
        }
        least.retain(|&known| !is_subset(set, known));
        least.push(set);
        true
    }

    fn is_superseded(&self, goal: Goal) -> bool {
        matches!(goal, Goal::Within(state, set) if !self.0[&state].contains(&set))
    }
}

struct Visit<G> {
    goal: Goal,
    /// The earlier visit that leads here, with the guard and the action between them.
    from: Option<(usize, G, ActionId)>,
}

impl<G: Guards, K: Closure> Default for Bisimulation<G, K> {
    fn default() -> Self {
        let (guards, known, visits) = Default::default();
        Self { guards, known, visits, checked: 0, expanded: 0 }
    }
}

impl<G: Guards, K: Closure> Strategy for Bisimulation<G, K> {
    fn resume(&mut self, problem: &mut Problem<'_, '_>) -> Work<Outcome> {
        if problem.needs_theory {
            return Ok(Outcome::GivesUp);
        }
        let Problem { logic, goals, .. } = problem;
        if self.visits.is_empty() {
            let roots: Vec<_> = match K::SPLITS {
                true => problem
                    .question
                    .inclusions()
                    .map(|(_, own, other)| goals.inclusion(own, other))
                    .collect(),
                false => vec![problem.root],
            };
            roots
                .into_iter()
                .for_each(|goal| self.visit(goals, Visit { goal, from: None }, logic.budget()));
        }
        while self.expanded < self.visits.len() {
            while let Some(visit) = self.visits.get(self.checked) {
                let difference = goals.difference(logic, visit.goal)?;
                let difference = self.guards.of(logic, difference)?;
                if self.guards.is_possible(logic, difference)? {
                    if problem.is_plain_kat {
                        return self.retrace(logic, difference).map(Outcome::Fails);
                    }
                    problem.needs_theory = G::KNOWS_THEORY;
                    return Ok(Outcome::GivesUp);
                }
                self.checked += 1;
            }
            let goal = self.visits[self.expanded].goal;
            if !self.known.is_superseded(goal) {
                for next in goals.successors(logic, &mut self.guards, goal, G::TRUE)? {
                    let from = Some((self.expanded, next.guard, next.action));
                    self.visit(goals, Visit { goal: next.goal, from }, logic.budget());
                    logic.budget().tick()?;
                }
            }
            self.expanded += 1;
        }
        debug_assert_eq!(self.checked, self.visits.len());
        Ok(Outcome::Holds)
    }
}

impl<G: Guards, K: Closure> Bisimulation<G, K> {
    fn visit(&mut self, goals: &Goals, visit: Visit<G::Guard>, budget: &Budget) {
        if self.known.add(goals, visit.goal, budget) {
            self.visits.push(visit);
        }
    }

    /// The run to the visit being checked, which differs where `guard` holds.
    fn retrace(&mut self, logic: &mut Logic<'_>, mut guard: G::Guard) -> Work<Run> {
        let (mut steps, mut index) = (Vec::new(), self.checked);
        while let Some((earlier, guard_before, action)) = self.visits[index].from {
            steps.push((action, self.guards.model(logic, guard)?));
            (index, guard) = (earlier, guard_before);
        }
        let first = self.guards.start(logic, guard)?.unwrap_or_default();
        let mut run = Run::new(Vec::new(), first.configuration.state);
        for (action, cube) in steps.into_iter().rev() {
            run.push(action, cube_values(logic.tests(), &cube));
        }
        Ok(run)
    }
}
