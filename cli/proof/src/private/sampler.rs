//! Seeded values, with many at the ends of their types.

/// A run that wants more is dropped.
const DRAWS: usize = 10_000;

/// The first runs have small numbers, since a large one may make a loop endless.
pub(super) const SMALL_RUNS: u64 = 32;

/// How many in 64 of a run's booleans are true. Some runs must stay long in `while any()`.
const ODDS: [u64; 5] = [32, 56, 32, 62, 8];

pub(super) struct Sampler {
    run: u64,
    state: u64,
}

impl Sampler {
    pub(super) fn for_run(run: u64) -> Self {
        Self { run, state: run.wrapping_mul(0x2545_f491_4f6c_dd1d) }
    }

    /// The caller cuts it to its width.
    pub(super) fn draw(&mut self, bits: u32, earlier: &[u128]) -> Option<u128> {
        if earlier.len() >= DRAWS {
            return None;
        }
        if bits == 1 {
            let odds = ODDS[self.run as usize % ODDS.len()];
            return Some((self.run > 0 && self.below(64) < odds).into());
        }
        let top = 1 << (bits - 1);
        let ends = [u128::MAX, top, top - 1, 1, 0];
        let random = u128::from(self.next()) << 64 | u128::from(self.next());
        let nudge = u128::from(self.below(3)).wrapping_sub(1);
        // Every third run is all of one kind, so that assumptions on many values can all be met.
        let kind = if self.run.is_multiple_of(3) { self.run / 3 % 8 } else { self.below(8) };
        Some(match kind {
            _ if self.run < SMALL_RUNS => random % u128::from(4 * self.run + 1),
            _ if let Some(&end) = ends.get((self.run - SMALL_RUNS) as usize) => end,
            0 => ends[self.below(5) as usize].wrapping_add(nudge),
            1 | 2 => random % 16,
            3 => nudge.wrapping_add(1 << self.below(bits.into())),
            4 => random >> (127 - self.below(bits.into())),
            5 if !earlier.is_empty() => {
                earlier[self.below(earlier.len() as u64) as usize].wrapping_add(nudge)
            }
            _ => random,
        })
    }

    fn below(&mut self, bound: u64) -> u64 {
        self.next() % bound
    }

    /// SplitMix64 (Steele, Lea and Flood, 2014).
    fn next(&mut self) -> u64 {
        self.state = self.state.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.state ^ self.state >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        mixed ^ mixed >> 31
    }
}
