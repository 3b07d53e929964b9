//! `dead-branches`.

use crate::support::command::kmt;
use crate::support::tables::{Guard, Packet, THEORIES, Table, packets};
use fastrand::Rng;
use kmt::{DeadBranch, ErrorKind, Limit, Script, Solver};
use std::collections::BTreeSet;

fn dead(script: &str, term: &str, from: &str) -> Vec<DeadBranch> {
    let script = Script::parse(script, &kmt_theories::catalog()).unwrap();
    script.dead_branches(from, term, &Solver::new()).unwrap()
}

fn lines(dead: &[DeadBranch]) -> Vec<usize> {
    dead.iter().map(|branch| branch.origin().line()).collect()
}

/// A table's text starts on the first line, with a branch on each.
#[test]
fn a_rule_is_dead_just_if_no_packet_gets_to_it() {
    let (mut random, mut blamed) = (Rng::with_seed(22), 0);
    for round in 0..90 {
        let (theory, table, from) =
            (THEORIES[round % 2], Table::random(&mut random), Guard::random(&mut random, 3));
        let mut arriving =
            BTreeSet::from_iter(packets().filter(|&it| round % 5 == 0 || from.holds(it)));
        let (term, rounds) = [("table", 0), ("table; table", 1), ("table*", 512)][round % 3];
        for _ in 0..rounds.min(8) {
            arriving.extend(Vec::from_iter(arriving.iter().filter_map(|&it| table.run(it))));
        }
        let from = if round % 5 == 0 { "1".into() } else { from.text() };
        let script = format!("{theory} let table = {}", table.text(theory));
        let (found, entered) = (
            dead(&script, term, &from),
            BTreeSet::from_iter(arriving.iter().map(|&it| table.first_match(it) + 1)),
        );
        let expected = (1..=table.rules.len() + 1).filter(|line| !entered.contains(line));
        assert_eq!(lines(&found), Vec::from_iter(expected), "{term} from {from}\n{script}");
        let meets =
            |line: usize, it: Packet| table.rules.get(line - 1).is_none_or(|rule| rule.0.holds(it));
        for branch in found.iter().filter(|it| !it.shadowed_by().is_empty()) {
            let (own, earlier) = (branch.origin().line(), branch.shadowed_by());
            let is_taken = |&it: &Packet| {
                earlier.iter().any(|other| other.line() < own && meets(other.line(), it))
            };
            assert!(
                arriving.iter().filter(|&&it| meets(own, it)).all(is_taken),
                "{branch}: {term} from {from}\n{script}"
            );
            blamed += 1;
        }
    }
    assert!(blamed >= 100, "{blamed}");
}

/// With a counter that no test reads, the ends of the loop cannot be said, and searches must do.
#[test]
fn a_rule_of_a_protocol_is_dead_just_if_it_never_fires() {
    let (mut random, mut counts) = (Rng::with_seed(22), [0; 2]);
    for round in 0..60 {
        let rules = Vec::from_iter((0..8).map(|_| [(); 4].map(|()| random.u8(..3))));
        let (mut reached, mut fired) = (BTreeSet::from([(0, 0)]), BTreeSet::new());
        for (line, rule) in (0..9).flat_map(|_| (1..).zip(&rules)) {
            if reached.contains(&(rule[0], rule[1])) {
                fired.insert(line);
                reached.insert((rule[2], rule[3]));
            }
        }
        let (theory, more) = [
            ("nat", ""),
            ("nat", "; z += 2"),
            ("ltlf(nat)", "; (last(x = 1) + 1)"),
            ("u8", "; z += x"),
        ][round % 4];
        let rule = |[a, b, c, d]: &[u8; 4]| format!("x = {a}; y = {b}; x := {c}; y := {d}{more}");
        let script = format!(
            "theory {theory} let step = {}",
            Vec::from_iter(rules.iter().map(rule)).join("\n+ ")
        );
        let expected = Vec::from_iter((1..=8).filter(|line| !fired.contains(line)));
        assert_eq!(lines(&dead(&script, "step*; 0", "x = 0; y = 0; z = 0")), expected, "{script}");
        counts = [counts[0] + expected.len(), counts[1] + fired.len()];
    }
    assert!(counts.iter().all(|&count| count >= 50), "{counts:?}");
}

