//! Two programs as lists of rules, a pair of rules at a time.
//!
//! One diagram of a firewall is huge. But two lists differ only where one rule of each comes first,
//! with different bodies. Most pairs are ruled out because one of the two stands earlier in the
//! other's list too, or because they do not overlap.

mod list;
mod region;

pub(super) use list::BoundedRule;
pub(super) use region::Region;

use super::Question;
use crate::arena::{Arena, Leaf, Program, RegexView};
use crate::base::{OrderedSet, Work};
use crate::logic::Logic;
use list::{MOST_LEADING, RuleList, head_and_tail};

/// Invariant: each start for which the first rules of the two sides have different bodies, and in an
/// inclusion the left one is not 0, lies in the region of a pair that is visited.
pub(super) struct Pairs {
    lists: [RuleList; 2],
    is_inclusion: bool,
    /// The left rule being compared, and the first right rule that it has yet to meet.
    next: (usize, usize),
    /// The right rules that stand no earlier in the left list than that one.
    candidates: OrderedSet<usize>,
}

impl Pairs {
    /// Unless neither side begins with a list, after a test that both begin with. So a question about
    /// two bodies under a test is a smaller one.
    pub(super) fn new(arena: &mut Arena, question: Question) -> Option<Self> {
        let (mut sides, mut lists) = ([question.left, question.right], <[RuleList; 2]>::default());
        let split = sides.map(|side| head_and_tail(arena, side));
        let head = split[usize::from(question.left == Program::ZERO)].0;
        if let RegexView::Leaf(Leaf::Test(test)) = arena.programs.view(head)
            && split.iter().all(|side| [head, Program::ZERO].contains(&side.0))
            && split.iter().any(|side| side.1 != Program::ONE)
        {
            lists.iter_mut().for_each(|list| list.push(arena, !test, Program::ZERO));
            sides = split.map(|(head, tail)| if head == Program::ZERO { head } else { tail });
        }
        let begins_with_list = [0, 1].map(|side| lists[side].read(arena, sides[side]));
        begins_with_list.contains(&true).then(|| Self {
            candidates: (0..lists[1].rules.len()).collect(),
            lists,
            is_inclusion: question.is_inclusion,
            next: (0, 0),
        })
    }

    /// How many rules of the left side are done with, and how many it has.
    pub(super) fn progress(&self) -> (usize, usize) {
        (self.next.0, self.lists[0].rules.len())
    }

    /// The first thing that `visit` finds. After that, or after a stop, it goes on with the same pair.
    pub(super) fn find_map<'l, T>(
        &mut self,
        logic: &mut Logic<'l>,
        mut visit: impl FnMut(&mut Logic<'l>, Region<'_>) -> Work<Option<T>>,
    ) -> Work<Option<T>> {
        let [left, right] = &self.lists;
        while let Some(own) = left.rules.get(self.next.0) {
            let twin = right.positions.get(&own.guard).copied();
            let last = twin.unwrap_or(right.rules.len());
            let matters = own.body != Program::ZERO || !self.is_inclusion;
            for &index in
                self.candidates.starting_at(&self.next.1).take_while(|&&it| matters && it <= last)
            {
                let other = &right.rules[index];
                logic.budget().ticks(1 + (own.bounds.len() + other.bounds.len()) / 16)?;
                if own.body != other.body && own.bounds.overlap(&other.bounds) {
                    let earlier = [&left.rules[..self.next.0], &right.rules[..index]];
                    if let Some(found) = visit(logic, Region::new([own, other], earlier))? {
                        return Ok(Some(found));
                    }
                }
                self.next.1 = index + 1;
            }
            self.candidates.remove(&last);
            self.next = (self.next.0 + 1, 0);
        }
        Ok(None)
    }
}

/// The question without the actions that both sides begin with. If that holds, so does the whole.
pub(super) fn without_common_start(arena: &mut Arena, question: Question) -> Question {
    let (mut shortest, mut sides) = (question, [question.left, question.right]);
    for _ in 0..MOST_LEADING {
        let [(head, left), (other, right)] = sides.map(|side| head_and_tail(arena, side));
        if head != other || left == right {
            break;
        } else if !matches!(arena.programs.view(head), RegexView::Leaf(Leaf::Test(_))) {
            shortest = Question { left, right, ..question };
        }
        sides = [left, right];
    }
    shortest
}
