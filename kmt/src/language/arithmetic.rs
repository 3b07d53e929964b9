//! Expressions with their type forgotten, and the walks over them.
//!
//! Parts may be shared, so the unfolded size can be any. No walk here enters a large part twice.

use super::{BinaryOp, UnaryOp};
use crate::base::{HashMap, HashSet, hash_of};
use crate::state::{State, Value, Var, WordType};
use kmt_syntax::deep;
use std::convert::Infallible;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

/// Up to this size, walking a part again is faster than remembering it.
const SMALL_SIZE: u32 = 32;

/// An [`Expression`](super::Expression) with its type forgotten.
#[derive(Clone)]
pub struct Arithmetic(Arc<Hashed>);

struct Hashed {
    operation: Operation,
    hash: u32,
    /// The number of operators and operands, unfolded. It saturates.
    size: u32,
}

#[derive(PartialEq, Eq, Hash)]
pub(crate) enum Operation {
    Var(Var),
    Number(i128),
    Unary(UnaryOp, Arithmetic),
    Binary(BinaryOp, Arithmetic, Arithmetic),
}

/// An [`Operation`] with what a fold has made of each operand.
pub(crate) enum Folded<'a, T> {
    Var(&'a Var),
    Number(i128),
    Unary(UnaryOp, T),
    Binary(BinaryOp, T, T),
}

/// The identity of a part, while the whole is alive.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Address(usize);

impl Arithmetic {
    pub(crate) fn new(operation: Operation) -> Self {
        let below = match &operation {
            Operation::Var(_) | Operation::Number(_) => 0,
            Operation::Unary(_, operand) => operand.size(),
            Operation::Binary(_, left, right) => left.size().saturating_add(right.size()),
        };
        Self(Arc::new(Hashed {
            hash: hash_of(&operation),
            size: below.saturating_add(1),
            operation,
        }))
    }

    pub(crate) fn binary(self, operator: BinaryOp, right: Self) -> Self {
        Self::new(Operation::Binary(operator, self, right))
    }

    pub(crate) fn operation(&self) -> &Operation {
        &self.0.operation
    }

    pub(crate) fn size(&self) -> u32 {
        self.0.size
    }

    /// The steps of one walk over it.
    pub(crate) fn cost(&self) -> usize {
        if self.size() <= SMALL_SIZE { self.size() as usize } else { self.parts().count() }
    }

    /// Its address, if a walk must not enter it twice.
    fn remembered_as(&self) -> Option<Address> {
        (self.size() > SMALL_SIZE).then(|| Address(Arc::as_ptr(&self.0).addr()))
    }

