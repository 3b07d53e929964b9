//! Asks kmt for a run, in up to three ways at once. No way is best at all programs, and none says beforehand.

use super::loops::Loops;
use super::{Ending, Goal, Program, Run, Statement, flattened};
use crate::{Limits, Unrolling};
use kmt::{Cancel, Error, Limit, Solver, Term, Verdict};
use kmt_theories::Typed;
use std::sync::mpsc::{Sender, channel};
use std::thread::{self, Scope};
use std::time::Duration;

/// The exact term has this long alone, which is enough for most.
const BEFORE_INDUCTION: Duration = Duration::from_millis(30);
const BEFORE_NEAR: Duration = Duration::from_millis(500);

/// Each loop multiplies the size of those in it.
const INDUCTION_LOOPS: usize = 3;
const INDUCTION_DEPTHS: [usize; 2] = [1, 2];

/// Whether some run meets a goal.
#[derive(Clone, Debug)]
pub enum Search {
    /// None does.
    Nothing,
    /// This one does.
    Found(Run),
    /// That is unknown.
    Stopped(Limit),
    /// kmt is at fault, in this way.
    Broken(String),
}

#[derive(Clone, Copy)]
enum Way {
    Exact,
    /// A proof often asserts its loop's invariant in each round. This can only show that there is no run.
    Induction,
    /// Some loops are easier as loops than as long circuits. This may have gaps that the exact term has not.
    Near,
}

type Answer = (Way, Result<Verdict<Typed>, Error>);

struct Race<'scope, 'env> {
    scope: &'scope Scope<'scope, 'env>,
    answers: Sender<Answer>,
    cancel: Cancel,
    limits: Limits,
}

impl Race<'_, '_> {
    /// Tries the terms in turn, for as long as they have traces. The lesser ways get half the memory each.
    fn enter(&self, way: Way, terms: Vec<Result<Term<Typed>, Error>>) -> std::io::Result<()> {
        if terms.is_empty() {
            return Ok(());
        }
        let memory =
            if matches!(way, Way::Exact) { self.limits.memory } else { self.limits.memory / 2 };
        let (solver, answers, limits) = (
            Solver::new().memory_limit(memory).cancel_with(&self.cancel),
            self.answers.clone(),
            self.limits,
        );
        let solve = move || {
            for term in terms {
                let timed = limits.time_left().into_iter().fold(solver.clone(), Solver::timeout);
                let verdict = term.and_then(|term| timed.empty(&term));
                let has_trace = matches!(verdict, Ok(Verdict::Fails(_)));
                if answers.send((way, verdict)).is_err() || !has_trace {
                    break;
                }
            }
        };
        thread::Builder::new().spawn_scoped(self.scope, solve).map(drop)
    }
}

impl Program<'_> {
    /// Decides that, unless a limit is reached.
    pub fn search(&self, goal: Goal, limits: Limits) -> Search {
        thread::scope(|scope| {
            let (answers, received) = channel();
            let (race, mut referee) = (
                Race { scope, answers, cancel: Cancel::new(), limits },
                Referee { exact: self, near: None, goal, limits, stopped: None },
            );
            if let Err(error) = race.enter(Way::Exact, vec![self.term(goal, Loops::Exact)]) {
                return Search::Broken(error.to_string());
            }
            let mut result = None;
            for (way, wait) in [(Way::Induction, BEFORE_INDUCTION), (Way::Near, BEFORE_NEAR)] {
                result = result.or_else(|| {
                    referee.judge(std::iter::from_fn(|| received.recv_timeout(wait).ok()))
                });
                // Without a thread, the exact term is still being decided.
                let _ = result.is_none().then(|| race.enter(way, referee.terms(way)));
            }
            let Race { answers, cancel, .. } = race;
            drop(answers);
            let result = result.or_else(|| referee.judge(received.iter()));
            cancel.cancel();
            result
                .or(referee.stopped)
                .unwrap_or_else(|| Search::Broken("no search has ended".into()))
        })
    }
}

struct Referee<'p, 'm> {
    exact: &'p Program<'m>,
    near: Option<Program<'m>>,
    goal: Goal,
    limits: Limits,
    /// What became of the exact term, if that settled nothing.
    stopped: Option<Search>,
}

impl Referee<'_, '_> {
    /// None, if that way has nothing to add.
    fn terms(&mut self, way: Way) -> Vec<Result<Term<Typed>, Error>> {
        let Program { module, body, statements, has_unrolled_far, .. } = self.exact;
        let loops = flattened(statements).filter(|it| matches!(it, Statement::Loop(_))).count();
        match way {
            _ if self.limits.is_late() => Vec::new(),
            Way::Induction if (1..=INDUCTION_LOOPS).contains(&loops) => INDUCTION_DEPTHS
                .map(|depth| self.exact.term(self.goal, Loops::Inductive(depth)))
                .into(),
            Way::Near if *has_unrolled_far => {
                self.near = crate::machine::translate(module, *body, self.limits, Unrolling::Near);
                self.near.iter().map(|near| near.term(self.goal, Loops::Exact)).collect()
            }
            _ => Vec::new(),
        }
    }

    /// The first answer that settles the search.
    fn judge(&mut self, mut answers: impl Iterator<Item = Answer>) -> Option<Search> {
        answers.find_map(|(way, verdict)| match (way, &self.near) {
            (Way::Exact, _) => match self.exact.search_result(self.goal, verdict, self.limits) {
                stopped @ Search::Stopped(Limit::Memory) => {
                    self.stopped = Some(stopped);
                    None
                }
                settled => Some(settled),
            },
            (Way::Near, Some(near)) => Some(near.search_result(self.goal, verdict, self.limits))
                .filter(|result| {
                    match result {
                        // For another goal, the runs that reach a gap are lost.
                        Search::Nothing => self.goal == Goal::PanicOrGap,
                        Search::Found(Run { ending: Ending::Panic(_), guess: None, .. }) => true,
                        _ => false,
                    }
                }),
            _ => matches!(verdict, Ok(Verdict::Holds)).then_some(Search::Nothing),
        })
    }
}
