//! Runs a loop round by round, for as long as it looks like ending.

use super::Machine;
use super::callees::Routine;
use super::control::{Frame, Region};
use super::cutting::Heads;
use super::path::Path;
use super::plan::{Element, Nest};
use super::summary::{Growth, Pattern};
use crate::Unrolling;
use crate::program::Statement;

/// How far a loop is followed.
#[derive(Clone, Copy)]
struct Patience {
    /// Rounds in which some runs leave and others stay.
    open_rounds: usize,
    exprs: usize,
    steps: usize,
}

/// Enough to go over the bits of the widest word.
const FAR: Patience = Patience { open_rounds: 130, exprs: 60_000, steps: 3_000_000 };
const NEAR: Patience = Patience { open_rounds: 8, exprs: 2_000, steps: 3_000_000 };

/// Loops in a row are harder to decide than one inside another.
const COPIES_OF_INNER_LOOPS: usize = 3;

impl Patience {
    fn allows(self, spent: Self) -> bool {
        spent.open_rounds <= self.open_rounds
            && spent.exprs <= self.exprs
            && spent.steps <= self.steps
    }
}

impl Machine<'_> {
    pub(super) fn run_loop(&mut self, frame: &mut Frame<'_>, nest: &Nest, region: &mut Region) {
        // Paths that jump into the middle are brought to the head.
        if region.waiting.keys().any(|&block| block != nest.head && nest.blocks.contains(&block)) {
            self.run(frame, &nest.body, region);
        }
        let entries = self.gather(region, nest.head);
        if entries.is_empty() {
            return;
        }
        let (mark, mut heads) = (self.mark(), Heads::new(self.exprs.next_variable(), &entries));
        let exits = self.unroll(frame, nest, &entries, &mut heads).unwrap_or_else(|| {
            self.go_back(mark);
            let Some(flat) = self.flattened(frame, nest) else {
                return self.cut(frame, nest, entries, heads);
            };
            let mut region = Region::starting(nest.head, entries);
            crate::deep(|| self.run_loop(frame, &flat, &mut region));
            region
        });
        exits.waiting.into_iter().for_each(|(block, paths)| region.add(block, paths));
    }

    /// The optimizer makes nested loops of one with several ways round. Flat, it needs half the variables.
    fn flattened(&mut self, frame: &Frame<'_>, nest: &Nest) -> Option<Nest> {
        let Routine { symbol, function, plan, .. } = frame.routine;
        nest.body.iter().find_map(|element| match element {
            Element::Loop(inner) if self.stubborn.contains(&(*symbol, inner.head)) => {
                self.work.count(nest.blocks.len());
                plan.flattened(function, nest, inner)
            }
            _ => None,
        })
    }

    /// Gives the paths that leave, if none stays. What it sees is the first guess at `heads`.
    fn unroll(
        &mut self,
        frame: &mut Frame<'_>,
        nest: &Nest,
        entries: &[Path],
        heads: &mut Heads,
    ) -> Option<Region> {
        let (name, had_unrolled_far) = ((frame.routine.symbol, nest.head), self.has_unrolled_far);
        let patience = match (self.unrolling, self.stubborn.contains(&name)) {
            (Unrolling::Far, false) => FAR,
            (Unrolling::Far, true) => Patience { open_rounds: NEAR.open_rounds, ..FAR },
            (Unrolling::Near, _) => NEAR,
        };
        let mut region = Region::starting(nest.head, entries.to_vec());
        let (start, mut open_rounds, mut loops, mut seen) =
            ((self.exprs.count(), self.work.steps), 0, 0, None);
        for round in 1_usize.. {
            let spent = Patience {
                open_rounds,
                exprs: self.exprs.count() - start.0,
                steps: self.work.steps - start.1,
            };
            let (mark, before) = (self.mark(), region.leaving(nest));
            self.run(frame, &nest.body, &mut region);
            let staying = self.gather(&mut region, nest.head);
            if staying.is_empty() {
                self.has_unrolled_far |= !NEAR.allows(spent);
                return Some(region);
            }
            let is_open = region.leaving(nest) > before;
            open_rounds += usize::from(is_open);
            loops += usize::from(
                self.statements[mark.statements..]
                    .iter()
                    .any(|it| matches!(it, Statement::Loop(_))),
            );
            let is_hopeless = !patience.allows(spent) || loops > COPIES_OF_INNER_LOOPS;
            if is_open || is_hopeless || round >= 16 && round.is_power_of_two() {
                let now = Some(self.observe(heads, entries, &staying, seen.is_none()));
                if is_hopeless || now == seen {
                    break;
                }
                seen = now;
            }
            region.add(nest.head, staying);
        }
        self.stubborn.extend(Some(name).filter(|name| !self.stubborn.contains(name)));
        self.has_unrolled_far = had_unrolled_far;
        None
    }

    /// The bounds of all that varies. If a round changes none, no later one is likely to rule out staying.
    fn observe(
        &mut self,
        heads: &mut Heads,
        entries: &[Path],
        staying: &[Path],
        is_first: bool,
    ) -> Vec<Pattern> {
        let (mark, mut patterns) = (self.mark(), Vec::new());
        for (path, is_staying) in entries
            .iter()
            .filter(|_| is_first)
            .map(|it| (it, false))
            .chain(staying.iter().map(|it| (it, true)))
        {
            self.path = path.clone();
            let summary = heads.summary(self);
            self.absorb(summary, Growth::Least);
            patterns.extend(
                summary.varying.keys().filter(|_| is_staying).map(|&slot| self.pattern_of(slot)),
            );
        }
        self.go_back(mark);
        patterns
    }
}

impl Region {
    fn leaving(&self, nest: &Nest) -> usize {
        self.waiting
            .iter()
            .filter(|(block, _)| **block != nest.head)
            .map(|(_, paths)| paths.len())
            .sum()
    }
}
