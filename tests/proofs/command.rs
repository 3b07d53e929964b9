//! It behaves as a cargo command does.

use crate::sandbox::{Output, Sandbox, manifest, named};
use serde_json::json;

const LIBRARY: &str = r#"
#![no_std]
#![forbid(unsafe_code)]
#![deny(warnings)]

pub fn next(value: u32) -> u32 {
    if cfg!(feature = "careful") { value.saturating_add(1) } else { value + 1 }
}

#[cfg(test)]
mod tests {
    use kmt_proof::{Any, any, assume, proof};

    #[derive(Any)]
    enum Shape<T> { Dot, Line(T, bool), Box { sides: [Option<T>; 2] } }

    #[proof]
    fn grows(value: u32) {
        assert!(super::next(value) >= value);
    }

    #[proof]
    fn shows(mut r#type: (i8, char), shape: Shape<u16>) {
        r#type.0 ^= 1;
        let is_box = matches!(shape, Shape::Box { sides: [None, Some(777)] });
        assume(!matches!(shape, Shape::Line(0, true)));
        assert!(!(r#type == (-4, 'é') && is_box && any::<Result<u8, ()>>() == Ok(5)), "found\nit");
    }

    #[proof]
    fn r#vacuous(value: u8) {
        assume(value > 5 && core::hint::black_box(value) < 3);
    }

    #[proof]
    #[should_panic(expected = "left != right")]
    fn can_panic(value: u32) {
        assert_ne!(value, 77_777);
    }

    #[proof]
    #[should_panic(expected = "something else")]
    fn panics_otherwise(value: u32) {
        assert_ne!(value, 77_777);
    }

    #[proof]
    #[should_panic]
    fn cannot_panic(value: u32) {
        assert!(value / 2 <= value);
    }

    #[proof]
    #[ignore]
    fn ignored() {
        panic!()
    }
}
"#;

/// The allocator has run before any proof, and the second compilation needs the harness.
const PROGRAM: &str = r#"
use std::alloc::{GlobalAlloc, Layout, System};
use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};

static BLOCKS: AtomicUsize = AtomicUsize::new(0);

#[global_allocator]
static COUNTER: Counter = Counter;
struct Counter;

unsafe impl GlobalAlloc for Counter {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        BLOCKS.fetch_add(1, SeqCst);
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        unsafe { System.dealloc(block, layout) }
    }
}

fn main() {}

#[test]
fn plain() {}

#[cfg(test)]
#[kmt_proof::proof]
fn calls_a_test() {
    plain();
}

#[cfg(test)]
#[kmt_proof::proof]
fn nothing_is_allocated(key: u64) {
    assert!(key != 0x1234_5678_9abc || BLOCKS.load(SeqCst) == 0);
}
"#;

fn assert_says(output: &Output, status: i32, parts: &[&str]) {
    let text = format!("{}{}", output.out, output.err);
    assert!(
        output.status == Some(status) && parts.iter().all(|part| text.contains(part)),
        "{:?}\n{text}",
        output.status
    );
}

