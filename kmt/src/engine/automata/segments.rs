//! Derivatives by visible actions. What runs before one stays a program, to be made a relation.

use crate::arena::{ActionId, Arena, Leaf, Program, Regex, RegexView, Regexes};
use crate::base::{Arrange, HashMap, List, Work};
use kmt_syntax::deep;
use std::rc::Rc;

/// Silent actions, then a visible one, and what remains after it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Segment {
    pub(crate) action: ActionId,
    pub(crate) rest: Program,
    /// With the visible action at its end.
    pub(crate) steps: Program,
}

/// A program as its traces with no visible action, and the first segments of the others.
#[derive(Clone)]
pub(crate) struct Split {
    pub(crate) silent: Program,
    pub(crate) segments: Rc<List<Segment>>,
}

#[derive(Default)]
pub(crate) struct Segments(HashMap<Program, Split>);

impl Segments {
    pub(crate) fn of(&mut self, arena: &mut Arena, program: Program) -> Work<Split> {
        if let Some(known) = self.0.get(&program) {
            return Ok(known.clone());
        }
        let parts = arena.programs.parts(program);
        let splits =
            parts.iter().map(|&part| deep(|| self.of(arena, part))).collect::<Work<Vec<_>>>()?;
        let count: usize = splits.iter().map(|split| split.segments.len()).sum();
        arena.budget.make_room(count * size_of::<Segment>())?;
        arena.budget.ticks(8 * (1 + count))?;
        let (silent, mut segments) = match arena.programs.view(program) {
            RegexView::Leaf(Leaf::Action(action)) if arena.changes(action).is_visible => {
                (Regex::ZERO, vec![Segment { action, rest: Regex::ONE, steps: program }])
            }
            _ if splits.iter().all(|split| split.segments.is_empty()) => (program, Vec::new()),
            RegexView::Seq(_, second) => {
                let segments = [
                    around(&mut arena.programs, Regex::ONE, &splits[0], second),
                    around(&mut arena.programs, splits[0].silent, &splits[1], Regex::ONE),
                ]
                .concat();
                (arena.programs.seq(splits[0].silent, splits[1].silent), segments)
            }
            RegexView::Star(_) => {
                let silent = arena.programs.star(splits[0].silent);
                (silent, around(&mut arena.programs, silent, &splits[0], program))
            }
            _ => {
                let segments =
                    splits.iter().flat_map(|split| split.segments.iter().copied()).collect();
                (arena.programs.sum(splits.iter().map(|split| split.silent)), segments)
            }
        };

        segments.arrange();
        let merge = |same: &[Segment]| Segment {
            steps: arena.programs.sum(same.iter().map(|segment| segment.steps)),
            ..same[0]
        };
        let segments =
            segments.chunk_by(|a, b| (a.action, a.rest) == (b.action, b.rest)).map(merge);
        let segments = Rc::new(segments.collect());
        Ok(self.0.entry(program).or_insert(Split { silent, segments }).clone())
    }
}

/// The segments of a part, between a silent program and whatever follows the part.
fn around(
    regexes: &mut Regexes<Leaf>,
    before: Program,
    split: &Split,
    after: Program,
) -> Vec<Segment> {
    let wrap = |segment: &Segment| Segment {
        steps: regexes.seq(before, segment.steps),
        rest: regexes.seq(segment.rest, after),
        ..*segment
    };
    split.segments.iter().filter(|_| before != Regex::ZERO).map(wrap).collect()
}
