use kmt::{Term, kmt};
use kmt_theories::{BitVec, Free, IncNat, Ltlf, Product, Set};

fn temporal_inside_a_product(_: Term<Product<Ltlf<BitVec>, IncNat>>) {}

fn temporal_inside_temporal(_: Term<Ltlf<Ltlf<BitVec>>>) {}

fn set_with_no_expressions(_: Term<Set<Free>>) {}

fn main() {
    let _ = kmt!(<String> 1);
}
