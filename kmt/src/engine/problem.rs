//! What every strategy works on.

use super::Question;
use super::automata::{Goal, Goals};
use crate::arena::{ActionId, Arena, CellId, CellKind};
use crate::logic::{Forget, Logic};

/// A system of goals with guarded steps between them. The question fails if a run from the root
/// reaches a goal that is false there.
pub(super) struct Problem<'p, 'l> {
    pub(super) logic: &'p mut Logic<'l>,
    pub(super) goals: Goals,
    pub(super) root: Goal,
    /// Whether the tests are independent booleans, and every action can give them any values.
    pub(super) is_plain_kat: bool,
    /// Whether the axioms of KAT and of the tests are known not to prove the root.
    pub(super) needs_theory: bool,
}

impl<'p, 'l> Problem<'p, 'l> {
    pub(super) fn new(logic: &'p mut Logic<'l>, question: Question) -> Self {
        let mut goals = Goals::new(logic.budget().clone());
        let (root, is_plain_kat) = (goals.root(question), is_plain_kat(logic.arena()));
        Self { logic, goals, root, is_plain_kat, needs_theory: false }
    }

    /// Whether any values for the atoms are those of some state.
    pub(super) fn has_only_booleans(&self) -> bool {
        let arena = self.logic.arena();
        arena.cells.ids().all(|cell| is_boolean(arena, cell))
    }
}

fn is_boolean(arena: &Arena, cell: CellId) -> bool {
    match arena.cells.kind(cell) {
        CellKind::Named { sort, .. } => sort.size() == Some(2),
        kind => matches!(kind, CellKind::Bit { .. }),
    }
}

fn is_plain_kat(arena: &Arena) -> bool {
    let effects = arena.all_changes();
    let alike =
        effects.iter().all(|effect| effect.opaque == effects[0].opaque && effect.writes.is_empty());
    let is_free = |cell| effects.is_empty() || Forget::Chosen(ActionId::new(0)).covers(arena, cell);
    alike && arena.cells.ids().all(|cell| is_boolean(arena, cell) && is_free(cell))
}