#[test]
#[ignore = "slow"]
fn a_workspace_with_features_and_unit_tests() {
    let sandbox = Sandbox::new("work space", "");
    sandbox.write("Cargo.toml", "[workspace]\nresolver = \"3\"\nmembers = [\"a\", \"b\"]\n[profile.dev]\noverflow-checks = false\n");
    sandbox.write("a/Cargo.toml", &manifest("a", "[features]\ncareful = []"));
    sandbox.write("a/src/lib.rs", LIBRARY);
    sandbox.write("b/Cargo.toml", &manifest("b", ""));
    sandbox.write("b/src/main.rs", PROGRAM);
    let files = || {
        sandbox.run("cargo fetch -q --offline; find . -type f | sort | xargs -d '\\n' cksum").out
    };
    let before = files();

    let proofs = sandbox.prove("--workspace");
    let verdicts = Vec::from_iter(
        proofs
            .iter()
            .map(|proof| format!("{} {}", proof["proof"].as_str().unwrap(), proof["holds"])),
    );
    let expected = "tests::can_panic true, tests::cannot_panic false, tests::grows false, tests::panics_otherwise null, \
        tests::r#vacuous true, tests::shows false, calls_a_test true, nothing_is_allocated null";
    assert_eq!(verdicts.join(", "), expected);
    assert!(
        named(&proofs, "tests::r#vacuous")["warning"]
            .as_str()
            .unwrap()
            .starts_with("no run reaches the end")
    );
    let shown = named(&proofs, "tests::shows");
    let values = Vec::from_iter(
        shown["values"].as_array().unwrap().iter().map(|it| json!([it["name"], it["value"]])),
    );
    assert_eq!(
        json!(values),
        json!([
            ["r#type", "(-3, 'é')"],
            ["shape", "Box { sides: [None, Some(777)] }"],
            [null, "Ok(5)"]
        ])
    );
    assert_eq!(
        shown["panic"],
        json!({ "message": "found\nit", "file": "a/src/lib.rs", "line": 27, "column": 9 })
    );
    assert_says(
        &sandbox.run(named(&proofs, "tests::grows")["rerun"].as_str().unwrap()),
        101,
        &["attempt to add with overflow"],
    );

    let again = sandbox.run("cargo kmt -p a grows ignored");
    let lines = [
        "proof tests::grows ... FAILED",
        "value = 4294967295",
        "FAILED. 0 proved; 1 failed; 0 unknown; 1 ignored; 5 filtered out",
    ];
    assert_says(&again, 1, &lines);
    assert!(!again.err.contains("Compiling"), "{}", again.err);
    assert_says(&sandbox.run("cargo kmt -p a --include-ignored ignored"), 1, &["explicit panic"]);
    assert_says(&sandbox.run("cargo kmt -p a --exact grows"), 2, &["no proof matches"]);
    assert_says(&sandbox.run("cargo kmt -p a --script"), 2, &["prints one proof"]);
    assert_says(&sandbox.run("cargo kmt -p a --timeout 0 can_panic cannot"), 3, &["time limit"]);
    assert_says(&sandbox.run("cargo kmt -p a --color always can_panic"), 0, &["\x1b[32mok"]);
    assert_says(
        &sandbox.run("cd b && cargo kmt nothing"),
        3,
        &["`b::BLOCKS`, which the process may have changed"],
    );
    assert_says(
        &sandbox.run("cargo kmt -p a --features careful grows"),
        0,
        &["proof result: ok. 1 proved"],
    );
    assert_says(
        &sandbox.run("cargo test -p a --features careful"),
        0,
        &["6 passed; 0 failed; 1 ignored"],
    );
    assert_eq!(files(), before);
}

#[test]
#[ignore = "slow"]
fn no_proof_is_left_out_in_silence() {
    let sandbox =
        Sandbox::new("mistakes", "[[test]]\nname = \"bare\"\nharness = false\ntest = false");
    sandbox.write("tests/bare.rs", "#[kmt_proof::proof]\nfn lost() {}\nfn main() {}");
    assert_says(&sandbox.run("cargo kmt"), 2, &["there is no proof here"]);
    assert_says(
        &sandbox.run("cargo kmt --test bare"),
        2,
        &["`lost`, which needs the test harness"],
    );
    sandbox.write("src/lib.rs", "#[test]\nfn outer() { #[kmt_proof::proof] fn inner() {} }");
    assert_says(
        &sandbox.run("cargo kmt"),
        2,
        &["`inner` of src/lib.rs (mistakes) is not where a test can be"],
    );
    sandbox.write("src/lib.rs", "fn broken() -> u8 { true }");
    assert_says(&sandbox.run("cargo kmt"), 2, &["error[E0308]: mismatched types"]);
}

#[test]
#[ignore = "slow"]
fn an_edit_is_seen_when_the_arguments_are_in_a_file() {
    let values: String = (0..12_000).map(|number| format!("\"value{number}\",")).collect();
    let lints = format!(
        "[lints.rust]\nunexpected_cfgs = {{ level = \"warn\", check-cfg = ['cfg(long, values({values}))'] }}"
    );
    let sandbox = Sandbox::new("long", &lints);
    for (claim, holds) in [("key / 2 <= key", true), ("key != 0x1234_5678_9abc", false)] {
        sandbox.write(
            "src/lib.rs",
            &format!(
                "#[cfg(test)]\n#[kmt_proof::proof]\nfn claim(key: u64) {{ assert!({claim}); }}"
            ),
        );
        assert_eq!(sandbox.prove("")[0]["holds"], holds);
    }
}

#[test]
#[ignore = "slow"]
fn cargo_test_samples_briefly() {
    let sandbox = Sandbox::new("sampled", "");
    let proofs = "use kmt_proof::proof;
        #[proof] fn endless(count: u64) { (0..count).for_each(|it| _ = std::hint::black_box(it)); }
        #[proof] fn at_an_end(value: i64) { let _ = value.abs(); }
        #[proof] fn passed_on(value: u8) { if value == 255 { std::panic::resume_unwind(Box::new(())) } }
        #[test] fn no_proof() { let _: u8 = kmt_proof::any(); }";
    sandbox.write("tests/all.rs", proofs);
    let parts = [
        "endless ... ok",
        "value = -9223372036854775808",
        "value = 255",
        "work only in a `#[proof]`",
        "1 passed; 3 failed",
    ];
    assert_says(&sandbox.run("cargo test"), 101, &parts);
}
