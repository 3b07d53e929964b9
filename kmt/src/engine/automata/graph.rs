//! The graph of goals, explored breadth first.
//!
//! Each goal carries a fact: what the guards of the runs that reach it say about the variables that
//! have not been written since. Combinations of guards that contradict the fact are never built.

use super::goals::{Goal, Goals, StateSet};
use super::guards::ByDiagrams;
use crate::arena::{ActionId, Formula, Program, Regex};
use crate::base::{HashMap, Work, id};
use crate::logic::{Diagram, Forget, Logic};

id! {
    /// A goal in the graph.
    VertexId
}

/// A goal whose fact has grown this often keeps only what it says of variables that no action
/// writes, and then nothing. That bounds the repeated work.
const EXPANSIONS_WITH_FULL_FACT: u8 = 1;
const EXPANSIONS_WITH_ANY_FACT: u8 = 4;

pub(super) struct Vertex {
    goal: Goal,
    /// Where the goal is false with no further action.
    pub(super) difference: Diagram,
    /// The part of the fact for which edges exist, and the part that is waiting for them.
    expanded: Diagram,
    waiting: Diagram,
    expansions: u8,
}

#[derive(Clone, Copy)]
pub(super) struct Edge {
    pub(super) from: VertexId,
    pub(super) to: VertexId,
    /// `None` goes on to a state's tail without acting. Such edges form no cycle.
    pub(super) action: Option<ActionId>,
    pub(super) guard: Diagram,
}

pub(super) struct Graph {
    pub(super) nodes: Vec<Vertex>,
    pub(super) edges: Vec<Edge>,
    index: HashMap<Goal, VertexId>,
    frontier: Vec<VertexId>,
    depth: usize,
}

impl Graph {
    pub(super) const ROOT: VertexId = VertexId::new(0);

    pub(super) fn new(logic: &mut Logic<'_>, goals: &mut Goals, root: Goal) -> Work<Self> {
        let (nodes, edges) = (Vec::with_capacity(16), Vec::with_capacity(16));
        let index = HashMap::with_capacity_and_hasher(16, Default::default());
        let mut graph = Self { nodes, edges, index, frontier: Vec::new(), depth: 0 };
        graph.reach(logic, goals, root, Diagram::TRUE)?;
        Ok(graph)
    }

    pub(super) fn size(&self) -> usize {
        self.nodes.len() + self.edges.len()
    }

    /// Every run of fewer actions than this lies in the graph.
    pub(super) fn depth(&self) -> usize {
        self.depth
    }

    /// Explores one action further, and says whether anything is left.
    pub(super) fn expand_level(&mut self, logic: &mut Logic<'_>, goals: &mut Goals) -> Work<bool> {
        let mut level = std::mem::take(&mut self.frontier);
        while let Some(from) = level.pop() {
            let node = &mut self.nodes[from.index()];
            let mut care = std::mem::replace(&mut node.waiting, Diagram::FALSE);
            if care == Diagram::FALSE {
                continue;
            }
            node.expansions += 1;
            if node.expansions > EXPANSIONS_WITH_ANY_FACT {
                care = !node.expanded;
            } else if node.expansions > EXPANSIONS_WITH_FULL_FACT {
                let weaker = logic.forget(Forget::Written, care)?;
                care = logic.diagrams.and(weaker, !node.expanded)?;
            }
            node.expanded = logic.diagrams.or(node.expanded, care)?;
            match node.goal {
                Goal::Within(state, StateSet::EMPTY) => {
                    level.extend(self.expand_state(logic, goals, from, state)?)
                }
                goal => {
                    for next in goals.successors(logic, &mut ByDiagrams, goal, care)? {
                        self.connect(logic, goals, from, Some(next.action), next.guard, next.goal)?;
                    }
                }
            }
        }
        self.depth += 1;
        Ok(!self.frontier.is_empty())
    }

    /// Expands the goal that one state has no trace. Returns its tail, which is on the same level.
    fn expand_state(
        &mut self,
        logic: &mut Logic<'_>,
        goals: &mut Goals,
        from: VertexId,
        state: Program,
    ) -> Work<Option<VertexId>> {
        if state == Regex::ONE {
            return Ok(None);
        }
        let behaviour = goals.derivatives.behaviour(logic.arena, state)?;
        for index in 0..goals.derivatives.moves(&behaviour).len() {
            let found = goals.derivatives.moves(&behaviour)[index];
            let guard = logic.diagram(found.guard)?;
            self.connect(
                logic,
                goals,
                from,
                Some(found.action),
                guard,
                Goal::Within(found.target, StateSet::EMPTY),
            )?;
        }
        let skip = logic.diagram(behaviour.skip)?;
        self.connect(logic, goals, from, None, skip, Goal::Within(behaviour.tail, StateSet::EMPTY))
    }

    fn connect(
        &mut self,
        logic: &mut Logic<'_>,
        goals: &mut Goals,
        from: VertexId,
        action: Option<ActionId>,
        guard: Diagram,
        goal: Goal,
    ) -> Work<Option<VertexId>> {
        logic.budget.tick()?;
        if guard == Diagram::FALSE {
            return Ok(None);
        }
        let fact = match (goal, action) {
            // One state alone has few edges, so a fact would cost more than it saves.
            (Goal::Within(_, StateSet::EMPTY), _) | (_, None) => Diagram::TRUE,
            (_, Some(action)) => logic.forget(Forget::WrittenBy(action), guard)?,
        };
        let to = self.reach(logic, goals, goal, fact)?;
        logic.budget.charge(2 * size_of::<Edge>());
        self.edges.push(Edge { from, to, action, guard });
        Ok(Some(to))
    }

    fn reach(
        &mut self,
        logic: &mut Logic<'_>,
        goals: &mut Goals,
        goal: Goal,
        fact: Diagram,
    ) -> Work<VertexId> {
        let id = *self.index.entry(goal).or_insert(VertexId::new(self.nodes.len()));
        if id.index() == self.nodes.len() {
            let difference = match goal {
                Goal::Within(state, StateSet::EMPTY) => {
                    Formula::TRUE.negated_if(state != Regex::ONE)
                }
                _ => goals.difference(logic, goal)?,
            };
            let difference = logic.diagram(difference)?;
            // With room for what a search keeps about the node.
            logic.budget.charge(size_of::<Vertex>() + 128);
            self.nodes.push(Vertex {
                goal,
                difference,
                expanded: Diagram::FALSE,
                waiting: Diagram::FALSE,
                expansions: 0,
            });
        }
        let node = &mut self.nodes[id.index()];
        let news = logic.diagrams.and(fact, !node.expanded)?;
        if node.waiting == Diagram::FALSE && news != Diagram::FALSE {
            self.frontier.push(id);
        }
        node.waiting = logic.diagrams.or(node.waiting, news)?;
        Ok(id)
    }
}
