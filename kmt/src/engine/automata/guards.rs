//! The two boolean algebras that automata can be determinized over.

use crate::arena::Formula;
use crate::base::Work;
use crate::logic::{Cube, Diagram, Logic, Sat};
use std::ops::Not;

/// Guards, and a test of them that may take an unsatisfiable one for possible but never the reverse.
pub(super) trait Guards {
    type Guard: Copy + Ord + Not<Output = Self::Guard>;
    const TRUE: Self::Guard;

    fn of(&mut self, logic: &mut Logic<'_>, formula: Formula) -> Work<Self::Guard>;
    fn and(&mut self, logic: &mut Logic<'_>, a: Self::Guard, b: Self::Guard) -> Work<Self::Guard>;
    fn is_possible(&mut self, logic: &mut Logic<'_>, guard: Self::Guard) -> Work<bool>;
    /// Keys that make a possible guard true. Only for cells with one atom.
    fn model(&mut self, logic: &mut Logic<'_>, guard: Self::Guard) -> Work<Cube>;
}

pub(super) struct ByDiagrams;

impl Guards for ByDiagrams {
    type Guard = Diagram;
    const TRUE: Diagram = Diagram::TRUE;

    fn of(&mut self, logic: &mut Logic<'_>, formula: Formula) -> Work<Diagram> {
        logic.diagram(formula)
    }

    fn and(&mut self, logic: &mut Logic<'_>, a: Diagram, b: Diagram) -> Work<Diagram> {
        logic.diagrams.and(a, b)
    }

    fn is_possible(&mut self, _: &mut Logic<'_>, guard: Diagram) -> Work<bool> {
        Ok(guard != Diagram::FALSE)
    }

    fn model(&mut self, logic: &mut Logic<'_>, guard: Diagram) -> Work<Cube> {
        Ok(logic.find_path(guard, |_| None)?.unwrap_or_default())
    }
}

impl Guards for Sat {
    type Guard = Formula;
    const TRUE: Formula = Formula::TRUE;

    fn of(&mut self, _: &mut Logic<'_>, formula: Formula) -> Work<Formula> {
        Ok(formula)
    }

    fn and(&mut self, logic: &mut Logic<'_>, a: Formula, b: Formula) -> Work<Formula> {
        Ok(logic.arena.formulas.and(a, b))
    }

    fn is_possible(&mut self, logic: &mut Logic<'_>, guard: Formula) -> Work<bool> {
        self.is_satisfiable(&logic.arena.formulas, guard)
    }

    fn model(&mut self, logic: &mut Logic<'_>, guard: Formula) -> Work<Cube> {
        let atoms = Sat::model(self, &logic.arena.formulas, guard)?.into_iter();
        Ok(atoms.map(|(atom, holds)| logic.arena.cells.key_where(atom, holds)).collect())
    }
}
