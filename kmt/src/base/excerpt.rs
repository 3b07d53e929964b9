//! The start of a text, for a message.

use std::fmt::{self, Display, Write};

/// More than a message shows of anything.
const MOST_BYTES: usize = 512;

/// The first items of a list, and how many more it has.
pub(crate) fn a_few(items: &[impl Display], separator: &str) -> String {
    const MOST: usize = 8;
    let first = Vec::from_iter(items.iter().take(MOST).map(excerpt)).join(separator);
    match items.len().saturating_sub(MOST) {
        0 => first,
        more => format!("{first}{separator}and {more} more"),
    }
}

/// Like [`kmt_syntax::abbreviate`], but the rest is never written. An expression that shares its
/// parts has no text of a reasonable length.
pub(crate) fn excerpt(text: impl Display) -> String {
    let mut start = Start(String::new());
    // It fails when it has enough.
    let _ = write!(start, "{text}");
    kmt_syntax::abbreviate(&start.0).into()
}

struct Start(String);

impl Write for Start {
    fn write_str(&mut self, piece: &str) -> fmt::Result {
        self.0.push_str(piece);
        if self.0.len() < MOST_BYTES { Ok(()) } else { Err(fmt::Error) }
    }
}
