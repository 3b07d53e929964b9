//! Moves inputs until a condition holds. Random ones would never pass `havoc(y); y = x + 1`.
//!
//! It is only a guess, which its callers evaluate.

use super::system::Cut;
use crate::arena::Formula;
use crate::base::{Random, Work};
use crate::logic::words::{Atom, Item, Node, Operator, Valuation, Word, Words, inverse};

/// A move goes no further down than this.
const MOST_DEPTH: usize = 64;

pub(super) struct Repair<'a> {
    pub(super) words: &'a Words,
    pub(super) cut: &'a Cut,
    /// The cut has been evaluated in it, before and after.
    pub(super) valuation: &'a mut Valuation,
    pub(super) random: &'a mut Random,
}

enum Wish {
    Holds(Formula),
    Value(Word, u128),
}

impl Repair<'_> {
    pub(super) fn towards(&mut self, goal: Formula) -> Work {
        for _ in 0..4 + 2 * (self.cut.choices.len() + self.cut.variables.len()) {
            self.words.budget().ticks(8)?;
            let Some((input, bits)) =
                (!self.valuation.holds(goal)).then(|| self.find_move(goal)).flatten()
            else {
                break;
            };
            self.valuation.set(input, bits & self.words.width(input).mask());
            self.valuation.evaluate(self.words, &self.cut.cone);
        }
        Ok(())
    }

    fn find_move(&mut self, goal: Formula) -> Option<(Word, u128)> {
        let mut wish = Wish::Holds(goal);
        for _ in 0..MOST_DEPTH {
            wish = match wish {
                Wish::Holds(condition) => self.for_condition(condition)?,
                Wish::Value(word, bits) if let Node::Input(_) = self.words.node(word) => {
                    return Some((word, bits));
                }
                Wish::Value(word, bits) => self.for_value(word, bits)?,
            };
        }
        None
    }

    /// One of those that inputs can change.
    fn pick<T: Copy + Into<Item>>(&mut self, candidates: impl IntoIterator<Item = T>) -> Option<T> {
        let varying = Vec::from_iter(
            candidates.into_iter().filter(|&it| self.cut.varying.contains(&it.into())),
        );
        self.words.budget().spend(4 + varying.len());
        varying.get(self.random.below(varying.len().max(1))).copied()
    }

    /// The condition is false.
    fn for_condition(&mut self, condition: Formula) -> Option<Wish> {
        let (is_negated, gap) = (
            condition.is_negated(),
            [0, 0, 1, self.random.below(16) as u128][self.random.below(4)],
        );
        Some(match self.words.atom(condition) {
            Some(Atom::Zero(word)) => Wish::Value(
                self.pick([word])?,
                if is_negated { [1 + gap, u128::MAX][self.random.below(2)] } else { 0 },
            ),
            Some(Atom::Less(a, b, _)) => {
                let ((low, high), gap) =
                    (if is_negated { (b, a) } else { (a, b) }, gap + u128::from(!is_negated));
                match self.pick([low, high])? {
                    moved if moved == low => {
                        Wish::Value(low, self.valuation.of(high).wrapping_sub(gap))
                    }
                    _ => Wish::Value(high, self.valuation.of(low).wrapping_add(gap)),
                }
            }
            None => {
                let parts = self
                    .words
                    .formulas
                    .parts(condition)
                    .iter()
                    .map(|part| part.negated_if(is_negated));
                let wrong = Vec::from_iter(parts.filter(|&part| !self.valuation.holds(part)));
                let is_hopeless = !is_negated
                    && wrong.iter().any(|&part| !self.cut.varying.contains(&part.into()));
                Wish::Holds(self.pick(wrong).filter(|_| !is_hopeless)?)
            }
        })
    }

    fn for_value(&mut self, word: Word, bits: u128) -> Option<Wish> {
        let (width, now) = (self.words.width(word), self.valuation.of(word));
        // A multiple of the part changes the whole by so much.
        let by_multiple = |part: Word, factor: u128, own: u128| {
            let zeros = (factor & width.mask()).trailing_zeros().min(127);
            let change = (width.signed(bits.wrapping_sub(now)) >> zeros).cast_unsigned();
            Wish::Value(
                part,
                own.wrapping_add(
                    change.wrapping_mul(inverse(width.signed(factor).cast_unsigned() >> zeros | 1)),
                ),
            )
        };
        Some(match *self.words.node(word) {
            Node::Input(_) => return None,
            Node::Sum(ref sum) => {
                let term = self.pick(sum.terms.iter().map(|term| term.0))?;
                by_multiple(
                    term,
                    sum.terms.iter().find(|it| it.0 == term)?.1,
                    self.valuation.of(term),
                )
            }
            Node::Product(ref factors) => {
                let factor = self.pick(factors.iter().copied())?;
                let others =
                    factors.iter().filter(|&&it| it != factor).map(|&it| self.valuation.of(it));
                by_multiple(factor, others.fold(1, u128::wrapping_mul), self.valuation.of(factor))
            }
            Node::Resize(part, _) => Wish::Value(part, bits),
            Node::Select(condition, a, b) => {
                let (holds, taken) =
                    if self.valuation.holds(condition) { (condition, a) } else { (!condition, b) };
                match self.pick([Item::from(holds), taken.into()])? {
                    Item::Word(taken) => Wish::Value(taken, bits),
                    Item::Condition(_) => Wish::Holds(!holds),
                }
            }
            Node::Apply(operator, a, b) => {
                let part = self.pick([a, b])?;
                let (own, other) =
                    (self.valuation.of(part), self.valuation.of(if part == a { b } else { a }));
                Wish::Value(
                    part,
                    match operator {
                        Operator::Xor => bits ^ other,
                        Operator::And => own & !other | bits,
                        Operator::Or => own & other | bits & !other,
                        Operator::Div(_) if part == a => bits.wrapping_mul(other),
                        Operator::Rem(_) if part == a => own.wrapping_sub(now).wrapping_add(bits),
                        Operator::Shr(_) if part == a => bits << (other % u128::from(width.bits())),
                        _ => self.random.below(64) as u128,
                    },
                )
            }
        })
    }
}
