//! Copying, filling and comparing runs of bytes.

use super::access::{Access, Location};
use super::contents::{CELL, Contents, cells_of};
use super::{Machine, Step};
use crate::bits::Operator::{Add, Sub};
use crate::bits::{Relation, Width};
use crate::value::{Bounds, Expr};
use std::rc::Rc;

/// The bytes that are moved at once, if the offsets and the length allow. An address stays whole.
const WORD: u32 = 8;

/// Where the bytes of a move come from.
enum Supply {
    Memory(Vec<(Location, Rc<Contents>)>),
    Repeated(Expr),
}

/// The greatest power of two, up to a word, that divides all their values.
fn unit(all: impl IntoIterator<Item = Bounds>) -> u64 {
    1 << all
        .into_iter()
        .fold(WORD.into(), |bits: u128, bounds| bits | bounds.low | bounds.step)
        .trailing_zeros()
}

impl Machine<'_> {
    /// The two may overlap.
    pub(super) fn copy(&mut self, to: Expr, from: Expr, length: Expr) -> Step {
        let (sources, targets) =
            (self.locate(from, length, Access::Read)?, self.locate(to, length, Access::Write)?);
        let sources: Vec<_> =
            sources.into_iter().map(|source| (source, self.contents(source.object))).collect();
        if let ([(source, contents)], [target], Some(length)) =
            (&sources[..], &targets[..], self.bounds(length).constant())
            && let (Some(from), Some(to)) = (source.starts.constant(), target.starts.constant())
        {
            let [from, to, length] = [from, to, length].map(|number| number as u64);
            let pieces = contents.pieces(&mut self.exprs, from..from + length);
            self.spend(pieces.len())?;
            self.change(target.object, |this, contents| {
                contents.clear(&mut this.exprs, to..to + length);
                pieces.into_iter().for_each(|(start, piece)| {
                    contents.write(&mut this.exprs, start - from + to, piece)
                });
            });
            return Ok(());
        }
        self.overwrite(&targets, length, &Supply::Memory(sources))
    }

    pub(super) fn fill(&mut self, to: Expr, byte: Expr, length: Expr) -> Step {
        let targets = self.locate(to, length, Access::Write)?;
        if let ([target], Some(length), Some(_)) =
            (&targets[..], self.bounds(length).constant(), self.exprs.constant(byte))
            && let Some(start) = target.starts.constant()
        {
            for cell in cells_of(start as u64..(start + length) as u64, CELL) {
                self.spend(1)?;
                let value = self.exprs.concat(&vec![byte; (cell.end - cell.start) as usize]);
                self.write_if(Expr::TRUE, target.object, cell.start, value);
            }
            return Ok(());
        }
        self.overwrite(&targets, length, &Supply::Repeated(byte))
    }

    /// Asks of each unit that might be written whether it is, and with what.
    fn overwrite(&mut self, targets: &[Location], length: Expr, supply: &Supply) -> Step {
        for target in targets {
            let room = self.objects[target.object].size;
            let Some(lengths) = self.bounds(length).up_to(room.into()) else { continue };
            let unit = unit([lengths, target.starts]);
            for start in (target.starts.low as u64
                ..room.min((target.starts.max() + lengths.max()) as u64) / unit * unit)
                .step_by(unit as usize)
            {
                self.spend(1)?;
                let here = self.exprs.word(start);
                let index = self.exprs.binary(Sub, here, target.offset);
                let is_written = self.is_below(index, length);
                let is_written = self.exprs.and(target.when, is_written);
                // On the runs that write it.
                let Some(indices) = self.bounds(index).up_to(lengths.max().saturating_sub(1))
                else {
                    continue;
                };
                if let Some(value) = self.supplied(supply, index, indices, unit)? {
                    self.write_if(is_written, target.object, start, value);
                }
            }
        }
        Ok(())
    }

    /// `None` if it is undefined, or not there on any run.
    fn supplied(
        &mut self,
        supply: &Supply,
        index: Expr,
        indices: Bounds,
        bytes: u64,
    ) -> Step<Option<Expr>> {
        let sources = match supply {
            Supply::Repeated(byte) => {
                return Ok(Some(self.exprs.concat(&vec![*byte; bytes as usize])));
            }
            Supply::Memory(sources) => sources,
        };
        let mut cases = Vec::new();
        for (source, contents) in sources {
            let (offset, reach) =
                (self.exprs.binary(Add, source.offset, index), source.starts.binary(Add, indices));
            let last = u128::from(self.objects[source.object].size).checked_sub(bytes.into());
            let Some(starts) = last.and_then(|last| self.bounds(offset).meet(reach)?.up_to(last))
            else {
                continue;
            };
            cases.extend(
                self.look_up(contents, offset, starts, bytes)?.map(|value| (source.when, value)),
            );
        }
        Ok((!cases.is_empty()).then(|| self.among(cases, Width::of_bytes(bytes))))
    }

    /// Whether the bytes differ, and whether the first that does is lower on the left.
    pub(super) fn compare_bytes(&mut self, sides: [Expr; 2], length: Expr) -> Step<[Expr; 2]> {
        let (mut supplies, mut most) = (Vec::new(), self.bounds(length).max());
        for side in sides {
            let sources = self.locate(side, length, Access::Read)?;
            most = most.min(
                sources
                    .iter()
                    .map(|source| self.objects[source.object].size)
                    .max()
                    .unwrap_or(0)
                    .into(),
            );
            supplies.push(Supply::Memory(
                sources.into_iter().map(|it| (it, self.contents(it.object))).collect(),
            ));
        }
        let (mut differs, mut is_less) = (Expr::FALSE, Expr::FALSE);
        for position in (0..most).rev() {
            self.spend(1)?;
            let (index, indices) =
                (self.exprs.word(position as u64), Bounds::exactly(Width::POINTER, position));
            let zero = self.exprs.number(Width::BYTE, 0);
            let a = self.supplied(&supplies[0], index, indices, 1)?.unwrap_or(zero);
            let b = self.supplied(&supplies[1], index, indices, 1)?.unwrap_or(zero);
            let [counts, is_same, is_lower] = [
                self.is_below(index, length),
                self.compare(Relation::Equal, a, b),
                self.is_below(a, b),
            ];
            let is_other = self.exprs.not(is_same);
            let decides = self.exprs.and(counts, is_other);
            (differs, is_less) =
                (self.exprs.or(decides, differs), self.exprs.select(decides, is_lower, is_less));
        }
        Ok([differs, is_less])
    }
}
