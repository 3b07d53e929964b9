//! Hash tables that count their [memory](super::memory). Reading one is reading the standard one.

use super::FixedState;
use super::memory::Buckets;
use std::borrow::Borrow;
use std::collections::hash_map::Entry;
use std::hash::Hash;
use std::ops::Deref;

#[derive(Clone)]
pub(crate) struct HashMap<K, V> {
    entries: std::collections::HashMap<K, V, FixedState>,
    buckets: Buckets<(K, V)>,
}

#[derive(Clone)]
pub(crate) struct HashSet<K>(HashMap<K, ()>);

impl<K: Eq + Hash, V> HashMap<K, V> {
    #[inline]
    pub(crate) fn insert(&mut self, key: K, value: V) -> Option<V> {
        self.buckets.cover(self.entries.len() + 1);
        self.entries.insert(key, value)
    }

    #[inline]
    pub(crate) fn entry(&mut self, key: K) -> Entry<'_, K, V> {
        self.buckets.cover(self.entries.len() + 1);
        self.entries.entry(key)
    }

    #[inline]
    pub(crate) fn get_mut<Q: Eq + Hash + ?Sized>(&mut self, key: &Q) -> Option<&mut V>
    where
        K: Borrow<Q>,
    {
        self.entries.get_mut(key)
    }

    pub(crate) fn remove(&mut self, key: &K) -> Option<V> {
        self.entries.remove(key)
    }

    pub(crate) fn clear(&mut self) {
        self.entries.clear();
    }
}

impl<K, V> Default for HashMap<K, V> {
    fn default() -> Self {
        Self { entries: Default::default(), buckets: Buckets::default() }
    }
}

impl<K, V> Deref for HashMap<K, V> {
    type Target = std::collections::HashMap<K, V, FixedState>;

    #[inline]
    fn deref(&self) -> &Self::Target {
        &self.entries
    }
}

impl<K: Eq + Hash, V> Extend<(K, V)> for HashMap<K, V> {
    fn extend<I: IntoIterator<Item = (K, V)>>(&mut self, entries: I) {
        self.entries.extend(entries);
        self.buckets.cover(self.entries.len());
    }
}

impl<K: Eq + Hash, V> FromIterator<(K, V)> for HashMap<K, V> {
    fn from_iter<I: IntoIterator<Item = (K, V)>>(entries: I) -> Self {
        let mut map = Self::default();
        map.extend(entries);
        map
    }
}

impl<K: Eq + Hash> HashSet<K> {
    /// Says whether it is new.
    #[inline]
    pub(crate) fn insert(&mut self, member: K) -> bool {
        self.0.insert(member, ()).is_none()
    }

    #[inline]
    pub(crate) fn contains<Q: Eq + Hash + ?Sized>(&self, member: &Q) -> bool
    where
        K: Borrow<Q>,
    {
        self.0.contains_key(member)
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// In no order.
    pub(crate) fn iter(&self) -> impl Iterator<Item = &K> {
        self.0.keys()
    }
}

impl<K> Default for HashSet<K> {
    fn default() -> Self {
        Self(HashMap::default())
    }
}

impl<K: Eq + Hash> Extend<K> for HashSet<K> {
    fn extend<I: IntoIterator<Item = K>>(&mut self, members: I) {
        self.0.extend(members.into_iter().map(|member| (member, ())));
    }
}

impl<K: Eq + Hash> FromIterator<K> for HashSet<K> {
    fn from_iter<I: IntoIterator<Item = K>>(members: I) -> Self {
        Self(members.into_iter().map(|member| (member, ())).collect())
    }
}
