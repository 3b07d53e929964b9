//! What a path of any length does to one variable, without running it.

use super::path::{PathId, Paths, Piece, action_of};
use crate::arena::{Arena, NewValue};
use crate::base::HashMap;
use crate::language::VarId;
use crate::state::{Nat, Value};
use kmt_syntax::deep;

/// The last state of a run is not worked out if a number in it has more binary digits.
const LARGEST_WIDTH: usize = 1 << 16;

impl Paths {
    /// What the path makes of a variable that is only assigned constants, increased or chosen.
    pub(super) fn summary(
        &self,
        arena: &Arena,
        path: PathId,
        var: VarId,
        known: &mut HashMap<PathId, Option<Summary>>,
    ) -> Option<Summary> {
        if let Some(summary) = known.get(&path) {
            return summary.clone();
        }
        let summary = match self.piece(path) {
            Piece::Both(first, second) => {
                let first = deep(|| self.summary(arena, *first, var, known))?;
                first.then(deep(|| self.summary(arena, *second, var, known))?)
            }
            Piece::Leaf(leaf, chosen) if let Some(action) = action_of(arena, *leaf) => {
                let choice = chosen.iter().find(|(name, _)| *name == arena.variables.get(var).name);
                match (arena.changes(action).new_value(var), choice) {
                    (Some(NewValue::Constant(value)), _) | (_, Some((_, value))) => {
                        Some(Summary::Constant(value.clone()))
                    }
                    (Some(&NewValue::Affine { factor, addend }), _) => {
                        Some(Summary::Affine(factor.into(), addend.into()))
                    }
                    (None | Some(NewValue::Any), None) => Some(Summary::Unchanged),
                    _ => None,
                }
            }
            _ => Some(Summary::Unchanged),
        };
        known.insert(path, summary.clone());
        summary
    }
}

#[derive(Clone)]
pub(super) enum Summary {
    Unchanged,
    Constant(Value),
    Affine(Nat, Nat),
}

impl Summary {
    pub(super) fn then(self, later: Summary) -> Option<Summary> {
        match (self, later) {
            (only, Summary::Unchanged)
            | (Summary::Unchanged, only)
            | (_, only @ Summary::Constant(_)) => Some(only),
            (Summary::Constant(Value::Nat(number)), Summary::Affine(c, d)) => {
                Some(Summary::Constant(Value::Nat(number * c + d)))
            }
            (Summary::Affine(a, b), Summary::Affine(c, d)) => (a.width() + c.width()
                < LARGEST_WIDTH)
                .then(|| Summary::Affine(a * c.clone(), b * c + d)),
            _ => None,
        }
    }
}
