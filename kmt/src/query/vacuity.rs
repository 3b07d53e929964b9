//! Finds out whether a claim holds only because its program has no trace, and says why it has none.
//!
//! This runs beside every such claim that holds, and finding a trace can cost as much as the claim
//! did. So the work is bounded by counts, and what is not known within them gets no warning.

use super::session::Session;
use super::{Proviso, Solver};

use crate::base::{Budget, Error, ErrorKind, Fuel, HashSet, Work, excerpt};
use crate::engine::{Question, Schedule, decide};
use crate::language::notation::assignment_like;
use crate::language::{AnyTerm, Conditional, Connective, Layer};

use crate::semantics::{Listing, Shown, Trace, variables_of};
use crate::state::State;
use kmt_syntax::{Relation, Slip, deep};

/// Only so much of the start of a program is looked at.
const MOST_NODES: usize = 1000;
/// The room for the runs from one state, which is a few hundred steps.
const MEMORY_FOR_RUNS: u64 = 192 << 10;
/// A first turn for the strategies over words, or for most of the others.
const FUEL_FOR_ENGINE: Fuel = 100_000;
/// A precondition or a hypothesis is looked at whole, since the claim has read all of it anyway.
const FUEL_FOR_ASSUMPTIONS: Fuel = 1_000_000;
/// The engine lists a long trace whatever fuel is left, but its steps count as memory.
const MEMORY_FOR_ENGINE: u64 = 1 << 20;
/// So many tests that look like assignments are tried for one that is never true.
const MOST_SUSPECTS: usize = 8;

/// The warning for a relation that holds, with the position of the term that it is about.
pub(crate) fn warning(
    solver: &Solver,
    relation: Relation,
    is_negated: bool,
    terms: &[&dyn AnyTerm],
    proviso: &Proviso,
) -> Option<(usize, Slip)> {
    let of_proviso = || {
        absent_variable(&proviso.shown, terms, &solver.budget())
            .ok()
            .flatten()
            .or_else(|| rules_out_all(solver, relation, terms, proviso))
    };
    want_of_trace(solver, relation, is_negated, terms).or_else(|| Some((0, of_proviso()?)))
}

/// An [`absent_variable`] as an error, for callers that cannot be warned.
pub(super) fn absence(
    listed: &Shown,
    terms: &[&dyn AnyTerm],
    budget: &Budget,
) -> Work<Option<Error>> {
    Ok(absent_variable(listed, terms, budget)?.map(|slip| {
        let lines = Vec::from_iter([slip.message].into_iter().chain(slip.help));
        Error::new(ErrorKind::Sort, lines.join("; "))
    }))
}

/// The first of the listed variables that the terms lack.
fn absent_variable(listed: &Shown, terms: &[&dyn AnyTerm], budget: &Budget) -> Work<Option<Slip>> {
    let Some(listed) = listed.listed() else { return Ok(None) };
    let variables = variables_of(terms, budget)?;
    let absent = listed.iter().find(|var| variables.find(var).is_none());
    Ok(absent.map(|var| {
        Slip::absent_variable(var.as_str(), variables.iter().map(|it| it.name.as_str()))
    }))
}

/// That they rule out the traces of its term is just what `empty` claims, so there it takes all traces.
fn rules_out_all(
    solver: &Solver,
    relation: Relation,
    terms: &[&dyn AnyTerm],
    proviso: &Proviso,
) -> Option<Slip> {
    let (ignored, theory) = (proviso.ignored(terms)?, terms[0].theory());
    let traces = match relation {
        Relation::Empty => theory.join(Connective::Seq, &[]),
        Relation::Hoare => theory.join(Connective::Seq, &terms[..2]),
        Relation::Included => terms[0].keep(),
        _ => theory.join(Connective::Sum, terms),
    };
    let budget = || solver.budget().for_up_to(FUEL_FOR_ASSUMPTIONS);
    let is_meant = relation != Relation::Empty && terms.iter().any(|&term| says_zero(term));
    (!is_meant
        && is_proved_included(solver, [&*traces, &*ignored], budget())
        && !is_proved_empty(solver, &*traces, budget()))
    .then(Slip::no_trace_left)
}

