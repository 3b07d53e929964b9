//! The least solution of
//!
//! ```text
//! bad(u) = difference(u) or ⋁ guard and pushback(action, bad(successor))
//! ```
//!
//! found in rounds. Round n finds the states whose nearest difference is n actions away, and only
//! those are propagated. It ends because pushback stays within the subterms.

use super::graph::{Edge, Graph, VertexId};
use super::reached::Reached;
use crate::arena::ActionId;
use crate::base::{Arrange, Error, List, Work, id};
use crate::engine::Run;
use crate::logic::{Diagram, Forget, Logic, Start, chosen_values, find_path, write_cube};
use smallvec::SmallVec;
use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;

const STEPS_PER_EDGE: usize = 2;

id! {
    /// What one round found at one vertex.
    FindingId
}

/// Some states at a vertex, and why they are bad.
#[derive(Clone, Copy)]
struct Reason {
    states: Diagram,
    /// The action, if any, that leads into an earlier finding. `None` is the vertex's own difference.
    next: Option<(Option<ActionId>, FindingId)>,
}

struct Finding {
    states: Diagram,
    /// Its reasons end here in the list of all reasons, and begin where the previous one's end.
    reasons_end: usize,
}

pub(super) struct Search {
    /// Sorted by target, with the bounds of each vertex's part.
    incoming: List<Edge>,
    incoming_bounds: List<usize>,
    /// A vertex comes after the one that it skips to, so a round visits each once.
    ranks: List<u32>,
    /// `None` where bad states come from one source, and so cannot come twice.
    reached: List<Option<Reached>>,
    pending: List<SmallVec<[Reason; 1]>>,
    queue: BinaryHeap<Reverse<(u32, VertexId)>>,
    next_round: List<(VertexId, Reason)>,
    findings: List<Finding>,
    reasons: List<Reason>,
    rounds: usize,
    /// The finding that is being pushed back, and the edges that it has yet to cross.
    spreading: Option<(FindingId, Range<usize>)>,
    /// What the latest round found at the root, until that has been looked at.
    at_root: Option<FindingId>,
}

impl Search {
    pub(super) fn new(graph: &Graph) -> Self {
        let count = graph.vertices.len();
        let mut incoming = graph.edges.clone();
        incoming.arrange_by(|edge| edge.to);
        let mut incoming_bounds = vec![0; count + 1];
        let mut sources: Vec<_> =
            graph.vertices.iter().map(|n| usize::from(n.difference != Diagram::FALSE)).collect();
        let mut skips = vec![None; count];
        for edge in &incoming {
            incoming_bounds[edge.to.index() + 1] += 1;
            sources[edge.from.index()] += 1;
            if edge.action.is_none() {
                skips[edge.from.index()] = Some(edge.to);
            }
        }
        for vertex in 0..count {
            incoming_bounds[vertex + 1] += incoming_bounds[vertex];
        }
        let differences = graph
            .vertices
            .iter()
            .enumerate()
            .filter(|(_, vertex)| vertex.difference != Diagram::FALSE);
        Self {
            incoming,
            incoming_bounds: incoming_bounds.into(),
            ranks: chain_lengths(&skips).into(),
            reached: sources
                .into_iter()
                .map(|sources| (sources > 1).then(Reached::default))
                .collect(),
            pending: vec![SmallVec::new(); count].into(),
            queue: BinaryHeap::new(),
            next_round: differences
                .map(|(i, vertex)| {
                    (VertexId::new(i), Reason { states: vertex.difference, next: None })
                })
                .collect(),
            findings: List::new(),
            reasons: List::new(),
            rounds: 0,
            spreading: None,
            at_root: None,
        }
    }

    pub(super) fn rounds(&self) -> usize {
        self.rounds
    }

    /// A shortest run to a difference, among those of fewer than `rounds` actions.
    pub(super) fn shortest_run(
        &mut self,
        logic: &mut Logic<'_>,
        rounds: Option<usize>,
    ) -> Work<Option<Run>> {
        loop {
            self.finish_round(logic)?;
            if let Some(found) = self.at_root
                && let Some(start) = logic.satisfy(self.findings[found.index()].states)?
            {
                return logic
                    .budget()
                    .clone()
                    .uninterrupted(|| self.follow(logic, found, start))
                    .map(Some);
            }
            if Some(self.rounds) == rounds || !self.start_round(logic) {
                return Ok(None);
            }
        }
    }

    /// Adds every start from which a run reaches a difference.
    pub(super) fn all_starts(&mut self, logic: &mut Logic<'_>, starts: &mut List<Diagram>) -> Work {
        loop {
            self.finish_round(logic)?;
            starts.extend(self.at_root.map(|found| self.findings[found.index()].states));
            if !self.start_round(logic) {
                return Ok(());
            }
        }
    }

    /// Says whether the last round left anything to do.
    fn start_round(&mut self, logic: &mut Logic<'_>) -> bool {
        logic.start_afresh();
        for index in 0..self.next_round.len() {
            let (vertex, reason) = self.next_round[index];
            self.offer(vertex, reason);
        }
        self.next_round.clear();
        (self.rounds, self.at_root) = (self.rounds + 1, None);
        !self.queue.is_empty()
    }

