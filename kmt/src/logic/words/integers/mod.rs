//! Satisfiability over the integers, where `a % b < b` is one line and not a circuit.
//!
//! The search keeps a point within the bounds so far, evaluates the condition there, and splits only on
//! what that gets wrong. Each bound knows the choices that it rests on, so a refutation that does not
//! use the latest one skips its alternatives.
//!
//! Invariant: whatever is required follows from the condition, the definitions and the choices in its
//! reason, and the alternatives of a choice leave out no case.

mod form;
mod lattice;
mod nonlinear;
mod products;
mod requirements;
mod simplex;
mod translation;

use super::{Answer, Cone, Model, Valuation, Word, Words};
use crate::arena::Formula;
use crate::base::{HashMap, Int, List, Work};
use form::{Form, Unknown};
use kmt_syntax::deep;
use lattice::Lattice;
use simplex::{Consistent, Reason};
use translation::{Fact, Translation};

/// An unknown with no more room than this counts wraps, and is made an integer before all else.
const NARROW: Int = Int::of(4);

type Alternatives = List<List<Fact>>;

/// Alternatives of which one must hold.
struct Choice {
    alternatives: Alternatives,
    reason: Reason,
    /// It need not be made while this is right at the present point.
    about: Subject,
}

enum Subject {
    Condition(Formula),
    Value(Unknown, Word),
}

/// What the search has taken on since its latest choice, and so must not take on again.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Done {
    Required(Formula),
    Defined(Unknown),
    Chosen(usize),
    /// An equation, times a factor.
    Multiplied(Unknown, Unknown),
}

enum Step {
    /// More is required, and the point must be repaired.
    Again,
    Choose(Alternatives, Reason),
    End(Ending),
}

enum Ending {
    Satisfied,
    Refuted(Reason),
    /// The point obeys all that is known, and is still wrong.
    Stuck,
}

impl From<Consistent> for Step {
    fn from(required: Consistent) -> Self {
        required.map_or_else(|reason| Step::End(Ending::Refuted(reason)), |()| Step::Again)
    }
}

struct Search<'a> {
    translation: Translation<'a>,
    goal: (Formula, &'a Cone),
    valuation: &'a mut Valuation,
    done: HashMap<Done, Reason>,
    trail: List<Done>,
    choices: List<Choice>,
    /// The products that are defined, and how many more values may be guessed for wide factors.
    products: List<Unknown>,
    guesses: usize,
}

pub(super) fn satisfy(
    words: &mut Words,
    condition: Formula,
    cone: &Cone,
    valuation: &mut Valuation,
) -> Work<Answer> {
    let (ranges, inputs) = (words.ranges(condition), Vec::from_iter(cone.inputs(words)));
    if inputs.iter().map(|&input| ranges.of(words, input)).any(|(least, most)| least > most) {
        return Ok(Answer::Never);
    }
    let (translation, (done, trail, choices, products)) =
        (Translation::new(words, ranges), Default::default());
    let mut search = Search {
        translation,
        goal: (condition, cone),
        valuation,
        done,
        trail,
        choices,
        products,
        guesses: products::GUESSES,
    };
    inputs.iter().try_for_each(|&input| search.translation.congruent(input).map(drop))?;
    Ok(match search.under(&[Fact::Holds(condition)], Reason::default(), 0)? {
        Ending::Satisfied => Answer::Satisfied(Model::read(inputs.into_iter(), search.valuation)),
        Ending::Refuted(reason) => {
            debug_assert!(reason == Reason::default(), "no choice is left");
            Answer::Never
        }
        Ending::Stuck => Answer::Unknown,
    })
}

/// `form >= 0`, or else not.
fn either(form: Form) -> Alternatives {
    [form.denied(), form].into_iter().rev().map(|it| vec![Fact::NotNegative(it)].into()).collect()
}

