//! Runs a term one action at a time, in all the ways that it can go.

mod evaluation;

use super::shortlists::Shortlists;
use super::tree::{Construct, ConstructId, Tree};
use crate::base::{Budget, HashMap, List, OrderedSet, Work};
use crate::language::{AnyTerm, KeptPrimitive, Tag};
use crate::state::State;

/// A state, and what the temporal tests remember of the states before it.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Now {
    pub(super) state: State,
    memory: Vec<bool>,
}

/// What a test sees. With no memory, there was no previous state.
#[derive(Clone, Copy)]
struct Seen<'a> {
    state: &'a State,
    memory: &'a [bool],
}

impl Now {
    fn seen(&self) -> Seen<'_> {
        Seen { state: &self.state, memory: &self.memory }
    }
}

/// What remains to be run: a node from one of its parts on, and then another frame.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Frame {
    node: ConstructId,
    from_part: u32,
    then: Thread,
}

/// One way that a run can go on.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Thread {
    Finish,
    /// With the frame at this position.
    Frame(u32),
    /// With everything that waits for the call at this position.
    Return(u32),
}

/// One start of a shared part.
struct Call {
    started: Epoch,
    returned: Option<Epoch>,
    waiting: List<Thread>,
}

/// What some threads can do next.
#[derive(Default)]
pub(super) struct Options {
    pub(super) can_stop: bool,
    /// The position of an action among the primitives, and what follows it.
    pub(super) actions: Vec<(usize, Thread)>,
    pub(super) tags: Vec<(Tag, Thread)>,
    /// If given, a tag that plainly leads to another action is not offered.
    pub(super) wanted: Option<KeptPrimitive>,
    /// If they are wanted: the tests that were met, and their values.
    pub(super) tested: Option<Vec<(ConstructId, bool)>>,
}

/// Tells one visit to a state from the next, so that no table needs clearing.
#[derive(Clone, Copy, Default, PartialEq)]
struct Epoch(u64);

pub(super) struct Interpreter {
    pub(super) tree: Tree,
    frames: List<(Frame, Epoch)>,
    frame_ids: HashMap<Frame, u32>,
    calls: List<Call>,
    latest_calls: HashMap<ConstructId, u32>,
    values: List<(Epoch, bool)>,
    epoch: Epoch,
    /// Whether every test passes, and a shared part runs in place.
    is_blind: bool,
    pub(super) shortlists: Option<Shortlists>,
    pub(super) budget: Budget,
}

impl Interpreter {
    pub(super) fn new(term: &dyn AnyTerm, budget: Budget) -> Work<Self> {
        Self::of_all(&[term], budget)
    }

    /// For terms that are run side by side.
    pub(super) fn of_all(terms: &[&dyn AnyTerm], budget: Budget) -> Work<Self> {
        let tree = Tree::new(terms, &budget)?;
        let values = vec![Default::default(); tree.nodes.len()].into();
        Ok(Self {
            tree,
            frames: List::new(),
            frame_ids: HashMap::default(),
            calls: List::new(),
            latest_calls: HashMap::default(),
            values,
            epoch: Epoch::default(),
            is_blind: false,
            shortlists: None,
            budget,
        })
    }

    /// The start of the term at this position.
    pub(super) fn start(&mut self, term: usize) -> Thread {
        self.thread(self.tree.roots[term], 0, Thread::Finish)
    }

    /// Whether a test holds in `state` with no history.
    pub(super) fn holds_at_start(&mut self, test: ConstructId, state: &State) -> Work<bool> {
        self.epoch.0 += 1;
        self.holds(test, Seen { state, memory: &[] })
    }

    pub(super) fn after_history(&mut self, history: &[State], state: &State) -> Work<Now> {
        let mut now = Now { state: State::new(), memory: Vec::new() };
        for earlier in history {
            now.state = earlier.clone();
            self.remember(&mut now)?;
        }
        now.state = state.clone();
        Ok(now)
    }

    /// Makes the present state the previous one.
    pub(super) fn remember(&mut self, now: &mut Now) -> Work {
        self.epoch.0 += 1;
        let slots = 0..self.tree.remembered.len();
        now.memory = slots
            .map(|slot| self.holds(self.tree.remembered[slot], now.seen()))
            .collect::<Work<_>>()?;
        Ok(())
    }

    fn thread(&mut self, node: ConstructId, from_part: u32, then: Thread) -> Thread {
        let frame = Frame { node, from_part, then };
        Thread::Frame(*self.frame_ids.entry(frame).or_insert_with(|| {
            self.frames.push((frame, Epoch::default()));
            self.frames.len() as u32 - 1
        }))
    }

    /// Runs the threads up to their next actions, and leaves `threads` empty.
    pub(super) fn options(
        &mut self,
        threads: &mut Vec<Thread>,
        now: &Now,
        options: &mut Options,
    ) -> Work {
        self.epoch.0 += 1;
        options.can_stop = false;
        options.actions.clear();
        options.tags.clear();
        while let Some(thread) = threads.pop() {
            match thread {
                Thread::Finish => options.can_stop = true,
                Thread::Frame(frame) => {
                    let (frame, seen) = &mut self.frames[frame as usize];
                    if std::mem::replace(seen, self.epoch) != self.epoch {
                        let frame = *frame;
                        self.advance(frame, now, threads, options)?;
                    }
                }
                Thread::Return(call) => {
                    let call = &mut self.calls[call as usize];
                    if call.returned.replace(self.epoch) != Some(self.epoch) {
                        self.budget.ticks(call.waiting.len())?;
                        threads.extend_from_slice(&call.waiting);
                    }
                }
            }
        }
        Ok(())
    }

