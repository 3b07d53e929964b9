//! What all the states that were seen at one location have in common. None of it is known yet.

use super::equations::Equations;
use crate::arena::Formula;
use crate::base::{Arrange, HashSet, List};
use crate::logic::words::{Atom, Cone, Item, Node, Polynomial, Signedness, Valuation, Word, Words};

/// Equations relate no more variables than this, and multiply no more than that.
const MOST_RELATED: usize = 64;
const MOST_MULTIPLIED: usize = 8;
/// A trend that goes past this is taken to have no bound.
const MOST_DRIFT: u128 = 1000;

pub(super) struct Facts {
    variables: List<Word>,
    bounds: List<Bounds>,
    equations: List<Equations>,
    guesses: List<Formula>,
    /// It has each guess, and each word that has bounds.
    cone: Cone,
    /// The claims that the prover could neither prove nor refute.
    doubted: HashSet<Formula>,
    claims: Option<List<Formula>>,
}

/// The least and the greatest ordinal that a variable or a trend is taken to have.
struct Bounds {
    word: Word,
    signedness: Signedness,
    least: u128,
    most: u128,
}

impl Bounds {
    fn ordinal(&self, words: &Words, bits: u128) -> u128 {
        words.width(self.word).ordinal(bits & words.width(self.word).mask(), self.signedness)
    }

    /// Gives way to the next threshold if the value lies outside, and says whether it did.
    fn take_in(&mut self, words: &Words, bits: u128, thresholds: &[i128]) -> bool {
        let own = self.ordinal(words, bits);
        if (self.least..=self.most).contains(&own) {
            return false;
        }
        words.budget().spend(thresholds.len());
        let is_variable = matches!(words.node(self.word), Node::Input(_));
        let steps = thresholds.iter().filter(|it| is_variable || it.unsigned_abs() <= MOST_DRIFT);
        let steps = steps.map(|it| self.ordinal(words, it.cast_unsigned()));
        (self.least, self.most) = match own < self.least {
            true => (steps.filter(|&step| step <= own).max().unwrap_or(0), self.most),
            false => (
                self.least,
                steps.filter(|&step| step >= own).min().unwrap_or(words.width(self.word).mask()),
            ),
        };
        true
    }
}

impl Facts {
    /// Those of the state in `valuation` alone.
    pub(super) fn new(
        words: &mut Words,
        variables: &[Word],
        trends: &[Word],
        guesses: &[Formula],
        valuation: &mut Valuation,
    ) -> Self {
        let cone = words.cone(
            guesses.iter().map(|&it| Item::from(it)).chain(trends.iter().map(|&it| it.into())),
        );
        valuation.evaluate(words, &cone);
        let bounded = variables
            .iter()
            .map(|&it| (it, words.signedness(it)))
            .chain(trends.iter().map(|&it| (it, Signedness::Signed)));
        let exactly = |(word, signedness)| {
            let own = words.width(word).ordinal(valuation.of(word), signedness);
            Bounds { word, signedness, least: own, most: own }
        };
        let bounds = bounded.map(exactly).collect();
        let mut widths = Vec::from_iter(variables.iter().map(|&it| words.width(it)));
        widths.arrange();
        widths.dedup();
        let mut equations = List::new();
        for &width in &widths {
            // The widest take in the others, as a counter of bytes does its index.
            let is_widest = Some(&width) == widths.last();
            let own = variables
                .iter()
                .rev()
                .filter(|&&it| words.width(it) == width || is_widest && words.width(it).bits() > 1);
            let own = Vec::from_iter(own.copied().take(MOST_RELATED));
            let columns =
                own.into_iter().map(|it| words.resize(it, words.signedness(it), width)).collect();
            equations.push(Equations::linear(words, columns));
        }
        let (variables, guesses) = (variables.to_vec().into(), guesses.to_vec().into());
        let mut facts = Self {
            variables,
            bounds,
            equations,
            guesses,
            cone,
            doubted: HashSet::default(),
            claims: None,
        };
        facts.observe(words, &[], valuation);
        facts
    }