#[test]
fn branches_are_found_in_tests_repetitions_and_loops_with_jumps() {
    for (term, expected) in [
        ("if x > 5 { 1 }\nelse if x > 7 { 0 }\nelse { x = 2 }", &[2][..]),
        ("if x > 5 {\nif x < 3 {\nif y = 0 { inc(y) } }\nelse { 0 } }", &[2, 3]),
        ("x = 1 +\nx = 1; x = 2", &[]),
        ("x := 1; for i in 0..2 {\nif x = i { inc(y) } }", &[]),
        ("x := 7; (inc(y) +\nany i in 0..3 { x = i; inc(y) })", &[2]),
        ("x := 0; while x < 9 { inc(x);\nif x = 4 { break };\nif x = 5 { continue } }", &[3]),
        ("while true { inc(x) };\nif x = 0 { inc(y) }", &[2]),
        ("while x < 5 { inc(x); break;\nif y > 1 { inc(y) } }", &[2]),
        ("'l: if x > 1 { inc(z) }\nelse if x > 2 { inc(y) }; goto 'l", &[2]),
        ("let r = if x > 3 { inc(y) } in (r; 'm: inc(x); goto 'm) + x = 0; r", &[]),
        ("(x > 5; x < 2; inc(y); break\n+ inc(z))*", &[1]),
        ("let t = if x > 3 { y > 1 } in if t { inc(z) }; x = 0; t", &[]),
    ] {
        assert_eq!(lines(&dead("theory nat", term, "true")), expected, "{term}");
    }
}

#[test]
fn a_branch_in_several_places_is_shadowed_by_the_rules_of_each() {
    let term =
        "for i in 0..2 { if x = 0 { inc(y) }\nelse if x = 1 { inc(z) }\nelse if x = i { inc(w) } }";
    let found = dead("theory nat", term, "1");
    assert_eq!(Vec::from_iter(found[0].shadowed_by().iter().map(|it| it.line())), [1, 2]);
}

#[test]
fn a_let_with_parameters_keeps_its_own_file_and_line() {
    let catalog = kmt_theories::catalog()
        .with_file("a.kmt", "theory nat\r\n\r\nlet f(n) = inc(y);\r\n if x = n { inc(y) }")
        .unwrap();
    let script = Script::parse("let p = x := 1; f(2)", &catalog).unwrap();
    let found = script.dead_branches("1", "p", &Solver::new()).unwrap();
    assert_eq!(Vec::from_iter(found.iter().map(|it| it.origin().to_string())), ["a.kmt:4, in f"]);
    assert_eq!(
        script.dead_branches("1", "p +", &Solver::new()).unwrap_err().kind(),
        ErrorKind::Syntax
    );
}

#[test]
fn a_term_that_unfolds_for_ever_meets_the_limits() {
    let text = format!("theory nat let p = if x = 1 {{ inc(y) }} {}", "let p = p; p ".repeat(60));
    let script = Script::parse(&text, &kmt_theories::catalog()).unwrap();
    let stopped = script.dead_branches("1", "p", &Solver::new().memory_limit(4 << 20)).unwrap_err();
    assert_eq!(stopped.kind(), ErrorKind::Stopped(Limit::Memory));
}

#[test]
fn the_command_fails_if_there_is_one() {
    let term = "if x > 1 { inc(x) }\nelse if x > 2 { inc(y) }";
    let found = kmt(&["dead-branches", "--json", term]);
    let line = r#"{"file": "<term>", "line": 2, "shadowed_by": [{"file": "<term>", "line": 1}]}"#;
    assert_eq!((found.status, found.out.trim_end()), (1, line));
    let none = kmt(&["dead-branches", "if x > 1 { inc(x) }"]);
    assert_eq!((none.status, &*none.out), (0, "[0 dead branches]\n"));
    assert_eq!(kmt(&["dead-branches", "inc(x) +"]).status, 2);
}
