//! Tests, compiled for packed states.

mod evaluation;

pub(super) use evaluation::Scratch;

use super::calculation::Calculation;

use super::index::{Index, Key, MOST_CASES, Needs};
use super::layout::{Lane, Layout};
use crate::arena::{Arena, Formula, FormulaView};
use crate::base::{Arrange, HashMap, List, id};
use crate::engine::bits::Check;
use crate::language::{Arithmetic, Compared, Comparison};
use crate::state::WordType;
use kmt_syntax::deep;

use std::ops::{Not, Range};

#[derive(Clone, Copy, PartialEq)]
pub(super) struct Guard {
    index: u32,
    is_negated: bool,
}

impl Not for Guard {
    type Output = Self;

    fn not(self) -> Self {
        Self { is_negated: !self.is_negated, ..self }
    }
}

/// These bits of a word have these values.
#[derive(Clone, Copy)]
struct Pattern {
    word: u32,
    mask: u64,
    bits: u64,
}

id! {
/// A position among the sides of comparisons.
Side
}

enum Compiled {
    Pattern(Pattern),
    /// The code lies in this inclusive range, which may wrap around.
    Between(Lane, u64, u64),
    Compares([Side; 2], Comparison, WordType),
    /// The side has this value.
    Is(Side, u64),
    /// The one among these conjuncts that stands at the key's value holds, if there is one.
    Cases(Key, Range<usize>),
    /// The conjuncts at these positions, the cheap ones first.
    All(Range<usize>),
}

pub(super) struct Guards {
    /// Comparisons share their sides, as those of an index with each of its values do.
    sides: List<Calculation>,
    side_of: HashMap<Arithmetic, Side>,
    tests: List<Compiled>,
    conjuncts: List<Guard>,
    compiled: HashMap<Formula, Guard>,
    /// How many alternatives make an index worth having.
    pub(super) fewest_indexed: usize,
}

impl Guards {
    pub(super) fn new(fewest_indexed: usize) -> Self {
        let (sides, side_of, tests, conjuncts, compiled) = Default::default();
        Self { fewest_indexed, sides, side_of, tests, conjuncts, compiled }
    }

    pub(super) fn compile(&mut self, arena: &Arena, layout: &Layout, test: Formula) -> Guard {
        let unsigned = test.unsigned();
        let guard = self.compiled.get(&unsigned).copied().unwrap_or_else(|| {
            let guard = self.compile_afresh(arena, layout, unsigned);
            *self.compiled.entry(unsigned).or_insert(guard)
        });
        if test.is_negated() { !guard } else { guard }
    }

    fn compile_afresh(&mut self, arena: &Arena, layout: &Layout, test: Formula) -> Guard {
        arena.budget.spend(16 + arena.formulas.parts(test).len());
        let on_whole_words = |circuit| {
            let compared = arena.comparison_of(circuit)?;
            arena.budget.spend(compared.left.cost() + compared.right.cost());
            compared.variables().all(|name| layout.encoding.is_word(name)).then_some(compared)
        };
        match arena.formulas.view(test) {
            FormulaView::Atom(atom) => self.add(match layout.encoding.check(atom) {
                &Check::Bit(field, index) => {
                    let Lane { word, shift, .. } = layout.lane(field);
                    let mask = 1 << shift << index;
                    Compiled::Pattern(Pattern { word, mask, bits: mask })
                }
                // Two ranges are one that wraps around.
                Check::Codes(field, ranges) => {
                    let lane = layout.lane(*field);
                    let high = ranges[0].1.min(lane.mask.into());
                    debug_assert!(
                        ranges.len() == 2 || ranges[0].0 <= high,
                        "an empty range would wrap"
                    );
                    between(lane, ranges[ranges.len() - 1].0 as u64, high as u64)
                }
            }),
            FormulaView::All(_) if let Some(compared) = on_whole_words(test) => {
                self.comparison(layout, compared)
            }
            FormulaView::All(_) if let Some(compared) = on_whole_words(!test) => {
                !self.comparison(layout, compared)
            }
            FormulaView::All(_) => {
                let parts = arena.formulas.parts(test).iter().copied();
                let parts = parts.map(|part| deep(|| self.compile(arena, layout, part))).collect();
                let parts = self.indexed(arena, layout, parts);
                self.conjunction(parts)
            }
        }
    }

    /// A comparison as the processor makes it, and not as its circuit.
    fn comparison(&mut self, layout: &Layout, compared: &Compared) -> Guard {
        let Compared { left, comparison, right } = compared;
        let word = left.word();
        if let (Some((name, _)), Some(bound)) = (left.place(), right.constant()) {
            let (lane, bound) = (layout.lane(layout.encoding.named(name)), word.ordinal(bound));
            let ends = match comparison {
                Comparison::Less => bound.checked_sub(1).map(|last| [0, last]),
                Comparison::Greater if bound < word.last_ordinal() => {
                    Some([bound + 1, word.last_ordinal()])
                }
                _ => None,
            };
            if let Some([low, high]) = ends.filter(|_| u128::from(lane.mask) == word.last_ordinal())
            {
                return self.add(between(
                    lane,
                    word.at_ordinal(low) as u64,
                    word.at_ordinal(high) as u64,
                ));
            }
        }
        let sides = [left, right].map(|side| {
            *self.side_of.entry(side.clone()).or_insert_with(|| {
                self.sides.push(Calculation::new(layout, side));
                Side::new(self.sides.len() - 1)
            })
        });
        self.add(match (comparison, right.constant().and_then(|it| u64::try_from(it).ok())) {
            (Comparison::Equal, Some(value)) if value < MOST_CASES => Compiled::Is(sides[0], value),
            _ => Compiled::Compares(sides, *comparison, word),
        })
    }

