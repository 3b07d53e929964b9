//! Ordered decision diagrams whose nodes branch on ranges of a cell's keys.
//!
//! These invariants make equal functions equal handles, and [`Diagrams::is_canonical`] checks them:
//! a node has at least two branches; they start at key 0 and ascend; neighbours have different
//! children; children lie at greater levels; and the first child is not negated. Where a node may
//! change child is the business of its cell.

use super::op_cache::{OpCache, OpKey};
use crate::arena::{CellId, Key, Level};
use crate::base::{Budget, IdTable, List};
use crate::base::{FixedState, hash_near};
use std::hash::{BuildHasher, Hasher};
use std::ops::Not;
use std::rc::Rc;

/// The lowest bit negates, and the rest is the index of a node.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Diagram(u32);

impl Diagram {
    pub(crate) const TRUE: Diagram = Diagram(0);
    pub(crate) const FALSE: Diagram = Diagram(1);

    pub(crate) fn is_constant(self) -> bool {
        self.0 < 2
    }

    pub(crate) fn is_negated(self) -> bool {
        self.0 & 1 == 1
    }

    pub(crate) fn negated_if(self, negate: bool) -> Diagram {
        Diagram(self.0 ^ u32::from(negate))
    }

    /// A number that identifies it, for cache keys.
    pub(super) fn code(self) -> usize {
        self.0 as usize
    }
}

impl Not for Diagram {
    type Output = Diagram;

    fn not(self) -> Diagram {
        Diagram(self.0 ^ 1)
    }
}

/// The child for the keys from `from` up to the next branch's.
#[derive(Clone, Copy, PartialEq, Eq)]
#[repr(C, packed(4))]
pub(crate) struct Branch {
    pub(crate) from: Key,
    pub(crate) child: Diagram,
}

pub(super) type Branches = smallvec::SmallVec<[Branch; 4]>;

/// A loop makes nodes that differ only by a small shift of their keys, so those get neighbouring
/// buckets.
fn node_hash(cell: CellId, branches: &[Branch]) -> u32 {
    let first_cut = branches[1].from;
    let mut shape = FixedState.build_hasher();
    shape.write_u64((cell.index() as u64) << 32 | u64::from(branches[0].child.0));
    for branch in &branches[1..] {
        shape.write_u64((branch.from - first_cut) ^ u64::from(branch.child.0) << 32);
    }
    hash_near(shape.finish(), first_cut)
}

/// A cell, with its level at hand.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Branching {
    pub(crate) cell: CellId,
    pub(crate) level: Level,
}

/// A node seen through a handle, whose negation applies to its children.
#[derive(Clone, Copy)]
pub(crate) struct Node {
    pub(crate) on: Branching,
    start: u32,
    pub(crate) width: usize,
    negated: bool,
}

#[derive(Clone, Copy)]
struct Stored {
    on: Branching,
    start: u32,
    width: u32,
    /// The first few nodes whose youngest child this is, as a list of indexes that 0 ends.
    first_parent: u32,
    next_sibling: u32,
}

/// A node is looked for under its youngest child, which is likely to be in the processor's cache.
/// Only a child with more parents than this sends the rest to the table of all nodes.
const MAX_LISTED_PARENTS: usize = 4;

/// Where a node under construction begins in the scratch space.
#[derive(Clone, Copy)]
pub(super) struct Draft(usize);

pub(crate) struct Diagrams {
    nodes: List<Stored>,
    branches: List<Branch>,
    index: IdTable,
    widest: usize,
    /// The branches of the nodes under construction; those of inner calls lie on top.
    scratch: List<Branch>,
    pub(super) cache: OpCache<Diagram>,
    pub(super) budget: Rc<Budget>,
}

impl Diagrams {
    pub(super) fn new(budget: Rc<Budget>) -> Self {
        let on = Branching { cell: CellId::new(0), level: Level::TERMINAL };
        let mut nodes = List::with_capacity(32);
        nodes.push(Stored { on, start: 0, width: 0, first_parent: 0, next_sibling: 0 });
        let (branches, scratch) = (List::with_capacity(64), List::with_capacity(16));
        Self {
            nodes,
            branches,
            index: IdTable::default(),
            widest: 0,
            scratch,
            cache: OpCache::default(),
            budget,
        }
    }

    pub(super) fn remember(&mut self, key: OpKey, result: Diagram) {
        self.cache.insert(key, result);
    }

    /// The width of the widest node made or found since the last call.
    pub(crate) fn take_widest(&mut self) -> usize {
        std::mem::take(&mut self.widest)
    }

