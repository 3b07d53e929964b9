//! Compares the text that a macro makes of its tokens with their source. The fuzzer uses this file too.

use kmt::{Term, Theory};
use kmt_syntax::rust::MacroInput;
use proc_macro2::TokenStream;

/// Asserts that if `text` is a term and also Rust tokens, a macro reads those as the same term.
/// Says whether it was both.
pub(crate) fn assert_tokens_read_alike<T: Theory>(text: &str) -> bool {
    let Ok(expected) = text.parse::<Term<T>>() else { return false };
    // A lone CR ends a comment only in text, and deep brackets exhaust the stack of Rust's tokens.
    if text.contains('\r') || text.matches(['(', '[', '{']).count() > 500 {
        return false;
    }
    let input = text.parse::<TokenStream>().ok().map(MacroInput::of_term);
    let transcribed = input.map(|input| match input {
        Ok(mut input) => input.terms.remove(0).text,
        Err(error) => panic!("a macro refuses `{text}`: {error}"),
    });
    // Otherwise the thread keeps every text that it has read.
    proc_macro2::extra::invalidate_current_thread_spans();
    let Some(transcribed) = transcribed else { return false };
    assert_eq!(transcribed.parse(), Ok(expected), "a macro reads `{text}` as `{transcribed}`");
    true
}
