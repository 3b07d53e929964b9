//! Random sources, with random spacing and names that are also `let`s.
//!
//! The macros run only while compiling, so the first few are kept in `samples.rs`.
//! `KMT_SAMPLES=overwrite cargo test --test suite samples_are` writes that again.

#[path = "samples.rs"]
mod samples;

use super::Gauge;
use crate::support::in_project;
use crate::support::tokens::assert_tokens_read_alike;
use fastrand::Rng;
use kmt::Theory;
use kmt_theories::{BitVec, Free, IncNat, Ltlf, NetKat, Product, Word};

const SAMPLES_OF_EACH: usize = 20;

/// In a template, a space may be left out and each `$` with a letter is filled in.
struct Language {
    theory: &'static str,
    reads_alike: fn(&str) -> bool,
    tests: &'static [&'static str],
    actions: &'static [&'static str],
}

impl Language {
    const fn of<T: Theory>(
        theory: &'static str,
        tests: &'static [&'static str],
        actions: &'static [&'static str],
    ) -> Self {
        Self { theory, reads_alike: assert_tokens_read_alike::<T>, tests, actions }
    }

    fn options(&self, letter: u8, depth: u32) -> &[&'static str] {
        match letter {
            b'P' if depth < 3 => &[
                "$P ; $P",
                "$P + $P",
                "( $P ) *",
                "( let $l = $P in $P ; $l )",
                "if $A { $P } else { $P ; }",
                "while $A { $P }",
                "$A ; $p",
                "$p + $l",
            ],
            b'P' => &["$p", "$p", "$a", "$l"],
            b'A' if depth < 3 => &["$a", "$a", "! $A", "not ( $A + $A )", "$l", "true"],
            b'A' | b'a' => self.tests,
            b'p' => self.actions,
            b'E' if depth < 7 => &["$e", "$e", "- $E", "! $E", "$E $o $E", "( $E $o $E )"],
            b'E' | b'e' => &["$x", "$x", "1", "0x1_0", "-1", "- 1", "- 128"],
            b'o' => &["+", "-", "*", "/", "%", "<<", ">>", "&", "^", "|"],
            b'c' => &["<", "<=", "=", "==", "!=", ">=", ">"],
            b'l' => &["a", "b"],
            b'x' => &["a", "b", "x", "é", "T_", "\"a\"", "\"#0 \\\"\"", "\"true\""],
            b'n' => &["0", "1", "0b11", "1_000"],
            _ => &["$x", "$n", "10.0.0.1", "10.0.0.0 / 8", "1 ..= 0x3"],
        }
    }

    fn fill(&self, template: &str, depth: u32, random: &mut Rng, text: &mut String) {
        for (index, piece) in template.split('$').enumerate() {
            let (letter, mut rest) = piece.split_at(usize::from(index > 0));
            if let [letter] = *letter.as_bytes() {
                let options = self.options(letter, depth);
                self.fill(options[random.usize(..options.len())], depth + 1, random, text);
            }
            while let Some((before, after)) = rest.split_once(' ') {
                text.extend([before, ["", " ", " ", " ", " ", " /**/ "][random.usize(..6)]]);
                rest = after;
            }
            text.push_str(rest);
        }
    }

    /// The sources that are terms and Rust tokens too. Each has passed the comparison of the two.
    fn sources(&self) -> impl Iterator<Item = String> {
        let mut random = Rng::with_seed(18);
        let source = move || {
            let mut text = String::new();
            self.fill("let a = $a in let b = $p in $P", 1, &mut random, &mut text);
            text
        };
        std::iter::repeat_with(source).take(20_000).filter(|text| (self.reads_alike)(text))
    }
}

const LANGUAGES: [Language; 5] = [
    Language::of::<Ltlf<Product<BitVec, IncNat>>>(
        "Ltlf<Product<BitVec, IncNat>>",
        &["$x = T", "$x $c $n", "right :: $x > $n", "last ( $A )", "since ( $l , $A )", "start"],
        &["$x := false", "inc ( $x )", "$x += $n", "set ( $x , $n )"],
    ),
    Language::of::<Product<Free, NetKat>>(
        "Product<Free, NetKat>",
        &["$x ?", "$x = $v", "$x != $v", "$x < $n"],
        &["$x", "left :: $x", "$x <- $v", "dup"],
    ),
    Language::of::<Ltlf<Word<i8>>>(
        "Ltlf<Word<i8>>",
        &["( $E ) $c $e", "$e $c ( $E )", "last ( ( ! $l + $l ) )", "start"],
        &["$x := ( $E )", "$x -= $e", "$x <<= ( $E )"],
    ),
    Language::of::<Word<u8>>("Word<u8>", &["( $E ) $c $e"], &["$x := ( $E )", "dec ( $x )"]),
    Language::of::<Gauge>(
        "Gauge",
        &["$x - 1", "$x - -1", "is ( $x , -1 )"],
        &["load ( $x , ( $E ) )"],
    ),
];

#[test]
fn tokens_read_as_their_source_does() {
    for language in LANGUAGES {
        assert_eq!(language.sources().take(300).count(), 300, "{}", language.theory);
    }
}

#[test]
fn the_samples_are_the_first_sources() {
    let path = in_project("tests/suite/macro_and_text/samples.rs");
    let kept = std::fs::read_to_string(&path).unwrap();
    let mut expected: String = kept.split_inclusive("source() {\n").take(1).collect();
    // Rust reserves a word just before a quote, as in `not"a"?`, and `//` would hide a brace.
    let is_rust = |text: &String| {
        !["if\"", "in\"", "not\"", "while\"", "//"].iter().any(|it| text.contains(it))
    };
    for language in LANGUAGES {
        for text in language.sources().filter(is_rust).take(SAMPLES_OF_EACH) {
            expected += &format!("    alike! {{ {}, {text:?}, {text} }}\n", language.theory);
        }
    }
    expected += "}\n";
    if std::env::var_os("KMT_SAMPLES").is_some_and(|wish| wish == "overwrite") {
        return std::fs::write(path, expected).unwrap();
    }
    assert!(kept.lines().eq(expected.lines()), "the samples are out of date");
}
