//! Where each field lies in a state that is packed into words.

use crate::base::List;
use crate::engine::bits::{Bit, Encoding, FieldId, Point};

/// A choice among more codes than this is too wide for a search of single states.
const WIDEST_CHOICE: usize = 12;
/// The width of a place in the code.
pub(super) const PLACE_BITS: u32 = 21;

/// Some neighbouring bits of one word.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Lane {
    pub(super) word: u32,
    pub(super) shift: u32,
    pub(super) mask: u64,
}

impl Lane {
    #[inline]
    pub(super) fn get(self, state: &[u64]) -> u64 {
        state[self.word as usize] >> self.shift & self.mask
    }

    #[inline]
    pub(super) fn set(self, state: &mut [u64], code: u64) {
        let word = &mut state[self.word as usize];
        *word = *word & !(self.mask << self.shift) | (code & self.mask) << self.shift;
    }
}

pub(super) struct Layout {
    pub(super) encoding: Encoding,
    pub(super) words: usize,
    /// Where a stored state goes on.
    pub(super) place: Lane,
    /// By field, which is also the order of words and shifts.
    lanes: List<Lane>,
}

pub(super) fn code_of(bits: impl DoubleEndedIterator<Item = bool>) -> u64 {
    bits.rfold(0, |high, bit| high << 1 | u64::from(bit))
}

impl Layout {
    /// `None` if the states remember a past, or a field or a choice is too wide.
    pub(super) fn new(encoding: Encoding) -> Option<Self> {
        let (mut word, mut used) = (0, 0);
        let mut next_lane = |width: u32| {
            if used + width.max(1) > 64 {
                (word, used) = (word + 1, 0);
            }
            used += width;
            Lane { word, shift: used - width, mask: u64::MAX.checked_shr(64 - width).unwrap_or(0) }
        };
        let mut lanes = List::new();
        for (id, field) in encoding.ids().zip(&encoding.fields) {
            let widest = if encoding.is_chosen(id) { WIDEST_CHOICE } else { 64 };
            (field.bits.len() <= widest && !field.is_past()).then_some(())?;
            lanes.push(next_lane(field.bits.len() as u32));
        }
        let place = next_lane(PLACE_BITS);
        Some(Self { encoding, words: place.word as usize + 1, place, lanes })
    }

    pub(super) fn lane(&self, field: FieldId) -> Lane {
        self.lanes[field.index()]
    }

    /// The lanes that lie wholly within these bits of a word.
    pub(super) fn lanes_within(&self, word: u32, mask: u64) -> impl Iterator<Item = Lane> {
        let own = self.lanes[self.lanes.partition_point(|lane| lane.word < word)..].iter().copied();
        own.take_while(move |lane| lane.word == word)
            .filter(move |lane| lane.mask > 0 && lane.mask << lane.shift & !mask == 0)
    }

    pub(super) fn pack(&self, point: &Point) -> Vec<u64> {
        let mut state = vec![0; self.words];
        for (lane, field) in self.lanes.iter().zip(&self.encoding.fields) {
            lane.set(&mut state, code_of(field.bits_at(point)));
        }
        state
    }

    pub(super) fn unpack(&self, state: &[u64]) -> Point {
        let mut point = self.encoding.plain.clone();
        for id in self.encoding.ids() {
            for (bit, value) in self.encoding.field(id).bits.iter().zip(self.bits(id, state)) {
                if let Bit::Slot(slot) = bit {
                    point[slot.index()] = value;
                }
            }
        }
        point
    }

    pub(super) fn bits(&self, field: FieldId, state: &[u64]) -> Vec<bool> {
        let code = self.lane(field).get(state);
        (0..self.encoding.field(field).bits.len()).map(|index| code >> index & 1 == 1).collect()
    }
}
