//! Each command and exit status, end to end.

use crate::support::command::{Output, check, command, finish, kmt};
use crate::support::in_project;
use serde_json::{Value, json};

pub(crate) const HOPELESS: &str =
    "check empty(x := 0; (x += 1000000007 + x += 998244353)*; x = 998244357989466111)\n";

#[track_caller]
fn prints(arguments: &[&str], expected: &str) {
    assert_eq!(
        kmt(arguments),
        Output { status: 0, out: format!("{expected}\n"), err: String::new() }
    );
}

fn json_lines(output: &Output) -> Vec<Value> {
    let parse = |line| {
        let mut object: Value = serde_json::from_str(line).unwrap();
        assert!(object.as_object_mut().unwrap().remove("seconds").unwrap().is_f64());
        // The places have tests of their own.
        if let Some(witness) = object["witness"].as_object_mut() {
            assert!(["places", "branches"].iter().all(|&key| witness.remove(key).is_some()));
        }
        object
    };
    output.out.lines().map(parse).collect()
}

#[test]
fn check_has_four_exit_statuses() {
    let (holds, fails) = ("check empty(x < 0)\n", "check empty(x < 1)\n");
    let run = |script: String| check(&["--memory", "4"], script);
    assert_eq!(
        run(holds.into()),
        Output { status: 0, out: "1 check: 1 passed\n".into(), err: String::new() }
    );
    assert_eq!(run(format!("{holds}{HOPELESS}")).status, 3);
    let mixed = run(format!("{fails}{HOPELESS}{holds}"));
    assert_eq!(mixed.status, 1);
    assert!(
        mixed.out.starts_with("-:1: failed: check empty(x < 1)\n")
            && mixed.out.ends_with("3 checks: 1 passed, 1 failed, 1 unknown\n")
    );
    assert_eq!(run(format!("{fails}check empty(")).status, 2);
    assert!(check(&["--timeout", "0.05"], HOPELESS).out.contains("stopped by the time limit"));
}

#[test]
fn bad_usage_and_bad_files_give_status_2() {
    let folder = tempfile::tempdir().unwrap();
    let huge = folder.path().join("huge.kmt");
    std::fs::File::create(&huge).unwrap().set_len((512 << 20) + 1).unwrap();
    for (arguments, message) in [
        (&[][..], "Usage"),
        (&["--boolean"], "give some terms"),
        (&["check"], "<FILE>"),
        (&["check", "missing.kmt"], "cannot read missing.kmt"),
        (&["check", folder.path().to_str().unwrap()], "cannot read"),
        (&["check", huge.to_str().unwrap()], "longer than the limit of 512 MiB"),
        (&["check", "-"], "has no checks"),
        (&["check", "-", "--timeout=-1"], "expected a number of seconds"),
        (&["--theory", "ltlf(ltlf(nat))", "1"], "`ltlf(NAME)` over any of those"),
        (&["--boolean", "--network", "1"], "cannot be used with"),
        (&["chek", "a.kmt"], "did you mean `kmt check`?"),
        (&["x = T; x > 1"], "`x` is used as a boolean and as a natural number"),
        (&["normalize", "--theory", "free", "p; a?"], "no normal form"),
        (&["wp", "inc(x)", "inc(x)"], "a test is needed here"),
        (&["run", "inc(x)", "--state", "x = T"], "cannot start as `T`"),
    ] {
        let output = kmt(arguments);
        assert!(
            output.status == 2 && output.err.contains(message) && output.out.is_empty(),
            "{arguments:?}: {output:?}"
        );
    }
}

#[test]
fn check_goes_on_to_the_files_after_a_bad_one() {
    let output =
        kmt(&["check", "missing.kmt", in_project("tests/cases/traps.kmt").to_str().unwrap()]);
    assert_eq!((output.status, &*output.out), (2, "42 checks: 42 passed, 1 file not run\n"));
}

