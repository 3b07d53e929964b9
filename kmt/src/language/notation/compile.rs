//! What the compiler evaluates for each primitive of a macro. A panic here is the compile error.
//!
//! The arrays are passed by value, since the compiler would evaluate each borrowed one separately.

use super::{Given, Reading, Resolved, Table, Use};

/// A primitive's key, head and text, and why it must be a test: empty if it need not.
type Words = (u64, &'static str, &'static str, &'static str);

/// The form of a primitive.
#[track_caller]
pub const fn resolve<const S: usize, const N: usize>(
    table: &Table,
    (key, head, text, test_rule): Words,
    sides: [&str; S],
    arguments: [Given<'_>; N],
) -> Resolved {
    let written = Use { key, head, text, test_rule, sides: &sides, arguments: &arguments };
    match written.try_resolve(table) {
        Ok(resolved) => resolved,
        Err(mistake) => panic!("{}", written.explain(table, mistake).as_str()),
    }
}

/// Whether the argument at `position` is read that way. A primitive with a mistake is not read.
pub const fn reads<const S: usize, const N: usize>(
    table: &Table,
    (key, head, text, test_rule): Words,
    sides: [&str; S],
    arguments: [Given<'_>; N],
    position: usize,
    reading: Reading,
) -> bool {
    let written = Use { key, head, text, test_rule, sides: &sides, arguments: &arguments };
    match written.try_resolve(table) {
        Ok(resolved) => {
            table.form(resolved.form).holes[position].reads(arguments[position], reading)
        }
        Err(_) => false,
    }
}
