//! Symbolic partial derivatives. A state of the automaton is the program that remains to be run.

use crate::arena::{ActionId, Arena, Formula, Leaf, Program, Regex, RegexView};
use crate::limits::Work;
use foldhash::HashMap;
use kmt_syntax::deep;
use std::ops::Range;

#[derive(Clone, Copy)]
pub(super) struct Move {
    pub(super) action: ActionId,
    pub(super) target: Program,
    pub(super) guard: Formula,
}

/// What a state does. Only its first part is expanded: where that can finish without acting, the
/// state goes on as its tail. A sequence of n optional parts then has n edges, not n².
#[derive(Clone)]
pub(super) struct Behaviour {
    moves: Range<u32>,
    pub(super) skip: Formula,
    pub(super) tail: Program,
}

#[derive(Default)]
pub(super) struct Derivatives {
    accepts: Vec<Option<Formula>>,
    behaviours: Vec<Option<Behaviour>>,
    /// The moves of a sum or a star before a given continuation.
    known: HashMap<(Program, Program), Range<u32>>,
    moves: Vec<Move>,
    scratch: Vec<Move>,
}

impl Derivatives {
    /// Where `program` can finish without acting.
    pub(super) fn accept(&mut self, arena: &mut Arena, program: Program) -> Work<Formula> {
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
        arena.budget.tick()?;
        self.accepts.resize(arena.programs.len(), None);
        self.accepts[program.index()] = Some(formula);
        Ok(formula)
    }

    /// What a state other than `1` does.
    pub(super) fn behaviour(&mut self, arena: &mut Arena, state: Program) -> Work<Behaviour> {
        if let Some(Some(known)) = self.behaviours.get(state.index()) {
            return Ok(known.clone());
        }
        let (head, tail) = arena.programs.head_and_tail(state);
        let moves = self.stored_moves(arena, head, tail)?;
        let behaviour =
            Behaviour { moves, skip: self.accept(arena, head)?, tail: canonical(arena, tail) };
        self.behaviours.resize(arena.programs.len(), None);
        self.behaviours[state.index()] = Some(behaviour.clone());
        Ok(behaviour)
    }

    pub(super) fn moves(&self, behaviour: &Behaviour) -> &[Move] {
        &self.moves[behaviour.moves.start as usize..behaviour.moves.end as usize]
    }

    /// The moves of `program` before `then`, one for each action and target.
    fn stored_moves(
        &mut self,
        arena: &mut Arena,
        program: Program,
        then: Program,
    ) -> Work<Range<u32>> {
        let is_leaf = matches!(arena.programs.view(program), RegexView::Leaf(_));
        if !is_leaf && let Some(known) = self.known.get(&(program, then)) {
            return Ok(known.clone());
        }
        let base = self.scratch.len();
        deep(|| match arena.programs.view(program) {
            RegexView::Sum(parts) => {
                (0..arena.programs.summands(parts).len()).try_for_each(|index| {
                    self.push_moves(arena, arena.programs.summands(parts)[index], then)
                })
            }
            RegexView::Star(body) => {
                let again = arena.programs.seq(program, then);
                self.push_moves(arena, body, again)
            }
            _ => self.push_moves(arena, program, then),
        })?;
        let found = &mut self.scratch[base..];
        found.sort_unstable_by_key(|found| (found.action, found.target));
        let start = self.moves.len();
        for same in found.chunk_by(|a, b| (a.action, a.target) == (b.action, b.target)) {
            let guard = match same {
                [only] => only.guard,
                _ => arena.formulas.any(same.iter().map(|found| found.guard)),
            };
            self.moves.push(Move { guard, ..same[0] });
        }
        arena.budget.charge(size_of_val(&self.moves[start..]) + 48);
        arena.budget.ticks(found.len())?;
        self.scratch.truncate(base);
        let range = start as u32..self.moves.len() as u32;
        if !is_leaf {
            self.known.insert((program, then), range.clone());
        }
        Ok(range)
    }

    fn push_moves(&mut self, arena: &mut Arena, program: Program, then: Program) -> Work {
        let mut passed = Formula::TRUE;
        let mut rest = program;
        while rest != Regex::ONE && passed != Formula::FALSE {
            arena.budget.tick()?;
            let head;
            (head, rest) = arena.programs.head_and_tail(rest);
            match arena.programs.view(head) {
                RegexView::Leaf(Leaf::Action(action)) => {
                    let target = arena.programs.seq(rest, then);
                    self.scratch.push(Move {
                        action,
                        target: canonical(arena, target),
                        guard: passed,
                    });
                    break;
                }
                RegexView::Sum(_) | RegexView::Star(_) => {
                    let after = arena.programs.seq(rest, then);
                    for index in self.stored_moves(arena, head, after)? {
                        let inner = self.moves[index as usize];
                        let guard = arena.formulas.and(passed, inner.guard);
                        self.scratch
                            .extend((guard != Formula::FALSE).then_some(Move { guard, ..inner }));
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