impl Search<'_> {
    /// Searches with more facts, and then forgets them.
    fn under(&mut self, facts: &[Fact], reason: Reason, depth: u32) -> Work<Ending> {
        let marks = (
            self.translation.simplex.mark(),
            self.trail.len(),
            self.choices.len(),
            self.products.len(),
        );
        let mut step = self.require_all(facts, reason)?.into();
        let ending = loop {
            step = match step {
                Step::Again => self.step()?,
                Step::Choose(only, reason) if only.len() == 1 => {
                    self.require_all(&only[0], reason)?.into()
                }
                Step::Choose(alternatives, reason) => {
                    break deep(|| self.choose(&alternatives, reason, depth))?;
                }
                Step::End(ending) => break ending,
            };
        };
        self.translation.simplex.undo(marks.0);
        for done in self.trail.drain(marks.1..) {
            self.done.remove(&done);
        }
        self.choices.truncate(marks.2);
        self.products.truncate(marks.3);
        Ok(ending)
    }

    fn choose(&mut self, alternatives: &[List<Fact>], mut why: Reason, depth: u32) -> Work<Ending> {
        if depth == Reason::MOST_DEPTH {
            return Ok(Ending::Stuck);
        }
        let own = Reason::at_depth(depth);
        for facts in alternatives {
            match self.under(facts, own, depth + 1)? {
                Ending::Refuted(reason) if reason.without(own) != reason => {
                    why = why | reason.without(own)
                }
                other => return Ok(other),
            }
        }
        Ok(Ending::Refuted(why))
    }

    fn step(&mut self) -> Work<Step> {
        let (budget, simplex) =
            (self.translation.words.budget().clone(), &mut self.translation.simplex);
        if let conflict @ Err(_) = simplex.repair(&budget)? {
            return Ok(conflict.into());
        }
        budget.ticks(2 * simplex.unknowns().count())?;
        let fractional =
            simplex.unknowns().filter(|&it| !simplex.is_name(it) && simplex.is_fractional(it));
        let mut lattice = None;
        if let Some(narrowest) = fractional.min_by_key(|&it| simplex.room(it)) {
            if simplex.room(narrowest) <= NARROW {
                let at_most = (-&Form::from(narrowest)).shifted(&simplex.floor(narrowest));
                return Ok(Step::Choose(either(at_most), Reason::default()));
            }
            let solutions = match Lattice::new(simplex, &budget)? {
                Ok(solutions) => lattice.insert(solutions),
                Err(reason) => return Ok(Err(reason).into()),
            };
            match solutions.tighten(simplex)? {
                Ok(false) => {}
                moved => return Ok(moved.map(drop).into()),
            }
        }
        if self.is_satisfied() {
            return Ok(Step::End(Ending::Satisfied));
        } else if let Some(step) = self.next_choice(true) {
            return Ok(step);
        } else if let Some(lattice) = lattice {
            // First, since a lemma may add unknowns where the lattice has put its parameters.
            let split = lattice.split(&self.translation.simplex)?;
            if let Some(step) = self.correct_products(false)? {
                return Ok(step);
            }
            return Ok(split.map_or(Step::End(Ending::Stuck), |it| {
                Step::Choose(either(it), Reason::default())
            }));
        }
        let step = self.correct_products(true)?.or_else(|| self.next_choice(false));
        Ok(step.or_else(|| self.guess_factor()).unwrap_or(Step::End(Ending::Stuck)))
    }

    fn is_satisfied(&mut self) -> bool {
        let Translation { words, simplex, inputs, .. } = &self.translation;
        for &(input, unknown) in inputs {
            self.valuation
                .set(input, simplex.floor(unknown).low_bits() & words.width(input).mask());
        }
        self.valuation.evaluate(words, self.goal.1);
        self.valuation.holds(self.goal.0)
    }

    /// Of the open choices, or only of those that the point gets wrong, one with the fewest alternatives left.
    fn next_choice(&mut self, only_wrong: bool) -> Option<Step> {
        let Translation { words, simplex, .. } = &self.translation;
        let is_wrong = |choice: &Choice| match choice.about {
            Subject::Condition(condition) => !self.valuation.holds(condition),
            Subject::Value(unknown, word) => {
                simplex.floor(unknown).low_bits() & words.width(word).mask()
                    != self.valuation.of(word)
            }
        };
        let required = |fact: &Fact, is_negated| match fact {
            Fact::Holds(condition) => {
                self.done.get(&Done::Required(condition.negated_if(is_negated))).copied()
            }
            Fact::NotNegative(_) => None,
        };
        let denial = |facts: &List<Fact>| facts.iter().find_map(|fact| required(fact, true));
        let is_open = |&(position, choice): &(usize, &Choice)| {
            words.budget().spend(2 + 2 * choice.alternatives.len());
            (!only_wrong || is_wrong(choice))
                && !self.done.contains_key(&Done::Chosen(position))
                && !choice
                    .alternatives
                    .iter()
                    .any(|facts| facts.iter().all(|it| required(it, false).is_some()))
        };
        let left = |choice: &Choice| {
            choice.alternatives.iter().filter(|facts| denial(facts).is_none()).count()
        };
        // A goal's alternatives come first, since each needs only a few of the others.
        let rank = |choice: &Choice| {
            if left(choice) <= 1 {
                0
            } else {
                1 + usize::from(matches!(choice.about, Subject::Value(..)))
            }
        };
        let (position, choice) =
            self.choices.iter().enumerate().filter(is_open).min_by_key(|it| rank(it.1))?;
        let reason =
            choice.alternatives.iter().filter_map(denial).fold(choice.reason, |all, it| all | it);
        let alternatives =
            choice.alternatives.iter().filter(|facts| denial(facts).is_none()).cloned().collect();
        self.note(Done::Chosen(position), Reason::default());
        Some(Step::Choose(alternatives, reason))
    }
}
