//! The proofs in `fixtures`. The end of a name gives its verdict, and otherwise it holds.

use crate::sandbox::{Sandbox, in_project, named, target_folder};
use serde_json::Value;
use std::fs;

fn assert_verdicts(fixture: &str, dependencies: &str) -> (Sandbox, Vec<Value>) {
    let sandbox = Sandbox::new(fixture, dependencies);
    let text =
        fs::read_to_string(in_project(&format!("tests/proofs/fixtures/{fixture}.rs"))).unwrap();
    sandbox.write("tests/all.rs", &text);
    let proofs = sandbox.prove("--timeout 300");
    assert!(proofs.len() >= text.matches("#[proof]").count());
    for proof in &proofs {
        let verdict = proof["holds"].as_bool();
        let is_right = match proof["proof"].as_str().unwrap() {
            name if name.ends_with("_fails_or_unknown") => verdict != Some(true),
            name if name.ends_with("_unknown") => {
                verdict.is_none() && proof["unmodelled"]["file"] == "tests/all.rs"
            }
            name => verdict == Some(!name.ends_with("_fails")),
        };
        // There is a warning if only a sample has found the panic.
        assert!(is_right && proof.get("warning").is_none(), "{proof}");
    }
    (sandbox, proofs)
}

fn assert_scripts_agree(sandbox: &Sandbox, proofs: &[Value]) {
    for proof in proofs {
        let checked = sandbox
            .run(&format!("cargo kmt -q --script {} | kmt check --timeout 100 -", proof["proof"]));
        assert_eq!(checked.status, Some((proof["holds"] == false).into()), "{proof}\n{checked:?}");
    }
}

#[test]
#[ignore = "slow"]
fn the_language_and_its_library() {
    let (sandbox, proofs) = assert_verdicts("language", "");
    assert_eq!(named(&proofs, "absolute_value_fails")["values"][0]["value"], i64::MIN.to_string());
    assert_eq!(named(&proofs, "four_billion_events_fails")["too_long"], true);
    assert_scripts_agree(&sandbox, &proofs);
}

#[test]
#[ignore = "slow"]
fn reported_bugs_and_their_repairs() {
    let (sandbox, proofs) = assert_verdicts("reported", "");
    let rerun = sandbox.run(named(&proofs, "ring_fails")["rerun"].as_str().unwrap());
    assert!(
        rerun.status == Some(101) && rerun.out.contains("assertion `left == right` failed"),
        "{rerun:?}"
    );
    assert_scripts_agree(&sandbox, &proofs);
}

#[test]
#[ignore = "it downloads crates"]
fn published_crates() {
    let dependencies = r#"
        prost_old = { package = "prost", version = "=0.8.0", default-features = false }
        prost = { version = "=0.9.0", default-features = false }
        base64 = { version = "=0.22.1", default-features = false }
        arrayvec = "=0.7.6"
        itoa = "=1.0.11""#;
    assert_verdicts("crates", dependencies);
}

#[test]
#[ignore = "slow"]
fn memory() {
    assert_verdicts("memory", "");
}

#[test]
#[ignore = "slow"]
fn loops() {
    assert_verdicts("loops", "");
}

#[test]
#[ignore = "slow"]
fn each_gap_is_named() {
    let (_, proofs) = assert_verdicts("gaps", "");
    let kinds = [
        ("floats", "floating point"),
        ("a_thread", "a thread"),
        ("a_file", "input or output"),
        ("a_foreign_call", "the foreign `getpid`"),
        ("endless_recursion", "recursion"),
        ("an_endless_vector", "a heap past its bound"),
        ("an_address", "code that depends on where objects lie"),
        ("outside", "an access outside its object"),
    ];
    for (name, kind) in kinds {
        let gap = &named(&proofs, &format!("{name}_unknown"))["unmodelled"];
        assert!(
            gap["what"].as_str().unwrap().starts_with(kind) && gap["line"].as_u64() > Some(0),
            "{gap}"
        );
    }
}

#[test]
#[ignore = "slow"]
fn each_operation_at_the_ends_of_each_type() {
    let _turn = assert_verdicts("operations", "");
    let files =
        fs::read_dir(target_folder().join("kmt/deps")).unwrap().map(|entry| entry.unwrap().path());
    let modules = files.filter(|path| path.extension().is_some_and(|extension| extension == "ll"));
    let module = modules
        .map(|path| fs::read_to_string(path).unwrap())
        .find(|text| text.contains("of_i128"))
        .unwrap();
    let own = module.split("\ndefine ").filter(|function| {
        function.lines().next().unwrap().contains("@_ZN3all") || function.contains("3all")
    });
    let own: String = own.map(|function| function.split("\n}").next().unwrap()).collect();
    assert!(module.contains("atomicrmw nand"));
    let opcodes = "add sub mul udiv urem sdiv srem shl lshr ashr and or xor icmp select zext sext trunc cmpxchg";
    let intrinsics = "umin umax smin smax abs ctpop ctlz cttz bswap bitreverse fshl fshr ucmp scmp uadd.sat usub.sat \
        sadd.sat ssub.sat sadd.with.overflow ssub.with.overflow umul.with.overflow smul.with.overflow";
    let spellings = opcodes
        .split_whitespace()
        .map(|it| format!("= {it} "))
        .chain(intrinsics.split_whitespace().map(|it| format!("@llvm.{it}.")));
    assert_eq!(
        Vec::from_iter(spellings.filter(|it| !own.contains(it))),
        [""; 0],
        "the fixture lacks these"
    );
}
