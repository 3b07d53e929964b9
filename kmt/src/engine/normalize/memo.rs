//! Remembered results that are quick to free.

use crate::base::{HashMap, List};
use std::hash::Hash;

/// A map that frees its values in the order they came. In a hash table's order, millions of small
/// allocations take so long to free that a stopped query would overrun its time limit.
pub(super) struct Memo<K, V> {
    positions: HashMap<K, u32>,
    values: List<V>,
}

impl<K, V> Default for Memo<K, V> {
    fn default() -> Self {
        Self { positions: HashMap::default(), values: List::new() }
    }
}

impl<K: Eq + Hash, V> Memo<K, V> {
    pub(super) fn get(&self, key: &K) -> Option<&V> {
        self.positions.get(key).map(|&position| &self.values[position as usize])
    }

    pub(super) fn insert(&mut self, key: K, value: V) {
        self.positions.insert(key, self.values.len() as u32);
        self.values.push(value);
    }
}
