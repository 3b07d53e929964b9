//! The theory `typed`.

mod mistakes;
mod operators;
mod rust;

use crate::support::command::{check, kmt};
use crate::support::{assert_script, in_project, normalizer};
use kmt::{Catalog, Script, Solver, Term, Test};
use kmt_theories::Typed;

const DECLARATIONS: &str = "theory typed
    let x, y: u8  let s: i3  let wide: u128  let low: i128  let b: bool  let port: u16
    let v4: ipv4  let v6: ipv6  let card: mac
    let proto: enum { tcp, udp, \"ip-ip\", \"T\" }  let a: [u8; 4]  let grid: [[bool; 2]; 3]\n";

fn catalog() -> Catalog {
    kmt_theories::catalog().with_definitions(DECLARATIONS).unwrap()
}

#[track_caller]
fn term(text: &str) -> Term<Typed> {
    catalog().parse_term(text).unwrap_or_else(|error| panic!("{text}: {error}"))
}

fn test(text: &str) -> Test<Typed> {
    term(text).to_test().unwrap()
}

fn case_file(name: &str) -> String {
    std::fs::read_to_string(in_project(&format!("tests/typed/{name}.kmt"))).unwrap()
}

#[test]
fn every_model_holds() {
    assert_script(&Solver::new(), &case_file("typed"));
}

#[test]
#[ignore = "slow"]
fn every_random_case_holds_and_no_strategy_alone_says_otherwise() {
    let text = case_file("random-typed");
    assert_script(&Solver::new(), &text);
    let script = Script::parse(&text, &kmt_theories::catalog()).unwrap();
    for (name, solver) in
        Solver::new().__each_decider().into_iter().chain([("normalizer", normalizer(true))])
    {
        for check in script.checks() {
            let holds = check.decide(&solver).ok().and_then(|verdict| check.holds(&verdict));
            assert_ne!(holds, Some(false), "{name}: {}", &text[check.span()]);
        }
    }
}

#[test]
fn out_of_range_a_read_gives_the_first_value_and_a_write_does_nothing() {
    let checks = "let kinds: [enum { udp, tcp, \"T\", \"ip-ip\" }; 2]
        check hoare(x > 3, 1, a[x] = 0; grid[x][0] = F; kinds[x] = tcp)
        check same(x > 3; a[x] := 1; grid[x][1] := T; havoc(a[x]), x > 3)
        check same(s < 0; a[s] := 1, s < 0)
        check hoare(wide = 0x1_0000_0000_0000_0001, 1, a[wide] = 0)
        check not equiv(x > 3; a[x] := 1, x > 3)
        check hoare(a[0] = 0; a[1] = 7, a[a[0]] := 1, a[0] = 1; a[1] = 7)
        check not hoare(a[2] = 0; x = 2, havoc(a[x]), a[2] = 0)
        check hoare(a[1] = 0; x = 2, havoc(a[x]), a[1] = 0)";
    assert_script(&Solver::new(), &format!("{DECLARATIONS}{checks}"));
}

#[test]
fn a_wide_number_that_only_meets_constants_keeps_its_other_values() {
    let checks = "check not same(v6 = 1::/64; havoc(v6); v6 = 1::/64, v6 = 1::/64)
        check same(v6 > ::1; v6 < ::3; havoc(v6); v6 > ::1; v6 < ::3, v6 = ::2)
        check not same(v6 > ::1; v6 < ::4; havoc(v6); v6 > ::1; v6 < ::4, v6 = ::2..=::3)
        check not same(v6 = 1::/64; (havoc(v6); v6 = 1::/64; dup)*, v6 = 1::/64; dup*)
        check equiv(low < -5; low > -8, low = {-7, -6})
        check equiv(low <= i128::MIN + wide >= u128::MAX, low = i128::MIN + wide = u128::MAX)
        check empty(wide > u128::MAX + low < i128::MIN)";
    assert_script(&Solver::new(), &format!("{DECLARATIONS}{checks}"));
}

#[test]
fn each_form_prints_as_text_that_reads_back() {
    for (text, printed) in [
        ("x <- 0x10; port == 80", "x := 16; port = 80"),
        (
            "v6 = \"2001:db8::/32\"; v4 != 10.0.0.4..=10.0.0.7",
            "v6 = 2001:db8::/32; v4 != 10.0.0.4/30",
        ),
        (
            "v4 = {10.0.0.1..=10.0.0.2, \"10.0.0.0/8\", 1}",
            "v4 = {10.0.0.1..=10.0.0.2, 10.0.0.0/8, 0.0.0.1}",
        ),
        ("(::1) = v6; card := 00:1B:44:11:3A:B7", "(::1) = v6; card := 00:1b:44:11:3a:b7"),
        (
            "proto = {\"ip-ip\", \"T\"}; port = {}; port = {7}",
            "proto = {\"ip-ip\", \"T\"}; port = {}; port = 7",
        ),
        (
            "inc(a[x + 1]); grid[1][s] := (x <= y && !b)",
            "a[x + 1] := (a[x + 1] + 1); grid[1][s] := (x <= y && !b)",
        ),
        ("x := ((200 + 100) / 2); y &= (!1)", "x := 150; y := (y & 254)"),
        (
            "s <<= -1; low := i128::MIN",
            "s := (s << 1); low := -170141183460469231731687303715884105728",
        ),
        (
            "x := (if b { 1 } else if x == y { 2 } else { 3 })",
            "x := (if b { 1 } else { if x == y { 2 } else { 3 } })",
        ),
        ("((1 as u8) << x) = 4; 3 < 4", "((1 as u8) << x) = 4; 3 < 4"),
        (
            "(5 as u8) = 5; b := (((1 as u4) << x) as u8 < y)",
            "(5 as u8) = 5; b := ((((1 as u4) << x) as u8) < y)",
        ),
        ("flip(b)", "b = T; b := F + b = F; b := T"),
    ] {
        assert_eq!(term(text).to_string(), printed);
        assert_eq!(term(printed), term(text), "{text}");
    }
}

#[test]
fn conditions_show_each_value_as_its_type_is_written() {
    for (program, post, pre) in [
        ("if v6 = 2001:db8::/32 { b := T } else { b := F }", "b = T", "v6 = 2001:db8::/32"),
        ("if proto = udp { port := 53 } else { port := 0 }", "port = 53", "proto = udp"),
        ("flip(grid[2][1])", "grid[2][1] = T", "grid[2][1] = F"),
        ("v4 += 1", "v4 = 10.0.1.0", "v4 = 10.0.0.255"),
        ("dec(low)", "low = i128::MAX", "low = -170141183460469231731687303715884105728"),
    ] {
        assert_eq!(kmt::wp(&term(program), &test(post)).unwrap().to_string(), pre);
    }
    let ends = kmt::sp(&test("v6 = fe80::/10"), &term("card := 02:00:00:00:00:01")).unwrap();
    assert_eq!(ends.to_string(), "v6 = fe80::/10; card = 02:00:00:00:00:01");
}

#[test]
fn a_witness_has_arrays_and_addresses_in_text_and_in_json() {
    let script = format!(
        "{DECLARATIONS}check empty(v6 = 2001:db8::/32; proto = udp; low = i128::MIN; x = 2; a[x] := 9)"
    );
    let text = check(&[], &script).out;
    assert!(
        text.contains("a = [0, 0, 0, 0]")
            && text.contains("v6 = 2001:db8::")
            && text.contains("a[2] = 9"),
        "{text}"
    );
    let last = format!(
        r#"{{"a": [0, 0, 9, 0], "low": {}, "proto": "udp", "v6": "2001:db8::", "x": 2}}"#,
        i128::MIN
    );
    assert!(check(&["--json"], &script).out.contains(&last));
    let state = catalog().parse_state::<Typed>(&last).unwrap();
    assert!(test("a[2] = 9; v6 = 2001:db8::; proto = udp; low < 0").holds(&state));
    assert_eq!(catalog().parse_state::<Typed>(&state.to_string()), Ok(state));
}

#[test]
fn every_command_takes_declarations() {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, DECLARATIONS).unwrap();
    let run =
        |arguments: &[&str]| kmt(&[&["--with", file.path().to_str().unwrap()], arguments].concat());
    for (arguments, expected) in [
        (&["run", "inc(a[x])", "--state", "a = [3, 2, 1, 0], x = 1"][..], "a[1] = 3"),
        (&["wp", "port := 80", "port < 1024"], "1"),
        (&["end-states", "proto := udp", "--from", "b = F"], "proto = udp"),
        (&["normalize", "a[s] := 1; a[0] = 1"], "a[s] := 1"),
        (&["dot", "v4 = 10.0.0.0/8; dup"], "10.0.0.0/8"),
    ] {
        let output = run(arguments);
        assert!(output.status == 0 && output.out.contains(expected), "{output:?}");
    }
    assert!(run(&["run", "1", "--state", "x = 256"]).err.contains("`256` is no value of `u8`"));
    assert!(run(&["run", "1", "--state", "prot = 1"]).err.contains("`prot` is not declared"));
}

