//! The functions of the C library that Rust's own needs for memory.

use super::objects::{HEAP_ALIGN, Kind};
use super::{Machine, Step};
use crate::bits::Operator::Mul;
use crate::bits::Width;
use crate::gap::{OBJECT_SIZE, Reason, VARYING_BLOCK_SIZE};
use crate::value::{Expr, ObjectId};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Service {
    Allocate,
    AllocateZeroed,
    AllocateAligned,
    Reallocate,
    Free,
    Copy,
    Fill,
    /// `memcmp`
    Order,
    /// `bcmp`, which says only whether they differ.
    Differ,
    /// What a stack slot holds is undefined from either.
    StartLifetime,
    EndLifetime,
    /// A thread's destructors run when the proof is over.
    AtThreadExit,
}

const INT: u32 = 32;

impl Service {
    /// A program may define a function of the C library itself, and then that one is read.
    pub(super) fn named(name: &str, is_defined: bool) -> Option<Self> {
        let stem = name.strip_prefix("llvm.").and_then(|name| name.split('.').next());
        Some(match (name, stem) {
            (
                "std::sys::thread_local::destructors::linux_like::register"
                | "std::sys::thread_local::destructors::list::register",
                _,
            ) => Self::AtThreadExit,
            _ if is_defined => return None,
            ("malloc", _) => Self::Allocate,
            ("calloc", _) => Self::AllocateZeroed,
            ("posix_memalign", _) => Self::AllocateAligned,
            ("realloc", _) => Self::Reallocate,
            ("free", _) => Self::Free,
            ("memcmp", _) => Self::Order,
            ("bcmp", _) => Self::Differ,
            (_, Some("memcpy" | "memmove")) => Self::Copy,
            (_, Some("memset")) if !name.contains("pattern") => Self::Fill,
            (_, Some("lifetime")) if name.contains(".start") => Self::StartLifetime,
            (_, Some("lifetime")) => Self::EndLifetime,
            _ => return None,
        })
    }

    /// Whether it takes away the block at its first argument, so that each block needs a path of its own.
    pub(super) fn frees(self) -> bool {
        matches!(self, Self::Free | Self::Reallocate)
    }

    fn takes(self, widths: &[u32]) -> bool {
        match self {
            Self::Allocate | Self::Free => widths == [64],
            Self::AllocateZeroed | Self::Reallocate => widths == [64, 64],
            Self::AllocateAligned | Self::Order | Self::Differ => widths == [64, 64, 64],
            Self::Copy => widths == [64, 64, 64, 1],
            Self::Fill => widths == [64, 8, 64, 1],
            Self::StartLifetime | Self::EndLifetime => widths == [64] || widths == [64, 64],
            Self::AtThreadExit => true,
        }
    }
}