    /// Every thread that these can become after some actions, whatever the tests say.
    pub(super) fn wherever_from(&mut self, mut threads: Vec<Thread>) -> Work<Vec<Thread>> {
        let (mut found, mut options) = (OrderedSet::new(), Options::default());
        let nothing = Now { state: State::new(), memory: Vec::new() };
        self.is_blind = true;
        while !threads.is_empty() {
            self.options(&mut threads, &nothing, &mut options)?;
            threads.extend(
                options
                    .actions
                    .iter()
                    .map(|option| option.1)
                    .filter(|&thread| found.insert(thread)),
            );
        }
        self.is_blind = false;
        Ok(found.into_iter().collect())
    }

    fn call(&mut self, body: ConstructId, then: Thread, threads: &mut Vec<Thread>) {
        if self.is_blind {
            return threads.push(self.thread(body, 0, then));
        }
        let latest = self.latest_calls.get(&body).copied();
        let call = latest
            .filter(|&call| self.calls[call as usize].started == self.epoch)
            .unwrap_or_else(|| {
                let call = self.calls.len() as u32;
                self.calls.push(Call { started: self.epoch, returned: None, waiting: List::new() });
                self.latest_calls.insert(body, call);
                threads.push(self.thread(body, 0, Thread::Return(call)));
                call
            });
        let call = &mut self.calls[call as usize];
        call.waiting.push(then);
        threads.extend((call.returned == Some(self.epoch)).then_some(then));
    }

    fn advance(
        &mut self,
        frame: Frame,
        now: &Now,
        threads: &mut Vec<Thread>,
        options: &mut Options,
    ) -> Work {
        self.budget.tick()?;
        let Frame { node, from_part, then } = frame;
        match self.tree.nodes[node.index()].clone() {
            (Construct::Primitive(action), false) => {
                // Whoever asks is about to run it.
                self.budget.spend(self.tree.costs[action as usize]);
                options.actions.push((action as usize, then));
            }
            (Construct::Tag(tag), _) => options.tags.push((self.tree.tags[tag as usize], then)),
            (Construct::Sum(parts), false) => {
                let shortlists = self.shortlists.as_mut().filter(|_| !self.is_blind);
                if let Some(list) = shortlists
                    .and_then(|lists| lists.get(&self.tree, node, parts.clone(), &now.state))
                {
                    return list
                        .iter()
                        .try_for_each(|&part| self.enter(part, then, now, threads, options));
                }
                for part in parts {
                    self.enter(self.tree.parts[part as usize], then, now, threads, options)?;
                }
            }
            (Construct::Seq(parts), false) => {
                for position in parts.start + from_part..parts.end {
                    let part = self.tree.parts[position as usize];
                    if !self.tree.nodes[part.index()].1 {
                        if let Some(wanted) = &options.wanted
                            && self
                                .tree
                                .first_action(position..parts.end)
                                .is_some_and(|it| !it.is(&**wanted))
                        {
                            return Ok(());
                        }
                        let is_last = position + 1 == parts.end;
                        let then = if is_last {
                            then
                        } else {
                            self.thread(node, position + 1 - parts.start, then)
                        };
                        match self.tree.nodes[part.index()].0 {
                            Construct::Tag(tag) => {
                                options.tags.push((self.tree.tags[tag as usize], then))
                            }
                            _ => threads.push(self.thread(part, 0, then)),
                        }
                        return Ok(());
                    } else if !self.passes(part, now, options)? {
                        return Ok(());
                    }
                }
                threads.push(then);
            }
            (Construct::Star(body), _) => {
                let again = self.thread(node, 0, then);
                threads.extend([then, self.thread(body, 0, again)]);
            }
            (Construct::Call(body), _) => self.call(body, then, threads),
            _ => threads.extend(self.passes(node, now, options)?.then_some(then)),
        }
        Ok(())
    }

    /// Starts a summand. Most in a wide sum fail their first test, so they get no frame.
    fn enter(
        &mut self,
        node: ConstructId,
        then: Thread,
        now: &Now,
        threads: &mut Vec<Thread>,
        options: &mut Options,
    ) -> Work {
        match self.tree.nodes[node.index()].0 {
            Construct::Sum(_) | Construct::Star(_) => threads.push(self.thread(node, 0, then)),
            _ => self.advance(Frame { node, from_part: 0, then }, now, threads, options)?,
        }
        Ok(())
    }

    fn passes(&mut self, test: ConstructId, now: &Now, options: &mut Options) -> Work<bool> {
        let value = self.is_blind || self.holds(test, now.seen())?;
        options.tested.iter_mut().for_each(|tested| tested.push((test, value)));
        Ok(value)
    }
}
