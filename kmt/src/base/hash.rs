//! Hashing with fixed keys. A hash still differs between processors, so no output may depend on one.

use ahash::{AHasher, RandomState};
use std::hash::{BuildHasher, Hash};

/// ahash's own default would turn random if any crate in the build enabled its `runtime-rng`.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct FixedState;

impl BuildHasher for FixedState {
    type Hasher = AHasher;

    #[inline]
    fn build_hasher(&self) -> AHasher {
        const { RandomState::with_seeds(1, 2, 3, 4) }.build_hasher()
    }
}

#[inline]
pub(crate) fn hash_of(value: impl Hash) -> u32 {
    FixedState.hash_one(value) as u32
}

/// A hash of both that gives neighbouring numbers neighbouring buckets, since loops count through them.
#[inline]
pub(crate) fn hash_near(value: impl Hash, number: u64) -> u32 {
    const BLOCK: u64 = 16;
    hash_of((value, number / BLOCK)).wrapping_add((number % BLOCK) as u32)
}
