//! What a condition plainly says of the values of words.

use super::{Atom, Node, Word, Words};
use crate::arena::Formula;
use crate::base::HashMap;

/// Bounds pass from one input to another through at most this many comparisons.
const ROUNDS: usize = 3;
/// The alternatives of a disjunction are looked into this deep, if they are at most so many.
const DEPTH: usize = 2;
/// Conditions with more pairs of conjuncts are left to the prover, which can be interrupted.
const MOST_PAIRS: usize = 10_000;
const MOST_ALTERNATIVES: usize = 8;

/// The values from `first` up, for `span` more. They may wrap around.
#[derive(Clone, Copy)]
pub(crate) struct Arc {
    pub(crate) first: u128,
    pub(crate) span: u128,
}

/// For some inputs, the least and the greatest ordinal that each can have, in its own signedness.
/// The least is the greater only if the condition never holds.
#[derive(Clone, Default)]
pub(crate) struct Ranges(HashMap<Word, (u128, u128)>);

impl Words {
    /// If a literal compares with a constant: a sum with no constant, and just where the literal holds.
    pub(crate) fn arc(&mut self, literal: Formula) -> Option<(Word, Arc)> {
        let (word, first, span) = match self.atom(literal)? {
            Atom::Zero(word) => (word, 0, 0),
            Atom::Less(word, bound, signedness) => {
                let width = self.width(word);
                // No atom is constant, so there are values on both sides of the bound.
                (
                    word,
                    width.ordinal(0, signedness),
                    width.ordinal(self.as_constant(bound)?, signedness) - 1,
                )
            }
        };
        let (mask, offset) = (self.width(word).mask(), self.polynomial(word).constant);
        let arc = Arc { first: first.wrapping_sub(offset) & mask, span };
        let rest = Arc { first: arc.first.wrapping_add(span + 1) & mask, span: mask - span - 1 };
        Some((
            self.affine(word, 1, offset.wrapping_neg()),
            if literal.is_negated() { rest } else { arc },
        ))
    }

    /// Whether two conditions plainly never hold together.
    pub(crate) fn are_exclusive(&mut self, a: Formula, b: Formula) -> bool {
        if self.formulas.and(a, b) == Formula::FALSE {
            return true;
        }
        let [own, others] = [a, b].map(|condition| self.formulas.conjuncts(condition));
        let pairs = own.len() * others.len();
        if pairs > MOST_PAIRS {
            return false;
        }
        self.budget().spend(pairs);
        let [arcs, other_arcs] = [&own, &others]
            .map(|it| Vec::from_iter(it.iter().filter_map(|&literal| self.arc(literal))));
        let are_apart = |&(word, a): &(Word, Arc), &(other, b): &(Word, Arc)| {
            let lacks = |arc: Arc, value: u128| {
                value.wrapping_sub(arc.first) & self.width(word).mask() > arc.span
            };
            word == other && lacks(a, b.first) && lacks(b, a.first)
        };
        own.iter().any(|&literal| others.contains(&!literal))
            || arcs.iter().any(|a| other_arcs.iter().any(|b| are_apart(a, b)))
    }

    pub(crate) fn ranges(&mut self, condition: Formula) -> Ranges {
        let mut ranges = Ranges::default();
        ranges.narrow(self, condition, DEPTH);
        ranges
    }
}

impl Ranges {
    pub(crate) fn of(&self, words: &Words, input: Word) -> (u128, u128) {
        self.0.get(&input).copied().unwrap_or((0, words.width(input).mask()))
    }

    fn narrow(&mut self, words: &mut Words, condition: Formula, depth: usize) {
        let (conjuncts, mut comparisons) = (words.formulas.conjuncts(condition), Vec::new());
        let is_input = |words: &Words, word| matches!(words.node(word), Node::Input(_));
        for conjunct in conjuncts {
            match (words.arc(conjunct), words.atom(conjunct)) {
                (Some((word, arc)), _) if is_input(words, word) => self.meet_arc(words, word, arc),
                (None, Some(Atom::Less(a, b, signedness)))
                    if [a, b]
                        .iter()
                        .all(|&it| is_input(words, it) && words.signedness(it) == signedness) =>
                {
                    comparisons.push(if conjunct.is_negated() { (b, a, 0) } else { (a, b, 1) });
                }
                (None, None) if depth > 0 => {
                    self.narrow_by_alternatives(words, conjunct, depth - 1)
                }
                _ => {}
            }
        }
        words.budget().spend(4 * ROUNDS * comparisons.len());
        for &(a, b, gap) in comparisons.iter().cycle().take(ROUNDS * comparisons.len()) {
            let ((least_a, most_a), (least_b, most_b)) = (self.of(words, a), self.of(words, b));
            self.0.insert(a, (least_a, most_a.min(most_b.saturating_sub(gap))));
            self.0.insert(b, (least_b.max(least_a.saturating_add(gap)), most_b));
        }
    }

    fn narrow_by_alternatives(&mut self, words: &mut Words, disjunction: Formula, depth: usize) {
        let denials = words.formulas.parts(disjunction).to_vec();
        if denials.len() > MOST_ALTERNATIVES {
            return;
        }
        let narrowed = |denial: Formula| {
            let mut own = Self::default();
            own.narrow(words, !denial, depth);
            own
        };
        let each: Vec<_> = denials.into_iter().map(narrowed).collect();
        for &input in each.iter().take(1).flat_map(|first| first.0.keys()) {
            let (least, most) = each
                .iter()
                .map(|own| own.of(words, input))
                .fold((u128::MAX, 0), |a, b| (a.0.min(b.0), a.1.max(b.1)));
            let known = self.of(words, input);
            self.0.insert(input, (known.0.max(least), known.1.min(most)));
        }
    }

    fn meet_arc(&mut self, words: &Words, input: Word, arc: Arc) {
        let (width, signedness) = (words.width(input), words.signedness(input));
        let first = width.ordinal(arc.first, signedness);
        let (last, (least, most)) =
            (first.wrapping_add(arc.span) & width.mask(), self.of(words, input));
        // An arc that wraps is two ranges, and narrows only where one of those is ruled out.
        let least = if first <= last || least > last { least.max(first) } else { least };
        let most = if first <= last || most < first { most.min(last) } else { most };
        self.0.insert(input, (least, most));
    }
}
