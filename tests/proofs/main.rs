//! `cargo kmt`, on crates that these tests make. Each costs seconds of the compiler's time, so most are
//! left to CI: `cargo test --test proofs -- --include-ignored`.

mod command;
mod manual;
mod random;
mod sandbox;
mod verdicts;
