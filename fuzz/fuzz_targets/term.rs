//! Any text is a term, a test or a state, or gets an error that points into it. A macro reads
//! its tokens as the same term.
#![no_main]

mod declared;
#[path = "../../tests/suite/support/tokens.rs"]
mod tokens;

use declared::{CATALOG, Declared};
use kmt::{ParseError, State, Term, Test};
use kmt_theories::{BitVec, Free, IncNat, Ltlf, Map, NetKat, Product, Set, Typed, Word};

fn points_into(text: &str, error: Option<ParseError>) {
    let Some(error) = error else { return };
    assert!(!error.to_string().is_empty());
    assert!(error.diagnostics().iter().all(|diagnostic| text.get(diagnostic.span()).is_some()));
}

libfuzzer_sys::fuzz_target!(|text: &str| {
    points_into(text, text.parse::<Term<Ltlf<Map<Product<Set<IncNat>, BitVec>>>>>().err());
    points_into(text, text.parse::<Test<Ltlf<Product<Free, NetKat>>>>().err());
    points_into(text, text.parse::<Term<Ltlf<Product<BitVec, Word<i8>>>>>().err());
    points_into(text, text.parse::<State>().err());
    CATALOG.with(|catalog| {
        points_into(text, catalog.parse_term::<Ltlf<Typed>>(text).err());
        points_into(text, catalog.parse_state::<Ltlf<Typed>>(text).err());
    });
    tokens::assert_tokens_read_alike::<Typed<Declared>>(text);
    tokens::assert_tokens_read_alike::<Ltlf<Product<Free, NetKat>>>(text);
    tokens::assert_tokens_read_alike::<Ltlf<Product<BitVec, Word<i8>>>>(text);
});
