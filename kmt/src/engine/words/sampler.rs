//! Concrete runs from ordinary values, the program's own constants and the ends of each type.

use super::repair::Repair;
use super::{CutId, Point, System};
use crate::base::{Arrange, List, Random, Work};
use crate::logic::words::{Node, Signedness, Valuation, Word, Words};

/// The values that a run draws from.
#[derive(Clone, Copy)]
enum Scale {
    /// Up to this size, and mostly not negative.
    UpTo(usize),
    /// Small ones, constants and ends.
    Notable,
    /// Those, and any others.
    Any,
}

/// The first runs make the plainest witnesses, and then the last eight repeat.
const SCALES: [Scale; 12] = {
    use Scale::{Any, Notable, UpTo};
    [
        UpTo(0),
        UpTo(1),
        UpTo(2),
        UpTo(4),
        UpTo(12),
        Notable,
        UpTo(40),
        Any,
        UpTo(20),
        Notable,
        UpTo(6),
        Any,
    ]
};

/// A sampler keeps no more of the program's constants than this.
const MOST_CONSTANTS: usize = 64;

pub(crate) struct Sampler {
    random: Random,
    /// They ascend.
    pub(super) constants: List<i128>,
    pub(crate) runs: usize,
    scale: Scale,
    /// How many times as likely an edge back is as another.
    persistence: usize,
}

impl Sampler {
    pub(crate) fn new<'s>(words: &Words, systems: impl IntoIterator<Item = &'s System>) -> Self {
        let cuts = systems.into_iter().flat_map(|system| &system.cuts);
        let constant = |word| match words.node(word) {
            // A constant that is added to something is often a bound with the other sign.
            Node::Sum(sum) => Some(
                [sum.constant, if sum.terms.is_empty() { 0 } else { sum.constant.wrapping_neg() }]
                    .map(|it| words.width(word).signed(it)),
            ),
            _ => None,
        };
        let mut constants: Vec<_> = cuts
            .flat_map(|cut| cut.cone.words())
            .filter_map(constant)
            .flatten()
            .chain([0])
            .collect();
        words.budget().spend(4 * constants.len());
        constants.arrange();
        constants.dedup();
        let stride = constants.len().div_ceil(MOST_CONSTANTS);
        let constants = constants.into_iter().step_by(stride).collect();
        Self { random: Random::new(0), constants, runs: 0, scale: SCALES[0], persistence: 1 }
    }

    /// Begins another run, with values for the variables of these entries.
    pub(crate) fn start<'s>(
        &mut self,
        words: &Words,
        systems: impl IntoIterator<Item = &'s System>,
        valuation: &mut Valuation,
    ) {
        self.scale = SCALES[if self.runs < SCALES.len() { self.runs } else { 4 + self.runs % 8 }];
        self.persistence = if self.runs < 4 { self.runs } else { 4 << self.random.below(4) };
        self.runs += 1;
        for &start in systems.into_iter().flat_map(|system| &system.cut(CutId::ENTRY).variables) {
            valuation.set(start, self.value(words, start));
        }
    }

    fn value(&mut self, words: &Words, input: Word) -> u128 {
        words.budget().spend(2);
        let (width, random) = (words.width(input), &mut self.random);
        let near = random.below(3) as i128 - 1;
        let small = |random: &mut Random, most: usize| {
            let is_negative =
                words.signedness(input) == Signedness::Signed && most > 1 && random.below(5) == 0;
            random.below(most + 1) as i128 * if is_negative { -1 } else { 1 }
        };
        let number =
            match (self.scale, random.below(if matches!(self.scale, Scale::Any) { 10 } else { 5 }))
            {
                (Scale::UpTo(most), _) => small(random, most),
                (_, 0) => small(random, 8),
                (_, 1 | 2) => self.constants[random.below(self.constants.len())].wrapping_add(near),
                (_, 3) => [0, width.sign_bit().cast_signed()][random.below(2)].wrapping_add(near),
                (_, 4) => (1_i128 << random.below(width.bits() as usize)).wrapping_add(near),
                (_, kind) => {
                    let bits = u128::from(random.bits()) << 64 | u128::from(random.bits());
                    (if kind < 8 {
                        bits
                    } else {
                        (bits & width.mask()) >> random.below(width.bits() as usize)
                    })
                    .cast_signed()
                }
            };
        number.cast_unsigned() & width.mask()
    }

    /// One step from the state in `valuation`, which then has the choices too, and at the entry
    /// perhaps another start. `None` if no way on was found.
    pub(crate) fn step(
        &mut self,
        words: &Words,
        system: &System,
        id: CutId,
        valuation: &mut Valuation,
    ) -> Work<Option<Point>> {
        let cut = system.cut(id);
        cut.choices.iter().for_each(|&choice| valuation.set(choice, self.value(words, choice)));
        let reached = system.step(words, id, valuation)?;
        // A start that leads somewhere is kept, or the guards of loops would push all starts one way.
        if cut.varying.is_empty()
            || cut.edges.is_empty()
            || reached.is_some() && cut.choices.is_empty() && self.random.below(4) > 0
        {
            return Ok(reached);
        }
        let weights = Vec::from_iter(
            cut.edges.iter().map(|edge| if edge.target <= id { self.persistence } else { 1 }),
        );
        let mut ticket = self.random.below(weights.iter().sum::<usize>().max(1));
        let wanted = weights
            .iter()
            .position(|&weight| ticket.checked_sub(weight).map(|left| ticket = left).is_none());
        for edge in cut.edges.iter().cycle().skip(wanted.unwrap_or(0)).take(cut.edges.len()) {
            Repair { words, cut, valuation, random: &mut self.random }.towards(edge.when)?;
            if cut.edges.iter().any(|edge| valuation.holds(edge.when)) {
                return system.step(words, id, valuation);
            }
        }
        Ok(None)
    }
}