#[test]
fn json_has_a_line_for_each_check() {
    let script = format!(
        "check equiv(inc(x), inc(x); x > 1)\n\ncheck\nnot empty(0)\n{HOPELESS}\
         theory ltlf(netkat) check not empty(last(f = 10.0.0.1); f = \"a\\\"b\"; f <- 7)\n\
         theory set check not empty(in(S, 2); b = T)\ntheory map check not included(0; inc(i) + m[1] := T, 0)"
    );
    let line = |line, holds: Value, witness: Value| json!({"file": "-", "line": line, "holds": holds, "witness": witness});
    let witness = |history: Value, states: Value, actions: Value| json!({"history": history, "states": states, "actions": actions, "side": "left"});
    assert_eq!(
        json_lines(&check(&["--json", "--memory", "4"], script)),
        [
            line(
                1,
                json!(false),
                witness(json!([]), json!([{"x": 0}, {"x": 1}]), json!(["inc(x)"]))
            ),
            line(3, json!(false), Value::Null),
            json!({"file": "-", "line": 5, "holds": null, "witness": null, "limit": "memory"}),
            line(
                6,
                json!(true),
                witness(
                    json!([{"f": "10.0.0.1"}]),
                    json!([{"f": "a\"b"}, {"f": 7}]),
                    json!(["f <- 7"])
                )
            ),
            line(7, json!(true), witness(json!([]), json!([{"S": [2], "b": true}]), json!([]))),
            line(
                8,
                json!(true),
                witness(
                    json!([]),
                    json!([{"i": 0, "m": {}}, {"i": 0, "m": {"1": true}}]),
                    json!(["m[1] := T"])
                )
            ),
        ]
    );
}

#[test]
fn the_normalize_engine_refuses_plain_kat() {
    let output =
        check(&["--engine", "normalize"], "check empty(x < 0) theory free check empty(p; a?)");
    assert!(output.status == 2 && output.err.contains("no normal form"), "{output:?}");
    assert_eq!(output.out, "2 checks: 1 passed, 1 with errors\n");
}

#[test]
fn output_is_the_same_on_every_run_and_for_any_number_of_jobs() {
    let files = ["random-ltlf-set", "random-free", "random-map"]
        .map(|name| in_project(&format!("tests/cases/{name}.kmt")));
    let run =
        |jobs| json_lines(&finish(command(&["check", "--json", "--jobs", jobs]).args(&files), b""));
    let first = run("1");
    assert_eq!(first.len(), 270);
    assert!(first == run("1") && first == run("5"));
    for name in ["normalize", "dot"] {
        let run = || kmt(&[name, "(flip(a) + flip(b); inc(x))*; x > 1"]);
        assert_eq!(run(), run());
    }
}

#[test]
fn a_check_that_outgrows_its_share_of_memory_gets_the_whole_limit() {
    let script = "check empty(x := 0; (x += 2)*; x = 9999)\n".repeat(16);
    assert_eq!(check(&["--memory", "1", "--jobs", "1"], &script).status, 3);
    assert_eq!(check(&["--memory", "8", "--jobs", "16"], &script).status, 0);
}

#[test]
fn classes_take_the_flags_of_the_papers_tool() {
    prints(
        &["inc(x)", "x += 2", "inc(x); x > 0"],
        "class 1:\n  inc(x)\n  inc(x); x > 0\nclass 2:\n  x += 2\n[2 equivalence classes]",
    );
    for (flag, p, q) in [
        ("--boolean", "set(x,T); x=T", "set(x,T)"),
        ("--incnat", "inc(x); x>0", "inc(x)"),
        ("--addition", "inc(x,2); x>1", "inc(x,2)"),
        ("--network", "src<-0; not src=1", "src<-0"),
        ("--product", "y<1; a=T; inc(y); y>0", "y<1; a=T; inc(y)"),
        ("--product-addition", "set(a,F); inc(y,3); y>2; a=F", "set(a,F); inc(y,3)"),
        ("--theory=ltlf(bool)", "ever(start)", "true"),
    ] {
        assert!(kmt(&[flag, p, q]).out.ends_with("\n[1 equivalence class]\n"), "{flag}");
    }
    assert_eq!(kmt(&["--boolean", "inc(x)"]).status, 2);
    assert_eq!(kmt(&["--memory", "4", &HOPELESS[12..HOPELESS.len() - 2], "0"]).status, 3);
}

#[test]
fn normalize_and_wp_print_terms() {
    prints(&["normalize", "inc(x); x > 3 + b = T"], "b = T + x > 2; inc(x)");
    prints(&["wp", "while i < 100 { i += 1; j += 2 }", "i = 100"], "i <= 100");
    prints(&["wp", "x += 2; flip(b)", "x = 7 + b = T"], "b = F + x = 5");
    prints(&["--network", "wp", "if f = 1 { g <- 2 }", "g = 2"], "f = 1 + g = 2");
    prints(&["wp", "--theory", "set", "insert(S, x)", "in(S, 3)"], "in(S, 3) + x = 3");
    prints(&["wp", "--theory", "free", "a?; p", "b?"], "not a?");
}

