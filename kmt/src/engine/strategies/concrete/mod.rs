//! Breadth-first search of concrete states. It wins where few states are reachable and they have no
//! structure, and its witness is a shortest one.

mod machine;

use super::{Outcome, Strategy};
use crate::arena::circuit::Gates;
use crate::arena::{ActionId, Arena, Leaf, Program, RegexView};
use crate::base::{IdTable, List, Work, hash_of};
use crate::engine::Run;
use crate::engine::automata::Places;
use crate::engine::bits::{Bdd, BddVar, Bdds, Encoding, FieldId, Purpose, Role, Slot, Wiring};
use crate::engine::problem::Problem;
use machine::{Machine, TestId};

/// With more starts than this, the states are not few.
const MOST_STARTS: usize = 1 << 16;
const STEPS_PER_STATE: usize = 8;

/// A guard, an action and the place that it leads to.
type Exit = (TestId, ActionId, usize);

#[derive(Default)]
pub(super) struct Concrete(Option<Search>);

/// Invariant: no run stops in the first `expanded` states, and all their successors are listed.
struct Search {
    machine: Machine,
    places: Places,
    /// For each place met so far, when a run may stop there, and how it may go on.
    exits: List<(TestId, List<Exit>)>,
    /// Each state's packed codes, and then its place.
    states: List<u64>,
    index: IdTable,
    /// For each state but the starts, the earlier one and the action that lead to it.
    parents: List<Option<(u32, ActionId)>>,
    expanded: usize,
}

impl Strategy for Concrete {
    fn resume(&mut self, problem: &mut Problem<'_, '_>) -> Work<Outcome> {
        if self.0.is_none() {
            self.0 = Search::new(problem)?;
        }
        self.0.as_mut().map_or(Ok(Outcome::GivesUp), |search| search.resume(problem))
    }

    fn owns_its_memory(&self) -> bool {
        true
    }
}

impl Search {
    fn new(problem: &mut Problem<'_, '_>) -> Work<Option<Self>> {
        let program = problem.difference()?;
        let Some(machine) = problem.encoding(&[program], Purpose::Traces)?.and_then(Machine::new)
        else {
            return Ok(None);
        };
        let (exits, states, index, parents) = Default::default();
        let places = Places::new(program);
        let mut search = Self { machine, places, exits, states, index, parents, expanded: 0 };
        let mut bdds = Bdds::new(problem.logic.budget());
        let starts = search.starts(problem, program, &mut bdds)?;
        // The choices that remain: where each leads, and the value that it gives the slot before.
        let (mut point, mut stack) =
            (search.machine.encoding.plain.clone(), vec![(starts, 0, false)]);
        while let Some((starts, slot, value)) = stack.pop().filter(|choice| choice.0 != Bdd::FALSE)
        {
            problem.logic.budget().ticks(1 + point.len() / 16)?;
            if slot > 0 {
                point[slot - 1] = value;
            }
            if search.parents.len() > MOST_STARTS {
                return Ok(None);
            } else if slot == point.len() {
                search.add(&[&search.machine.pack(&point)[..], &[0]].concat(), None);
                continue;
            }
            let is_read = bdds.top(starts).slot().index() == slot;
            let children = if is_read { bdds.children(starts) } else { [starts; 2] };
            // The plain value is taken first.
            let plain = search.machine.encoding.plain[slot];
            let choices =
                [!plain, plain].map(|value| (children[usize::from(value)], slot + 1, value));
            stack.extend(choices.into_iter().filter(|choice| choice.0 != Bdd::FALSE));
        }
        Ok(Some(search))
    }

    /// The states in which a run can begin, with one value for each field that is overwritten unread.
    fn starts(
        &mut self,
        problem: &mut Problem<'_, '_>,
        program: Program,
        bdds: &mut Bdds,
    ) -> Work<Bdd> {
        let exits = self.places.exits(problem.logic, &mut problem.goals, 0)?;
        let (arena, encoding) = (problem.logic.arena_mut(), &self.machine.encoding);
        let can_begin =
            arena.formulas.any(exits.moves.iter().map(|exit| exit.0).chain([exits.stop]));
        let variable = |slot| BddVar::of(Slot::new(slot), Role::Now);
        let mut wiring = Wiring::new(
            (0..encoding.plain.len()).map(|slot| bdds.variable(variable(slot))).collect(),
        );
        let (valid, can_begin) = (
            wiring.is_valid(bdds, encoding, encoding.ids())?,
            wiring.test(bdds, encoding, &arena.formulas, can_begin)?,
        );
        let mut unread: Vec<_> = overwritten(arena, encoding, program)?
            .into_iter()
            .flat_map(|field| encoding.field(field).slots())
            .collect();
        unread.sort_unstable();
        let plain = bdds.cube(
            unread.into_iter().map(|slot| (variable(slot.index()), encoding.plain[slot.index()])),
        );
        let starts = bdds.and(valid, can_begin)?;
        bdds.and(starts, plain)
    }

