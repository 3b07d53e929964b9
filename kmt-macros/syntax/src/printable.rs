//! A user's text, made safe to show.

use std::borrow::Cow;

/// Whether `c` would be obeyed or hidden instead of shown, by a terminal or an editor, or is barred
/// from XML. The joiners that scripts and emoji need are not among these.
pub fn is_unprintable(c: char) -> bool {
    if c.is_ascii() {
        return c.is_ascii_control();
    }
    let is_noncharacter = matches!(c, '\u{fdd0}'..='\u{fdef}') || u32::from(c) & 0xfffe == 0xfffe;
    let sets_direction = matches!(
        c,
        '\u{61c}' | '\u{200e}' | '\u{200f}' | '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{206f}'
    );
    let is_hidden = matches!(
        c,
        '\u{200b}' | '\u{2060}'..='\u{2064}' | '\u{feff}' | '\u{fff9}'..='\u{fffb}' | '\u{e0000}'..='\u{e007f}'
    );
    let ends_line = matches!(c, '\u{2028}' | '\u{2029}');
    c.is_control() || ends_line || sets_direction || is_hidden || is_noncharacter
}

/// `text` on one line, with an escape for each unprintable character but the tab.
pub fn printable(text: &str) -> Cow<'_, str> {
    let needs_escape = |c| c != '\t' && is_unprintable(c);
    if !text.contains(needs_escape) {
        return text.into();
    }
    let mut shown = String::with_capacity(text.len());
    for c in text.chars() {
        if needs_escape(c) { shown.extend(c.escape_default()) } else { shown.push(c) }
    }
    shown.into()
}

/// Makes a user's text printable, and short enough for a message to quote.
pub fn abbreviate(text: &str) -> Cow<'_, str> {
    match text.char_indices().nth(60) {
        Some((cut, _)) => format!("{}...", printable(&text[..cut])).into(),
        None => printable(text),
    }
}
