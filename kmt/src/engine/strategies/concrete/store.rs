//! The states that have been reached, each kept whole.

use crate::base::{Budget, List, Work, hash_of, id};

id! {
    /// A state's position, in the order in which they were reached.
    StateId
}

/// A hash in the high half, and one more than a position in the low one. An empty bucket is 0.
type Bucket = u64;

const CACHED_BUCKETS: usize = 1 << 15;

pub(super) struct Store {
    words: usize,
    states: List<u64>,
    /// For each state, the one from which it was first reached. A start has itself.
    parents: List<StateId>,
    /// Open addressing, by the high bits of the hash. At most half are in use.
    buckets: List<Bucket>,
    /// States that wait to be added, with their hashes and parents. A lookup misses the cache, and
    /// the misses of a batch overlap.
    batch: List<u64>,
    batch_keys: List<(u32, Option<StateId>)>,
}

impl Store {
    pub(super) fn new(words: usize) -> Self {
        let (states, parents, batch, batch_keys) = Default::default();
        Self { words, states, parents, buckets: vec![0; 16].into(), batch, batch_keys }
    }

    pub(super) fn len(&self) -> usize {
        self.parents.len()
    }

    pub(super) fn waiting(&self) -> usize {
        self.batch_keys.len()
    }

    pub(super) fn state(&self, id: StateId) -> &[u64] {
        &self.states[id.index() * self.words..][..self.words]
    }

    pub(super) fn parent(&self, id: StateId) -> Option<StateId> {
        Some(self.parents[id.index()]).filter(|&parent| parent != id)
    }

    #[inline]
    pub(super) fn offer(&mut self, state: &[u64], parent: Option<StateId>) {
        self.batch.extend_from_slice(state);
        self.batch_keys.push((hash_of(state), parent));
    }

    /// Adds the new ones among the states on offer. If it is stopped, they all stay on offer.
    pub(super) fn flush(&mut self, budget: &Budget) -> Work {
        while 2 * (self.len() + self.waiting()) > self.buckets.len() {
            self.grow(budget)?;
        }
        let (count, words) = (self.buckets.len(), self.words);
        let first_word = |&(hash, _): &(u32, _)| match self.buckets[home(hash, count)] {
            bucket if bucket >> 32 == hash.into() && bucket != 0 => {
                self.states[position(bucket) * words]
            }
            _ => 0,
        };
        std::hint::black_box(self.batch_keys.iter().map(first_word).fold(0, u64::wrapping_add));
        for (state, &(hash, parent)) in self.batch.chunks_exact(words).zip(&self.batch_keys) {
            let is_it = |bucket: Bucket| {
                bucket >> 32 == hash.into()
                    && self.states[position(bucket) * words..]
                        .iter()
                        .zip(state)
                        .all(|(a, b)| a == b)
            };
            let mut at = home(hash, count);
            while self.buckets[at] != 0 && !is_it(self.buckets[at]) {
                at = (at + 1) & (count - 1);
            }
            if self.buckets[at] == 0 {
                self.parents.push(parent.unwrap_or(StateId::new(self.parents.len())));
                self.buckets[at] = u64::from(hash) << 32 | self.parents.len() as u64;
                self.states.extend_from_slice(state);
            }
        }
        // Once the table has left the cache, even one lookup waits for memory.
        let wait = if count > CACHED_BUCKETS { 24 } else { 0 };
        budget.spend(wait + self.waiting() * (2 + words / 4));
        self.batch.clear();
        self.batch_keys.clear();
        Ok(())
    }

    fn grow(&mut self, budget: &Budget) -> Work {
        let count = 2 * self.buckets.len();
        budget.make_room(count * size_of::<Bucket>())?;
        let mut buckets = List::from(vec![0; count]);
        for &bucket in self.buckets.iter().filter(|&&bucket| bucket != 0) {
            let mut at = home((bucket >> 32) as u32, count);
            while buckets[at] != 0 {
                at = (at + 1) & (count - 1);
            }
            buckets[at] = bucket;
        }
        self.buckets = buckets;
        Ok(())
    }
}

#[inline]
fn home(hash: u32, buckets: usize) -> usize {
    ((u64::from(hash) * buckets as u64) >> 32) as usize
}

#[inline]
fn position(bucket: Bucket) -> usize {
    bucket as u32 as usize - 1
}
