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
use crate::base::{Error, Work, id};
use crate::engine::Run;
use crate::logic::{Diagram, Forget, Logic, Start};
use smallvec::SmallVec;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

id! {
    /// What one round found at one node.
    FindingId
}

/// Some states at a node, and why they are bad.
#[derive(Clone, Copy)]
struct Reason {
    states: Diagram,
    /// The action, if any, that leads into an earlier finding. `None` is the node's own difference.
    next: Option<(Option<ActionId>, FindingId)>,
}

struct Finding {
    states: Diagram,
    /// Its reasons end here in the list of all reasons, and begin where the previous one's end.
    reasons_end: usize,
}

pub(super) struct Search {
    /// Sorted by target, with the bounds of each node's part.
    incoming: Vec<Edge>,
    incoming_bounds: Vec<usize>,
    /// A node comes after the one that it skips to, so a round visits each once.
    ranks: Vec<u32>,
    /// `None` where bad states come from one source, and so cannot come twice.
    reached: Vec<Option<Reached>>,
    pending: Vec<SmallVec<[Reason; 1]>>,
    queue: BinaryHeap<Reverse<(u32, VertexId)>>,
    next_round: Vec<(VertexId, Reason)>,
    findings: Vec<Finding>,
    reasons: Vec<Reason>,
}

impl Search {
    pub(super) fn new(graph: &Graph) -> Self {
        let count = graph.nodes.len();
        let mut incoming = graph.edges.clone();
        incoming.sort_by_key(|edge| edge.to);
        let mut incoming_bounds = vec![0; count + 1];
        let mut sources: Vec<_> =
            graph.nodes.iter().map(|n| usize::from(n.difference != Diagram::FALSE)).collect();
        let mut skips = vec![None; count];
        for edge in &incoming {
            incoming_bounds[edge.to.index() + 1] += 1;
            sources[edge.from.index()] += 1;
            if edge.action.is_none() {
                skips[edge.from.index()] = Some(edge.to);
            }
        }
        for node in 0..count {
            incoming_bounds[node + 1] += incoming_bounds[node];
        }
        let differences =
            graph.nodes.iter().enumerate().filter(|(_, node)| node.difference != Diagram::FALSE);
        Self {
            incoming,
            incoming_bounds,
            ranks: chain_lengths(&skips),
            reached: sources
                .into_iter()
                .map(|sources| (sources > 1).then(Reached::default))
                .collect(),
            pending: vec![SmallVec::new(); count],
            queue: BinaryHeap::new(),
            next_round: differences
                .map(|(i, node)| (VertexId::new(i), Reason { states: node.difference, next: None }))
                .collect(),
            findings: Vec::new(),
            reasons: Vec::new(),
        }
    }

    /// A shortest run to a difference, among those of fewer than `rounds` actions.
    pub(super) fn shortest_run(
        mut self,
        logic: &mut Logic<'_>,
        rounds: usize,
    ) -> Work<Option<Run>> {
        for _ in 0..rounds {
            if self.next_round.is_empty() {
                break;
            }
            if let Some(found) = self.round(logic)?
                && let Some(start) = logic.satisfy(self.findings[found.index()].states)?
            {
                return self.follow(logic, found, start).map(Some);
            }
        }
        Ok(None)
    }

    /// Every start from which a run reaches a difference.
    pub(super) fn all_starts(mut self, logic: &mut Logic<'_>) -> Work<Diagram> {
        let mut starts = Vec::new();
        while !self.next_round.is_empty() {
            starts.extend(self.round(logic)?.map(|found| self.findings[found.index()].states));
        }
        logic.diagrams.or_all(&mut starts)
    }

    /// Runs one round, and returns what it found at the root.
    fn round(&mut self, logic: &mut Logic<'_>) -> Work<Option<FindingId>> {
        logic.start_afresh();
        for index in 0..self.next_round.len() {
            let (node, reason) = self.next_round[index];
            self.offer(node, reason);
        }
        self.next_round.clear();
        let mut at_root = None;
        while let Some(Reverse((_, node))) = self.queue.pop() {
            let Some(found) = self.settle(logic, node)? else { continue };
            if node == Graph::ROOT {
                at_root = Some(found);
            }
            let after = self.findings[found.index()].states;
            for index in self.incoming_bounds[node.index()]..self.incoming_bounds[node.index() + 1]
            {
                logic.budget.tick()?;
                let Edge { from, action, guard, .. } = self.incoming[index];
                let before = action.map_or(Ok(after), |action| logic.preimage(action, after))?;
                let reason = Reason {
                    states: logic.diagrams.and(guard, before)?,
                    next: Some((action, found)),
                };
                match action {
                    _ if reason.states == Diagram::FALSE => {}
                    Some(_) => self.next_round.push((from, reason)),
                    None => self.offer(from, reason),
                }
            }
        }
        Ok(at_root)
    }

    fn offer(&mut self, node: VertexId, reason: Reason) {
        let pending = &mut self.pending[node.index()];
        if pending.is_empty() {
            self.queue.push(Reverse((self.ranks[node.index()], node)));
        }
        pending.push(reason);
    }

    /// Records what is new among the states offered to a node.
    fn settle(&mut self, logic: &mut Logic<'_>, node: VertexId) -> Work<Option<FindingId>> {
        let reasons = &mut self.pending[node.index()];
        let mut offered: SmallVec<[_; 4]> = reasons.iter().map(|reason| reason.states).collect();
        let mut states = logic.diagrams.or_all(&mut offered)?;
        if let Some(reached) = &mut self.reached[node.index()] {
            states = reached.add(&mut logic.diagrams, states)?;
        }
        let reasons = reasons.drain(..);
        if states == Diagram::FALSE {
            return Ok(None);
        }
        logic.budget.charge(size_of::<Finding>() + reasons.len() * size_of::<Reason>());
        self.reasons.extend(reasons);
        self.findings.push(Finding { states, reasons_end: self.reasons.len() });
        Ok(Some(FindingId::new(self.findings.len() - 1)))
    }

    /// Runs forwards from a bad start, each time for a reason that holds.
    fn follow(&self, logic: &mut Logic<'_>, mut found: FindingId, start: Start) -> Work<Run> {
        let lost = || Error::broken_theory("a run left the path that pushback predicted");
        let Start { history, mut moment } = start;
        let mut run = Run::new(history, moment.state.clone());
        loop {
            let begin =
                found.index().checked_sub(1).map_or(0, |before| self.findings[before].reasons_end);
            // The state is among the finding's, so if no other reason holds, the last one does.
            let (mut reason, others) = self.reasons
                [begin..self.findings[found.index()].reasons_end]
                .split_last()
                .ok_or_else(lost)?;
            for other in others {
                if logic.holds_at(other.states, &moment)? {
                    reason = other;
                    break;
                }
            }
            let Some((action, next)) = reason.next else { return Ok(run) };
            found = next;
            let Some(action) = action else { continue };
            logic.budget.tick()?;
            logic.pass_time(&mut moment)?;
            logic.client.act(action, &mut moment.state);
            let mut chosen = Vec::new();
            if logic.arena.effect(action).opaque.is_some() {
                let fixed = |cell| {
                    (!logic.is_forgotten(Forget::Opaque(action), cell))
                        .then(|| logic.key_at(cell, &moment))
                };
                let cube = logic
                    .find_path(self.findings[found.index()].states, fixed)?
                    .ok_or_else(lost)?;
                logic.write_cube(&cube, &mut moment.state);
                chosen = logic.cube_values(&cube);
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
