//! Tests as shared formulas: conjunctions and atoms, with negation in the handle.

use super::AtomId;
use crate::base::HashSet;
use crate::base::{Budget, List, SliceTable};
use std::ops::Not;
use std::rc::Rc;

/// The lowest bit negates, the next tells an atom from a conjunction, and the rest is an index.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Formula(u32);

/// A formula without its sign.
pub(crate) enum FormulaView<'a> {
    Atom(AtomId),
    /// Of no parts, this is true.
    All(&'a [Formula]),
}

impl Formula {
    pub(crate) const TRUE: Formula = Formula(0);
    pub(crate) const FALSE: Formula = Formula(1);

    pub(crate) fn of_bool(value: bool) -> Formula {
        Formula::FALSE.negated_if(value)
    }

    pub(crate) fn of_atom(atom: AtomId) -> Formula {
        Formula((atom.index() as u32) << 2 | 2)
    }

    pub(crate) fn is_negated(self) -> bool {
        self.0 & 1 == 1
    }

    pub(crate) fn unsigned(self) -> Formula {
        Formula(self.0 & !1)
    }

    pub(crate) fn negated_if(self, negate: bool) -> Formula {
        Formula(self.0 ^ u32::from(negate))
    }

    /// The atom, if this is one or its negation.
    pub(crate) fn atom(self) -> Option<AtomId> {
        (self.0 & 2 != 0).then(|| AtomId::new((self.0 >> 2) as usize))
    }

    /// A small number that is the same for a formula and its negation, for tables.
    pub(crate) fn slot(self) -> usize {
        (self.0 >> 1) as usize
    }
}

impl Not for Formula {
    type Output = Formula;

    fn not(self) -> Formula {
        Formula(self.0 ^ 1)
    }
}

/// A nested conjunction is spliced in up to this length, so that regrouping a guard changes nothing.
const FLATTEN_UP_TO: usize = 8;

pub(crate) struct Formulas {
    conjunctions: SliceTable<Formula>,
    /// For some of those, whether it stays whole inside another.
    sealed: List<bool>,
    scratch: Vec<Formula>,
    budget: Rc<Budget>,
}

impl Formulas {
    pub(crate) fn new(budget: Rc<Budget>) -> Self {
        Self { conjunctions: SliceTable::new(), sealed: List::new(), scratch: Vec::new(), budget }
    }

    pub(crate) fn budget(&self) -> &Rc<Budget> {
        &self.budget
    }

    /// How many conjuncts there are in all.
    pub(crate) fn size(&self) -> usize {
        self.conjunctions.items()
    }

    #[inline]
    pub(crate) fn view(&self, formula: Formula) -> FormulaView<'_> {
        match formula.atom() {
            Some(atom) => FormulaView::Atom(atom),
            None => FormulaView::All(self.conjunctions.get((formula.0 >> 2) as usize)),
        }
    }

    /// The conjuncts under the sign; none for an atom.
    #[inline]
    pub(crate) fn parts(&self, formula: Formula) -> &[Formula] {
        match self.view(formula) {
            FormulaView::Atom(_) => &[],
            FormulaView::All(parts) => parts,
        }
    }

    /// The atoms under a formula, each once.
    pub(crate) fn atoms(&self, formula: Formula) -> Vec<AtomId> {
        let (mut seen, mut stack, mut atoms) = (HashSet::default(), vec![formula], Vec::new());
        while let Some(part) = stack.pop() {
            self.budget.spend(1);
            if seen.insert(part.unsigned()) {
                atoms.extend(part.atom());
                stack.extend(self.parts(part).iter().rev());
            }
        }
        atoms
    }

    #[inline]
    pub(crate) fn and(&mut self, a: Formula, b: Formula) -> Formula {
        match (a, b) {
            (Formula::TRUE, other) | (other, Formula::TRUE) => other,
            (Formula::FALSE, _) | (_, Formula::FALSE) => Formula::FALSE,
            _ => self.all([a, b]),
        }
    }

    pub(crate) fn or(&mut self, a: Formula, b: Formula) -> Formula {
        !self.and(!a, !b)
    }

    pub(crate) fn any(&mut self, parts: impl IntoIterator<Item = Formula>) -> Formula {
        !self.all(parts.into_iter().map(Formula::not))
    }

    pub(crate) fn all(&mut self, parts: impl IntoIterator<Item = Formula>) -> Formula {
        let mut flat = std::mem::take(&mut self.scratch);
        flat.clear();
        for part in parts {
            match self.view(part) {
                FormulaView::All(inner)
                    if !part.is_negated()
                        && inner.len() <= FLATTEN_UP_TO
                        && self.sealed.get((part.0 >> 2) as usize) != Some(&true) =>
                {
                    flat.extend_from_slice(inner);
                }
                _ => flat.push(part),
            }
        }
        self.budget.spend(flat.len() / 8);
        flat.sort_unstable();
        flat.dedup();
        let result = match flat[..] {
            [only] => only,
            _ if self.contradicts(&flat) => Formula::FALSE,
            _ => Formula((self.conjunctions.intern(&flat, &self.budget) as u32) << 2),
        };
        self.scratch = flat;
        result
    }

    /// Keeps a conjunction from being spliced into others, so that it can be found there again.
    pub(super) fn seal(&mut self, conjunction: Formula) {
        let index = (conjunction.0 >> 2) as usize;
        self.sealed.pad_to(index + 1, false);
        self.sealed[index] = true;
    }

    /// The conjuncts of a formula that are no conjunctions themselves, each once.
    pub(crate) fn conjuncts(&self, formula: Formula) -> Vec<Formula> {
        let (mut seen, mut stack, mut found) = (HashSet::default(), vec![formula], Vec::new());
        while let Some(part) = stack.pop() {
            self.budget.spend(2);
            match self.view(part) {
                _ if !seen.insert(part) => {}
                FormulaView::All(parts) if !part.is_negated() => stack.extend(parts.iter().rev()),
                _ => found.push(part),
            }
        }
        found
    }

    /// Whether one of the sorted conjuncts plainly denies the others.
    fn contradicts(&self, sorted: &[Formula]) -> bool {
        let denies = |part: &Formula| {
            part.is_negated()
                && matches!(self.view(*part), FormulaView::All(inner)
                    if inner.iter().all(|conjunct| sorted.binary_search(conjunct).is_ok()))
        };
        sorted.windows(2).any(|pair| pair[0] == !pair[1]) || sorted.iter().any(denies)
    }
}

#[test]
fn order_grouping_and_repetition_do_not_matter() {
    let mut formulas = Formulas::new(Rc::new(Budget::unlimited()));
    let [a, b, c] = [0, 1, 2].map(|index| Formula::of_atom(AtomId::new(index)));
    let (a_b, c_b) = (formulas.and(a, b), formulas.and(c, b));
    assert_eq!(formulas.and(a_b, c), formulas.all([a, c_b, a]));
    assert_eq!(formulas.all([b, !a_b, a]), Formula::FALSE);
    assert_eq!(formulas.or(a, !a), Formula::TRUE);
    assert_ne!(formulas.and(a, !a_b), Formula::FALSE);
}
