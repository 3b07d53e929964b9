//! Reasoning about tests: diagrams, pushback on them, and satisfiability.

mod conjunction;
mod convert;
mod cover;
mod diagram;
mod forget;
mod moment;
mod op_cache;
mod paths;
mod preimage;
mod sat;
mod satisfy;
mod smt;

pub(crate) use diagram::{Diagram, Diagrams};
pub(crate) use forget::Forget;
pub(crate) use moment::{Cube, Moment};
pub(crate) use paths::paths;
pub(crate) use sat::Sat;
pub(crate) use satisfy::Start;

use crate::arena::{Arena, Client, Formula};
use crate::base::Budget;
use std::ffi::OsString;
use std::rc::Rc;

/// Everything that a query knows about its tests.
pub(crate) struct Logic<'a> {
    pub(crate) arena: &'a mut Arena,
    pub(crate) client: &'a mut Client,
    pub(crate) diagrams: Diagrams,
    pub(crate) budget: Rc<Budget>,
    pushbacks: op_cache::OpCache<Formula>,
    conversions: convert::Conversions,
    knowledge: satisfy::Knowledge,
    smt: smt::Session<'a>,
}

impl<'a> Logic<'a> {
    pub(crate) fn new(
        arena: &'a mut Arena,
        client: &'a mut Client,
        smt_command: &'a [OsString],
    ) -> Self {
        let budget = arena.budget.clone();
        Self {
            arena,
            client,
            diagrams: Diagrams::new(budget.clone()),
            budget,
            pushbacks: Default::default(),
            conversions: Default::default(),
            knowledge: Default::default(),
            smt: smt::Session::new(smt_command),
        }
    }

    /// Marks the start of another piece of work, which the caches are sized for.
    pub(crate) fn start_afresh(&mut self) {
        self.diagrams.cache.start_afresh();
        self.pushbacks.start_afresh();
    }
}