impl Machine<'_> {
    pub(super) fn serve(&mut self, service: Service, given: &[Expr]) -> Step<Option<Expr>> {
        if !service
            .takes(&Vec::from_iter(given.iter().map(|&value| self.exprs.width(value).bits())))
        {
            return self.give_up(Reason::Undefined);
        }
        let mut number = |index: usize| self.integer(given[index]);
        match service {
            Service::Allocate => {
                let size = number(0);
                self.allocate(size, HEAP_ALIGN).map(Some)
            }
            Service::AllocateZeroed => {
                let (factors, zero) = ([number(0), number(1)], self.exprs.number(Width::BYTE, 0));
                // Rust passes 1 as one of them.
                if !factors.iter().any(|&factor| self.exprs.constant(factor) == Some(1)) {
                    return self.give_up(Reason::Foreign("calloc".into()));
                }
                let size = self.exprs.binary(Mul, factors[0], factors[1]);
                let block = self.allocate(size, HEAP_ALIGN)?;
                self.fill(block, zero, size).map(|()| Some(block))
            }
            Service::AllocateAligned => {
                let (align, size) = (number(1), number(2));
                let Some(align) = self
                    .exprs
                    .constant(align)
                    .filter(|it| it.is_power_of_two() && *it <= OBJECT_SIZE.into())
                else {
                    return self.give_up(Reason::Foreign("posix_memalign".into()));
                };
                let block = self.allocate(size, align as u64)?;
                self.store(given[0], block).map(|()| Some(self.exprs.number(Width::of(INT), 0)))
            }
            Service::Reallocate => {
                let size = number(1);
                self.reallocate(given[0], size).map(Some)
            }
            Service::Free => self.free(given[0]).map(|()| None),
            Service::Copy => {
                let length = number(2);
                self.copy(given[0], given[1], length).map(|()| None)
            }
            Service::Fill => {
                let length = number(2);
                self.fill(given[0], given[1], length).map(|()| None)
            }
            Service::Order | Service::Differ => {
                let length = number(2);
                if self.is_called_directly() {
                    return self.give_up(Reason::Foreign("memcmp".into()));
                }
                let [differs, is_less] = self.compare_bytes([given[0], given[1]], length)?;
                let [below, same, above] =
                    [u128::MAX, 0, 1].map(|value| self.exprs.number(Width::of(INT), value));
                let sign = if service == Service::Order {
                    self.exprs.select(is_less, below, above)
                } else {
                    above
                };
                Ok(Some(self.exprs.select(differs, sign, same)))
            }
            Service::StartLifetime | Service::EndLifetime => {
                self.forget(given[given.len() - 1], service);
                Ok(None)
            }
            Service::AtThreadExit => Ok(None),
        }
    }

    /// C promises only the sign of a comparison, which is all that `core` reads.
    fn is_called_directly(&self) -> bool {
        let at = self.stack.last().and_then(|call| call.1);
        let frame = at.and_then(|at| self.reader.module.frame(at));
        frame.is_some_and(|frame| frame.line > 0 && !frame.file.contains("library"))
    }

    fn forget(&mut self, slot: Expr, marker: Service) {
        if let [target] = *self.exprs.targets(slot)
            && let Some(object) =
                target.object.filter(|&id| matches!(self.objects[id].kind, Kind::Stack))
            && let Some(contents) = self.path.memory.contents.get_mut(&object)
        {
            *contents = Default::default();
            let idle = &mut self.path.memory.idle;
            if marker == Service::EndLifetime {
                idle.insert(object)
            } else {
                idle.remove(&object)
            };
        }
    }

    /// It never fails.
    fn allocate(&mut self, size: Expr, align: u64) -> Step<Expr> {
        let (most, reason) = match self.bounds(size).constant() {
            Some(_) if self.open_loops == 0 => (OBJECT_SIZE, Reason::LargeObject),
            _ => (VARYING_BLOCK_SIZE, Reason::GrowingHeap),
        };
        let limit = self.exprs.word(most);
        let is_large = self.is_below(limit, size);
        self.give_up_if(is_large, reason)?;
        let block = self.new_block(size, self.bounds(size).max().min(most.into()) as u64, align);
        Ok(self.exprs.pointer(block, 0))
    }

    fn reallocate(&mut self, old: Expr, size: Expr) -> Step<Expr> {
        let block = self.block_at(old)?;
        let (old_size, new) = (self.path.memory.blocks[&block], self.allocate(size, HEAP_ALIGN)?);
        let shrinks = self.is_below(size, old_size);
        let kept = self.select(shrinks, size, old_size);
        self.copy(new, old, kept)?;
        self.free(old).map(|()| new)
    }

    fn free(&mut self, address: Expr) -> Step {
        let block = self.block_at(address)?;
        self.path.memory.blocks.remove(&block);
        self.path.memory.contents.remove(&block);
        Ok(())
    }

    fn block_at(&mut self, address: Expr) -> Step<ObjectId> {
        let [target] = *self.exprs.targets(address) else { return self.give_up(Reason::Outside) };
        let Some(block) =
            target.object.filter(|object| self.path.memory.blocks.contains_key(object))
        else {
            return self.give_up(Reason::Outside);
        };
        let is_start = self.is(target.offset, 0);
        let is_inside = self.exprs.not(is_start);
        self.give_up_if(is_inside, Reason::Outside).map(|()| block)
    }
}
