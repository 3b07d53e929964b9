//! Hash-consed regular expressions over any kind of leaf.

use crate::base::{Budget, IdTable, List, SliceTable, hash_of};
use smallvec::SmallVec;
use std::hash::Hash;
use std::marker::PhantomData;
use std::rc::Rc;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Regex<L>(u32, PhantomData<L>);

impl<L> Regex<L> {
    pub(crate) const ZERO: Self = Self(0, PhantomData);
    pub(crate) const ONE: Self = Self(1, PhantomData);

    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

impl<L: Eq> Ord for Regex<L> {
    fn cmp(&self, other: &Self) -> std::cmp::Ordering {
        self.0.cmp(&other.0)
    }
}

impl<L: Eq> PartialOrd for Regex<L> {
    fn partial_cmp(&self, other: &Self) -> Option<std::cmp::Ordering> {
        Some(self.cmp(other))
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Summands(u32);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum RegexView<L> {
    Zero,
    One,
    Leaf(L),
    Seq(Regex<L>, Regex<L>),
    Sum(Summands),
    Star(Regex<L>),
}

const FLATTEN_UP_TO: usize = 8;

pub(crate) struct Regexes<L> {
    nodes: List<RegexView<L>>,
    index: IdTable,
    sums: SliceTable<Regex<L>>,
    has_star: bool,
    budget: Rc<Budget>,
}

impl<L: Copy + Eq + Hash> Regexes<L> {
    pub(crate) fn new(budget: Rc<Budget>) -> Self {
        let mut nodes = List::with_capacity(32);
        nodes.extend([RegexView::Zero, RegexView::One]);
        Self { nodes, index: IdTable::default(), sums: SliceTable::new(), has_star: false, budget }
    }

    /// How many nodes and summands there are in all.
    pub(crate) fn size(&self) -> usize {
        self.nodes.len() + self.sums.items()
    }

    pub(crate) fn has_star(&self) -> bool {
        self.has_star
    }

    pub(crate) fn len(&self) -> usize {
        self.nodes.len()
    }

    #[inline]
    pub(crate) fn view(&self, regex: Regex<L>) -> RegexView<L> {
        self.nodes[regex.index()]
    }

    pub(crate) fn summands(&self, summands: Summands) -> &[Regex<L>] {
        self.sums.get(summands.0 as usize)
    }

    /// The direct parts of a regular expression.
    pub(crate) fn parts(&self, regex: Regex<L>) -> SmallVec<[Regex<L>; 2]> {
        match self.view(regex) {
            RegexView::Zero | RegexView::One | RegexView::Leaf(_) => SmallVec::new(),
            RegexView::Seq(first, second) => [first, second].into(),
            RegexView::Sum(parts) => self.summands(parts).into(),
            RegexView::Star(body) => smallvec::smallvec![body],
        }
    }

    /// The roots and all their parts, each once and after its own parts.
    pub(crate) fn under(&self, roots: &[Regex<L>]) -> Vec<Regex<L>> {
        let mut is_under =
            vec![false; roots.iter().map(|root| root.index() + 1).max().unwrap_or(0)];
        roots.iter().for_each(|root| is_under[root.index()] = true);
        let mut found = Vec::new();
        for regex in (0..is_under.len() as u32).rev().map(|index| Regex(index, PhantomData)) {
            if is_under[regex.index()] {
                self.parts(regex).iter().for_each(|part| is_under[part.index()] = true);
                found.push(regex);
            }
        }
        self.budget.spend(is_under.len() / 8);
        found.reverse();
        found
    }

    /// Every leaf, in the order of first appearance.
    pub(crate) fn leaves(&self) -> impl Iterator<Item = L> {
        self.nodes.iter().filter_map(|node| match node {
            RegexView::Leaf(leaf) => Some(*leaf),
            _ => None,
        })
    }

    fn intern(&mut self, node: RegexView<L>) -> Regex<L> {
        let hash = hash_of(node);
        let index = self.index.find(hash, |index| self.nodes[index] == node).unwrap_or_else(|| {
            self.index.insert(hash, self.nodes.len());
            self.nodes.push(node);
            self.nodes.len() - 1
        });
        Regex(index as u32, PhantomData)
    }

    pub(crate) fn leaf(&mut self, leaf: L) -> Regex<L> {
        self.intern(RegexView::Leaf(leaf))
    }

    pub(crate) fn seq(&mut self, first: Regex<L>, second: Regex<L>) -> Regex<L> {
        if first == Regex::ZERO || second == Regex::ONE {
            first
        } else if second == Regex::ZERO || first == Regex::ONE || self.repeats_star(first, second) {
            second
        } else {
            self.intern(RegexView::Seq(first, second))
        }
    }

    /// `p*; p*` is `p*`.
    fn repeats_star(&self, first: Regex<L>, second: Regex<L>) -> bool {
        matches!(self.view(first), RegexView::Star(_))
            && (first == second
                || matches!(self.view(second), RegexView::Seq(next, _) if next == first))
    }

    pub(crate) fn sum(&mut self, parts: impl IntoIterator<Item = Regex<L>>) -> Regex<L> {
        let mut flat = SmallVec::<[_; 8]>::new();
        for part in parts {
            match self.view(part) {
                RegexView::Zero => {}
                RegexView::Sum(inner) if self.summands(inner).len() <= FLATTEN_UP_TO => {
                    flat.extend_from_slice(self.summands(inner));
                }
                _ => flat.push(part),
            }
        }
        self.budget.spend(flat.len() / 8);
        flat.sort_unstable();
        flat.dedup();
        match flat[..] {
            [] => Regex::ZERO,
            [only] => only,
            _ => {
                let summands = Summands(self.sums.intern(&flat, &self.budget) as u32);
                self.intern(RegexView::Sum(summands))
            }
        }
    }

    /// The sum, with `p; q + p; r` as `p; (q + r)` for a compound `p`. An automaton has a copy of
    /// `p` for each thing that follows it, which is exponential if `p` is made the same way.
    pub(crate) fn factored_sum(&mut self, parts: impl IntoIterator<Item = Regex<L>>) -> Regex<L> {
        let split = |part| match self.view(part) {
            RegexView::Seq(first, rest) if !matches!(self.view(first), RegexView::Leaf(_)) => {
                (first, rest)
            }
            _ => (part, Regex::ONE),
        };
        let mut parts: SmallVec<[_; 8]> = parts.into_iter().map(split).collect();
        if parts.iter().all(|&(_, rest)| rest == Regex::ONE) {
            return self.sum(parts.into_iter().map(|(part, _)| part));
        }
        parts.sort_unstable();
        let factor = |same: &[(Regex<L>, Regex<L>)]| {
            let rest = self.sum(same.iter().map(|&(_, rest)| rest));
            self.seq(same[0].0, rest)
        };
        let factored: SmallVec<[_; 8]> = parts.chunk_by(|a, b| a.0 == b.0).map(factor).collect();
        self.sum(factored)
    }

    pub(crate) fn star(&mut self, body: Regex<L>) -> Regex<L> {
        match self.view(body) {
            RegexView::Zero | RegexView::One => Regex::ONE,
            RegexView::Star(_) => body,
            _ => {
                self.has_star = true;
                self.intern(RegexView::Star(body))
            }
        }
    }

    /// Splits `regex` into a first part that is no sequence, and the rest.
    pub(crate) fn head_and_tail(&mut self, regex: Regex<L>) -> (Regex<L>, Regex<L>) {
        let (mut head, mut tail) = (regex, Regex::ONE);
        while let RegexView::Seq(first, second) = self.view(head) {
            (head, tail) = (first, self.seq(second, tail));
        }
        (head, tail)
    }
}

#[test]
fn the_constructors_apply_the_laws_that_keep_automata_small() {
    let mut regexes = Regexes::new(Rc::new(Budget::unlimited()));
    let [a, b, c] = ['a', 'b', 'c'].map(|letter| regexes.leaf(letter));
    let (star, sum) = (regexes.star(a), regexes.sum([b, c]));
    assert!(regexes.sum([c, Regex::ZERO, sum]) == sum && regexes.seq(star, star) == star);
    let branches = [b, c].map(|rest| regexes.seq(star, rest));
    assert!(regexes.factored_sum(branches) == regexes.seq(star, sum));
    let nested = regexes.seq(branches[0], c);
    assert!(regexes.head_and_tail(nested) == (star, regexes.seq(b, c)));
}
