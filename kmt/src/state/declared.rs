//! The sorts that a variable can be declared with, and the elements of arrays.

use super::{Sort, SortKind, State, Value, Var, WordType};
use crate::base::{OrderedMap, distinct};
use kmt_syntax::{Family, MAX_DIMENSIONS, MAX_ELEMENTS, Scalar, abbreviate};
use std::sync::{Mutex, PoisonError};

/// An enum with more members than this is not named by all of them.
const MEMBERS_IN_A_NAME: usize = 6;

/// A sort is `Copy`, so the parts of one that is made at run time stay for good. Each is kept once.
static ENUMS: Mutex<OrderedMap<Vec<String>, Sort>> = Mutex::new(OrderedMap::new());
static ELEMENTS: Mutex<OrderedMap<String, Vec<&'static Sort>>> = Mutex::new(OrderedMap::new());

impl Sort {
    /// `ipv4`
    pub const IPV4: Sort = Sort(SortKind::Address(Family::Ipv4));
    /// `ipv6`
    pub const IPV6: Sort = Sort(SortKind::Address(Family::Ipv6));
    /// `mac`
    pub const MAC: Sort = Sort(SortKind::Address(Family::Mac));

    /// `u1` to `u128`.
    pub const fn unsigned(bits: u32) -> Option<Sort> {
        if matches!(bits, 1..=128) { Some(Self::of_word(WordType::unsigned(bits))) } else { None }
    }

    /// `i2` to `i128`.
    pub const fn signed(bits: u32) -> Option<Sort> {
        if matches!(bits, 2..=128) {
            Some(Self::of_word(WordType { bits, is_signed: true }))
        } else {
            None
        }
    }

    /// `enum { a, b }`, unless there is no member or one is given twice. Each distinct list is kept
    /// in memory until the program ends.
    pub fn enumeration(members: impl IntoIterator<Item = impl AsRef<str>>) -> Option<Sort> {
        let members: Vec<_> = members.into_iter().map(|it| it.as_ref().to_owned()).collect();
        (!members.is_empty() && distinct(&members).len() == members.len()).then_some(())?;
        let mut known = ENUMS.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(&sort) = known.get(&members) {
            return Some(sort);
        }
        let names = members.iter().map(|member| &*member.clone().leak()).collect::<Vec<_>>().leak();
        let sort = Sort(SortKind::Enum(name_of_enum(names, known.len()).leak(), names));
        known.insert(members, sort);
        Some(sort)
    }

    /// `[T; N]`, unless that has no values, more than 65,536 or more than 8 dimensions, or a variable
    /// cannot be declared as this sort.
    pub fn array(self, length: usize) -> Option<Sort> {
        self.fits_an_array(length).then_some(())?;
        let mut known = ELEMENTS.lock().unwrap_or_else(PoisonError::into_inner);
        let namesakes = known.get_or_default(self.written());
        let element = namesakes.iter().copied().find(|&&it| it.equals(self)).unwrap_or_else(|| {
            namesakes.push(Box::leak(Box::new(self)));
            namesakes[namesakes.len() - 1]
        });
        Some(Sort(SortKind::Array(element, length)))
    }

    pub(crate) const fn fits_an_array(self, length: usize) -> bool {
        self.scalar().layout().is_some()
            && self.dimensions() < MAX_DIMENSIONS
            && 1 <= length
            && length <= MAX_ELEMENTS / self.scalars()
    }

    pub(crate) const fn of_scalar(scalar: Scalar) -> Sort {
        match scalar {
            Scalar::Bool => Sort(SortKind::Bool),
            Scalar::Integer { bits, is_signed } => Self::of_word(WordType { bits, is_signed }),
            Scalar::Address(family) => Sort(SortKind::Address(family)),
        }
    }

    /// The sort of an array's elements, and how many there are.
    pub(crate) const fn row(self) -> Option<(Sort, usize)> {
        if let SortKind::Array(element, length) = self.kind() {
            Some((*element, length))
        } else {
            None
        }
    }

    /// What is left after all the indexes.
    pub(crate) const fn scalar(self) -> Sort {
        if let Some((element, _)) = self.row() { element.scalar() } else { self }
    }

    /// How many of those a value has.
    pub(crate) const fn scalars(self) -> usize {
        if let Some((element, length)) = self.row() { length * element.scalars() } else { 1 }
    }

    const fn dimensions(self) -> usize {
        if let Some((element, _)) = self.row() { 1 + element.dimensions() } else { 0 }
    }

    /// The length for each index, the outermost first.
    pub(crate) fn lengths(self) -> impl Iterator<Item = usize> {
        std::iter::successors(self.row(), |(element, _)| element.row()).map(|(_, length)| length)
    }

    /// `==`, which is quick for an enum with many members.
    pub(crate) fn equals(self, other: Sort) -> bool {
        match (self.kind(), other.kind()) {
            (SortKind::Enum(name, own), SortKind::Enum(their_name, theirs))
                if std::ptr::eq(own, theirs) =>
            {
                name == their_name
            }
            (SortKind::Array(own, length), SortKind::Array(theirs, their_length)) => {
                length == their_length && own.equals(*theirs)
            }
            _ => self == other,
        }
    }

    /// As a declaration has it.
    pub(crate) fn written(self) -> String {
        match (self.kind(), self.word()) {
            (_, Some(WordType { bits, is_signed })) => {
                Scalar::Integer { bits, is_signed }.to_string()
            }
            (SortKind::Bool, _) => "bool".into(),
            (SortKind::Address(family), _) => family.name().into(),
            (SortKind::Enum(name, _), _) => name.into(),
            (SortKind::Array(element, length), _) => format!("[{}; {length}]", element.written()),
            _ => self.to_string(),
        }
    }
}

/// No two enums that are made at run time have the same name, so types can be told apart by it.
fn name_of_enum(members: &[&str], number: usize) -> String {
    let first = members.iter().take(MEMBERS_IN_A_NAME).map(|member| Var::new(member).to_string());
    let listed = first.collect::<Vec<_>>().join(", ");
    match abbreviate(&listed) {
        shown if shown == listed && members.len() <= MEMBERS_IN_A_NAME => {
            format!("enum {{ {shown} }}")
        }
        shown => format!("enum #{} {{ {shown}, ... }}", number + 1),
    }
}

impl State {
    /// What `var` holds at these indexes, if it is set and they are in range.
    pub(crate) fn element(&self, var: &Var, indexes: &[i128]) -> Option<&Value> {
        indexes.iter().try_fold(self.value(var)?, |array, &index| match array {
            Value::Array(elements) => elements.get(usize::try_from(index).ok()?),
            _ => None,
        })
    }

    /// Out of range, it does nothing. The variable is of the sort `whole`.
    pub(crate) fn set_element(
        &mut self,
        (var, whole): (&Var, Sort),
        indexes: &[i128],
        value: Value,
    ) {
        if indexes.is_empty() {
            return self.set_value(var, value);
        } else if !matches!(self.value(var), Some(Value::Array(_))) {
            self.set_value(var, whole.nth(0));
        }
        let slot = self.value_mut(var).and_then(|array| {
            indexes.iter().try_fold(array, |array, &index| match array {
                Value::Array(elements) => elements.get_mut(usize::try_from(index).ok()?),
                _ => None,
            })
        });
        if let Some(slot) = slot {
            *slot = value;
        }
    }
}
