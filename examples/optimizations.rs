//! Compiler optimizations, proved in plain KAT for any statements `p`, `q` and conditions `a?`, `b?`.

use kmt::{assert_equiv, kmt};
use kmt_theories::Free;

fn main() -> Result<(), kmt::Error> {
    assert_equiv!(<Free> while a? { p }, while a? { p; if a? { p } }, "loop unrolling");
    assert_equiv!(<Free> while a? { p }, if a? { p; while a? { p } }, "loop peeling");
    assert_equiv!(<Free> if a? { p; r } else { q; r }, if a? { p } else { q }; r, "tail merging");
    assert_equiv!(<Free> if a? { if a? { p } else { q } }, if a? { p }, "dead branch elimination");
    assert_equiv!(<Free> while a? { p }; while a? { q }, while a? { p }, "dead loop elimination");
    assert_equiv!(<Free>
        while a? { p; while b? { q } },
        if a? { p; while a? + b? { if b? { q } else { p } } },
        "loop denesting");
    println!("six optimizations are sound for all programs");

    // Moving a condition out of a loop is wrong, since the body may change it.
    let inside = kmt!(<Free> while a? { if b? { p } else { q } });
    let outside = kmt!(if b? {
        while a? {
            p
        }
    } else {
        while a? {
            q
        }
    });
    let verdict = kmt::equiv(&inside, &outside)?;
    assert!(verdict.witness().is_some());
    println!("\nloop unswitching {verdict}");

    // It is right for bodies that are known to keep the condition as it was.
    let [p, q] = [kmt!(<Free> p), kmt!(q)].map(|body| kmt!(b?; #body; b? + not b?; #body; not b?));
    assert_equiv!(while a? { if b? { #p } else { #q } }, if b? { while a? { #p } } else { while a? { #q } });
    println!("\nit is sound when the bodies preserve b?");
    Ok(())
}

#[test]
fn what_it_shows_is_true() {
    main().unwrap();
}
