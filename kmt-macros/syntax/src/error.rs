//! Places in a text, and what can be wrong there.

use std::ops::Range;

/// A range of bytes in the text being parsed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Span {
    start: u32,
    end: u32,
}

impl Span {
    /// Offsets fit because the parser refuses texts over [`crate::MAX_TEXT_BYTES`].
    pub(crate) fn new(start: usize, end: usize) -> Self {
        Self { start: start as u32, end: end as u32 }
    }

    /// All of a text that has been parsed.
    pub fn of_whole(text: &str) -> Self {
        Self::new(0, text.len())
    }

    /// From the start of this span to the end of `last`.
    pub fn to(self, last: Span) -> Span {
        Span { start: self.start, end: last.end }
    }

    pub(crate) fn up_to(self, end: usize) -> Span {
        Span { end: end as u32, ..self }
    }

    /// The byte offsets.
    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}

/// A mistake in a text.
#[derive(Clone, Debug)]
pub struct SyntaxError {
    /// The offending text.
    pub span: Span,
    /// What is wrong.
    pub message: String,
    /// What to write instead.
    pub help: Option<String>,
}

impl SyntaxError {
    /// An error with no help.
    pub fn new(span: Span, message: impl Into<String>) -> Self {
        Self { span, message: message.into(), help: None }
    }

    /// Adds advice.
    pub fn with_help(mut self, help: impl Into<String>) -> Self {
        self.help = Some(help.into());
        self
    }
}

/// The name nearest to `word`, if a typo could explain the difference.
pub fn nearest<'a>(word: &str, names: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let limit = word.chars().count().div_ceil(3).min(3);
    let plausible = names.into_iter().filter(|name| word.len() < 64 && name.len() < 64);
    let distance = |name: &str| strsim::osa_distance(&word.to_lowercase(), &name.to_lowercase());
    let best = plausible.min_by_key(|name| (distance(name), *name != word))?;
    (best != word && distance(best) <= limit && distance(best) < word.len()).then_some(best)
}
