//! Model checking Peterson's protocol, and finding the trace that breaks a variant of it.
//!
//! Each process is a choice among guarded steps, so the star of both is every interleaving.

use kmt::{Term, assert_hoare, assert_not_empty, kmt, kmt_test};
use kmt_theories::{Ltlf, NetKat};

/// NetKAT's fields serve as variables that hold names.
type Model = Ltlf<NetKat>;

fn process(me: &str, other: &str, yields_first: bool) -> Term<Model> {
    let (wants, other_wants) = (format!("{me}_wants"), format!("{other}_wants"));
    let mut entry = [kmt!(<Model> #wants <- yes), kmt!(turn <- #other)];
    if yields_first {
        entry.reverse();
    }
    let [first, second] = entry;
    kmt!(
        #me = idle; #first; #me <- asking
        + #me = asking; #second; #me <- waiting
        + #me = waiting; (#other_wants = no + turn = #me); #me <- critical
        + #me = critical; #wants <- no; #me <- idle
    )
}

fn main() -> Result<(), kmt::Error> {
    let system =
        |yields_first| (process("a", "b", yields_first) + process("b", "a", yields_first)).star();
    let initially = kmt_test!(start; a = idle; b = idle; a_wants = no; b_wants = no);
    let safe = kmt_test!(always(not (a = critical; b = critical)));

    let peterson = system(false);
    assert_hoare!(#initially, #peterson, #safe);
    assert_not_empty!(#initially; #peterson; ever(a = critical); b = critical);
    println!("Peterson's protocol is safe, and both processes can have a turn");

    let verdict = kmt::hoare(&initially, &system(true), &safe)?;
    let last = verdict.witness().expect("the variant is broken").trace().last();
    assert!(kmt_test!(<Model> a = critical; b = critical).holds(&last));
    println!("\nwith its two entry steps swapped, safety {verdict}");
    Ok(())
}

#[test]
fn what_it_shows_is_true() {
    main().unwrap();
}
