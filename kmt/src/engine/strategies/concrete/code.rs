//! A program as flat code, in which each instruction names those that follow it.
//!
//! Invariants: the paths from an instruction are the traces of a part of the program and of what follows
//! that; every cycle has a [`Store`](Instruction::Store); a [`Switch`](Instruction::Switch) leaves out
//! only branches whose own guards are false.

use super::effect::Effect;
use super::guards::{Guard, Guards};
use super::index::{Index, Key, Needs};
use super::layout::{Layout, PLACE_BITS};
use crate::arena::{ActionId, Arena, Leaf, Program, RegexView};
use crate::base::{HashMap, List, Work, id};
use kmt_syntax::deep;

id! {
    /// An instruction's position.
    Place
}

impl Place {
    pub(super) const DEAD: Self = Self::new(0);
    const ACCEPT: Self = Self::new(1);
}

/// Some neighbouring [`Code::targets`].
#[derive(Clone, Copy)]
pub(super) struct Targets {
    start: u32,
    end: u32,
}

#[derive(Clone, Copy)]
pub(super) enum Instruction {
    Dead,
    Accept,
    /// To the first place if the guard holds, and otherwise to the second.
    Branch(Guard, Place, Place),
    Fork(Targets),
    /// To the target at the key's value, if there is one.
    Switch(Key, Targets),
    /// Takes the effect at this position.
    Act(u32, Place),
    /// Likewise, and stores the state after each of its choices.
    Choose(u32, Place),
    /// Ends a step. The state goes on from that place if it is new there.
    Store(Place),
}

/// Where choices meet that are followed by more paths than this, states are stored, so that a step
/// stays about as long as the code.
const MOST_PATHS_AFTER_JOIN: u32 = 64;
/// Likewise for one branch of a choice, which is only that wide if it is a shared part.
const MOST_PATHS_OF_BRANCH: u32 = 4096;

pub(super) struct Code {
    pub(super) layout: Layout,
    pub(super) guards: Guards,
    pub(super) effects: List<Effect>,
    pub(super) instructions: List<Instruction>,
    targets: List<Place>,
    /// For each instruction, the most paths that one state can take from it within a step.
    paths: List<u32>,
    effect_of: HashMap<ActionId, u32>,
    /// For a part and what follows it. A turn that ends early leaves what it has done here.
    compiled: HashMap<(Program, Place), Place>,
    loop_heads: HashMap<(Program, Place), Place>,
    /// The store that leads to a place, where one has been needed.
    stores: HashMap<Place, Place>,
    /// For tests: whether to store states wherever there is any reason.
    is_probing: bool,
}

impl Code {
    pub(super) fn new(layout: Layout, is_probing: bool) -> Self {
        Self {
            guards: Guards::new(if is_probing { 1 } else { 3 }),
            layout,
            effects: List::new(),
            instructions: vec![Instruction::Dead, Instruction::Accept].into(),
            targets: List::new(),
            paths: vec![1, 1].into(),
            effect_of: HashMap::default(),
            compiled: HashMap::default(),
            loop_heads: HashMap::default(),
            stores: HashMap::default(),
            is_probing,
        }
    }

    /// Where the program starts, unless its code is too long.
    pub(super) fn entry(&mut self, arena: &Arena, program: Program) -> Work<Option<Place>> {
        let entry = self.compile(arena, program, Place::ACCEPT)?;
        (self.compiled, self.loop_heads, self.stores, self.paths, self.effect_of) =
            Default::default();
        Ok((!self.is_too_long()).then_some(entry))
    }

    #[inline]
    pub(super) fn targets(&self, Targets { start, end }: Targets) -> &[Place] {
        &self.targets[start as usize..end as usize]
    }

    fn is_too_long(&self) -> bool {
        self.instructions.len() >> PLACE_BITS > 0
    }

    fn compile(&mut self, arena: &Arena, program: Program, next: Place) -> Work<Place> {
        if next == Place::DEAD || self.is_too_long() {
            return Ok(Place::DEAD);
        } else if let Some(&known) = self.compiled.get(&(program, next)) {
            return Ok(known);
        }
        let place = deep(|| self.compile_afresh(arena, program, next))?;
        self.compiled.insert((program, next), place);
        arena.budget.ticks(8)?;
        Ok(place)
    }

