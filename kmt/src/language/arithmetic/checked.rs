//! Expressions over declared variables. Their constructors check sorts and fold constants.
//!
//! Invariant: no part but a constant is free of variables, and a constant index or count is a `u32`
//! in range. So the text of such an expression reads back as the same one.

use super::{Arithmetic, Made, Operation};
use crate::base::{Error, ErrorKind};
use crate::language::{BinaryOp, Comparison, UnaryOp};
use crate::state::{Domain, Sort, WordType};

fn require(is_fit: bool, mistake: impl FnOnce() -> String) -> Result<(), Error> {
    if is_fit { Ok(()) } else { Err(Error::new(ErrorKind::Sort, mistake())) }
}

impl Sort {
    pub(crate) fn must_meet(self, other: Sort) -> Result<(), Error> {
        require(self.equals(other), || {
            format!("`{}` meets `{}`", self.written(), other.written())
        })?;
        require(self.layout().is_some(), || format!("an operand cannot be `{}`", self.written()))
    }

    pub(crate) fn must_be_number(self) -> Result<(), Error> {
        require(self.number().is_some(), || {
            format!("expected an integer, found `{}`", self.written())
        })
    }
}

impl Arithmetic {
    pub(crate) fn checked_unary(self, operator: UnaryOp) -> Result<Self, Error> {
        let sort = self.sort();
        if (sort, operator) != (bool::SORT, UnaryOp::Not) {
            sort.must_be_number()?;
        }
        Ok(Self::folded(Operation::Unary(operator), [self], sort))
    }

    pub(crate) fn checked_binary(self, operator: BinaryOp, right: Self) -> Result<Self, Error> {
        let sort = self.sort();
        match operator {
            BinaryOp::Shl | BinaryOp::Shr => right.sort().must_be_number()?,
            _ => sort.must_meet(right.sort())?,
        }
        if sort != bool::SORT
            || !matches!(operator, BinaryOp::BitAnd | BinaryOp::BitOr | BinaryOp::BitXor)
        {
            sort.must_be_number()?;
        }
        Ok(Self::folded(Operation::Binary(operator), [self, right], sort))
    }

    pub(crate) fn compare(self, comparison: Comparison, right: Self) -> Result<Self, Error> {
        self.sort().must_meet(right.sort())?;
        if comparison != Comparison::Equal {
            self.sort().must_be_number()?;
        }
        Ok(Self::folded(Operation::Compare(comparison), [self, right], bool::SORT))
    }

    pub(crate) fn cast(self, sort: Sort) -> Result<Self, Error> {
        sort.must_be_number()?;
        if self.sort() != bool::SORT {
            self.sort().must_be_number()?;
        }
        Ok(Self::folded(Operation::Cast, [self], sort))
    }

    pub(crate) fn select(self, then: Self, otherwise: Self) -> Result<Self, Error> {
        let sort = then.sort();
        self.sort().must_meet(bool::SORT)?;
        sort.must_meet(otherwise.sort())?;
        Ok(Self::folded(Operation::Select, [self, then, otherwise], sort))
    }

    /// An element of the array that this is.
    pub(crate) fn at(&self, index: Self) -> Result<Self, Error> {
        let no_array = || Error::new(ErrorKind::Sort, format!("`{self}` is no array"));
        let ((var, whole), (sort, length)) =
            self.place().zip(self.sort().row()).ok_or_else(no_array)?;
        index.sort().must_be_number()?;
        require(is_in_range(&index, length), || {
            format!("the index {index} is out of range for `{}`", self.sort().written())
        })?;
        Ok(Self::folded(
            Operation::Element(var.clone(), whole),
            self.operands().iter().cloned().chain([index]),
            sort,
        ))
    }

    /// The same operation on other operands of the same sorts.
    pub(crate) fn with_operands(&self, operands: Made<Self>) -> Self {
        if operands.is_empty() {
            self.clone()
        } else {
            Self::folded(self.operation().clone(), operands, self.sort())
        }
    }

    fn folded(operation: Operation, operands: impl IntoIterator<Item = Self>, sort: Sort) -> Self {
        let mut operands: Made<_> = operands.into_iter().collect();
        match (&operation, &mut operands[..]) {
            (Operation::Select, [condition, then, otherwise])
                if let Some(bit) = condition.constant() =>
            {
                return if bit != 0 { then.clone() } else { otherwise.clone() };
            }
            (Operation::Binary(BinaryOp::Shl | BinaryOp::Shr), [left, count])
                if let Some(bits) = count.constant() =>
            {
                *count = Self::number(left.word().shift_count(bits, count.word()), u32::SORT);
            }
            (Operation::Element(_, whole), indexes) => {
                for (index, length) in indexes.iter_mut().zip(whole.lengths()) {
                    if !is_in_range(index, length) {
                        return Self::number(0, sort);
                    } else if let Some(position) = index.constant() {
                        *index = Self::number(position, u32::SORT);
                    }
                }
            }
            _ => {}
        }
        let whole = Self::new(operation, operands, sort);
        let is_constant =
            whole.place().is_none() && whole.operands().iter().all(|it| it.constant().is_some());
        if is_constant { Self::number(whole.eval(&|_, _, _| 0), sort) } else { whole }
    }

    /// What has, before `place := value`, the value that this has after it.
    pub(crate) fn before(&self, place: &Self, value: &Self) -> Result<Self, Error> {
        let wide = Sort::of_word(WordType::unsigned(128));
        self.try_fold(&mut |part, operands| {
            let mut result = part.with_operands(operands.clone());
            let Some((_, whole)) = part.place().filter(|&it| Some(it) == place.place()) else {
                return Ok(result);
            };
            let (old, mut lengths) =
                (std::mem::replace(&mut result, value.clone()), whole.lengths());
            for (read, written) in operands.into_iter().zip(place.operands()) {
                let (read, length) = (read.cast(wide)?, lengths.next().unwrap_or(0));
                let is_inside =
                    read.clone().compare(Comparison::Less, Self::number(length as i128, wide))?;
                let is_same = read.compare(Comparison::Equal, written.clone().cast(wide)?)?;
                result = is_same.select(is_inside.select(result, old.clone())?, old.clone())?;
            }
            Ok(result)
        })
    }
}

/// Unless it is a constant that is not.
fn is_in_range(index: &Arithmetic, length: usize) -> bool {
    index.constant().is_none_or(|position| position.cast_unsigned() < length as u128)
}
