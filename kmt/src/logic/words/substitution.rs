//! Puts words in place of inputs, and solves a condition for the inputs that it defines.

use super::{Atom, Model, Node, Polynomial, Valuation, Width, Word, Words};
use crate::arena::Formula;
use crate::base::{HashMap, HashSet, List, Work};
use kmt_syntax::deep;

/// Each round takes the definitions that do not depend on each other.
const MOST_ROUNDS: usize = 8;

/// What some items become. It grows by what their users become.
#[derive(Default)]
pub(crate) struct Substitution {
    words: HashMap<Word, Word>,
    conditions: HashMap<Formula, Formula>,
}

impl FromIterator<(Word, Word)> for Substitution {
    fn from_iter<I: IntoIterator<Item = (Word, Word)>>(inputs: I) -> Self {
        Self { words: inputs.into_iter().collect(), conditions: HashMap::default() }
    }
}

impl Substitution {
    pub(crate) fn word(&mut self, words: &mut Words, word: Word) -> Work<Word> {
        if let Some(&known) = self.words.get(&word) {
            return Ok(known);
        }
        words.budget().ticks(4)?;
        let width = words.width(word);
        let result = deep(|| -> Work<_> {
            Ok(match words.node(word).clone() {
                Node::Input(_) => word,
                Node::Sum(sum) if sum.terms.is_empty() => word,
                Node::Sum(sum) => {
                    let mut result = Polynomial::of_constant(sum.constant);
                    for (term, factor) in sum.terms {
                        let term = self.word(words, term)?;
                        words.accumulate(&mut result, term, factor);
                    }
                    words.sum(result, width)
                }
                Node::Product(factors) => {
                    let first = self.word(words, factors[0])?;
                    factors[1..].iter().try_fold(first, |product, &factor| {
                        self.word(words, factor).map(|factor| words.multiply(product, factor))
                    })?
                }
                Node::Apply(operator, a, b) => {
                    let (a, b) = (self.word(words, a)?, self.word(words, b)?);
                    words.apply(operator, a, b)
                }
                Node::Resize(a, signedness) => {
                    self.word(words, a).map(|a| words.resize(a, signedness, width))?
                }
                Node::Select(condition, a, b) => match self.condition(words, condition)? {
                    Formula::TRUE => self.word(words, a)?,
                    Formula::FALSE => self.word(words, b)?,
                    condition => {
                        let (a, b) = (self.word(words, a)?, self.word(words, b)?);
                        words.select(condition, a, b)
                    }
                },
            })
        })?;
        self.words.insert(word, result);
        Ok(result)
    }

    pub(crate) fn condition(&mut self, words: &mut Words, condition: Formula) -> Work<Formula> {
        if let Some(&known) = self.conditions.get(&condition.unsigned()) {
            return Ok(known.negated_if(condition.is_negated()));
        }
        let result = deep(|| self.in_parts(words, condition))?;
        self.conditions.insert(condition.unsigned(), result.negated_if(condition.is_negated()));
        Ok(result)
    }

    /// The condition with its parts replaced, whatever the whole is to become.
    fn in_parts(&mut self, words: &mut Words, condition: Formula) -> Work<Formula> {
        words.budget().ticks(4 + words.formulas.parts(condition).len())?;
        let unsigned = match words.atom(condition) {
            Some(Atom::Zero(a)) => self.word(words, a).map(|a| words.is_zero(a))?,
            Some(Atom::Less(a, b, signedness)) => {
                let (a, b) = (self.word(words, a)?, self.word(words, b)?);
                words.less(a, b, signedness)
            }
            None => {
                let mut parts = words.formulas.parts(condition).to_vec();
                for part in &mut parts {
                    *part = self.condition(words, *part)?;
                    if *part == Formula::FALSE {
                        return Ok(Formula::FALSE.negated_if(condition.is_negated()));
                    }
                }
                words.formulas.all(parts)
            }
        };
        Ok(unsigned.negated_if(condition.is_negated()))
    }
}

