//! Slips that keep their meaning and get a warning.

use crate::support::command::{check, kmt};
use crate::support::term;
use kmt::{Script, Solver, Term};
use kmt_theories::{IncNat, Map, catalog};

pub(crate) fn script(text: &str) -> Script {
    Script::parse(text, &catalog()).unwrap_or_else(|error| panic!("{text}: {error}"))
}

/// The text that each warning points at.
fn slips(text: &str) -> Vec<&str> {
    script(text).warnings().iter().map(|warning| &text[warning.span()]).collect()
}

#[test]
fn a_choice_that_reads_as_a_sum_shows_both_repairs() {
    let text = "theory nat\ncheck hoare(x < 9, inc(x), x < 3 + 1)";
    let parsed = script(text);
    assert_eq!(
        parsed.warnings()[0].to_string(),
        "2:28: `x < 3 + 1` adds nothing: it means \"`x < 3`, or do nothing\"\n  \
         help: to add, write `x < 4`\n  help: to keep the choice, write `(x < 3) + 1`"
    );
    assert!(parsed.checks()[0].decide(&Solver::new()).unwrap().holds());
    for (term, slip) in [
        ("x := 3 + 1", "x := 3 + 1"),
        ("x += 0x10+0", "x += 0x10+0"),
        ("inc(y); not x = 3 + 1; inc(y)", "x = 3 + 1"),
        ("x < 3; while x < 3 /* the limit */ + 1 { inc(x) }", "x < 3 /* the limit */ + 1"),
        ("last(right::x > 1 + 1 + 1)", "right::x > 1 + 1"),
    ] {
        assert_eq!(slips(&format!("theory ltlf(product) check empty({term})")), [slip]);
    }
    let numbers = kmt::Catalog::new::<Map<IncNat>>();
    let copy = Script::parse("check empty(m[0] := i + 1)", &numbers).unwrap();
    assert!(copy.warnings()[0].help().eq(["to keep the choice, write `(m[0] := i) + 1`"]));
}

#[test]
fn ordinary_choices_get_no_warning() {
    let text = r#"let p = x < 3
        check empty(inc(x) + 1 + x < 3) check empty(1 + p + 1) check empty(inc(x, 3) + 1)
        check empty((x < 3) + 1) check empty(x < 3 + (1)) check empty(x < 3 + true)
        check empty(x < 3 + y < 1) check empty(x < 3 + inc(y) + 1) check empty(x += 3* + 1)
        check empty(b := T + 1) check empty(x < 3; 1)
        theory map check empty(m[1] := b + 1)
        theory netkat check empty(f = local + 1)"#;
    assert_eq!(slips(text), [""; 0]);
}

#[test]
fn no_printed_term_gets_a_warning() {
    assert_eq!(term::<IncNat>("x < 3 + 1").to_string(), "(x < 3) + 1");
    assert_eq!(term::<IncNat>("inc(x) + 1 + x < 3").to_string(), "inc(x) + 1 + x < 3");
    fn grow(random: &mut fastrand::Rng, depth: u32) -> Term<Map<IncNat>> {
        let leaves =
            ["0", "1", "1", "x < 3", "x != 3", "x := 2", "inc(x)", "m[1] := x", "m[1] = 1"];
        if depth == 0 {
            return term(leaves[random.usize(..leaves.len())]);
        }
        let (p, q) = (grow(random, depth - 1), random.u32(..depth));
        match (random.u8(..8), grow(random, q)) {
            (0, _) => p.to_test().map_or_else(|| p.star(), |test| (!test).into()),
            (1, q) => &p * q + p,
            (2..5, q) => p * q,
            (_, q) => p + q,
        }
    }
    let (mut random, numbers) = (fastrand::Rng::with_seed(3), kmt::Catalog::new::<Map<IncNat>>());
    for round in 0..300 {
        let original = grow(&mut random, 1 + round % 12);
        let parsed = Script::parse(&format!("check empty({original})"), &numbers).unwrap();
        assert_eq!(parsed.warnings(), [], "{original}");
        assert_eq!(term::<Map<_>>(&original.to_string()), original);
    }
}

#[test]
fn a_quoted_name_that_looks_like_another_constant_gets_a_warning() {
    let text = r#"theory ltlf(netkat)
        check empty(dst = "10.0.0.1"; last(dst != "10.0.0.0/8"); pt <- "80"; pt <- "0x50"; pt <- "80")
        check empty(dst = "eth0"; dst = "10.0.0"; dst = "1st"; dst = "a:b"; "80" = 80; dst = "")
        theory free check empty("10.0.0.1"; "80")"#;
    let messages: Vec<_> = script(text).warnings().iter().map(|w| w.message().to_owned()).collect();
    assert_eq!(
        messages,
        [
            r#"`"10.0.0.1"` is a name, not an address"#,
            r#"`"10.0.0.0/8"` is a name, not a prefix"#,
            r#"`"80"` is a name, not a number"#,
            r#"`"0x50"` is a name, not a number"#,
        ]
    );
}

