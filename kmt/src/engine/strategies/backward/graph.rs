//! The graph of goals, explored breadth first.
//!
//! Each goal carries a fact: what the guards of the runs that reach it say about the variables that
//! have not been written since. Combinations of guards that contradict the fact are never built.

use crate::arena::{ActionId, Formula, Program, Regex};
use crate::base::{HashMap, List, Work, id};
use crate::engine::automata::{ByDiagrams, Goal, Goals, StateSet};
use crate::engine::problem::Problem;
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

#[derive(Default)]
pub(super) struct Graph {
    pub(super) vertices: List<Vertex>,
    pub(super) edges: List<Edge>,
    index: HashMap<Goal, VertexId>,
    /// What remains of the level being explored, and the next level.
    level: List<VertexId>,
    frontier: List<VertexId>,
    /// The vertex whose expansion the fuel cut short, with its fact and its first edge.
    unfinished: Option<(VertexId, Diagram, usize)>,
    depth: usize,
}

impl Graph {
    pub(super) const ROOT: VertexId = VertexId::new(0);

    pub(super) fn size(&self) -> usize {
        self.vertices.len() + self.edges.len()
    }

    /// Every run of fewer actions than this lies in the graph. `None` if every run does.
    pub(super) fn depth(&self) -> Option<usize> {
        let is_explored =
            self.level.is_empty() && self.frontier.is_empty() && self.unfinished.is_none();
        (self.depth == 0 || !is_explored).then_some(self.depth)
    }

    /// Explores one action further.
    pub(super) fn expand_level(&mut self, problem: &mut Problem<'_, '_>) -> Work {
        let Problem { logic, goals, root, .. } = problem;
        if self.vertices.is_empty() {
            self.reach(logic, goals, *root, Diagram::TRUE)?;
            debug_assert_eq!(*self.frontier, [Self::ROOT]);
            self.level = std::mem::take(&mut self.frontier);
        }
        while let Some((from, care, first_edge)) = self.next_expansion(logic)? {
            self.edges.truncate(first_edge);
            match self.vertices[from.index()].goal {
                Goal::Within(state, StateSet::EMPTY) => {
                    let tail = self.expand_state(logic, goals, from, state)?;
                    self.level.extend(tail);
                }
                goal => {
                    for next in goals.successors(logic, &mut ByDiagrams, goal, care)? {
                        self.connect(logic, goals, from, Some(next.action), next.guard, next.goal)?;
                    }
                }
            }
            self.unfinished = None;
        }
        std::mem::swap(&mut self.level, &mut self.frontier);
        self.depth += 1;
        Ok(())
    }

    fn next_expansion(
        &mut self,
        logic: &mut Logic<'_>,
    ) -> Work<Option<(VertexId, Diagram, usize)>> {
        while let (None, Some(&from)) = (self.unfinished, self.level.last()) {
            let vertex = &mut self.vertices[from.index()];
            if vertex.waiting != Diagram::FALSE {
                let care = match vertex.expansions {
                    ..EXPANSIONS_WITH_FULL_FACT => vertex.waiting,
                    EXPANSIONS_WITH_ANY_FACT.. => !vertex.expanded,
                    _ => {
                        let weaker = Forget::Written.apply(logic.tests(), vertex.waiting)?;
                        logic.diagrams().and(weaker, !vertex.expanded)?
                    }
                };
                vertex.expanded = logic.diagrams().or(vertex.expanded, care)?;
                (vertex.waiting, vertex.expansions) = (Diagram::FALSE, vertex.expansions + 1);
                self.unfinished = Some((from, care, self.edges.len()));
            }
            self.level.pop();
        }
        Ok(self.unfinished)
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
        let behaviour = goals.derivatives.behaviour(logic.arena_mut(), state)?;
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
        logic.budget().tick()?;
        if guard == Diagram::FALSE {
            return Ok(None);
        }
        let fact = match (goal, action) {
            // One state alone has few edges, so a fact would cost more than it saves.
            (Goal::Within(_, StateSet::EMPTY), _) | (_, None) => Diagram::TRUE,
            (_, Some(action)) => Forget::WrittenBy(action).apply(logic.tests(), guard)?,
        };
        let to = self.reach(logic, goals, goal, fact)?;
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
        let id = self.index.get(&goal).copied().unwrap_or(VertexId::new(self.vertices.len()));
        if id.index() == self.vertices.len() {
            let difference = match goal {
                Goal::Within(state, StateSet::EMPTY) => {
                    Formula::TRUE.negated_if(state != Regex::ONE)
                }
                _ => goals.difference(logic, goal)?,
            };
            let difference = logic.diagram(difference)?;
            self.index.insert(goal, id);
            self.vertices.push(Vertex {
                goal,
                difference,
                expanded: Diagram::FALSE,
                waiting: Diagram::FALSE,
                expansions: 0,
            });
        }
        let vertex = &mut self.vertices[id.index()];
        let news = logic.diagrams().and(fact, !vertex.expanded)?;
        let waiting = logic.diagrams().or(vertex.waiting, news)?;
        if std::mem::replace(&mut vertex.waiting, waiting) == Diagram::FALSE
            && news != Diagram::FALSE
        {
            self.frontier.push(id);
        }
        Ok(id)
    }
}