/// A condition without the inputs that it defines, and with each conjunct taken for true in the others.
///
/// Invariant: the two can hold for the same values of the inputs that are left.
pub(crate) struct Simplified {
    pub(super) rest: Formula,
    rounds: Vec<Substitution>,
    /// Each may use the inputs of those after it.
    definitions: List<(Word, Word)>,
}

impl Simplified {
    pub(crate) fn new(words: &mut Words, condition: Formula) -> Work<Self> {
        let mut made = Self { rest: condition, rounds: Vec::new(), definitions: List::new() };
        while made.rounds.len() < MOST_ROUNDS && made.rest.unsigned() != Formula::TRUE {
            let before = made.rest;
            made.round(words)?;
            if made.rest == before {
                break;
            }
        }
        Ok(made)
    }

    pub(crate) fn is_false(&self) -> bool {
        self.rest == Formula::FALSE
    }

    /// Whether another condition plainly holds wherever the first does.
    pub(crate) fn implies(&mut self, words: &mut Words, other: Formula) -> Work<bool> {
        let simplified =
            self.rounds.iter_mut().try_fold(other, |it, round| round.condition(words, it))?;
        Ok(simplified == Formula::TRUE)
    }

    fn round(&mut self, words: &mut Words) -> Work {
        let (mut substitution, mut used, mut kept) =
            (Substitution::default(), HashSet::default(), Vec::new());
        for conjunct in words.formulas.conjuncts(self.rest) {
            let truth = Formula::of_bool(!conjunct.is_negated());
            if substitution.conditions.insert(conjunct.unsigned(), truth).is_some() {
                // It is there with both signs.
                self.rest = Formula::FALSE;
                return Ok(());
            }
            match definition(words, conjunct, &substitution, &mut used)? {
                Some((input, value)) => {
                    substitution.words.insert(input, value);
                    self.definitions.push((input, value));
                }
                None => kept.push(conjunct),
            }
        }
        for conjunct in &mut kept {
            *conjunct = substitution.in_parts(words, *conjunct)?;
        }
        self.rest = words.formulas.all(kept);
        self.rounds.push(substitution);
        Ok(())
    }

    /// Gives the inputs that were solved for their values too.
    pub(super) fn complete(&self, words: &Words, model: &mut Model, valuation: &mut Valuation) {
        for &(input, value) in self.definitions.iter().rev() {
            let cone = words.cone([value]);
            model.write(cone.inputs(words), valuation);
            valuation.evaluate(words, &cone);
            model.0.insert(input, valuation.of(value));
        }
    }
}

/// An input that the literal gives a value. No input that is defined may be `used` in any value.
fn definition(
    words: &mut Words,
    literal: Formula,
    defined: &Substitution,
    used: &mut HashSet<Word>,
) -> Work<Option<(Word, Word)>> {
    let zero = match words.atom(literal) {
        Some(Atom::Zero(word)) if !literal.is_negated() => word,
        Some(Atom::Zero(word)) if words.width(word) == Width::BIT => words.flip(word),
        _ => return Ok(None),
    };
    let (mask, terms) = (words.width(zero).mask(), words.polynomial(zero).terms);
    let is_input = |word| matches!(words.node(word), Node::Input(_));
    let inner = words.cone(terms.iter().map(|term| term.0).filter(|&term| !is_input(term)));
    let inner: Vec<_> = inner.inputs(words).collect();
    words.budget().ticks(terms.len() * (1 + inner.len() / 8))?;
    let all = || inner.iter().copied().chain(terms.iter().map(|term| term.0));
    if all().any(|input| defined.words.contains_key(&input)) {
        return Ok(None);
    }
    let is_free = |&&(term, factor): &&(Word, u128)| {
        is_input(term)
            && [1, mask].contains(&factor)
            && !used.contains(&term)
            && !inner.contains(&term)
    };
    let Some(&(input, factor)) = terms.iter().rfind(is_free) else { return Ok(None) };
    used.extend(all());
    let change = words.affine(zero, factor, 0);
    Ok(Some((input, words.subtract(input, change))))
}
