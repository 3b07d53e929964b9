//! Pieces of JSON, written as they come.

use kmt::Limit;
use kmt_syntax::is_unprintable;
use std::fmt::Display;
use std::io::{Result, Write};

/// The value of the key `limit`.
pub(crate) fn limit_name(limit: Limit) -> &'static str {
    match limit {
        Limit::Time => "time",
        Limit::Memory => "memory",
        _ => "other",
    }
}

/// JSON lets U+202E and its kind stand as they are, but the line may go to a terminal.
pub(crate) fn string(out: &mut dyn Write, text: impl Display) -> Result<()> {
    let json = serde_json::to_string(&format_args!("{text}"))?;
    let mut written = 0;
    for (at, found) in json.match_indices(is_unprintable) {
        out.write_all(&json.as_bytes()[written..at])?;
        found.encode_utf16().try_for_each(|unit| write!(out, "\\u{unit:04x}"))?;
        written = at + found.len();
    }
    out.write_all(&json.as_bytes()[written..])
}

pub(crate) fn list<I: IntoIterator>(
    out: &mut dyn Write,
    [open, close]: [&str; 2],
    items: I,
    write: impl Fn(&mut dyn Write, I::Item) -> Result<()>,
) -> Result<()> {
    out.write_all(open.as_bytes())?;
    for (position, item) in items.into_iter().enumerate() {
        if position > 0 {
            out.write_all(b", ")?;
        }
        write(out, item)?;
    }
    out.write_all(close.as_bytes())
}
