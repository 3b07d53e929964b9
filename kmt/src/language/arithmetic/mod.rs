//! Expressions with their Rust type forgotten, and the walks over them.
//!
//! Parts may be shared, so the unfolded size can be any. No walk here enters a large part twice.

mod checked;
mod eval;
mod print;

pub(crate) use print::{Typing, write_typed};

use super::{BinaryOp, Comparison, UnaryOp};
use crate::base::{HashMap, HashSet, hash_of};
use crate::state::{Sort, SortKind, Var, WordType};
use kmt_syntax::deep;
use smallvec::SmallVec;
use std::convert::Infallible;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

/// Up to this size, walking a part again is faster than remembering it.
const SMALL_SIZE: u32 = 32;

/// An [`Expression`](super::Expression) or an [`Operand`](crate::typed::Operand).
#[derive(Clone)]
pub struct Arithmetic(Arc<Node>);

struct Node {
    operation: Operation,
    operands: SmallVec<[Arithmetic; 2]>,
    sort: Sort,
    word: WordType,
    hash: u32,
    /// The number of operators and operands, unfolded. It saturates.
    size: u32,
    /// Whether its text shows its type, as that of a number does not.
    shows_type: bool,
}

#[derive(Clone)]
pub(crate) enum Operation {
    Var(Var),
    /// The bits of a constant, [wrapped](WordType::wrap).
    Number(i128),
    Unary(UnaryOp),
    /// Its operands have its sort, but for the count of a shift.
    Binary(BinaryOp),
    Compare(Comparison),
    Cast,
    Select,
    /// An array with its sort. The operands are the indexes.
    Element(Var, Sort),
}

/// What a fold has made of the operands of a part.
pub(crate) type Made<T> = SmallVec<[T; 3]>;

/// The identity of a part, while the whole is alive.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Address(usize);

impl Operation {
    /// All of it but a sort.
    fn key(&self) -> (u8, Option<&Var>, i128) {
        match self {
            Operation::Var(var) => (0, Some(var), 0),
            Operation::Number(number) => (1, None, *number),
            Operation::Unary(operator) => (2, None, *operator as i128),
            Operation::Binary(operator) => (3, None, *operator as i128),
            Operation::Compare(comparison) => (4, None, *comparison as i128),
            Operation::Cast => (5, None, 0),
            Operation::Select => (6, None, 0),
            Operation::Element(var, _) => (7, Some(var), 0),
        }
    }
}

impl Arithmetic {
    /// It neither checks sorts nor folds constants.
    pub(crate) fn new(
        operation: Operation,
        operands: impl IntoIterator<Item = Self>,
        sort: Sort,
    ) -> Self {
        let operands: SmallVec<_> = operands.into_iter().collect();
        let shows_type = match (&operation, &operands[..]) {
            (Operation::Number(_), _) => {
                matches!(sort.kind(), SortKind::Bool | SortKind::Address(_))
            }
            (Operation::Unary(_) | Operation::Binary(BinaryOp::Shl | BinaryOp::Shr), [a, ..]) => {
                Self::shows_type(a)
            }
            (Operation::Binary(_) | Operation::Select, [.., a, b]) => {
                Self::shows_type(a) || Self::shows_type(b)
            }
            _ => true,
        };
        let (word, size) = (
            sort.layout().unwrap_or(WordType::unsigned(128)),
            operands.iter().map(Self::size).fold(1, u32::saturating_add),
        );
        Self(Arc::new(Node {
            hash: hash_of((operation.key(), &operands, word)),
            operation,
            operands,
            sort,
            word,
            size,
            shows_type,
        }))
    }

    pub(crate) fn var(var: Var, sort: Sort) -> Self {
        Self::new(Operation::Var(var), [], sort)
    }

    /// The constant with these low bits.
    pub(crate) fn number(number: i128, sort: Sort) -> Self {
        Self::new(
            Operation::Number(sort.layout().map_or(number, |word| word.wrap(number))),
            [],
            sort,
        )
    }

    pub(crate) fn unary(self, operator: UnaryOp) -> Self {
        let sort = self.sort();
        Self::new(Operation::Unary(operator), [self], sort)
    }

    pub(crate) fn binary(self, operator: BinaryOp, right: Self) -> Self {
        let sort = self.sort();
        Self::new(Operation::Binary(operator), [self, right], sort)
    }

    pub(crate) fn operation(&self) -> &Operation {
        &self.0.operation
    }

    pub(crate) fn operands(&self) -> &[Self] {
        &self.0.operands
    }

    pub(crate) fn sort(&self) -> Sort {
        self.0.sort
    }

    /// The [layout](Sort::layout) of its sort.
    pub(crate) fn word(&self) -> WordType {
        self.0.word
    }

    pub(crate) fn size(&self) -> u32 {
        self.0.size
    }

    pub(crate) fn shows_type(&self) -> bool {
        self.0.shows_type
    }

