use super::{Bdd, BddVar, Bdds};
use crate::arena::circuit::Gates;
use crate::base::{Budget, HashMap, Random};
use std::rc::Rc;

#[test]
fn operations_agree_with_truth_tables_and_equal_functions_are_equal_handles() {
    let (mut bdds, mut random) = (Bdds::new(&Rc::new(Budget::unlimited())), Random::new(3));
    let table_of = |holds: &dyn Fn(u32) -> bool| {
        (0..64).filter(|&point| holds(point)).map(|point| 1_u64 << point).sum::<u64>()
    };
    let column = |var: BddVar| table_of(&|point| point >> var.0 & 1 == 1);
    let mut samples: Vec<_> =
        (0..6).map(|var| (bdds.variable(BddVar(var)), column(BddVar(var)))).collect();
    let mut handles = HashMap::default();
    for round in 0..6000 {
        let [(a, x), (b, y), (c, z)] = [(); 3].map(|()| samples[random.below(samples.len())]);
        let (f, table) = match round % 4 {
            0 => (bdds.xor(a, b), x ^ y),
            1 => (bdds.select(a, b, c), x & y | !x & z),
            _ => (bdds.and(a, !b), x & !y),
        };
        let f = f.unwrap();
        assert_eq!(table_of(&|point| bdds.holds(f, |var| point >> var.0 & 1 == 1)), table);
        assert_eq!(*handles.entry(table).or_insert(f), f);
        if f != Bdd::FALSE {
            let literals = (0..6).flat_map(|var| [(BddVar(var), false), (BddVar(var), true)]);
            let implied = literals.filter(|&(var, value)| {
                table & if value { !column(var) } else { column(var) } == 0
            });
            assert_eq!(bdds.implied(f).unwrap(), Vec::from_iter(implied));
            samples.push((f, table));
        }
    }
    assert!(handles.len() > 1000);
}
