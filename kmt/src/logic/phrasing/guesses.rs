//! Comparisons that may well be parts of a condition.

use super::{Phrase, Word};
use crate::arena::{Arena, NewValue};
use crate::base::{Fuel, Work};
use crate::language::{Arithmetic, Compared, Comparison, VarId};
use crate::logic::Logic;
use crate::state::Var;

/// The most comparisons that are tried as parts of a case.
const MAX_GUESSES: usize = 60;
/// The most assignments that a guess is pushed back through.
const DEPTH: usize = 3;
/// A larger expression makes nothing easier to read, so nothing is substituted in it or for it.
const LARGEST_GUESS: u32 = 200;
/// A guess whose diagram takes more than this is dropped.
const FUEL_FOR_GUESS: Fuel = 200_000;

type Assignment<'a> = (VarId, &'a Arithmetic);

/// Those on `words`, the simplest first: comparisons of two of them, the query's own, and what its
/// assignments make of those.
pub(crate) fn guesses(logic: &mut Logic<'_>, words: &[Word]) -> Work<Vec<Phrase>> {
    let arena = logic.arena();
    let (assignments, mut all) = (assignments(arena), between_pairs(words));
    let mut level = in_the_query(arena, &assignments);
    for _ in 0..=DEPTH {
        let next = pushed_back(arena, &level, &assignments)?;
        all.extend(std::mem::replace(&mut level, next));
    }
    distinct_phrases(logic, words, all)
}

fn compared(left: &Arithmetic, comparison: Comparison, right: &Arithmetic) -> Compared {
    Compared { left: left.clone(), comparison, right: right.clone() }
}

fn assignments(arena: &Arena) -> Vec<Assignment<'_>> {
    let computed = arena.all_writes().filter_map(|(var, new)| match new {
        NewValue::Computed(value) => Some((*var, value)),
        _ => None,
    });
    computed.take(MAX_GUESSES).collect()
}

fn between_pairs(words: &[Word]) -> Vec<Compared> {
    let mut all = Vec::new();
    for (position, Word { operand: first, .. }) in words.iter().enumerate().take(MAX_GUESSES) {
        let ways = match first.sort().number() {
            Some(_) => &[Comparison::Equal, Comparison::Less, Comparison::Greater][..],
            None => &[Comparison::Equal],
        };
        let alike =
            words[position + 1..].iter().filter(|second| second.operand.sort() == first.sort());
        for second in alike.take(MAX_GUESSES) {
            all.extend(ways.iter().map(|&how| compared(first, how, &second.operand)));
        }
    }
    all.truncate(MAX_GUESSES / 2);
    all
}

/// Its tests, and that each assignment changes nothing.
fn in_the_query(arena: &Arena, assignments: &[Assignment<'_>]) -> Vec<Compared> {
    let is_kept =
        |&(var, value): &Assignment<'_>| compared(&arena.operand_of(var), Comparison::Equal, value);
    let tests = arena.words.comparisons.iter().take(MAX_GUESSES).cloned();
    tests.chain(assignments.iter().map(is_kept)).collect()
}

/// What is new when each is pushed back through each assignment.
fn pushed_back(
    arena: &Arena,
    level: &[Compared],
    assignments: &[Assignment<'_>],
) -> Work<Vec<Compared>> {
    let (mut next, is_small) = (Vec::new(), |part: &Arithmetic| part.size() <= LARGEST_GUESS);
    for Compared { left, comparison, right } in level {
        for &(var, value) in assignments {
            arena.budget.tick()?;
            if next.len() < MAX_GUESSES && [left, right, value].into_iter().all(is_small) {
                let [left, right] = [left, right]
                    .map(|side| side.substitute(&arena.variables.get(var).name, value));
                next.extend(
                    Some(compared(&left, *comparison, &right)).filter(|it| !level.contains(it)),
                );
            }
        }
    }
    Ok(next)
}

/// Those that are about `words` alone, are cheap, and say something that no earlier one does.
fn distinct_phrases(
    logic: &mut Logic<'_>,
    words: &[Word],
    all: Vec<Compared>,
) -> Work<Vec<Phrase>> {
    let (budget, mut phrases) = (logic.budget().clone(), Vec::<Phrase>::new());
    for guess in all {
        budget.ticks((guess.left.cost() + guess.right.cost()) * words.len() / 16)?;
        let of = |name: &Var| {
            words.iter().find(|word| logic.arena().variables.get(word.var).name == *name)
        };
        let about = guess.variables().map(of).collect::<Option<Vec<_>>>();
        let Some(&word) =
            about.as_ref().and_then(|about| about.first()).filter(|_| phrases.len() < MAX_GUESSES)
        else {
            continue;
        };
        let phrase = budget.with_fuel(FUEL_FOR_GUESS, || word.says(logic, guess.clone(), true))?;
        let is_new = |new: &Phrase| {
            phrases.iter().all(|old| old.diagram != new.diagram && old.diagram != !new.diagram)
        };
        phrases.extend(phrase.filter(|phrase| !phrase.diagram.is_constant() && is_new(phrase)));
    }
    Ok(phrases)
}