    /// The root node; for a constant, one of no branches at the terminal level.
    #[inline]
    pub(crate) fn node(&self, diagram: Diagram) -> Node {
        let Stored { on, start, width, .. } = self.nodes[(diagram.0 >> 1) as usize];
        Node { on, start, width: width as usize, negated: diagram.is_negated() }
    }

    #[inline]
    pub(crate) fn level(&self, diagram: Diagram) -> Level {
        self.node(diagram).on.level
    }

    #[inline]
    pub(crate) fn branch(&self, node: Node, index: usize) -> Branch {
        let Branch { from, child } = self.branches[node.start as usize + index];
        Branch { from, child: child.negated_if(node.negated) }
    }

    /// The first key after a branch, or `None` for the last.
    #[inline]
    pub(crate) fn end_of_branch(&self, node: Node, index: usize) -> Option<Key> {
        (index + 1 < node.width).then(|| self.branch(node, index + 1).from)
    }

    /// The index of the branch that holds `key`.
    #[inline]
    pub(super) fn find_branch(&self, node: Node, key: Key) -> usize {
        self.branches[node.start as usize..][..node.width]
            .partition_point(|branch| { branch.from } <= key)
            - 1
    }

    pub(crate) fn child_at(&self, node: Node, key: Key) -> Diagram {
        self.branch(node, self.find_branch(node, key)).child
    }

    /// True on the keys from `from` up to `end`.
    pub(super) fn range(&mut self, on: Branching, from: Key, end: Option<Key>) -> Diagram {
        let draft = self.draft();
        if from > 0 {
            self.push_branch(draft, 0, Diagram::FALSE);
        }
        self.push_branch(draft, from, Diagram::TRUE);
        if let Some(end) = end {
            self.push_branch(draft, end, Diagram::FALSE);
        }
        self.finish(draft, on)
    }

    #[inline]
    pub(super) fn draft(&self) -> Draft {
        Draft(self.scratch.len())
    }

    #[inline]
    pub(super) fn push_branch(&mut self, draft: Draft, from: Key, child: Diagram) {
        if self.scratch[draft.0..].last().is_none_or(|last| { last.child } != child) {
            self.scratch.push(Branch { from, child });
        }
    }

    pub(super) fn finish(&mut self, draft: Draft, on: Branching) -> Diagram {
        let branches = &mut self.scratch[draft.0..];
        let mut result = branches[0].child;
        if branches.len() > 1 {
            let negate = result.is_negated();
            let mut youngest = Diagram::TRUE;
            self.budget.spend(branches.len() / 16);
            for branch in branches {
                branch.child = { branch.child }.negated_if(negate);
                youngest = youngest.max(branch.child);
            }
            result = Diagram((self.intern(draft, on, youngest) as u32) << 1).negated_if(negate);
        }
        self.scratch.truncate(draft.0);
        result
    }

    fn is_canonical(&self, on: Branching, branches: &[Branch]) -> bool {
        let in_order =
            |pair: &[Branch]| { pair[0].from } < { pair[1].from } && pair[0].child != pair[1].child;
        matches!(branches, [first, _, ..] if { first.from } == 0 && !first.child.is_negated())
            && branches.windows(2).all(in_order)
            && branches.iter().all(|branch| self.level(branch.child) > on.level)
    }

    fn intern(&mut self, draft: Draft, on: Branching, youngest: Diagram) -> usize {
        let branches = &self.scratch[draft.0..];
        debug_assert!(self.is_canonical(on, branches));
        self.widest = self.widest.max(branches.len());
        let is_it = |index: usize| {
            let node = &self.nodes[index];
            node.on == on
                && self.branches[node.start as usize..][..node.width as usize] == *branches
        };
        let child = (youngest.0 >> 1) as usize;
        let (mut parent, mut listed) = (self.nodes[child].first_parent as usize, 0);
        while parent != 0 {
            if is_it(parent) {
                return parent;
            }
            (parent, listed) = (self.nodes[parent].next_sibling as usize, listed + 1);
        }
        let index = self.nodes.len();
        let mut next_sibling = 0;
        if listed < MAX_LISTED_PARENTS && !youngest.is_constant() {
            next_sibling = std::mem::replace(&mut self.nodes[child].first_parent, index as u32);
        } else {
            let hash = node_hash(on.cell, branches);
            if let Some(found) = self.index.find(hash, is_it) {
                return found;
            }
            self.index.insert(hash, index);
        }
        self.nodes.push(Stored {
            on,
            start: self.branches.len() as u32,
            width: branches.len() as u32,
            first_parent: 0,
            next_sibling,
        });
        self.branches.extend_from_slice(branches);
        index
    }
}
