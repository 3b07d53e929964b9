//! Sample values of each sort, and states made of them. No other file here knows the sorts.

use super::combine::{Spread, picked};
use super::subject::Primitive;
use crate::base::Arrange;
use crate::language::VariableTable;
use crate::language::notation::MAX_CONSTANT;
use crate::state::{Domain, Name, Sort, SortKind, State, Value, Var};

/// A sort with no more values than this is small: all of them can be tried.
pub(super) const SMALL: u64 = 1 << 16;

/// The value that is `distance` further on, for values that are in a row.
pub(super) fn shifted(value: &Value, distance: i128) -> Option<Value> {
    Value::of_integer(value.to_integer()? + distance)
}

/// The values that `value` is made of.
pub(super) fn scalars(value: &Value) -> Vec<&Value> {
    match value {
        Value::Set(members) => members.iter().flat_map(scalars).collect(),
        Value::Map(entries) => entries.keys().chain(entries.values()).flat_map(scalars).collect(),
        scalar => vec![scalar],
    }
}

/// Whether it has a number that needs more than 32 bits.
pub(super) fn is_huge(value: &Value) -> bool {
    let is_huge = |scalar: &Value| match scalar {
        Value::Nat(number) => *number > u64::from(u32::MAX),
        Value::Negative { number } => *number < i32::MIN.into(),
        _ => false,
    };
    scalars(value).into_iter().any(is_huge)
}

/// How many values the sort has, if it is small.
pub(super) fn small_size(sort: Sort) -> Option<u64> {
    sort.size().filter(|&size| size <= SMALL)
}

pub(super) fn is_finite(sort: Sort) -> bool {
    match sort.kind() {
        SortKind::Wide(_) | SortKind::Address(_) | SortKind::Array(..) => true,
        SortKind::Set(members) => is_finite(*members),
        SortKind::Map(keys, stored) => is_finite(*keys) && is_finite(*stored),
        _ => sort.size().is_some() || sort.greatest().is_some(),
    }
}

pub(super) fn is_numeric(sort: Sort) -> bool {
    sort.least().is_some() || sort.kind() == SortKind::Constants
}

/// Which values to try, of whatever sort.
#[derive(Clone)]
pub(super) struct Marks {
    /// Each is tried in the sorts that have it. Sorted, with no repeats.
    listed: Vec<Value>,
    /// How many of the first values of a small sort of numbers are tried as well.
    numbers: u64,
    /// Likewise for any other small sort.
    variants: u64,
    /// Whether each sort's ends are tried as well.
    has_ends: bool,
    /// No listed number is larger, and a sort that goes on is taken to end here.
    ceiling: u64,
}

impl Marks {
    /// Both booleans, and nothing else.
    pub(super) const NONE: Self =
        Self { listed: Vec::new(), numbers: 0, variants: 2, has_ends: false, ceiling: u64::MAX };

    /// These numbers and names, an address, and every variant.
    pub(super) fn of(numbers: &[u64], names: &[&str]) -> Self {
        let names = names.iter().map(|name| Value::Name(Name::new(name)));
        let others = names.chain([Value::Address([10, 0, 0, 1].into())]);
        Self { variants: SMALL, ..Self::NONE }.with(numbers.iter().map(u64::to_value).chain(others))
    }

    /// The first `count` values of each small sort, in place of those that it had.
    pub(super) fn with_first(&self, count: u64) -> Self {
        Self { numbers: count, variants: count, ..self.clone() }
    }

    pub(super) fn with_ends(&self) -> Self {
        Self { has_ends: true, ..self.clone() }
    }

    pub(super) fn up_to(&self, ceiling: u64) -> Self {
        Self { ceiling: ceiling.min(self.ceiling), ..self.clone() }
    }

    pub(super) fn with(&self, values: impl IntoIterator<Item = Value>) -> Self {
        let mut marks = self.clone();
        marks.listed.extend(values);
        marks.listed.arrange();
        marks.listed.dedup();
        marks
    }

    /// With `values` and the neighbours of each.
    pub(super) fn around(&self, values: &[Value]) -> Self {
        let neighbours = values.iter().flat_map(|value| [shifted(value, -1), shifted(value, 1)]);
        self.with(values.iter().cloned().chain(neighbours.flatten()))
    }

    /// The values to try, smallest first. There is at least one.
    pub(super) fn values(&self, sort: Sort) -> Vec<Value> {
        match sort.kind() {
            SortKind::Array(element, length) => self
                .inner()
                .values(*element)
                .into_iter()
                .map(|value| Value::Array(vec![value; length]))
                .collect(),
            SortKind::Set(members) => sets(&self.inner().values(*members)),
            SortKind::Map(keys, stored) => {
                let mut values = self.inner().values(*stored);
                values.retain(|value| *value != stored.nth(0));
                maps(&self.inner().values(*keys), &values)
            }
            _ => self.scalars(sort),
        }
    }

    /// What goes into sets and maps, which have too many values to try them all.
    fn inner(&self) -> Self {
        Self { numbers: 0, variants: self.variants.min(8), ..self.clone() }
    }

