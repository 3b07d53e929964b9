//! When each strategy runs. Of two that are due, the earlier goes first.

use super::at_once::AtOnce;
use super::backward::{AllStarts, Backward};
use super::bisimulation::{Antichains, Bisimulation, UpToEquivalence};
use super::concrete::Concrete;
use super::every_start::EveryStart;
use super::induction::Invariants;
use super::languages::Languages;
use super::reach::{Condition, Reach};
use super::results::Results;
use super::rule_lists::RuleLists;
use super::runs::Runs;
use super::shares::{
    CHAMPION, CONTENDER, EVEN, FAVOURITE, LAST_RESORT, OUTSIDER, RIVAL, Shares, Turns,
};
use super::shifting::Shifting;
use super::unrolling::{ByBdds, BySat, Unrolling};
use super::word_unrolling::WordUnrolling;
use super::{Outcome, Strategy};
use crate::base::Work;
use crate::engine::Observed;
use crate::engine::automata::ByDiagrams;
use crate::engine::bits::Direction::{self, Backwards, Forwards};
use crate::engine::bits::Loops::{self, Chaining, Doubling};
use crate::engine::bits::Method;
use crate::engine::problem::Problem;
use crate::engine::speciality::Speciality;
use crate::logic::Sat;

pub(crate) struct Plan {
    pub(crate) name: &'static str,
    /// The turns that it gets at a problem, if any.
    turns: fn(&Problem<'_, '_>) -> Option<Turns>,
    pub(crate) start: fn() -> Box<dyn Strategy>,
    pub(crate) length: Length,
    speciality: Option<Speciality>,
}

/// How long a strategy's run is, from best to worst.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(crate) enum Length {
    FewestActions,
    /// Of its loops, unless the states are very many.
    FewestRounds,
    Any,
}

impl Plan {
    /// A specialist has its first turn before the others have any.
    pub(crate) fn turns_at(&self, problem: &Problem<'_, '_>) -> Option<Turns> {
        match problem.speciality {
            None => (self.turns)(problem),
            // Several share this one, as they would any other problem.
            Some(Speciality::CostlyOperations) if self.speciality == problem.speciality => {
                (self.turns)(problem)
            }
            own if own == self.speciality => Some(Turns::of(RIVAL)),
            _ => (self.turns)(problem).map(|it| Turns { waits: it.waits + problem.unit / 2, ..it }),
        }
    }

    const fn finds(self, length: Length) -> Self {
        Self { length, ..self }
    }

    const fn best_at(self, speciality: Speciality) -> Self {
        Self { speciality: Some(speciality), ..self }
    }
}

const fn plan(
    name: &'static str,
    start: fn() -> Box<dyn Strategy>,
    turns: fn(&Problem<'_, '_>) -> Option<Turns>,
) -> Plan {
    Plan { name, turns, start, length: Length::Any, speciality: None }
}

fn start<S: Strategy + Default + 'static>() -> Box<dyn Strategy> {
    Box::<S>::default()
}

/// A few rules' worth, so that a protocol's rule is one relation and a table is not.
const RULE: usize = 400;
const WHOLE: usize = usize::MAX - 1;

const fn method(direction: Direction, loops: Loops, compile_up_to: usize) -> Method {
    Method { direction, loops, compile_up_to }
}

const NONE: Shares = Shares::NONE;

/// In plain KAT a bisimulation is the whole answer, and elsewhere it settles only what the axioms do.
fn bisimulating(problem: &Problem<'_, '_>, in_plain_kat: Turns) -> Turns {
    if problem.is_plain_kat { in_plain_kat } else { Turns::short_cut(problem) }
}

/// Diagrams are better at sums and SAT at products, and neither says beforehand. In a loop they only
/// find shallow runs, or prove those that soon end.
const UNROLLING: Shares = Shares { circuit: RIVAL, counting: OUTSIDER, ..NONE };

/// Any deep test reads as a list, so where there is no table it lets the others try first.
const RULE_LISTS: Plan = plan("rule lists", start::<RuleLists>, |problem| {
    (!problem.is_plain_kat).then(|| Turns::short_cut(problem).later(problem))
})
.best_at(Speciality::LeadingTable);

/// The strategies over words go first, since a turn of any over bits pays for whole circuits.
const RUNS: Plan = plan("concrete runs", start::<Runs>, |problem| {
    problem.computes().then(|| Turns::short_cut(problem))
})
.best_at(Speciality::CostlyOperations);

/// With no loop, it settles most arithmetic at once.
const WORD_UNROLLING: Plan = plan("unrolling on words", start::<WordUnrolling>, |problem| {
    Shares { circuit: RIVAL, counting: EVEN, ..NONE }.at_words(problem)
})
.best_at(Speciality::CostlyOperations);

