//! Tests and actions on states that are packed into words.

use crate::arena::{ActionId, Formula, FormulaView, Formulas};
use crate::base::{HashMap, List};
use crate::engine::bits::{Bit, Check, Decision, Encoding, FieldId, Point, Update};
use kmt_syntax::deep;
use std::ops::Range;

/// A choice among more codes than this is too wide for a search of single states.
const WIDEST_CHOICE: usize = 12;

/// Where a field's code lies.
#[derive(Clone, Copy)]
struct Lane {
    word: usize,
    shift: u32,
    mask: u64,
}

impl Lane {
    #[inline]
    fn get(self, state: &[u64]) -> u64 {
        state[self.word] >> self.shift & self.mask
    }

    #[inline]
    fn set(self, state: &mut [u64], code: u64) {
        state[self.word] =
            state[self.word] & !(self.mask << self.shift) | (code & self.mask) << self.shift;
    }
}

#[derive(Clone, Copy)]
pub(super) struct TestId {
    index: u32,
    is_negated: bool,
}

#[derive(Clone)]
enum Compiled {
    /// These bits of a word have these values.
    Bits {
        word: usize,
        mask: u64,
        bits: u64,
    },
    Between(Lane, u64, u64),
    /// The conjuncts at these positions, the cheap ones first.
    All(Range<usize>),
}

pub(super) struct Machine {
    pub(super) encoding: Encoding,
    pub(super) words: usize,
    lanes: List<Lane>,
    tests: List<Compiled>,
    conjuncts: List<TestId>,
    compiled: HashMap<Formula, u32>,
    /// For each conjunction, the look in which it was last evaluated, and its value then.
    values: List<(u64, bool)>,
    look: u64,
    work: usize,
}

fn code_of(bits: impl DoubleEndedIterator<Item = bool>) -> u64 {
    bits.rfold(0, |high, bit| high << 1 | u64::from(bit))
}

impl Machine {
    /// `None` if the states remember a past, or a field or a choice is too wide.
    pub(super) fn new(encoding: Encoding) -> Option<Self> {
        let (mut lanes, mut word, mut used) = (List::new(), 0, 0);
        for (id, field) in encoding.ids().zip(&encoding.fields) {
            let width = u32::try_from(field.bits.len())
                .ok()
                .filter(|&width| width <= 64 && !field.is_past())?;
            (width as usize <= WIDEST_CHOICE || !encoding.is_chosen(id)).then_some(())?;
            if used + width.max(1) > 64 {
                (word, used) = (word + 1, 0);
            }
            lanes.push(Lane {
                word,
                shift: used,
                mask: u64::MAX.checked_shr(64 - width).unwrap_or(0),
            });
            used += width;
        }
        let (tests, conjuncts, compiled, values) = Default::default();
        Some(Self {
            encoding,
            words: word + 1,
            lanes,
            tests,
            conjuncts,
            compiled,
            values,
            look: 0,
            work: 0,
        })
    }

    pub(super) fn pack(&self, point: &Point) -> Vec<u64> {
        let mut state = vec![0; self.words];
        self.lanes
            .iter()
            .zip(&self.encoding.fields)
            .for_each(|(lane, field)| lane.set(&mut state, code_of(field.bits_at(point))));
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
        let code = self.lanes[field.index()].get(state);
        (0..self.encoding.field(field).bits.len()).map(|index| code >> index & 1 == 1).collect()
    }

    pub(super) fn compile(&mut self, formulas: &Formulas, test: Formula) -> TestId {
        let index = self.compiled.get(&test.unsigned()).copied().unwrap_or_else(|| {
            let compiled = match formulas.view(test) {
                FormulaView::Atom(atom) => match self.encoding.check(atom) {
                    &Check::Bit(field, index) => {
                        let Lane { word, shift, .. } = self.lanes[field.index()];
                        Compiled::Bits {
                            word,
                            mask: 1 << shift << index,
                            bits: 1 << shift << index,
                        }
                    }
                    // Two ranges are one that wraps around.
                    Check::Codes(field, ranges) => {
                        let lane = self.lanes[field.index()];
                        Compiled::Between(
                            lane,
                            ranges[ranges.len() - 1].0 as u64,
                            ranges[0].1.min(lane.mask.into()) as u64,
                        )
                    }
                },
                FormulaView::All(parts) => {
                    let parts: Vec<_> =
                        parts.iter().map(|&part| deep(|| self.compile(formulas, part))).collect();
                    self.conjunction(parts)
                }
            };
            let index = self.add(compiled).index;
            *self.compiled.entry(test.unsigned()).or_insert(index)
        });
        TestId { index, is_negated: test.is_negated() }
    }

