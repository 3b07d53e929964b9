//! Text: what parses, how it prints, and what the errors say.

use crate::support::{assert_script, error, prints, term};
use kmt::{Catalog, ErrorKind, Name, Script, Solver, State, Term, Var, kmt};
use kmt_theories::{BitVec, Free, IncNat, Ltlf, Map, NetKat, Product, Set, catalog};
use std::fmt::Display;

type Both = Product<BitVec, IncNat>;

#[test]
fn operators_bind_as_the_manual_says() {
    prints::<Both>("x += 1 + y > 2", "inc(x) + y > 2");
    prints::<Both>("not x > 2; b = T*", "x <= 2; (b = T)*");
    prints::<Both>("!(b = true + b = false); inc(x)**", "not (b = T + b = F); inc(x)*");
    prints::<Free>("if a? { p } else if b? { q }", "a?; p + not a?; (b?; q + not b?)");
    prints::<Free>("while a? { p /* a /* nested */ comment */ } // the end", "(a?; p)*; not a?");
    prints::<Free>("let twice = p; p in twice + q", "p; p + q");
}

#[test]
fn spellings_of_one_action_print_alike() {
    prints::<IncNat>(
        "inc(x, 1); set(x, 0x10); affine(x, 2, 0); affine(x, 2, 1_000)",
        "inc(x); x := 16; x *= 2; affine(x, 2, 1000)",
    );
    prints::<Both>("set(b, T); set(x, 1)", "b := T; x := 1");
    prints::<Ltlf<NetKat>>(
        "since(1, f = 1.2.3.4); not last(true); f<-local",
        "ever(f = 1.2.3.4); start; f <- local",
    );
}

#[test]
fn the_papers_symbols_are_accepted() {
    prints::<IncNat>("¬x≤1·x≥2·x≠3·inc(x)∗", "x > 1; x >= 2; x != 3; inc(x)*");
    prints::<NetKat>("f←1·f=v·g←2", "f <- 1; f = v; g <- 2");
    prints::<BitVec>("cafe\u{301}\u{a0}=\tT", "café = T");
}

