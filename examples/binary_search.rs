//! The overflow in a binary search's midpoint, and its repair.

use kmt::{Term, assert_hoare, assert_same, kmt, kmt_test};
use kmt_theories::Word;

fn main() -> Result<(), kmt::Error> {
    let bounds = kmt_test!(<Word<i32>> 0 <= lo; lo <= hi);
    let between = kmt_test!(lo <= mid; mid <= hi);

    let naive = kmt!(mid := ((lo + hi) / 2));
    let verdict = kmt::hoare(&bounds, &naive, &between)?;
    assert!(verdict.witness().is_some());
    println!("that the midpoint is between the bounds {verdict}");

    let repaired = kmt!(mid := (lo + (hi - lo) / 2));
    assert_hoare!(#bounds, #repaired, #between);
    assert_same!(#bounds; (lo + hi) >= 0; #naive, #bounds; (lo + hi) >= 0; #repaired);
    println!("\nthe repair is between them, and agrees wherever the sum fits");

    // Whatever the array holds, each round goes left or right.
    let search: Term<Word<i32>> = kmt!(while lo < hi { #repaired; (hi := mid + lo := (mid + 1)) });
    let step = kmt!(lo < hi; #repaired; (hi := mid + lo := (mid + 1)));
    assert_hoare!(#bounds; hi <= len, #step, #bounds; hi <= len);
    assert_hoare!(lo = 0; hi = 1000, #search, lo = hi; lo <= 1000);
    println!("and the search stays within its array");
    Ok(())
}

#[test]
fn what_it_shows_is_true() {
    main().unwrap();
}
