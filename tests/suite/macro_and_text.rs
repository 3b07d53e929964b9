//! A macro and the text parser read the same source as the same term.
// Many of these terms are slips.
#![allow(deprecated)]

mod generated;

use crate::support::tokens::assert_tokens_read_alike;
use crate::support::{error, term};
use kmt::{Expression, Theory, Var, kmt};
use kmt_theories::{BitVec, Free, IncNat, Ltlf, NetKat, Product, Word};

/// Has a `-` of its own, a signed constant, and a call that takes an expression.
#[derive(Theory, Clone, Debug, PartialEq, Eq, Hash)]
#[theory(values = i8)]
enum Gauge {
    #[theory(test = "{x} - {n}", equals(x, n))]
    Reads { x: Var, n: i8 },
    #[theory(test = "is({x}, {n})", test = "{x} = {n}", equals(x, n))]
    Is { x: Var, n: i8 },
    #[theory(action = "load({x}, {e})", computes(x, e))]
    Load { x: Var, e: Expression<i8> },
}

macro_rules! alike {
    ($Theory:ty, $text:literal, $($tokens:tt)*) => {
        $crate::macro_and_text::assert_is(&kmt::kmt!(<$Theory> $($tokens)*), $text)
    };
}
use alike;

#[track_caller]
fn assert_is<T: Theory>(built: &kmt::Term<T>, text: &str) {
    assert_eq!(built, &term(text), "{text}");
}

#[test]
fn a_minus_keeps_its_spacing() {
    alike! { Word<i8>, "x := (y * - 1)", x := (y * - 1) }
    alike! { Word<i8>, "x := (y * -1)", x := (y * -1) }
    alike! { Word<u8>, "(- 1) < x; x := (y - - 1)", (- 1) < x; x := (y - - 1) }
    alike! { Gauge, "x - 1; x - -1; load(x, (- /**/ 2))", x - 1; x - -1; load(x, (- /**/ 2)) }
    assert_ne!(term::<Word<i8>>("x := (y * - 1)"), term("x := (y * -1)"));
}

#[test]
fn a_loose_sign_is_part_of_its_number_where_it_can_be_nothing_else() {
    alike! { Word<i8>, "x = -1; -2 < y; x := -3", x = - 1; - 2 < y; x :=- 3 }
    alike! { Gauge, "is(x, -1)", is(x, - 1) }
    alike! { Word<i8>, "x := (y * -128)", x := (y * - 128) }
    assert_eq!(term::<Word<i8>>("x := (y * - 128)"), term("x := (y * -128)"));
    for text in ["x := (- 129)", "x := (y - 128)", "x := (!128)"] {
        assert!(error::<Word<i8>>(text).contains("from -128 to 127"), "{text}");
    }
}

#[test]
fn a_sign_and_a_number_may_come_from_another_macro() {
    macro_rules! built {
        ($whole:literal, $digits:literal, $token:tt) => {
            kmt!(<Gauge> x = $whole; load(x, (-$digits * -$token + - $digits)))
        };
    }
    assert_eq!(built!(-1, 2, 3), term("x = -1; load(x, (-2 * -3 + - 2))"));
}

#[test]
fn a_raw_identifier_is_a_name() {
    alike! { Free, r#""true"; "false"?; "if"; type"#, r#true; r#false?; r#if; r#type }
    alike! { Product<BitVec, Word<u8>>, r#""true" := (1 + "false")"#, r#true := (1 + r#false) }
}

#[test]
fn a_quoted_name_is_only_a_name() {
    alike! { NetKat, r#"let p = f = "a"in p"#, let p = f = "a"in p }
    alike! { Gauge, r##"load(x, ("#0" + 1))"##, load(x, ("#0" + 1)) }
    assert!(assert_tokens_read_alike::<NetKat>(r#"let p = f = "a"in p"#));
}

#[test]
fn a_let_name_is_its_term_only_where_a_test_belongs() {
    type Both = Product<BitVec, IncNat>;
    assert_is(&kmt!(<Both> let done = x > 3 in done; done := T), "x > 3; done := T");
    assert_is(&kmt!(<Both> let x = inc(x)* in x; inc(x)), "inc(x)*; inc(x)");
    assert_is(&kmt!(<NetKat> let h1 = dst <- 1 in dst = h1; h1), "dst = h1; dst <- 1");
    assert_is(&kmt!(<Product<Free, NetKat>> let a = p in a?; left::a; a), "a?; a; p");
    assert_is(&kmt!(<Ltlf<IncNat>> let x = x > 1 in last(x); inc(x)), "last(x > 1); inc(x)");
    assert_is::<IncNat>(&kmt!(let x = inc(x) in x; x > 1), "inc(x); x > 1");
}

#[test]
fn a_let_name_in_an_expression_is_a_variable() {
    let built =
        kmt!(<Gauge> let a = load(x, 1) in let b = a* in load(x, (!a + b)); load(x, (a)); b);
    assert_is(&built, "load(x, (!a + b)); load(x, a); load(x, 1)*");
    let built = kmt!(<Ltlf<Word<u8>>> let a = x = 1 in last((!a + a)); x := (!a + a));
    assert_is(&built, "last(x != 1 + x = 1); x := (!a + a)");
}
