//! Symbolic partial derivatives. A state of the automaton is the program that remains to be run.

use crate::arena::{ActionId, Arena, Formula, Leaf, Program, Regex, RegexView};
use crate::base::{HashMap, List, OrderedMap, Work, id};
use kmt_syntax::deep;
use std::ops::Range;

#[derive(Clone, Copy)]
pub(crate) struct Move {
    pub(crate) action: ActionId,
    pub(crate) target: Program,
    pub(crate) guard: Formula,
}

/// What a state does. Only its first part is expanded: where that can finish without acting, the
/// state goes on as its tail. A sequence of n optional parts then has n edges, not n².
#[derive(Clone)]
pub(crate) struct Behaviour {
    moves: Range<u32>,
    pub(crate) skip: Formula,
    pub(crate) tail: Program,
}

id! {
    /// The moves of a sum or a star before a given continuation. Inner ones have smaller numbers.
    GroupId
}

/// An inner group with more moves than this is linked, not copied, or a deep nest of choices
/// would take quadratic time.
const COPY_UP_TO: usize = 32;

#[derive(Clone)]
struct Group {
    moves: Range<u32>,
    /// The inner groups whose moves belong to it too, each under a guard.
    links: Range<u32>,
}

#[derive(Default)]
pub(crate) struct Derivatives {
    accepts: List<Option<Formula>>,
    behaviours: List<Option<Behaviour>>,
    known: HashMap<(Program, Program), GroupId>,
    groups: List<Group>,
    moves: List<Move>,
    links: List<(GroupId, Formula)>,
    /// The contents of the groups under construction; those of inner ones lie on top.
    new_moves: List<Move>,
    new_links: List<(GroupId, Formula)>,
}

impl Derivatives {
    /// Where `program` can finish without acting.
    pub(crate) fn accept(&mut self, arena: &mut Arena, program: Program) -> Work<Formula> {
        let formula = match arena.programs.view(program) {
            RegexView::Zero | RegexView::Leaf(Leaf::Action(_)) => return Ok(Formula::FALSE),
            RegexView::One | RegexView::Star(_) => return Ok(Formula::TRUE),
            RegexView::Leaf(Leaf::Test(test)) => return Ok(test),
            _ if let Some(&Some(known)) = self.accepts.get(program.index()) => return Ok(known),
            RegexView::Seq(first, second) => match deep(|| self.accept(arena, first))? {
                Formula::FALSE => Formula::FALSE,
                first => {
                    let second = deep(|| self.accept(arena, second))?;
                    arena.formulas.and(first, second)
                }
            },
            RegexView::Sum(parts) => {
                let mut accepts = smallvec::SmallVec::<[_; 4]>::new();
                for index in 0..arena.programs.summands(parts).len() {
                    let part = arena.programs.summands(parts)[index];
                    accepts.extend(
                        Some(deep(|| self.accept(arena, part))?).filter(|&f| f != Formula::FALSE),
                    );
                }
                arena.formulas.any(accepts)
            }
        };
        arena.budget.ticks(1 + arena.programs.parts(program).len() / 8)?;
        self.accepts.pad_to(arena.programs.len(), None);
        self.accepts[program.index()] = Some(formula);
        Ok(formula)
    }

    /// What a state other than `1` does.
    pub(crate) fn behaviour(&mut self, arena: &mut Arena, state: Program) -> Work<Behaviour> {
        if let Some(Some(known)) = self.behaviours.get(state.index()) {
            return Ok(known.clone());
        }
        let (head, tail) = arena.programs.head_and_tail(state);
        let base = self.new_moves.len();
        let moves = match arena.programs.view(head) {
            RegexView::Sum(_) | RegexView::Star(_) => {
                let group = self.group(arena, head, tail)?;
                self.all_moves(arena, group)?
            }
            _ => self.collect(arena, head, tail).and_then(|()| self.store_moves(arena, base))?,
        };
        let behaviour =
            Behaviour { moves, skip: self.accept(arena, head)?, tail: canonical(arena, tail) };
        self.behaviours.pad_to(arena.programs.len(), None);
        self.behaviours[state.index()] = Some(behaviour.clone());
        Ok(behaviour)
    }

    pub(crate) fn moves(&self, behaviour: &Behaviour) -> &[Move] {
        &self.moves[behaviour.moves.start as usize..behaviour.moves.end as usize]
    }

