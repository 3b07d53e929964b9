//! A set of addresses as few prefixes, of which some have exceptions. Without those, every address but
//! one would take 32.

use crate::arena::{ADDRESSES, Arena, CellId, CellKind, Formula, Key, NAMES};
use std::rc::Rc;

/// From the first up to the second.
type Keys = (Key, Key);

enum Phrase {
    Nothing,
    Either([Counted; 2]),
    AllBut(Keys, Counted),
}

/// With its number of prefixes.
#[derive(Clone)]
struct Counted(usize, Rc<Phrase>);

/// The test that a named or mixed cell's key lies in one of these ascending ranges.
pub(super) fn any_of(arena: &mut Arena, cell: CellId, mut ranges: Vec<Keys>) -> Formula {
    let mut cases = Vec::new();
    let has_prefixes =
        matches!(arena.cells.kind(cell), CellKind::Mixed { space, .. } if space.has_prefixes);
    if has_prefixes {
        let clipped = |(low, high): Keys| {
            ranges.iter().map(move |it| (it.0.max(low), it.1.min(high))).filter(|it| it.0 < it.1)
        };
        let addresses = Vec::from_iter(clipped((ADDRESSES, NAMES)));
        arena.budget.spend(64 * addresses.len());
        ranges = clipped((0, ADDRESSES)).chain(clipped((NAMES, Key::MAX))).collect();
        let [inside, _] =
            shortest((ADDRESSES, NAMES), &addresses, &Counted(0, Rc::new(Phrase::Nothing)));
        cases.push(formula(arena, cell, &inside));
    }
    for (from, end) in ranges {
        cases.extend(arena.atoms_between(cell, from, end).into_iter().map(Formula::of_atom));
    }
    arena.formulas.any(cases)
}

/// For the keys of a prefix that lie in the ranges, each of which meets it, and for its other keys.
fn shortest(prefix @ (from, end): Keys, ranges: &[Keys], nothing: &Counted) -> [Counted; 2] {
    let all_but =
        |rest: &Counted| Counted(1 + rest.0, Rc::new(Phrase::AllBut(prefix, rest.clone())));
    match *ranges {
        [] => return [nothing.clone(), all_but(nothing)],
        [only] if only.0 <= from && end <= only.1 => return [all_but(nothing), nothing.clone()],
        _ => {}
    }
    let middle = from + (end - from) / 2;
    let low =
        shortest((from, middle), &ranges[..ranges.partition_point(|it| it.0 < middle)], nothing);
    let high =
        shortest((middle, end), &ranges[ranges.partition_point(|it| it.1 <= middle)..], nothing);
    let halves = [0, 1].map(|it| {
        Counted(
            low[it].0 + high[it].0,
            Rc::new(Phrase::Either([low[it].clone(), high[it].clone()])),
        )
    });
    [0, 1].map(|it| {
        if 1 + halves[1 - it].0 < halves[it].0 {
            all_but(&halves[1 - it])
        } else {
            halves[it].clone()
        }
    })
}

fn formula(arena: &mut Arena, cell: CellId, phrase: &Counted) -> Formula {
    let (mut cases, mut waiting) = (Vec::new(), vec![phrase]);
    while let Some(phrase) = waiting.pop() {
        match &*phrase.1 {
            Phrase::Nothing => {}
            Phrase::Either(halves) => waiting.extend(halves.iter().rev()),
            Phrase::AllBut((from, end), rest) => {
                let (all, rest) =
                    (arena.atoms_between(cell, *from, *end)[0], formula(arena, cell, rest));
                cases.push(arena.formulas.and(Formula::of_atom(all), !rest));
            }
        }
    }
    arena.formulas.any(cases)
}
