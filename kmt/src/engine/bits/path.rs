//! Paths through a program, with their repeats shared, and the runs that they stand for.

use super::encoding::Subject;
use super::relations::Relation;
use super::summary::Summary;
use super::{Code, Encoding, Point, Traversal};
use crate::arena::{ActionId, Arena, Formula, Leaf, Program, RegexView};
use crate::base::{Error, HashMap, List, Work, id};
use crate::engine::Run;
use crate::language::VarId;
use crate::logic::Logic;
use crate::semantics::Gap;
use crate::state::{Nat, State, Value, Var};

id! {
    /// A sequence of tests and actions.
    PathId
}

impl PathId {
    pub(crate) const EMPTY: PathId = PathId::new(0);
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Piece {
    Empty,
    /// A test, or an action with the values that it chooses.
    Leaf(Program, Vec<(Var, Value)>),
    Both(PathId, PathId),
}

pub(super) struct Paths {
    /// Each with its number of actions.
    pieces: List<(Piece, Nat)>,
    ids: HashMap<Piece, PathId>,
    pub(super) relations: HashMap<PathId, Relation>,
    pub(super) of_power: HashMap<Relation, PowerPaths>,
}

/// A path through a loop. Its first round is apart, since in a counter only that one's carry differs
/// from path to path, and so the rest is shared.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Rounds {
    pub(super) first: PathId,
    pub(super) rest: PathId,
}

/// The paths found so far for a power of a loop's body.
#[derive(Default)]
pub(super) struct PowerPaths {
    /// Each with the bits that it changed when it was found.
    paths: List<(Rounds, List<bool>)>,
    /// Whether one has since changed other bits. Until then, the bits say which to try.
    changes_vary: bool,
}

impl PowerPaths {
    pub(super) fn likely(&self, changed: &[bool]) -> Vec<Rounds> {
        let likely =
            self.paths.iter().rev().filter(|(_, bits)| self.changes_vary || **bits == *changed);
        likely.map(|&(rounds, _)| rounds).collect()
    }

    pub(super) fn add(&mut self, rounds: Rounds, changed: List<bool>) {
        if self.paths.iter().any(|&(known, _)| known == rounds) {
            self.changes_vary = true;
        } else {
            self.paths.push((rounds, changed));
        }
    }
}

/// A run of up to this many actions is listed, or of more if the memory limit is raised. Backward
/// rounds could reach no longer one.
const LISTED_ACTIONS: u64 = 1 << 24;
const BYTES_PER_LISTED_ACTION: u64 = 128;
/// What an action of a run really takes, with the copies that a witness makes.
const BYTES_PER_ACTION: u64 = 16;
/// Loops over machine integers are often this long, and rounds never reach their ends.
const LISTED_ACTIONS_ON_WORDS: u64 = 1 << 20;
/// What is shown at each end of a longer run.
const SHOWN_ACTIONS: usize = 10;

impl Default for Paths {
    fn default() -> Self {
        let (ids, relations, of_power) = Default::default();
        Self { pieces: vec![(Piece::Empty, 0.into())].into(), ids, relations, of_power }
    }
}

pub(super) fn action_of(arena: &Arena, leaf: Program) -> Option<ActionId> {
    let RegexView::Leaf(Leaf::Action(action)) = arena.programs.view(leaf) else { return None };
    Some(action)
}

impl Paths {
    pub(super) fn piece(&self, path: PathId) -> &Piece {
        &self.pieces[path.index()].0
    }

    fn length(&self, path: PathId) -> &Nat {
        &self.pieces[path.index()].1
    }

    pub(super) fn add(&mut self, piece: Piece, arena: &Arena) -> PathId {
        let length = match &piece {
            Piece::Empty => return PathId::EMPTY,
            Piece::Leaf(leaf, _) => u64::from(action_of(arena, *leaf).is_some()).into(),
            Piece::Both(first, second) => {
                self.length(*first).clone() + self.length(*second).clone()
            }
        };
        *self.ids.entry(piece).or_insert_with_key(|piece| {
            self.pieces.push((piece.clone(), length));
            PathId::new(self.pieces.len() - 1)
        })
    }

    pub(super) fn then(&mut self, first: PathId, second: PathId, arena: &Arena) -> PathId {
        match (first, second) {
            (PathId::EMPTY, only) | (only, PathId::EMPTY) => only,
            _ => self.add(Piece::Both(first, second), arena),
        }
    }

    pub(super) fn of_rounds(&mut self, Rounds { first, rest }: Rounds, arena: &Arena) -> PathId {
        self.then(first, rest, arena)
    }

    /// Adds up to `most` actions of the paths on the stack to the run, the top one's first.
    fn list(&self, arena: &Arena, mut stack: Vec<PathId>, most: usize, run: &mut Run) -> Work {
        let end = run.actions.len().saturating_add(most);
        while let Some(path) = stack.pop().filter(|_| run.actions.len() < end) {
            arena.budget.tick()?;
            match self.piece(path) {
                Piece::Both(first, second) => stack
                    .extend([*second, *first].into_iter().filter(|&part| *self.length(part) > 0)),
                Piece::Leaf(leaf, chosen) if let Some(action) = action_of(arena, *leaf) => {
                    run.push(action, chosen.clone());
                }
                _ => {}
            }
        }
        Ok(())
    }