#[test]
fn any_name_prints_as_text_that_parses_back() {
    for name in [
        "",
        "two words",
        "while",
        "true",
        "T",
        "start",
        "t1",
        "in",
        "a\"b\\c\n",
        "1",
        "e\u{301}",
        "\u{fffd}",
        "a·b",
    ] {
        let (var, word) = (Var::new(name), Name::new(name));
        let map: Term<Map<Product<IncNat, BitVec>>> = kmt!(m[1] := #var; #var = T);
        let temporal: Term<Ltlf<Free>> =
            Term::from(Ltlf::Base(Free::Action { p: word.clone() })) * kmt!(last(#var?); start);
        let long = (0..8).fold(temporal.clone(), |term, _| &term * term.star());
        let network: Term<NetKat> = kmt!(#var <- #word);
        assert_eq!(term::<Map<_>>(&map.to_string()), map);
        assert_eq!(term::<Ltlf<_>>(&temporal.to_string()), temporal);
        assert_eq!(term::<Ltlf<_>>(&long.to_string()), long);
        assert_eq!(term::<NetKat>(&network.to_string()), network);
    }
}

#[test]
fn constants_go_up_to_two_to_the_63_less_one() {
    prints::<IncNat>("x > 9223372036854775807", "x > 9223372036854775807");
    for constant in ["9223372036854775808", "-1", &"9".repeat(100)] {
        assert!(
            error::<IncNat>(&format!("x > {constant}")).starts_with("1:5: constant out of range")
        );
    }
    assert_script(
        &Solver::new(),
        "check equiv(x *= 9223372036854775807; x = 9223372036854775807, x = 1; x *= 9223372036854775807)",
    );
}

#[test]
fn a_form_that_both_sides_accept_needs_a_side() {
    type Clash = Product<IncNat, NetKat>;
    assert_eq!(
        error::<Clash>("x = 1"),
        "1:1: `x = 1` is ambiguous: both sides of a product accept it\n  help: choose one: `left::x = 1` or `right::x = 1`"
    );
    prints::<Clash>(
        "left::x = 1; right::f != 1; left::inc(x); f = a",
        "left::x = 1; right::f != 1; inc(x); f = a",
    );
    prints::<Ltlf<Product<IncNat, Clash>>>("last(right::left::x > 1)", "last(right::left::x > 1)");
    let shared = term::<Product<IncNat, IncNat>>("left::inc(x); right::x > 0");
    assert_eq!(
        kmt::empty(&shared).unwrap_err().to_string(),
        "`x` is used on both sides of a product"
    );
}

#[test]
fn compositions_nest() {
    type Nested = Ltlf<Product<BitVec, Set<IncNat>>>;
    assert_eq!(
        term::<Nested>("flip(b); insert(S, x); ever(in(S, 1))"),
        kmt!(<Nested> flip(b); insert(S, x); ever(in(S, 1)))
    );
    kmt::assert_hoare!(<Map<Product<Set<IncNat>, NetKat>>> left::i = 2, m[i] := 10.0.0.1; insert(S, i), m[2] = 10.0.0.1; in(S, 2));
    kmt::assert_equiv!(<Ltlf<Product<Free, IncNat>>> a?; x > 1; p, a?; p; x > 1; last(a?));
    kmt::assert_not_equiv!(<Product<Free, IncNat>> a?; p, a?; p; a?);
    kmt::assert_equiv!(<Product<Free, Free>> left::a?; right::p, right::p; left::a?);
    kmt::assert_hoare!(<Set<NetKat>> sw = edge, insert(Seen, sw); sw <- core, in(Seen, "edge"));
}

#[test]
fn a_name_has_one_sort_in_a_check() {
    assert_eq!(
        kmt::equiv(&term::<Both>("x = T"), &term("0; x > 3")).unwrap_err().kind(),
        ErrorKind::Sort
    );
    assert_script(
        &Solver::new(),
        "let a = x = T  let b = x > 3  check not empty(a)  check not empty(b)",
    );
    let error = Script::parse(
        "theory ltlf(set)\nlet a = ever(in(x, 1))\ncheck empty(a; inc(x))",
        &catalog(),
    )
    .unwrap_err();
    assert!(
        error.to_string().starts_with("3:1: `x` is used as a set and as a natural number"),
        "{error}"
    );
}

#[test]
fn mistakes_are_located_and_explained() {
    let first_line = |text| error::<Ltlf<Both>>(text).lines().next().unwrap().to_owned();
    for (text, message) in [
        ("", "1:1: expected a term, found nothing"),
        ("inc(x);", "1:7: expected a term after `;`"),
        ("inc(x)\r\n  inc(y)", "2:3: expected the end of the term, found `inc`"),
        ("(inc(x)", "1:7: expected `)` after `)`"),
        ("not (x > 1; inc(x))", "1:13: `inc(x)` is an action, but only a test can be negated"),
        (
            "while (x > 1)* { 1 }",
            "1:7: `(x > 1)*` is an action, but the condition of `if` or `while` must be a test",
        ),
        (
            "let p = inc(x) in last(p)",
            "1:24: `p` is an action, but an argument must be a name, a constant or a test",
        ),
        ("inc(x, 1, 2)", "1:1: `inc(x, 1, 2)` has the wrong number or layout of arguments"),
        ("x > y", "1:5: wrong kind of argument in `x > y`"),
        ("é = 1.5", "1:5: `1.5` is not a number or an address"),
        ("x > 1 /* open", "1:7: this comment is never closed"),
        ("f(1, 2, 3, 4, 5, 6, 7, 8, 9)", "1:1: a primitive has at most 8 arguments"),
        (
            "dec(x)",
            "1:1: the theory `Ltlf<Product<BitVec, IncNat>>` has no test or action `dec(x)`",
        ),
    ] {
        assert_eq!(first_line(text), message);
    }
}

#[test]
fn a_script_reports_all_its_mistakes_once() {
    let text = "theory nat\nlet count = inc(x;\nlet other = icn(x)\ncheck equiv(count, othr)\n\
                check empty(f <- 1)\ntheory nta\ncheck empty(anything(1))\ncheck equal(1, 1)";
    let error = Script::parse(text, &catalog()).unwrap_err();
    let found: Vec<_> = error
        .diagnostics()
        .iter()
        .map(|d| (d.line(), d.help().next().unwrap_or_default()))
        .collect();
    assert_eq!(found[0].0, 2);
    assert_eq!(
        found[found.len() - 5..],
        [
            (3, "did you mean `inc`?"),
            (4, "did you mean `other`?"),
            (5, "write `f := 1`"),
            (6, "did you mean `nat`?"),
            (8, "did you mean `equiv`?"),
        ]
    );
    assert_eq!(found.len(), 6, "{error}");
}

#[test]
fn a_theory_statement_forgets_earlier_lets() {
    assert!(Script::parse("let p = inc(x) theory nat check empty(p)", &catalog()).is_err());
    assert_script(
        &Solver::new(),
        "theory free let p = 0 check empty(p) theory free check not empty(p)",
    );
    assert_script(
        &Solver::new(),
        "let x = inc(x) let x = x; x check equiv(x, let y = inc(x) in y; y)",
    );
    assert!(
        Script::parse(
            "theory own check empty(b := T)",
            &Catalog::new::<Free>().with::<BitVec>("own")
        )
        .is_ok()
    );
}

#[test]
fn states_parse_as_they_print_and_as_json() {
    let text = "S = {1, 2}, b = T, f = 10.0.0.1, g = local, m = {1: T}, x = 36893488147419103232";
    assert_eq!(text.parse::<State>().unwrap().to_string(), text);
    assert_eq!(
        r#"{"S": [1], "b": false, "f": "10.0.0.1"}"#.parse::<State>().unwrap().to_string(),
        "S = {1}, b = F, f = 10.0.0.1"
    );
    assert!(
        ["x", "x = -170141183460469231731687303715884105729", "x = 1 y = 2", "m = {1: T, 2}"]
            .iter()
            .all(|text| text.parse::<State>().is_err())
    );
}

#[test]
fn a_width_pads_the_whole_text() {
    let state: State = "S = {1, 2}, b = T, f = \"true\"".parse().unwrap();
    let (program, test) =
        (term::<IncNat>("inc(x); x > 1"), kmt::kmt_test!(<Ltlf<IncNat>> last(x > 1)));
    let kmt::View::Primitive(temporal) = test.view() else { panic!("{test}") };
    let (primitive, form) = (Free::Action { p: Name::new("é") }, kmt::normalize(&program).unwrap());
    let (var, name) = (Var::new("x"), Name::new("a b"));
    let others: [&dyn Display; 8] =
        [&program, &test, temporal, &primitive, &form, &state, &var, &name];
    for shown in others.into_iter().chain(state.iter().map(|(_, value)| value as &dyn Display)) {
        let text = shown.to_string();
        assert_eq!(
            format!("{shown:40}|{shown:>40}|{shown:-^41}|{shown:1.0}"),
            format!("{text:40}|{text:>40}|{text:-^41}|{text}")
        );
    }
}

#[test]
fn quoted_names_take_the_escapes_of_json() {
    assert_eq!(term::<Free>(r#""\r\b\f\/\u00e9\ud83d\ude00""#), term(r#""\u{d}\u{8}\u{c}/é😀""#));
    for escape in
        [r"\ud83d", r"\ude00\ud83d", r"\ud83d\u0041", r"\u+041", r"\u41", r"\u00é", r"\x41"]
    {
        assert!(error::<Free>(&format!("\"{escape}\"")).contains("unknown escape"), "{escape}");
    }
}

#[test]
fn a_states_strings_and_keys_mean_what_was_written() {
    let text =
        r#"f = "10.0.0.1", g = "true", m = {1: {2}, 1.2.3.4: {3}, "1": {"1.2.3.4"}, "a b": {4}}"#;
    let json = r#"{"f": "\"10.0.0.1\"", "g": "true",
        "m": {"1": [2], "1.2.3.4": [3], "\"1\"": ["\"1.2.3.4\""], "a b": [4]}}"#;
    assert_eq!(text.parse::<State>().unwrap().to_string(), text);
    assert_eq!(json.parse::<State>(), text.parse());
    let deep = format!("x = {}", "[".repeat(100_000)).parse::<State>().unwrap_err();
    assert!(deep.to_string().contains("nests more than 32 levels"));
}
