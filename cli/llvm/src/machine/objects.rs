//! The objects that addresses point into.

use super::contents::{CELL, Contents, cells_of};
use super::{Machine, Work};
use crate::HashMap;
use crate::bits::{Sign, Width};
use crate::gap::{OBJECT_SIZE, Reason};
use crate::reader::ir::{Constant, Global, Piece, Symbol};
use crate::reader::{Unread, demangled};
use crate::value::{Expr, ObjectId};
use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

/// What `malloc` promises.
pub(super) const HEAP_ALIGN: u64 = 16;

pub(super) struct Object {
    /// The most, for a heap block whose size varies.
    pub(super) size: u64,
    pub(super) align: u64,
    pub(super) kind: Kind,
}

pub(super) enum Kind {
    Stack,
    Heap,
    Global(Rc<Global>),
    Function(Symbol),
    Unmodelled(Reason),
}

#[derive(Default)]
pub(super) struct Objects {
    all: Vec<Object>,
    symbols: HashMap<Symbol, ObjectId>,
    /// By size and alignment. Paths that allocate alike get the same ones, and so can be merged.
    blocks: HashMap<(u64, u64), Vec<ObjectId>>,
    first_contents: HashMap<ObjectId, Rc<Contents>>,
    runs_code_first: Option<bool>,
}

/// The objects of one path.
#[derive(Clone, Default)]
pub(super) struct Memory {
    /// All that is alive on the stack and the heap, and each static that has been written.
    pub(super) contents: BTreeMap<ObjectId, Rc<Contents>>,
    /// The heap blocks that are alive, with their sizes.
    pub(super) blocks: BTreeMap<ObjectId, Expr>,
    /// Those and the freed ones. A new block is none of them, so no old address can be taken for its own.
    pub(super) used: Rc<BTreeSet<ObjectId>>,
    /// The stack slots whose lifetimes may have ended, so that others may lie where they do.
    pub(super) idle: BTreeSet<ObjectId>,
}

impl std::ops::Index<ObjectId> for Objects {
    type Output = Object;

    fn index(&self, id: ObjectId) -> &Object {
        &self.all[id.0]
    }
}

impl Objects {
    pub(super) fn count(&self) -> usize {
        self.all.len()
    }

    pub(super) fn add(&mut self, object: Object) -> ObjectId {
        self.all.push(object);
        ObjectId(self.all.len() - 1)
    }
}

impl Memory {
    pub(super) fn shape(&self) -> Vec<ObjectId> {
        self.blocks.keys().copied().collect()
    }
}

