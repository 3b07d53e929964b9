//! Binary decision diagrams with complement edges.
//!
//! Invariants, which make equal functions equal handles: a node's children differ and lie at greater
//! variables, its low child is not negated, and no two nodes are alike.

use super::Slot;
use super::product::Products;
use crate::arena::circuit::Gates;
use crate::base::{Budget, List, Work};
use crate::logic::Algebra;
use kmt_syntax::deep;
use std::ops::Not;
use std::rc::Rc;

/// The lowest bit negates, and the rest is the index of a node.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Bdd(u32);

impl Bdd {
    pub(crate) const TRUE: Bdd = Bdd(0);
    pub(crate) const FALSE: Bdd = Bdd(1);

    pub(crate) fn negated_if(self, negate: bool) -> Bdd {
        Bdd(self.0 ^ u32::from(negate))
    }

    fn is_negated(self) -> bool {
        self.0 & 1 == 1
    }
}

impl Not for Bdd {
    type Output = Bdd;

    fn not(self) -> Bdd {
        Bdd(self.0 ^ 1)
    }
}

/// Which state a variable is a bit of. The four of a slot are neighbours, in this order.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    /// The state at which a comparison began.
    Origin,
    Now,
    /// Between two relations that are being composed.
    Between,
    Next,
}

/// Smaller is nearer the root.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct BddVar(pub(crate) u32);

impl BddVar {
    pub(super) const TERMINAL: BddVar = BddVar(u32::MAX);

    pub(crate) fn of(slot: Slot, role: Role) -> Self {
        Self(4 * slot.index() as u32 + role as u32)
    }

    pub(crate) fn slot(self) -> Slot {
        Slot::new(self.0 as usize / 4)
    }

    pub(crate) fn role(self) -> Role {
        [Role::Origin, Role::Now, Role::Between, Role::Next][self.0 as usize % 4]
    }
}

#[derive(Clone, Copy)]
struct Fork {
    var: BddVar,
    low: Bdd,
    high: Bdd,
    /// The next in its bucket, or 0.
    next: u32,
}

/// Two operands, and a third or the code of an operation, which no handle reaches.
pub(super) type Operands = (Bdd, Bdd, u32);
const AND: u32 = u32::MAX;
const XOR: u32 = u32::MAX - 1;
pub(super) const FIRST_PRODUCT: u32 = 1 << 31;

const FIRST_SIZE: usize = 1 << 10;
const LARGEST_CACHE: usize = 1 << 22;
pub(super) const STEPS_PER_NODE: usize = 3;

pub(crate) struct Bdds {
    forks: List<Fork>,
    buckets: List<u32>,
    /// Overwrites on collision.
    cache: List<(Operands, Bdd)>,
    misses: usize,
    pub(super) products: Products,
    budget: Rc<Budget>,
}

/// A hash of its own, since cache misses count as fuel and so must be the same on every processor.
#[inline]
fn mix(a: u32, b: u32, c: u32) -> usize {
    let packed =
        (u64::from(a) << 32 | u64::from(b)) ^ u64::from(c).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    ((packed ^ packed >> 29).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 33) as usize
}

const NO_ENTRY: (Operands, Bdd) = ((Bdd::FALSE, Bdd::FALSE, AND), Bdd::FALSE);

impl Bdds {
    pub(crate) fn new(budget: &Rc<Budget>) -> Self {
        let terminal = Fork { var: BddVar::TERMINAL, low: Bdd::TRUE, high: Bdd::TRUE, next: 0 };
        let (buckets, cache) = (vec![0; FIRST_SIZE].into(), vec![NO_ENTRY; FIRST_SIZE].into());
        Self {
            forks: vec![terminal].into(),
            buckets,
            cache,
            misses: 0,
            products: Products::default(),
            budget: budget.clone(),
        }
    }

    pub(crate) fn budget(&self) -> &Budget {
        &self.budget
    }

    #[inline]
    pub(crate) fn top(&self, f: Bdd) -> BddVar {
        self.forks[f.0 as usize >> 1].var
    }

    /// The function where its top variable is false, and where it is true.
    #[inline]
    pub(crate) fn children(&self, f: Bdd) -> [Bdd; 2] {
        let fork = &self.forks[f.0 as usize >> 1];
        [fork.low, fork.high].map(|child| child.negated_if(f.is_negated()))
    }

    #[inline]
    pub(super) fn cofactors(&self, f: Bdd, is_top: bool) -> [Bdd; 2] {
        if is_top { self.children(f) } else { [f, f] }
    }

    pub(crate) fn variable(&mut self, var: BddVar) -> Bdd {
        self.fork(var, Bdd::FALSE, Bdd::TRUE)
    }

