//! Reads the LLVM IR of a proof, and makes a term of it for `cargo kmt`. Not for direct use: any of this
//! may change in any release.
//!
//! | Stage | From | To |
//! | --- | --- | --- |
//! | `reader` | Text | Functions on scalars, and globals |
//! | `machine` | A function | A program of inputs, exits and loops, over the expressions of `value` |
//! | `program` | That | A term of the theory `typed`, and from its witness a run |

mod bits;
mod gap;
mod machine;
mod program;
mod proofs;
mod reader;
mod value;

pub use gap::Gap;
pub use program::{Ending, Goal, Program, Run, Search};
pub use proofs::Proof;
pub use reader::{Frame, Module};

use std::hash::BuildHasherDefault;
use std::time::{Duration, Instant};

/// No output depends on its order.
type HashMap<K, V> = std::collections::HashMap<K, V, BuildHasherDefault<ahash::AHasher>>;

/// What a translation or a search may take.
#[derive(Clone, Copy, Debug)]
pub struct Limits {
    /// When to stop.
    pub deadline: Option<Instant>,
    /// In bytes.
    pub memory: u64,
}

/// How far to follow a loop before its variables are left to the solver. Either way, every run is covered.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Unrolling {
    /// For as long as it looks like ending.
    Far,
    /// For a few rounds.
    Near,
}

impl Limits {
    fn time_left(self) -> Option<Duration> {
        self.deadline.map(|deadline| deadline.saturating_duration_since(Instant::now()))
    }

    fn is_late(self) -> bool {
        self.deadline.is_some_and(|deadline| Instant::now() > deadline)
    }
}

/// For recursion as deep as the user's code.
fn deep<R>(work: impl FnOnce() -> R) -> R {
    stacker::maybe_grow(256 << 10, 4 << 20, work)
}
