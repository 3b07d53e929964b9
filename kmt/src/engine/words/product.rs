//! Two programs in lock step, as one that ends just where they are seen to differ.
//!
//! Both read the same choices. Which of them moves depends only on their cuts, so every run of either
//! is its part of some run of the product, as far as it is let move. Hence, if the product never ends
//! and no side can keep the other waiting for ever, each result of one is a result of the other.

use super::alignment::Movers;
use super::system::{Cut, Edge};
use super::{Alignment, Arrival, CutId, Side, System};
use crate::arena::Formula;
use crate::base::{HashMap, HashSet, List, OrderedMap, Work};
use crate::logic::words::{Signedness, Width, Word, Words};
use std::cmp::Ordering;

/// Where a side is, or `None` once it is stuck.
type Place = Option<CutId>;

const DIFFERS: CutId = CutId::new(1);

pub(crate) struct Product {
    pub(crate) system: System,
    /// For each side, the cuts at which it moves while the other waits. No run may stay among those.
    pub(crate) solos: [List<CutId>; 2],
}

struct Builder<'a> {
    words: &'a mut Words,
    sides: &'a [Side],
    alignment: &'a Alignment,
    is_inclusion: bool,
    /// The choices of each type, which the sides take in order.
    choices: HashMap<(Width, Signedness), List<Word>>,
    taken: HashMap<(Width, Signedness), usize>,
    places: List<[Place; 2]>,
    ids: HashMap<[Place; 2], CutId>,
}

pub(crate) fn lock_step(
    words: &mut Words,
    sides: &[Side],
    alignment: &Alignment,
    is_inclusion: bool,
) -> Work<Product> {
    let (places, (choices, taken, ids)) =
        (vec![[Some(CutId::ENTRY); 2], [None; 2]].into(), Default::default());
    let mut builder =
        Builder { words, sides, alignment, is_inclusion, choices, taken, places, ids };
    let (mut cuts, mut solos) = (List::new(), [List::new(), List::new()]);
    while let Some(&places) = builder.places.get(cuts.len()) {
        let (id, movers) = (CutId::new(cuts.len()), builder.movers(places));
        // A stuck side has no result to wait for, and in an inclusion nor has a left side that never ends.
        if let Movers::Only(side) = movers
            && places[1 - side].is_some()
            && (side == 1 || !is_inclusion)
        {
            solos[side].push(id);
        }
        cuts.push(if id == DIFFERS { Cut::default() } else { builder.cut(id, places, movers)? });
    }
    Ok(Product { system: System { cuts, end: DIFFERS }, solos })
}