    fn width(&self) -> usize {
        self.machine.words + 1
    }

    fn add(&mut self, state: &[u64], parent: Option<(u32, ActionId)>) {
        let (hash, width) = (hash_of(state), self.width());
        if self.index.find(hash, |index| self.states[index * width..][..width] == *state).is_none()
        {
            self.index.insert(hash, self.parents.len());
            self.states.extend_from_slice(state);
            self.parents.push(parent);
        }
    }

    fn resume(&mut self, problem: &mut Problem<'_, '_>) -> Work<Outcome> {
        let (width, budget) = (self.width(), problem.logic.budget().clone());
        let (mut state, mut next) = (vec![0; width], vec![0; width]);
        while self.expanded < self.parents.len() {
            state.copy_from_slice(&self.states[self.expanded * width..][..width]);
            let place = state[width - 1] as usize;
            while self.exits.len() <= place {
                let exits =
                    self.places.exits(problem.logic, &mut problem.goals, self.exits.len())?;
                let mut compile =
                    |test| self.machine.compile(&problem.logic.arena().formulas, test);
                let moves = exits
                    .moves
                    .into_iter()
                    .map(|(guard, action, target)| (compile(guard), action, target))
                    .collect();
                self.exits.push((compile(exits.stop), moves));
                budget.ticks(self.machine.take_work())?;
            }
            self.machine.look_afresh();
            if self.machine.holds(self.exits[place].0, &state) {
                return Ok(Outcome::Fails(self.run(problem.logic.arena())));
            }
            for index in 0..self.exits[place].1.len() {
                let (guard, action, target) = self.exits[place].1[index];
                let mut has_choice = self.machine.holds(guard, &state);
                if has_choice {
                    self.machine.act(action, &state, &mut next);
                    next[width - 1] = target as u64;
                }
                while has_choice {
                    budget.ticks(STEPS_PER_STATE + width + self.machine.take_work())?;
                    self.add(&next, Some((self.expanded as u32, action)));
                    has_choice = self.machine.next_choice(action, &mut next);
                }
            }
            self.expanded += 1;
            budget.ticks(1 + self.exits[place].1.len() / 8 + self.machine.take_work())?;
        }
        Ok(Outcome::Holds)
    }

    /// The run to the state being expanded.
    fn run(&self, arena: &Arena) -> Run {
        let (state, encoding) =
            (|index: usize| &self.states[index * self.width()..], &self.machine.encoding);
        let (mut steps, mut index) = (Vec::new(), self.expanded);
        while let Some((earlier, action)) = self.parents[index] {
            steps.push((action, index));
            index = earlier as usize;
        }
        let mut run =
            Run::new(Vec::new(), encoding.state(arena, &self.machine.unpack(state(index))));
        for (action, index) in steps.into_iter().rev() {
            run.push(
                action,
                encoding.chosen(arena, action, |field| self.machine.bits(field, state(index))),
            );
        }
        run
    }
}

/// The fields that the program's first steps write before anything reads them.
fn overwritten(arena: &mut Arena, encoding: &Encoding, mut program: Program) -> Work<Vec<FieldId>> {
    let (mut is_read, mut overwritten) = (vec![false; encoding.fields.len()], Vec::new());
    // Sharing can make the first steps any number, but each that matters is a part of its own.
    for _ in 0..arena.programs.len() {
        let head;
        arena.budget.tick()?;
        (head, program) = arena.programs.head_and_tail(program);
        match arena.programs.view(head) {
            RegexView::Leaf(Leaf::Test(test)) => encoding
                .tested_by(&arena.formulas, test)
                .for_each(|field| is_read[field.index()] = true),
            RegexView::Leaf(Leaf::Action(action)) => {
                let updates = encoding.updates(action);
                for update in updates {
                    let read = encoding.read_by(update);
                    arena.budget.ticks(read.len() / 4)?;
                    read.into_iter().for_each(|field| is_read[field.index()] = true);
                }
                let unread = updates
                    .iter()
                    .map(|update| update.0)
                    .filter(|field| !std::mem::replace(&mut is_read[field.index()], true));
                overwritten.extend(unread);
            }
            _ => break,
        }
    }
    Ok(overwritten)
}
