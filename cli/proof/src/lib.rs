//! Proofs about Rust code. `cargo test` runs each one briefly, on boundary values and random ones, and
//! `cargo kmt` decides it for every value.
//!
//! ```
//! use kmt_proof::{any, assume, proof};
//!
//! #[proof]
//! fn the_middle_is_between(low: u32, high: u32) {
//!     assume(low <= high);
//!     assert!((low..=high).contains(&(low + (high - low) / 2)));
//! }
//!
//! #[proof]
//! fn the_level_stays_in_range() {
//!     let mut level = 0_u8;
//!     while any() {
//!         level = if any() { (level + 1).min(10) } else { level.saturating_sub(1) };
//!     }
//!     assert!(level <= 10);
//! }
//! ```
//!
//! A proof holds if no run of it panics, with overflow checks and debug assertions on, whatever its
//! arguments and whatever each [`any()`] returns. It says nothing of termination, and does not look for
//! undefined behaviour. `cargo kmt` comes with the package `kmt-cli`.

mod any;

#[doc(hidden)]
#[path = "private/mod.rs"]
pub mod __private;

pub use any::Any;
pub use kmt_proof_macros::{Any, proof};

/// Any value of a type. A proof covers them all, anew at each call.
///
/// # Panics
///
/// Unless this thread is running a proof.
#[inline]
#[track_caller]
#[must_use]
pub fn any<T: Any>() -> T {
    if __private::is_recording() { __private::recorded() } else { T::any() }
}

/// Drops the runs in which `condition` is false. A panic before the call still counts.
///
/// # Panics
///
/// If `condition` is false and this thread is running no proof.
#[inline]
pub fn assume(condition: bool) {
    if !condition {
        __private::drop_run()
    }
}