/// A claim that is negated, or has `0` for a term, is about emptiness on purpose.
fn want_of_trace(
    solver: &Solver,
    relation: Relation,
    is_negated: bool,
    terms: &[&dyn AnyTerm],
) -> Option<(usize, Slip)> {
    let (position, programs) = match (relation, terms) {
        (Relation::Hoare, &[pre, ..]) if is_unsatisfiable(solver, pre) => {
            return Some((0, Slip::unsatisfiable_precondition()));
        }
        (Relation::Equiv | Relation::Included | Relation::Empty, _) => return None,
        _ if is_negated || terms.iter().any(|&term| says_zero(term)) => return None,
        (Relation::Hoare, &[pre, p, _]) => (1, vec![Start::of(Some(pre), p)]),
        (Relation::Same, &[p, q]) => (0, vec![Start::of(None, p), Start::of(None, q)]),
        (Relation::Refines, &[p, _]) => (0, vec![Start::of(None, p)]),
        _ => return None,
    };
    // The two sides of `same` have a trace together or not at all, so the easier one tells.
    let easiest = programs.iter().min_by_key(|start| (!start.is_whole, start.nodes))?;
    if !easiest.is_stuck(solver) {
        return None;
    }
    let mut slip = Slip::no_trace(relation);
    slip.help.extend(programs.iter().filter_map(|start| start.explain(solver)).flatten());
    slip.help.push("if that is the point, claim `empty` instead".into());
    let mut seen = HashSet::default();
    slip.help.retain(|help| seen.insert(help.clone()));
    Some((position, slip))
}

/// The `0` after a star is how `while true` ends, and says nothing of what is meant.
fn says_zero(term: &dyn AnyTerm) -> bool {
    let mut follows_star = false;
    term.factors().take(MOST_NODES).any(|part| {
        !std::mem::replace(&mut follows_star, is_star(part)) && matches!(part.layer(), Layer::Zero)
    })
}

fn is_star(term: &dyn AnyTerm) -> bool {
    matches!(term.layer(), Layer::Star(_))
}

fn is_unsatisfiable(solver: &Solver, test: &dyn AnyTerm) -> bool {
    let budget = || solver.budget().for_up_to(FUEL_FOR_ASSUMPTIONS);
    !matches!(test.layer(), Layer::One) && is_proved_empty(solver, test, budget())
}

/// The first parts of a sequence. If they have no trace, it has none.
struct Start<'a> {
    parts: Vec<&'a dyn AnyTerm>,
    /// How many of those are the precondition, which is not to blame.
    given: usize,
    nodes: usize,
    /// Whether the parts that are left out can always run.
    is_whole: bool,
}

impl<'a> Start<'a> {
    fn of(pre: Option<&'a dyn AnyTerm>, program: &'a dyn AnyTerm) -> Self {
        let mut start =
            Self { parts: Vec::new(), given: pre.iter().count(), nodes: 0, is_whole: true };
        let (mut room, mut needed) = (MOST_NODES, 0);
        let mut own: Vec<_> = program.factors().take(MOST_NODES).collect();
        // A network's last loop is large, and need not be looked into.
        while own.pop_if(|last| is_star(*last)).is_some() {}
        for part in pre.into_iter().chain(own) {
            let Some(left) = room_after(part, room) else {
                start.is_whole = false;
                break;
            };
            room = left;
            start.parts.push(part);
            if !always_runs(part) {
                (needed, start.nodes) = (start.parts.len(), MOST_NODES - room);
            }
        }
        start.parts.truncate(needed);
        start
    }

    fn is_stuck(&self, solver: &Solver) -> bool {
        self.parts.len() > self.given && has_no_trace(solver, &self.parts)
    }

    /// Names the first part that no run gets past, and a test there that may be meant to assign.
    fn explain(&self, solver: &Solver) -> Option<Vec<String>> {
        let counts: Vec<_> = (self.given + 1..=self.parts.len()).collect();
        let passable = counts.partition_point(|&count| !has_no_trace(solver, &self.parts[..count]));
        let stuck = &self.parts[self.given..*counts.get(passable)?];
        let last = *stuck.last()?;
        let leaves_loop = last.is_test() && matches!(stuck, [.., before, _] if is_star(*before));
        let place = match (leaves_loop, last.layer()) {
            (true, Layer::Zero) => "a loop never ends, and only a run that ends is a trace".into(),
            (true, _) => format!("no run leaves the loop with `{}`", excerpt(last)),
            (false, _) => format!("no run gets past `{}`", excerpt(last)),
        };
        let blamed = &stuck[stuck.len() - 1 - usize::from(leaves_loop)..];
        Some([place].into_iter().chain(repair(solver, blamed)).collect())
    }
}

