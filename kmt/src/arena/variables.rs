//! The variables of a query, each with one sort.

use super::{Level, id};
use crate::theory::{Access, Mention, Owner};
use crate::{Error, ErrorKind, Sort, State, Var};
use foldhash::HashMap;

id! {
    /// A variable.
    VarId
}

/// How the tests on a variable are decided. Two ways would not see each other's constraints.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Reasoning {
    Thresholds,
    Equalities,
    Custom,
    Encoded,
}

pub(crate) struct Variable {
    pub(crate) name: Var,
    pub(crate) sort: Sort,
    pub(crate) side: Option<Owner>,
    /// Whether some action writes it.
    pub(crate) written: bool,
    /// The lowest place in a diagram where a test of it can stand.
    pub(crate) deepest: Level,
    reasoning: Option<Reasoning>,
}

#[derive(Default)]
pub(crate) struct Variables {
    all: Vec<Variable>,
    by_name: HashMap<Var, VarId>,
}

impl Variables {
    pub(crate) fn declare(&mut self, mention: &Mention) -> Result<VarId, Error> {
        let id = self.find(&mention.var).unwrap_or_else(|| {
            let id = VarId::new(self.all.len());
            self.by_name.insert(mention.var.clone(), id);
            self.all.push(Variable {
                name: mention.var.clone(),
                sort: mention.sort,
                side: None,
                written: false,
                deepest: Level::TOP,
                reasoning: None,
            });
            id
        });
        let variable = &mut self.all[id.index()];
        if let Some(clash) = mention.clash(variable.sort, variable.side) {
            return Err(Error::new(ErrorKind::Sort, clash));
        }
        variable.side = variable.side.or(mention.side);
        variable.written |= mention.access != Access::Read;
        Ok(id)
    }

    pub(super) fn reason_by(&mut self, var: VarId, reasoning: Reasoning) -> Result<(), Error> {
        let variable = &mut self.all[var.index()];
        if *variable.reasoning.get_or_insert(reasoning) == reasoning {
            return Ok(());
        }
        let name = &variable.name;
        Err(Error::new(ErrorKind::Theory, format!("`{name}` has tests of two unrelated shapes")))
    }

    pub(super) fn note_level(&mut self, var: VarId, level: Level) {
        let deepest = &mut self.all[var.index()].deepest;
        *deepest = level.max(*deepest);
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
