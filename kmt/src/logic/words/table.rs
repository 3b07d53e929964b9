//! Hash-consed words, and the atoms of the conditions on them.

use super::{Polynomial, Signedness, Width};
use crate::arena::{AtomId, Formula, Formulas};
use crate::base::{Budget, HashMap, IdTable, List, hash_of, id};
use crate::language::BinaryOp;
use std::rc::Rc;

id! {
    /// A machine integer that depends on some inputs. It is younger than its parts.
    Word
}

/// An operation that is no polynomial. Only the count of a shift may have another width.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Operator {
    Div(Signedness),
    Rem(Signedness),
    Shr(Signedness),
    Shl,
    And,
    Or,
    Xor,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) enum Node {
    /// Its sign only says how it is likely to be read.
    Input(Signedness),
    /// A constant has no terms.
    Sum(Polynomial),
    /// At least two factors, ascending.
    Product(List<Word>),
    Apply(Operator, Word, Word),
    /// Extended or truncated to the node's width.
    Resize(Word, Signedness),
    Select(Formula, Word, Word),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Atom {
    Zero(Word),
    Less(Word, Word, Signedness),
}

/// What is known of a word whatever the inputs.
#[derive(Clone, Copy)]
struct Known {
    width: Width,
    /// It is no greater than this, unsigned.
    most: u128,
    /// No other bit is set.
    ones: u128,
}

pub(crate) struct Words {
    /// Their atoms are those of this table, and not the arena's.
    pub(crate) formulas: Formulas,
    nodes: List<(Node, Known)>,
    index: IdTable,
    atoms: List<Atom>,
    atom_ids: HashMap<Atom, AtomId>,
}

impl Operator {
    pub(super) fn written(self) -> (BinaryOp, Signedness) {
        match self {
            Self::Div(signedness) => (BinaryOp::Div, signedness),
            Self::Rem(signedness) => (BinaryOp::Rem, signedness),
            Self::Shr(signedness) => (BinaryOp::Shr, signedness),
            Self::Shl => (BinaryOp::Shl, Signedness::Unsigned),
            Self::And => (BinaryOp::BitAnd, Signedness::Unsigned),
            Self::Or => (BinaryOp::BitOr, Signedness::Unsigned),
            Self::Xor => (BinaryOp::BitXor, Signedness::Unsigned),
        }
    }

    #[inline]
    pub(super) fn value(self, a: u128, b: u128, width: Width) -> u128 {
        let (operator, signedness) = self.written();
        let word = width.as_type(signedness);
        let b = match self {
            Self::Shl | Self::Shr(_) => (b % u128::from(word.bits)).cast_signed(),
            _ => word.wrap(b.cast_signed()),
        };
        operator.apply(word.wrap(a.cast_signed()), b, word).cast_unsigned() & width.mask()
    }
}

/// All the bits up to the highest that is set.
fn smeared(bits: u128) -> u128 {
    u128::MAX.checked_shr(bits.leading_zeros()).unwrap_or(0)
}

impl Words {
    pub(crate) fn new(budget: &Rc<Budget>) -> Self {
        let (nodes, index, atoms, atom_ids) = Default::default();
        Self { formulas: Formulas::new(budget.clone()), nodes, index, atoms, atom_ids }
    }

    pub(crate) fn budget(&self) -> &Rc<Budget> {
        self.formulas.budget()
    }

    #[inline]
    pub(crate) fn node(&self, word: Word) -> &Node {
        &self.nodes[word.index()].0
    }

    #[inline]
    pub(crate) fn width(&self, word: Word) -> Width {
        self.nodes[word.index()].1.width
    }

    /// A bound on its unsigned value.
    pub(super) fn most(&self, word: Word) -> u128 {
        self.nodes[word.index()].1.most
    }

    /// The bits that it may have set.
    pub(super) fn ones(&self, word: Word) -> u128 {
        self.nodes[word.index()].1.ones
    }

    pub(super) fn is_natural(&self, word: Word) -> bool {
        self.most(word) < self.width(word).sign_bit()
    }

    /// How an input is likely to be read.
    pub(crate) fn signedness(&self, word: Word) -> Signedness {
        if let Node::Input(signedness) = self.node(word) {
            *signedness
        } else {
            Signedness::Unsigned
        }
    }

    pub(crate) fn as_constant(&self, word: Word) -> Option<u128> {
        match self.node(word) {
            Node::Sum(sum) if sum.terms.is_empty() => Some(sum.constant),
            _ => None,
        }
    }

    #[inline]
    pub(crate) fn atom(&self, formula: Formula) -> Option<Atom> {
        Some(self.atoms[formula.atom()?.index()])
    }

    /// A new one.
    pub(crate) fn input(&mut self, width: Width, signedness: Signedness) -> Word {
        self.push(Node::Input(signedness), width)
    }

    pub(super) fn intern(&mut self, node: Node, width: Width) -> Word {
        self.budget().spend(4);
        let hash = hash_of((&node, width));
        let is_it =
            |index: usize| self.nodes[index].0 == node && self.nodes[index].1.width == width;
        self.index.find(hash, is_it).map(Word::new).unwrap_or_else(|| {
            self.index.insert(hash, self.nodes.len());
            self.push(node, width)
        })
    }

    pub(super) fn intern_atom(&mut self, atom: Atom) -> Formula {
        self.budget().spend(4);
        Formula::of_atom(*self.atom_ids.entry(atom).or_insert_with(|| {
            self.atoms.push(atom);
            AtomId::new(self.atoms.len() - 1)
        }))
    }

    fn push(&mut self, node: Node, width: Width) -> Word {
        let (most, ones) = self.bounds(&node, width);
        let ones = ones & smeared(most) & width.mask();
        self.nodes.push((node, Known { width, most: most.min(ones), ones }));
        Word::new(self.nodes.len() - 1)
    }

    /// Bounds on its value and its bits. A value past the width says nothing.
    fn bounds(&self, node: &Node, width: Width) -> (u128, u128) {
        const ANY: u128 = u128::MAX;
        let above = |zeros: u32| ANY.checked_shl(zeros).unwrap_or(0);
        let zeros = |word| self.ones(word).trailing_zeros();
        match *node {
            Node::Sum(ref sum) if sum.terms.is_empty() => (sum.constant, sum.constant),
            Node::Sum(ref sum) => sum.terms.iter().fold(
                (sum.constant, above(sum.constant.trailing_zeros())),
                |(most, ones), &(word, factor)| {
                    let own = above(zeros(word) + factor.trailing_zeros());
                    (most.saturating_add(self.most(word).saturating_mul(factor)), ones | own)
                },
            ),
            Node::Product(ref factors) => (
                factors.iter().map(|&it| self.most(it)).fold(1, u128::saturating_mul),
                above(factors.iter().map(|&it| zeros(it)).sum()),
            ),
            Node::Apply(Operator::Div(Signedness::Unsigned), a, b) => {
                (self.most(a) / self.as_constant(b).unwrap_or(1).max(1), ANY)
            }
            Node::Apply(Operator::Rem(Signedness::Unsigned), a, b) => {
                (self.most(a).min(self.as_constant(b).map_or(ANY, |it| it.wrapping_sub(1))), ANY)
            }
            Node::Apply(Operator::Shr(Signedness::Unsigned), a, _) => (self.most(a), ANY),
            Node::Apply(Operator::And, a, b) => {
                (self.most(a).min(self.most(b)), self.ones(a) & self.ones(b))
            }
            Node::Apply(Operator::Or | Operator::Xor, a, b) => (ANY, self.ones(a) | self.ones(b)),
            Node::Resize(of, signedness)
                if signedness == Signedness::Unsigned || self.width(of) > width =>
            {
                (self.most(of), self.ones(of))
            }
            Node::Select(_, a, b) => (self.most(a).max(self.most(b)), self.ones(a) | self.ones(b)),
            Node::Input(_) | Node::Apply(..) | Node::Resize(..) => (ANY, ANY),
        }
    }
}
