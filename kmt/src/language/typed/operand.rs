//! The fields of a primitive over declared variables.

use super::{Matched, Variables};
use crate::base::{Error, ErrorKind};
use crate::language::{Arithmetic, BinaryOp, Comparison, Typing, UnaryOp};
use crate::state::{Domain, Sort, State, Value, Var, padded};
use std::fmt;
use std::hash::{Hash, Hasher};
use std::marker::PhantomData;
use std::ops::RangeInclusive;

/// A variable of `V`, a constant, or an expression over those. It has a type, and is no array.
///
/// Operators mean what they do in an [`Expression`](crate::Expression), and constants are folded.
/// Where types do not fit, a method gives an error of the kind [`Sort`](ErrorKind::Sort).
pub struct Operand<V = State>(pub(crate) Arithmetic, pub(crate) PhantomData<fn() -> V>);

/// A variable of `V`, or an element of one. As a field of an action, it is what that writes.
pub struct Place<V = State>(pub(crate) Arithmetic, pub(crate) PhantomData<fn() -> V>);

/// The right side of `=`: an operand, a range, a prefix or a set.
pub struct Values<V = State>(pub(crate) Matched, pub(crate) PhantomData<fn() -> V>);

/// A field that takes only an integer or an address. All other such fields of a spelling have its type.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Integral<T>(pub T);

/// A field that takes only a boolean.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Boolean<T>(pub T);

/// A field that takes an integer of a type of its own, as the count of a shift does.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Count<T>(pub T);

fn misfit(message: String) -> Error {
    Error::new(ErrorKind::Sort, message)
}

fn bits_of(value: &Value, sort: Sort) -> Result<i128, Error> {
    sort.must_meet(sort)?;
    sort.bits_of(value)
        .ok_or_else(|| misfit(format!("`{value}` is no value of `{}`", sort.written())))
}

impl<V> Operand<V> {
    fn new(arithmetic: Arithmetic) -> Self {
        Self(arithmetic, PhantomData)
    }

    /// A constant of the type `sort`.
    pub fn constant(sort: Sort, value: &Value) -> Result<Self, Error> {
        Ok(Self::new(Arithmetic::number(bits_of(value, sort)?, sort)))
    }

    /// The integer or the address of the type `sort` that has these low bits.
    pub fn from_bits(sort: Sort, bits: u128) -> Result<Self, Error> {
        sort.must_be_number().map(|()| Self::new(Arithmetic::number(bits.cast_signed(), sort)))
    }

    /// Its type.
    pub fn sort(&self) -> Sort {
        self.0.sort()
    }

    /// `operator self`. On a boolean, `!` is "not".
    pub fn unary(&self, operator: UnaryOp) -> Result<Self, Error> {
        self.0.clone().checked_unary(operator).map(Self::new)
    }

    /// `self operator right`. On booleans, `&` and `|` are `&&` and `||`.
    pub fn binary(&self, operator: BinaryOp, right: &Self) -> Result<Self, Error> {
        self.0.clone().checked_binary(operator, right.0.clone()).map(Self::new)
    }

    /// The boolean that says whether the two compare so.
    pub fn compare(&self, comparison: Comparison, right: &Self) -> Result<Self, Error> {
        self.0.clone().compare(comparison, right.0.clone()).map(Self::new)
    }

    /// `self as sort`
    pub fn cast(&self, sort: Sort) -> Result<Self, Error> {
        self.0.clone().cast(sort).map(Self::new)
    }

    /// `if self { then } else { otherwise }`
    pub fn select(&self, then: &Self, otherwise: &Self) -> Result<Self, Error> {
        self.0.clone().select(then.0.clone(), otherwise.0.clone()).map(Self::new)
    }

    /// Its value in `state`.
    pub fn eval(&self, state: &State) -> Value {
        self.sort().of_bits(self.0.eval_in(state))
    }

    /// Fails unless the values have its type.
    pub fn must_meet(&self, values: &Values<V>) -> Result<(), Error> {
        self.sort().must_meet(values.0.sort())
    }
}

impl<V> From<bool> for Operand<V> {
    fn from(value: bool) -> Self {
        Self::new(Arithmetic::number(value.into(), bool::SORT))
    }
}

