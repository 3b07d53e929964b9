//! Runs all the paths from one loop head to the next at once, on a symbolic state.
//!
//! Invariant: any inputs pick one path. It is stuck at a choice only where every alternative would be
//! before its next action, and each path that is not stuck is picked by some inputs.

use super::flow::{Flow, Instruction, Label};
use super::reader::Reader;
use crate::arena::{ActionId, Arena, Formula};
use crate::base::{List, OrderedMap, Work};
use crate::engine::bits::{Encoding, FieldId, Update};
use crate::logic::words::{Signedness, Width, Word, Words};

/// So many instructions of an alternative are read for the tests that it begins with.
const LOOK_AHEAD: usize = 6;
/// An alternative is compared with each later one, if those are no more than this.
const MOST_COMPARED: usize = 64;

/// An action, when it is taken, and the codes that it chooses.
pub(super) struct Move {
    pub(super) when: Formula,
    pub(super) action: ActionId,
    pub(super) chosen: List<(FieldId, Word)>,
}

#[derive(Default)]
pub(super) struct Block {
    /// Each head or stop that it can reach, when, and the code of each field there.
    pub(super) exits: List<(Label, Formula, List<Word>)>,
    /// Along any path, these are in order.
    pub(super) moves: List<Move>,
}

/// A position among the [`Condition`]s.
type Path = usize;

/// The latest condition of a path. Paths share what they began with, so that two which part at an `if`
/// can meet again with nothing left of it.
#[derive(Clone, Copy)]
struct Condition {
    own: Formula,
    whole: Formula,
    before: Path,
    length: usize,
}

struct Thread {
    path: Path,
    state: List<Word>,
}

pub(super) struct Executor<'a> {
    pub(super) arena: &'a Arena,
    pub(super) encoding: &'a Encoding,
    pub(super) flow: &'a Flow,
    pub(super) words: &'a mut Words,
}

struct Execution<'e, 'a> {
    on: &'e mut Executor<'a>,
    paths: List<Condition>,
    waiting: OrderedMap<Label, List<Thread>>,
    block: Block,
}

impl Executor<'_> {
    pub(super) fn block(&mut self, from: Label, when: Formula, state: &[Word]) -> Work<Block> {
        let paths = vec![Condition { own: when, whole: when, before: 0, length: 0 }].into();
        let mut execution =
            Execution { on: self, paths, waiting: OrderedMap::new(), block: Block::default() };
        execution.go(from, Thread { path: 0, state: state.to_vec().into() });
        while let Some((label, threads)) = execution.waiting.pop_last() {
            let thread = execution.merge_all(threads)?;
            execution.execute(label, thread)?;
        }
        Ok(execution.block)
    }
}

impl Execution<'_, '_> {
    fn reader<'r>(&'r mut self, state: &'r [Word]) -> Reader<'r> {
        Reader::new(self.on.arena, self.on.encoding, self.on.words, state)
    }

    fn go(&mut self, label: Label, thread: Thread) {
        if self.paths[thread.path].whole != Formula::FALSE {
            self.waiting.get_or_default(label).push(thread);
        }
    }

    fn extended(&mut self, before: Path, own: Formula) -> Path {
        let Condition { whole, length, .. } = self.paths[before];
        if own == Formula::TRUE {
            return before;
        }
        self.paths.push(Condition {
            own,
            whole: self.on.words.formulas.and(whole, own),
            before,
            length: length + 1,
        });
        self.paths.len() - 1
    }

    fn execute(&mut self, label: Label, Thread { path, state }: Thread) -> Work {
        let when = self.paths[path].whole;
        match *self.on.flow.at(label) {
            Instruction::Stop | Instruction::Head(_) => self.block.exits.push((label, when, state)),
            Instruction::Test(test, then) => {
                let holds = self.reader(&state).test(test)?;
                let path = self.extended(path, holds);
                self.go(then, Thread { path, state });
            }
            Instruction::Act(action, then) => {
                let state = self.reader(&state).act(action)?;
                let free = self
                    .on
                    .encoding
                    .updates(action)
                    .iter()
                    .filter(|it| matches!(it.1, Update::Any));
                let chosen = free.map(|&(field, _)| (field, state[field.index()])).collect();
                self.block.moves.push(Move { when, action, chosen });
                self.go(then, Thread { path, state });
            }
            Instruction::Fork(ref alternatives) => self.fork(alternatives, path, &state)?,
        }
        Ok(())
    }

