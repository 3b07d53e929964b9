//! All that a path can be at the head of a loop.

use super::contents::{Contents, Span};
use super::path::Path;
use super::{Machine, Work};
use crate::bits::Width;
use crate::value::{Bounds, Expr, ObjectId, Target, Variable};
use std::cell::Cell;
use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Slot {
    /// By its position among the live registers.
    Value(usize),
    Size(ObjectId),
    Cell {
        object: ObjectId,
        start: u64,
        end: u64,
    },
}

/// The objects that a value may point into, or none, each with its offsets.
pub(super) type Pattern = BTreeMap<Option<ObjectId>, Bounds>;

/// For one set of heap blocks. It covers a path that is like `fixed` but in the slots that vary, and fits
/// their patterns there.
pub(super) struct Summary {
    /// It has no variable that is set in the loop, and no cell where one varies.
    pub(super) fixed: Path,
    pub(super) varying: BTreeMap<Slot, Pattern>,
}

/// What becomes of bounds that must grow.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Growth {
    Least,
    /// By leaps, so that it soon stops.
    Widened,
}

impl Slot {
    fn cell(object: ObjectId, span: Span) -> Self {
        Self::Cell { object, start: span.start, end: span.end }
    }
}

impl Summary {
    fn spans(&self, id: ObjectId) -> impl Iterator<Item = Span> {
        let cells = self.varying.range(Slot::cell(id, 0..0)..Slot::cell(id, u64::MAX..u64::MAX));
        cells.filter_map(|(slot, _)| {
            if let Slot::Cell { start, end, .. } = *slot { Some(start..end) } else { None }
        })
    }
}

