//! Long `else if` chains.

use crate::support::oracle::assert_not_overruled;
use crate::support::tables::{THEORIES, script};
use fastrand::Rng;
use kmt::{Script, Solver};

#[test]
#[ignore = "slow"]
fn each_way_to_read_a_table_agrees_with_a_plain_loop() {
    let mut solvers = Solver::new().__each_decider();
    solvers.retain(|(name, _)| ["compiled term", "rule lists", "chaining forwards"].contains(name));
    solvers.push(("all", Solver::new()));
    let (mut random, mut answers) = (Rng::with_seed(21), vec![[0; 2]; solvers.len()]);
    for round in 0..120 {
        let text = script(&mut random, THEORIES[round % 2]);
        let script = Script::parse(&text, &kmt_theories::catalog()).unwrap();
        for ((name, solver), answers) in solvers.iter().zip(&mut answers) {
            for check in script.checks() {
                let verdict = check.decide(solver).unwrap();
                assert_not_overruled(&verdict);
                assert_ne!(
                    check.holds(&verdict),
                    Some(false),
                    "{name}: {}\n{text}",
                    &text[check.span()]
                );
                verdict.to_bool().into_iter().for_each(|holds| answers[usize::from(holds)] += 1);
            }
        }
    }
    assert!(answers.iter().flatten().all(|&count| count >= 30), "{answers:?}");
}

#[test]
fn a_compiled_term_keeps_numbers_addresses_and_names_apart() {
    let mut solvers = Solver::new().__each_decider().into_iter();
    let compiled = solvers.find(|(name, _)| *name == "compiled term").unwrap().1;
    crate::support::assert_script(
        &compiled,
        "theory netkat
         let table = if f = 10.0.0.0/9 { p <- 1 } else if f = 10.0.0.0/8 { p <- 2 }
             else if f = 0.0.0.0/0 { p <- 3 } else if f = 255.255.255.255 { p <- 4 }
             else if f >= 0 { p <- 5 } else if f = home { p <- 6 } else { p <- 7 }
         check hoare(f = 10.128.0.0/9, table, p = 2)
         check hoare(f = 10.0.0.0/8, table, p = 1 + p = 2)
         check hoare(f = home, table, p = 6)
         check empty(table; p = 4)
         check not empty(table; p = 3; f != 10.0.0.0/8)
         check not empty(table; p = 5)
         check not empty(table; p = 7)",
    );
}

/// Each of these unfolds to 2^30 parts or more.
#[test]
fn shared_parts_around_a_list_are_not_unfolded() {
    let (solver, doubled) = (Solver::new().memory_limit(32 << 20), "let t = t; t ".repeat(40));
    let list = |body: &str| {
        String::from_iter(
            (0..300).map(|it| format!("if f = {it} {{ {body}; g <- {} }} else ", it % 3)),
        ) + "{ 0 }"
    };
    let nested = "let s = a = 1; ((s + not a = 1; list); g <- 1 + (s + not a = 1; list); g <- 2) "
        .repeat(30);
    for checks in [
        format!("let t = a = 1; (b = 1)* {doubled} check same(t; x <- 1; x <- 2, a = 1; x <- 2)"),
        format!(
            "let t = x <- 1 {doubled} check same({}, {})",
            list("t; y <- 1; z <- 1"),
            list("t; z <- 1; y <- 1")
        ),
        format!("let list = {} let s = a = 1; dup {nested} check equiv(s, s)", list("dup")),
    ] {
        crate::support::assert_script(&solver, &format!("theory netkat {checks}"));
    }
}