#[test]
fn run_lists_traces() {
    let output = kmt(&[
        "run",
        "--theory",
        "ltlf(set)",
        "last(x = 9); (insert(S, x); inc(x))*",
        "--state",
        "x = 3",
        "--history",
        "x = 9",
        "--length",
        "3",
    ]);
    assert!(
        output.out.contains("1  insert(S, x)  in(S, 3)\n")
            && output.out.ends_with("[2 traces of up to 3 actions]\n"),
        "{output:?}"
    );
    assert!(
        kmt(&["run", "--theory", "free", "p; a?; q"])
            .out
            .ends_with("[2 traces of up to 10 actions]\n")
    );
    assert!(
        kmt(&["run", "(inc(x) + inc(y))*", "--traces", "3"])
            .out
            .ends_with("[the first 3 traces; `--traces` lists more]\n")
    );
}

#[test]
fn dot_labels_stay_text() {
    let output = kmt(&["dot", "--theory", "free", r#""<b>&lt;\\N\"];"; a?"#]);
    assert!(
        output.out.contains(r#"0 -> 1 [label="\"<b>&amp;lt;\\\\N\\\"];\""];"#),
        "{}",
        output.out
    );
    assert!(output.out.contains(r#"1 [peripheries=2, label="1\nif a?"];"#));
}

#[test]
fn help_version_and_completions() {
    assert!(
        kmt(&["--help"]).out.contains("Examples:")
            && kmt(&["check", "--help"]).out.contains("A script:")
    );
    prints(&["--version"], concat!("kmt ", env!("CARGO_PKG_VERSION")));
    assert!(kmt(&["completions", "bash"]).out.contains("--engine"));
}

#[test]
fn results_are_compared_and_end_states_printed() {
    prints(
        &["--same", "inc(x); inc(x)", "inc(x)", "x += 2"],
        "class 1:\n  inc(x); inc(x)\n  x += 2\nclass 2:\n  inc(x)\n[2 equivalence classes]",
    );
    prints(&["end-states", "while i < 100 { inc(i) }", "--from", "i < 50"], "i = 100");
    prints(&["end-states", "b := T"], "b = T");
    assert_eq!(kmt(&["end-states", "x *= 2"]).status, 2);
    let lines =
        json_lines(&check(&["--json"], "theory i8 check same(x = 0; dec(x), x = 0; inc(x))"));
    let witness = json!({"history": [], "states": [{"x": 0}, {"x": -1}], "actions": ["x := (x - 1)"], "side": "left", "other_end": {"x": 1}});
    assert_eq!(lines[0]["witness"], witness);
}

#[test]
fn with_reads_definitions_for_any_command() {
    let folder = tempfile::tempdir().unwrap();
    let file = |name: &str, text: &str| {
        std::fs::write(folder.path().join(name), text).unwrap();
        folder.path().join(name).to_str().unwrap().to_owned()
    };
    let hops = file(
        "hops.kmt",
        "theory netkat let hop = sw = 1; sw <- 2 + sw = 2; sw <- 3  let edge = sw = 1  check empty(1)",
    );
    let net = file("net.kmt", "let net = hop; dup; (hop; dup)*");
    prints(
        &["end-states", "net", "--from", "edge", "--with", &hops, "--with", &net],
        "sw = 2 + sw = 3",
    );
    for script in [
        "check not empty(edge; net)",
        "theory bool check empty(0) theory netkat check not empty(edge; net)",
    ] {
        assert_eq!(check(&["--with", &hops, "--with", &net], script).status, 0);
    }
    let broken = kmt(&["--with", &net, "1"]);
    assert!(broken.status == 2 && broken.err.contains("net.kmt:1:11"), "{broken:?}");
    assert_eq!(kmt(&["--with", "missing.kmt", "1"]).status, 2);
}

#[test]
fn json_says_which_steps_are_left_out() {
    let witness = |options: &[&str], script: String| {
        json_lines(&check(options, script)).remove(0)["witness"].take()
    };
    let long = witness(&["--json"], "check empty(x = 0; inc(x)*; x = 1000000000000000000)".into());
    let (first, last) =
        (long["states"].as_array().unwrap(), long["abridged"]["states"].as_array().unwrap());
    assert_eq!(long["abridged"]["length"], json!(1_000_000_000_000_000_000_u64));
    assert_eq!(
        (&first[1], last.last().unwrap()),
        (&json!({"x": 1}), &json!({"x": 1_000_000_000_000_000_000_u64}))
    );
    assert_eq!(long["abridged"]["actions"].as_array().unwrap().len() + 1, last.len());
}
