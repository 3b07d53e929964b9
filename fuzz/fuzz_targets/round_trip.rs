//! Whatever parses prints as text that parses back to it.
#![no_main]

mod declared;

use declared::{CATALOG, Declared};
use kmt::{Term, Theory};
use kmt_theories::{BitVec, Free, IncNat, Ltlf, Map, NetKat, Product, Set, Typed, Word};

fn round_trip<T: Theory>(text: &str) {
    if let Ok(term) = text.parse::<Term<T>>() {
        assert_eq!(term.to_string().parse(), Ok(term));
    }
}

libfuzzer_sys::fuzz_target!(|text: &str| {
    round_trip::<Ltlf<Map<Product<Set<IncNat>, BitVec>>>>(text);
    round_trip::<Ltlf<Product<Free, Product<IncNat, NetKat>>>>(text);
    round_trip::<Ltlf<Free>>(text);
    round_trip::<Ltlf<Product<BitVec, Word<i8>>>>(text);
    round_trip::<Product<Word<u64>, NetKat>>(text);
    round_trip::<Typed<Declared>>(text);
    CATALOG.with(|catalog| {
        if let Ok(term) = catalog.parse_term::<Ltlf<Typed>>(text) {
            assert_eq!(catalog.parse_term(&term.to_string()), Ok(term));
        }
    });
});