    fn group(&mut self, arena: &mut Arena, program: Program, then: Program) -> Work<GroupId> {
        if let Some(&known) = self.known.get(&(program, then)) {
            return Ok(known);
        }
        let (first_move, first_link) = (self.new_moves.len(), self.new_links.len());
        deep(|| match arena.programs.view(program) {
            RegexView::Sum(parts) => {
                (0..arena.programs.summands(parts).len()).try_for_each(|index| {
                    self.collect(arena, arena.programs.summands(parts)[index], then)
                })
            }
            RegexView::Star(body) => {
                let again = arena.programs.seq(program, then);
                self.collect(arena, body, again)
            }
            _ => self.collect(arena, program, then),
        })?;
        let (moves, start) = (self.store_moves(arena, first_move)?, self.links.len());
        self.links.extend(self.new_links.drain(first_link..));
        let group = GroupId::new(self.groups.len());
        self.groups.push(Group { moves, links: start as u32..self.links.len() as u32 });
        self.known.insert((program, then), group);
        Ok(group)
    }

    /// Adds the moves of `program` before `then` to the group under construction.
    fn collect(&mut self, arena: &mut Arena, program: Program, then: Program) -> Work {
        let mut passed = Formula::TRUE;
        let mut rest = program;
        while rest != Regex::ONE && passed != Formula::FALSE {
            arena.budget.tick()?;
            let head;
            (head, rest) = arena.programs.head_and_tail(rest);
            match arena.programs.view(head) {
                RegexView::Leaf(Leaf::Action(action)) => {
                    let target = arena.programs.seq(rest, then);
                    self.new_moves.push(Move {
                        action,
                        target: canonical(arena, target),
                        guard: passed,
                    });
                    break;
                }
                RegexView::Sum(_) | RegexView::Star(_) => {
                    let after = arena.programs.seq(rest, then);
                    let inner = self.group(arena, head, after)?;
                    match self.groups[inner.index()].clone() {
                        Group { moves, links } if links.is_empty() && moves.len() <= COPY_UP_TO => {
                            self.copy(arena, moves, passed)
                        }
                        _ => self.new_links.push((inner, passed)),
                    }
                }
                _ => {}
            }
            if rest != Regex::ONE {
                let skip = self.accept(arena, head)?;
                passed = arena.formulas.and(passed, skip);
            }
        }
        Ok(())
    }

    fn copy(&mut self, arena: &mut Arena, moves: Range<u32>, passed: Formula) {
        for inner in &self.moves[moves.start as usize..moves.end as usize] {
            let guard = arena.formulas.and(passed, inner.guard);
            self.new_moves.extend((guard != Formula::FALSE).then_some(Move { guard, ..*inner }));
        }
    }

    /// The moves of a group and of all that it links to. Outer groups come first, so each is
    /// visited once, under all the ways into it.
    fn all_moves(&mut self, arena: &mut Arena, group: GroupId) -> Work<Range<u32>> {
        if self.groups[group.index()].links.is_empty() {
            return Ok(self.groups[group.index()].moves.clone());
        }
        let base = self.new_moves.len();
        let mut waiting = OrderedMap::from_iter([(group, List::from(vec![Formula::TRUE]))]);
        while let Some((group, ways)) = waiting.pop_last() {
            let (passed, Group { moves, links }) =
                (arena.formulas.any(ways), self.groups[group.index()].clone());
            arena.budget.ticks(1 + moves.len() + links.len())?;
            self.copy(arena, moves, passed);
            for &(inner, guard) in &self.links[links.start as usize..links.end as usize] {
                waiting.get_or_default(inner).push(arena.formulas.and(passed, guard));
            }
        }
        self.store_moves(arena, base)
    }

    /// Stores the new moves from `base` on, one for each action and target.
    fn store_moves(&mut self, arena: &mut Arena, base: usize) -> Work<Range<u32>> {
        let found = &mut self.new_moves[base..];
        found.sort_unstable_by_key(|found| (found.action, found.target));
        let start = self.moves.len();
        for same in found.chunk_by(|a, b| (a.action, a.target) == (b.action, b.target)) {
            let guard = match same {
                [only] => only.guard,
                _ => arena.formulas.any(same.iter().map(|found| found.guard)),
            };
            self.moves.push(Move { guard, ..same[0] });
        }
        arena.budget.ticks(found.len())?;
        self.new_moves.truncate(base);
        Ok(start as u32..self.moves.len() as u32)
    }
}

/// Regroups a state so that its first part is no sequence, which lets more states be equal.
fn canonical(arena: &mut Arena, state: Program) -> Program {
    match arena.programs.view(state) {
        RegexView::Seq(first, _) if matches!(arena.programs.view(first), RegexView::Seq(..)) => {
            let (head, tail) = arena.programs.head_and_tail(state);
            arena.programs.seq(head, tail)
        }
        _ => state,
    }
}
