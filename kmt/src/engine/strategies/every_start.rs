//! Tries every start and every choice, where ranges leave few that differ in what they lead to.
//!
//! Unlike the explicit-state checker it forgets what is no longer live, and takes a wide `havoc` that a
//! test then narrows.
//!
//! Invariant: each state that an edge reaches from an expanded one is stored. Inputs outside the ranges
//! fail the edge's condition, and those of one class act alike.

use super::{Outcome, Progress, Strategy};
use crate::arena::Formula;
use crate::base::distinct;
use crate::base::{Fuel, HashMap, HashSet, IdTable, List, Work, hash_of};
use crate::engine::problem::Problem;
use crate::engine::words::{CutId, Edge, OnWords, Point, Shared, System, Trial};
use crate::logic::words::{Item, Node, Valuation, Word, Words};

/// The most combinations of inputs for an edge from the entry, and for any other.
const MOST_STARTS: u128 = 1 << 24;
const MOST_CHOICES: u128 = 1 << 10;

/// About a second. With no loop it knows how long it needs, and the others do not.
const WITHIN_REACH: u128 = 80_000_000;

/// The values of an input that are tried.
enum Values {
    /// From this ordinal up, so many.
    Range(u128, u128),
    Listed(List<u128>),
}

/// The inputs of an edge, as the digits of one number.
struct Combinations {
    inputs: List<(Word, Values)>,
    count: u128,
}

/// A state, and the step that first reached it.
struct Visit {
    point: Point,
    from: Cursor,
}

#[derive(Clone, Copy, Default)]
struct Cursor {
    visit: usize,
    edge: usize,
    combination: u32,
}

#[derive(Default)]
pub(super) struct EveryStart {
    kept: Option<Shared>,
    /// For each edge of each cut.
    combinations: List<List<Combinations>>,
    visits: List<Visit>,
    index: IdTable,
    next: Cursor,
    /// The steps of the search so far.
    spent: Fuel,
}

impl Values {
    fn count(&self) -> u128 {
        match self {
            Values::Range(_, count) => *count,
            Values::Listed(values) => values.len() as u128,
        }
    }
}

/// For each input that the edge only compares with constants, a value from each class that those make.
fn representatives(words: &mut Words, edge: &Edge) -> HashMap<Word, List<u128>> {
    let (mut found, mut others) = (
        HashMap::<Word, List<u128>>::default(),
        Vec::from_iter(edge.next.iter().map(|&it| Item::from(it))),
    );
    let (mut waiting, mut seen): (Vec<Formula>, _) = (vec![edge.when], HashSet::default());
    while let Some(condition) = waiting.pop() {
        words.budget().spend(4);
        match words.arc(condition) {
            _ if !seen.insert(condition.unsigned()) => {}
            Some((word, arc)) if matches!(words.node(word), Node::Input(_)) => {
                let after =
                    arc.first.wrapping_add(arc.span).wrapping_add(1) & words.width(word).mask();
                found.entry(word).or_default().extend([arc.first, after]);
            }
            _ if condition.atom().is_some() => others.push(condition.into()),
            _ => waiting.extend(words.formulas.parts(condition)),
        }
    }
    words.cone(others).inputs(words).for_each(|input| drop(found.remove(&input)));
    found
}

impl Combinations {
    fn new(words: &mut Words, system: &System, id: CutId, edge: &Edge) -> Self {
        let (ranges, mut representatives) = (words.ranges(edge.when), representatives(words, edge));
        let is_free =
            |input: &Word| id == CutId::ENTRY || !system.cut(id).variables.contains(input);
        let values = |input| {
            let (least, most) = ranges.of(words, input);
            let range = Values::Range(
                least,
                most.checked_sub(least).map_or(0, |span| span.saturating_add(1)),
            );
            let listed = representatives
                .remove(&input)
                .map(|values| Values::Listed(distinct(values).into()));
            (input, listed.filter(|listed| listed.count() < range.count()).unwrap_or(range))
        };
        let inputs: List<_> =
            words.cone(edge.items()).inputs(words).filter(is_free).map(values).collect();
        Self { count: inputs.iter().map(|it| it.1.count()).fold(1, u128::saturating_mul), inputs }
    }

    fn write(&self, words: &Words, mut number: u32, valuation: &mut Valuation) {
        for (input, values) in &self.inputs {
            let digit = number % values.count() as u32;
            number /= values.count() as u32;
            valuation.set(
                *input,
                match values {
                    Values::Range(least, _) => words
                        .width(*input)
                        .ordinal(least + u128::from(digit), words.signedness(*input)),
                    Values::Listed(values) => values[digit as usize],
                },
            );
        }
    }
}

