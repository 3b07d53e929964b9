//! Model checking Peterson's protocol, and finding the trace that breaks a variant of it.
//!
//! Each process is a choice among guarded steps, so the star of both is every interleaving.

use kmt::{Domain, Term, Variables, assert_hoare, assert_not_empty, kmt, kmt_test};
use kmt_theories::{Ltlf, Typed};

#[derive(Domain, Clone, Debug, PartialEq, Eq, Hash)]
enum Phase {
    Idle,
    Asking,
    Waiting,
    Critical,
}

#[derive(Variables)]
struct Lock {
    pc: [Phase; 2],
    wants: [bool; 2],
    turn: u8,
}

type Model = Ltlf<Typed<Lock>>;

fn process(me: u8, yields_first: bool) -> Term<Model> {
    let other = 1 - me;
    let mut entry = [kmt!(<Model> wants[#me] := T), kmt!(<Model> turn := #other)];
    if yields_first {
        entry.reverse();
    }
    let [first, second] = entry;
    kmt!(<Model>
        pc[#me] = Idle; #first; pc[#me] := Asking
        + pc[#me] = Asking; #second; pc[#me] := Waiting
        + pc[#me] = Waiting; (wants[#other] = F + turn = #me); pc[#me] := Critical
        + pc[#me] = Critical; wants[#me] := F; pc[#me] := Idle
    )
}

fn main() -> Result<(), kmt::Error> {
    let system = |yields_first| (process(0, yields_first) + process(1, yields_first)).star();
    let initially = kmt_test!(<Model> start; for i in 0..2 { pc[i] = Idle; wants[i] = F });
    let safe = kmt_test!(<Model> always(any i in 0..2 { pc[i] != Critical }));

    let peterson = system(false);
    assert_hoare!(#initially, #peterson, #safe);
    assert_not_empty!(#initially; #peterson; ever(pc[0] = Critical); pc[1] = Critical);
    println!("Peterson's protocol is safe, and both processes can have a turn");

    let verdict = kmt::hoare(&initially, &system(true), &safe)?;
    let last = verdict.witness().expect("the variant is broken").trace().last();
    assert_eq!(Lock::from(last).pc, [Phase::Critical, Phase::Critical]);
    println!("\nwith its two entry steps swapped, safety {verdict}");
    Ok(())
}

#[test]
fn what_it_shows_is_true() {
    main().unwrap();
}
