//! The kinds of problem that one strategy reads in about linear time, and the others do not.

use super::problem::Problem;
use super::rules::without_common_start;
use super::{Observed, Question};
use crate::arena::{Arena, Leaf, Program, RegexView};
use crate::base::Fuel;

/// A list of this many rules is taken for a table. Below it, every strategy takes a millisecond.
const TABLE_RULES: usize = 256;
/// With a greater unit, one turn of each strategy over diagrams takes a tenth of a second.
const LARGE_UNIT: Fuel = 50_000;

/// A protocol has more parts than this, and a function mostly fewer.
const LONG_PROGRAM: usize = 300;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Speciality {
    /// A table of tests, or one with which a side begins where nothing loops.
    LeadingTable,
    /// Any other, in a program that is asked for any trace and that no test begins.
    TableFromAnyStart,
    InnerTable,
    /// A long program that loops over so much arithmetic that its circuits are costly.
    LongProgram,
    /// A short one whose circuits are costly even so, which takes products or quotients.
    CostlyOperations,
}

impl Speciality {
    pub(super) fn of(problem: &mut Problem<'_, '_>) -> Option<Self> {
        if problem.is_plain_kat {
            return None;
        }
        Self::of_table(problem.logic.arena_mut(), problem.question).or_else(|| {
            let is_long = problem.logic.arena().programs.size() > LONG_PROGRAM;
            let is_searched = problem.has_loop() && problem.question.observed == Observed::Traces;
            let kind = if is_long {
                is_searched.then_some(Self::LongProgram)
            } else {
                Some(Self::CostlyOperations)
            };
            kind.filter(|_| problem.unit > LARGE_UNIT && problem.computes())
        })
    }

    fn of_table(arena: &mut Arena, question: Question) -> Option<Self> {
        if arena.all_changes().is_empty() {
            // A rule has some eight conjuncts.
            return (arena.formulas.size() > 8 * TABLE_RULES).then_some(Self::LeadingTable);
        } else if arena.rule_lists.longest() < TABLE_RULES {
            return None;
        }
        let (rest, programs) = (without_common_start(arena, question), &arena.programs);
        let is_table =
            |part| arena.rule_lists.of(part).is_some_and(|rules| rules.len() >= TABLE_RULES);
        let is_test = |part| matches!(programs.view(part), RegexView::Leaf(Leaf::Test(_)));
        let is_leading = |mut part| loop {
            match programs.view(part) {
                _ if is_table(part) => return true,
                RegexView::Seq(first, second) => part = if is_test(first) { second } else { first },
                _ => return false,
            }
        };
        let has_precondition =
            matches!(programs.view(question.left), RegexView::Seq(first, _) if is_test(first));
        if !programs.has_star() && [rest.left, rest.right].into_iter().any(is_leading) {
            Some(Self::LeadingTable)
        } else if !programs.under(&[question.left, question.right]).into_iter().any(is_table) {
            None
        } else if question.right == Program::ZERO && !has_precondition {
            Some(Self::TableFromAnyStart)
        } else {
            Some(Self::InnerTable)
        }
    }
}
