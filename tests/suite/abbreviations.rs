//! Constants, `let` with parameters, `for` and `any`.

use crate::support::{assert_script, error, term};
use kmt::{Script, Solver, Term, kmt};
use kmt_theories::{Free, IncNat, NetKat, Word, catalog};

fn script_error(text: &str) -> String {
    Script::parse(text, &catalog()).unwrap_err().to_string()
}

#[test]
fn for_is_a_sequence_and_any_a_choice() {
    for (short, long) in [
        ("for i in 1..4 { x += i }", "x += 1; x += 2; x += 3"),
        ("any i in 1..=2 { x = (10 * i) }", "x = 10 + x = 20"),
        ("for i in 0..2 { any j in i + 1..3 { x := j } }", "(x := 1 + x := 2); x := 2"),
        ("for i in 3..3 { x += i }", "1"),
        ("any i in 3..3 { x += i }", "0"),
        ("not for i in 0..2 { x != i }", "not (x != 0; x != 1)"),
    ] {
        assert_eq!(term::<IncNat>(short), term(long), "{short}");
    }
    let step = 5;
    assert_eq!(
        kmt!(<IncNat> for i in 1..3 { x += i; y += #step }),
        term("x += 1; y += 5; x += 2; y += 5")
    );
    assert_eq!(
        kmt!(<Word<u8>> any i in 0..2 { x := (y + i) }),
        term("x := (y + 0) + x := (y + 1)")
    );
}

#[test]
fn constants_and_parameters_stand_for_their_values() {
    let script = "theory netkat
        let SSH: u16 = 22
        let NET: ipv4 = 10.0.0.0
        let LEN: u8 = 2 * 4
        let hop(field, from, to) = field = from; field <- to
        check equiv(pt = SSH; dst = NET/LEN; pt = SSH..=(SSH + 1), pt = 22; dst = 10.0.0.0/8)
        check equiv(hop(sw, 1, SSH); hop(pt, local, 2), sw = 1; sw <- 22; pt = local; pt <- 2)
        theory u32
        check hoare(x = u32::MAX, inc(x), x = 0)";
    assert_script(&Solver::new(), script);
}

#[test]
fn a_body_sees_only_what_came_before_it() {
    let script = "theory nat
        let N: u8 = 1  let p = inc(y)
        let step(v) = v += N; p
        let N: u8 = 2  let p = inc(z)
        check equiv(step(x); x += N; p, x += 1; inc(y); x += 2; inc(z))
        check equiv(for N in 5..6 { step(x) }, step(x))";
    assert_script(&Solver::new(), script);
}

#[test]
fn other_texts_can_use_them() {
    let catalog = catalog()
        .with_definitions("theory nat  let N: u8 = 2  let p = inc(y)  let step(v) = v += N; p")
        .unwrap();
    let catalog = catalog.with_definitions("let p = 0  let twice(v) = step(v); step(v)").unwrap();
    assert_eq!(
        catalog.parse_term::<IncNat>("twice(x)").unwrap(),
        term("x += 2; inc(y); x += 2; inc(y)")
    );
    let error = Script::parse("\ncheck empty(twice(3))", &catalog).unwrap_err().to_string();
    assert!(error.starts_with("2:1: wrong kind of argument in `3 += 2`"), "{error}");
}

#[test]
fn the_new_words_are_no_keywords() {
    assert_eq!(term::<Free>("let for = any in for; goto; as"), term("\"any\"; \"goto\"; \"as\""));
    assert_eq!(term::<NetKat>("for = any; as <- only").to_string(), "for = any; as <- only");
}

#[test]
fn mistakes_show_their_repair() {
    for (script, message) in [
        ("let MAX = 100", "write `let MAX: u32 = 100`"),
        ("let N: u8 = 256", "from 0 to 255"),
        ("let p(i) = p(i)  check empty(p(1))", "cannot use itself"),
        ("let p(i) = x += i  check empty(p(1, 2))", "takes 1 argument"),
        ("check empty(for i in 0..n { 1 })", "`n` is not a constant number"),
        ("let x: u8", "start the script with `theory typed`"),
        ("theory netkat  check empty(iif = eth1.110)", "quote it: `\"eth1.110\"`"),
        ("theory netkat  check empty(iif = br-lan)", "quote it: `\"br-lan\"`"),
    ] {
        assert!(script_error(script).contains(message), "{}", script_error(script));
    }
}

#[test]
#[ignore = "slow"]
fn expansion_has_a_limit() {
    assert!(
        error::<IncNat>("for i in 0..1000000 { for j in 0..1000000 { 1 } }")
            .contains("limit of 16 MiB")
    );
    let doubling: String =
        (1..60).map(|n| format!("let p{n}(v) = p{0}((v + v))\n", n - 1)).collect();
    let script = format!("theory u8\nlet p0(v) = x := v\n{doubling}check empty(p59(y))");
    assert!(script_error(&script).contains("limit of 16 MiB"));
    let long = "x".repeat(200_000);
    for script in [
        format!("theory nat  let f(x) = for i in 0..1000 {{ x > i }}  check empty(f({long}))"),
        "theory free  check empty(for i in 0..100000 { 'a: p })".into(),
    ] {
        assert!(script_error(&script).contains("limit of 16 MiB"));
    }
    let nested = "for i in 0..1 { ".repeat(20_000) + "1" + &" }".repeat(20_000);
    assert!(nested.parse::<Term<IncNat>>().unwrap_err().to_string().contains("levels deep"));
}
