//! The automata engine.
//!
//! 1. [`derivative`] gives each term an automaton, and [`goals`] pairs two of them, lazily.
//! 2. [`bisimulation`] tries to prove the goal from the KAT axioms and the tests alone.
//! 3. If some pair differs, [`graph`] and [`backward`] find out whether a run can reach it.

mod backward;
mod bisimulation;
mod derivative;
mod goals;
mod graph;
mod guards;
mod picture;
mod reached;

pub use picture::Automaton;
pub(crate) use picture::Outline;

use crate::arena::{Formula, Program, Regex};
use crate::base::Work;
use crate::engine::{Question, Run};
use crate::logic::{Diagram, Logic, Sat};
use backward::Search;
use bisimulation::Outcome;
use goals::{Goal, Goals};
use graph::Graph;
use guards::ByDiagrams;

/// A huge graph may have a short witness, so it is searched at this size, and at each multiple.
const FIRST_SEARCH_AT: usize = 1 << 14;
const SEARCH_GROWTH: usize = 8;

/// Outside plain KAT, bisimulation is only a short cut, and is given up after this many turns.
const TURNS_IN_A_THEORY: usize = 4;

/// A run on which the two sides differ, if there is one.
pub(crate) fn decide(logic: &mut Logic<'_>, question: Question) -> Work<Option<Run>> {
    if question.left == question.right || question.is_inclusion && question.left == Regex::ZERO {
        return Ok(None);
    }
    let mut goals = Goals::new(logic.budget.clone());
    let root = goals.root(question);
    match bisimulate(logic, &mut goals, root)? {
        Outcome::Proved => return Ok(None),
        Outcome::Refuted(run) => return Ok(Some(run)),
        Outcome::Open => {}
    }
    // The graph's first level can be huge, and a witness with no action needs none of it.
    let at_once = goals.difference(logic, root)?;
    let at_once = logic.diagram(at_once)?;
    if let Some(start) = logic.satisfy(at_once)? {
        return Ok(Some(Run::new(start.history, start.moment.state)));
    }
    let mut graph = Graph::new(logic, &mut goals, root)?;
    let mut next_search = FIRST_SEARCH_AT;
    while graph.expand_level(logic, &mut goals)? {
        if graph.size() >= next_search {
            next_search = graph.size() * SEARCH_GROWTH;
            if let Some(run) = Search::new(&graph).shortest_run(logic, graph.depth())? {
                return Ok(Some(run));
            }
        }
    }
    Search::new(&graph).shortest_run(logic, usize::MAX)
}

/// Diagrams and SAT each blow up on guards that the other finds easy, so they take turns with
/// growing fuel. SAT goes first where it gives the whole answer.
fn bisimulate(logic: &mut Logic<'_>, goals: &mut Goals, root: Goal) -> Work<Outcome> {
    let budget = logic.budget.clone();
    let is_plain = bisimulation::is_plain_kat(logic);
    let mut sat = Sat::new(budget.clone());
    let mut by_sat = is_plain;
    let mut fuel = 20_000 + 32 * (logic.arena.formulas.size() + logic.arena.programs.size());
    for turn in 0.. {
        if turn == TURNS_IN_A_THEORY && !is_plain {
            break;
        }
        let outcome = budget.with_fuel(fuel, || match by_sat {
            true => bisimulation::run(logic, goals, &mut sat, root, is_plain),
            false => bisimulation::run(logic, goals, &mut ByDiagrams, root, is_plain),
        })?;
        if let Some(outcome) = outcome {
            return Ok(outcome);
        }
        by_sat = !by_sat;
        fuel = fuel.saturating_mul(2);
    }
    Ok(Outcome::Open)
}

/// The states from which `program` has no trace.
pub(crate) fn without_trace(logic: &mut Logic<'_>, program: Program) -> Work<Formula> {
    let mut goals = Goals::new(logic.budget.clone());
    let root = goals.root(Question { left: program, right: Regex::ZERO, is_inclusion: true });
    let mut graph = Graph::new(logic, &mut goals, root)?;
    while graph.expand_level(logic, &mut goals)? {}
    let with_trace: Diagram = Search::new(&graph).all_starts(logic)?;
    logic.readable(!with_trace)
}