    fn add(&mut self, test: Compiled) -> TestId {
        self.work += 16;
        self.tests.push(test);
        self.values.push((0, false));
        TestId { index: self.tests.len() as u32 - 1, is_negated: false }
    }

    /// Single bits of one word are tested together.
    fn conjunction(&mut self, parts: Vec<TestId>) -> Compiled {
        let (mut words, mut others) = (Vec::<(usize, u64, u64)>::new(), Vec::new());
        for part in parts {
            match self.tests[part.index as usize] {
                Compiled::Bits { word, mask, bits }
                    if !part.is_negated || mask.is_power_of_two() =>
                {
                    let bits = if part.is_negated { bits ^ mask } else { bits };
                    // The bits of one word are mostly neighbours.
                    let mut latest = words.iter_mut().rev().take(8);
                    match latest.find(|known| known.0 == word && known.1 & mask == 0) {
                        Some(known) => *known = (word, known.1 | mask, known.2 | bits),
                        None => words.push((word, mask, bits)),
                    }
                }
                _ => others.push(part),
            }
        }
        if let ([(word, mask, bits)], []) = (&words[..], &others[..]) {
            return Compiled::Bits { word: *word, mask: *mask, bits: *bits };
        }
        others.sort_by_key(|part| matches!(self.tests[part.index as usize], Compiled::All(_)));
        let merged: Vec<_> = words
            .into_iter()
            .map(|(word, mask, bits)| self.add(Compiled::Bits { word, mask, bits }))
            .collect();
        let start = self.conjuncts.len();
        self.conjuncts.extend(merged.into_iter().chain(others));
        Compiled::All(start..self.conjuncts.len())
    }

    /// Call it before the first test of another state.
    pub(super) fn look_afresh(&mut self) {
        self.look += 1;
    }

    /// The steps taken since the last call.
    pub(super) fn take_work(&mut self) -> usize {
        std::mem::take(&mut self.work)
    }

    #[inline]
    pub(super) fn holds(&mut self, test: TestId, state: &[u64]) -> bool {
        let index = test.index as usize;
        let value = match &self.tests[index] {
            &Compiled::Bits { word, mask, bits } => state[word] & mask == bits,
            &Compiled::Between(lane, low, high) => {
                lane.get(state).wrapping_sub(low) & lane.mask <= high.wrapping_sub(low) & lane.mask
            }
            Compiled::All(_) if self.values[index].0 == self.look => self.values[index].1,
            Compiled::All(parts) => self.all_hold(index, parts.clone(), state),
        };
        value != test.is_negated
    }

    fn all_hold(&mut self, index: usize, mut parts: Range<usize>, state: &[u64]) -> bool {
        self.work += 1 + parts.len() / 16;
        let value = deep(|| parts.all(|position| self.holds(self.conjuncts[position], state)));
        self.values[index] = (self.look, value);
        value
    }

    /// Sets `next` to the state after the action, with the first of its choices.
    pub(super) fn act(&mut self, action: ActionId, state: &[u64], next: &mut [u64]) {
        next.copy_from_slice(state);
        let code = |field: FieldId| self.lanes[field.index()].get(state);
        for (field, update) in self.encoding.updates(action) {
            let lane = self.lanes[field.index()];
            let new = match update {
                Update::Constant(bits) => code_of(bits.iter().copied()),
                Update::Copy(source) => code(*source),
                Update::Any | Update::Holds(_) => 0,
                Update::Affine { factor, addend } => {
                    code(*field).saturating_mul(*factor).saturating_add(*addend).min(lane.mask)
                }
                Update::Computed(value) => {
                    self.work += 2 * value.cost();
                    value.eval(&|_, name, _| code(self.encoding.named(name)).into()) as u64
                }
                Update::Decided(decision) => {
                    let mut decision = decision;
                    while let Decision::Split(read, cases) = decision {
                        decision = &cases[code(*read) as usize];
                    }
                    if let Decision::Code(new) = decision { *new } else { code(*field) }
                }
            };
            lane.set(next, new);
        }
    }

    /// Counts through the action's choices, and says whether there was another.
    pub(super) fn next_choice(&self, action: ActionId, next: &mut [u64]) -> bool {
        self.encoding
            .updates(action)
            .iter()
            .filter(|(_, update)| matches!(update, Update::Any))
            .any(|(field, _)| {
                let lane = self.lanes[field.index()];
                let count = self
                    .encoding
                    .field(*field)
                    .listed()
                    .map_or(lane.mask + 1, |count| count as u64);
                lane.set(next, (lane.get(next) + 1) % count);
                lane.get(next) > 0
            })
    }
}
