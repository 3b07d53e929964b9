//! What a test says of declared variables.

use crate::base::Error;
use crate::language::notation::{Argument, Hole};
use crate::language::{
    AnyTheory, Arithmetic, Compared, Comparison, KeptPrimitive, Layer, ShapeKind,
};
use crate::state::{Sort, State, Value};
use smallvec::{SmallVec, smallvec};
use std::hash::{Hash, Hasher};
use std::sync::Arc;

/// Constants of one sort, as the [ordinals](crate::state::WordType::ordinal) of the first and the last of each range.
#[derive(Clone, Debug)]
pub struct Ranges {
    pub(crate) sort: Sort,
    pub(crate) ends: Arc<[(u128, u128)]>,
}

/// The ends of some ranges, which are mostly one.
type Ends = SmallVec<[(u128, u128); 1]>;

/// An argument of a primitive over declared variables.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Matched {
    /// One value.
    Operand(Arithmetic),
    /// Any other number of values.
    Ranges(Ranges),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Condition {
    Compared(Compared),
    Among(Arithmetic, Ranges),
}

impl PartialEq for Ranges {
    fn eq(&self, other: &Self) -> bool {
        self.sort.equals(other.sort) && self.ends == other.ends
    }
}

impl Eq for Ranges {}

impl Hash for Ranges {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        self.ends.hash(hasher);
    }
}

impl Ranges {
    pub(crate) fn value(&self, ordinal: u128) -> Value {
        self.sort.of_bits(self.sort.layout().map_or(0, |word| word.at_ordinal(ordinal)))
    }
}

impl Matched {
    pub(crate) fn of_ranges(sort: Sort, ends: &[(u128, u128)]) -> Self {
        match (ends, sort.layout()) {
            (&[(low, high)], Some(word)) if low == high => {
                Self::Operand(Arithmetic::number(word.at_ordinal(low), sort))
            }
            _ => Self::Ranges(Ranges { sort, ends: ends.into() }),
        }
    }

    pub(crate) fn sort(&self) -> Sort {
        match self {
            Self::Operand(operand) => operand.sort(),
            Self::Ranges(ranges) => ranges.sort,
        }
    }

    pub(crate) fn constants(&self) -> Vec<Value> {
        match self {
            Self::Operand(operand) => {
                operand.numbers().map(|(bits, sort)| sort.of_bits(bits)).collect()
            }
            Self::Ranges(ranges) => ranges
                .ends
                .iter()
                .flat_map(|&(low, high)| [low, high])
                .map(|end| ranges.value(end))
                .collect(),
        }
    }
}

impl Condition {
    pub(crate) fn among(left: Arithmetic, values: Matched) -> Self {
        match values {
            Matched::Operand(right) => {
                Self::Compared(Compared { left, comparison: Comparison::Equal, right })
            }
            Matched::Ranges(ranges) => Self::Among(left, ranges),
        }
    }

    fn sides(&self) -> (&Arithmetic, Matched) {
        match self {
            Self::Compared(Compared { left, right, .. }) => (left, Matched::Operand(right.clone())),
            Self::Among(left, ranges) => (left, Matched::Ranges(ranges.clone())),
        }
    }

    pub(crate) fn operands(&self) -> impl Iterator<Item = &Arithmetic> {
        match self {
            Self::Compared(Compared { left, right, .. }) => [Some(left), Some(right)],
            Self::Among(left, _) => [Some(left), None],
        }
        .into_iter()
        .flatten()
    }

    /// Fails unless its two sides have one sort.
    pub(crate) fn check(&self) -> Result<(), Error> {
        match self {
            Self::Compared(Compared { left, right, .. }) => left.sort().must_meet(right.sort()),
            Self::Among(left, ranges) => left.sort().must_meet(ranges.sort),
        }
    }

    /// The steps of one evaluation.
    pub(crate) fn cost(&self) -> usize {
        let ranges = if let Self::Among(_, ranges) = self { ranges.ends.len() } else { 0 };
        self.operands().map(Arithmetic::cost).sum::<usize>() + ranges
    }

    pub(crate) fn holds(&self, state: &State) -> bool {
        match self {
            Self::Compared(compared) => compared.holds(state),
            Self::Among(operand, ranges) => {
                let ordinal = operand.word().ordinal(operand.eval_in(state));
                ranges.ends.iter().any(|&(low, high)| (low..=high).contains(&ordinal))
            }
        }
    }

    /// If it compares a fixed place with constants: that place, and the ranges of which it holds.
    pub(crate) fn as_ranges(&self) -> Option<(&Arithmetic, Ends)> {
        let (place, ends) = match self {
            Self::Among(place, ranges) => {
                (place, ranges.ends.iter().copied().filter(|(low, high)| low <= high).collect())
            }
            Self::Compared(Compared { left, comparison, right }) => {
                let (place, bits) = right
                    .constant()
                    .map(|it| (left, it))
                    .or(left.constant().map(|it| (right, it)))?;
                let (ordinal, last) = (place.word().ordinal(bits), place.word().last_ordinal());
                (
                    place,
                    match (comparison, right.constant().is_some()) {
                        (Comparison::Equal, _) => smallvec![(ordinal, ordinal)],
                        _ if place.sort().number().is_none() => return None,
                        (Comparison::Less, true) | (Comparison::Greater, false) => {
                            ordinal.checked_sub(1).map(|high| (0, high)).into_iter().collect()
                        }
                        _ => (ordinal < last).then(|| (ordinal + 1, last)).into_iter().collect(),
                    },
                )
            }
        };
        place.is_fixed_place().then_some((place, ends))
    }

    /// The value, if it says that a whole variable has one.
    pub(crate) fn as_equality(&self) -> Option<Value> {
        let Self::Compared(Compared { left, comparison: Comparison::Equal, right }) = self else {
            return None;
        };
        let is_variable =
            left.place().is_some() && left.operands().is_empty() && self.check().is_ok();
        Some(right.sort().of_bits(right.constant().filter(|_| is_variable)?))
    }

    pub(crate) fn try_map(
        &self,
        mut map: impl FnMut(&Arithmetic) -> Result<Arithmetic, Error>,
    ) -> Result<Self, Error> {
        Ok(match self {
            Self::Compared(Compared { left, comparison, right }) => Self::Compared(Compared {
                left: map(left)?,
                comparison: *comparison,
                right: map(right)?,
            }),
            Self::Among(operand, ranges) => Self::Among(map(operand)?, ranges.clone()),
        })
    }

    /// The theory's test that says just this, if it has one.
    pub(crate) fn primitive(&self, theory: &dyn AnyTheory) -> Option<KeptPrimitive> {
        let (left, right) = self.sides();
        let arguments = [Matched::Operand(left.clone()), right].map(Argument::Typed);
        let mut forms = theory.table().all_forms().filter(|(_, form)| {
            form.is_test && matches!(form.holes, [Hole::Typed(_), Hole::Typed(_)])
        });
        forms.find_map(|(id, _)| match theory.build(id, arguments.to_vec())?.layer() {
            Layer::Primitive(test) if matches!(test.shape_kind(), ShapeKind::Declared(said) if said == *self) => Some(test.keep()),
            _ => None,
        })
    }
}