    /// Makes something of each part from what was made of its operands.
    pub(crate) fn try_fold<T: Clone, E>(
        &self,
        make: &mut impl FnMut(Folded<'_, T>) -> Result<T, E>,
    ) -> Result<T, E> {
        self.fold_with(make, &mut HashMap::default())
    }

    fn fold<T: Clone>(&self, mut make: impl FnMut(Folded<'_, T>) -> T) -> T {
        let Ok(made) = self.try_fold(&mut |part| Ok::<_, Infallible>(make(part)));
        made
    }

    fn fold_with<T: Clone, E>(
        &self,
        make: &mut impl FnMut(Folded<'_, T>) -> Result<T, E>,
        known: &mut HashMap<Address, T>,
    ) -> Result<T, E> {
        let address = self.remembered_as();
        if let Some(made) = address.and_then(|address| known.get(&address)) {
            return Ok(made.clone());
        }
        let mut inner = |part: &Self| deep(|| part.fold_with(make, known));
        let part = match self.operation() {
            Operation::Var(var) => Folded::Var(var),
            Operation::Number(number) => Folded::Number(*number),
            Operation::Unary(operator, operand) => Folded::Unary(*operator, inner(operand)?),
            Operation::Binary(operator, left, right) => {
                Folded::Binary(*operator, inner(left)?, inner(right)?)
            }
        };
        let made = make(part)?;
        if let Some(address) = address {
            known.insert(address, made.clone());
        }
        Ok(made)
    }

    /// The whole, and then its parts from left to right.
    fn parts(&self) -> impl Iterator<Item = &Operation> {
        let (mut stack, mut seen) = (vec![self], HashSet::default());
        std::iter::from_fn(move || {
            let mut is_new = |part: &&Self| part.remembered_as().is_none_or(|it| seen.insert(it));
            let operation = std::iter::from_fn(|| stack.pop()).find(&mut is_new)?.operation();
            match operation {
                Operation::Var(_) | Operation::Number(_) => {}
                Operation::Unary(_, operand) => stack.push(operand),
                Operation::Binary(_, left, right) => stack.extend([right, left]),
            }
            Some(operation)
        })
    }

    /// The variables from left to right, with some repeats.
    pub(crate) fn variables(&self) -> impl Iterator<Item = &Var> {
        self.parts().filter_map(|it| if let Operation::Var(var) = it { Some(var) } else { None })
    }

    pub(crate) fn numbers(&self) -> impl Iterator<Item = i128> {
        self.parts().filter_map(|it| if let Operation::Number(n) = it { Some(*n) } else { None })
    }

    /// Whether it multiplies or divides one variable by another.
    pub(crate) fn is_nonlinear(&self) -> bool {
        // The greatest power of the variables in a part.
        let degree = self.fold(|part: Folded<'_, u8>| match part {
            Folded::Var(_) => 1,
            Folded::Number(_) => 0,
            Folded::Unary(_, degree) => degree,
            Folded::Binary(BinaryOp::Mul | BinaryOp::Div | BinaryOp::Rem, left, right) => {
                left.saturating_add(right)
            }
            Folded::Binary(_, left, right) => left.max(right),
        });
        degree > 1
    }

    pub(crate) fn substitute(&self, var: &Var, value: &Self) -> Self {
        self.fold(|part| match part {
            Folded::Var(own) if own == var => value.clone(),
            Folded::Var(own) => Self::new(Operation::Var(own.clone())),
            Folded::Number(number) => Self::new(Operation::Number(number)),
            Folded::Unary(operator, operand) => Self::new(Operation::Unary(operator, operand)),
            Folded::Binary(operator, left, right) => Self::binary(left, operator, right),
        })
    }

    pub(crate) fn eval_in(&self, word: WordType, state: &State) -> i128 {
        self.eval(word, &|var| state.value(var).and_then(Value::to_integer).unwrap_or(0))
    }

    pub(crate) fn eval(&self, word: WordType, value_of: &dyn Fn(&Var) -> i128) -> i128 {
        self.fold(|part: Folded<'_, i128>| {
            word.wrap(match part {
                Folded::Var(var) => value_of(var),
                Folded::Number(number) => number,
                Folded::Unary(UnaryOp::Neg, a) => -a,
                Folded::Unary(UnaryOp::Not, a) => !a,
                Folded::Binary(operator, a, b) => {
                    let count = || b.rem_euclid(word.bits.into()) as u32;
                    match operator {
                        BinaryOp::Mul => a.wrapping_mul(b),
                        BinaryOp::Div => a.checked_div(b).unwrap_or(0),
                        BinaryOp::Rem => a.checked_rem(b).unwrap_or(a),
                        BinaryOp::Add => a + b,
                        BinaryOp::Sub => a - b,
                        BinaryOp::Shl => a << count(),
                        BinaryOp::Shr => a >> count(),
                        BinaryOp::BitAnd => a & b,
                        BinaryOp::BitXor => a ^ b,
                        BinaryOp::BitOr => a | b,
                    }
                }
            })
        })
    }

    /// A pair that was met before is equal, or the whole comparison would have ended there.
    fn equals(&self, other: &Self, met: &mut HashSet<(Address, Address)>) -> bool {
        if Arc::ptr_eq(&self.0, &other.0) {
            return true;
        } else if self.0.hash != other.0.hash {
            return false;
        } else if self.remembered_as().zip(other.remembered_as()).is_some_and(|it| !met.insert(it))
        {
            return true;
        }
        deep(|| match (self.operation(), other.operation()) {
            (Operation::Unary(own, a), Operation::Unary(theirs, b)) => {
                own == theirs && a.equals(b, met)
            }
            (Operation::Binary(own, a, c), Operation::Binary(theirs, b, d)) => {
                own == theirs && a.equals(b, met) && c.equals(d, met)
            }
            (own, theirs) => own == theirs,
        })
    }
}

impl PartialEq for Arithmetic {
    fn eq(&self, other: &Self) -> bool {
        self.equals(other, &mut HashSet::default())
    }
}

impl Eq for Arithmetic {}

impl Hash for Arithmetic {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        hasher.write_u32(self.0.hash);
    }
}

impl fmt::Debug for Arithmetic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl Drop for Hashed {
    fn drop(&mut self) {
        let operation = std::mem::replace(&mut self.operation, Operation::Number(0));
        deep(|| drop(operation));
    }
}
