//! `{:>12}` for text that is written in pieces.

use std::fmt::{self, Formatter, Write};

/// Writes to `f`'s width, as a string does. `write` gets a formatter with no width.
///
/// A precision is ignored: `{:.2?}` is meant for the numbers around a name, and must not cut it.
pub(crate) fn padded(
    f: &mut Formatter<'_>,
    write: &dyn Fn(&mut Formatter<'_>) -> fmt::Result,
) -> fmt::Result {
    let Some(width) = f.width() else { return write(f) };
    let mut text = String::new();
    write!(text, "{}", fmt::from_fn(write))?;
    let room = width.saturating_sub(text.chars().count());
    let before = match f.align() {
        Some(fmt::Alignment::Right) => room,
        Some(fmt::Alignment::Center) => room / 2,
        Some(fmt::Alignment::Left) | None => 0,
    };
    let fill = |count| f.fill().to_string().repeat(count);
    f.write_str(&[fill(before), text, fill(room - before)].concat())
}
