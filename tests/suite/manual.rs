//! Runs the scripts and shell transcripts in the manual. Its Rust examples are doctests.

use crate::support::command::{command, finish};
use crate::support::{assert_script, in_project};
use std::fs;

fn pages() -> Vec<String> {
    let docs = fs::read_dir(in_project("docs")).unwrap().map(|entry| entry.unwrap().path());
    let paths = docs.filter(|path| path.extension().is_some_and(|extension| extension == "md"));
    paths.chain([in_project("README.md")]).map(|path| fs::read_to_string(path).unwrap()).collect()
}

fn blocks<'a>(page: &'a str, language: &str) -> Vec<&'a str> {
    let fenced = page.split("```").skip(1).step_by(2);
    fenced.filter_map(|block| block.strip_prefix(language)?.strip_prefix('\n')).collect()
}

#[test]
fn every_script_holds() {
    let pages = pages();
    let scripts: Vec<_> = pages.iter().flat_map(|page| blocks(page, "kmt")).collect();
    assert!(scripts.len() >= 8);
    scripts.iter().for_each(|script| assert_script(&kmt::Solver::new(), script));
}

#[test]
fn no_script_has_a_warning() {
    let solver = kmt::Solver::new();
    for text in pages().iter().flat_map(|page| blocks(page, "kmt")) {
        let script = crate::warnings::script(text);
        assert_eq!(script.warnings(), [], "{text}");
        for check in script.checks() {
            assert_eq!(check.warning(&check.decide(&solver).unwrap(), &solver), None, "{text}");
        }
    }
}

fn without_timings(text: &str) -> String {
    text.split("\"seconds\": ")
        .map(|piece| piece.trim_start_matches(|c: char| c.is_ascii_digit() || c == '.'))
        .collect()
}

/// In a transcript, `$ cat FILE` shows a file that later commands read.
#[test]
fn every_transcript_is_as_shown() {
    let (folder, mut commands) = (tempfile::tempdir().unwrap(), 0);
    for page in pages() {
        for transcript in blocks(&page, "console") {
            for step in format!("\n{transcript}").split("\n$ ").skip(1) {
                let (line, shown) = step.split_once('\n').unwrap_or((step, ""));
                let quoted = line.split('\'').zip([false, true].into_iter().cycle());
                let words = quoted.flat_map(|(part, is_quoted)| {
                    if is_quoted { vec![part] } else { part.split_whitespace().collect() }
                });
                match &words.collect::<Vec<_>>()[..] {
                    ["cat", file] => fs::write(folder.path().join(file), shown).unwrap(),
                    ["kmt", arguments @ ..] => {
                        let output = finish(command(arguments).current_dir(&folder), b"");
                        let printed = without_timings(&(output.err + &output.out));
                        assert_eq!(printed.trim_end(), without_timings(shown).trim_end(), "{line}");
                        commands += 1;
                    }
                    _ => panic!("cannot run `{line}`"),
                }
            }
        }
    }
    assert!(commands >= 10);
}

#[test]
fn the_pages_show_the_examples_as_they_are() {
    let read = |path| fs::read_to_string(in_project(path)).unwrap();
    for (page, source) in [
        ("README.md", "examples/counter.rs"),
        ("README.md", "examples/ring/tests/proofs.rs"),
        ("docs/rust.md", "examples/build-script/build.rs"),
    ] {
        let source = read(source);
        let code = source.split_once("\n\n").unwrap().1.split("\n#[test]").next().unwrap();
        assert!(read(page).contains(code), "{page} differs from its example");
    }
}

#[test]
fn the_readme_shows_the_witness_of_its_example() {
    let catalog = kmt_theories::catalog().with_definitions("theory typed let x, y: u8").unwrap();
    let [plain, careful] = ["x := ((x + y) / 2)", "x := ((x & y) + (x ^ y) / 2)"]
        .map(|text| catalog.parse_term::<kmt_theories::Typed>(text).unwrap());
    let verdict = kmt::same(&plain, &careful).unwrap();
    let readme = fs::read_to_string(in_project("README.md")).unwrap();
    assert_eq!(blocks(&readme, "text"), [format!("{verdict}\n")]);
}

#[test]
fn the_edit_that_the_tutorial_invites_breaks_its_first_assertion() {
    let page = fs::read_to_string(in_project("docs/tutorial.md")).unwrap();
    let rounds = page.split_once("let rounds = ").unwrap().1.split_once(';').unwrap().0;
    let script = format!(
        "theory typed let i: u8 let total: u16
         let fill = while i < {rounds} {{ inc(i); total += (i as u16) }}
         check not hoare(i = 0; total = 0, fill, total = (2 * {rounds}))"
    );
    assert_script(&kmt::Solver::new(), &script);
}

#[test]
fn a_temporal_test_in_typed_is_pointed_to_its_theory() {
    let script = "theory typed let x: u8 check empty(ever(x = 1))";
    let error = kmt::Script::parse(script, &kmt_theories::catalog()).unwrap_err();
    assert!(error.to_string().contains("`ltlf(typed)`"), "{error}");
}
