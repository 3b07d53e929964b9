//! Guesses from concrete runs which loops of two programs belong together, and at what pace.
//!
//! A wrong guess only loses a proof.

use super::{CutId, Ending, Sampler, Side};
use crate::base::{List, OrderedMap, Work};
use crate::logic::words::{Valuation, Words};

const RUNS: usize = 24;
const STEPS: usize = 200;
/// The most rounds by which a loop may be ahead of its partner, and that it may take for each of that one's.
const MOST_PEELED: usize = 2;
const MOST_UNROLLED: usize = 4;

#[derive(Clone, Copy)]
pub(super) struct Pace {
    /// The rounds that count as part of entering the loop.
    pub(super) peeled: usize,
    /// The rounds that count as one.
    pub(super) unrolled: usize,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Movers {
    Both,
    /// The side at this position.
    Only(usize),
}

pub(crate) struct Alignment {
    pub(super) paces: [List<Pace>; 2],
    partners: List<[CutId; 2]>,
}

/// The loops that a run met, in that order, each with its rounds.
type Loops = Vec<(CutId, usize)>;

impl Alignment {
    pub(crate) fn guess(words: &Words, sides: &[Side], valuation: &mut Valuation) -> Work<Self> {
        let (systems, mut rounds) =
            (|| sides.iter().map(|side| &side.system), OrderedMap::<_, Vec<[usize; 2]>>::new());
        let mut sampler = Sampler::new(words, systems());
        while sampler.runs < RUNS && systems().all(|system| system.is_deterministic()) {
            sampler.start(words, systems(), valuation);
            sampler.step(words, &sides[0].system, CutId::ENTRY, valuation)?;
            if let (Some(left), Some(right)) =
                (loops(words, &sides[0], valuation)?, loops(words, &sides[1], valuation)?)
            {
                pair(&left, &right, |cuts, counts| rounds.get_or_default(cuts).push(counts));
            }
        }
        let paces = [0, 1].map(|side| {
            sides[side].system.ids().map(|_| Pace { peeled: 0, unrolled: 1 }).collect()
        });
        let mut alignment = Self { paces, partners: rounds.keys().copied().collect() };
        for (cuts, mut counts) in rounds {
            counts.retain(|counts| counts.iter().all(|&count| count > 0));
            for side in [0, 1].into_iter().filter(|_| !counts.is_empty()) {
                let pace = &mut alignment.paces[side][cuts[side].index()];
                let always = |fits: &dyn Fn(usize, usize) -> bool| {
                    counts.iter().all(|it| fits(it[side], it[1 - side]))
                };
                if let Some(peeled) =
                    (0..=MOST_PEELED).find(|extra| always(&|own, other| own == other + extra))
                {
                    pace.peeled = peeled;
                } else if always(&|own, other| own >= other) {
                    let fits =
                        |&times: &usize| always(&|own, other| own.abs_diff(times * other) < times);
                    pace.unrolled = (2..=MOST_UNROLLED).find(fits).unwrap_or(1);
                }
            }
        }
        Ok(alignment)
    }

    /// Of two sides at loops, one waits if the other has yet to come to its partner.
    pub(super) fn movers(&self, cuts: [CutId; 2]) -> Movers {
        let partners = |side: usize| {
            self.partners
                .iter()
                .filter(move |it| it[side] == cuts[side])
                .map(move |it| it[1 - side])
        };
        let waits = |side: usize| partners(side).any(|partner| partner > cuts[1 - side]);
        match [waits(0), waits(1)] {
            _ if self.partners.contains(&cuts) => Movers::Both,
            [true, false] => Movers::Only(1),
            [false, true] => Movers::Only(0),
            _ => Movers::Both,
        }
    }
}

/// `None` unless the run soon ends.
fn loops(words: &Words, side: &Side, valuation: &mut Valuation) -> Work<Option<Loops>> {
    let mut loops = Loops::new();
    let ending = side.follow(words, valuation, STEPS, |cut| {
        match loops.iter_mut().find(|it| it.0 == cut) {
            Some((_, rounds)) => *rounds += 1,
            None => loops.push((cut, 0)),
        }
    })?;
    Ok(matches!(ending, Ending::At(_)).then_some(loops))
}

/// By position if they are as many, and otherwise by their rounds.
fn pair(left: &Loops, mut right: &[(CutId, usize)], mut found: impl FnMut([CutId; 2], [usize; 2])) {
    let are_as_many = left.len() == right.len();
    for &(cut, rounds) in left {
        let fits = |other: &(CutId, usize)| {
            are_as_many || rounds > MOST_PEELED && rounds.abs_diff(other.1) <= MOST_PEELED
        };
        if let Some(position) = right.iter().position(fits) {
            found([cut, right[position].0], [rounds, right[position].1]);
            right = &right[position + 1..];
        }
    }
}
