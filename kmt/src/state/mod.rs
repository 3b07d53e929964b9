//! States: what variables hold.

mod collection;
mod compound;
mod declared;
mod domain;
mod integer;
mod interval;
mod name;
mod nat;
mod nibble;
mod pad;
mod parse;
mod same;
mod sort;
mod value;
mod watch;
mod word;

pub use compound::Compound;
pub(crate) use compound::Variants;
pub use domain::{Constant, Domain, Expr, Opaque, values_of};

pub use interval::Interval;
pub(crate) use interval::IntervalKind;
pub use name::{Name, Var};
pub use nat::Nat;
pub use nibble::{I4, U4};
pub(crate) use pad::padded;
pub(crate) use same::same_text;
pub use sort::Sort;
pub(crate) use sort::SortKind;
pub use value::Value;
pub(crate) use watch::{Miss, Watch};
pub(crate) use word::WordType;

use std::cmp::Ordering;
use std::collections::BTreeMap;
use std::fmt;
use std::hash::{Hash, Hasher};

/// The value of each variable at one moment. All theories share this type.
///
/// A variable or map entry that was never set has the first value of its type: `false`, 0, the
/// first variant, or empty.
///
/// ```
/// use kmt::{Nat, State, Var};
///
/// let x = Var::new("x");
/// let mut state = State::new();
/// assert_eq!(state.get::<Nat>(&x), 0);
/// state.set(&x, Nat::from(7));
/// assert_eq!(state.to_string(), "x = 7");
/// ```
#[derive(Clone, Default)]
pub struct State {
    values: BTreeMap<Var, Value>,
    /// Whatever reads `values` must tell this what it did not find.
    watch: Option<Watch>,
}

impl State {
    /// What a variable or an entry takes, for counting memory.
    pub(crate) const BYTES_PER_VALUE: usize = 128;

    /// The state in which nothing is set.
    pub fn new() -> Self {
        Self::default()
    }

    /// The value of `var`, or the first value of `V` if it holds no `V`.
    pub fn get<V: Domain>(&self, var: &Var) -> V {
        self.value(var).and_then(V::from_value).unwrap_or_else(V::first)
    }

    /// Gives `var` a value.
    pub fn set<V: Domain>(&mut self, var: &Var, value: V) {
        self.set_value(var, value.to_value());
    }

    /// The value of `var`, whatever its type, if it is set.
    pub fn value(&self, var: &Var) -> Option<&Value> {
        let value = self.values.get(var);
        if let (None, Some(watch)) = (value, &self.watch) {
            watch.note(Miss::Variable(var.clone()));
        }
        value
    }

    fn whole(&self) -> &BTreeMap<Var, Value> {
        self.watch.iter().for_each(|watch| watch.note(Miss::WholeState));
        &self.values
    }

    /// For a change that keeps part of the old value, and so reads it.
    fn value_mut(&mut self, var: &Var) -> Option<&mut Value> {
        if self.watch.is_some() {
            self.value(var)?;
        }
        self.values.get_mut(var)
    }

    /// Gives `var` a value of any type.
    pub fn set_value(&mut self, var: &Var, value: Value) {
        match self.values.get_mut(var) {
            Some(slot) => *slot = value,
            None => drop(self.values.insert(var.clone(), value)),
        }
    }

    /// Adds `member` to the set in `var`, or removes it, without copying the set.
    pub fn set_member<V: Domain>(&mut self, var: &Var, member: V, present: bool) {
        self.write_member(var, member.to_value(), present);
    }

    /// Stores `value` under `key` in the map in `var`, without copying the map.
    pub fn set_entry<K: Domain, V: Domain>(&mut self, var: &Var, key: K, value: V) {
        self.write_entry(var, key.to_value(), V::SORT.stored(value.to_value()));
    }

    /// The variables that are set and their values, in order of name.
    pub fn iter(&self) -> impl Iterator<Item = (&Var, &Value)> {
        self.whole().iter()
    }

    /// Takes over every variable that `other` sets.
    pub(crate) fn absorb(&mut self, other: State) {
        self.values.extend(other.iter().map(|(var, value)| (var.clone(), value.clone())));
    }

    /// What a variable, or one key of a set or map, holds. `None` is the first value of its sort.
    pub(crate) fn read(&self, place: &Place) -> Option<&Value> {
        let value = self.value(&place.var)?;
        place.key.as_ref().map_or(Some(value), |key| value.at(key))
    }

    /// Writes to a place in a variable of the given sort.
    pub(crate) fn write(&mut self, place: &Place, sort: Sort, value: Value) {
        match (place.key.clone(), sort.kind()) {
            (None, _) => self.set_value(&place.var, value),
            (Some(key), SortKind::Map(_, values)) => {
                self.write_entry(&place.var, key, values.stored(value));
            }
            (Some(key), _) => self.write_member(&place.var, key, value == Value::Bool(true)),
        }
    }

    fn write_member(&mut self, var: &Var, member: Value, present: bool) {
        match self.value_mut(var) {
            Some(Value::Set(members)) if present => drop(members.insert(member)),
            Some(Value::Set(members)) => drop(members.remove(&member)),
            _ => self.set_value(var, Value::Set(present.then_some(member).into_iter().collect())),
        }
    }

    /// Entries that hold the first value are left out, so that equal maps are equal values.
    fn write_entry(&mut self, var: &Var, key: Value, value: Option<Value>) {
        match (self.value_mut(var), value) {
            (Some(Value::Map(entries)), Some(value)) => drop(entries.insert(key, value)),
            (Some(Value::Map(entries)), None) => drop(entries.remove(&key)),
            (_, value) => {
                self.set_value(var, Value::map(Some(key).zip(value).into_iter().collect()))
            }
        }
    }
}

impl FromIterator<(Var, Value)> for State {
    fn from_iter<I: IntoIterator<Item = (Var, Value)>>(values: I) -> Self {
        // By way of a list, so that the tree's sort is compiled once.
        Self { values: BTreeMap::from_iter(Vec::from_iter(values)), watch: None }
    }
}

impl PartialEq for State {
    fn eq(&self, other: &Self) -> bool {
        self.whole() == other.whole()
    }
}

impl Eq for State {}

impl Ord for State {
    fn cmp(&self, other: &Self) -> Ordering {
        self.whole().cmp(other.whole())
    }
}

impl PartialOrd for State {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Hash for State {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        self.whole().hash(hasher);
    }
}

impl fmt::Display for State {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        padded(f, &|f| {
            value::write_list(f, self.iter(), |f, (var, value)| write!(f, "{var} = {value}"))
        })
    }
}

impl fmt::Debug for State {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        padded(f, &|f| write!(f, "{{{self}}}"))
    }
}

/// A variable, or one key of a set or a map.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Place {
    pub(crate) var: Var,
    pub(crate) key: Option<Value>,
}