impl Builder<'_> {
    fn has_ended(&self, side: usize, place: Place) -> bool {
        place == Some(self.sides[side].system.end)
    }

    fn movers(&self, places: [Place; 2]) -> Movers {
        match [0, 1].map(|side| places[side].filter(|_| !self.has_ended(side, places[side]))) {
            [Some(left), Some(right)] => self.alignment.movers([left, right]),
            [Some(_), None] => Movers::Only(0),
            [None, Some(_)] => Movers::Only(1),
            [None, None] => Movers::Both,
        }
    }

    fn anywhere_at(&self, side: usize, place: Place) -> Arrival {
        place.map_or(Arrival { when: Formula::TRUE, values: List::new() }, |cut| {
            self.sides[side].system.anywhere_at(cut)
        })
    }

    /// Something for each variable of the two places. One that they share is never written, and comes once.
    fn joined(&self, places: [Place; 2], [left, right]: [&Arrival; 2]) -> List<Word> {
        let [own, others] = [0, 1].map(|side| self.anywhere_at(side, places[side]).values);
        self.words.budget().spend(own.len() + others.len());
        let own = HashSet::from_iter(own.iter());
        let right =
            others.iter().zip(&right.values).filter(|it| !own.contains(it.0)).map(|it| it.1);
        left.values.iter().chain(right).copied().collect()
    }

    fn cut(&mut self, id: CutId, places: [Place; 2], movers: Movers) -> Work<Cut> {
        let here = [0, 1].map(|side| self.anywhere_at(side, places[side]));
        let mut outcomes = [OrderedMap::new(), OrderedMap::new()];
        for side in [0, 1] {
            match places[side].filter(|_| movers != Movers::Only(1 - side)) {
                Some(cut) => outcomes[side] = self.stride(side, cut)?,
                None => drop(outcomes[side].insert(places[side], here[side].clone())),
            }
        }
        let mut edges = List::new();
        for ((&left, own), (&right, other)) in
            outcomes[0].iter().flat_map(|a| outcomes[1].iter().map(move |b| (a, b)))
        {
            self.words.budget().ticks(16)?;
            if !self.words.are_exclusive(own.when, other.when) {
                edges.extend(self.edge([left, right], [own, other]));
            }
        }
        Ok(Cut::new(self.words, id, self.joined(places, [&here[0], &here[1]]), edges))
    }

    /// `None` if the two can no longer be seen to differ.
    fn edge(&mut self, places: [Place; 2], [left, right]: [&Arrival; 2]) -> Option<Edge> {
        let mut when = self.words.formulas.and(left.when, right.when);
        let is_over = |side: usize| places[side].is_none() || self.has_ended(side, places[side]);
        if places[0].is_none() && (self.is_inclusion || places[1].is_none()) {
            return None;
        } else if !is_over(0) || !is_over(1) {
            let target = *self.ids.entry(places).or_insert_with(|| {
                self.places.push(places);
                CutId::new(self.places.len() - 1)
            });
            return Some(Edge { when, target, next: self.joined(places, [left, right]) });
        } else if !places.contains(&None) {
            let agrees = left.agrees(self.words, right);
            when = self.words.formulas.and(when, !agrees);
        }
        (when != Formula::FALSE).then_some(Edge { when, target: DIFFERS, next: List::new() })
    }

    /// Where one move of a side leads, with the rounds that its pace adds.
    fn stride(&mut self, side: usize, from: CutId) -> Work<OrderedMap<Place, Arrival>> {
        self.taken.clear();
        let (system, paces) = (&self.sides[side].system, &self.alignment.paces[side]);
        let (mut entered, mut reached) =
            (OrderedMap::from_iter([(from, system.anywhere_at(from))]), OrderedMap::new());
        while let Some((cut, arrival)) = entered.pop_first() {
            let mut inside = Some(arrival);
            for _ in
                0..if cut == from { paces[cut.index()].unrolled } else { paces[cut.index()].peeled }
            {
                let Some(arrival) = inside.take() else { break };
                let choices = Vec::from_iter(
                    system.cut(cut).choices.iter().map(|&choice| self.choice_like(choice)),
                );
                for (target, next) in system.advance(self.words, cut, &arrival, &choices)? {
                    match target.cmp(&cut) {
                        Ordering::Equal => inside = Some(next),
                        Ordering::Greater => next.join(self.words, &mut entered, target),
                        Ordering::Less => next.join(self.words, &mut reached, Some(target)),
                    }
                }
            }
            inside
                .into_iter()
                .for_each(|arrival| arrival.join(self.words, &mut reached, Some(cut)));
        }
        let when = !self.words.formulas.any(reached.values().map(|arrival| arrival.when));
        if when != Formula::FALSE {
            reached.insert(None, Arrival { when, values: List::new() });
        }
        Ok(reached)
    }

    fn choice_like(&mut self, choice: Word) -> Word {
        let key = (self.words.width(choice), self.words.signedness(choice));
        let (choices, taken) =
            (self.choices.entry(key).or_default(), self.taken.entry(key).or_default());
        if *taken == choices.len() {
            choices.push(self.words.input(key.0, key.1));
        }
        *taken += 1;
        choices[*taken - 1]
    }
}