/// What is left of `room` after the nodes of a term, where a shared one counts each time.
fn room_after(term: &dyn AnyTerm, room: usize) -> Option<usize> {
    let (mut waiting, mut room) = (vec![term], room.checked_sub(1)?);
    while let Some(term) = waiting.pop() {
        let parts = term.parts();
        room = room.checked_sub(parts.size_hint().0)?;
        waiting.extend(parts);
    }
    Some(room)
}

/// Whether its form shows that it has a trace from every state.
fn always_runs(term: &dyn AnyTerm) -> bool {
    deep(|| match term.layer() {
        Layer::Zero | Layer::Not(_) => false,
        Layer::One | Layer::Star(_) => true,
        Layer::Primitive(_) => !term.is_test(),
        Layer::Seq(_) => term.parts().all(always_runs),
        Layer::Sum(_) => {
            term.parts().any(always_runs)
                || Conditional::of(term)
                    .is_some_and(|it| it.then.iter().chain(it.otherwise.iter()).all(always_runs))
        }
    })
}

/// Whether a sequence is soon found to have no trace.
fn has_no_trace(solver: &Solver, sequence: &[&dyn AnyTerm]) -> bool {
    let term = sequence[0].theory().join(Connective::Seq, sequence);
    let budget = solver.clone().memory_limit(MEMORY_FOR_ENGINE).budget().for_up_to(FUEL_FOR_ENGINE);
    !runs_from_first_state(solver, &*term) && is_proved_empty(solver, &*term, budget)
}

/// Most programs do, and the interpreter shows it far sooner than the engine.
fn runs_from_first_state(solver: &Solver, term: &dyn AnyTerm) -> bool {
    let start = Trace::of_word(Vec::new(), State::default(), Vec::new(), Vec::new(), Vec::new());
    let budget = solver.clone().memory_limit(MEMORY_FOR_RUNS).budget();
    Listing::new(term, &start, usize::MAX, budget)
        .is_ok_and(|mut traces| matches!(traces.next(), Some(Ok(_))))
}

fn is_proved_empty(solver: &Solver, term: &dyn AnyTerm, budget: Budget) -> bool {
    is_proved_included(solver, [term, &*term.theory().join(Connective::Sum, &[])], budget)
}

/// Unlike a query, this has little fuel and replays no witness.
fn is_proved_included(solver: &Solver, terms: [&dyn AnyTerm; 2], budget: Budget) -> bool {
    let run =
        Session::new(solver, terms[0].theory(), budget).reason(terms, |logic, [left, right]| {
            decide(logic, Question { right, ..Question::of_emptiness(left) }, &Schedule::All)
        });
    matches!(run, Ok(None))
}

/// How to assign, for the test among `blamed` that most looks like an assignment.
fn repair(solver: &Solver, blamed: &[&dyn AnyTerm]) -> Option<String> {
    let (mut tests, mut guards, mut waiting) = (Vec::new(), HashSet::default(), blamed.to_vec());
    while let Some(term) = waiting.pop() {
        match term.layer() {
            // An `if` or a `while` has its condition both plain and negated.
            Layer::Not(guard) => guards.extend(guard.primitives()),
            Layer::Primitive(test) if term.is_test() => tests.push((test, term)),
            _ => waiting.extend(term.parts()),
        }
    }
    let suspects =
        tests.into_iter().filter(|(test, _)| !guards.contains(test)).filter_map(|(_, term)| {
            let test = excerpt(term);
            Some((term, assignment_like(term.theory().table(), &test)?, test))
        });
    let (_, assignment, test) =
        suspects.take(MOST_SUSPECTS).min_by_key(|(term, ..)| !has_no_trace(solver, &[*term]))?;
    Some(format!("`{test}` is a test; to assign, write `{assignment}`"))
}