#[test]
fn a_quoted_prefix_gets_its_bare_form() {
    let script = script(r#"theory netkat check empty(f = "10.0.0.0/8"; f = "10.1.0.0/8")"#);
    let helps: Vec<_> = script.warnings().iter().flat_map(|warning| warning.help()).collect();
    assert_eq!(helps[0], "for the prefix, write `10.0.0.0/8` without quotes");
    assert!(helps[1].starts_with("write `10.0.0.0/8`"), "{helps:?}");
}

#[test]
fn a_value_that_is_a_field_of_the_same_check_gets_a_warning() {
    for (statements, expected) in [
        ("check empty(src = dst; dst = 1)", &["src = dst"][..]),
        ("check equiv(dst <- 1, src <- dst) check empty(src <- dst; dst = 1)", &["src <- dst"]),
        ("check empty(pt <- pt)", &["pt <- pt"]),
        (
            "let a = src != dst let b = a; a let c = dst = 1 check empty(last(b); c)",
            &["src != dst"],
        ),
        ("check empty(let a = src = dst in a; \"dst\" = 1)", &["src = dst"]),
        ("check empty(src = dst) check empty(dst = 1)", &[]),
        ("let a = src = dst let b = dst = 1 check empty(a) check empty(b)", &[]),
        ("let a = src = dst let a = 1 check empty(a; dst = 1)", &[]),
        ("check empty(src = \"dst\"; dst = 1)", &[]),
    ] {
        assert_eq!(slips(&format!("theory ltlf(netkat) {statements}")), expected, "{statements}");
    }
    let later = script("theory netkat\ncheck empty(src = dst)\ncheck empty(dst = 1; src = dst)");
    assert_eq!(
        later.warnings().iter().map(|w| (w.line(), w.column())).collect::<Vec<_>>(),
        [(3, 22)]
    );
    assert_eq!(slips("theory map check empty(m[i] := b; inc(i); b = T)"), [""; 0]);
}

#[test]
fn a_quoted_ipv6_address_or_prefix_gets_a_warning() {
    let text = r#"theory netkat check empty(f = "2001:db8::1"; f != "2001:db8::/32"; f <- "::1")
        check empty(f = "::/129"; f = "eth0:1"; f = "00:11:22:33:44:55"; "::1" = 1)"#;
    let messages: Vec<_> = script(text).warnings().iter().map(|w| w.message().to_owned()).collect();
    assert_eq!(
        messages,
        [
            r#"`"2001:db8::1"` is a name, not an IPv6 address"#,
            r#"`"2001:db8::/32"` is a name, not an IPv6 prefix"#,
            r#"`"::1"` is a name, not an IPv6 address"#,
        ]
    );
}

#[test]
fn a_let_name_that_is_read_as_a_variable_or_a_value_gets_a_warning() {
    for (text, expected) in [
        ("theory u8 let ONE = 1 check empty(x += ONE; x += ONE)", &["x += ONE"][..]),
        ("theory u8 let n = 1 check empty(x := (2 * -n); x := \"n\")", &["x := (2 * -n)"]),
        ("theory netkat let lan = src = 10.0.0.0/8 check empty(src = lan; lan)", &["src = lan"]),
        ("check empty(inc(x); (let x = 1 in inc(x) ); inc(x))", &["inc(x)"]),
        ("theory free let a = p check empty(a?; a)", &["a?"]),
        ("theory ltlf(nat) let x = x > 1 check empty(x; last(x); since(x, (!x + x)))", &[]),
        ("check empty((let x = 1 in x); inc(x)) let T = 1 check empty(b := T)", &[]),
        ("let x = 1 theory nat check empty(inc(x))", &[]),
    ] {
        assert_eq!(slips(text), expected, "{text}");
    }
    let shown = script("theory u8 let ONE = 1 check empty(x += ONE)").warnings()[0].to_string();
    assert!(shown.contains("`ONE` is a variable here") && shown.contains("`\"ONE\"`"), "{shown}");

    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, "theory netkat let lan = src = 10.0.0.0/8").unwrap();
    let output = kmt(&["--with", file.path().to_str().unwrap(), "lan; dst = lan"]);
    assert!(output.err.starts_with("warning: `lan` is a plain name here"), "{output:?}");
}

