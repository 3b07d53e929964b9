//! A program as steps between its cut points: its entry, its loop heads and its end.

use crate::arena::Formula;
use crate::base::{HashSet, List, OrderedMap, Work, id};
use crate::logic::words::{Cone, Item, Substitution, Valuation, Word, Words};

id! {
    /// A cut point. An edge to one that is not later goes back.
    CutId
}

pub(crate) struct Edge {
    pub(crate) when: Formula,
    pub(crate) target: CutId,
    /// For each variable of the target.
    pub(crate) next: List<Word>,
}

/// Invariant: no two edges hold together.
#[derive(Default)]
pub(crate) struct Cut {
    /// The inputs that hold the state here. At the entry they may have any values.
    pub(crate) variables: List<Word>,
    /// The other inputs of its edges, which are chosen anew at each step.
    pub(crate) choices: List<Word>,
    pub(crate) edges: List<Edge>,
    pub(crate) cone: Cone,
    /// The items that depend on a choice, or at the entry on any input.
    pub(super) varying: HashSet<Item>,
}

pub(crate) struct System {
    pub(super) cuts: List<Cut>,
    /// It has no edges.
    pub(crate) end: CutId,
}

/// A concrete state.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct Point {
    pub(crate) cut: CutId,
    pub(crate) values: List<u128>,
}

/// Where a run is at some cut, and its state there.
#[derive(Clone)]
pub(crate) struct Arrival {
    pub(crate) when: Formula,
    pub(crate) values: List<Word>,
}

impl CutId {
    /// No edge leads to it.
    pub(crate) const ENTRY: CutId = CutId::new(0);
}

impl Edge {
    pub(crate) fn items(&self) -> impl Iterator<Item = Item> {
        [self.when.into()].into_iter().chain(self.next.iter().map(|&word| word.into()))
    }
}

impl Cut {
    pub(super) fn new(words: &Words, id: CutId, variables: List<Word>, edges: List<Edge>) -> Self {
        let (cone, state) = (
            words.cone(edges.iter().flat_map(Edge::items)),
            HashSet::from_iter(variables.iter().copied()),
        );
        let choices: List<_> = cone.inputs(words).filter(|input| !state.contains(input)).collect();
        let free = choices.iter().chain(variables.iter().filter(|_| id == CutId::ENTRY));
        let mut varying: HashSet<Item> = free.map(|&input| input.into()).collect();
        for &item in cone.items() {
            let mut varies = false;
            words.for_each_part(item, |part| varies |= varying.contains(&part));
            varying.extend(varies.then_some(item));
        }
        Self { variables, choices, edges, cone, varying }
    }
}

impl Arrival {
    /// Adds it to another at the same place, if there is one. The two exclude each other.
    pub(crate) fn join<K: Ord>(
        mut self,
        words: &mut Words,
        arrivals: &mut OrderedMap<K, Arrival>,
        place: K,
    ) {
        if let Some(other) = arrivals.remove(&place) {
            for (own, &other) in self.values.iter_mut().zip(&other.values) {
                *own = words.select(self.when, *own, other);
            }
            self.when = words.formulas.or(self.when, other.when);
        }
        arrivals.insert(place, self);
    }

    /// Where the two have the same state.
    pub(crate) fn agrees(&self, words: &mut Words, other: &Arrival) -> Formula {
        let each =
            Vec::from_iter(self.values.iter().zip(&other.values).map(|(&a, &b)| words.equal(a, b)));
        words.formulas.all(each)
    }
}

impl System {
    pub(crate) fn cut(&self, id: CutId) -> &Cut {
        &self.cuts[id.index()]
    }

    pub(crate) fn ids(&self) -> impl DoubleEndedIterator<Item = CutId> + use<> {
        (0..self.cuts.len()).map(CutId::new)
    }

    /// Whether a start has at most one run.
    pub(crate) fn is_deterministic(&self) -> bool {
        self.cuts.iter().all(|cut| cut.choices.is_empty())
    }

    /// At a cut, in any state.
    pub(crate) fn anywhere_at(&self, id: CutId) -> Arrival {
        Arrival { when: Formula::TRUE, values: self.cut(id).variables.clone() }
    }

    /// Where one step leads, given a word for each choice.
    pub(crate) fn advance(
        &self,
        words: &mut Words,
        id: CutId,
        from: &Arrival,
        choices: &[Word],
    ) -> Work<Vec<(CutId, Arrival)>> {
        let (cut, mut arrivals) = (self.cut(id), Vec::new());
        let given = cut.variables.iter().zip(&from.values).chain(cut.choices.iter().zip(choices));
        let mut substitution: Substitution = given.map(|(&input, &value)| (input, value)).collect();
        for Edge { when, target, next } in &cut.edges {
            let when = substitution
                .condition(words, *when)
                .map(|own| words.formulas.and(from.when, own))?;
            if when != Formula::FALSE {
                let values =
                    next.iter().map(|&word| substitution.word(words, word)).collect::<Work<_>>()?;
                arrivals.push((*target, Arrival { when, values }));
            }
        }
        Ok(arrivals)
    }

    /// What the variables of an edge's target become.
    pub(super) fn after(&self, edge: &Edge) -> Substitution {
        self.cut(edge.target).variables.iter().copied().zip(edge.next.iter().copied()).collect()
    }

    pub(crate) fn load(&self, point: &Point, valuation: &mut Valuation) {
        let variables = self.cut(point.cut).variables.iter();
        variables.zip(&point.values).for_each(|(&variable, &bits)| valuation.set(variable, bits));
    }

    /// Where the values of a cut's inputs lead, unless the run is stuck.
    pub(crate) fn step(
        &self,
        words: &Words,
        id: CutId,
        valuation: &mut Valuation,
    ) -> Work<Option<Point>> {
        let cut = self.cut(id);
        valuation.evaluate(words, &cut.cone);
        words.budget().ticks(4 + cut.variables.len() / 2)?;
        let mut taken = cut.edges.iter().filter(|edge| valuation.holds(edge.when));
        let point = taken.next().map(|edge| Point {
            cut: edge.target,
            values: edge.next.iter().map(|&it| valuation.of(it)).collect(),
        });
        debug_assert!(taken.next().is_none(), "edges exclude each other");
        Ok(point)
    }
}