/// While it is promising it is the favourite at traces. Sides that keep in step need few facts. With no
/// loop it only adds choices that the sides share.
const INVARIANTS: Plan = plan("invariants", start::<Invariants>, |problem| {
    match problem.question.observed {
        Observed::Results => Shares { circuit: EVEN, counting: OUTSIDER, ..NONE },
        _ => Shares { counting: CONTENDER, ..NONE },
    }
    .at_words(problem)
})
.best_at(Speciality::CostlyOperations);

pub(crate) const TRACES: &[Plan] = &[
    RUNS,
    // It gives up at once unless the starts are few.
    plan("every start", start::<EveryStart>, |problem| {
        Shares { circuit: EVEN, counting: CONTENDER, ..NONE }.at_words(problem)
    })
    .best_at(Speciality::CostlyOperations),
    WORD_UNROLLING,
    INVARIANTS,
    // Plain KAT has large guards, whose diagrams blow up more often than SAT does.
    plan(
        "bisimulation by diagrams",
        start::<Bisimulation<ByDiagrams, UpToEquivalence>>,
        |problem| Some(bisimulating(problem, Turns::of(EVEN).later(problem))),
    ),
    plan("at once", start::<AtOnce>, |problem| {
        (!problem.is_plain_kat).then(|| Turns::short_cut(problem))
    }),
    // It alone takes every theory. Where others run too, they win the large problems.
    plan("backward rounds", start::<Backward>, |problem| {
        (!problem.is_plain_kat).then(|| Turns::of(OUTSIDER).unless_large_circuit(problem))
    })
    .finds(Length::FewestActions),
    plan("bisimulation by SAT", start::<Bisimulation<Sat, UpToEquivalence>>, |problem| {
        Some(bisimulating(problem, Turns::of(OUTSIDER)))
    }),
    // They pay only where determinizing blows up, which a small problem cannot.
    plan("antichains", start::<Bisimulation<Sat, Antichains>>, |problem| {
        Some(bisimulating(problem, Turns::of(OUTSIDER)).later(problem))
    }),
    // Where it suits, it is hardly ever beaten once the smallest problems are gone.
    plan("regular languages", start::<Languages>, |problem| {
        Languages::suits(problem)
            .then_some(Turns { waits: problem.unit / 2, ..Turns::of(CHAMPION) })
    }),
    RULE_LISTS,
    plan("unrolling by diagrams", start::<Unrolling<ByBdds>>, |problem| {
        Some(UNROLLING.at_words(problem)?.unless_large_circuit(problem))
    }),
    // A counter takes as many rounds as it has values. A protocol is seldom deep.
    plan(
        "doubling forwards",
        || Reach::start(method(Forwards, Doubling, RULE)),
        |problem| Shares { protocol: CONTENDER, counting: FAVOURITE, ..NONE }.over_bits(problem),
    ),
    // Many processes that hardly meet have small diagrams, however many their states.
    plan(
        "chaining forwards",
        || Reach::start(method(Forwards, Chaining, RULE)),
        |problem| {
            Shares { plain: LAST_RESORT, circuit: EVEN, protocol: CHAMPION, counting: CONTENDER }
                .over_bits(problem)
        },
    )
    .best_at(Speciality::InnerTable),
    plan("chaining backwards", || Reach::start(method(Backwards, Chaining, RULE)), |_| None)
        .best_at(Speciality::TableFromAnyStart),
    // A few that share much have no small diagram. It reports its progress well, and so needs no more.
    plan("concrete states", start::<Concrete>, |problem| {
        Shares { protocol: RIVAL, counting: RIVAL, ..NONE }.over_bits(problem)
    })
    .finds(Length::FewestRounds)
    .best_at(Speciality::LongProgram),
    // For a narrow goal and a wide start.
    plan(
        "doubling backwards",
        || Reach::start(method(Backwards, Doubling, RULE)),
        |problem| Shares { counting: CONTENDER, ..NONE }.over_bits(problem),
    ),
    plan("unrolling into SAT", start::<Unrolling<BySat>>, |problem| UNROLLING.at_words(problem)),
];

/// Terms with the same traces have the same results, whatever their theory.
#[derive(Default)]
struct ProofByTraces<S>(S);

impl<S: Strategy> Strategy for ProofByTraces<S> {
    fn resume(&mut self, problem: &mut Problem<'_, '_>) -> Work<Outcome> {
        Ok(if matches!(self.0.resume(problem)?, Outcome::Holds) {
            Outcome::Holds
        } else {
            Outcome::GivesUp
        })
    }
}