    /// The path as two lists of paths, each in order, of which the second has the last few actions.
    fn split_end(&self, path: PathId) -> (Vec<PathId>, Vec<PathId>) {
        let (mut earlier, mut last, mut count) = (vec![path], Vec::new(), 0);
        while let Some(path) = earlier.pop_if(|_| count < SHOWN_ACTIONS) {
            match self.piece(path) {
                Piece::Both(first, second) => earlier.extend([*first, *second]),
                _ => {
                    count += usize::from(*self.length(path) > 0);
                    last.insert(0, path);
                }
            }
        }
        (earlier, last)
    }
}

impl Encoding {
    /// The run with no action from a state with these codes, after a history that fits them.
    pub(crate) fn start(&self, logic: &mut Logic<'_>, point: &Point) -> Work<Run> {
        let remembered = self.fields.iter().filter_map(|field| {
            let Subject::Past(cell) = field.subject else { return None };
            Some(
                Formula::of_atom(logic.arena().cells.atom_from(cell, 1)?)
                    .negated_if(!field.bits_at(point).next()?),
            )
        });
        let remembered: Vec<_> = remembered.collect();
        let memory = logic.arena_mut().formulas.all(remembered);
        let memory = logic.diagram(memory)?;
        let start = logic
            .satisfy(memory)?
            .ok_or_else(|| Error::broken_theory("no history leads to a start"))?;
        Ok(Run::new(start.history, self.state(logic.arena(), point)))
    }
}

impl Traversal {
    pub(crate) fn then(&mut self, first: PathId, second: PathId, arena: &Arena) -> PathId {
        self.paths.then(first, second, arena)
    }

    /// The run along a path. `None` if it is long, and the codes do not give its last states.
    pub(crate) fn run(
        &mut self,
        logic: &mut Logic<'_>,
        start: &Point,
        path: PathId,
    ) -> Work<Option<Run>> {
        let length = self.paths.length(path).clone();
        let has_words =
            self.encoding().fields.iter().any(|field| matches!(field.code, Code::Word(_)));
        let most = if has_words {
            LISTED_ACTIONS_ON_WORDS
        } else {
            LISTED_ACTIONS.max(logic.budget().bytes_left() / BYTES_PER_LISTED_ACTION)
        };
        if length <= most {
            return self.listed_run(logic, start, path).map(Some);
        } else if self.encoding().has_past() {
            // The interpreter could not know what the tests of the last steps remember.
            return Ok(None);
        }
        let mut run = self.encoding().start(logic, start)?;
        let (arena, (earlier, mut last)) = (logic.arena(), self.paths.split_end(path));
        let Some(resumed) = self.state_after(arena, start, &run.first, &earlier)? else {
            return Ok(None);
        };
        self.paths.list(arena, vec![path], SHOWN_ACTIONS, &mut run)?;
        run.gap = Some(Gap { after: run.actions.len(), length, resumed });
        last.reverse();
        self.paths.list(arena, last, SHOWN_ACTIONS, &mut run)?;
        Ok(Some(run))
    }

    /// A run that cannot be abridged, in full. `None` if the memory limit has no room for it.
    pub(crate) fn long_run(
        &mut self,
        logic: &mut Logic<'_>,
        start: &Point,
        path: PathId,
    ) -> Work<Option<Run>> {
        let length = self.paths.length(path);
        if *length <= logic.budget().bytes_left() / BYTES_PER_ACTION {
            return self.listed_run(logic, start, path).map(Some);
        }
        logic.tests().suspect(format!(
            "a witness was found, but its {length} actions cannot be abridged, and are too many to list"
        ));
        Ok(None)
    }

    fn listed_run(&self, logic: &mut Logic<'_>, start: &Point, path: PathId) -> Work<Run> {
        let mut run = self.encoding().start(logic, start)?;
        let list = || self.paths.list(logic.arena(), vec![path], usize::MAX, &mut run);
        logic.budget().uninterrupted(list)?;
        Ok(run)
    }

    fn state_after(
        &mut self,
        arena: &Arena,
        start: &Point,
        first: &State,
        paths: &[PathId],
    ) -> Work<Option<State>> {
        let (encoding, mut states) = (self.encoding().clone(), self.relations.only(start)?);
        let mut stack: Vec<_> = paths.iter().rev().copied().collect();
        while let Some(path) = stack.pop() {
            match *self.paths.piece(path) {
                Piece::Both(first, second) if !self.paths.relations.contains_key(&path) => {
                    stack.extend([second, first])
                }
                _ => {
                    let relation = self.relation_of_path(arena, path)?;
                    states = self.relations.image(relation, states)?;
                }
            }
        }
        let mut state = encoding.state(arena, &self.relations.pick(states, start));
        for (var, variable) in arena
            .variables
            .iter()
            .enumerate()
            .map(|(index, variable)| (VarId::new(index), variable))
        {
            arena.budget.ticks(encoding.fields.len() / 8)?;
            let mut fields =
                encoding.fields.iter().filter(|field| field.var() == Some(var)).peekable();
            let is_coded = fields.peek().is_some()
                && fields.all(|field| !matches!(field.code, Code::Saturating));
            // An entry that is written under a constant key may have no field.
            if !variable.written || is_coded && variable.sort.element().is_none() {
                continue;
            }
            arena.budget.ticks(self.paths.pieces.len())?;
            let known = &mut HashMap::default();
            let start = first.value(&variable.name).cloned().map(Summary::Constant);
            let end = start.and_then(|start| {
                paths.iter().try_fold(start, |so_far, &path| {
                    so_far.then(self.paths.summary(arena, path, var, known)?)
                })
            });
            match end {
                Some(Summary::Constant(value)) => state.set_value(&variable.name, value),
                _ if is_coded && encoding.keeps_all_writes => {}
                _ => return Ok(None),
            }
        }
        Ok(Some(state))
    }
}
