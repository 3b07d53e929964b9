//! `cargo kmt`, on crates that these tests make. Each costs seconds of the compiler's time, so they are
//! left to CI: `cargo test --test proofs -- --ignored`.

mod command;
mod manual;
mod random;
mod sandbox;
mod verdicts;
