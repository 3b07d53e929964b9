//! Compares two long tests as lists of rules, in which the first that applies decides.
//!
//! One diagram of a firewall is huge. But the lists differ only where one rule of each comes first,
//! with different verdicts. Most pairs are ruled out because one of the two stands earlier in the
//! other's list too, or because they do not overlap.

use super::{Outcome, Strategy};
use crate::arena::{Arena, CellId, Formula, Formulas, Key};
use crate::base::{HashMap, List, Work};
use crate::engine::Run;
use crate::engine::problem::Problem;
use crate::logic::{Logic, Start};
use kmt_syntax::deep;
use smallvec::SmallVec;
use std::collections::BTreeSet;

/// A test that nests no deeper than this is one rule.
const RULE_DEPTH: u32 = 1;

/// Inclusive bounds on some cells' keys, one for each and ascending by cell, outside which a guard is false.
type Bounds = SmallVec<[(CellId, Key, Key); 5]>;

struct Rule {
    guard: Formula,
    verdict: bool,
    bounds: Bounds,
}

/// The last rule always applies, and no guard comes twice.
struct RuleList {
    rules: List<Rule>,
    positions: HashMap<Formula, usize>,
}

#[derive(Default)]
pub(super) struct RuleLists {
    lists: Vec<RuleList>,
    /// The left rule being compared, and the first right rule that it has yet to meet.
    next: (usize, usize),
    /// The right rules that stand no earlier in the left list than that one.
    candidates: BTreeSet<usize>,
}

impl Strategy for RuleLists {
    fn resume(&mut self, problem: &mut Problem<'_, '_>) -> Work<Outcome> {
        let (logic, question) = (&mut *problem.logic, problem.question);
        while let Some(&program) = [question.left, question.right].get(self.lists.len()) {
            let test = problem.goals.derivatives.accept(logic.arena_mut(), program)?;
            self.lists.push(RuleList::new(logic.arena(), test));
            self.candidates = (0..self.lists[self.lists.len() - 1].rules.len()).collect();
        }
        let [left, right] = &self.lists[..] else { unreachable!("there are two sides") };
        while let Some(own) = left.rules.get(self.next.0) {
            let twin = right.positions.get(&own.guard).copied();
            let candidates = self
                .candidates
                .range(self.next.1..)
                .take_while(|&&index| twin.is_none_or(|twin| index <= twin));
            for &index in candidates.take_while(|_| own.verdict || !question.is_inclusion) {
                let other = &right.rules[index];
                logic.budget().ticks(1 + (own.bounds.len() + other.bounds.len()) / 16)?;
                if own.verdict != other.verdict && overlap(&own.bounds, &other.bounds) {
                    let earlier = left.rules[..self.next.0].iter().chain(&right.rules[..index]);
                    if let Some(start) = first_in_both(logic, [own, other], earlier)? {
                        return Ok(Outcome::Fails(Run::new(start.history, start.moment.state)));
                    }
                }
                self.next.1 = index + 1;
            }
            if let Some(twin) = twin {
                self.candidates.remove(&twin);
            }
            self.next = (self.next.0 + 1, 0);
        }
        Ok(if logic.arena().all_changes().is_empty() { Outcome::Holds } else { Outcome::GivesUp })
    }
}

