//! Witnesses that are too long to list, or nearly.

use kmt::{ErrorKind, Limit, Solver, Term, Verdict, kmt};
use kmt_theories::{BitVec, IncNat, Ltlf, Product, Word};

#[test]
fn a_very_long_witness_is_abridged() {
    let count = kmt!(<IncNat> x = 0; (x += 2)*; x = 1000000000000000000);
    let verdict = kmt::empty(&count).unwrap();
    let trace = verdict.witness().unwrap().trace();
    assert!(trace.is_abridged());
    assert_eq!(trace.length().to_string(), "500000000000000000");
    assert_eq!(trace.last().to_string(), "x = 1000000000000000000");
    let shown = (trace.actions().len() + trace.ending().unwrap().actions().len()) as u64;
    assert!(
        verdict
            .to_string()
            .contains(&format!("({} steps are left out)", 500_000_000_000_000_000 - shown))
    );
    assert_eq!(Solver::new().has_trace(&count, trace).unwrap_err().kind(), ErrorKind::Unsupported);

    let listed = kmt::empty(&kmt!(<IncNat> x = 0; (x += 2)*; x = 200000)).unwrap();
    assert_eq!(listed.witness().unwrap().trace().actions().len(), 100_000);
}

type Temporal = Ltlf<Product<BitVec, Word<u32>>>;

/// Two terms that differ only after many rounds, which a temporal test keeps from being abridged.
fn far_apart(rounds: u32) -> [Term<Temporal>; 2] {
    let round = (0..10).fold(kmt!(<Temporal> b := F), |part, _| &part * &part);
    [kmt!(ever(e = T); i := 0; while i < #rounds { inc(i); #round }), kmt!(ever(e = T); i := 7)]
}

#[test]
fn one_that_cannot_be_abridged_is_listed_if_there_is_room() {
    let [left, right] = far_apart(1024);
    let verdict = kmt::refines(&left, &right).unwrap();
    assert_eq!(verdict.witness().unwrap().trace().actions().len(), 1 + 1024 * 1025);
}

#[test]
fn one_for_which_there_is_no_room_is_named_as_the_cause() {
    let [left, right] = far_apart(4096);
    let verdict = Solver::new().memory_limit(16 << 20).refines(&left, &right).unwrap();
    assert!(matches!(&verdict, Verdict::Unknown(stopped) if stopped.limit() == Limit::Memory));
    assert!(verdict.to_string().contains("its 4198401 actions"), "{verdict}");
}

#[test]
fn a_huge_natural_is_shown_by_its_width() {
    let doubled = (0..7).fold(kmt!(<IncNat> x *= 1099511627776), |part, _| &part * &part);
    let verdict = kmt::empty(&kmt!(<IncNat> x = 1; #doubled)).unwrap();
    assert!(verdict.to_string().ends_with("x = (a number of 5121 bits)"), "{verdict}");
}
