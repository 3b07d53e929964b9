//! A set of runs that are at one point of the code, and how two sets become one.

use super::objects::Memory;
use super::{Machine, Work};
use crate::gap::{HEAP_SHAPES, Reason};
use crate::value::{Expr, Exprs, Facts};
use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

/// The conditions of the branches that were taken, each with the conjunction up to it.
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Guard(Vec<(Expr, Expr)>);

#[derive(Clone, Default)]
pub(super) struct Path {
    pub(super) guard: Guard,
    pub(super) facts: Facts,
    pub(super) memory: Memory,
    /// Those of the live registers of the block that it waits at, or what it returns. `None` is undefined.
    pub(super) values: Vec<Option<Expr>>,
}

impl Guard {
    pub(super) fn whole(&self) -> Expr {
        self.0.last().map_or(Expr::TRUE, |last| last.1)
    }

    pub(super) fn push(&mut self, exprs: &mut Exprs, condition: Expr) {
        if condition != Expr::TRUE {
            self.0.push((condition, exprs.and(self.whole(), condition)));
        }
    }

    /// Guards for cases of which just one applies, such that merging them all gives this one back.
    pub(super) fn cases(mut self, exprs: &mut Exprs, conditions: &[Expr]) -> Vec<Self> {
        let mut guards = Vec::new();
        for &condition in conditions.split_last().map_or(&[][..], |(_, rest)| rest) {
            let (mut own, opposite) = (self.clone(), exprs.not(condition));
            own.push(exprs, condition);
            self.push(exprs, opposite);
            guards.push(own);
        }
        guards.push(self);
        guards
    }

    fn shared(&self, other: &Self) -> usize {
        self.0.iter().zip(&other.0).take_while(|(a, b)| a == b).count()
    }

    /// Makes it the guard of both, and gives a condition that tells its own runs from the other's.
    fn merge(&mut self, exprs: &mut Exprs, other: &Self) -> Expr {
        let shared = self.shared(other);
        let (own, theirs) = (self.0.split_off(shared), &other.0[shared..]);
        let [a, b] = [&own[..], theirs]
            .map(|rest| rest.iter().fold(Expr::TRUE, |all, it| exprs.and(all, it.0)));
        let (either, is_own) = exprs.either(a, b);
        self.push(exprs, either);
        match (own.first(), theirs.first()) {
            (Some(own), Some(theirs)) if exprs.are_opposite(own.0, theirs.0) => own.0,
            _ => is_own,
        }
    }
}

impl Path {
    fn size(&self) -> usize {
        self.guard.0.len() + self.values.len() + self.memory.contents.len() + self.memory.idle.len()
    }
}

impl Machine<'_> {
    /// Takes away the runs that meet the condition, if there can be any. The flag is whether others are left.
    pub(super) fn split_off(&mut self, condition: Expr) -> (Option<Path>, bool) {
        let Some(facts) = self.path.facts.given(&self.exprs, condition, true) else {
            return (None, true);
        };
        if self.path.facts.learn(&self.exprs, condition, false).is_err() {
            return (Some(Path { facts, ..std::mem::take(&mut self.path) }), false);
        }
        self.work.count(self.path.size() / Work::COPIES_PER_STEP);
        let (mut taken, opposite) =
            (Path { facts, ..self.path.clone() }, self.exprs.not(condition));
        taken.guard.push(&mut self.exprs, condition);
        self.path.guard.push(&mut self.exprs, opposite);
        (Some(taken), true)
    }

    /// One path for each set of heap blocks. Kept apart, they know their capacities exactly.
    pub(super) fn merge_all(&mut self, paths: Vec<Path>) -> Vec<Path> {
        if paths.len() < 2 {
            return paths;
        }
        let mut shapes = BTreeMap::<_, Vec<_>>::new();
        paths
            .into_iter()
            .for_each(|path| shapes.entry(path.memory.shape()).or_default().push(path));
        let mut merged: Vec<_> =
            shapes.into_values().filter_map(|alike| self.merge_alike(alike)).collect();
        merged.sort_by_key(|path| path.memory.blocks.len());
        for path in merged.split_off(merged.len().min(HEAP_SHAPES)) {
            self.abandon(path, Reason::GrowingHeap);
        }
        merged
    }

    pub(super) fn abandon(&mut self, path: Path, reason: Reason) {
        self.path = path;
        let _ = self.give_up::<()>(reason);
    }

    /// The last to part are the first to meet.
    fn merge_alike(&mut self, mut paths: Vec<Path>) -> Option<Path> {
        paths.sort_by(|a, b| a.guard.cmp(&b.guard));
        let mut stack = Vec::<Path>::new();
        for next in paths.into_iter().map(Some).chain([None]) {
            while let [.., a, b] = &stack[..]
                && next
                    .as_ref()
                    .is_none_or(|next| a.guard.shared(&b.guard) >= b.guard.shared(&next.guard))
            {
                let (b, a) = (stack.pop()?, stack.pop()?);
                if self.is_exhausted() {
                    self.abandon(b, Reason::LongCode);
                    stack.push(a);
                } else {
                    stack.push(self.merge(a, &b));
                }
            }
            stack.extend(next);
        }
        stack.pop()
    }

    fn merge(&mut self, mut own: Path, other: &Path) -> Path {
        self.work.count(own.size() + other.size());
        let is_own = own.guard.merge(&mut self.exprs, &other.guard);
        let (sides, mut facts) =
            ([&own.facts, &other.facts], own.facts.join(&self.exprs, &other.facts));
        let mut either = |exprs: &mut Exprs, values: [Option<Expr>; 2]| match values {
            [Some(a), Some(b)] if a != b => {
                Some(facts.select(exprs, is_own, [(a, sides[0]), (b, sides[1])]))
            }
            [a, b] => a.or(b),
        };
        for (value, &theirs) in own.values.iter_mut().zip(&other.values) {
            *value = either(&mut self.exprs, [*value, theirs]);
        }
        for (size, &theirs) in own.memory.blocks.values_mut().zip(other.memory.blocks.values()) {
            *size = either(&mut self.exprs, [Some(*size), Some(theirs)]).unwrap_or(theirs);
        }
        for id in BTreeSet::from_iter(
            own.memory.contents.keys().chain(other.memory.contents.keys()).copied(),
        ) {
            let [mut contents, theirs] = [&own.memory, &other.memory].map(|memory| {
                memory.contents.get(&id).cloned().unwrap_or_else(|| self.first_contents(id))
            });
            if Rc::ptr_eq(&contents, &theirs) {
                continue;
            }
            self.work.count(contents.len() + theirs.len());
            self.work.copy(contents.len());
            for (span, values) in contents.differences(&theirs, &mut self.exprs) {
                if let Some(value) = either(&mut self.exprs, values) {
                    Rc::make_mut(&mut contents).write(&mut self.exprs, span.start, value);
                }
            }
            own.memory.contents.insert(id, contents);
        }
        own.memory.idle.extend(&other.memory.idle);
        if !Rc::ptr_eq(&own.memory.used, &other.memory.used) {
            self.work.count(other.memory.used.len());
            Rc::make_mut(&mut own.memory.used).extend(other.memory.used.iter());
        }
        Path { facts, ..own }
    }
}
