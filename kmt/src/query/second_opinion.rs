//! How much work goes into doubting an answer that nothing replays.
//!
//! It is counted in steps, so a query gets the same second opinion on every run.

use crate::base::Fuel;

/// A second opinion takes at most a tenth of the query. This is twice that, since steps differ in length.
const PARTS_OF_QUERY: Fuel = 20;
/// A step of the interpreter takes as long as this many of an engine.
const INTERPRETER_STEP: Fuel = 8;
/// With less than this for each part of the terms, the interpreter would hardly get to run them.
const LEAST_PER_PART: Fuel = 16;

/// With debug assertions, as in a user's tests, even a small query gets some dozens of runs.
const DEBUG_LEAST: Fuel = 1024;
const DEBUG_PER_PART: Fuel = 24;
const DEBUG_MOST: Fuel = 50_000;

/// The interpreter's steps against a "holds" that took `spent` on terms of `size` parts, unless they
/// would be too few.
pub(super) fn for_sampling(spent: Fuel, size: usize) -> Option<Fuel> {
    let (size, mut fuel) = (size as Fuel, spent / PARTS_OF_QUERY / INTERPRETER_STEP);
    if cfg!(debug_assertions) {
        // A query that a compiled term has answered before costs less than reading its terms.
        fuel = fuel.max(DEBUG_MOST.min(DEBUG_LEAST + DEBUG_PER_PART * size.min(spent)));
    }
    (fuel >= LEAST_PER_PART * size).then_some(fuel)
}

/// An engine's steps for the triple that confirms a `wp` or an `sp`, which took `spent`.
pub(super) fn for_confirming(spent: Fuel) -> Fuel {
    if cfg!(debug_assertions) { 2 * spent + 4 * DEBUG_MOST } else { spent / PARTS_OF_QUERY / 2 }
}
