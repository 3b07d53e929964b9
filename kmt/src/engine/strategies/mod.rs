//! The ways to solve a [`Problem`], and when each runs.

mod at_once;
mod backward;
mod bisimulation;

pub(crate) use backward::without_trace;

use super::Run;
use super::automata::ByDiagrams;
use super::problem::Problem;
use crate::base::{Fuel, Work};
use crate::logic::Sat;
use at_once::AtOnce;
use backward::Backward;
use bisimulation::Bisimulation;

pub(super) trait Strategy {
    /// Works until it knows. If the fuel ends first, a later call goes on from about there. It must
    /// be right on any problem, since tests run it alone, and give up on one that it cannot take.
    fn resume(&mut self, problem: &mut Problem<'_, '_>) -> Work<Outcome>;
}

pub(super) enum Outcome {
    Holds,
    Fails(Run),
    GivesUp,
}

pub(super) struct Plan {
    pub(super) name: &'static str,
    /// The turns that it gets at a problem, if any. This must be cheap.
    pub(super) turns: fn(&Problem<'_, '_>) -> Option<Turns>,
    pub(super) start: fn() -> Box<dyn Strategy>,
}

/// Amounts are in units of fuel that grow with the problem's size.
#[derive(Clone, Copy)]
pub(super) struct Turns {
    /// What the others get before its first turn.
    pub(super) waits: Fuel,
    /// What it gets for each unit that a strategy of share 1 gets.
    pub(super) share: Fuel,
    /// What it gets in all.
    pub(super) most: Option<Fuel>,
}

impl Turns {
    pub(super) const EVEN: Turns = Turns { waits: 0, share: 1, most: None };
    /// For a strategy that mostly answers early or not at all.
    const SHORT_CUT: Turns = Turns { most: Some(12), ..Turns::EVEN };
}

fn start<S: Strategy + Default + 'static>() -> Box<dyn Strategy> {
    Box::<S>::default()
}

/// Of two that are due, the earlier goes first. Diagrams and SAT each blow up on guards that the
/// other finds easy.
pub(super) const PLANS: &[Plan] = &[
    Plan {
        name: "bisimulation by diagrams",
        turns: |problem| {
            Some(if problem.is_plain_kat {
                Turns { waits: 1, ..Turns::EVEN }
            } else {
                Turns::SHORT_CUT
            })
        },
        start: start::<Bisimulation<ByDiagrams>>,
    },
    Plan {
        name: "at once by diagrams",
        turns: |problem| (!problem.is_plain_kat).then_some(Turns::SHORT_CUT),
        start: start::<AtOnce<ByDiagrams>>,
    },
    Plan {
        name: "backward",
        turns: |problem| (!problem.is_plain_kat).then_some(Turns::EVEN),
        start: start::<Backward>,
    },
    Plan {
        name: "bisimulation by SAT",
        turns: |problem| {
            Some(if problem.is_plain_kat {
                Turns { share: 2, ..Turns::EVEN }
            } else {
                Turns::SHORT_CUT
            })
        },
        start: start::<Bisimulation<Sat>>,
    },
    Plan {
        name: "at once by SAT",
        turns: |problem| (!problem.is_plain_kat).then_some(Turns::SHORT_CUT),
        start: start::<AtOnce<Sat>>,
    },
];

pub(crate) fn strategy_names() -> impl Iterator<Item = &'static str> {
    PLANS.iter().map(|plan| plan.name)
}
