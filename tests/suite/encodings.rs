//! Text on its way in and out: scripts as people save them, names on a terminal, states in JSON.

use crate::support::command::{check, command, finish, kmt};
use serde_json::Value;
use std::collections::BTreeSet;

const CLEAN: &str = "// d\u{e9}j\u{e0} vu\ntheory nat\nlet caf\u{e9} = inc(x)\n\ncheck equiv(caf\u{e9}; x >= 1, inc(x))\ncheck empty(caf\u{e9})\n";

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

#[test]
fn every_way_of_saving_gives_the_same_answers() {
    let marked = format!("\u{feff}{CLEAN}");
    let mut latin1_comment = b"// d\xe9j\xe0 vu \x93quoted\x94".to_vec();
    latin1_comment.extend(&CLEAN.as_bytes()[CLEAN.find('\n').unwrap()..]);
    let variants = [
        marked.clone().into_bytes(),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(CLEAN, u16::to_le_bytes),
        utf16(CLEAN, u16::to_be_bytes),
        marked.chars().flat_map(|c| u32::from(c).to_le_bytes()).collect(),
        latin1_comment,
        CLEAN.replace('\n', "\r\n").into_bytes(),
        CLEAN.replace('\n', "\r").into_bytes(),
        CLEAN.replace(' ', "\t").into_bytes(),
        CLEAN.replace(' ', "\u{a0}").into_bytes(),
        CLEAN.trim_end().into(),
        CLEAN.replacen("caf\u{e9}", "cafe\u{301}", 1).into_bytes(),
        CLEAN.replace(';', " ·").replace(">=", "≥").into_bytes(),
    ];
    let expected = check(&[], CLEAN);
    assert!(expected.status == 1 && expected.out.starts_with("-:6: failed"), "{expected:?}");
    for variant in variants {
        assert_eq!(check(&[], &variant), expected, "{variant:?}");
    }
}

#[test]
fn a_name_in_a_legacy_code_page_is_refused_with_its_cause() {
    for script in
        [&b"check equiv(caf\xe9 = T, caf\xe8 = T)"[..], b"check equiv(\"\xe9\" = T, \"\xe8\" = T)"]
    {
        let output = check(&[], script);
        assert!(output.status == 2 && output.err.contains("save the file as UTF-8"), "{output:?}");
    }
}

/// Characters that a terminal obeys, that reorder or hide text, or that XML bars.
const UNPRINTABLE: &str =
    "\u{1b}\u{7}\u{7f}\u{9b}\u{202e}\u{2066}\u{61c}\u{2028}\u{ffff}\u{fffe}\u{e0041}";

#[test]
fn a_users_text_never_reaches_the_terminal_raw() {
    let (folder, name) = (tempfile::tempdir().unwrap(), format!("\"a{UNPRINTABLE}\""));
    let file = |kind: &str, script: String| {
        // Some systems refuse the rest in a file's name.
        let path = folder.path().join(format!("{kind}\u{202e}\u{9b}.kmt"));
        std::fs::write(&path, script).unwrap();
        path.to_str().unwrap().to_owned()
    };
    let failing =
        file("failing", format!("check empty(inc({name})) check hoare({name} < 0, 1, 1)"));
    let wrong =
        file("wrong", format!("check empty(icn({name})) check empty({name} = T; inc({name}))"));
    let (step, state) = (format!("inc({name})"), format!("{name} = T"));
    for arguments in [
        &["check", &failing][..],
        &["check", "--json", &failing],
        &["check", &wrong],
        &["check", &name],
        &[&step, &format!("{state}; 1 /* {UNPRINTABLE} */").replace("\"a", "\"b")],
        &[&step, &state],
        &["normalize", &step],
        &["dot", &step],
        &["run", &step],
        &["run", &step, "--state", &state],
        &["wp", &step, "\u{202e}"],
        &["--theory", &name, "1"],
        &[&format!("--{name}")],
    ] {
        // Otherwise escape sequences are dropped along with the colours, when no terminal is there.
        let output = finish(command(arguments).env("CLICOLOR_FORCE", "1"), b"");
        let shown = (output.out + &output.err).replace("\u{1b}[", "");
        assert!(!shown.contains(|c| UNPRINTABLE.contains(c)), "{arguments:?}: {shown:?}");
        assert!(shown.contains("202e"), "{arguments:?}: {shown:?}");
    }
    let line: Value =
        serde_json::from_str(kmt(&["check", "--json", &failing]).out.lines().next().unwrap())
            .unwrap();
    assert_eq!(line["file"], failing);
    let error = format!("icn({name})").parse::<kmt::Term<kmt_theories::IncNat>>().unwrap_err();
    assert!(!error.to_string().contains(|c| UNPRINTABLE.contains(c)));
}

