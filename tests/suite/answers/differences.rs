//! `where-differ`, `--only` and `--table`.

use crate::support::command::kmt;
use crate::support::generate::Generator;
use crate::support::oracle::random_start;
use crate::support::results::Runner;
use crate::support::tables::{FIELDS, Packet, THEORIES, Table, packets};
use crate::support::{for_each_theory, term, test};
use fastrand::Rng;
use kmt::{Catalog, ErrorKind, Solver, State, Term, Test, Theory};
use kmt_theories::{IncNat, Map, NetKat, Typed};
use std::collections::BTreeSet;

fn holds_of_just_the_starts_whose_runs_differ<T: Theory>(theory: &str) {
    let (mut random, mut compared) = (Rng::with_seed(22), [0; 2]);
    let mut generator = Generator::new(theory, move |bound| random.usize(..bound));
    for round in 0..40 {
        let (p, q) = if round % 4 == 0 {
            generator.pair(2)
        } else {
            (generator.term(round % 3), generator.term(1))
        };
        let (p, q) = (term::<T>(&p), term::<T>(&q));
        let starts = match Solver::new().memory_limit(16 << 20).where_differ(&p, &q) {
            Err(error)
                if matches!(error.kind(), ErrorKind::Unsupported | ErrorKind::Stopped(_)) =>
            {
                continue;
            }
            starts => Term::from(starts.unwrap()),
        };
        let mut runner = Runner::new(theory, &[&p, &q]);
        for _ in 0..6 {
            let start = random_start::<T>(&mut generator);
            let [own, other, said] = [&p, &q, &starts].map(|it| runner.results(it, &start));
            if own.is_complete && other.is_complete {
                assert_eq!(
                    own.found == other.found,
                    said.found.is_empty(),
                    "{p}\n{q}\n{starts}\n{start}"
                );
                compared[usize::from(said.found.is_empty())] += 1;
            }
        }
    }
    assert!(compared.iter().all(|&count| count >= 5), "{compared:?}");
}

for_each_theory!(holds_of_just_the_starts_whose_runs_differ);

fn state<T: Theory>(catalog: &Catalog, packet: Packet) -> State {
    let values = FIELDS.iter().zip(packet).map(|(field, value)| format!("{field} = {value}"));
    catalog.parse_state::<T>(&Vec::from_iter(values).join(", ")).unwrap()
}

fn tables_agree_with_their_packets<T: Theory>(theory: &str) {
    let (mut random, mut differing) = (Rng::with_seed(22), 0);
    let catalog = kmt_theories::catalog().with_definitions(theory).unwrap();
    let states = Vec::from_iter(packets().map(|packet| (packet, state::<T>(&catalog, packet))));
    for round in 0..60 {
        let old = Table::random(&mut random);
        let new = if round % 4 == 0 { Table::random(&mut random) } else { old.edited(&mut random) };
        // Each side mentions the field that is kept, whatever its rules are.
        let [p, q] = [&old, &new].map(|it| format!("{}; (1 + (a = 0))", it.text(theory)));
        let [p, q] = [p, q].map(|it| catalog.parse_term::<T>(&it).unwrap());
        let assert_is = |said: Test<T>, is_meant: &dyn Fn(Packet) -> bool| {
            states.iter().for_each(|(it, state)| {
                assert_eq!(said.holds(state), is_meant(*it), "{it:?}: {said}\n{p}\n{q}")
            });
        };
        let (solver, differs) = (Solver::new(), |it| old.run(it) != new.run(it));
        assert_is(solver.where_differ(&p, &q).unwrap(), &differs);
        let firsts = BTreeSet::from_iter(packets().filter(|&it| differs(it)).map(|it| it[0]));
        assert_is(solver.keeping(["a"]).where_differ(&p, &q).unwrap(), &|it| {
            firsts.contains(&it[0])
        });
        let ends = BTreeSet::from_iter(packets().filter_map(|it| Some(old.run(it)?[0])));
        assert_is(solver.keeping(["a"]).sp(&true.into(), &p).unwrap(), &|it| ends.contains(&it[0]));
        differing += usize::from(!firsts.is_empty());
    }
    assert!(differing >= 15, "{differing}");
}