/// The reasons are those for traces, but a relation between starts and ends favours whole parts.
pub(crate) const RESULTS: &[Plan] = &[
    RUNS,
    WORD_UNROLLING,
    INVARIANTS,
    RULE_LISTS,
    // Sides that are compared by results mostly differ in their first action, so one unit will do.
    plan(
        "bisimulation by diagrams",
        start::<ProofByTraces<Bisimulation<ByDiagrams, UpToEquivalence>>>,
        |problem| Some(Turns { most: Some(problem.unit), ..Turns::of(EVEN) }),
    ),
    // Loops that do not keep in step mostly go over the bits of a word, and so soon end.
    plan("unrolling by diagrams", start::<Unrolling<ByBdds>>, |problem| {
        Shares { counting: CONTENDER, ..UNROLLING }.at_words(problem)
    }),
    plan(
        "chaining whole parts",
        || Results::start(method(Forwards, Chaining, WHOLE)),
        |problem| {
            Shares { plain: RIVAL, circuit: EVEN, protocol: RIVAL, counting: EVEN }.at(problem)
        },
    )
    .best_at(Speciality::InnerTable),
    plan(
        "doubling forwards",
        || Results::start(method(Forwards, Doubling, RULE)),
        |problem| Shares { protocol: EVEN, counting: CONTENDER, ..NONE }.at(problem),
    ),
    // For a loop that multiplies, in effect, and whose results are then overwritten.
    plan(
        "doubling backwards",
        || Results::start(method(Backwards, Doubling, RULE)),
        |problem| Shares { counting: OUTSIDER, ..NONE }.at_words(problem),
    ),
    // It does the work of whole parts again, unless a part is too large for one relation.
    plan(
        "chaining forwards",
        || Results::start(method(Forwards, Chaining, RULE)),
        |problem| Some(Turns::of(EVEN).later(problem)),
    ),
    plan("unrolling into SAT", start::<Unrolling<BySat>>, |problem| {
        Shares { counting: RIVAL, ..UNROLLING }.at_words(problem)
    }),
    // For theories that have no bits.
    plan("backward rounds", start::<ProofByTraces<Backward>>, |problem| {
        Some(Turns::short_cut(problem).later(problem))
    }),
];

/// The reasons are those for results.
pub(crate) const DIFFERENCES: &[Plan] = &[
    plan(
        "chaining whole parts",
        || Results::start_for_differences(method(Forwards, Chaining, WHOLE)),
        |_| Some(Turns::of(RIVAL)),
    ),
    plan(
        "doubling forwards",
        || Results::start_for_differences(method(Forwards, Doubling, RULE)),
        |problem| Shares { protocol: EVEN, counting: FAVOURITE, ..NONE }.at(problem),
    ),
    plan(
        "chaining forwards",
        || Results::start_for_differences(method(Forwards, Chaining, RULE)),
        |problem| Some(Turns::of(EVEN).later(problem)),
    ),
];

pub(crate) const STARTS: &[Plan] = &[
    plan("backward rounds", start::<AllStarts>, |_| Some(Turns::of(EVEN))),
    plan(
        "doubling backwards",
        || Condition::start(method(Backwards, Doubling, RULE)),
        |problem| Shares { circuit: EVEN, counting: CONTENDER, ..NONE }.at_words(problem),
    ),
];

/// Bits cannot hold naturals that grow, so then the ends are found as ranges.
fn unless_grows(problem: &Problem<'_, '_>, shares: Shares) -> Option<Turns> {
    shares.at(problem).filter(|_| !problem.grows())
}

pub(crate) const ENDS: &[Plan] = &[
    plan("shifting ranges", start::<Shifting>, |problem| {
        problem.grows().then_some(Turns::of(EVEN))
    }),
    plan(
        "chaining whole parts",
        || Condition::start(method(Forwards, Chaining, WHOLE)),
        |problem| {
            unless_grows(
                problem,
                Shares { plain: OUTSIDER, circuit: EVEN, protocol: OUTSIDER, counting: EVEN },
            )
        },
    ),
    plan(
        "chaining forwards",
        || Condition::start(method(Forwards, Chaining, RULE)),
        |problem| {
            unless_grows(
                problem,
                Shares { plain: EVEN, circuit: EVEN, protocol: OUTSIDER, counting: EVEN },
            )
        },
    ),
    plan(
        "doubling forwards",
        || Condition::start(method(Forwards, Doubling, RULE)),
        |problem| unless_grows(problem, Shares { protocol: EVEN, counting: CONTENDER, ..NONE }),
    ),
];