    fn finish_round(&mut self, logic: &mut Logic<'_>) -> Work {
        loop {
            self.spread(logic)?;
            let Some(&Reverse((_, vertex))) = self.queue.peek() else { return Ok(()) };
            let found = self.settle(logic, vertex)?;
            self.queue.pop();
            let edges =
                self.incoming_bounds[vertex.index()]..self.incoming_bounds[vertex.index() + 1];
            self.spreading = found.map(|found| (found, edges));
            if vertex == Graph::ROOT {
                debug_assert!(self.at_root.is_none(), "a round visits each vertex once");
                self.at_root = found;
            }
        }
    }

    fn spread(&mut self, logic: &mut Logic<'_>) -> Work {
        while let Some((found, edges)) =
            self.spreading.as_mut().filter(|(_, edges)| !edges.is_empty())
        {
            logic.budget().ticks(STEPS_PER_EDGE)?;
            let Edge { from, action, guard, .. } = self.incoming[edges.start];
            let after = self.findings[found.index()].states;
            let before = action.map_or(Ok(after), |action| logic.preimage(action, after))?;
            let reason = Reason {
                states: logic.diagrams().and(guard, before)?,
                next: Some((action, *found)),
            };
            edges.start += 1;
            match action {
                _ if reason.states == Diagram::FALSE => {}
                Some(_) => self.next_round.push((from, reason)),
                None => self.offer(from, reason),
            }
        }
        Ok(())
    }

    fn offer(&mut self, vertex: VertexId, reason: Reason) {
        let pending = &mut self.pending[vertex.index()];
        if pending.is_empty() {
            self.queue.push(Reverse((self.ranks[vertex.index()], vertex)));
        }
        pending.push(reason);
    }

    /// Records what is new among the states offered to a vertex.
    fn settle(&mut self, logic: &mut Logic<'_>, vertex: VertexId) -> Work<Option<FindingId>> {
        let reasons = &mut self.pending[vertex.index()];
        let mut offered: SmallVec<[_; 4]> = reasons.iter().map(|reason| reason.states).collect();
        let mut states = logic.diagrams().or_all(&mut offered)?;
        if let Some(reached) = &mut self.reached[vertex.index()] {
            states = reached.add(logic.diagrams(), states)?;
        }
        let reasons = reasons.drain(..);
        if states == Diagram::FALSE {
            return Ok(None);
        }
        self.reasons.extend(reasons);
        self.findings.push(Finding { states, reasons_end: self.reasons.len() });
        Ok(Some(FindingId::new(self.findings.len() - 1)))
    }

    /// Runs forwards from a bad start, each time for a reason that holds.
    fn follow(&self, logic: &mut Logic<'_>, mut found: FindingId, start: Start) -> Work<Run> {
        let lost = || Error::broken_theory("a run left the path that pushback predicted");
        let Start { history, mut configuration } = start;
        let mut run = Run::new(history, configuration.state.clone());
        loop {
            let begin =
                found.index().checked_sub(1).map_or(0, |before| self.findings[before].reasons_end);
            // The state is among the finding's, so if no other reason holds, the last one does.
            let (mut reason, others) = self.reasons
                [begin..self.findings[found.index()].reasons_end]
                .split_last()
                .ok_or_else(lost)?;
            for other in others {
                if configuration.satisfies(logic.tests(), other.states)? {
                    reason = other;
                    break;
                }
            }
            logic.budget().ticks(others.len() / 8)?;
            let Some((action, next)) = reason.next else { return Ok(run) };
            found = next;
            let Some(action) = action else { continue };
            logic.budget().tick()?;
            configuration.pass_time(logic.tests())?;
            logic.client().act(logic.arena(), action, &mut configuration.state);
            let mut chosen = Vec::new();
            if logic.arena().changes(action).chooses() {
                let tests = &*logic.tests();
                let fixed = |cell| {
                    (!Forget::Chosen(action).covers(tests.arena(), cell))
                        .then(|| configuration.key(tests, cell))
                };
                let cube = find_path(tests, self.findings[found.index()].states, fixed)?
                    .ok_or_else(lost)?;
                write_cube(logic.tests(), &cube, &mut configuration.state);
                chosen = chosen_values(logic.tests(), &cube, &configuration.state);
            }
            run.push(action, chosen);
        }
    }
}

/// How many links lead on from each item.
fn chain_lengths(links: &[Option<VertexId>]) -> Vec<u32> {
    let mut lengths = vec![0; links.len()];
    let mut unknown = Vec::new();
    for mut item in 0..links.len() {
        while let Some(next) = links[item].filter(|_| lengths[item] == 0) {
            unknown.push(item);
            item = next.index();
        }
        let mut length = lengths[item];
        while let Some(item) = unknown.pop() {
            length += 1;
            lengths[item] = length;
        }
    }
    lengths
}
