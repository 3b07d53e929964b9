//! Names: bare words, and quoted names for everything that is no word.

use crate::is_unprintable;
use crate::token::Kind;
use std::borrow::Cow;
use std::fmt::{self, Write};
use unicode_normalization::{UnicodeNormalization, is_nfc};

pub(crate) fn starts_word(c: char) -> bool {
    c == '_' || unicode_ident::is_xid_start(c)
}

/// Unicode lets the middle dot continue an identifier; here it is the paper's sequence.
pub(crate) fn continues_word(c: char) -> bool {
    c != '·' && !is_invisible(c) && unicode_ident::is_xid_continue(c)
}

/// Zero-width characters that editors and web pages leave in text.
pub(crate) fn is_invisible(c: char) -> bool {
    matches!(c, '\u{feff}' | '\u{200b}'..='\u{200f}' | '\u{2060}')
}

/// Whether `name`, written without quotes, reads back as that name.
pub fn is_word(name: &str) -> bool {
    let mut chars = name.chars();
    chars.next().is_some_and(starts_word)
        && chars.all(continues_word)
        && Kind::of_word(name.as_bytes()) == Kind::Word
        && is_nfc(name)
}

/// Whether it would be a word but for dots and dashes inside it, as `eth1.110` and `br-lan` would.
pub(crate) fn is_dashed(text: &str) -> bool {
    let is_part = |part: &str| !part.is_empty() && part.chars().all(continues_word);
    text.starts_with(starts_word)
        && text.contains(['.', '-'])
        && text.split(['.', '-']).all(is_part)
}

/// An accented word is the same name however its accents are encoded, as in Rust.
pub(crate) fn normalize(word: &str) -> Cow<'_, str> {
    if word.is_ascii() || is_nfc(word) {
        word.into()
    } else {
        word.nfc().collect::<String>().into()
    }
}

/// Writes `name` in double quotes, with escapes.
pub fn write_quoted(out: &mut dyn Write, name: &str) -> fmt::Result {
    out.write_char('"')?;
    for c in name.chars() {
        match c {
            '"' | '\\' => write!(out, "\\{c}")?,
            c if is_unprintable(c) || c == char::REPLACEMENT_CHARACTER => {
                write!(out, "{}", c.escape_unicode())?
            }
            c => out.write_char(c)?,
        }
    }
    out.write_char('"')
}

/// The name between the quotes of `quoted`, or `None` if it has a bad escape.
pub(crate) fn unquote(quoted: &str) -> Option<String> {
    let mut rest = &quoted[1..quoted.len() - 1];
    let mut name = String::new();
    while let Some((plain, escape)) = rest.split_once('\\') {
        let c;
        (c, rest) = unescape(escape)?;
        name.push_str(plain);
        name.push(c);
    }
    Some(name + rest)
}

/// The character that the text after a backslash stands for, and what follows.
fn unescape(escape: &str) -> Option<(char, &str)> {
    if let Some(braced) = escape.strip_prefix("u{") {
        let (digits, rest) = braced.split_once('}')?;
        return Some((char::from_u32(u32::from_str_radix(digits, 16).ok()?)?, rest));
    }
    let c = match escape.chars().next()? {
        'u' => return unescape_utf16(escape),
        'n' => '\n',
        't' => '\t',
        'r' => '\r',
        'b' => '\u{8}',
        'f' => '\u{c}',
        c @ ('"' | '\\' | '/') => c,
        _ => return None,
    };
    Some((c, &escape[1..]))
}

/// JSON's `\u00e9`, or a surrogate pair of those.
fn unescape_utf16(escape: &str) -> Option<(char, &str)> {
    fn unit(escape: &str) -> Option<(u16, &str)> {
        let (digits, rest) = escape.strip_prefix('u')?.split_at_checked(4)?;
        let unit = u16::from_str_radix(digits, 16).ok().filter(|_| !digits.starts_with('+'))?;
        Some((unit, rest))
    }
    let (first, rest) = unit(escape)?;
    if let Some(c) = char::from_u32(first.into()) {
        return Some((c, rest));
    }
    let (second, rest) = unit(rest.strip_prefix('\\')?)?;
    Some((char::decode_utf16([first, second]).next()?.ok()?, rest))
}