/// A name as the language quotes it, made of what is easily taken for something else.
fn awkward_name(random: &mut fastrand::Rng) -> String {
    const PIECES: [&str; 22] = [
        "10.0.0.1",
        "\"10.0.0.1\"",
        "\"\"1.2.3.4\"\"",
        "7",
        "0x7",
        "T",
        "true",
        "null",
        "if",
        "\"",
        "\\",
        "/",
        "\r",
        "\n",
        "\0",
        "\u{1}",
        "\u{8}\u{c}",
        "\u{202e}",
        "\u{fffd}",
        "😀",
        "e\u{301}",
        " ",
    ];
    let count = [0, 1, 1, 1, 1, 2, 3][random.usize(..7)];
    let name: String = (0..count).map(|_| PIECES[random.usize(..PIECES.len())]).collect();
    format!("\"{}\"", name.escape_unicode())
}

/// A theory, and a test of it that fixes several variables.
fn awkward_test(random: &mut fastrand::Rng, round: usize) -> (&'static str, String) {
    let names: BTreeSet<_> = (0..12).map(|_| awkward_name(random)).collect();
    let theory = ["netkat", "ltlf(netkat)", "netkat", "set", "map", "free"][round % 6];
    let fix = |(position, var): (usize, &String)| {
        let number = [0, 1, random.u64(..1 << 63)][random.usize(..3)];
        let value = match random.usize(..5) {
            0 => number.to_string(),
            1 => "10.0.0.1".into(),
            _ => awkward_name(random),
        };
        match (theory, position % 2) {
            ("ltlf(netkat)", 0) => format!("last({var} = {value})"),
            ("set" | "map", 0) => format!("{var} = {number}"),
            ("set", _) => format!("in({var}, {number})"),
            ("map", _) => format!("{var}[{number}] = {}", random.bool()),
            ("free", _) => format!("{var}?"),
            _ => format!("{var} = {value}"),
        }
    };
    (theory, names.iter().enumerate().map(fix).collect::<Vec<_>>().join("; "))
}

/// JSON as a tool that writes only ASCII passes it on.
fn in_ascii(json: &Value) -> String {
    let unit = |unit: u16| match u8::try_from(unit) {
        Ok(byte @ ..0x7f) => char::from(byte).to_string(),
        _ => format!("\\u{unit:04X}"),
    };
    json.to_string().encode_utf16().map(unit).collect::<String>().replace('/', "\\/")
}

#[test]
fn every_json_witness_goes_back_into_run() {
    let mut random = fastrand::Rng::with_seed(10);
    let tests: Vec<_> = (0..36).map(|round| awkward_test(&mut random, round)).collect();
    let script: String = tests
        .iter()
        .map(|(theory, test)| format!("theory {theory} check not empty({test})\n"))
        .collect();
    let output = check(&["--json"], script);
    assert_eq!((output.status, output.out.lines().count()), (0, tests.len()), "{output:?}");
    for ((theory, test), line) in tests.iter().zip(output.out.lines()) {
        let witness = &serde_json::from_str::<Value>(line).unwrap()["witness"];
        for write in [Value::to_string, in_ascii] {
            let mut run = command(&["run", "--theory", theory, test]);
            for state in witness["history"].as_array().unwrap() {
                run.args(["--history", &write(state)]);
            }
            let output = finish(run.args(["--state", &write(&witness["states"][0])]), b"");
            assert!(output.out.ends_with("[1 trace of up to 10 actions]\n"), "{line}\n{output:?}");
        }
    }
}
