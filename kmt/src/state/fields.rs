//! The fields in a state's text, as in `p = Point(1, 2)`, which the grammar of states lacks.

use super::Value;
use std::collections::BTreeMap;

/// Deeper fields are not read, so that no text can exhaust the stack.
const MAX_DEPTH: usize = 64;

/// Each list of fields, by the position of its `(`.
pub(super) type Fields = BTreeMap<usize, Vec<Value>>;

/// The text with a blank for each byte of each list of fields, and those lists. `scalar` reads a
/// word or a number.
pub(super) fn take_fields(text: &str, scalar: fn(&str) -> Option<Value>) -> (String, Fields) {
    let (mut blanked, mut found) = (String::with_capacity(text.len()), Fields::new());
    let mut rest = text;
    while let Some(first) = rest.chars().next() {
        let follows_word = blanked.ends_with(|last: char| {
            last.is_ascii_alphanumeric()
                || last == '_'
                || !(last.is_ascii() || last.is_whitespace())
        });
        if follows_word && let Some((fields, after)) = list(rest, scalar, 0) {
            found.insert(blanked.len(), fields);
            blanked.extend(std::iter::repeat_n(' ', rest.len() - after.len()));
            rest = after;
            continue;
        }
        let through = |end: &str| rest[2..].find(end).map_or(rest.len(), |at| 2 + at + end.len());
        let (kept, after) = rest.split_at(match rest.as_bytes() {
            [b'"', ..] => quoted_length(rest),
            [b'/', b'/', ..] => through("\n"),
            [b'/', b'*', ..] => through("*/"),
            _ => first.len_utf8(),
        });
        blanked.push_str(kept);
        rest = after;
    }
    (blanked, found)
}

fn quoted_length(text: &str) -> usize {
    let mut is_escaped = true;
    let is_end = |byte| {
        let is_end = byte == b'"' && !is_escaped;
        is_escaped = byte == b'\\' && !is_escaped;
        is_end
    };
    text.bytes().position(is_end).map_or(text.len(), |end| end + 1)
}

/// The list that `text` starts with, and what follows it.
fn list(text: &str, scalar: fn(&str) -> Option<Value>, depth: usize) -> Option<(Vec<Value>, &str)> {
    let mut rest = text.strip_prefix('(').filter(|_| depth < MAX_DEPTH)?;
    let mut fields = Vec::new();
    loop {
        let (token, after) = rest.split_at(rest.find(['(', ',', ')'])?);
        let (mut field, mut after) = (scalar(token)?, after);
        if after.starts_with('(') {
            let (inner, later) = list(after, scalar, depth + 1)?;
            (field, after) = (with_fields(&field, token.trim(), inner)?, later.trim_start());
        }
        fields.push(field);
        match after.strip_prefix(')') {
            Some(after) => return Some((fields, after)),
            None => rest = after.strip_prefix(',')?,
        }
    }
}

/// `head`, which was read from `text`, with fields, if it is a word. With fields, `T` is a name too.
pub(super) fn with_fields(head: &Value, text: &str, fields: Vec<Value>) -> Option<Value> {
    match head {
        Value::Name(name) => Some(Value::of_variant(name.as_str(), fields)),
        Value::Bool(_) => Some(Value::of_variant(text, fields)),
        _ => None,
    }
}
