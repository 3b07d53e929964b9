//! The turns that a strategy starts with. From then on, its own progress says how much they count.

use crate::base::Fuel;
use crate::engine::problem::Problem;

#[derive(Clone, Copy)]
pub(crate) struct Turns {
    /// What a strategy with an even share gets before this one's first turn.
    pub(crate) waits: Fuel,
    /// What it gets for each [`EVEN`] steps of such a strategy.
    pub(crate) share: Fuel,
    /// What it gets in all.
    pub(crate) most: Option<Fuel>,
}

/// It wins nearly all problems of the kind, and most of them in a first turn of this length.
pub(super) const CHAMPION: Fuel = 24 * EVEN;
/// It wins most problems of the kind, so it gets about as much as all the others together.
pub(super) const FAVOURITE: Fuel = 16 * EVEN;
/// It wins a large class of them that the favourite cannot touch.
pub(super) const RIVAL: Fuel = 8 * EVEN;
/// It wins some, mostly by a wide margin, so losing a factor of ten there matters little.
pub(super) const CONTENDER: Fuel = 4 * EVEN;
/// It seldom wins, but then alone.
pub(super) const OUTSIDER: Fuel = 2 * EVEN;
pub(crate) const EVEN: Fuel = 10;
/// It is there only so that every problem is decided in the end.
pub(super) const LAST_RESORT: Fuel = 1;

/// The unit of some 4,000 gates.
const LARGE_CIRCUIT: Fuel = 200_000;

impl Turns {
    pub(crate) const fn of(share: Fuel) -> Self {
        Self { waits: 0, share, most: None }
    }

    /// For a strategy that mostly answers early or not at all. A dozen units take it through the
    /// automata of the terms, unless those multiply.
    pub(super) fn short_cut(problem: &Problem<'_, '_>) -> Self {
        Self { most: Some(12 * problem.unit), ..Self::of(EVEN) }
    }

    /// For a strategy on diagrams. A large circuit with no loop seldom has small ones, and then they are found
    /// soon. Otherwise each of their steps misses the cache.
    pub(super) fn unless_large_circuit(self, problem: &Problem<'_, '_>) -> Self {
        let is_large = problem.unit > LARGE_CIRCUIT && !problem.has_loop() && problem.computes();
        if is_large { Self { share: self.share.min(EVEN), ..self } } else { self }
    }

    /// Two units let those that go first settle a small problem, before this one has built anything.
    pub(super) fn later(self, problem: &Problem<'_, '_>) -> Self {
        Self { waits: 2 * problem.unit, ..self }
    }
}

/// A strategy's share of each kind of problem, or 0 where it does not run.
#[derive(Clone, Copy)]
pub(super) struct Shares {
    /// No loop and no arithmetic on machine integers, or else temporal tests.
    pub(super) plain: Fuel,
    /// No loop, but arithmetic on machine integers.
    pub(super) circuit: Fuel,
    /// Loops whose actions only choose among constants.
    pub(super) protocol: Fuel,
    /// Loops with arithmetic.
    pub(super) counting: Fuel,
}

impl Shares {
    pub(super) const NONE: Self = Self { plain: 0, circuit: 0, protocol: 0, counting: 0 };

    pub(super) fn at(self, problem: &Problem<'_, '_>) -> Option<Turns> {
        let share = match (problem.has_loop(), problem.computes()) {
            (true, true) => self.counting,
            (false, true) => self.circuit,
            (true, false) if problem.is_temporal() => self.plain,
            (true, false) if problem.grows() => self.counting,
            (true, false) => self.protocol,
            (false, false) => self.plain,
        };
        (share > 0).then_some(Turns::of(share))
    }

    /// The same for a strategy that is of use only on machine integers.
    pub(super) fn at_words(self, problem: &Problem<'_, '_>) -> Option<Turns> {
        self.at(problem).filter(|_| problem.computes())
    }

    /// The same for a strategy over bits, about traces. Without arithmetic it lets backward rounds go
    /// first, which settle most small problems, and with a shortest witness.
    pub(super) fn over_bits(self, problem: &Problem<'_, '_>) -> Option<Turns> {
        let turns = self.at(problem).filter(|_| !problem.is_plain_kat)?;
        Some(if problem.computes() { turns } else { turns.later(problem) })
    }
}
