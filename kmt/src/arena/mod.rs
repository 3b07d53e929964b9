//! The interned form of a query. Everything here is a small handle, and nothing is generic in the
//! theory, so the engines are compiled once.

mod cells;
mod client;
mod formula;
mod guard;
mod interner;
mod order;
mod quote;
mod regex;

pub(crate) use cells::{AtomId, CellId, CellKind, Cells, Key, Level, OTHER};
pub(crate) use client::Client;
pub(crate) use formula::{Formula, FormulaView, Formulas};
pub(crate) use quote::Quoter;
pub(crate) use regex::{Regex, RegexView, Regexes};

use crate::base::{Budget, id};
use crate::language::{Owner, VarId, Variables};
use crate::state::Value;
use smallvec::SmallVec;
use std::rc::Rc;

id! {
    /// A primitive action.
    ActionId
}

/// What an action may change.
pub(crate) struct Effect {
    /// Each variable, with its new value if that is always the same.
    pub(crate) writes: SmallVec<[(VarId, Option<Value>); 1]>,
    pub(crate) opaque: Option<Owner>,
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
    pub(crate) variables: Variables,
    pub(crate) cells: Cells,
    pub(crate) formulas: Formulas,
    pub(crate) programs: Regexes<Leaf>,
    effects: Vec<Effect>,
    pub(crate) budget: Rc<Budget>,
}

impl Arena {
    pub(crate) fn new(budget: Rc<Budget>) -> Self {
        Self {
            variables: Variables::default(),
            cells: Cells::default(),
            formulas: Formulas::new(budget.clone()),
            programs: Regexes::new(budget.clone()),
            effects: Vec::new(),
            budget,
        }
    }

    pub(crate) fn effect(&self, action: ActionId) -> &Effect {
        &self.effects[action.index()]
    }

    /// Whether `action` writes a variable that `cell` reads.
    pub(crate) fn writes(&self, action: ActionId, cell: CellId) -> bool {
        let vars = self.cells.kind(cell).vars();
        self.effect(action).writes.iter().any(|(var, _)| vars.contains(var))
    }

    pub(crate) fn effects(&self) -> &[Effect] {
        &self.effects
    }

    pub(crate) fn test(&mut self, formula: Formula) -> Program {
        match formula {
            Formula::TRUE => Regex::ONE,
            Formula::FALSE => Regex::ZERO,
            _ => self.programs.leaf(Leaf::Test(formula)),
        }
    }
}