    /// An input chooses only between alternatives whose guards may both hold.
    fn fork(&mut self, alternatives: &[Label], mut path: Path, state: &[Word]) -> Work {
        let guards =
            alternatives.iter().map(|&label| self.guard(label, state, &mut { LOOK_AHEAD }));
        let guards = guards.collect::<Work<Vec<_>>>()?;
        let mut later = vec![Formula::FALSE; guards.len()];
        for index in (1..guards.len()).rev() {
            later[index - 1] = self.on.words.formulas.or(guards[index], later[index]);
        }
        for (index, (&label, &guard)) in alternatives.iter().zip(&guards).enumerate() {
            self.on.arena.budget.ticks(8 + state.len() / 8)?;
            let (words, others) = (&mut *self.on.words, &guards[index + 1..]);
            let mut takes_it = guard;
            if others.len() > MOST_COMPARED
                || !others.iter().all(|&other| words.are_exclusive(guard, other))
            {
                let choice = words.input(Width::BIT, Signedness::Unsigned);
                let is_chosen = !words.is_zero(choice);
                let is_free = words.formulas.or(is_chosen, !later[index]);
                takes_it = words.formulas.and(guard, is_free);
            }
            let taken = self.extended(path, takes_it);
            self.go(label, Thread { path: taken, state: state.to_vec().into() });
            path = self.extended(path, !takes_it);
        }
        Ok(())
    }

    /// Where it fails, a run from the label is stuck before any action.
    fn guard(&mut self, label: Label, state: &[Word], room: &mut usize) -> Work<Formula> {
        let Some(left) = room.checked_sub(1) else { return Ok(Formula::TRUE) };
        *room = left;
        Ok(match *self.on.flow.at(label) {
            Instruction::Test(test, then) => {
                let (own, rest) = (self.reader(state).test(test)?, self.guard(then, state, room)?);
                self.on.words.formulas.and(own, rest)
            }
            Instruction::Fork(ref alternatives) if alternatives.len() <= left => {
                let guards = alternatives.iter().map(|&label| self.guard(label, state, room));
                let guards = guards.collect::<Work<Vec<_>>>()?;
                self.on.words.formulas.any(guards)
            }
            _ => Formula::TRUE,
        })
    }

    /// The longest path that both begin with.
    fn common(&self, mut a: Path, mut b: Path) -> Path {
        while a != b {
            self.on.arena.budget.spend(1);
            let longer = if self.paths[a].length > self.paths[b].length { &mut a } else { &mut b };
            *longer = self.paths[*longer].before;
        }
        a
    }

    /// Neighbours that parted last meet first.
    fn merge_all(&mut self, threads: List<Thread>) -> Work<Thread> {
        let mut stack = Vec::<Thread>::new();
        for next in threads.into_iter().map(Some).chain([None]) {
            while let [.., a, b] = &stack[..] {
                let shared =
                    |a: &Thread, b: &Thread| self.paths[self.common(a.path, b.path)].length;
                if next.as_ref().is_some_and(|next| shared(b, next) > shared(a, b)) {
                    break;
                }
                let merged = self.merge(a, b)?;
                stack.truncate(stack.len() - 2);
                stack.push(merged);
            }
            stack.extend(next);
        }
        Ok(stack.pop().expect("a label waits with some thread"))
    }

    fn merge(&mut self, a: &Thread, b: &Thread) -> Work<Thread> {
        self.on.arena.budget.ticks(8 + a.state.len() / 4)?;
        let common = self.common(a.path, b.path);
        let [own, other] = [a, b].map(|thread| {
            let since =
                std::iter::successors(Some(thread.path), |&path| Some(self.paths[path].before));
            self.on
                .words
                .formulas
                .all(since.take_while(|&path| path != common).map(|path| self.paths[path].own))
        });
        let words = &mut *self.on.words;
        let state = a.state.iter().zip(&b.state).map(|(&a, &b)| words.select(own, a, b)).collect();
        let either = words.formulas.or(own, other);
        Ok(Thread { path: self.extended(common, either), state })
    }
}
