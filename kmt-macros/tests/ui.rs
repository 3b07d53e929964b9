//! The compile errors of the macros, as `cargo check` reports them.
//! `TRYBUILD=overwrite cargo test --test ui` rewrites the expected ones.

#[rustversion::attr(
    not(stable(1.95)),
    ignore = "the expected errors are in the words of Rust 1.95"
)]
#[test]
fn mistakes_are_compile_errors() {
    trybuild::TestCases::new().compile_fail("tests/ui/*.rs");
}
