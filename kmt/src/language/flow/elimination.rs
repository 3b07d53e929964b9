//! Removes the places of a graph one by one, joining the terms that pass through each.
//!
//! The place whose removal copies the least text goes first (Delgado and Morais, CIAA 2004). That
//! collapses chains, branches and inner loops before what is around them.

use crate::base::{Error, ErrorKind, OrderedMap, OrderedSet};
use crate::language::{AnyTerm, AnyTheory, Connective, KeptTerm, Layer};
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// How many paths may be joined in any graph, and how many more for each of its edges.
const JOINS: usize = 1_000_000;
const JOINS_PER_EDGE: usize = 64;

/// Sizes stop growing here, so that their sums and products fit.
const HUGE: u128 = 1 << 40;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct PlaceId(usize);

/// The choices that lead from one place to another, and their unfolded size.
#[derive(Default)]
struct Edge {
    choices: Vec<KeptTerm>,
    size: u128,
}

/// Its edges to and from other places, the sums of their sizes, and its edge to itself.
#[derive(Default)]
struct Place {
    exits: OrderedMap<PlaceId, Edge>,
    entries: OrderedSet<PlaceId>,
    exit_size: u128,
    entry_size: u128,
    around: Edge,
    is_removed: bool,
}

pub(super) struct Elimination {
    theory: &'static dyn AnyTheory,
    places: Vec<Place>,
    joins_left: usize,
}

impl Place {
    /// How much text its removal would add, and how many edges it would make.
    fn weight(&self) -> (u128, usize) {
        let (entries, exits) = (self.entries.len(), self.exits.len());
        let copies = |count: usize| count.saturating_sub(1) as u128;
        let added = self.entry_size * copies(exits) + self.exit_size * copies(entries);
        (added + self.around.size * copies(entries * exits), entries * exits)
    }
}

impl Elimination {
    pub(super) const START: PlaceId = PlaceId(0);
    pub(super) const END: PlaceId = PlaceId(1);

    pub(super) fn new(theory: &'static dyn AnyTheory) -> Self {
        Self { theory, places: vec![Place::default(), Place::default()], joins_left: JOINS }
    }

    pub(super) fn place(&mut self) -> PlaceId {
        self.places.push(Place::default());
        PlaceId(self.places.len() - 1)
    }

    pub(super) fn connect(&mut self, from: PlaceId, step: &dyn AnyTerm, to: PlaceId) {
        self.joins_left += JOINS_PER_EDGE;
        self.add(from, step.keep(), u128::from(!matches!(step.layer(), Layer::One)), to);
    }

    fn add(&mut self, from: PlaceId, step: KeptTerm, size: u128, to: PlaceId) {
        let place = &mut self.places[from.0];
        let edge = if from == to { &mut place.around } else { place.exits.get_or_default(to) };
        let growth = size.min(HUGE - edge.size);
        edge.choices.push(step);
        edge.size += growth;
        if from != to {
            place.exit_size += growth;
            self.places[to.0].entries.insert(from);
            self.places[to.0].entry_size += growth;
        }
    }

    /// The term from [`START`](Self::START) to [`END`](Self::END).
    pub(super) fn finish(mut self) -> Result<KeptTerm, Error> {
        let entry = |places: &[Place], id: PlaceId| Reverse((places[id.0].weight(), id));
        let inner = (Self::END.0 + 1..self.places.len()).map(PlaceId);
        let mut lightest: BinaryHeap<_> = inner.map(|id| entry(&self.places, id)).collect();
        while let Some(Reverse((weight, id))) = lightest.pop() {
            if self.places[id.0].is_removed || self.places[id.0].weight() != weight {
                continue;
            }
            self.joins_left = self.joins_left.checked_sub(weight.1).ok_or_else(too_tangled)?;
            let neighbours = self.remove(id).into_iter().filter(|&other| other > Self::END);
            lightest.extend(neighbours.map(|other| entry(&self.places, other)));
        }
        let whole = self.places[Self::START.0].exits.remove(&Self::END).unwrap_or_default();
        Ok(self.sum(whole).0)
    }

    fn sum(&self, Edge { mut choices, size }: Edge) -> (KeptTerm, u128) {
        let only = (choices.len() == 1).then(|| choices.pop()).flatten();
        let sum =
            || self.theory.join(Connective::Sum, &Vec::from_iter(choices.iter().map(Box::as_ref)));
        (only.unwrap_or_else(sum), size)
    }

    /// Gives the places whose edges have changed.
    fn remove(&mut self, id: PlaceId) -> Vec<PlaceId> {
        let removed = Place { is_removed: true, ..Place::default() };
        let Place { exits, entries, around, .. } =
            std::mem::replace(&mut self.places[id.0], removed);
        let (around, around_size) = self.sum(around);
        let rounds = self.theory.join(Connective::Star, &[&*around]);
        let exits: Vec<_> = exits.into_iter().map(|(to, edge)| (to, self.sum(edge))).collect();
        for (to, (_, size)) in &exits {
            self.places[to.0].entries.remove(&id);
            self.places[to.0].entry_size -= size;
        }
        for &from in &entries {
            let edge = self.places[from.0].exits.remove(&id).unwrap_or_default();
            self.places[from.0].exit_size -= edge.size;
            let (before, size) = self.sum(edge);
            for (to, (after, after_size)) in &exits {
                let path = self.theory.join(Connective::Seq, &[&*before, &*rounds, &**after]);
                self.add(from, path, size + around_size + after_size, *to);
            }
        }
        entries.into_iter().chain(exits.into_iter().map(|(to, _)| to)).collect()
    }
}

fn too_tangled() -> Error {
    let message = format!(
        "the jumps are too tangled: their term would need more than {JOINS} parts, and {JOINS_PER_EDGE} for each step"
    );
    Error::new(ErrorKind::Unsupported, message)
}
