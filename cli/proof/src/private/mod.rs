//! What the macros and `cargo kmt` need. Not for direct use: it may change in any release.

mod case;
mod hooks;
mod label;
mod proof;
mod report;
mod run;
mod runner;
mod sampler;

pub use case::{CASE_VARIABLE, Case};
pub use hooks::{draw_1, draw_8, draw_16, draw_32, draw_64, draw_128, drop_run, is_recording};
pub use label::{Claim, Label, MARK, MARK_OF_ANY_VERSION};
pub use proof::Proof;
pub use report::{Chosen, Failure, Place};
pub use run::recorded;
pub use runner::{Ending, Runner};
pub use std::string::String;

/// A struct or a variant as Rust writes it. Its fields have no names if it is a tuple.
pub fn written(name: &str, fields: &[&str], parts: &[String]) -> String {
    if parts.is_empty() {
        return name.into();
    }
    if fields.is_empty() {
        return format!("{name}({})", parts.join(", "));
    }
    let pairs = fields.iter().zip(parts).map(|(field, part)| format!("{field}: {part}"));
    format!("{name} {{ {} }}", pairs.collect::<Vec<_>>().join(", "))
}
