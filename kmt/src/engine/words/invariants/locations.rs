//! Divides the states at each cut into cases, each with facts of its own. That is how an invariant says "or".

use super::facts::Facts;
use super::guesses::predicates;
use crate::arena::Formula;
use crate::base::{HashMap, List};
use crate::engine::words::{CutId, Point, System};
use crate::logic::words::{Cone, Valuation, Word, Words};

/// A cut, where the step to it began if cases are told apart at all, and the values of its predicates.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Key {
    cut: CutId,
    from: Option<CutId>,
    values: u32,
}

pub(super) struct Location {
    pub(super) cut: CutId,
    from: Option<CutId>,
    /// Where the predicates have its values.
    pub(super) case: Formula,
    /// The entry has none.
    pub(super) facts: Option<Facts>,
}

/// Those that some state was seen at. The first is the entry.
pub(super) struct Locations {
    pub(super) all: List<Location>,
    positions: HashMap<Key, usize>,
    /// For each cut, if cases are told apart.
    predicates: Option<List<(List<Formula>, Cone)>>,
}

/// What the facts of a new location start from, and the bounds of any give way to.
pub(super) struct Hints {
    pub(super) guesses: List<List<Formula>>,
    /// For each cut, or for none.
    pub(super) trends: List<List<Word>>,
    pub(super) thresholds: List<i128>,
}

impl Locations {
    /// With up to so many predicates for each cut, or else with no cases.
    pub(super) fn new(words: &Words, system: &System, most_predicates: Option<usize>) -> Self {
        let of_cut = |id, most| {
            let own: List<_> = predicates(words, system, id).into_iter().take(most).collect();
            let cone = words.cone(own.iter().copied());
            (own, cone)
        };
        let predicates =
            most_predicates.map(|most| system.ids().map(|id| of_cut(id, most)).collect());
        let entry = Location { cut: CutId::ENTRY, from: None, case: Formula::TRUE, facts: None };
        Self { all: vec![entry].into(), positions: HashMap::default(), predicates }
    }

    /// Those in which a step between these cuts can end.
    pub(super) fn after(&self, from: CutId, cut: CutId) -> Vec<usize> {
        let is_after = |location: &Location| {
            location.cut == cut && location.from.is_none_or(|own| own == from)
        };
        (0..self.all.len()).filter(|&position| is_after(&self.all[position])).collect()
    }

    /// Takes in a state that a step from `from` reached, and leaves it in `valuation`. It gives the
    /// state's location, and whether that is new or weaker.
    pub(super) fn observe(
        &mut self,
        words: &mut Words,
        system: &System,
        hints: &Hints,
        (from, point): (CutId, &Point),
        valuation: &mut Valuation,
    ) -> (usize, bool) {
        system.load(point, valuation);
        let mut literals = Vec::new();
        if let Some((predicates, cone)) =
            self.predicates.as_ref().map(|all| &all[point.cut.index()])
        {
            valuation.evaluate(words, cone);
            literals.extend(predicates.iter().map(|&it| it.negated_if(!valuation.holds(it))));
        }
        let values =
            literals.iter().fold(0, |high, literal| high << 1 | u32::from(literal.is_negated()));
        let key = Key { cut: point.cut, from: self.predicates.as_ref().map(|_| from), values };
        words.budget().spend(8 + point.values.len());
        if let Some(&position) = self.positions.get(&key) {
            let facts = self.all[position].facts.as_mut();
            return (
                position,
                facts.is_some_and(|facts| facts.observe(words, &hints.thresholds, valuation)),
            );
        }
        let trends = hints.trends.get(key.cut.index()).map_or(&[][..], |it| it);
        let facts = Facts::new(
            words,
            &system.cut(key.cut).variables,
            trends,
            &hints.guesses[key.cut.index()],
            valuation,
        );
        self.positions.insert(key, self.all.len());
        self.all.push(Location {
            cut: key.cut,
            from: key.from,
            case: words.formulas.all(literals),
            facts: Some(facts),
        });
        (self.all.len() - 1, true)
    }
}

impl Location {
    pub(super) fn claims(&mut self, words: &mut Words) -> List<Formula> {
        self.facts.as_mut().map_or(List::new(), |facts| facts.claims(words))
    }
}
