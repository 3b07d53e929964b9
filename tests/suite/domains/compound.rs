//! Structs, and enums with fields.

use super::{Cell, difference, error};
use crate::support::term;
use kmt::{Domain, Expr, I4, State, Term, Theory, U4, Var, check_laws, kmt, values_of};
use std::collections::BTreeSet;

#[derive(Domain, Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Point {
    x: I4,
    y: U4,
}

#[derive(Domain, Clone, Debug, PartialEq, Eq, Hash)]
enum Maybe<V> {
    None,
    Some(V),
}

#[derive(Domain, Clone, Debug, PartialEq, Eq, Hash)]
struct Unit;

/// Without their sort, these names are booleans.
#[derive(Domain, Clone, Debug, PartialEq, Eq, Hash)]
enum Awkward {
    T,
    F(bool),
    #[domain(name = "true")]
    Yes,
    #[domain(name = "false")]
    No(Unit),
}

#[derive(Domain, Clone, Debug, PartialEq, Eq, Hash)]
#[domain(name = "pair")]
struct Pair(Maybe<Awkward>, Awkward);

#[derive(Domain, Clone, Debug, PartialEq, Eq, Hash)]
struct Wide(i32, u16, u8);

fn point(x: i8, y: u8) -> Point {
    Point { x: I4::new(x).unwrap(), y: U4::new(y).unwrap() }
}

#[test]
fn a_finite_type_lists_its_values() {
    let listed = values_of::<Maybe<bool>>().unwrap().map(|value| value.to_value().to_string());
    assert_eq!(listed.collect::<Vec<_>>(), ["None", "Some(F)", "Some(T)"]);
    assert_eq!(values_of::<Point>().unwrap().collect::<BTreeSet<_>>().len(), 256);
    assert!(values_of::<Unit>().unwrap().eq([Unit]));
    assert!(values_of::<i64>().is_none() && values_of::<BTreeSet<bool>>().is_none());
    assert_eq!(State::new().get::<Point>(&Var::new("p")), point(0, 0));
}

/// Each value goes through a term, the text of a state, and JSON.
fn assert_values_read_back<D: Domain>() {
    let x = Var::new("x");
    for value in values_of::<D>().unwrap() {
        let test = Term::from(Cell::Is { x: x.clone(), n: value.clone() });
        assert_eq!(term::<Cell<D>>(&test.to_string()), test);
        let text = value.to_value().to_string();
        let json = format!(r#"{{"x": {:?}}}"#, text.trim_matches('"'));
        for state in [format!("x = {text}"), json] {
            assert_eq!(state.parse::<State>().unwrap().get::<D>(&x), value, "{state}");
        }
    }
}

#[test]
fn every_value_reads_back() {
    assert_values_read_back::<Maybe<Point>>();
    assert_values_read_back::<Awkward>();
    assert_values_read_back::<Pair>();
}

#[test]
fn a_state_has_fields_only_after_a_name() {
    let text = r#"m = {Point(-1, 2): Some(Point(0, 0))}, n = "f(1)", q = "\"(1)", s = {B, A(T)}"#;
    assert_eq!(text.parse::<State>().unwrap().to_string(), text);
    let commented = "/* \" */ p = Point( 1,2 ) // f(\"".parse::<State>().unwrap();
    assert_eq!(commented.get::<Point>(&Var::new("p")), point(1, 2));
    let deep = format!("p = {}1{}", "f(".repeat(1000), ")".repeat(1000));
    for text in ["p = 3(4)", "p(1) = 2", "p = f()", "p = f(1", "p = f({1})", "p = f(1)(2)", &deep] {
        assert!(text.parse::<State>().is_err(), "{text}");
    }
}

#[test]
fn a_value_with_fields_is_quoted_in_a_term_or_spliced() {
    type Points = Cell<Maybe<Point>>;
    let (text, here) = (r#"p := "Some(Point(-1, 2))"; q = None"#, Maybe::Some(point(-1, 2)));
    assert_eq!(kmt!(<Points> p := #here; q = #(Maybe::<Point>::None)).to_string(), text);
    assert_eq!(kmt!(<Points> p := "Some( Point(-1,2) )"; q = None), term(text));
    for wrong in ["Some", "\"Some(Point(8, 0))\"", "\"Some(Point(1))\"", "\"None()\"", "\"None\""] {
        let message = error::<Points>(&format!("p = {wrong}"));
        assert!(message.contains(r#"one of `None`, `"Some(Point)"`"#), "{message}");
    }
    assert!(error::<Cell<Point>>("p = 3").contains(r#"`"Point(-8..=7, 0..=15)"`"#));
}

#[test]
fn a_quoted_operand_is_a_variable_unless_it_spells_a_value() {
    #[derive(Theory, Clone, Debug, PartialEq, Eq, Hash)]
    #[theory(values = Maybe<bool>)]
    enum Shows {
        #[theory(action = "show({operand})")]
        Show { operand: Expr<Maybe<bool>> },
    }
    for (text, operand) in [
        (r#"show("Some(T)")"#, Expr::Const(Maybe::Some(true))),
        ("show(None)", Expr::Const(Maybe::None)),
        (r#"show("None")"#, Expr::Var(Var::new("None"))),
        (r#"show("Some(3)")"#, Expr::Var(Var::new("Some(3)"))),
    ] {
        let action = Term::from(Shows::Show { operand });
        assert_eq!(action.to_string(), text);
        assert_eq!(action, term(text));
    }
}

#[test]
fn the_engines_know_every_value_of_a_type_with_fields() {
    type Flags = Cell<Maybe<bool>>;
    assert_eq!(difference::<Flags>(r#"x = None + x = "Some(F)" + x = "Some(T)""#, "1"), None);
    let start = difference::<Flags>(r#"x = None + x = "Some(F)""#, "1").unwrap();
    assert_eq!(start.to_string(), "x = Some(T)");
    assert_eq!(difference::<Cell<Unit>>("x = Unit", "1"), None);
    assert!(difference::<Cell<Wide>>(r#"x = "Wide(0, 0, 0)""#, "1").is_some());
}

#[test]
fn theories_of_types_with_fields_keep_the_laws() {
    check_laws::<Cell<Pair>>().unwrap();
    check_laws::<Cell<Wide>>().unwrap();
}