    /// Weakens them to hold of the state in `valuation`, and says whether that took anything.
    pub(super) fn observe(
        &mut self,
        words: &Words,
        thresholds: &[i128],
        valuation: &mut Valuation,
    ) -> bool {
        valuation.evaluate(words, &self.cone);
        let mut is_weaker = false;
        self.bounds
            .iter_mut()
            .for_each(|it| is_weaker |= it.take_in(words, valuation.of(it.word), thresholds));
        if !self.guesses.iter().all(|&guess| valuation.holds(guess)) {
            self.guesses.retain(|&guess| valuation.holds(guess));
            let items = self
                .guesses
                .iter()
                .map(|&it| Item::from(it))
                .chain(self.bounds.iter().map(|it| it.word.into()));
            (self.cone, is_weaker) = (words.cone(items), true);
        }
        self.equations
            .iter_mut()
            .for_each(|equations| is_weaker |= equations.observe(words, valuation));
        self.claims.take_if(|_| is_weaker);
        is_weaker
    }

    /// Adds the equations with products that hold of these states, if those are enough to tell.
    /// It says whether there are any.
    pub(super) fn add_products(
        &mut self,
        words: &mut Words,
        states: &[&[u128]],
        valuation: &mut Valuation,
    ) -> bool {
        let quadratic = Vec::from_iter(
            self.equations.iter().filter_map(|linear| linear.quadratic(words, MOST_MULTIPLIED)),
        );
        let before = self.equations.len();
        for mut equations in quadratic.into_iter().filter(|it| it.columns() + 2 < states.len()) {
            for state in states {
                self.variables
                    .iter()
                    .zip(*state)
                    .for_each(|(&variable, &bits)| valuation.set(variable, bits));
                equations.observe(words, valuation);
            }
            self.equations.extend((!equations.claims(words).is_empty()).then_some(equations));
        }
        self.claims = None;
        self.equations.len() > before
    }

    pub(super) fn doubt(&mut self, claim: Formula) {
        self.doubted.insert(claim);
        self.claims = None;
    }

    pub(super) fn claims(&mut self, words: &mut Words) -> List<Formula> {
        if self.claims.is_none() {
            let mut claims =
                Vec::from_iter(self.equations.iter().flat_map(|equations| equations.claims(words)));
            // One that has a single value has an equation.
            for bounds in self.bounds.iter().filter(|it| it.least < it.most) {
                let [least, most] = [bounds.least, bounds.most].map(|end| {
                    words.constant(bounds.ordinal(words, end), words.width(bounds.word))
                });
                claims.extend(
                    [(least, bounds.word), (bounds.word, most)]
                        .map(|(a, b)| words.at_most(a, b, bounds.signedness)),
                );
            }
            let guesses = Vec::from_iter(
                self.guesses.iter().copied().filter(|&guess| !self.is_implied(words, guess)),
            );
            claims.extend(guesses);
            let mut seen = HashSet::default();
            claims.retain(|&claim| {
                claim != Formula::TRUE && !self.doubted.contains(&claim) && seen.insert(claim)
            });
            self.claims = Some(claims.into());
        }
        self.claims.clone().unwrap_or_default()
    }

    /// Whether the bounds say as much, so that proving it would be wasted.
    fn is_implied(&self, words: &Words, guess: Formula) -> bool {
        let Some(Atom::Less(a, b, signedness)) = words.atom(guess) else { return false };
        words.budget().spend(4 + self.bounds.len() / 2);
        // Of a variable plus a constant, unless that may wrap.
        let range = |word: Word| {
            let (width, Polynomial { constant, terms }) =
                (words.width(word), words.polynomial(word));
            let (least, most) = match terms[..] {
                [] => (width.ordinal(0, signedness), width.ordinal(0, signedness)),
                [(variable, 1)] if words.signedness(variable) == signedness => self
                    .bounds
                    .iter()
                    .find(|it| it.word == variable)
                    .map(|it| (it.least, it.most))?,
                _ => return None,
            };
            let [least, most] = [least, most].map(|end| end.wrapping_add(constant) & width.mask());
            (least <= most).then_some((least, most))
        };
        range(a)
            .zip(range(b))
            .is_some_and(|(a, b)| if guess.is_negated() { a.0 >= b.1 } else { a.1 < b.0 })
    }
}
