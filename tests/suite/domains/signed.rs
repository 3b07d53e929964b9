//! Signed integers, and integers of four bits.

use super::{Cell, difference, error};
use crate::support::term;
use kmt::{Domain, I4, Shape, State, Theory, U4, Var, check_laws, kmt};
use kmt_theories::IncNat;

#[test]
fn each_number_has_one_value_and_values_are_in_order() {
    assert_eq!(5_i8.to_value(), 5_u64.to_value());
    assert_eq!((-5_i8).to_value(), (-5_i64).to_value());
    assert!([i64::MIN, -2, -1, 0, 1, i64::MAX].map(|number| number.to_value()).is_sorted());
    assert_eq!(i8::from_value(&(-128_i16).to_value()), Some(-128));
    assert_eq!(i8::from_value(&(-129_i16).to_value()), None);
    assert_eq!(u8::from_value(&(-1_i8).to_value()), None);
    assert_eq!(I4::from_value(&(-9_i8).to_value()), None);
    assert_eq!(State::new().get::<i32>(&Var::new("x")), 0);
}

#[test]
fn negative_constants_parse_print_and_splice() {
    let (text, low) = ("x := -9223372036854775808; y = -3", i64::MIN);
    let parsed = term::<Cell<i64>>(text);
    assert_eq!(parsed.to_string(), text);
    assert_eq!(kmt!(<Cell<i64>> x := -9223372036854775808; y = -3), parsed);
    assert_eq!(kmt!(<Cell<i64>> x := #low; y = #(-3)), parsed);
    assert_eq!(kmt!(<Cell<I4>> x := #(I4::MIN); y = #(3_u8)), term("x := -8; y = 3"));
    assert_eq!(kmt!(<IncNat> x > #(3)), term("x > 3"));
}

#[test]
fn a_constant_out_of_range_is_refused() {
    assert!(error::<Cell<i8>>("x = -129").contains("it must be from -128 to 127"));
    assert!(error::<Cell<I4>>("x = 8").contains("it must be from -8 to 7"));
    assert!(error::<Cell<U4>>("x = -1").contains("it must be from 0 to 15"));
    assert!(std::panic::catch_unwind(|| kmt!(<Cell<i8>> x = #(-129))).is_err());
    assert!(std::panic::catch_unwind(|| kmt!(<IncNat> x > #(-1))).is_err());
}

#[test]
fn a_state_with_negative_numbers_reads_back() {
    let text = "m = {-2: -1, 3: 4}, x = -9223372036854775808";
    let state: State = text.parse().unwrap();
    assert_eq!(state.to_string(), text);
    assert_eq!(state.get::<i64>(&Var::new("x")), i64::MIN);
    let json = r#"{"m": {"-2": -1, "3": 4}, "x": -9223372036854775808}"#;
    assert_eq!(json.parse::<State>().unwrap(), state);
}

#[test]
fn the_engines_know_every_value_of_a_signed_type() {
    let all_but = |missing| {
        let tests = (-8..=7).filter(|&n| n != missing).map(|n| format!("x = {n}"));
        difference::<Cell<I4>>(&tests.collect::<Vec<_>>().join(" + "), "1")
    };
    assert_eq!(all_but(8), None);
    for missing in [-8, -1, 0, 7] {
        assert_eq!(all_but(missing).unwrap().get::<i8>(&Var::new("x")), missing);
    }
    assert_eq!(difference::<Cell<i64>>("x := -1; x = 1", "0"), None);
}

#[test]
fn signed_theories_keep_the_laws() {
    check_laws::<Cell<I4>>().unwrap();
    check_laws::<Cell<i32>>().unwrap();
    check_laws::<Cell<i64>>().unwrap();
}

#[derive(Theory, Clone, Debug, PartialEq, Eq, Hash)]
enum Dial {
    #[theory(test = "{x} > {n}", not = "{x} <= {n}", above(x, n))]
    Gt { x: Var, n: i8 },

    #[theory(test = "{x} = {n}", equals(x, n))]
    Is { x: Var, n: i8 },

    #[theory(action = "dec({x})", writes = x, run = |old| old.wrapping_sub(1))]
    Dec { x: Var },
}

#[test]
fn thresholds_may_be_negative() {
    check_laws::<Dial>().unwrap();
    assert_eq!(difference::<Dial>("x = 0; dec(x)", "dec(x); x = -1"), None);
    assert_eq!(difference::<Dial>("x = -128; dec(x)", "dec(x); x > 126"), None);
    assert_eq!(difference::<Dial>("x > -3", "x > -2").unwrap().to_string(), "x = -2");
    assert_eq!(difference::<Dial>("x > -128", "1").unwrap().to_string(), "x = -128");
}

#[test]
fn the_ends_of_the_widest_type_are_told_apart() {
    #[derive(Theory, Clone, Debug, PartialEq, Eq, Hash)]
    enum Wide {
        #[theory(test = "{x} > {n}", above(x, n))]
        Gt { x: Var, n: i64 },
    }
    let start = |left: i64, right| {
        difference::<Wide>(&format!("x > {left}"), right).map(|it| it.get::<i64>(&Var::new("x")))
    };
    assert_eq!(start(i64::MIN, "1"), Some(i64::MIN));
    assert_eq!(start(i64::MAX - 1, "0"), Some(i64::MAX));
    assert_eq!(start(i64::MAX, "0"), None);
}

#[test]
fn a_shape_takes_a_negative_bound() {
    let above = |bound| Shape::<Dial>::above_signed(&Var::new("x"), bound);
    let state = "x = -2".parse().unwrap();
    assert!(above(-3).holds(&state) && !above(-2).holds(&state));
}

#[cfg(feature = "smt")]
#[test]
fn an_smt_encoding_refuses_a_signed_variable() {
    #[derive(Theory, Clone, Debug, PartialEq, Eq, Hash)]
    #[theory(values = i8)]
    enum Order {
        #[theory(test = "{x} > {y}", smt = kmt::smt::Int::var(&x).gt(kmt::smt::Int::var(&y)))]
        #[theory(holds = |state| state.get::<i8>(&x) > state.get(&y))]
        Gt { x: Var, y: Var },
    }
    let error = kmt::Solver::new().empty(&term::<Order>("x > y; y > x")).unwrap_err().to_string();
    assert!(error.contains("a number from -128 to 127, which has no SMT encoding"), "{error}");
}
