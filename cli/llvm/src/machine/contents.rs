//! The bytes of one object.

use crate::bits::Width;
use crate::value::{Expr, Exprs};
use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

/// The bytes in the widest cell.
pub(super) const CELL: u64 = 16;

/// Cells of whole bytes by offset, none overlapping. A byte in no cell is undefined: no program without
/// undefined behaviour depends on it, so it may be given any value.
#[derive(Clone, Default)]
pub(super) struct Contents(BTreeMap<u64, Expr>);

pub(super) type Span = Range<u64>;

fn span(exprs: &Exprs, (start, cell): (u64, Expr)) -> Span {
    start..start + exprs.width(cell).bytes()
}

/// A span in parts that fit a cell.
pub(super) fn cells_of(whole: Span, size: u64) -> impl Iterator<Item = Span> {
    whole.clone().step_by(size as usize).map(move |start| start..whole.end.min(start + size))
}

impl Contents {
    pub(super) fn len(&self) -> usize {
        self.0.len()
    }

    pub(super) fn filtered(&self, keeps: impl Fn(Expr) -> bool) -> Self {
        Self(self.cells().filter(|cell| keeps(cell.1)).collect())
    }

    fn cells(&self) -> impl Iterator<Item = (u64, Expr)> {
        self.0.iter().map(|(&start, &cell)| (start, cell))
    }

    fn touching(&self, exprs: &Exprs, wanted: &Span) -> Vec<(u64, Expr)> {
        let before = self.0.range(..wanted.start).next_back();
        let cells = before
            .into_iter()
            .chain(self.0.range(wanted.clone()))
            .map(|(&start, &cell)| (start, cell));
        cells.filter(|&cell| !wanted.is_empty() && span(exprs, cell).end > wanted.start).collect()
    }

    /// The cells in a span, cut to fit.
    pub(super) fn pieces(&self, exprs: &mut Exprs, wanted: Span) -> Vec<(u64, Expr)> {
        let touching = self.touching(exprs, &wanted);
        let cut = |(start, cell)| {
            let (from, to) =
                (wanted.start.max(start), wanted.end.min(span(exprs, (start, cell)).end));
            (from, exprs.extract(cell, (from - start) as u32 * 8, Width::of_bytes(to - from)))
        };
        touching.into_iter().map(cut).collect()
    }

    /// The span must fit a cell. `None` if all of it is undefined.
    pub(super) fn read(&self, exprs: &mut Exprs, wanted: Span) -> Option<Expr> {
        let (mut parts, mut at) = (Vec::new(), wanted.start);
        let gap = |exprs: &mut Exprs, gap: Span| {
            (!gap.is_empty()).then(|| exprs.number(Width::of_bytes(gap.end - gap.start), 0))
        };
        for piece in self.pieces(exprs, wanted.clone()) {
            parts.extend(gap(exprs, at..piece.0).into_iter().chain([piece.1]));
            at = span(exprs, piece).end;
        }
        parts.first()?;
        parts.extend(gap(exprs, at..wanted.end));
        Some(if let [whole] = parts[..] { whole } else { exprs.concat(&parts) })
    }

    pub(super) fn clear(&mut self, exprs: &mut Exprs, cleared: Span) {
        for cell in self.touching(exprs, &cleared) {
            let whole = span(exprs, cell);
            let ends = [whole.start..cleared.start, cleared.end..whole.end]
                .into_iter()
                .filter(|end| !end.is_empty());
            let kept: Vec<_> = ends.flat_map(|end| self.pieces(exprs, end)).collect();
            self.0.remove(&whole.start);
            self.0.extend(kept);
        }
    }

    pub(super) fn write(&mut self, exprs: &mut Exprs, start: u64, value: Expr) {
        debug_assert!(exprs.width(value).bits().is_multiple_of(8));
        self.clear(exprs, span(exprs, (start, value)));
        self.0.insert(start, value);
    }

    /// Each span in which the two differ, with what they hold there. No span cuts through an address.
    pub(super) fn differences(
        &self,
        other: &Self,
        exprs: &mut Exprs,
    ) -> Vec<(Span, [Option<Expr>; 2])> {
        let own = |a: &Self, b: &Self| {
            Vec::from_iter(a.cells().filter(|(start, cell)| b.0.get(start) != Some(cell)))
        };
        let cells = [own(self, other), own(other, self)].concat();
        let mut cuts = BTreeSet::from_iter(
            cells.iter().map(|&cell| span(exprs, cell)).flat_map(|it| [it.start, it.end]),
        );
        for &cell in cells.iter().filter(|cell| exprs.is_address(cell.1)) {
            span(exprs, cell).skip(1).for_each(|inside| _ = cuts.remove(&inside));
        }
        let mut spans = BTreeSet::new();
        for whole in cells.into_iter().map(|cell| span(exprs, cell)) {
            let first = cuts.range(..=whole.start).next_back().map_or(whole.start, |&cut| cut);
            let starts = cuts.range(first..).zip(cuts.range(first + 1..));
            spans.extend(
                starts
                    .take_while(|(start, _)| **start < whole.end)
                    .map(|(&start, &end)| (start, end)),
            );
        }
        let spans = spans.into_iter().flat_map(|(start, end)| cells_of(start..end, CELL));
        let both = spans
            .map(|span| (span.clone(), [self, other].map(|side| side.read(exprs, span.clone()))));
        both.filter(|(_, [a, b])| a != b).collect()
    }
}
