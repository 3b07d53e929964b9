//! The interned form of a query. Everything here is a small handle, and nothing is generic in the
//! theory, so the engines are compiled once.

mod atoms;
mod cells;
pub(crate) mod circuit;
mod client;
mod equations;
mod formula;
mod interner;
mod key_space;
mod lowering;
mod order;
mod pushback;
mod quote;
mod regex;
mod rules;

pub(crate) use cells::{AtomId, CellId, CellKind, Cells, Key, KeyRange, Level, OTHER};
pub(crate) use client::Client;
pub(crate) use equations::Equations;
pub(crate) use formula::{Formula, FormulaView, Formulas};
pub(crate) use key_space::{ADDRESSES, KeySpace, NAMES};
pub(crate) use pushback::audit::Audit;
pub(crate) use pushback::changes::{Changes, NewValue};
pub(crate) use pushback::samples::Samples;
pub(crate) use pushback::table::{MAX_ROWS, Rows, Table, Tabulated};
pub(crate) use quote::Quoter;
pub(crate) use regex::{Regex, RegexView, Regexes};
pub(crate) use rules::Rule;

use crate::base::{Budget, List, id};
use crate::language::{VarId, VariableTable};
use crate::semantics::Shown;
use std::rc::Rc;

id! {
    /// A primitive action.
    ActionId
}

/// A leaf of an interned term.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Leaf {
    Test(Formula),
    Action(ActionId),
}

/// An interned term: a regular expression over tests and actions.
pub(crate) type Program = Regex<Leaf>;

pub(crate) struct Arena {
    pub(crate) variables: VariableTable,
    pub(crate) cells: Cells,
    pub(crate) formulas: Formulas,
    pub(crate) programs: Regexes<Leaf>,
    pub(crate) rule_lists: rules::RuleLists,
    pub(crate) words: circuit::words::Words,
    pub(crate) lowering: lowering::Lowering,
    changes: List<Changes>,
    pub(crate) shown: Shown,
    /// The variables that a condition which is asked for may speak of.
    pub(crate) kept: Shown,
    pub(crate) budget: Rc<Budget>,
}

impl Arena {
    pub(crate) fn new(budget: Rc<Budget>) -> Self {
        Self {
            variables: VariableTable::default(),
            cells: Cells::default(),
            formulas: Formulas::new(budget.clone()),
            programs: Regexes::new(budget.clone()),
            rule_lists: rules::RuleLists::new(),
            words: Default::default(),
            lowering: Default::default(),
            changes: List::new(),
            shown: Shown::default(),
            kept: Shown::default(),
            budget,
        }
    }

    pub(crate) fn changes(&self, action: ActionId) -> &Changes {
        &self.changes[action.index()]
    }

    /// Whether `action` writes a variable that `cell` reads.
    pub(crate) fn writes(&self, action: ActionId, cell: CellId) -> bool {
        let vars = self.cells.kind(cell).vars();
        self.changes(action).writes.iter().any(|(var, _)| vars.contains(var))
    }

    pub(crate) fn all_changes(&self) -> &[Changes] {
        &self.changes
    }

    /// What each action leaves in each variable that it writes.
    pub(crate) fn all_writes(&self) -> impl Iterator<Item = &(VarId, NewValue)> {
        self.changes.iter().flat_map(|changes| &changes.writes)
    }

    /// The same for the actions of one program.
    pub(crate) fn writes_under(&self, program: Program) -> Vec<&(VarId, NewValue)> {
        let writes = |part| match self.programs.view(part) {
            RegexView::Leaf(Leaf::Action(action)) => &self.changes(action).writes[..],
            _ => &[],
        };
        self.programs.under(&[program]).into_iter().flat_map(writes).collect()
    }

    /// Whether results leave it out of each state after the first.
    pub(crate) fn is_hidden(&self, var: VarId) -> bool {
        !self.shown.has(self.written_name(var))
    }

    pub(crate) fn is_forgotten(&self, var: VarId) -> bool {
        !self.kept.has(self.written_name(var))
    }

    pub(crate) fn has_visible_action(&self) -> bool {
        self.changes.iter().any(|changes| changes.is_visible)
    }

    pub(crate) fn test(&mut self, formula: Formula) -> Program {
        match formula {
            Formula::TRUE => Regex::ONE,
            Formula::FALSE => Regex::ZERO,
            _ => self.programs.leaf(Leaf::Test(formula)),
        }
    }
}
