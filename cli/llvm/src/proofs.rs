//! Finds the proofs in a module. Each is a constant that points to its label and to its body.

use crate::reader::ir::{Constant, Piece, Symbol};
use crate::reader::{Module, PROOF_HOLDER, Reader, demangled};
use crate::{Limits, Program, Unrolling, machine};

/// A function that takes nothing, and draws what it needs.
#[derive(Debug)]
pub struct Proof<'m> {
    module: &'m Module<'m>,
    label: String,
    body: Symbol,
}

impl<'m> Module<'m> {
    /// All of them, or the name of one that cannot be read.
    pub fn proofs(&'m self) -> Result<Vec<Proof<'m>>, String> {
        let is_holder = |&symbol: &Symbol| {
            let name = self.name(symbol);
            name.contains(PROOF_HOLDER)
                && self.function_text(symbol).is_none()
                && demangled(name)
                    .rsplit("::")
                    .next()
                    .is_some_and(|last| last.starts_with(PROOF_HOLDER))
        };
        self.symbols()
            .filter(is_holder)
            .map(|symbol| self.proof(symbol).ok_or_else(|| self.name(symbol).into()))
            .collect()
    }

    fn proof(&'m self, holder: Symbol) -> Option<Proof<'m>> {
        let mut reader = Reader::new(self);
        let addresses =
            reader.global(holder).ok()?.pieces.into_iter().filter_map(|(_, piece)| match piece {
                Piece::Scalar(Constant::Address { symbol, offset: 0 }) => Some(symbol),
                _ => None,
            });
        let (bodies, labels): (Vec<_>, Vec<_>) =
            addresses.partition(|&symbol| self.function_text(symbol).is_some());
        let (&[body], &[label]) = (&bodies[..], &labels[..]) else { return None };
        let [(_, Piece::Bytes(label))] = &reader.global(label).ok()?.pieces[..] else {
            return None;
        };
        Some(Proof { module: self, label: String::from_utf8(label.clone()).ok()?, body })
    }
}

impl<'m> Proof<'m> {
    /// What `#[proof]` says of it.
    pub fn label(&self) -> &str {
        &self.label
    }

    /// `None` if the time runs out.
    pub fn translate(&self, limits: Limits) -> Option<Program<'m>> {
        machine::translate(self.module, self.body, limits, Unrolling::Far)
    }
}
