//! Hopcroft and Karp's algorithm, with any state allowed after any action.
//!
//! If no pair differs, the goal follows from the axioms of KAT and of the tests. In plain KAT an
//! action really can lead to any state, so a difference is a counterexample too.

use super::goals::{Goal, Goals};
use super::guards::Guards;
use crate::arena::{ActionId, CellId, CellKind};
use crate::base::{HashSet, UnionFind, Work};
use crate::engine::Run;
use crate::logic::{Forget, Logic};

pub(super) enum Outcome {
    Proved,
    Refuted(Run),
    /// Some pair differs, but perhaps no run reaches it.
    Open,
}

struct Visit<G> {
    goal: Goal,
    /// The earlier visit that leads here, with the guard and the action between them.
    from: Option<(usize, G, ActionId)>,
}

fn is_boolean(logic: &Logic<'_>, cell: CellId) -> bool {
    matches!(logic.arena.cells.kind(cell), CellKind::Named { sort, .. } if sort.size() == Some(2))
}

/// Whether the tests are independent booleans, and every action can give them any values.
pub(super) fn is_plain_kat(logic: &Logic<'_>) -> bool {
    let effects = logic.arena.effects();
    let alike =
        effects.iter().all(|effect| effect.opaque == effects[0].opaque && effect.writes.is_empty());
    let is_free =
        |cell| effects.is_empty() || logic.is_forgotten(Forget::Opaque(ActionId::new(0)), cell);
    alike && logic.arena.cells.ids().all(|cell| is_boolean(logic, cell) && is_free(cell))
}

pub(super) fn run<G: Guards>(
    logic: &mut Logic<'_>,
    goals: &mut Goals,
    guards: &mut G,
    root: Goal,
    is_plain: bool,
) -> Work<Outcome> {
    let mut classes = UnionFind::default();
    let mut inclusions = HashSet::default();
    let mut is_new = |goal| match goal {
        Goal::Equal(left, right) => classes.unite(left.index(), right.index()),
        Goal::Within(..) => inclusions.insert(goal),
    };
    is_new(root);
    let mut visits = vec![Visit { goal: root, from: None }];
    let (mut checked, mut expanded) = (0, 0);
    while expanded < visits.len() {
        for (index, visit) in visits.iter().enumerate().skip(checked) {
            let difference = goals.difference(logic, visit.goal)?;
            let difference = guards.of(logic, difference)?;
            if guards.is_possible(logic, difference)? {
                // With no action before it, a difference among booleans is real in any theory.
                let is_real = is_plain
                    || index == 0 && logic.arena.cells.ids().all(|cell| is_boolean(logic, cell));
                return Ok(match is_real {
                    true => Outcome::Refuted(retrace(logic, guards, &visits, index, difference)?),
                    false => Outcome::Open,
                });
            }
        }
        checked = visits.len();
        for next in goals.successors(logic, guards, visits[expanded].goal, G::TRUE)? {
            if is_new(next.goal) {
                logic.budget.charge(size_of::<Visit<G::Guard>>() + 32);
                visits.push(Visit {
                    goal: next.goal,
                    from: Some((expanded, next.guard, next.action)),
                });
            }
        }
        expanded += 1;
    }
    Ok(Outcome::Proved)
}

fn retrace<G: Guards>(
    logic: &mut Logic<'_>,
    guards: &mut G,
    visits: &[Visit<G::Guard>],
    mut index: usize,
    mut guard: G::Guard,
) -> Work<Run> {
    let mut steps = Vec::new();
    while let Some((earlier, guard_before, action)) = visits[index].from {
        steps.push((action, guards.model(logic, guard)?));
        (index, guard) = (earlier, guard_before);
    }
    let mut first = logic.arena.variables.first_state();
    let cube = guards.model(logic, guard)?;
    logic.write_cube(&cube, &mut first);
    let mut run = Run::new(Vec::new(), first);
    for (action, cube) in steps.into_iter().rev() {
        run.push(action, logic.cube_values(&cube));
    }
    Ok(run)
}