impl Strategy for EveryStart {
    fn resume(&mut self, problem: &mut Problem<'_, '_>) -> Work<Outcome> {
        let Some(shared) = problem.on_words(&mut self.kept)? else { return Ok(Outcome::GivesUp) };
        let on = &mut *shared.borrow_mut();
        if on.sides.len() > 1 || !self.prepare(&mut on.words, &on.sides[0].system)? {
            return Ok(Outcome::GivesUp);
        }
        let before = on.words.budget().spent();
        let found = self.search(&on.words, &on.sides[0].system, &mut on.valuation);
        self.spent += on.words.budget().spent() - before;
        if !found? {
            return Ok(Outcome::Holds);
        }
        let trial = self.trial(on);
        on.witness(problem.logic.arena(), 0, &trial).map(Outcome::Fails)
    }

    /// A frontier that stays thin is that of a counter, which may have any distance to go.
    fn progress(&self) -> Progress {
        match self.visits.len() {
            1 if self.expected() < WITHIN_REACH => Progress::Converging,
            count if count > 1 << 18 => Progress::Fading,
            _ => Progress::Usual,
        }
    }

    fn owns_its_memory(&self) -> bool {
        true
    }
}

impl EveryStart {
    /// What all the starts will take, going by those that have been tried.
    fn expected(&self) -> u128 {
        let edges = self.combinations.first().map_or(&[][..], |edges| edges);
        let count = |edges: &[Combinations]| edges.iter().map(|edge| edge.count).sum::<u128>();
        let tried =
            count(&edges[..self.next.edge.min(edges.len())]) + u128::from(self.next.combination);
        (u128::from(self.spent) * count(edges)).checked_div(tried).unwrap_or(u128::MAX)
    }

    /// Says whether the combinations are few.
    fn prepare(&mut self, words: &mut Words, system: &System) -> Work<bool> {
        while let Some(id) = system.ids().nth(self.combinations.len()) {
            let mut own = List::new();
            for edge in &system.cut(id).edges {
                words.budget().tick()?;
                own.push(Combinations::new(words, system, id, edge));
                if own[own.len() - 1].count
                    > if id == CutId::ENTRY { MOST_STARTS } else { MOST_CHOICES }
                {
                    return Ok(false);
                }
            }
            self.combinations.push(own);
        }
        if self.visits.is_empty() {
            self.visits.push(Visit {
                point: Point { cut: CutId::ENTRY, values: List::new() },
                from: Cursor::default(),
            });
        }
        Ok(true)
    }

    /// Says whether the cursor is at a step to the end.
    fn search(&mut self, words: &Words, system: &System, valuation: &mut Valuation) -> Work<bool> {
        while let Some(Visit { point, .. }) = self.visits.get(self.next.visit) {
            let Cursor { visit, edge, combination } = self.next;
            self.next = match self.combinations[point.cut.index()].get(edge) {
                None => Cursor { visit: visit + 1, ..Cursor::default() },
                Some(all) if u128::from(combination) == all.count => {
                    Cursor { visit, edge: edge + 1, combination: 0 }
                }
                Some(all) => {
                    system.load(point, valuation);
                    all.write(words, combination, valuation);
                    let when = system.cut(point.cut).edges[edge].when;
                    match system
                        .step(words, point.cut, valuation)?
                        .filter(|_| valuation.holds(when))
                    {
                        Some(point) if point.cut == system.end => return Ok(true),
                        Some(point) => self.store(words, point),
                        None => {}
                    }
                    Cursor { combination: combination + 1, ..self.next }
                }
            };
        }
        Ok(false)
    }

    fn store(&mut self, words: &Words, point: Point) {
        words.budget().spend(8 + point.values.len());
        let hash = hash_of(&point);
        if self.index.find(hash, |position| self.visits[position].point == point).is_none() {
            self.index.insert(hash, self.visits.len());
            self.visits.push(Visit { point, from: self.next });
        }
    }

    fn trial(&self, on: &mut OnWords) -> Trial {
        let earlier = |cursor: &Cursor| (cursor.visit > 0).then(|| self.visits[cursor.visit].from);
        let (mut trial, mut valuation) = (Trial::default(), Valuation::default());
        for cursor in
            List::from_iter(std::iter::successors(Some(self.next), earlier)).into_iter().rev()
        {
            let cut = self.visits[cursor.visit].point.cut;
            self.combinations[cut.index()][cursor.edge].write(
                &on.words,
                cursor.combination,
                &mut valuation,
            );
            trial.choices.extend(
                on.sides[0].system.cut(cut).choices.iter().map(|&choice| valuation.of(choice)),
            );
        }
        Trial { start: on.start(|input| valuation.of(input)), ..trial }
    }
}
