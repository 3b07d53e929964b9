//! The values of a variable that is tested against ranges, in classes that no test tells apart.

use super::{Code, CompiledTerm, Label};
use crate::base::{Budget, List, Work};
use crate::language::VarId;
use crate::state::{Domain, Name, Nat, Sort, SortKind, Value};
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// The position of a number or an address among the values of its sort.
pub(super) type Rank = u128;

/// Where numbers and addresses share a sort, the addresses begin here.
const ADDRESSES: Rank = 1 << 64;

/// The ranks from one to another, both included. It is not empty.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Span {
    pub(super) first: Rank,
    pub(super) last: Rank,
}

impl Span {
    pub(super) fn only(rank: Rank) -> Self {
        Self { first: rank, last: rank }
    }

    pub(super) fn includes(self, other: Span) -> bool {
        self.first <= other.first && other.last <= self.last
    }

    pub(super) fn overlaps(self, other: Span) -> bool {
        self.first <= other.last && other.first <= self.last
    }

    /// The ranks at which a test of it changes its value.
    pub(super) fn cuts(self) -> impl Iterator<Item = Rank> {
        [self.first].into_iter().chain(self.last.checked_add(1))
    }
}

pub(super) fn rank_of(sort: Sort, value: &Value) -> Option<Rank> {
    match (sort.kind(), value) {
        (SortKind::Constants, Value::Nat(number)) => number.to_u64().map(Rank::from),
        (SortKind::Constants, Value::Address(it)) => Some(ADDRESSES + Rank::from(it.to_bits())),
        _ => Some(sort.number()?.ordinal(sort.bits_of(value)?)),
    }
}

fn value_at(sort: Sort, rank: Rank) -> Value {
    match (sort.number(), rank.checked_sub(ADDRESSES)) {
        (Some(word), _) => sort.of_bits(word.at_ordinal(rank)),
        (None, None) => Value::Nat(Nat::from_u128(rank)),
        (None, Some(bits)) => Value::Address((bits as u32).into()),
    }
}

fn last_rank(sort: Sort) -> Rank {
    sort.number().map_or(ADDRESSES + Rank::from(u32::MAX), |word| word.last_ordinal())
}

/// From 0 up, each rank at which another of the rules is the first to apply, and where that leads.
pub(super) fn first_matches(
    rules: &[(Span, Label)],
    otherwise: Label,
    budget: &Budget,
) -> Work<List<(Rank, Label)>> {
    budget.ticks(16 * rules.len())?;
    let mut unmet: List<_> = (0..rules.len()).collect();
    unmet.sort_unstable_by_key(|&position| Reverse(rules[position].0.first));
    let mut cuts: List<_> = rules.iter().flat_map(|rule| rule.0.cuts()).chain([0]).collect();
    cuts.sort_unstable();
    let (mut begun, mut matches) = (BinaryHeap::new(), List::<(Rank, Label)>::new());
    for cut in cuts {
        while unmet.last().is_some_and(|&position| rules[position].0.first <= cut) {
            begun.extend(unmet.pop().map(Reverse));
        }
        while begun.peek().is_some_and(|&Reverse(position)| rules[position].0.last < cut) {
            begun.pop();
        }
        let target = begun.peek().map_or(otherwise, |&Reverse(position)| rules[position].1);
        if matches.last().is_none_or(|last| last.1 != target) {
            matches.push((cut, target));
        }
    }
    Ok(matches)
}

impl CompiledTerm {
    /// Gives a code to each class of values that the term does not name. The tests of the variable's
    /// ranges change only at `cuts`.
    pub(super) fn complete(&mut self, var: VarId, cuts: List<Rank>, budget: &Budget) -> Work {
        let (sort, values) = (self.variables.get(var).sort, &mut self.values[var.index()]);
        let is_named = |value: &Value| self.codes.contains_key(&(var, value.clone()));
        if cuts.is_empty() {
            values.extend(sort.unnamed(0, is_named).next());
            return Ok(());
        }
        budget.ticks(16 * (cuts.len() + values.len()))?;
        let (spans, is_mixed) = (&mut self.spans[var.index()], sort.kind() == SortKind::Constants);
        spans.extend(values.iter().map(|value| rank_of(sort, value).map(Span::only)));
        let has_addresses = is_mixed && cuts.iter().any(|&cut| cut > ADDRESSES);
        let mut cuts = cuts.into_vec();
        cuts.extend(spans.iter().flatten().flat_map(|span| span.cuts()));
        cuts.extend([0].into_iter().chain(is_mixed.then_some(ADDRESSES)));
        cuts.retain(|&cut| cut <= last_rank(sort));
        cuts.sort_unstable();
        cuts.dedup();
        let lasts = cuts[1..].iter().map(|next| next - 1).chain([last_rank(sort)]);
        let mut classes: List<_> =
            cuts.iter().zip(lasts).map(|(&first, last)| Span { first, last }).collect();
        if has_addresses {
            // A witness should show an address.
            classes.rotate_left(cuts.partition_point(|&cut| cut < ADDRESSES));
        }
        for class in classes {
            let value = value_at(sort, class.first);
            if !is_named(&value) {
                values.push(value);
                spans.push(Some(class));
            }
        }
        values.extend(Name::SORT.unnamed(0, is_named).next().filter(|_| is_mixed));
        spans.pad_to(values.len(), None);
        Ok(())
    }

    /// The values that a code stands for, if the variable is tested against ranges and it is no name.
    pub(super) fn span(&self, var: VarId, code: Code) -> Option<Span> {
        *self.spans[var.index()].get(code.index())?
    }
}
