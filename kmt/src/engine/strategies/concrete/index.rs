//! Sorts the alternatives of a choice by a value that each needs, so that one look rules out most.

use super::guards::Side;
use super::layout::Lane;
use crate::base::OrderedMap;
use smallvec::SmallVec;

/// An index has a case for each value up to its greatest.
pub(super) const MOST_CASES: u64 = 512;

/// What an index looks at.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Key {
    Lane(Lane),
    Side(Side),
}

/// A few values that keys must have for an alternative to apply, each below [`MOST_CASES`].
pub(super) type Needs = SmallVec<[(Key, u64); 4]>;

pub(super) struct Index<T> {
    /// For each key, the alternatives for each of its values from 0, with their other needs.
    pub(super) keyed: OrderedMap<Key, Vec<Vec<(T, Needs)>>>,
    pub(super) others: Vec<T>,
}

impl<T> Index<T> {
    /// Each alternative goes under the most needed of its keys, if `fewest` or more need that.
    pub(super) fn new(alternatives: Vec<(T, Needs)>, fewest: usize) -> Self {
        let mut uses = OrderedMap::<Key, usize>::new();
        for (key, _) in alternatives.iter().flat_map(|(_, needs)| needs) {
            *uses.get_or_default(*key) += 1;
        }
        let mut index = Self { keyed: OrderedMap::new(), others: Vec::new() };
        for (alternative, mut needs) in alternatives {
            match needs.iter().copied().max_by_key(|(key, _)| (uses.get(key), *key)) {
                Some((key, value)) if uses.get(&key) >= Some(&fewest) => {
                    needs.retain(|need| need.0 != key);
                    let cases = index.keyed.get_or_default(key);
                    cases.resize_with(cases.len().max(value as usize + 1), Vec::new);
                    cases[value as usize].push((alternative, needs));
                }
                _ => index.others.push(alternative),
            }
        }
        index
    }

    /// The steps that making it has taken.
    pub(super) fn cost(&self) -> usize {
        let cases = self.keyed.values().flatten();
        8 * self.others.len() + cases.map(|case| 1 + 8 * case.len()).sum::<usize>()
    }
}