#[test]
fn netkat_tables_agree_with_their_packets() {
    tables_agree_with_their_packets::<NetKat>(THEORIES[0]);
}

#[test]
fn typed_tables_agree_with_their_packets() {
    tables_agree_with_their_packets::<Typed>(THEORIES[1]);
}

#[test]
fn naturals_may_agree_far_above_the_tested_constants() {
    for (p, q, starts) in [
        ("x *= 2", "x += 1000", "x != 1000"),
        ("inc(x)", "x := 70000", "x != 69999"),
        ("while x < 5 { inc(x); inc(y) }", "x := 5; y += 2", "x != 3"),
        ("x *= 3; y += 2", "x += 600; y *= 2", "x != 300 + y != 2"),
        ("x *= 2", "x += 9223372036854775807", "x != 9223372036854775807"),
    ] {
        let found = kmt::where_differ(&term::<IncNat>(p), &term(q)).unwrap();
        assert!(kmt::equiv(&found, &test(starts)).unwrap().holds(), "{p}: {found}");
    }
}

#[test]
fn a_relation_between_naturals_is_an_error_unless_one_is_forgotten() {
    let (copy, nothing) = (term::<Map<IncNat>>("m[0] := x"), Term::one());
    assert_eq!(kmt::where_differ(&copy, &nothing).unwrap_err().kind(), ErrorKind::Unsupported);
    let solver = Solver::new();
    assert_eq!(solver.keeping(["m"]).where_differ(&copy, &nothing).unwrap().to_string(), "1");
    assert_eq!(solver.keeping(["x"]).sp(&test("x > 2"), &copy).unwrap().to_string(), "x > 2");
    let misspelt = solver.keeping(["h"]).sp(&true.into(), &copy).unwrap_err();
    assert_eq!(misspelt.kind(), ErrorKind::Sort);
}

#[test]
fn a_set_of_addresses_has_exceptions_where_that_is_shorter() {
    let printed = |set: &str| kmt::sp(&test::<NetKat>(set), &Term::one()).unwrap().to_string();
    assert_eq!(printed("f = 0.0.0.0/0; not f = 1.2.3.4"), "f = 0.0.0.0/0; f != 1.2.3.4");
    assert_eq!(printed("f = 10.0.0.0/8; not f = 10.128.0.0/9"), "f = 10.0.0.0/9");
    let mut random = Rng::with_seed(22);
    for _ in 0..200 {
        let mut set = String::from("f = 7");
        for _ in 0..6 {
            let length = random.u32(26..=32);
            let prefix = format!(
                "f = 10.0.0.{}/{length}",
                random.u8(..64) >> (32 - length) << (32 - length)
            );
            set = if random.bool() {
                format!("{set} + {prefix}")
            } else {
                format!("({set}); not {prefix}")
            };
        }
        let said = printed(&set);
        assert!(kmt::equiv(&term::<NetKat>(&said), &term(&set)).unwrap().holds(), "{set}: {said}");
        assert!(said.matches("f ").count() <= 7, "{set}: {said}");
    }
}

#[test]
fn a_table_has_a_row_for_each_case_and_a_column_for_each_variable() {
    let table = |theory, test| kmt(&["wp", "--table", "--theory", theory, "1", test]).out;
    assert_eq!(
        table("netkat", "f = 1; g != 2 + h = 3; (g = 4 + g = 5)"),
        "f  g       h\n1  != 2    *\n*  4 or 5  3\n"
    );
    assert_eq!(table("nat", "x > 2; x <= 9"), "x\n> 2, <= 9\n");
    assert_eq!(table("u8", "x = y; z = 1"), "z  (and)\n1  x = y\n");
    assert_eq!([table("nat", "0"), table("nat", "x >= 0")], ["(no rows)\n", "(every state)\n"]);
}
