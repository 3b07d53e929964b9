//! The paper's three While programs. Its `assume` and `assert` are both plain tests.

use kmt::{assert_empty, assert_equiv, assert_hoare, assert_not_empty, kmt, kmt_test};
use kmt_theories::{BitVec, IncNat, Map, Product, Set};

fn main() -> Result<(), kmt::Error> {
    // Naturals. From i < 50 the loop runs at least 51 times.
    let count = kmt!(<IncNat> while i < 100 { i += 1; j += 2 });
    assert_hoare!(i < 50, #count, j > 100);
    let ends_at_100 = kmt::wp(&count, &kmt_test!(i = 100))?;
    assert_equiv!(#ends_at_100, i <= 100);
    println!("the first loop ends with i = 100 exactly from {ends_at_100}");

    // Sets. The paper asserts that 9 is in X, which is so from some starts only.
    let collect =
        kmt!(<Set<IncNat>> while i < 10 { inc(i); affine(j, 2, 3); if i < 5 { insert(X, j) } });
    assert_hoare!(i = 0; j = 0, #collect, in(X, 9));
    let verdict = kmt::hoare(&kmt_test!(j < 4), &collect, &kmt_test!(in(X, 9)))?;
    assert!(verdict.witness().is_some());
    println!("\nthe second program's assertion {verdict}");

    // Maps. The paper's loop never ends, so it has no traces and any assertion after it holds.
    let round = kmt!(<Map<Product<IncNat, BitVec>>> odd[i] := parity; inc(i); flip(parity));
    assert_empty!(i := 0; parity := F; while true { #round });
    let bounded = kmt!(i := 0; parity := F; while i < 100 { #round });
    assert_not_empty!(#bounded);
    assert_hoare!(1, #bounded, odd[99] = T; odd[98] = F);
    println!("\nthe third program, stopped at 100, marks 99 as odd");
    Ok(())
}

#[test]
fn what_it_shows_is_true() {
    main().unwrap();
}
