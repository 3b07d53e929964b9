//! Diagrams against truth tables.

use super::diagram::Branching;
use super::paths::paths;
use super::{Diagram, Diagrams};
use crate::arena::{CellId, Key, Level};
use crate::base::{Budget, HashMap, Random};
use std::rc::Rc;

/// Three cells of five keys each. A table has a bit for each of the 125 points.
const KEYS: Key = 5;
const POINTS: Key = KEYS.pow(3);
const EVERYWHERE: u128 = (1 << POINTS) - 1;

fn key(point: Key, cell: usize) -> Key {
    point / KEYS.pow(cell as u32) % KEYS
}

fn table_of(holds: impl Fn(Key) -> bool) -> u128 {
    (0..POINTS).filter(|&point| holds(point)).map(|point| 1 << point).sum()
}

fn table(diagrams: &Diagrams, diagram: Diagram) -> u128 {
    table_of(|point| {
        let mut rest = diagram;
        while !rest.is_constant() {
            let node = diagrams.node(rest);
            rest = diagrams.child_at(node, key(point, node.on.cell.index()));
        }
        rest == Diagram::TRUE
    })
}

/// Random diagrams, each with the table that it should have.
fn samples(diagrams: &mut Diagrams) -> Vec<(Diagram, u128)> {
    let (mut random, mut samples) = (Random::new(2), Vec::new());
    for (cell, from) in (0..3).flat_map(|cell| (0..KEYS).map(move |from| (cell, from))) {
        let on = Branching { cell: CellId::new(cell), level: Level::of_rank(cell) };
        let range = diagrams.range(on, from, Some(from + 1).filter(|&end| end < KEYS));
        samples.push((range, table_of(|point| key(point, cell) == from)));
    }
    for round in 0..1500 {
        let pool = if round % 2 == 0 { samples.len().min(40) } else { samples.len() };
        let (mut parts, mut expected) = (Vec::new(), EVERYWHERE);
        for _ in 0..2 + random.below(7) {
            let (part, bits) = samples[random.below(pool)];
            let negate = bits.count_ones() < 50;
            parts.push(part.negated_if(negate));
            expected &= if negate { !bits } else { bits };
        }
        samples.push((diagrams.and_all(&mut parts).unwrap(), expected));
    }
    samples
}

#[test]
fn conjunction_is_right_and_equal_functions_are_equal_handles() {
    let mut diagrams = Diagrams::new(Rc::new(Budget::unlimited()));
    let mut handles = HashMap::default();
    for (diagram, expected) in samples(&mut diagrams) {
        assert_eq!(table(&diagrams, diagram), expected);
        assert_eq!(*handles.entry(expected).or_insert(diagram), diagram);
    }
    assert!(handles.len() > 300, "only {} functions", handles.len());
}

#[test]
fn paths_partition_their_diagram() {
    let mut diagrams = Diagrams::new(Rc::new(Budget::unlimited()));
    for (diagram, expected) in samples(&mut diagrams).into_iter().take(200) {
        let mut covered = 0;
        for path in
            paths(&mut diagrams, diagram, usize::MAX, |cell| cell.index() == 1).unwrap().unwrap()
        {
            let bits = table(&diagrams, path);
            assert!(bits != 0 && bits & covered == 0);
            covered |= bits;
        }
        assert_eq!(covered, expected);
    }
}
