//! When each strategy runs. Of two that are due, the earlier goes first.

use super::at_once::AtOnce;
use super::backward::{AllStarts, Backward};
use super::bisimulation::{Antichains, Bisimulation, UpToEquivalence};
use super::concrete::Concrete;
use super::languages::Languages;
use super::reach::{Condition, Reach};
use super::results::Results;
use super::rule_lists::RuleLists;
use super::shifting::Shifting;
use super::unrolling::{ByBdds, BySat, Unrolling};
use super::{Outcome, Strategy};
use crate::base::{Fuel, Work};
use crate::engine::automata::ByDiagrams;
use crate::engine::bits::Direction::{self, Backwards, Forwards};
use crate::engine::bits::Loops::{self, Chaining, Doubling};
use crate::engine::bits::Method;
use crate::engine::problem::{Problem, Table};
use crate::logic::Sat;

pub(crate) struct Plan {
    pub(crate) name: &'static str,
    /// The turns that it gets at a problem, if any.
    turns: fn(&Problem<'_, '_>) -> Option<Turns>,
    pub(crate) start: fn() -> Box<dyn Strategy>,
    pub(crate) length: Length,
    /// The kind of table that it reads in about linear time, where the others are quadratic.
    table: Option<Table>,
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
    pub(crate) fn turns_at(&self, problem: &Problem<'_, '_>) -> Option<Turns> {
        let turns = (self.turns)(problem)?;
        Some(match problem.table {
            None => turns,
            table if table == self.table => Turns { share: 80, ..Turns::EVEN },
            _ => Turns { waits: turns.waits + problem.unit / 2, ..turns },
        })
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Turns {
    /// What a strategy with an even share gets before this one's first turn.
    pub(crate) waits: Fuel,
    /// What it gets for each [`EVEN_SHARE`] steps of such a strategy.
    pub(crate) share: Fuel,
    /// What it gets in all.
    pub(crate) most: Option<Fuel>,
}

pub(crate) const EVEN_SHARE: Fuel = 10;

impl Turns {
    pub(crate) const EVEN: Turns = Turns { waits: 0, share: EVEN_SHARE, most: None };

    /// For a strategy that mostly answers early or not at all.
    fn short_cut(problem: &Problem<'_, '_>) -> Turns {
        Turns { most: Some(12 * problem.unit), ..Turns::EVEN }
    }
}

/// What a problem looks like, which says how likely each strategy is to win.
#[derive(Clone, Copy, PartialEq)]
enum Look {
    /// No loop and no arithmetic on machine integers, or else temporal tests.
    Plain,
    /// No loop, but arithmetic on machine integers.
    Circuit,
    /// Loops whose actions only choose among constants.
    Protocol,
    /// Loops with arithmetic.
    Counting,
}

/// The shares of a strategy, by [`Look`].
type Shares = [Fuel; 4];

fn look(problem: &Problem<'_, '_>) -> Look {
    match (problem.has_loop(), problem.computes()) {
        (true, true) => Look::Counting,
        (false, true) => Look::Circuit,
        (true, false) if !problem.is_temporal() => {
            if problem.grows() {
                Look::Counting
            } else {
                Look::Protocol
            }
        }
        (_, false) => Look::Plain,
    }
}

fn by_look(problem: &Problem<'_, '_>, shares: Shares) -> Option<Turns> {
    let share = shares[look(problem) as usize];
    (share > 0).then_some(Turns { share, ..Turns::EVEN })
}

/// Backward rounds settle most small problems, with a shortest witness, so they start first.
fn over_bits(problem: &Problem<'_, '_>, shares: Shares) -> Option<Turns> {
    let waits = if problem.computes() { 0 } else { 2 * problem.unit };
    in_a_theory(problem, Turns { waits, ..by_look(problem, shares)? })
}

/// Whether it loops over so much arithmetic that one turn of each strategy over diagrams takes a tenth of
/// a second. Concrete states, which need no circuit, then go first.
fn has_large_circuits(problem: &Problem<'_, '_>) -> bool {
    problem.unit > 50_000 && problem.has_loop() && !problem.is_plain_kat && problem.computes()
}

fn if_computes(problem: &Problem<'_, '_>, turns: Option<Turns>) -> Option<Turns> {
    turns.filter(|_| problem.computes())
}

const fn plan(
    name: &'static str,
    start: fn() -> Box<dyn Strategy>,
    turns: fn(&Problem<'_, '_>) -> Option<Turns>,
) -> Plan {
    Plan { name, turns, start, length: Length::Any, table: None }
}

const fn shortest(plan: Plan) -> Plan {
    Plan { length: Length::FewestActions, ..plan }
}

const fn concrete_states(turns: fn(&Problem<'_, '_>) -> Option<Turns>) -> Plan {
    Plan { length: Length::FewestRounds, ..plan("concrete states", start::<Concrete>, turns) }
}

const fn for_table(table: Table, plan: Plan) -> Plan {
    Plan { table: Some(table), ..plan }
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

fn in_a_theory(problem: &Problem<'_, '_>, turns: Turns) -> Option<Turns> {
    (!problem.is_plain_kat).then_some(turns)
}

/// Diagrams and SAT each blow up on guards that the other finds easy.
pub(crate) const TRACES: &[Plan] = &[
    concrete_states(|problem| {
        has_large_circuits(problem).then_some(Turns { share: 80, ..Turns::EVEN })
    }),
    plan(
        "bisimulation by diagrams",
        start::<Bisimulation<ByDiagrams, UpToEquivalence>>,
        |problem| {
            Some(if problem.is_plain_kat {
                Turns { waits: 2 * problem.unit, ..Turns::EVEN }
            } else {
                Turns::short_cut(problem)
            })
        },
    ),
    plan("at once by diagrams", start::<AtOnce<ByDiagrams>>, |problem| {
        in_a_theory(problem, Turns::short_cut(problem))
    }),
    shortest(plan("backward rounds", start::<Backward>, |problem| {
        in_a_theory(problem, Turns { share: 20, ..Turns::EVEN })
    })),
    plan("bisimulation by SAT", start::<Bisimulation<Sat, UpToEquivalence>>, |problem| {
        Some(if problem.is_plain_kat {
            Turns { share: 20, ..Turns::EVEN }
        } else {
            Turns::short_cut(problem)
        })
    }),
    plan("antichains", start::<Bisimulation<Sat, Antichains>>, |problem| {
        let turns = if problem.is_plain_kat {
            Turns { share: 20, ..Turns::EVEN }
        } else {
            Turns::short_cut(problem)
        };
        Some(Turns { waits: 2 * problem.unit, ..turns })
    }),
    plan("regular languages", start::<Languages>, |problem| {
        Languages::suits(problem).then_some(Turns {
            waits: problem.unit / 2,
            share: 320,
            most: None,
        })
    }),
    plan("at once by SAT", start::<AtOnce<Sat>>, |problem| {
        in_a_theory(problem, Turns::short_cut(problem))
    }),
    for_table(
        Table::OfTests,
        plan("rule lists", start::<RuleLists>, |problem| {
            in_a_theory(problem, Turns::short_cut(problem))
        }),
    ),
    plan("unrolling by diagrams", start::<Unrolling<ByBdds>>, |problem| {
        if_computes(problem, over_bits(problem, [0, 80, 0, 20]))
    }),
    plan(
        "doubling forwards",
        || Reach::start(method(Forwards, Doubling, RULE)),
        |problem| over_bits(problem, [0, 0, 50, 160]),
    ),
    for_table(
        Table::OfActions,
        plan(
            "chaining forwards",
            || Reach::start(method(Forwards, Chaining, RULE)),
            |problem| over_bits(problem, [1, 10, 240, 40]),
        ),
    ),
    for_table(
        Table::FromAnyStart,
        plan(
            "chaining backwards",
            || Reach::start(method(Backwards, Chaining, RULE)),
            |problem| (problem.table == Some(Table::FromAnyStart)).then_some(Turns::EVEN),
        ),
    ),
    concrete_states(|problem| {
        over_bits(problem, [0, 0, 100, 80]).filter(|_| !has_large_circuits(problem))
    }),
    plan(
        "doubling backwards",
        || Reach::start(method(Backwards, Doubling, RULE)),
        |problem| over_bits(problem, [0, 0, 0, 40]),
    ),
    plan("unrolling into SAT", start::<Unrolling<BySat>>, |problem| {
        if_computes(problem, over_bits(problem, [0, 80, 0, 20]))
    }),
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

pub(crate) const RESULTS: &[Plan] = &[
    plan(
        "bisimulation by diagrams",
        start::<ProofByTraces<Bisimulation<ByDiagrams, UpToEquivalence>>>,
        |problem| Some(Turns { most: Some(problem.unit), ..Turns::EVEN }),
    ),
    plan("unrolling by diagrams", start::<Unrolling<ByBdds>>, |problem| {
        if_computes(problem, by_look(problem, [0, 40, 0, 20]))
    }),
    for_table(
        Table::OfActions,
        plan(
            "chaining whole parts",
            || Results::start(method(Forwards, Chaining, WHOLE)),
            |problem| by_look(problem, [80, 5, 80, 10]),
        ),
    ),
    plan(
        "doubling forwards",
        || Results::start(method(Forwards, Doubling, RULE)),
        |problem| by_look(problem, [0, 0, 10, 40]),
    ),
    plan(
        "doubling backwards",
        || Results::start(method(Backwards, Doubling, RULE)),
        |problem| if_computes(problem, by_look(problem, [0, 0, 0, 20])),
    ),
    plan(
        "chaining forwards",
        || Results::start(method(Forwards, Chaining, RULE)),
        |problem| Some(Turns { waits: problem.unit, ..by_look(problem, [10, 5, 10, 10])? }),
    ),
    plan("unrolling into SAT", start::<Unrolling<BySat>>, |problem| {
        if_computes(problem, by_look(problem, [0, 40, 0, 10]))
    }),
    plan("backward rounds", start::<ProofByTraces<Backward>>, |problem| {
        Some(Turns { waits: problem.unit, ..Turns::short_cut(problem) })
    }),
];

pub(crate) const STARTS: &[Plan] = &[
    plan("backward rounds", start::<AllStarts>, |_| Some(Turns::EVEN)),
    plan(
        "doubling backwards",
        || Condition::start(method(Backwards, Doubling, RULE)),
        |problem| if_computes(problem, by_look(problem, [0, 10, 0, 40])),
    ),
];

/// Bits cannot hold naturals that grow, so then the ends are found as ranges.
fn unless_grows(problem: &Problem<'_, '_>, shares: Shares) -> Option<Turns> {
    by_look(problem, shares).filter(|_| !problem.grows())
}

pub(crate) const ENDS: &[Plan] = &[
    plan("shifting ranges", start::<Shifting>, |problem| problem.grows().then_some(Turns::EVEN)),
    plan(
        "chaining whole parts",
        || Condition::start(method(Forwards, Chaining, WHOLE)),
        |problem| unless_grows(problem, [20, 10, 20, 10]),
    ),
    plan(
        "chaining forwards",
        || Condition::start(method(Forwards, Chaining, RULE)),
        |problem| unless_grows(problem, [10, 10, 20, 10]),
    ),
    plan(
        "doubling forwards",
        || Condition::start(method(Forwards, Doubling, RULE)),
        |problem| unless_grows(problem, [0, 0, 10, 40]),
    ),
];
