//! Sample arguments over declared variables.

use crate::language::notation::{Form, Need, Role, TypedHole};
use crate::language::typed::Matched;
use crate::language::{Arithmetic, BinaryOp};
use crate::state::{Domain, Sort, Var};

/// All the holes of a form get samples of one type: that of the first variable which suits them all.
pub(super) fn samples(hole: TypedHole, form: &Form) -> Vec<Matched> {
    let suits = |sort: Sort| {
        form.holes.iter().filter_map(|hole| hole.typed()).all(|hole| match (hole.need, hole.role) {
            (Need::Number, _) | (_, Role::Count) => sort.number().is_some(),
            (Need::Boolean, _) => sort == bool::SORT,
            (Need::Any, _) => true,
        })
    };
    // Text has no other variables than those that the theory declares, so a sample with one would not read back.
    let places = hole
        .variables
        .into_iter()
        .flatten()
        .filter_map(|&(name, sort)| first_scalar(Arithmetic::var(Var::new(name), sort)));
    let mut places: Vec<_> = places.filter(|place| suits(place.sort())).collect();
    let Some(first) = places.first().cloned() else { return Vec::new() };
    places.retain(|place| place.sort() == first.sort());
    places.truncate(3);
    let (sort, constant) =
        (first.sort(), Arithmetic::number(first.sort().number().is_some().into(), first.sort()));
    let mut samples: Vec<_> = places.into_iter().map(Matched::Operand).collect();
    if hole.role != Role::Place {
        samples.extend(
            [constant.clone()]
                .into_iter()
                .chain(first.checked_binary(BinaryOp::Add, constant))
                .map(Matched::Operand),
        );
    }
    if hole.role == Role::Values
        && let Some(word) = sort.number()
    {
        samples.push(Matched::of_ranges(sort, &[(0, word.last_ordinal() / 2)]));
    }
    samples
}

fn first_scalar(place: Arithmetic) -> Option<Arithmetic> {
    if place.sort().row().is_some() {
        first_scalar(place.at(Arithmetic::number(0, u32::SORT)).ok()?)
    } else {
        Some(place)
    }
}