#[test]
fn a_constant_keeps_its_width_where_that_matters() {
    let checks = "let M: u8 = 15  let N: u16 = 15
        let flipped(m) = port = (!m as u16)
        check equiv(port = (!M as u16), port = 240)
        check equiv(flipped(M), port = 240)
        check equiv(flipped(N), port = 65520)
        check equiv(port = (((M + 1) << y) as u16), port = (((16 as u8) << y) as u16))
        check equiv(port = (M << 8), port = 3840)
        check same(x := (x & !M), x := (x & 240))";
    assert_script(&Solver::new(), &format!("{DECLARATIONS}{checks}"));
}

#[test]
fn a_prefix_may_be_made_of_constants() {
    let checks = "let A: ipv4 = 10.0.0.0  let L: u8 = 8
        let within(a, length) = v4 = a/length
        let halved(n) = x = (n / 2)
        check equiv(v4 = A/8, v4 = 10.0.0.0/L)
        check equiv(within(A, L), v4 = 10.0.0.0/8)
        check equiv(halved(8), x = 4)";
    assert_script(&Solver::new(), &format!("{DECLARATIONS}{checks}"));
}

#[test]
fn a_member_is_of_the_type_that_fits() {
    let checks = "let tcp: bool  let other: enum { udp, sctp }
        check equiv(proto = tcp, proto != {udp, \"ip-ip\", \"T\"})
        check equiv((if b { udp } else { sctp }) = udp, b = T)";
    assert_script(&Solver::new(), &format!("{DECLARATIONS}{checks}"));
}

#[test]
fn the_elements_of_a_witness_count_as_memory() {
    let each = |form: &dyn Fn(usize) -> String| (0..200).map(form).collect::<String>();
    let (arrays, tests) =
        (each(&|n| format!("let a{n}: [u8; 65536] ")), each(&|n| format!("a{n}[0] = 1; ")));
    let script = format!("theory typed {arrays} check empty({tests} 1)");
    let script = Script::parse(&script, &kmt_theories::catalog()).unwrap();
    let verdict = script.checks()[0].decide(&Solver::new().memory_limit(64 << 20)).unwrap();
    assert!(matches!(&verdict, kmt::Verdict::Unknown(it) if it.limit() == kmt::Limit::Memory));
}