    fn scalars(&self, sort: Sort) -> Vec<Value> {
        let wanted = if is_numeric(sort) { self.numbers } else { self.variants };
        let first = small_size(sort).map_or(0, |size| size.min(wanted));
        let mut values: Vec<_> = (0..first).map(|index| sort.nth(index)).collect();
        if small_size(sort) == Some(first) {
            return values;
        }
        let ends = if self.has_ends { self.ends(sort) } else { Vec::new() };
        let is_wanted = |value: &&Value| {
            sort.contains(value)
                && value.to_integer().is_none_or(|integer| integer.abs() <= self.ceiling.into())
                && !values.contains(value)
        };
        let mut others: Vec<_> =
            self.listed.iter().chain(&ends).filter(is_wanted).cloned().collect();
        others.arrange();
        others.dedup();
        values.extend(others);
        if values.is_empty() {
            values.push(sort.nth(0));
        }
        values
    }

    /// The first and last values, each with its neighbour.
    fn ends(&self, sort: Sort) -> Vec<Value> {
        // Where overflow wraps in silence, `old + 1` on a `u64` would be taken for a fault.
        let far = if cfg!(all(debug_assertions, panic = "unwind")) { u64::MAX } else { 1 << 20 };
        let last = match (sort.kind(), sort.size()) {
            (SortKind::Signed(max), size) => {
                let reach =
                    i128::from(if size.is_some() { u64::MAX } else { far }.min(self.ceiling));
                let (least, greatest) = ((-1 - i128::from(max)).max(-reach), reach.min(max.into()));
                let ends = [least, least + 1, -1, 0, 1, greatest - 1, greatest];
                return ends.into_iter().filter_map(Value::of_integer).collect();
            }
            (_, Some(size)) if !is_numeric(sort) => size.saturating_sub(1),
            (_, Some(size)) => (size - 1).min(self.ceiling),
            (SortKind::UpTo(_), None) => far.min(self.ceiling),
            (SortKind::Naturals | SortKind::Constants, _) => {
                far.min(self.ceiling).min(MAX_CONSTANT)
            }
            _ => 1,
        };
        [0, last.min(1), last.saturating_sub(1), last].map(|index| sort.nth(index)).into()
    }

    /// States over the variables of the primitives.
    pub(super) fn states(&self, primitives: &[Primitive], spread: Spread) -> Vec<State> {
        let variables = variables_of(primitives);
        let pools: Vec<_> = variables.iter().map(|&(_, sort)| self.values(sort)).collect();
        let state = |positions: &Vec<usize>| {
            let mut state = State::new();
            for ((var, _), value) in variables.iter().zip(picked(&pools, positions)) {
                state.set_value(var, value.clone());
            }
            state
        };
        spread.over(&pools).iter().map(state).collect()
    }
}

/// None, all, and each alone.
fn sets(members: &[Value]) -> Vec<Value> {
    let set = |members: &[Value]| Value::Set(members.iter().cloned().collect());
    [set(&[]), set(members)].into_iter().chain(members.chunks(1).map(set)).collect()
}

/// No entry, the same value under every key, and each key and each value in an entry alone.
fn maps(keys: &[Value], stored: &[Value]) -> Vec<Value> {
    let map = |keys: &[Value], value: &Value| {
        Value::map(keys.iter().map(|key| (key.clone(), value.clone())).collect())
    };
    let everywhere = stored.iter().take(4).map(|value| map(keys, value));
    let entries = keys.chunks(1).cycle().zip(stored.iter().cycle());
    let alone = entries.take(keys.len().max(stored.len())).map(|(key, value)| map(key, value));
    [Value::Map(Default::default())].into_iter().chain(everywhere).chain(alone).collect()
}

/// Each variable that the primitives mention, once.
pub(super) fn variables_of(primitives: &[Primitive]) -> Vec<(&Var, Sort)> {
    let mut variables: Vec<(&Var, Sort)> = Vec::new();
    for mention in primitives.iter().flat_map(|primitive| &primitive.footprint().mentions) {
        if variables.iter().all(|(var, _)| **var != mention.var) {
            variables.push((&mention.var, mention.sort));
        }
    }
    variables
}

/// The constants in the primitives.
pub(super) fn constants_of(primitives: &[Primitive]) -> Vec<Value> {
    let mut constants = Vec::new();
    for primitive in primitives {
        match primitive.is_a_test().then(|| primitive.compared()).flatten() {
            Some(compared) => constants.extend(compared),
            None => {
                constants.extend(primitive.constants());
                constants
                    .extend(primitive.held_tests().flat_map(|it| constants_of(&it.primitives())));
            }
        }
    }
    constants
}

/// Whether the primitives use no name at two sorts, also inside the tests that they hold.
pub(super) fn is_well_sorted(primitives: &[Primitive]) -> bool {
    let mut variables = VariableTable::default();
    let mut unseen = primitives.to_vec();
    while let Some(primitive) = unseen.pop() {
        if primitive.footprint().mentions.iter().any(|mention| variables.declare(mention).is_err())
        {
            return false;
        }
        unseen.extend(primitive.held_tests().flat_map(|test| test.primitives()));
    }
    true
}
