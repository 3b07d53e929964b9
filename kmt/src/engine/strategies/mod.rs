//! The ways to solve a [`Problem`]. [`plans`] says when each runs.

mod at_once;
mod backward;
mod bisimulation;
mod concrete;
mod every_start;
mod induction;
mod languages;
mod plans;
mod reach;
mod results;
mod rule_lists;
mod runs;
mod shares;
mod shifting;
mod unrolling;
mod word_unrolling;

pub(super) use plans::{DIFFERENCES, ENDS, Length, Plan, RESULTS, STARTS, TRACES};
pub(super) use shares::{EVEN, Turns};

use super::Run;
use super::problem::Problem;
use crate::base::Work;
use crate::base::distinct;
use crate::logic::Diagram;

pub(super) trait Strategy {
    /// Works until it knows. If the fuel ends first, a later call goes on from about there. It must
    /// be right on any problem, since tests run it alone, and give up on one that it cannot take.
    fn resume(&mut self, problem: &mut Problem<'_, '_>) -> Work<Outcome>;

    fn progress(&self) -> Progress {
        Progress::Usual
    }

    /// Whether what it builds goes with it, and not into tables that the strategies share.
    fn owns_its_memory(&self) -> bool {
        false
    }
}

/// How a strategy is doing, which says how much its fuel counts against its share.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Progress {
    /// It is so early in its work that a high cost says little.
    Beginning,
    Usual,
    /// It is at the stage in which it mostly wins, if at all.
    Promising,
    /// What it has left to do grows little, or shrinks.
    Converging,
    /// It is taking a long loop a round at a time, or what it has left to do multiplies.
    Fading,
    /// It knows the verdict, and is working out the witness.
    Finishing,
}

impl Progress {
    /// That of a strategy which has been through `done` of `all` its cases.
    fn after((done, all): (usize, usize)) -> Self {
        match all / (done + 1) {
            ..8 => Progress::Converging,
            8..256 => Progress::Usual,
            256.. => Progress::Fading,
        }
    }
}

pub(super) enum Outcome {
    Holds,
    Fails(Run),
    /// The states in which the program's traces start, or end.
    States(Diagram),
    GivesUp,
}

pub(crate) fn strategy_names() -> impl Iterator<Item = &'static str> {
    let names = [TRACES, RESULTS, STARTS, ENDS].into_iter().flatten().map(|plan| plan.name);
    distinct(names).into_iter()
}
