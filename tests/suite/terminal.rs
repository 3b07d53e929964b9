//! How the command treats a screen and a pipe.

use crate::cli::HOPELESS;
use crate::support::command::{check, command, finish};
use std::io::{BufRead, BufReader, Read, Write};

#[test]
fn a_line_of_a_megabyte_does_not_flood_the_terminal() {
    for mistake in [
        "é".repeat(500_000),
        "oops; ".repeat(170_000) + "1",
        "inc(x); ".repeat(130_000) + "\x1b[2J",
    ] {
        let output = check(&[], format!("check empty({mistake})"));
        assert!(
            output.status == 2
                && output.err.len() < 10_000
                && output.err.contains("-:1:")
                && !output.err.contains('\x1b')
        );
    }
}

#[test]
fn mistakes_past_two_hundred_or_past_ten_on_a_line_are_counted() {
    for (separator, most) in [("\n", 200), (" ", 10)] {
        let errors = |count| check(&[], vec!["check empty(oops)"; count].join(separator)).err;
        assert_eq!(errors(most).matches("-->").count(), most);
        assert!(
            !errors(most).contains("more errors")
                && errors(most + 2).ends_with("has 2 more errors\n")
        );
    }
}

#[test]
fn a_mistake_far_along_a_line_has_its_true_column() {
    let output = check(&[], format!("\ncheck empty({}\té > x)", "inc(é); ".repeat(100)));
    assert!(output.err.contains("--> -:2:818\n") && output.err.contains('^'), "{}", output.err);
}

#[test]
fn colour_is_for_terminals_and_no_color_wins() {
    let has_colour = |variables: &[&str]| {
        let mut command = command(&["check", "-"]);
        finish(command.envs(variables.iter().map(|name| (name, "1"))), b"check empty(1)")
            .out
            .contains('\x1b')
    };
    assert_eq!(
        [&[][..], &["CLICOLOR_FORCE"], &["CLICOLOR_FORCE", "NO_COLOR"]].map(has_colour),
        [false, true, false]
    );
}

#[test]
fn progress_shows_on_standard_error() {
    let mut child = command(&["check", "-"]).spawn().unwrap();
    child.stdin.take().unwrap().write_all(HOPELESS.as_bytes()).unwrap();
    let line = BufReader::new(child.stderr.take().unwrap()).lines().next();
    child.kill().unwrap();
    child.wait().unwrap();
    let line = line.unwrap().unwrap();
    let doing = line.strip_prefix("still working: check 1 of 1, at -:1 (").expect(&line);
    let strategies = kmt::Solver::new().__each_strategy();
    assert!(strategies.iter().any(|(name, _)| doing == format!("{name})")), "{line}");
}

#[test]
fn unknown_says_what_to_try() {
    let product = "check same(z := (x * y), z := ((x & y) * (x | y) + (x & !y) * (!x & y)))";
    let sum = "check same(s := 0; i := 0; while i < n { s += i; s ^= y; inc(i) }, \
               s := 0; i := 0; while i != n { s := ((i + s) ^ y); i += 1 })";
    for (flags, script, advice) in [
        (&[][..], HOPELESS, "try smaller constants"),
        (&["--engine", "normalize"], HOPELESS, "ask the automata engine"),
        (&["--theory", "u32"], product, "make one operand a constant"),
        (&["--theory", "u32"], sum, "try a narrower type"),
    ] {
        let out = check(&[flags, &["--memory", "1"]].concat(), script).out;
        assert!(out.contains(advice) && out.contains("help: `--memory MIB` raises"), "{out}");
    }
}

#[test]
fn a_closed_pipe_ends_quietly() {
    for (arguments, status) in [
        (&["check", "-", "--json"][..], 141),
        (&["run", "(inc(x) + inc(y))*", "--traces", "2000"], 0),
    ] {
        let mut child = command(arguments).spawn().unwrap();
        drop(child.stdout.take());
        let _ =
            child.stdin.take().unwrap().write_all(format!("check empty(0)\n{HOPELESS}").as_bytes());
        let mut errors = String::new();
        child.stderr.take().unwrap().read_to_string(&mut errors).unwrap();
        assert!(errors.lines().all(|line| line.starts_with("still working")), "{errors}");
        assert_eq!(child.wait().unwrap().code(), Some(status));
    }
}
