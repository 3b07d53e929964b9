//! Reasoning about tests: diagrams, pushback on them, and satisfiability.
//!
//! Each part owns its state and uses only those before it: [`Diagrams`] knows no theory, [`Tests`]
//! ties diagrams to the arena, [`Preimages`] moves them through actions, and [`Satisfier`] finds
//! states for them. [`Logic`] holds one of each for a query.

mod configuration;
mod conjunction;
mod cover;
mod diagram;
#[cfg(test)]
mod diagram_tests;
mod forget;
mod op_cache;
mod paths;
mod phrasing;
mod prefixes;
mod preimage;
mod regions;
mod sat;
mod satisfy;
mod smt;
mod translate;
pub(crate) mod words;

pub(crate) use configuration::{
    Configuration, Cube, chosen_values, cube_values, find_path, write_cube,
};
pub(crate) use cover::{as_cases, readable};
pub(crate) use diagram::{Diagram, Diagrams};
pub(crate) use forget::Forget;
pub(crate) use regions::{Algebra, Region, Regions, regions};
pub(crate) use sat::Sat;
pub(crate) use satisfy::Start;
pub(crate) use translate::Tests;

use crate::arena::{ActionId, Arena, AtomId, Client, Formula, Program};
use crate::base::{Budget, Work};
use crate::language::AnyTerm;
use preimage::Preimages;
use satisfy::Satisfier;
use std::ffi::OsString;
use std::rc::Rc;

/// Everything that a query knows about its tests.
pub(crate) struct Logic<'a> {
    tests: Tests<'a>,
    preimages: Preimages,
    satisfier: Satisfier<'a>,
}

impl<'a> Logic<'a> {
    pub(crate) fn new(
        arena: &'a mut Arena,
        client: &'a mut Client,
        smt_command: &'a [OsString],
    ) -> Self {
        Self {
            tests: Tests::new(arena, client),
            preimages: Preimages::default(),
            satisfier: Satisfier::new(smt_command),
        }
    }

    pub(crate) fn tests(&mut self) -> &mut Tests<'a> {
        &mut self.tests
    }

    pub(crate) fn arena(&self) -> &Arena {
        self.tests.arena()
    }

    pub(crate) fn arena_mut(&mut self) -> &mut Arena {
        self.tests.arena_mut()
    }

    pub(crate) fn client(&self) -> &Client {
        self.tests.client()
    }

    /// A part of the query's terms, which therefore adds no atom.
    pub(crate) fn intern(&mut self, part: &dyn AnyTerm) -> Work<Program> {
        let (client, arena) = self.tests.client_and_arena();
        client.intern(arena, part)
    }

    /// The same for a test.
    pub(crate) fn intern_test(&mut self, part: &dyn AnyTerm) -> Work<Formula> {
        let (client, arena) = self.tests.client_and_arena();
        client.intern_test(arena, part)
    }

    pub(crate) fn diagrams(&mut self) -> &mut Diagrams {
        self.tests.diagrams_mut()
    }

    pub(crate) fn budget(&self) -> &Rc<Budget> {
        &self.arena().budget
    }

    pub(crate) fn diagram(&mut self, formula: Formula) -> Work<Diagram> {
        self.tests.diagram(formula)
    }

    /// Those of the states in which all the tests hold. No diagram is made of the tests alone, which could be huge.
    pub(crate) fn restricted(
        &mut self,
        states: Diagram,
        tests: impl IntoIterator<Item = Formula>,
    ) -> Work<Diagram> {
        tests.into_iter().try_fold(states, |states, test| {
            let test = self.diagram(test)?;
            self.diagrams().and(states, test)
        })
    }

    /// The paper's `WP`: what `atom` after `action` means before it. The action is deterministic.
    pub(crate) fn pushback(&mut self, action: ActionId, atom: AtomId) -> Work<Diagram> {
        self.preimages.pushback(&mut self.tests, action, atom)
    }

    /// The states from which `action` can lead into `after`.
    pub(crate) fn preimage(&mut self, action: ActionId, after: Diagram) -> Work<Diagram> {
        self.preimages.preimage(&mut self.tests, action, after)
    }

    pub(crate) fn is_satisfiable(&mut self, diagram: Diagram) -> Work<bool> {
        self.satisfier.is_satisfiable(&mut self.tests, &mut self.preimages, diagram)
    }

    /// A start that satisfies `diagram`, with a shortest history.
    pub(crate) fn satisfy(&mut self, diagram: Diagram) -> Work<Option<Start>> {
        self.satisfier.satisfy(&mut self.tests, &mut self.preimages, diagram)
    }

    /// Marks the start of another piece of work, which the caches are sized for.
    pub(crate) fn start_afresh(&mut self) {
        self.diagrams().cache.start_afresh();
        self.preimages.start_afresh();
    }
}

/// Diagrams, of which only those that some state and history satisfy count as possible.
impl Algebra for Logic<'_> {
    type Guard = Diagram;
    const TRUE: Diagram = Diagram::TRUE;

    fn and(&mut self, a: Diagram, b: Diagram) -> Work<Diagram> {
        self.diagrams().and(a, b)
    }

    fn is_possible(&mut self, guard: Diagram) -> Work<bool> {
        self.is_satisfiable(guard)
    }
}
