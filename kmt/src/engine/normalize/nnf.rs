//! Negation normal form: a test seen with negation only on primitives.

use crate::arena::{AtomId, Formula, FormulaView, Formulas};

pub(super) enum Nnf {
    Zero,
    One,
    Prim(AtomId),
    NegPrim(AtomId),
    Par(Vec<Formula>),
    Seq(Vec<Formula>),
}

/// The outermost layer of `nnf(test)`. De Morgan's law moves a negation one layer in.
pub(super) fn nnf(formulas: &Formulas, test: Formula) -> Nnf {
    match (formulas.view(test), test.is_negated()) {
        (FormulaView::Atom(atom), false) => Nnf::Prim(atom),
        (FormulaView::Atom(atom), true) => Nnf::NegPrim(atom),
        (FormulaView::All([]), false) => Nnf::One,
        (FormulaView::All([]), true) => Nnf::Zero,
        (FormulaView::All(parts), false) => Nnf::Seq(parts.to_vec()),
        (FormulaView::All(parts), true) => Nnf::Par(parts.iter().map(|&part| !part).collect()),
    }
}
