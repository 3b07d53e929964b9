//! A function as the machine takes it: on scalars alone, and with no edges for unwinding.

use crate::bits::{Operator, Relation, Sign, Width};

/// A function or a global of the module.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Symbol(pub(super) usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Register(pub(crate) usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct BlockId(pub(crate) usize);

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Formula(pub(super) usize);

/// A node of the module's debug information.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct DebugId(pub(super) u32);

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Constant {
    Number(Width, u128),
    Address {
        symbol: Symbol,
        offset: u64,
    },
    /// `undef` or `poison`
    Undefined(Width),
    /// Arithmetic on addresses, which the reader keeps.
    Computed(Width, Formula),
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Operand {
    Register(Register),
    Constant(Constant),
}

#[derive(Debug)]
pub(crate) enum Operation {
    Copy(Register, Operand),
    Binary(Register, Operator, Operand, Operand),
    Compare(Register, Relation, Operand, Operand),
    Select(Register, Operand, Operand, Operand),
    Resize(Register, Sign, Operand),
    FloatingPoint(Register),
    Alloca { result: Register, size: u64, align: u64 },
    Load { result: Register, address: Operand },
    Store { value: Operand, address: Operand },
    Call { results: Vec<Register>, callee: Operand, arguments: Vec<Operand> },
}

#[derive(Debug)]
pub(crate) enum Terminator {
    Return(Vec<Operand>),
    /// Also a branch, with one case or none.
    Switch {
        on: Operand,
        cases: Vec<(u128, BlockId)>,
        default: BlockId,
    },
    Unreachable,
    /// The block goes on with something that the reader does not take.
    Unread(super::Unread),
}

#[derive(Clone, Debug)]
pub(crate) struct Located<T> {
    pub(crate) what: T,
    pub(crate) at: Option<DebugId>,
}

#[derive(Debug)]
pub(crate) struct Phi {
    pub(crate) result: Register,
    pub(crate) sources: Vec<(BlockId, Operand)>,
}

#[derive(Debug)]
pub(crate) struct Block {
    pub(crate) phis: Vec<Phi>,
    pub(crate) operations: Vec<Located<Operation>>,
    pub(crate) end: Located<Terminator>,
}

#[derive(Debug)]
pub(crate) struct Function {
    pub(crate) parameters: Vec<Register>,
    /// By register.
    pub(crate) widths: Vec<Width>,
    /// The first is the entry.
    pub(crate) blocks: Vec<Block>,
}

/// A part of a global's first value.
#[derive(Debug)]
pub(crate) enum Piece {
    Scalar(Constant),
    Bytes(Vec<u8>),
    Zeros(u64),
}

#[derive(Debug)]
pub(crate) struct Global {
    pub(crate) size: u64,
    pub(crate) align: u64,
    pub(crate) is_constant: bool,
    /// Whether foreign code can name it.
    pub(crate) is_exported: bool,
    /// Whether the linker may overlay it with another constant.
    pub(crate) may_overlap: bool,
    /// By offset.
    pub(crate) pieces: Vec<(u64, Piece)>,
}

impl Constant {
    pub(crate) fn width(self) -> Width {
        match self {
            Self::Number(width, _) | Self::Undefined(width) | Self::Computed(width, _) => width,
            Self::Address { .. } => Width::POINTER,
        }
    }
}

impl Operand {
    pub(crate) fn number(width: Width, value: u128) -> Self {
        Self::Constant(Constant::Number(width, width.wrap(value)))
    }

    pub(crate) fn register(self) -> Option<Register> {
        match self {
            Self::Register(register) => Some(register),
            Self::Constant(_) => None,
        }
    }
}

impl Operation {
    pub(crate) fn results(&self) -> &[Register] {
        match self {
            Self::Copy(result, _)
            | Self::Binary(result, ..)
            | Self::Compare(result, ..)
            | Self::Select(result, ..)
            | Self::Resize(result, ..)
            | Self::FloatingPoint(result)
            | Self::Alloca { result, .. }
            | Self::Load { result, .. } => std::slice::from_ref(result),
            Self::Store { .. } => &[],
            Self::Call { results, .. } => results,
        }
    }

    pub(crate) fn operands(&self) -> Vec<Operand> {
        match *self {
            Self::FloatingPoint(_) | Self::Alloca { .. } => vec![],
            Self::Copy(_, a) | Self::Resize(_, _, a) | Self::Load { address: a, .. } => vec![a],
            Self::Binary(_, _, a, b)
            | Self::Compare(_, _, a, b)
            | Self::Store { value: a, address: b } => vec![a, b],
            Self::Select(_, a, b, c) => vec![a, b, c],
            Self::Call { callee, ref arguments, .. } => [&[callee], &arguments[..]].concat(),
        }
    }
}

impl Terminator {
    pub(crate) fn operands(&self) -> &[Operand] {
        match self {
            Self::Return(values) => values,
            Self::Switch { on, .. } => std::slice::from_ref(on),
            Self::Unreachable | Self::Unread(_) => &[],
        }
    }

    pub(crate) fn successors(&self) -> Vec<BlockId> {
        match self {
            Self::Switch { cases, default, .. } => {
                cases.iter().map(|case| case.1).chain([*default]).collect()
            }
            _ => vec![],
        }
    }
}
