//! The count of what a query holds.
//!
//! The tables of this layer count their own memory, whoever fills them, and give it back when they
//! go. A query runs on one thread, so the count is the thread's, and a [`Budget`](super::Budget)
//! reads how far it has risen. It goes by lengths alone, and so is the same on every run.

use std::cell::Cell;
use std::marker::PhantomData;

thread_local! {
    /// It can be negative, since a table may be dropped by another thread than filled it.
    static HELD: Cell<i64> = const { Cell::new(0) };
}

/// The bytes that this thread's tables hold. Only a difference between two calls means anything.
#[inline]
pub(crate) fn held() -> i64 {
    HELD.get()
}

#[inline]
pub(super) fn recount(before: usize, after: usize) {
    HELD.set(HELD.get() + after as i64 - before as i64);
}

/// Counts memory that lies in no table, until its owner goes.
#[derive(Default)]
pub(crate) struct Ledger(Cell<usize>);

impl Ledger {
    #[inline]
    pub(crate) fn bytes(&self) -> usize {
        self.0.get()
    }

    #[inline]
    pub(crate) fn charge(&self, bytes: usize) {
        self.set(self.bytes() + bytes);
    }

    #[inline]
    pub(crate) fn set(&self, bytes: usize) {
        recount(self.0.replace(bytes), bytes);
    }
}

impl Drop for Ledger {
    #[inline]
    fn drop(&mut self) {
        self.set(0);
    }
}

/// Counts the buckets of a hash table of `T`s, until it goes.
pub(super) struct Buckets<T>(usize, PhantomData<fn() -> T>);

impl<T> Buckets<T> {
    const BYTES: usize = size_of::<T>() + 1;

    /// Counts enough of them for `entries`. A table is up to seven eighths full, and doubles.
    #[inline]
    pub(super) fn cover(&mut self, entries: usize) {
        if 8 * entries > 7 * self.0 {
            let count = (8 * entries).div_ceil(7).next_power_of_two();
            recount(std::mem::replace(&mut self.0, count) * Self::BYTES, count * Self::BYTES);
        }
    }
}

impl<T> Default for Buckets<T> {
    fn default() -> Self {
        Self(0, PhantomData)
    }
}

impl<T> Clone for Buckets<T> {
    fn clone(&self) -> Self {
        recount(0, self.0 * Self::BYTES);
        Self(self.0, PhantomData)
    }
}

impl<T> Drop for Buckets<T> {
    #[inline]
    fn drop(&mut self) {
        recount(self.0 * Self::BYTES, 0);
    }
}
