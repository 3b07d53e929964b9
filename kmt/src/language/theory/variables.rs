//! The variables of a query, each with one sort.

use super::{Access, Mention, Owner};
use crate::base::id;
use crate::base::{Error, ErrorKind, HashMap, List};
use crate::state::{Sort, State, Var};

id! {
    /// A variable.
    VarId
}

#[derive(Clone)]
pub(crate) struct Variable {
    pub(crate) name: Var,
    pub(crate) sort: Sort,
    pub(crate) side: Option<Owner>,
    /// Whether some action writes it.
    pub(crate) written: bool,
}

#[derive(Clone, Default)]
pub(crate) struct VariableTable {
    all: List<Variable>,
    by_name: HashMap<Var, VarId>,
}

impl VariableTable {
    pub(crate) fn declare(&mut self, mention: &Mention) -> Result<VarId, Error> {
        let id = self
            .find(&mention.var)
            .unwrap_or_else(|| self.add_unused(mention.var.clone(), mention.sort));
        let variable = &mut self.all[id.index()];
        if let Some(clash) = mention.clash(variable.sort, variable.side) {
            return Err(Error::new(ErrorKind::Sort, clash));
        }
        variable.side = variable.side.or(mention.side);
        variable.written |= mention.access != Access::Read;
        Ok(id)
    }

    /// Adds a variable whose name is new.
    pub(crate) fn add(&mut self, variable: Variable) -> VarId {
        let id = VarId::new(self.all.len());
        self.by_name.insert(variable.name.clone(), id);
        self.all.push(variable);
        id
    }

    /// Likewise, one that belongs to no side and is not written so far.
    pub(crate) fn add_unused(&mut self, name: Var, sort: Sort) -> VarId {
        self.add(Variable { name, sort, side: None, written: false })
    }

    pub(crate) fn mark_written(&mut self, var: VarId) {
        self.all[var.index()].written = true;
    }

    pub(crate) fn find(&self, name: &Var) -> Option<VarId> {
        self.by_name.get(name).copied()
    }

    pub(crate) fn get(&self, var: VarId) -> &Variable {
        &self.all[var.index()]
    }

    pub(crate) fn iter(&self) -> impl ExactSizeIterator<Item = &Variable> {
        self.all.iter()
    }

    /// Every variable, with the first value of its sort.
    pub(crate) fn first_state(&self) -> State {
        self.iter().map(|variable| (variable.name.clone(), variable.sort.nth(0))).collect()
    }
}
