//! Collections inside collections.

use super::start_of_difference;
use kmt::{Domain, State, Term, Theory, Var, check_laws};
use std::collections::{BTreeMap, BTreeSet};

#[derive(Theory, Clone, Debug, PartialEq, Eq, Hash)]
enum Table<V: Domain> {
    #[theory(test = "{m}[{k}] = {v}", entry(m, k, v))]
    Has { m: Var, k: u8, v: V },
}

/// The entry under key 1, in a state in which it is none of `values`.
fn other_than<V: Domain>(values: &[V]) -> Option<V> {
    let m = Var::new("m");
    let has = |v: &V| Term::from(Table::Has { m: m.clone(), k: 1, v: v.clone() });
    let start = start_of_difference(&Term::sum(values.iter().map(has)), &Term::one())?;
    let found = start.get::<BTreeMap<u8, V>>(&m).remove(&1).unwrap_or_else(V::first);
    assert!(!values.contains(&found));
    Some(found)
}

/// `values` must be all that there are.
fn assert_exhaustive<V: Domain>(values: &[V]) {
    assert_eq!(other_than(values), None);
    for position in 0..values.len() {
        let mut others = values.to_vec();
        let missing = others.remove(position);
        assert_eq!(other_than(&others), Some(missing));
    }
}

#[test]
fn there_is_always_another_collection_of_many_values() {
    assert!(other_than(&[BTreeSet::<u64>::new(), [0].into(), [1].into()]).is_some());
    assert!(other_than(&[BTreeSet::<BTreeSet<u8>>::new(), [[].into()].into()]).is_some());
    assert!(other_than(&[BTreeMap::<bool, kmt::Nat>::new(), [(false, 1.into())].into()]).is_some());
    assert!(other_than(&[BTreeMap::<i8, BTreeSet<kmt::Name>>::new()]).is_some());
}

#[test]
fn the_engines_know_every_collection_of_few_values() {
    let sets = [&[][..], &[false], &[true], &[false, true]].map(|it| it.iter().copied());
    assert_exhaustive(&sets.clone().map(BTreeSet::from_iter));
    assert_exhaustive(&sets.map(|keys| BTreeMap::from_iter(keys.map(|key| (key, true)))));
}

#[test]
fn equal_maps_of_maps_are_equal_values() {
    let (m, zero) = (Var::new("m"), BTreeMap::from([(1_u8, 0_u8)]));
    assert_eq!(BTreeMap::from([(true, zero.clone())]).to_value().to_string(), "{}");
    let mut state = State::new();
    state.set_entry(&m, true, zero);
    assert_eq!(state.to_string(), "m = {}");
}

#[test]
fn a_map_of_sets_keeps_the_laws() {
    #[derive(Theory, Clone, Debug, PartialEq, Eq, Hash)]
    #[theory(values = BTreeMap<u8, BTreeSet<bool>>)]
    enum Votes {
        #[theory(test = "only({m}, {k}, {v})", entry(m, k, BTreeSet::from([v])))]
        Only { m: Var, k: u8, v: bool },
    }
    check_laws::<Votes>().unwrap();
    assert!(super::difference::<Votes>("only(m, 1, T) + only(m, 1, F)", "1").is_some());
}
