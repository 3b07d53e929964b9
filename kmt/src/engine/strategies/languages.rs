//! Terms with no tests are regular expressions. This compares them as small automata, by antichains,
//! from the start and from the end in turn, since either can be exponentially the easier.

use super::{Outcome, Strategy};
use crate::arena::{ActionId, Leaf, RegexView, Regexes};
use crate::base::{Budget, HashSet, List, Work};
use crate::engine::Run;
use crate::engine::automata::{Facing, Folding, Knot};
use crate::engine::problem::Problem;
use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::rc::Rc;

#[derive(Default)]
pub(super) struct Languages {
    folding: Option<Folding>,
    /// For each inclusion that is still to be proved, the search from either end.
    searches: Option<Vec<[Search; 2]>>,
}

impl Languages {
    pub(super) fn suits(problem: &Problem<'_, '_>) -> bool {
        problem.logic.arena().programs.leaves().all(|leaf| matches!(leaf, Leaf::Action(_)))
    }
}

impl Strategy for Languages {
    fn resume(&mut self, problem: &mut Problem<'_, '_>) -> Work<Outcome> {
        let (arena, question) = (problem.logic.arena(), problem.question);
        if self.folding.is_none() && !Self::suits(problem) {
            return Ok(Outcome::GivesUp);
        }
        let start = || Folding::new(&arena.programs, [question.left, question.right]);
        let folding = self.folding.get_or_insert_with(start);
        folding.finish(&arena.programs, &arena.budget)?;
        let searches = self.searches.get_or_insert_with(|| {
            let [left, right] = Folding::STARTS;
            let sides =
                [(left, right), (right, left)].into_iter().take(question.inclusions().count());
            sides
                .rev()
                .map(|(own, other)| {
                    [Facing::Out, Facing::In].map(|facing| Search::new(folding, facing, own, other))
                })
                .collect()
        });
        while let Some([forwards, backwards]) = searches.last_mut() {
            let search = if forwards.steps <= backwards.steps { forwards } else { backwards };
            match search.step(folding, &arena.programs, &arena.budget)? {
                Progress::Going => {}
                Progress::Included => drop(searches.pop()),
                Progress::Word(word) => {
                    let mut run = Run::new(Vec::new(), arena.first_state());
                    word.into_iter().for_each(|action| run.push(action, Vec::new()));
                    return Ok(Outcome::Fails(run));
                }
            }
        }
        Ok(Outcome::Holds)
    }

    fn owns_its_memory(&self) -> bool {
        true
    }
}

enum Progress {
    Going,
    Included,
    Word(Vec<ActionId>),
}

/// The states that the other side can be in, ascending.
struct Subset {
    states: List<Knot>,
    /// A bit for each remainder of a state's number, which settles most questions of inclusion.
    sketch: u128,
}

impl Subset {
    fn new(states: impl Iterator<Item = Knot>) -> Rc<Self> {
        let states: List<Knot> = states.collect();
        let sketch = states.iter().fold(0, |sketch, state| sketch | 1 << (state.index() % 128));
        Rc::new(Self { states, sketch })
    }

    fn is_within(&self, other: &Subset) -> bool {
        let mut rest = other.states.iter();
        self.sketch & !other.sketch == 0
            && self.states.iter().all(|state| rest.find(|&found| found >= state) == Some(state))
    }
}

/// What a state does, once the edges labelled `1` are followed.
struct Moves {
    /// Ascending.
    moves: List<(ActionId, Knot)>,
    /// Whether the search's own side can stop here, and whether the other can.
    stops: [bool; 2],
}

struct Visit {
    own: Knot,
    others: Rc<Subset>,
    from: Option<(usize, ActionId)>,
    is_superseded: bool,
}

/// Invariant: for each word that leads one side to a state and the other to a set, some visit to
/// that state has a subset of it, or a prefix of the word is covered so by a visit that still waits.
struct Search {
    facing: Facing,
    /// Where the own side stops, and where the other does.
    stops: [Knot; 2],
    /// For each side, whether a state is on a path from its start.
    is_used: [Vec<bool>; 2],
    moves: List<Option<Rc<Moves>>>,
    visits: List<Visit>,
    /// For each state, its visits with the least subsets.
    least: List<List<usize>>,
    /// The smallest subsets first, since they supersede the most.
    waiting: BinaryHeap<Reverse<(usize, usize)>>,
    /// The visit being followed. To follow one twice changes nothing.
    current: Option<usize>,
    steps: usize,
    /// How many of those the budget has seen.
    counted: usize,
}

