//! Backward rounds: builds the [`graph`] of goals, and then [`search`] pushes their differences back
//! to the root. It needs only pushback, so it takes every theory, and its witness is a shortest one.

mod graph;
mod reached;
mod search;

use super::{Outcome, Strategy};
use crate::arena::{Formula, Program, Regex};
use crate::base::Work;
use crate::engine::Question;
use crate::engine::problem::Problem;
use crate::logic::{Logic, readable};
use graph::Graph;
use search::Search;

/// A huge graph may have a short witness, so it is searched at this size, and at each multiple.
const FIRST_SEARCH_AT: usize = 1 << 14;
const SEARCH_GROWTH: usize = 8;

#[derive(Default)]
pub(super) struct Backward {
    graph: Graph,
    /// The size of the graph at its last search.
    searched_at: usize,
    search: Option<Search>,
}

impl Strategy for Backward {
    fn resume(&mut self, problem: &mut Problem<'_, '_>) -> Work<Outcome> {
        loop {
            if let Some(search) = &mut self.search {
                match search.shortest_run(problem.logic, self.graph.depth())? {
                    Some(run) => return Ok(Outcome::Fails(run)),
                    None if self.graph.depth().is_none() => return Ok(Outcome::Holds),
                    None => self.search = None,
                }
            }
            self.graph.expand_level(problem)?;
            let next_search = FIRST_SEARCH_AT.max(self.searched_at * SEARCH_GROWTH);
            if self.graph.depth().is_none() || self.graph.size() >= next_search {
                self.searched_at = self.graph.size();
                self.search = Some(Search::new(&self.graph));
            }
        }
    }
}

/// The states from which `program` has no trace.
pub(crate) fn without_trace(logic: &mut Logic<'_>, program: Program) -> Work<Formula> {
    let mut problem =
        Problem::new(logic, Question { left: program, right: Regex::ZERO, is_inclusion: true });
    let mut graph = Graph::default();
    while graph.depth().is_some() {
        graph.expand_level(&mut problem)?;
    }
    let with_trace = Search::new(&graph).all_starts(logic)?;
    readable(logic, !with_trace)
}
