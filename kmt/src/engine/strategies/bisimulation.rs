//! Hopcroft and Karp's algorithm, with any state allowed after any action.
//!
//! If no pair differs, the goal follows from the axioms of KAT and of the tests. In plain KAT an
//! action really can lead to any state, so a difference is a counterexample too.

use super::{Outcome, Strategy};
use crate::arena::ActionId;
use crate::base::{HashSet, UnionFind, Work};
use crate::engine::Run;
use crate::engine::automata::{Goal, Guards};
use crate::engine::problem::Problem;
use crate::logic::{Logic, cube_values};

/// Invariant: each successor of the first `expanded` visits follows from the visits by equivalence,
/// and none of the first `checked` has a difference.
pub(super) struct Bisimulation<G: Guards> {
    guards: G,
    classes: UnionFind,
    inclusions: HashSet<Goal>,
    visits: Vec<Visit<G::Guard>>,
    checked: usize,
    expanded: usize,
}

struct Visit<G> {
    goal: Goal,
    /// The earlier visit that leads here, with the guard and the action between them.
    from: Option<(usize, G, ActionId)>,
}

impl<G: Guards> Default for Bisimulation<G> {
    fn default() -> Self {
        let (guards, classes, inclusions, visits) = Default::default();
        Self { guards, classes, inclusions, visits, checked: 0, expanded: 0 }
    }
}

impl<G: Guards> Strategy for Bisimulation<G> {
    fn resume(&mut self, problem: &mut Problem<'_, '_>) -> Work<Outcome> {
        if problem.needs_theory {
            return Ok(Outcome::GivesUp);
        }
        let Problem { logic, goals, .. } = problem;
        self.visit(Visit { goal: problem.root, from: None });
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
            for next in goals.successors(
                logic,
                &mut self.guards,
                self.visits[self.expanded].goal,
                G::TRUE,
            )? {
                if self.visit(Visit {
                    goal: next.goal,
                    from: Some((self.expanded, next.guard, next.action)),
                }) {
                    logic.budget().charge(size_of::<Visit<G::Guard>>() + 32);
                }
            }
            self.expanded += 1;
        }
        debug_assert_eq!(self.checked, self.visits.len());
        Ok(Outcome::Holds)
    }
}

impl<G: Guards> Bisimulation<G> {
    /// Adds the visit unless its goal follows from the others, and says whether it did.
    fn visit(&mut self, visit: Visit<G::Guard>) -> bool {
        let is_new = match visit.goal {
            Goal::Equal(left, right) => self.classes.unite(left.index(), right.index()),
            Goal::Within(..) => self.inclusions.insert(visit.goal),
        };
        self.visits.extend(is_new.then_some(visit));
        is_new
    }

    /// The run to the visit being checked, which differs where `guard` holds.
    fn retrace(&mut self, logic: &mut Logic<'_>, mut guard: G::Guard) -> Work<Run> {
        let (mut steps, mut index) = (Vec::new(), self.checked);
        while let Some((earlier, guard_before, action)) = self.visits[index].from {
            steps.push((action, self.guards.model(logic, guard)?));
            (index, guard) = (earlier, guard_before);
        }
        let first = self.guards.start(logic, guard)?.unwrap_or_default();
        let mut run = Run::new(Vec::new(), first.moment.state);
        for (action, cube) in steps.into_iter().rev() {
            run.push(action, cube_values(logic.tests(), &cube));
        }
        Ok(run)
    }
}