    fn add(&mut self, test: Compiled) -> Guard {
        self.tests.push(test);
        Guard { index: self.tests.len() as u32 - 1, is_negated: false }
    }

    fn pattern(&self, guard: Guard) -> Option<Pattern> {
        match self.tests[guard.index as usize] {
            Compiled::Pattern(pattern) if !guard.is_negated => Some(pattern),
            Compiled::Pattern(pattern) if pattern.mask.is_power_of_two() => {
                Some(Pattern { bits: pattern.bits ^ pattern.mask, ..pattern })
            }
            _ => None,
        }
    }

    /// Conjuncts with the same meaning. One that denies an alternative holds unless the alternative's needs
    /// are met, and an element of an array is a sum of such alternatives.
    fn indexed(&mut self, arena: &Arena, layout: &Layout, parts: Vec<Guard>) -> Vec<Guard> {
        if parts.iter().filter(|part| part.is_negated).count() < self.fewest_indexed {
            return parts;
        }
        let alternatives =
            parts.into_iter().map(|part| (part, self.needs(layout, !part))).collect();
        let mut index = Index::new(alternatives, self.fewest_indexed);
        arena.budget.spend(index.cost());
        for (key, cases) in index.keyed {
            let case = |denials: Vec<(Guard, Needs)>| {
                self.conjunction(denials.into_iter().map(|it| it.0).collect())
            };
            let cases: Vec<_> = cases.into_iter().map(case).collect();
            let start = self.conjuncts.len();
            self.conjuncts.extend(cases);
            index.others.push(self.add(Compiled::Cases(key, start..self.conjuncts.len())));
        }
        index.others
    }

    /// Patterns of one word are tested together.
    fn conjunction(&mut self, parts: Vec<Guard>) -> Guard {
        if let [only] = parts[..] {
            return only;
        }
        let (mut patterns, mut others) = (Vec::<Pattern>::new(), Vec::new());
        for part in parts {
            let Some(Pattern { word, mask, bits }) = self.pattern(part) else {
                others.push(part);
                continue;
            };
            // The bits of one word are mostly neighbours.
            let mut latest = patterns.iter_mut().rev().take(8);
            match latest.find(|known| known.word == word && known.mask & mask == 0) {
                Some(known) => (known.mask, known.bits) = (known.mask | mask, known.bits | bits),
                None => patterns.push(Pattern { word, mask, bits }),
            }
        }
        if let (&[only], []) = (&patterns[..], &others[..]) {
            return self.add(Compiled::Pattern(only));
        }
        others.arrange_by(|part| match self.tests[part.index as usize] {
            Compiled::Pattern(_) | Compiled::Between(..) => 0,
            Compiled::Is(..) => 1,
            _ => 2,
        });
        let merged: Vec<_> =
            patterns.into_iter().map(|it| self.add(Compiled::Pattern(it))).collect();
        let start = self.conjuncts.len();
        self.conjuncts.extend(merged.into_iter().chain(others));
        self.add(Compiled::All(start..self.conjuncts.len()))
    }

    /// Some keys that have just one value wherever the guard holds.
    pub(super) fn needs(&self, layout: &Layout, guard: Guard) -> Needs {
        const MOST: usize = 8;
        let parts = match &self.tests[guard.index as usize] {
            Compiled::All(parts) if !guard.is_negated => &self.conjuncts[parts.clone()],
            _ => std::slice::from_ref(&guard),
        };
        let mut needs = Needs::new();
        for &part in parts.iter().take(MOST) {
            if let Some(Pattern { word, mask, bits }) = self.pattern(part) {
                let lanes = layout.lanes_within(word, mask);
                needs.extend(lanes.map(|lane| (Key::Lane(lane), bits >> lane.shift & lane.mask)));
            } else if let (&Compiled::Is(side, value), false) =
                (&self.tests[part.index as usize], part.is_negated)
            {
                needs.push((Key::Side(side), value));
            }
        }
        needs.into_iter().filter(|need| need.1 < MOST_CASES).take(MOST).collect()
    }

    /// Whether the guard holds wherever the key has this value.
    pub(super) fn follows_from(&self, guard: Guard, key: Key, value: u64) -> bool {
        match (key, self.pattern(guard), &self.tests[guard.index as usize]) {
            (Key::Lane(lane), Some(Pattern { word, mask, bits }), _) => {
                (word, mask, bits) == (lane.word, lane.mask << lane.shift, value << lane.shift)
            }
            (Key::Side(side), _, &Compiled::Is(own, wanted)) => {
                !guard.is_negated && (own, wanted) == (side, value)
            }
            _ => false,
        }
    }
}

fn between(lane: Lane, low: u64, high: u64) -> Compiled {
    match low & lane.mask {
        code if code == high & lane.mask => Compiled::Pattern(Pattern {
            word: lane.word,
            mask: lane.mask << lane.shift,
            bits: code << lane.shift,
        }),
        _ => Compiled::Between(lane, low, high),
    }
}