impl Machine<'_> {
    /// `None` if it is undefined.
    pub(super) fn constant(&mut self, constant: Constant) -> Option<Expr> {
        match constant {
            Constant::Number(width, value) => Some(self.exprs.number(width, value)),
            Constant::Undefined(_) => None,
            Constant::Computed(_, formula) => {
                let (operator, a, b) = self.reader.formula(formula);
                let (a, b) = (self.constant(a)?, self.constant(b)?);
                Some(self.binary(operator, a, b))
            }
            Constant::Address { symbol, offset } => {
                let object = self.objects.symbols.get(&symbol).copied().unwrap_or_else(|| {
                    let object = self.describe(symbol);
                    let id = self.objects.add(object);
                    *self.objects.symbols.entry(symbol).or_insert(id)
                });
                Some(self.exprs.pointer(object, offset))
            }
        }
    }

    fn describe(&mut self, symbol: Symbol) -> Object {
        let module = self.reader.module;
        let name = || demangled(module.name(symbol));
        let kind = match self.reader.global(symbol) {
            _ if module.function_text(symbol).is_some() || module.is_always_linked(symbol) => {
                Kind::Function(symbol)
            }
            Ok(global)
                if !global.is_constant
                    && (global.is_exported || !self.starts_as_written(&name())) =>
            {
                Kind::Unmodelled(Reason::ProcessState(name()))
            }
            Ok(global) if global.size > OBJECT_SIZE => Kind::Unmodelled(Reason::LargeObject),
            Ok(global) => {
                return Object {
                    size: global.size,
                    align: global.align,
                    kind: Kind::Global(Rc::new(global)),
                };
            }
            Err(Unread::Foreign) => Kind::Unmodelled(Reason::Foreign(name())),
            Err(unread) => Kind::Unmodelled(Reason::Unread(unread)),
        };
        Object { size: 1, align: 1, kind }
    }

    /// The runtime and the test harness change the standard library's statics, though nothing is panicking.
    /// They call no other code than constructors and the allocator.
    fn starts_as_written(&mut self, name: &str) -> bool {
        let module = self.reader.module;
        match name.trim_start_matches('<').strip_prefix("std::") {
            Some(path) => path.starts_with("panicking::panic_count::"),
            None => !*self
                .objects
                .runs_code_first
                .get_or_insert_with(|| module.has_constructors() || module.has_own_allocator()),
        }
    }

    /// `None` if it is not alive, or holds no data.
    pub(super) fn size(&mut self, id: ObjectId) -> Option<Expr> {
        let object = &self.objects[id];
        match object.kind {
            Kind::Heap => self.path.memory.blocks.get(&id).copied(),
            Kind::Stack if !self.path.memory.contents.contains_key(&id) => None,
            Kind::Stack | Kind::Global(_) => Some(self.exprs.word(object.size)),
            Kind::Function(_) | Kind::Unmodelled(_) => None,
        }
    }

    pub(super) fn is_alive(&self, id: ObjectId) -> bool {
        !matches!(self.objects[id].kind, Kind::Stack | Kind::Heap)
            || self.path.memory.contents.contains_key(&id)
    }

    pub(super) fn contents(&mut self, id: ObjectId) -> Rc<Contents> {
        self.path.memory.contents.get(&id).cloned().unwrap_or_else(|| self.first_contents(id))
    }

    pub(super) fn change<R>(
        &mut self,
        id: ObjectId,
        change: impl FnOnce(&mut Self, &mut Contents) -> R,
    ) -> R {
        let mut contents =
            self.path.memory.contents.remove(&id).unwrap_or_else(|| self.first_contents(id));
        if Rc::strong_count(&contents) > 1 {
            self.work.copy(contents.len());
        }
        let result = change(self, Rc::make_mut(&mut contents));
        self.path.memory.contents.insert(id, contents);
        result
    }

    pub(super) fn first_contents(&mut self, id: ObjectId) -> Rc<Contents> {
        let Kind::Global(global) = &self.objects[id].kind else { return Rc::default() };
        if let Some(known) = self.objects.first_contents.get(&id) {
            return known.clone();
        }
        let mut contents = Contents::default();
        for (start, piece) in &global.clone().pieces {
            let (length, bytes) = match piece {
                Piece::Zeros(length) => (*length, &[][..]),
                Piece::Bytes(bytes) => (bytes.len() as u64, &bytes[..]),
                Piece::Scalar(constant) => {
                    if let Some(value) = self.constant(*constant) {
                        let value = self.exprs.resize(
                            Sign::Unsigned,
                            value,
                            Width::of_bytes(constant.width().bytes()),
                        );
                        contents.write(&mut self.exprs, *start, value);
                    }
                    continue;
                }
            };
            for cell in cells_of(0..length, CELL) {
                let own = bytes.get(cell.start as usize..cell.end as usize).unwrap_or_default();
                let number =
                    own.iter().rev().fold(0, |number, &byte| number << 8 | u128::from(byte));
                let value = self.exprs.number(Width::of_bytes(cell.end - cell.start), number);
                contents.write(&mut self.exprs, start + cell.start, value);
            }
        }
        self.work.count(contents.len());
        self.objects.first_contents.entry(id).or_insert(Rc::new(contents)).clone()
    }

    /// An undefined block of `size` bytes, which are at most `room`.
    pub(super) fn new_block(&mut self, size: Expr, room: u64, align: u64) -> ObjectId {
        let (used, alike) = (
            Rc::make_mut(&mut self.path.memory.used),
            self.objects.blocks.entry((room, align)).or_default(),
        );
        self.work.count(used.len() / Work::COPIES_PER_STEP);
        let id = alike.iter().copied().find(|id| !used.contains(id)).unwrap_or_else(|| {
            alike.push(ObjectId(self.objects.all.len()));
            self.objects.all.push(Object { size: room, align, kind: Kind::Heap });
            alike[alike.len() - 1]
        });
        used.insert(id);
        if self.open_loops > 0 {
            self.forget_layout_of(id);
        }
        self.path.memory.blocks.insert(id, size);
        self.path.memory.contents.insert(id, Rc::default());
        id
    }
}