    #[inline]
    pub(crate) fn fork(&mut self, var: BddVar, low: Bdd, high: Bdd) -> Bdd {
        debug_assert!(var < self.top(low) && var < self.top(high));
        if low == high {
            return low;
        }
        let negate = low.is_negated();
        let (low, high) = (low.negated_if(negate), high.negated_if(negate));
        let bucket = mix(low.0, high.0, var.0) & (self.buckets.len() - 1);
        let mut index = self.buckets[bucket];
        while index != 0 {
            let fork = &self.forks[index as usize];
            if fork.var == var && fork.low == low && fork.high == high {
                return Bdd(index << 1).negated_if(negate);
            }
            index = fork.next;
        }
        index = self.forks.len() as u32;
        let next = std::mem::replace(&mut self.buckets[bucket], index);
        self.forks.push(Fork { var, low, high, next });
        if self.forks.len() == self.buckets.len() {
            self.grow();
        }
        Bdd(index << 1).negated_if(negate)
    }

    #[cold]
    fn grow(&mut self) {
        let size = 2 * self.buckets.len();
        self.buckets = vec![0; size].into();
        for (index, fork) in self.forks.iter_mut().enumerate().skip(1) {
            let bucket = mix(fork.low.0, fork.high.0, fork.var.0) & (size - 1);
            fork.next = std::mem::replace(&mut self.buckets[bucket], index as u32);
        }
    }

    /// The result of an operation, from the cache or from `compute`.
    #[inline]
    pub(super) fn cached(
        &mut self,
        key: Operands,
        compute: impl FnOnce(&mut Self) -> Work<Bdd>,
    ) -> Work<Bdd> {
        let hash = mix(key.0.0, key.1.0, key.2);
        if let (found, result) = self.cache[hash & (self.cache.len() - 1)]
            && found == key
        {
            return Ok(result);
        }
        self.budget().ticks(STEPS_PER_NODE)?;
        self.misses += 1;
        if self.misses > 4 * self.cache.len()
            && self.cache.len() < LARGEST_CACHE.min(4 * self.buckets.len())
        {
            // An entry stays valid in both halves, though only one will find it.
            let half = self.cache.len();
            self.cache.pad_to(2 * half, NO_ENTRY);
            self.cache.copy_within(..half, half);
        }
        let result = deep(|| compute(self))?;
        let slot = hash & (self.cache.len() - 1);
        self.cache[slot] = (key, result);
        Ok(result)
    }

    #[inline]
    fn apply(
        &mut self,
        key: Operands,
        operation: fn(&mut Self, Bdd, Bdd) -> Work<Bdd>,
    ) -> Work<Bdd> {
        self.cached(key, |this| {
            let (left, right) = (this.top(key.0), this.top(key.1));
            let (a, b) =
                (this.cofactors(key.0, left <= right), this.cofactors(key.1, right <= left));
            let (low, high) = (operation(this, a[0], b[0])?, operation(this, a[1], b[1])?);
            Ok(this.fork(left.min(right), low, high))
        })
    }
}

impl Gates for Bdds {
    type Wire = Bdd;
    const TRUE: Bdd = Bdd::TRUE;

    fn and(&mut self, a: Bdd, b: Bdd) -> Work<Bdd> {
        let (a, b) = (a.min(b), a.max(b));
        if a == Bdd::TRUE || a == b {
            Ok(b)
        } else if a == Bdd::FALSE || a == !b {
            Ok(Bdd::FALSE)
        } else {
            self.apply((a, b, AND), Gates::and)
        }
    }

    fn pass(&self, steps: usize) -> Work {
        self.budget().ticks(steps)
    }

    fn xor(&mut self, a: Bdd, b: Bdd) -> Work<Bdd> {
        let negate = a.is_negated() != b.is_negated();
        let (a, b) = (Bdd(a.0.min(b.0) & !1), Bdd(a.0.max(b.0) & !1));
        let plain = match a {
            _ if a == b => Bdd::FALSE,
            Bdd::TRUE => !b,
            _ => self.apply((a, b, XOR), Self::xor)?,
        };
        Ok(plain.negated_if(negate))
    }

    fn select(&mut self, condition: Bdd, then: Bdd, otherwise: Bdd) -> Work<Bdd> {
        match (condition, then, otherwise) {
            (Bdd::TRUE, ..) => Ok(then),
            (Bdd::FALSE, ..) => Ok(otherwise),
            _ if then == otherwise => Ok(then),
            (_, Bdd::TRUE, _) => self.or(condition, otherwise),
            (_, Bdd::FALSE, _) => Gates::and(self, !condition, otherwise),
            (.., Bdd::TRUE) => self.or(!condition, then),
            (.., Bdd::FALSE) => Gates::and(self, condition, then),
            _ => self.cached((condition, then, otherwise.0), |this| {
                let top = this.top(condition).min(this.top(then)).min(this.top(otherwise));
                let [c, t, o] =
                    [condition, then, otherwise].map(|f| this.cofactors(f, this.top(f) == top));
                let (low, high) = (this.select(c[0], t[0], o[0])?, this.select(c[1], t[1], o[1])?);
                Ok(this.fork(top, low, high))
            }),
        }
    }
}

impl Algebra for Bdds {
    type Guard = Bdd;
    const TRUE: Bdd = Bdd::TRUE;

    fn and(&mut self, a: Bdd, b: Bdd) -> Work<Bdd> {
        Gates::and(self, a, b)
    }

    fn is_possible(&mut self, guard: Bdd) -> Work<bool> {
        Ok(guard != Bdd::FALSE)
    }
}
