//! Scripts as people save them.

use crate::support::command::check;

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