impl Machine<'_> {
    /// One that has the values of the path at hand, where those are older than `first`.
    pub(super) fn summary(&mut self, first: Variable) -> Summary {
        let (mut fixed, steps) = (self.path.clone(), Cell::new(0));
        let is_fixed = |value: Expr| {
            self.exprs[value].newest.is_none_or(|newest| newest < first)
                && steps.get() < Work::STEPS
                && !self.dangles(value, &steps)
        };
        fixed.values.iter_mut().for_each(|value| *value = value.filter(|&value| is_fixed(value)));
        for contents in fixed.memory.contents.values_mut() {
            *contents = Rc::new(contents.filtered(is_fixed));
        }
        let sizes = fixed.memory.blocks.iter().filter(|(_, size)| !is_fixed(**size));
        let varying = sizes.map(|(&block, _)| (Slot::Size(block), Pattern::new())).collect();
        self.work.count(steps.get());
        let mut summary = Summary { fixed, varying };
        self.absorb(&mut summary, Growth::Least);
        summary
    }

    /// Whether it has the address of a freed block, whose place the next round may give to another.
    fn dangles(&self, value: Expr, steps: &Cell<usize>) -> bool {
        let parts = self.exprs.with_addresses(value);
        steps.update(|steps| steps + 1 + parts.len());
        let is_freed = |case: &Target| case.object.is_some_and(|object| !self.is_alive(object));
        parts.into_iter().any(|part| {
            self.exprs.is_address(part) && self.exprs.targets(part).iter().any(is_freed)
        })
    }

    /// Makes it cover the path at hand, and says whether it had to change.
    pub(super) fn absorb(&mut self, summary: &mut Summary, growth: Growth) -> bool {
        let news = self.newly_varying(summary);
        let mut has_changed = !news.is_empty();
        self.path
            .memory
            .idle
            .iter()
            .for_each(|&slot| has_changed |= summary.fixed.memory.idle.insert(slot));
        for (slot, old) in news {
            let pattern =
                old.map(|old| self.pattern_under(old, &summary.fixed)).unwrap_or_default();
            summary.varying.insert(slot, pattern);
            if let Slot::Cell { object, start, end } = slot {
                let contents = summary
                    .fixed
                    .memory
                    .contents
                    .entry(object)
                    .or_insert_with(|| self.first_contents(object));
                Rc::make_mut(contents).clear(&mut self.exprs, start..end);
            }
        }
        for (&slot, pattern) in &mut summary.varying {
            for (object, bounds) in self.pattern_of(slot) {
                let grown = match pattern.get(&object) {
                    Some(old) if old.covers(bounds) => continue,
                    Some(old) if growth == Growth::Widened => {
                        widened(old.join(bounds), object.map(|id| self.objects[id].size))
                    }
                    Some(old) => old.join(bounds),
                    None => bounds,
                };
                pattern.insert(object, grown);
                has_changed = true;
            }
        }
        has_changed
    }

    /// The other slots in which the path has a value that is not the summary's, each with that.
    fn newly_varying(&mut self, summary: &Summary) -> Vec<(Slot, Option<Expr>)> {
        let Summary { fixed, varying } = summary;
        let values = fixed.values.iter().zip(&self.path.values).enumerate();
        let values = values.map(|(position, (&old, &new))| (Slot::Value(position), old, new));
        let sizes = fixed.memory.blocks.iter().zip(self.path.memory.blocks.values());
        let sizes = sizes.map(|((&id, &old), &new)| (Slot::Size(id), Some(old), Some(new)));
        let mut slots: Vec<_> =
            values.chain(sizes).filter(|(slot, ..)| !varying.contains_key(slot)).collect();
        for id in BTreeSet::from_iter(
            fixed.memory.contents.keys().chain(self.path.memory.contents.keys()).copied(),
        ) {
            let old =
                fixed.memory.contents.get(&id).cloned().unwrap_or_else(|| self.first_contents(id));
            let new = self.contents(id);
            if Rc::ptr_eq(&old, &new) {
                continue;
            }
            self.work.count(old.len() + new.len());
            let mut new = Contents::clone(&new);
            summary.spans(id).for_each(|span| new.clear(&mut self.exprs, span));
            let differences = old.differences(&new, &mut self.exprs).into_iter();
            slots.extend(differences.map(|(span, [old, new])| (Slot::cell(id, span), old, new)));
        }
        slots
            .into_iter()
            .filter(|(_, old, new)| new.is_some() && old != new)
            .map(|(slot, old, _)| (slot, old))
            .collect()
    }

    /// The cases of what the path at hand has in a slot. An address that a variable cannot stand for is
    /// turned into a number.
    pub(super) fn cases_in(&mut self, slot: Slot) -> Vec<Target> {
        self.work.count(1);
        let value = match slot {
            Slot::Value(position) => self.path.values[position],
            Slot::Size(block) => self.path.memory.blocks.get(&block).copied(),
            Slot::Cell { object, start, end } => {
                self.contents(object).read(&mut self.exprs, start..end)
            }
        };
        let Some(value) = value.map(|value| self.path.facts.simplified(&mut self.exprs, value))
        else {
            return Vec::new();
        };
        let cases =
            Vec::from_iter(self.exprs.targets(value).iter().map(|&case| match case.object {
                Some(object) if self.is_alive(object) => case,
                _ => Target { object: None, offset: self.integer_of(case), ..case },
            }));
        let value = self.exprs.address(cases);
        self.exprs.targets(value).to_vec()
    }

    pub(super) fn pattern_of(&mut self, slot: Slot) -> Pattern {
        self.cases_in(slot)
            .into_iter()
            .map(|case| (case.object, self.bounds(case.offset)))
            .collect()
    }

    /// It need not be right, since each path that enters or goes round is absorbed again.
    fn pattern_under(&self, value: Expr, path: &Path) -> Pattern {
        let cases = self.exprs.targets(value);
        let alive =
            cases.iter().filter(|case| case.object.is_none_or(|object| self.is_alive(object)));
        alive.map(|case| (case.object, path.facts.bounds(&self.exprs, case.offset))).collect()
    }
}

/// The next of a few bounds that programs keep to: an object's size, and the ends of the narrow types.
fn widened(bounds: Bounds, size: Option<u64>) -> Bounds {
    let (loose, ends) = (bounds.loosened(), [8, 16, 32].map(|bits| Width::of(bits).ones()));
    let end = size
        .map(u128::from)
        .into_iter()
        .chain(ends)
        .find(|&end| bounds.max() <= end && end < bounds.width.ones());
    end.and_then(|end| loose.up_to(end)).filter(|wider| wider.covers(bounds)).unwrap_or(loose)
}
