//! Walks a loop until it reaches nothing new, by chaining or by doubling.

use super::relations::Relation;
use super::{Bdd, Loops, Role, Traversal};
use crate::arena::circuit::Gates;
use crate::arena::{Arena, Leaf, Program, RegexView};
use crate::base::{Arrange, HashSet, List, Work};

/// How far a loop has got from one set.
pub(super) struct Progress {
    /// Each set that grew, and what made it grow into the next.
    pub(super) stages: List<(Bdd, Growth)>,
    reached: Bdd,
    branches: List<Program>,
    turn: usize,
    /// The turns since the last growth.
    quiet: usize,
}

#[derive(Clone, Copy)]
pub(super) enum Growth {
    /// A branch, and the part of the set that it was applied to.
    Branch(Program, Bdd),
    /// The body's relation, `2^exponent` times over.
    Power { body: Program, base: Relation, exponent: usize },
}

impl Traversal {
    /// Invariant: `reached` holds only what the loop reaches. It ends when no branch adds to that.
    pub(super) fn repeat(&mut self, arena: &mut Arena, body: Program, states: Bdd) -> Work<Bdd> {
        let (key, is_chaining) = ((body, states), self.method.loops == Loops::Chaining);
        self.loops.entry(key).or_insert_with(|| {
            let branches =
                if is_chaining { branches(arena, body).into() } else { vec![body].into() };
            Progress { stages: List::new(), reached: states, branches, turn: 0, quiet: 0 }
        });
        loop {
            let Progress { reached, ref branches, ref stages, turn, quiet } = self.loops[&key];
            if quiet == branches.len() {
                return Ok(reached);
            }
            self.most_rounds = self.most_rounds.max(turn / branches.len());
            let (branch, last) =
                (branches[turn % branches.len()], stages.last().map(|stage| stage.1));
            // A lone branch has been applied to all of the last stage. Leaving that out makes larger
            // diagrams as a rule, but saves much where values are taken one by one.
            let done = stages
                .last()
                .filter(|_| branches.len() == 1 && self.has_few_values)
                .map(|stage| stage.0);
            let done = done.filter(|_| self.weight(arena, branch) == usize::MAX);
            let fresh = self.bdds().and(reached, !done.unwrap_or(Bdd::FALSE))?;
            let further = self.image(arena, branch, fresh)?;
            let (mut grown, mut growth) =
                (self.bdds().or(reached, further)?, Growth::Branch(branch, fresh));
            // After one plain round, all of fewer than 2^exponent rounds are reached at each stage.
            if let Some(last) = last.filter(|_| !is_chaining && grown != reached) {
                let (base, exponent) = match last {
                    Growth::Power { base, exponent, .. } => (base, exponent + 1),
                    Growth::Branch(..) => (self.body_within(arena, body, states)?, 1),
                };
                let power = self.power(base, exponent)?;
                let further = self.step(power, self.method.direction, reached)?;
                (grown, growth) =
                    (self.bdds().or(reached, further)?, Growth::Power { body, base, exponent });
            }
            self.loops.entry(key).and_modify(|progress| {
                progress.stages.extend((grown != reached).then_some((reached, growth)));
                (progress.reached, progress.turn) = (grown, turn + 1);
                progress.quiet = if grown == reached { quiet + 1 } else { 0 };
            });
        }
    }

    pub(super) fn power(&mut self, base: Relation, exponent: usize) -> Work<Relation> {
        (0..exponent).try_fold(base, |power, _| self.relations.square(power))
    }

    /// The body's relation, given the bits that are the same in all the states and that it leaves alone.
    fn body_within(&mut self, arena: &Arena, body: Program, states: Bdd) -> Work<Relation> {
        let relation = self.relations.of(arena, body)?;
        let mut written: Vec<_> = self
            .relations
            .fields(relation.frame)
            .iter()
            .flat_map(|&field| self.encoding().field(field).slots())
            .collect();
        written.arrange();
        let mut constants = self.bdds().implied(states)?;
        constants.retain(|(var, _)| {
            var.role() == Role::Now && written.binary_search(&var.slot()).is_err()
        });
        let constants = self.bdds().cube(constants.into_iter());
        Ok(Relation { pairs: self.bdds().and(relation.pairs, constants)?, ..relation })
    }
}

/// The body as a sum, with a guard in front of a sum moved into its branches.
fn branches(arena: &mut Arena, body: Program) -> Vec<Program> {
    let (guard, rest) = match arena.programs.view(body) {
        RegexView::Seq(first, rest)
            if matches!(arena.programs.view(first), RegexView::Leaf(Leaf::Test(_))) =>
        {
            (first, rest)
        }
        _ => (Program::ONE, body),
    };
    let (mut found, mut seen, mut stack) = (Vec::new(), HashSet::default(), vec![rest]);
    while let Some(part) = stack.pop() {
        match arena.programs.view(part) {
            _ if !seen.insert(part) => {}
            RegexView::Sum(parts) => stack.extend(arena.programs.summands(parts).iter().rev()),
            _ => found.push(arena.programs.seq(guard, part)),
        }
    }
    found
}
