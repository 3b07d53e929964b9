//! Loads and stores.

use super::contents::Contents;
use super::objects::Kind;
use super::{Machine, Step};
use crate::bits::Operator::Sub;
use crate::bits::{Sign, Width};
use crate::gap::Reason;
use crate::value::{Bounds, Expr, ObjectId};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Access {
    Read,
    Write,
}

/// One case of an address, on the runs where the access fits.
#[derive(Clone, Copy)]
pub(super) struct Location {
    pub(super) when: Expr,
    pub(super) object: ObjectId,
    pub(super) offset: Expr,
    /// Those of the offset. They do not wrap round.
    pub(super) starts: Bounds,
}

impl Machine<'_> {
    /// Gives up on the runs in which some of `length` bytes at the address are outside its object.
    pub(super) fn locate(
        &mut self,
        address: Expr,
        length: Expr,
        access: Access,
    ) -> Step<Vec<Location>> {
        let (is_empty, mut locations) = (self.is(length, 0), Vec::new());
        let is_real = self.exprs.not(is_empty);
        for target in self.exprs.targets(address).iter() {
            let when = self.exprs.and(target.when, is_real);
            let size = target.object.and_then(|object| self.size(object));
            let reason = match target.object.map(|object| (object, &self.objects[object].kind)) {
                Some((_, Kind::Unmodelled(reason))) => reason.clone(),
                Some((_, Kind::Global(global)))
                    if global.is_constant && access == Access::Write =>
                {
                    Reason::Undefined
                }
                Some((object, _)) if let Some(size) = size => {
                    let room = self.exprs.binary(Sub, size, length);
                    let [is_long, is_late] =
                        [self.is_below(size, length), self.is_below(room, target.offset)];
                    let is_outside = self.exprs.or(is_long, is_late);
                    let is_outside = self.exprs.and(when, is_outside);
                    self.give_up_if(is_outside, Reason::Outside)?;
                    let last = u128::from(self.objects[object].size)
                        .checked_sub(self.bounds(length).min().max(1));
                    let starts = last.and_then(|last| self.bounds(target.offset).up_to(last));
                    locations.extend(starts.map(|starts| Location {
                        when: target.when,
                        object,
                        offset: target.offset,
                        starts,
                    }));
                    continue;
                }
                _ => Reason::Outside,
            };
            self.give_up_if(when, reason)?;
        }
        Ok(locations)
    }

    pub(super) fn load(&mut self, address: Expr, width: Width) -> Step<Expr> {
        let (length, mut cases) = (self.exprs.word(width.bytes()), Vec::new());
        for Location { when, object, offset, starts } in
            self.locate(address, length, Access::Read)?
        {
            let contents = self.contents(object);
            cases.extend(
                self.look_up(&contents, offset, starts, width.bytes())?.map(|value| (when, value)),
            );
        }
        let bytes = self.among(cases, Width::of_bytes(width.bytes()));
        Ok(self.resize(Sign::Unsigned, bytes, width))
    }

    /// `None` if it is undefined wherever it starts.
    pub(super) fn look_up(
        &mut self,
        contents: &Contents,
        offset: Expr,
        starts: Bounds,
        bytes: u64,
    ) -> Step<Option<Expr>> {
        let mut entries = Vec::new();
        for start in starts.values().map(|start| start as u64) {
            self.spend(1)?;
            entries.extend(
                contents.read(&mut self.exprs, start..start + bytes).map(|value| (start, value)),
            );
        }
        Ok(self.multiplex(offset, &entries))
    }

    /// Chooses by the bits of the offset, among entries that are in order.
    fn multiplex(&mut self, offset: Expr, entries: &[(u64, Expr)]) -> Option<Expr> {
        let (first, last) = (entries.first()?, entries.last()?);
        let Some(bit) = (first.0 ^ last.0).checked_ilog2() else { return Some(first.1) };
        let (clear, set) =
            entries.split_at(entries.partition_point(|entry| entry.0 >> bit & 1 == 0));
        let (clear, set) = (self.multiplex(offset, clear)?, self.multiplex(offset, set)?);
        let is_set = self.exprs.extract(offset, bit, Width::BOOL);
        Some(self.exprs.select(is_set, set, clear))
    }

    pub(super) fn store(&mut self, address: Expr, value: Expr) -> Step {
        let bytes = self.exprs.width(value).bytes();
        let (length, value) = (
            self.exprs.word(bytes),
            self.exprs.resize(Sign::Unsigned, value, Width::of_bytes(bytes)),
        );
        let locations = self.locate(address, length, Access::Write)?;
        for &Location { when, object, offset, starts } in &locations {
            let when = if locations.len() == 1 { Expr::TRUE } else { when };
            for start in starts.values() {
                self.spend(1)?;
                let is_here = if starts.span == 0 { Expr::TRUE } else { self.is(offset, start) };
                let is_here = self.exprs.and(when, is_here);
                self.write_if(is_here, object, start as u64, value);
            }
        }
        Ok(())
    }

    pub(super) fn write_if(&mut self, condition: Expr, object: ObjectId, start: u64, value: Expr) {
        if condition == Expr::FALSE {
            return;
        }
        self.change(object, |this, contents| {
            let span = start..start + this.exprs.width(value).bytes();
            let old =
                if condition == Expr::TRUE { None } else { contents.read(&mut this.exprs, span) };
            let value = old.map_or(value, |old| this.exprs.select(condition, value, old));
            contents.write(&mut this.exprs, start, value);
        });
    }
}
