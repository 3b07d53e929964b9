//! The compile errors of the macros. `TRYBUILD=overwrite cargo test ui` rewrites the expected ones.

#[test]
fn mistakes_are_compile_errors_in_cargo_check() {
    trybuild::TestCases::new().compile_fail("tests/ui/*.rs");
}
