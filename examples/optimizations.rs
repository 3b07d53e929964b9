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
    let outside = kmt!(<Free> if b? { while a? { p } } else { while a? { q } });
    let verdict = kmt::equiv(&inside, &outside)?;
    assert!(verdict.witness().is_some());
    println!("\nloop unswitching {verdict}");

    // It is right for bodies that are known to keep the condition as it was.
    assert_equiv!(#inside, #outside given equiv(b?; p, p; b?), equiv(b?; q, q; b?));
    println!("\nit is sound when the bodies preserve b?");

    // These need facts about the statements too.
    assert_equiv!(<Free> p; while a? { q }, p given empty(p; a?), "a loop that is never entered");
    assert_equiv!(<Free>
        p; while a? { if b? { q } else { r } },
        p; while a? { q }
        given hoare(1, p, b?), hoare(b?; a?, q, b?),
        "a bounds check that always passes");
    println!("so are two more, under hypotheses");
    Ok(())
}

#[test]
fn what_it_shows_is_true() {
    main().unwrap();
}
