//! An argument in postfix order, which needs no recursion to read.

use crate::{Atom, Op, Postfix};

/// What makes one part of an argument from those before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Joint {
    /// An operator of an expression.
    Operator(Op),
    /// `1..=3`
    Range,
    /// `10.0.0.0/8`
    Prefix,
    /// A set with so many members.
    Set(usize),
}

/// One step of an argument.
#[derive(Clone, Copy)]
pub enum Piece<'p, 'a> {
    /// An atom that has no parts.
    Leaf(&'p Atom<'a>),
    /// A way to join parts.
    Joint(Joint),
}

impl Joint {
    /// How many parts it joins.
    pub const fn arity(self) -> usize {
        match self {
            Joint::Operator(operator) => operator.arity(),
            Joint::Range | Joint::Prefix => 2,
            Joint::Set(count) => count,
        }
    }
}

impl<'a> Atom<'a> {
    /// Whether it is an interval, a set or an expression.
    pub fn has_parts(&self) -> bool {
        matches!(self, Atom::Range(_) | Atom::Prefix(_) | Atom::Set(_) | Atom::Expression(_))
    }

    /// Gives `each` its pieces in postfix order.
    pub fn each_piece<'p>(&'p self, each: &mut dyn FnMut(Piece<'p, 'a>)) {
        let joint = match self {
            Atom::Range(_) => Joint::Range,
            Atom::Prefix(_) => Joint::Prefix,
            Atom::Set(members) => Joint::Set(members.len()),
            Atom::Expression(steps) => {
                return steps.iter().for_each(|step| match step {
                    Postfix::Operand(operand) => operand.each_piece(each),
                    Postfix::Operator(operator) => each(Piece::Joint(Joint::Operator(*operator))),
                });
            }
            leaf => return each(Piece::Leaf(leaf)),
        };
        self.parts().for_each(|part| part.each_piece(each));
        each(Piece::Joint(joint));
    }
}
