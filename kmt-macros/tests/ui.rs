//! The compile errors of the macros, as `cargo check` reports them.
//! `TRYBUILD=overwrite cargo test --test ui -- --ignored` rewrites the expected ones.

#[test]
#[ignore = "slow, and the expected errors are in the words of Rust 1.95"]
fn mistakes_are_compile_errors() {
    trybuild::TestCases::new().compile_fail("tests/ui/*.rs");
}
