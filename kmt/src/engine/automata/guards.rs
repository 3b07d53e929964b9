//! The two boolean algebras that automata can be determinized over.

use crate::arena::Formula;
use crate::base::Work;
use crate::logic::{Algebra, Cube, Diagram, Logic, Sat, Start, find_path, write_cube};
use std::ops::Not;

/// Guards, and a test of them that may take an unsatisfiable one for possible but never the reverse.
pub(crate) trait Guards: Default {
    type Guard: Copy + Ord + std::hash::Hash + Not<Output = Self::Guard>;
    const TRUE: Self::Guard;
    /// Whether it knows how the atoms of a cell bear on each other, and what a history can be.
    const KNOWS_THEORY: bool;

    fn of(&mut self, logic: &mut Logic<'_>, formula: Formula) -> Work<Self::Guard>;
    fn and(&mut self, logic: &mut Logic<'_>, a: Self::Guard, b: Self::Guard) -> Work<Self::Guard>;
    fn is_possible(&mut self, logic: &mut Logic<'_>, guard: Self::Guard) -> Work<bool>;
    /// Keys that make a possible guard true. Only for cells with one atom.
    fn model(&mut self, logic: &mut Logic<'_>, guard: Self::Guard) -> Work<Cube>;

    /// A start that satisfies the guard. Without the theory, only for cells with one atom.
    fn start(&mut self, logic: &mut Logic<'_>, guard: Self::Guard) -> Work<Option<Start>> {
        if !self.is_possible(logic, guard)? {
            return Ok(None);
        }
        let (cube, mut start) = (self.model(logic, guard)?, Start::default());
        start.configuration.state = logic.arena().first_state();
        write_cube(logic.tests(), &cube, &mut start.configuration.state);
        Ok(Some(start))
    }
}

#[derive(Default)]
pub(crate) struct ByDiagrams;

impl Guards for ByDiagrams {
    type Guard = Diagram;
    const TRUE: Diagram = Diagram::TRUE;
    const KNOWS_THEORY: bool = true;

    fn of(&mut self, logic: &mut Logic<'_>, formula: Formula) -> Work<Diagram> {
        logic.diagram(formula)
    }

    fn and(&mut self, logic: &mut Logic<'_>, a: Diagram, b: Diagram) -> Work<Diagram> {
        logic.diagrams().and(a, b)
    }

    fn is_possible(&mut self, _: &mut Logic<'_>, guard: Diagram) -> Work<bool> {
        Ok(guard != Diagram::FALSE)
    }

    fn model(&mut self, logic: &mut Logic<'_>, guard: Diagram) -> Work<Cube> {
        Ok(find_path(logic.tests(), guard, |_| None)?.unwrap_or_default())
    }

    fn start(&mut self, logic: &mut Logic<'_>, guard: Diagram) -> Work<Option<Start>> {
        logic.satisfy(guard)
    }
}

impl Guards for Sat {
    type Guard = Formula;
    const TRUE: Formula = Formula::TRUE;
    const KNOWS_THEORY: bool = false;

    fn of(&mut self, _: &mut Logic<'_>, formula: Formula) -> Work<Formula> {
        Ok(formula)
    }

    fn and(&mut self, logic: &mut Logic<'_>, a: Formula, b: Formula) -> Work<Formula> {
        Ok(logic.arena_mut().formulas.and(a, b))
    }

    fn is_possible(&mut self, logic: &mut Logic<'_>, guard: Formula) -> Work<bool> {
        self.is_satisfiable(&logic.arena().formulas, guard)
    }

    fn model(&mut self, logic: &mut Logic<'_>, guard: Formula) -> Work<Cube> {
        let atoms = Sat::model(self, &logic.arena().formulas, guard)?.into_iter();
        Ok(atoms.map(|(atom, holds)| logic.arena().cells.key_where(atom, holds)).collect())
    }
}

/// Guards together with what they need.
pub(super) struct Bound<'b, 'l, G>(pub(super) &'b mut G, pub(super) &'b mut Logic<'l>);

impl<G: Guards> Algebra for Bound<'_, '_, G> {
    type Guard = G::Guard;
    const TRUE: G::Guard = G::TRUE;

    fn and(&mut self, a: G::Guard, b: G::Guard) -> Work<G::Guard> {
        self.0.and(self.1, a, b)
    }

    fn is_possible(&mut self, guard: G::Guard) -> Work<bool> {
        self.0.is_possible(self.1, guard)
    }
}
