//! Handles, and the tables that intern what they stand for.

use super::memory::Buckets;
use super::{Budget, List, hash_of};
use hashbrown::HashTable;
use std::hash::Hash;

/// Declares a handle: an index into one of a query's tables.
macro_rules! id {
    ($(#[$doc:meta])* $Name:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub(crate) struct $Name(u32);

        impl $Name {
            pub(crate) const fn new(index: usize) -> Self {
                Self(index as u32)
            }

            pub(crate) const fn index(self) -> usize {
                self.0 as usize
            }
        }
    };
}
pub(crate) use id;

/// An index over items that are stored elsewhere. It keeps each hash, so growing reads no item.
#[derive(Default)]
pub(crate) struct IdTable(HashTable<(u32, u32)>, Buckets<(u32, u32)>);

impl IdTable {
    #[inline]
    pub(crate) fn find(&self, hash: u32, is_it: impl Fn(usize) -> bool) -> Option<usize> {
        let found =
            self.0.find(widen(hash), |&(other, index)| other == hash && is_it(index as usize));
        found.map(|&(_, index)| index as usize)
    }

    #[inline]
    pub(crate) fn insert(&mut self, hash: u32, index: usize) {
        if self.0.capacity() == 0 {
            self.0.reserve(28, |&(hash, _)| widen(hash));
        }
        self.1.cover(self.0.len() + 1);
        self.0.insert_unique(widen(hash), (hash, index as u32), |&(hash, _)| widen(hash));
    }
}

/// The table takes its bucket from the low bits, and its tag from the high ones.
fn widen(hash: u32) -> u64 {
    u64::from(hash.wrapping_mul(0x9e37_79b9)) << 32 | u64::from(hash)
}

/// Interns slices, and numbers them from 0.
pub(crate) struct SliceTable<T> {
    items: List<T>,
    /// Slice `i` is `items[bounds[i]..bounds[i + 1]]`.
    bounds: List<usize>,
    index: IdTable,
}

impl<T: Copy + Eq + Hash> SliceTable<T> {
    /// A table whose slice 0 is the empty one.
    pub(crate) fn new() -> Self {
        Self { items: List::new(), bounds: vec![0, 0].into(), index: IdTable::default() }
    }

    /// The length of all the slices together.
    pub(crate) fn items(&self) -> usize {
        self.items.len()
    }

    fn len(&self) -> usize {
        self.bounds.len() - 1
    }

    #[inline]
    pub(crate) fn get(&self, index: usize) -> &[T] {
        &self.items[self.bounds[index]..self.bounds[index + 1]]
    }

    pub(crate) fn intern(&mut self, slice: &[T], budget: &Budget) -> usize {
        if slice.is_empty() {
            return 0;
        }
        budget.spend(slice.len() / 8);
        let hash = hash_of(slice);
        self.index.find(hash, |index| self.get(index) == slice).unwrap_or_else(|| {
            self.items.extend_from_slice(slice);
            self.bounds.push(self.items.len());
            self.index.insert(hash, self.len() - 1);
            self.len() - 1
        })
    }
}

#[test]
fn a_slice_keeps_its_number_while_the_table_grows() {
    let (mut table, budget) = (SliceTable::new(), Budget::unlimited());
    let slices: Vec<Vec<usize>> =
        (0..500).map(|number| vec![number; number.min(1 + number % 7)]).collect();
    for _ in 0..2 {
        for (number, slice) in slices.iter().enumerate() {
            assert_eq!(table.intern(slice, &budget), number);
            assert_eq!(table.get(number), slice);
        }
    }
}