impl Place<State> {
    /// A variable that is declared at run time. Within one query, a name has one type.
    pub fn declare(name: impl AsRef<str>, sort: Sort) -> Result<Self, Error> {
        sort.scalar()
            .must_meet(sort.scalar())
            .map(|()| Self(Arithmetic::var(Var::new(name), sort), PhantomData))
    }
}

impl<V: Variables> Place<V> {
    /// The field of `V` with this name, if there is one.
    ///
    /// ```
    /// use kmt::{Variables, assert_same, typed::Place};
    /// use kmt_theories::Typed;
    ///
    /// #[derive(Variables)]
    /// struct Pair {
    ///     x: u8,
    ///     y: u8,
    /// }
    ///
    /// let [x, y] = ["x", "y"].map(|name| Place::<Pair>::field(name).unwrap());
    /// let copy = Typed::assign(x, y.read()?)?;
    /// assert_same!(<Typed<Pair>> #copy, x := y);
    /// # Ok::<(), kmt::Error>(())
    /// ```
    pub fn field(name: &str) -> Option<Self> {
        let &(_, sort) = V::__DECLARED?.iter().find(|(own, _)| *own == name)?;
        Some(Self(Arithmetic::var(Var::new(name), sort), PhantomData))
    }
}

impl<V> Place<V> {
    /// Its type.
    pub fn sort(&self) -> Sort {
        self.0.sort()
    }

    /// `self[index]`. A constant index must be in range.
    pub fn at(&self, index: &Operand<V>) -> Result<Self, Error> {
        Ok(Self(self.0.at(index.0.clone())?, PhantomData))
    }

    /// What it holds, unless that is an array.
    pub fn read(&self) -> Result<Operand<V>, Error> {
        self.sort().must_meet(self.sort()).map(|()| Operand::new(self.0.clone()))
    }
}

impl<V> Values<V> {
    /// The constants of the type `sort` in any of the ranges. Only numbers and addresses have ranges
    /// with two different ends.
    pub fn ranges(
        sort: Sort,
        ranges: impl IntoIterator<Item = RangeInclusive<Value>>,
    ) -> Result<Self, Error> {
        sort.must_meet(sort)?;
        let ordinal =
            |end| bits_of(end, sort).map(|bits| sort.layout().map_or(0, |word| word.ordinal(bits)));
        let ranges: Vec<_> = ranges.into_iter().collect();
        let ends = ranges
            .iter()
            .map(|range| Ok((ordinal(range.start())?, ordinal(range.end())?)))
            .collect::<Result<Vec<_>, Error>>()?;
        if ends.iter().any(|(low, high)| low != high) {
            sort.must_be_number()?;
        }
        Ok(Self(Matched::of_ranges(sort, &ends), PhantomData))
    }

    /// `F` for `T`, and `T` for `F`, so that `b != T` can be written `b = F`. Any other has none.
    pub fn other_boolean(&self) -> Option<Self> {
        let Matched::Operand(operand) = &self.0 else { return None };
        Some(
            Operand::from(operand.constant().filter(|_| operand.sort() == bool::SORT)? == 0).into(),
        )
    }
}

impl<V> From<Operand<V>> for Values<V> {
    fn from(operand: Operand<V>) -> Self {
        Self(Matched::Operand(operand.0), PhantomData)
    }
}

/// A derive would ask each of these of `V` too.
macro_rules! plain_data {
    ($($Type:ident: |$this:ident| $matched:expr;)*) => {$(
        impl<V> Clone for $Type<V> {
            fn clone(&self) -> Self {
                Self(self.0.clone(), PhantomData)
            }
        }

        impl<V> PartialEq for $Type<V> {
            fn eq(&self, other: &Self) -> bool {
                self.0 == other.0
            }
        }

        impl<V> Eq for $Type<V> {}

        impl<V> Hash for $Type<V> {
            fn hash<H: Hasher>(&self, hasher: &mut H) {
                self.0.hash(hasher);
            }
        }

        impl<V> fmt::Display for $Type<V> {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                let $this = self.0.clone();
                padded(f, &|f| $matched.write(f, Typing::Known, false))
            }
        }

        impl<V> fmt::Debug for $Type<V> {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                fmt::Display::fmt(self, f)
            }
        }
    )*};
}

plain_data! {
    Operand: |operand| Matched::Operand(operand.clone());
    Place: |place| Matched::Operand(place.clone());
    Values: |values| values;
}