#[test]
fn a_field_with_names_on_one_side_and_numbers_on_another_gets_a_warning() {
    let lets = "theory netkat let lan = src = 10.0.0.0/8 let wall = lan; proto = tcp; port = 22
        let out = pt <- 1 + pt <- local";
    for (checks, expected) in [
        ("check empty(port = ssh; wall) check empty(port = ssh; wall)", &["port = ssh"][..]),
        ("check empty(proto = 6; src != office; wall)", &["proto = 6", "src != office"]),
        ("check hoare(port = ssh, 1, port < 1024)", &["port = ssh"]),
        ("let other = port = ssh check equiv(wall, other)", &["port = ssh"]),
        ("check empty(src = lan; wall)", &["src = lan"]),
        ("check empty(port = \"ssh\"; wall) check empty(port = ssh) check empty(wall)", &[]),
        ("check empty(out; pt = local) check empty(out; pt = 2)", &[]),
        ("check equiv(pt = 1, pt = 1; pt != local)", &[]),
        ("check hoare(pt = 1, pt <- dropped, pt = dropped)", &[]),
    ] {
        assert_eq!(slips(&format!("{lets} {checks}")), expected, "{checks}");
    }
    let number = script(&format!("{lets} check empty(proto = 6; wall)"));
    assert!(number.warnings()[0].message().ends_with("only names, such as `tcp`"));
    let output = kmt(&["--network", "port = 22", "port = ssh"]);
    assert!(output.err.contains("the name `ssh`") && output.err.contains("<term 2>"), "{output:?}");
}

#[test]
fn the_fields_of_imported_definitions_count() {
    let lets = "theory netkat let wall = proto = tcp; port = 22 let odd = port = ssh";
    let text =
        "let w = wall check empty(proto = 6; w) check equiv(odd, wall) check empty(f = port; w)";
    let parsed = Script::parse(text, &catalog().with_definitions(lets).unwrap()).unwrap();
    let places: Vec<_> = parsed.warnings().iter().map(|warning| &text[warning.span()]).collect();
    assert_eq!(places, ["proto = 6", "f = port"]);

    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, lets).unwrap();
    let output = kmt(&[
        "--with",
        file.path().to_str().unwrap(),
        "end-states",
        "wall",
        "--from",
        "port = ssh",
    ]);
    assert!(output.err.contains("the name `ssh`") && output.err.contains("<test>"), "{output:?}");
}

#[test]
fn an_action_that_looks_like_a_jump_gets_a_warning_in_a_loop() {
    for (statements, expected) in [
        (
            "check empty(while a? { if b? { break } else { continue }; return })",
            &["break", "continue", "return"][..],
        ),
        (
            "let stop = p; break let body = stop + q check empty(while a? { body; body }; while b? { stop })",
            &["break"],
        ),
        ("check empty(break; while a? { while b? { break } }; break)", &["break"]),
        ("check empty(while break? { \"break\"; breaks }; return; (call; return)*)", &[]),
        ("let break = p check empty(while a? { let unused = return in break })", &["break"]),
    ] {
        assert_eq!(slips(&format!("theory free {statements}")), expected, "{statements}");
    }
}

#[test]
fn the_command_warns_on_standard_error_and_changes_no_result() {
    let text = "check hoare(x < 0, inc(x), x < 3 + 1)";
    let (plain, json) = (check(&[], text), check(&["--json"], text));
    assert_eq!((plain.status, &*plain.out), (0, "1 check: 1 passed\n"));
    assert_eq!((json.status, json.out.lines().count(), &json.err), (0, 1, &plain.err));
    assert_eq!(plain.err.matches("warning: ").count(), 2, "{plain:?}");
    for (arguments, place) in [
        (&["1", "x < 3 + 1"][..], "<term 2>:1:1"),
        (&["normalize", "x < 3 + 1"], "<term>:1:1"),
        (&["dot", "x < 3 + 1"], "<term>:1:1"),
        (&["run", "x < 3 + 1"], "<term>:1:1"),
        (&["--network", "wp", "dst <- 1", "not src = dst"], "<test>:1:5"),
    ] {
        let output = kmt(arguments);
        assert!(output.status == 0 && output.err.starts_with("warning: "), "{output:?}");
        assert!(output.err.contains(place) && !output.out.contains("warning"), "{output:?}");
    }
}

#[test]
fn warnings_do_not_flood() {
    let text = format!("theory nat check not empty({})\n", ["x < 3 + 1"; 700].join("; ")).repeat(2);
    assert_eq!(script(&text).warnings().len(), 1000);
    let output = check(&[], text);
    assert_eq!((output.status, output.err.matches("-->").count()), (0, 20));
    assert!(output.err.ends_with("only the first 20 warnings are shown\n"));
}
