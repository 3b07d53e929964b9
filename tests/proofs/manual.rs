//! Follows the page on proofs.

use crate::sandbox::{Sandbox, in_project};
use std::fs;

const FILES: [&str; 2] = ["src/lib.rs", "tests/proofs.rs"];

/// What differs from run to run: times, and which failing run is found.
fn steady(text: &str) -> Vec<&str> {
    let lines = text.lines().filter(|line| {
        !line.starts_with("any() at") && !line.starts_with("...") && !line.starts_with("  ")
    });
    let lines = lines
        .map(|line| line.split("; finished in").next().unwrap().split("KMT_CASE=").next().unwrap());
    lines.filter(|line| !line.is_empty() && !line.starts_with(" right")).collect()
}

/// The blocks of Rust are the files in turn, and a `diff` is to the library.
#[test]
#[ignore = "slow"]
fn the_page_finds_a_bug_and_proves_its_repair() {
    let page = fs::read_to_string(in_project("docs/proofs.md")).unwrap();
    let (sandbox, mut statuses) = (Sandbox::new("ring", ""), Vec::new());
    let mut unwritten = FILES.iter();
    for (language, block) in
        page.split("```").skip(1).step_by(2).filter_map(|block| block.split_once('\n'))
    {
        let (first, rest) = block.split_once('\n').unwrap();
        match language {
            "rust,ignore" => sandbox.write(unwritten.next().unwrap(), block),
            "diff" => {
                let library = fs::read_to_string(sandbox.folder.join("src/lib.rs")).unwrap();
                sandbox.write("src/lib.rs", &library.replace(&first[1..], rest[1..].trim_end()));
            }
            "text" => {
                let output = sandbox.run(first.strip_prefix("$ ").unwrap());
                assert_eq!(steady(&output.out), steady(rest), "{}", output.err);
                statuses.push(output.status);
            }
            _ => assert_eq!(language, "sh"),
        }
    }
    assert_eq!(statuses, [Some(1), Some(0)]);
    for file in FILES {
        let example = fs::read_to_string(in_project("examples/ring").join(file)).unwrap();
        assert_eq!(fs::read_to_string(sandbox.folder.join(file)).unwrap(), example);
    }
}
