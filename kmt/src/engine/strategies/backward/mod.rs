//! Backward rounds: builds the [`graph`] of goals, and then [`search`] pushes their differences back
//! to the root. It needs only pushback, so it takes every theory, and its witness is a shortest one.

mod graph;
mod reached;
mod search;

use super::{Outcome, Progress, Strategy};
use crate::base::{List, Work};
use crate::engine::problem::Problem;
use crate::logic::Diagram;
use graph::Graph;
pub(super) use reached::Reached;
use search::Search;

/// A huge graph may have a short witness, so it is searched at this size, and at each multiple.
const FIRST_SEARCH_AT: usize = 1 << 14;
const SEARCH_GROWTH: usize = 8;
/// A search for an invariant that is inductive as it stands ends within this many rounds.
const FIRST_ROUNDS: usize = 4;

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

    fn progress(&self) -> Progress {
        if self.search.as_ref().is_none_or(|search| search.rounds() <= FIRST_ROUNDS) {
            Progress::Beginning
        } else {
            Progress::Usual
        }
    }
}

/// Finds every start from which the root is false.
#[derive(Default)]
pub(super) struct AllStarts {
    graph: Graph,
    search: Option<Search>,
    starts: List<Diagram>,
}

impl Strategy for AllStarts {
    fn resume(&mut self, problem: &mut Problem<'_, '_>) -> Work<Outcome> {
        while self.graph.depth().is_some() {
            self.graph.expand_level(problem)?;
        }
        self.search
            .get_or_insert_with(|| Search::new(&self.graph))
            .all_starts(problem.logic, &mut self.starts)?;
        problem.logic.diagrams().or_all(&mut self.starts.clone()).map(Outcome::States)
    }
}