impl Search {
    fn new(folding: &Folding, facing: Facing, own: Knot, other: Knot) -> Self {
        let ends = [Folding::END; 2];
        let (starts, stops) =
            if facing == Facing::Out { ([own, other], ends) } else { (ends, [own, other]) };
        let is_used = [own, other].map(|start| {
            let (mut is_used, mut stack) = (vec![false; folding.len()], vec![start]);
            while let Some(state) = stack.pop() {
                if !std::mem::replace(&mut is_used[state.index()], true) {
                    stack.extend(folding.edges(state, Facing::Out).map(|(_, to)| to));
                }
            }
            is_used
        });
        let (moves, least) =
            (vec![None; folding.len()].into(), vec![List::new(); folding.len()].into());
        let mut search = Self {
            facing,
            stops,
            is_used,
            moves,
            visits: List::new(),
            least,
            waiting: BinaryHeap::new(),
            current: None,
            steps: 0,
            counted: 0,
        };
        search.visit(starts[0], &Subset::new([starts[1]].into_iter()), None);
        search
    }

    fn moves(&mut self, folding: &Folding, programs: &Regexes<Leaf>, state: Knot) -> Rc<Moves> {
        let find = || {
            let (mut moves, mut seen, mut stack) =
                (Vec::new(), HashSet::from_iter([state]), vec![state]);
            while let Some(state) = stack.pop() {
                for (label, next) in folding.edges(state, self.facing) {
                    self.steps += 2;
                    match programs.view(label) {
                        RegexView::Leaf(Leaf::Action(action)) => moves.push((action, next)),
                        view => {
                            debug_assert!(
                                view == RegexView::One,
                                "the folding is finished, and there are no tests"
                            );
                            stack.extend(seen.insert(next).then_some(next));
                        }
                    }
                }
            }
            moves.sort_unstable();
            moves.dedup();
            Rc::new(Moves {
                moves: moves.into(),
                stops: self.stops.map(|stop| seen.contains(&stop)),
            })
        };
        self.moves[state.index()].get_or_insert_with(find).clone()
    }

    fn count(&mut self, budget: &Budget) -> Work {
        budget.ticks(self.steps - std::mem::replace(&mut self.counted, self.steps))
    }

    fn step(
        &mut self,
        folding: &Folding,
        programs: &Regexes<Leaf>,
        budget: &Budget,
    ) -> Work<Progress> {
        self.steps += 1;
        self.count(budget)?;
        self.current = self.current.or_else(|| Some(self.waiting.pop()?.0.1));
        let Some(index) = self.current else { return Ok(Progress::Included) };
        let progress = self.follow(index, folding, programs, budget)?;
        self.current = None;
        Ok(progress)
    }

    fn follow(
        &mut self,
        index: usize,
        folding: &Folding,
        programs: &Regexes<Leaf>,
        budget: &Budget,
    ) -> Work<Progress> {
        if self.visits[index].is_superseded {
            return Ok(Progress::Going);
        }
        let own = self.moves(folding, programs, self.visits[index].own);
        let mut others = Vec::new();
        for &state in &self.visits[index].others.clone().states {
            others.push(self.moves(folding, programs, state));
            self.count(budget)?;
        }
        if own.stops[0] && !others.iter().any(|other| other.stops[1]) {
            return Ok(Progress::Word(self.word_to(index)));
        }
        for alike in own.moves.chunk_by(|a, b| a.0 == b.0) {
            let (action, mut targets) = (alike[0].0, Vec::new());
            for Moves { moves, .. } in others.iter().map(Rc::as_ref) {
                let from_first = moves[moves.partition_point(|found| found.0 < action)..].iter();
                targets
                    .extend(from_first.take_while(|found| found.0 == action).map(|found| found.1));
            }
            self.steps += 4 + others.len() + targets.len();
            targets.sort_unstable();
            targets.dedup();
            let subset =
                Subset::new(targets.into_iter().filter(|state| self.is_used[1][state.index()]));
            for &(_, target) in alike {
                self.visit(target, &subset, Some((index, action)));
                self.count(budget)?;
            }
        }
        Ok(Progress::Going)
    }

    fn visit(&mut self, own: Knot, others: &Rc<Subset>, from: Option<(usize, ActionId)>) {
        let is_covered =
            self.stops[0] == self.stops[1] && others.states.binary_search(&own).is_ok();
        let least = &mut self.least[own.index()];
        self.steps += 1 + least.len() / 2;
        if is_covered
            || !self.is_used[0][own.index()]
            || least.iter().any(|&known| self.visits[known].others.is_within(others))
        {
            return;
        }
        least.retain(|&known| {
            let known = &mut self.visits[known];
            known.is_superseded = others.is_within(&known.others);
            !known.is_superseded
        });
        least.push(self.visits.len());
        self.waiting.push(Reverse((others.states.len(), self.visits.len())));
        self.visits.push(Visit { own, others: others.clone(), from, is_superseded: false });
    }

    fn word_to(&self, last: usize) -> Vec<ActionId> {
        let steps = std::iter::successors(self.visits[last].from, |&(earlier, _)| {
            self.visits[earlier].from
        });
        let mut word: Vec<_> = steps.map(|(_, action)| action).collect();
        if self.facing == Facing::Out {
            word.reverse();
        }
        word
    }
}
