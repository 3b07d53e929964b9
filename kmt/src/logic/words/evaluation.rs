//! The values of words and conditions for given inputs.

use super::{Atom, Node, Word, Words};
use crate::arena::Formula;
use crate::base::{HashSet, List};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Item {
    Word(Word),
    /// It is not negated.
    Condition(Formula),
}

/// Some items with all their parts, each after its own.
#[derive(Default)]
pub(crate) struct Cone {
    items: List<Item>,
    /// The steps of one evaluation.
    cost: usize,
    /// One past the greatest index of a word, and of a condition.
    sizes: [usize; 2],
}

/// A value for each item. The caller sets those of inputs, which start as 0.
#[derive(Default)]
pub(crate) struct Valuation {
    words: List<u128>,
    conditions: List<bool>,
}

impl From<Word> for Item {
    fn from(word: Word) -> Self {
        Self::Word(word)
    }
}

impl From<Formula> for Item {
    fn from(condition: Formula) -> Self {
        Self::Condition(condition.unsigned())
    }
}

impl Words {
    pub(crate) fn for_each_part(&self, item: Item, mut visit: impl FnMut(Item)) {
        let mut words = |words: &[Word]| words.iter().for_each(|&word| visit(word.into()));
        match item {
            Item::Word(word) => match *self.node(word) {
                Node::Input(_) => {}
                Node::Sum(ref sum) => sum.terms.iter().for_each(|term| words(&[term.0])),
                Node::Product(ref factors) => words(factors),
                Node::Apply(_, a, b) => words(&[a, b]),
                Node::Resize(a, _) => words(&[a]),
                Node::Select(condition, a, b) => {
                    words(&[a, b]);
                    visit(condition.into());
                }
            },
            Item::Condition(condition) => match self.atom(condition) {
                Some(Atom::Zero(a)) => words(&[a]),
                Some(Atom::Less(a, b, _)) => words(&[a, b]),
                None => self.formulas.parts(condition).iter().for_each(|&part| visit(part.into())),
            },
        }
    }

    pub(crate) fn cone(&self, roots: impl IntoIterator<Item = impl Into<Item>>) -> Cone {
        let mut stack: Vec<_> = roots.into_iter().map(|root| (root.into(), false)).collect();
        stack.reverse();
        self.cone_of(stack)
    }

    /// Each item on the stack says whether its parts are done.
    fn cone_of(&self, mut stack: Vec<(Item, bool)>) -> Cone {
        let (mut cone, mut seen) = (Cone::default(), HashSet::default());
        while let Some((item, is_ready)) = stack.pop() {
            cone.cost += 1;
            if is_ready {
                let (kind, index) = match item {
                    Item::Word(word) => (0, word.index()),
                    Item::Condition(condition) => (1, condition.slot()),
                };
                cone.sizes[kind] = cone.sizes[kind].max(index + 1);
                cone.items.push(item);
            } else if seen.insert(item) {
                stack.push((item, true));
                self.for_each_part(item, |part| stack.push((part, false)));
            }
        }
        self.budget().spend(cone.cost);
        cone.cost = 1 + cone.cost / 4;
        cone
    }
}

impl Cone {
    pub(crate) fn items(&self) -> &[Item] {
        &self.items
    }

    pub(crate) fn words(&self) -> impl Iterator<Item = Word> {
        self.items
            .iter()
            .filter_map(|item| if let Item::Word(word) = item { Some(*word) } else { None })
    }

    pub(crate) fn inputs(&self, words: &Words) -> impl Iterator<Item = Word> {
        self.words().filter(|&word| matches!(words.node(word), Node::Input(_)))
    }

    /// The conditions that are atoms.
    pub(crate) fn atoms(&self) -> impl Iterator<Item = Formula> {
        self.items.iter().filter_map(|item| match item {
            Item::Condition(condition) => condition.atom().map(|_| *condition),
            Item::Word(_) => None,
        })
    }
}

impl Valuation {
    #[inline]
    pub(crate) fn set(&mut self, input: Word, bits: u128) {
        self.words.pad_to(input.index() + 1, 0);
        self.words[input.index()] = bits;
    }

    #[inline]
    pub(crate) fn of(&self, word: Word) -> u128 {
        self.words.get(word.index()).copied().unwrap_or(0)
    }

    #[inline]
    pub(crate) fn holds(&self, condition: Formula) -> bool {
        self.conditions[condition.slot()] != condition.is_negated()
    }

    /// Gives each item of the cone its value. The next counted step sees the work.
    pub(crate) fn evaluate(&mut self, words: &Words, cone: &Cone) {
        let missing = cone.sizes[0].saturating_sub(self.words.len());
        words.budget().spend(cone.cost + missing / 8);
        self.words.pad_to(cone.sizes[0], 0);
        self.conditions.pad_to(cone.sizes[1], false);
        for &item in &cone.items {
            match item {
                Item::Word(word) => self.words[word.index()] = self.word(words, word),
                Item::Condition(it) => self.conditions[it.slot()] = self.condition(words, it),
            }
        }
    }

    #[inline]
    fn word(&self, words: &Words, word: Word) -> u128 {
        let (width, of) = (words.width(word), |word: Word| self.words[word.index()]);
        width.mask()
            & match *words.node(word) {
                Node::Input(_) => of(word),
                Node::Sum(ref sum) => {
                    let terms =
                        sum.terms.iter().map(|&(term, factor)| of(term).wrapping_mul(factor));
                    terms.fold(sum.constant, u128::wrapping_add)
                }
                Node::Product(ref factors) => {
                    factors.iter().map(|&it| of(it)).fold(1, u128::wrapping_mul)
                }
                Node::Apply(operator, a, b) => operator.value(of(a), of(b), width),
                Node::Resize(a, signedness) => {
                    words.width(a).as_type(signedness).wrap(of(a).cast_signed()).cast_unsigned()
                }
                Node::Select(condition, a, b) => of(if self.holds(condition) { a } else { b }),
            }
    }

    #[inline]
    fn condition(&self, words: &Words, condition: Formula) -> bool {
        match words.atom(condition) {
            Some(Atom::Zero(a)) => self.words[a.index()] == 0,
            Some(Atom::Less(a, b, signedness)) => {
                let ordinal =
                    |word: Word| words.width(a).ordinal(self.words[word.index()], signedness);
                ordinal(a) < ordinal(b)
            }
            None => words.formulas.parts(condition).iter().all(|&part| self.holds(part)),
        }
    }
}