    fn compile_afresh(&mut self, arena: &Arena, program: Program, next: Place) -> Work<Place> {
        Ok(match arena.programs.view(program) {
            RegexView::Zero => Place::DEAD,
            RegexView::One => next,
            RegexView::Leaf(Leaf::Test(test)) => {
                let guard = self.guards.compile(arena, &self.layout, test);
                self.add(Instruction::Branch(guard, next, Place::DEAD))
            }
            RegexView::Leaf(Leaf::Action(action)) => {
                let effect = *self.effect_of.entry(action).or_insert_with(|| {
                    self.effects.push(Effect::new(&self.layout, action));
                    self.effects.len() as u32 - 1
                });
                let chooses = self.effects[effect as usize].chooses();
                self.add(if chooses { Instruction::Choose } else { Instruction::Act }(effect, next))
            }
            RegexView::Seq(first, rest) => {
                let rest = self.compile(arena, rest, next)?;
                self.compile(arena, first, rest)?
            }
            RegexView::Sum(summands) => {
                let join = self.bounded(next, MOST_PATHS_AFTER_JOIN);
                let mut branches = Vec::new();
                for &part in arena.programs.summands(summands) {
                    let branch = self.compile(arena, part, join)?;
                    branches.push(self.bounded(branch, MOST_PATHS_OF_BRANCH));
                }
                self.choice(arena, branches)
            }
            RegexView::Star(body) => {
                let head = self.loop_heads.get(&(program, next)).copied();
                let head = head.unwrap_or_else(|| self.add(Instruction::Store(Place::DEAD)));
                self.loop_heads.insert((program, next), head);
                let round = self.compile(arena, body, head)?;
                self.instructions[head.index()] = Instruction::Store(self.fork(vec![next, round]));
                head
            }
        })
    }

    /// The same place, behind a store if more than `most` paths start there.
    fn bounded(&mut self, place: Place, most: u32) -> Place {
        if self.paths[place.index()] <= if self.is_probing { 2 } else { most } {
            return place;
        }
        let known = self.stores.get(&place).copied();
        let store = known.unwrap_or_else(|| self.add(Instruction::Store(place)));
        *self.stores.entry(place).or_insert(store)
    }

    fn add(&mut self, instruction: Instruction) -> Place {
        let paths = |place: &Place| self.paths[place.index()];
        let count = match instruction {
            Instruction::Branch(_, yes, no) => paths(&yes).max(paths(&no)),
            Instruction::Fork(all) => {
                self.targets(all).iter().map(paths).fold(0, u32::saturating_add)
            }
            Instruction::Switch(_, cases) => {
                self.targets(cases).iter().map(paths).fold(1, u32::max)
            }
            Instruction::Act(_, next) => paths(&next),
            _ => 1,
        };
        self.paths.push(count);
        self.instructions.push(instruction);
        Place::new(self.instructions.len() - 1)
    }

    fn add_targets(&mut self, places: &[Place]) -> Targets {
        let start = self.targets.len() as u32;
        self.targets.extend_from_slice(places);
        Targets { start, end: self.targets.len() as u32 }
    }

    fn fork(&mut self, mut branches: Vec<Place>) -> Place {
        branches.retain(|&branch| branch != Place::DEAD);
        match branches[..] {
            [] => Place::DEAD,
            [only] => only,
            [a, b]
                if let (Some((guard, yes)), Some((other, no))) =
                    (self.guarded(a), self.guarded(b))
                    && guard == !other =>
            {
                self.add(Instruction::Branch(guard, yes, no))
            }
            _ => {
                let targets = self.add_targets(&branches);
                self.add(Instruction::Fork(targets))
            }
        }
    }

    /// The guard without which nothing goes on from this place, and what follows it.
    fn guarded(&self, place: Place) -> Option<(Guard, Place)> {
        match self.instructions[place.index()] {
            Instruction::Branch(guard, next, Place::DEAD) => Some((guard, next)),
            _ => None,
        }
    }

    /// A choice whose branches are indexed by what their guards need.
    fn choice(&mut self, arena: &Arena, branches: Vec<Place>) -> Place {
        let with_needs = |place| {
            let guards =
                std::iter::successors(self.guarded(place), |&(_, next)| self.guarded(next));
            (
                place,
                guards
                    .take(4)
                    .flat_map(|(it, _)| self.guards.needs(&self.layout, it))
                    .take(8)
                    .collect(),
            )
        };
        let branches = branches.into_iter().map(with_needs).collect();
        self.indexed(arena, branches)
    }

    fn indexed(&mut self, arena: &Arena, branches: Vec<(Place, Needs)>) -> Place {
        let mut index = Index::new(branches, self.guards.fewest_indexed);
        arena.budget.spend(index.cost());
        for (key, cases) in index.keyed {
            let mut places = Vec::new();
            for (value, mut branches) in (0..).zip(cases) {
                for (place, _) in &mut branches {
                    let known = self
                        .guarded(*place)
                        .filter(|it| self.guards.follows_from(it.0, key, value));
                    *place = known.map_or(*place, |(_, next)| next);
                }
                places.push(self.indexed(arena, branches));
            }
            let targets = self.add_targets(&places);
            index.others.push(self.add(Instruction::Switch(key, targets)));
        }
        self.fork(index.others)
    }
}
