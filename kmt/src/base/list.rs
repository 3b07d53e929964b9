//! A `Vec` that counts its [memory](super::memory).
//!
//! Use it for whatever outlives one step of a loop. A plain `Vec` is for scratch space that is no
//! larger than what the step has counted as work.

use super::memory::recount;
use std::ops::{Deref, DerefMut, RangeBounds};

/// Above this many bytes a list grows by a quarter, so that little of what it counts is unused.
const DOUBLES_UP_TO: usize = 1 << 20;

/// Room for more counts as more than any limit, so that a position always fits a handle's 30 bits.
const MOST_ITEMS: usize = 3 << 28;

#[derive(PartialEq, Eq, Hash)]
pub(crate) struct List<T>(Vec<T>);

impl<T> List<T> {
    pub(crate) const fn new() -> Self {
        Self(Vec::new())
    }

    pub(crate) fn with_capacity(capacity: usize) -> Self {
        Vec::with_capacity(capacity).into()
    }

    #[inline]
    fn bytes(&self) -> usize {
        match self.0.capacity() {
            capacity @ ..=MOST_ITEMS => capacity * size_of::<T>(),
            _ => usize::MAX >> 16,
        }
    }

    #[inline]
    fn reserve(&mut self, more: usize) {
        if more > self.0.capacity() - self.0.len() {
            self.grow(more);
        }
    }

    #[cold]
    fn grow(&mut self, more: usize) {
        let before = self.bytes();
        let usual = if before < DOUBLES_UP_TO { self.len().max(4) } else { self.len() / 4 };
        self.0.reserve_exact(more.max(usual));
        recount(before, self.bytes());
    }

    #[inline]
    pub(crate) fn push(&mut self, item: T) {
        self.reserve(1);
        self.0.push(item);
    }

    #[inline]
    pub(crate) fn pop(&mut self) -> Option<T> {
        self.0.pop()
    }

    #[inline]
    pub(crate) fn truncate(&mut self, length: usize) {
        self.0.truncate(length);
    }

    pub(crate) fn clear(&mut self) {
        self.0.clear();
    }

    pub(crate) fn retain(&mut self, keep: impl FnMut(&T) -> bool) {
        self.0.retain(keep);
    }

    pub(crate) fn drain(&mut self, range: impl RangeBounds<usize>) -> std::vec::Drain<'_, T> {
        self.0.drain(range)
    }

    /// Makes it at least this long.
    #[inline]
    pub(crate) fn pad_to(&mut self, length: usize, filler: T)
    where
        T: Clone,
    {
        if length > self.len() {
            self.reserve(length - self.len());
            self.0.resize(length, filler);
        }
    }

    #[inline]
    pub(crate) fn extend_from_slice(&mut self, items: &[T])
    where
        T: Clone,
    {
        self.reserve(items.len());
        self.0.extend_from_slice(items);
    }

    /// The items, which count no longer.
    pub(crate) fn into_vec(mut self) -> Vec<T> {
        recount(self.bytes(), 0);
        std::mem::take(&mut self.0)
    }
}

impl<T> Drop for List<T> {
    #[inline]
    fn drop(&mut self) {
        recount(self.bytes(), 0);
    }
}

impl<T> From<Vec<T>> for List<T> {
    fn from(items: Vec<T>) -> Self {
        let list = Self(items);
        recount(0, list.bytes());
        list
    }
}

impl<T> Default for List<T> {
    fn default() -> Self {
        Self::new()
    }
}

impl<T: Clone> Clone for List<T> {
    fn clone(&self) -> Self {
        self.0.clone().into()
    }
}

impl<T> Deref for List<T> {
    type Target = [T];

    #[inline]
    fn deref(&self) -> &[T] {
        &self.0
    }
}

impl<T> DerefMut for List<T> {
    #[inline]
    fn deref_mut(&mut self) -> &mut [T] {
        &mut self.0
    }
}

impl<T> Extend<T> for List<T> {
    #[inline]
    fn extend<I: IntoIterator<Item = T>>(&mut self, items: I) {
        let items = items.into_iter();
        self.reserve(items.size_hint().0);
        items.for_each(|item| self.push(item));
    }
}

impl<T> FromIterator<T> for List<T> {
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Self {
        Vec::from_iter(items).into()
    }
}

impl<T> IntoIterator for List<T> {
    type Item = T;
    type IntoIter = std::vec::IntoIter<T>;

    fn into_iter(self) -> Self::IntoIter {
        self.into_vec().into_iter()
    }
}

impl<'a, T> IntoIterator for &'a List<T> {
    type Item = &'a T;
    type IntoIter = std::slice::Iter<'a, T>;

    fn into_iter(self) -> Self::IntoIter {
        self.iter()
    }
}

#[test]
fn tables_count_what_they_hold_and_give_it_back() {
    use super::{HashMap, HashSet, held};
    let before = held();
    let mut lists: List<List<u64>> = (0..100).map(|_| List::new()).collect();
    lists.iter_mut().for_each(|list| list.extend(0..1000));
    let (map, set) = (HashMap::from_iter((0..1000).zip(0..)), HashSet::from_iter(0..1000_u64));
    let copies: (HashMap<u64, u64>, _) = (map.clone(), lists.clone());
    let items = 8 * (2 * 100_000 + 2 * 2000 + 1000);
    assert!((items..2 * items).contains(&(held() - before)));
    drop((lists.into_vec(), map, set, copies));
    assert_eq!(held(), before);
}