/// A start to which both rules apply and no earlier one does. Only an earlier rule that is found to
/// be in the way is taken out of the diagram.
fn first_in_both<'r>(
    logic: &mut Logic<'_>,
    both: [&Rule; 2],
    earlier: impl Iterator<Item = &'r Rule>,
) -> Work<Option<Start>> {
    let (own, other) = (logic.diagram(both[0].guard)?, logic.diagram(both[1].guard)?);
    let mut open = logic.diagrams().and(own, other)?;
    let budget = logic.budget().clone();
    let width = both[0].bounds.len() + both[1].bounds.len();
    // A rule is let through once the fuel has ended, so that the loop below notices.
    let mut unread = earlier.filter(|rule| {
        budget.ticks(1 + width / 16).is_err()
            || both.iter().all(|one| overlap(&one.bounds, &rule.bounds))
    });
    let mut near = Vec::new();
    'starts: while let Some(start) = logic.satisfy(open)? {
        for index in 0.. {
            if index == near.len() {
                let Some(rule) = unread.next() else { return Ok(Some(start)) };
                near.push(rule.guard);
            }
            budget.tick()?;
            let applies = logic.diagram(near[index])?;
            if start.moment.satisfies(logic.tests(), applies)? {
                open = logic.diagrams().and(open, !applies)?;
                continue 'starts;
            }
        }
    }
    Ok(None)
}

fn overlap(a: &Bounds, b: &Bounds) -> bool {
    let mut rest = &b[..];
    a.iter().all(|&(cell, low, high)| {
        while rest.first().is_some_and(|other| other.0 < cell) {
            rest = &rest[1..];
        }
        rest.first().is_none_or(|other| other.0 != cell || other.1 <= high && low <= other.2)
    })
}

impl RuleList {
    /// Reads `not g₁; not g₂; rest` as two rules that refuse, and then `rest`. Under a negation they accept.
    fn new(arena: &Arena, mut rest: Formula) -> Self {
        let (formulas, mut depths, mut is_negated) = (&arena.formulas, HashMap::default(), false);
        let mut list = Self { rules: List::new(), positions: HashMap::default() };
        while depth(formulas, rest, &mut depths) > RULE_DEPTH {
            is_negated ^= rest.is_negated();
            let parts = formulas.parts(rest);
            rest = parts
                .iter()
                .copied()
                .max_by_key(|&part| depth(formulas, part, &mut depths))
                .unwrap_or(Formula::TRUE);
            parts
                .iter()
                .filter(|&&part| part != rest)
                .for_each(|&part| list.push(arena, !part, is_negated));
        }
        // A sum of tests ends as the negation of its last, which is a better rule with its own sign.
        let is_sum = rest.is_negated() && rest.atom().is_none();
        list.push(arena, rest.negated_if(is_sum), is_sum == is_negated);
        list.push(arena, Formula::TRUE, is_sum != is_negated);
        list
    }

    fn push(&mut self, arena: &Arena, guard: Formula, verdict: bool) {
        arena.budget.spend(16);
        self.positions.entry(guard).or_insert_with(|| {
            let literals = if guard.atom().is_some() || guard.is_negated() {
                &[guard]
            } else {
                arena.formulas.parts(guard)
            };
            let bound = |literal: &Formula| {
                let atom = literal.atom()?;
                match (arena.cells.start_of(atom), arena.cells.end_of(atom), literal.is_negated()) {
                    ((cell, from), end, false) => {
                        Some((cell, from, end.map_or(Key::MAX, |end| end - 1)))
                    }
                    ((cell, from), None, true) => Some((cell, 0, from - 1)),
                    (_, Some(_), true) => None,
                }
            };
            let mut bounds: Bounds = literals.iter().filter_map(bound).collect();
            bounds.sort_unstable();
            bounds.dedup_by(|later, first| {
                let is_same = later.0 == first.0;
                if is_same {
                    *first = (first.0, later.1, later.2.min(first.2));
                }
                is_same
            });
            self.rules.push(Rule { guard, verdict, bounds });
            self.rules.len() - 1
        });
    }
}

fn depth(formulas: &Formulas, formula: Formula, known: &mut HashMap<Formula, u32>) -> u32 {
    let parts = formulas.parts(formula);
    if parts.is_empty() {
        return 0;
    }
    known.get(&formula.unsigned()).copied().unwrap_or_else(|| {
        let depth =
            1 + parts.iter().map(|&part| deep(|| depth(formulas, part, known))).max().unwrap_or(0);
        *known.entry(formula.unsigned()).or_insert(depth)
    })
}