    /// Its bits, if it is a constant.
    pub(crate) fn constant(&self) -> Option<i128> {
        if let Operation::Number(number) = self.operation() { Some(*number) } else { None }
    }

    /// If it is a variable or an element of one: that variable, with its whole sort.
    pub(crate) fn place(&self) -> Option<(&Var, Sort)> {
        match self.operation() {
            Operation::Var(var) => Some((var, self.sort())),
            Operation::Element(var, sort) => Some((var, *sort)),
            _ => None,
        }
    }

    /// Whether it is a place whose indexes are constants.
    pub(crate) fn is_fixed_place(&self) -> bool {
        self.place().is_some() && self.operands().iter().all(|index| index.constant().is_some())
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
        make: &mut impl FnMut(&Self, Made<T>) -> Result<T, E>,
    ) -> Result<T, E> {
        self.fold_with(make, &mut HashMap::default())
    }

    pub(crate) fn fold<T: Clone>(&self, mut make: impl FnMut(&Self, Made<T>) -> T) -> T {
        let Ok(made) =
            self.try_fold(&mut |part, operands| Ok::<_, Infallible>(make(part, operands)));
        made
    }

    fn fold_with<T: Clone, E>(
        &self,
        make: &mut impl FnMut(&Self, Made<T>) -> Result<T, E>,
        known: &mut HashMap<Address, T>,
    ) -> Result<T, E> {
        let address = self.remembered_as();
        if let Some(made) = address.and_then(|address| known.get(&address)) {
            return Ok(made.clone());
        }
        let mut operands = Made::new();
        for operand in self.operands() {
            operands.push(deep(|| operand.fold_with(make, known))?);
        }
        let made = make(self, operands)?;
        if let Some(address) = address {
            known.insert(address, made.clone());
        }
        Ok(made)
    }

    /// The whole, and then its parts from left to right.
    fn parts(&self) -> impl Iterator<Item = &Self> {
        let (mut stack, mut seen): (SmallVec<[_; 4]>, _) =
            (smallvec::smallvec![self], HashSet::default());
        std::iter::from_fn(move || {
            let mut is_new = |part: &&Self| part.remembered_as().is_none_or(|it| seen.insert(it));
            let part = std::iter::from_fn(|| stack.pop()).find(&mut is_new)?;
            stack.extend(part.operands().iter().rev());
            Some(part)
        })
    }

    /// The variables from left to right, with their whole sorts and some repeats.
    pub(crate) fn places(&self) -> impl Iterator<Item = (&Var, Sort)> {
        self.parts().filter_map(Self::place)
    }

    pub(crate) fn variables(&self) -> impl Iterator<Item = &Var> {
        self.places().map(|(var, _)| var)
    }

    /// The bits and the sort of each constant.
    pub(crate) fn numbers(&self) -> impl Iterator<Item = (i128, Sort)> {
        self.parts().filter_map(|part| Some((part.constant()?, part.sort())))
    }

    /// Whether it multiplies or divides one variable by another.
    pub(crate) fn is_nonlinear(&self) -> bool {
        // The greatest power of the variables in a part.
        let degree = self.fold(|part, degrees: Made<u8>| match part.operation() {
            Operation::Var(_) | Operation::Element(..) => 1,
            Operation::Binary(BinaryOp::Mul | BinaryOp::Div | BinaryOp::Rem) => {
                degrees[0].saturating_add(degrees[1])
            }
            _ => degrees.into_iter().max().unwrap_or(0),
        });
        degree > 1
    }

    /// Whether it is short, and yet has a circuit of thousands of gates.
    pub(crate) fn is_costly(&self) -> bool {
        let is_wide_product = |part: &Self| {
            matches!(
                part.operation(),
                Operation::Binary(BinaryOp::Mul | BinaryOp::Div | BinaryOp::Rem)
            ) && part.word().bits >= 32
                && part
                    .operands()
                    .iter()
                    .all(|it| it.constant().is_none_or(|it| it.count_ones() > 1))
        };
        self.size() <= 4 * SMALL_SIZE && self.parts().any(is_wide_product)
    }

    pub(crate) fn substitute(&self, var: &Var, value: &Self) -> Self {
        self.fold(|part, operands| match part.operation() {
            Operation::Var(own) if own == var => value.clone(),
            operation => Self::new(operation.clone(), operands, part.sort()),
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
        let whole = |part: &Self| part.place().map_or(part.sort(), |(_, sort)| sort);
        self.operation().key() == other.operation().key()
            && whole(self).equals(whole(other))
            && self.operands().len() == other.operands().len()
            && deep(|| self.operands().iter().zip(other.operands()).all(|(a, b)| a.equals(b, met)))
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

impl Drop for Node {
    fn drop(&mut self) {
        if !self.operands.is_empty() {
            deep(|| self.operands.clear());
        }
    }
}
