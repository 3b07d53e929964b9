//! Mistakes in text.

use crate::base::Arrange;
use kmt_syntax::{Slip, Span, SyntaxError};
use std::fmt;
use std::ops::Range;

/// Everything that is wrong with a term or a script: at least one [`Diagnostic`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ParseError {
    diagnostics: Vec<Diagnostic>,
}

/// One mistake or warning, and where it is.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    span: Range<usize>,
    position: Position,
    message: String,
    pub(crate) help: Vec<String>,
}

impl ParseError {
    pub(crate) fn new(text: &str, diagnostics: Vec<Diagnostic>) -> Self {
        Self { diagnostics: Diagnostic::locate(text, diagnostics) }
    }

    /// The mistakes, in the order of the text.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }
}

impl Diagnostic {
    pub(crate) fn new(span: Span, message: impl Into<String>) -> Self {
        Self {
            span: span.range(),
            position: Position::START,
            message: message.into(),
            help: Vec::new(),
        }
    }

    pub(crate) fn of_syntax(error: SyntaxError) -> Self {
        Self { help: error.help.into_iter().collect(), ..Self::new(error.span, error.message) }
    }

    pub(crate) fn of_slip(span: Span, Slip { message, help }: Slip) -> Self {
        Self { help, ..Self::new(span, message) }
    }

    /// Gives it the line and column of its start.
    pub(crate) fn at(self, position: Position) -> Self {
        Self { position, ..self }
    }

    pub(crate) fn move_to(&mut self, span: Span) {
        self.span = span.range();
    }

    /// Puts diagnostics in the order of `text`, and gives each its line and column.
    pub(crate) fn locate(text: &str, mut diagnostics: Vec<Self>) -> Vec<Self> {
        diagnostics.arrange_by(|diagnostic| diagnostic.span.start);
        // An abbreviation repeats its mistakes.
        diagnostics.dedup_by(|a, b| a.span == b.span && a.message == b.message);
        let mut position = Position::START;
        for diagnostic in &mut diagnostics {
            position.advance_to(text, diagnostic.span.start);
            diagnostic.position = position;
        }
        diagnostics
    }

    /// Suggests the name nearest to `word`, if a typo could explain the difference.
    pub(crate) fn suggest<'a>(&mut self, word: &str, names: impl Iterator<Item = &'a str>) {
        let nearest = kmt_syntax::nearest(word, names);
        self.help.extend(nearest.map(|name| format!("did you mean `{name}`?")));
    }

    /// What is wrong.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// Advice, a sentence at a time.
    pub fn help(&self) -> impl Iterator<Item = &str> {
        self.help.iter().map(String::as_str)
    }

    /// The offending bytes of the text.
    pub fn span(&self) -> Range<usize> {
        self.span.clone()
    }

    /// The line, from 1. A line ends at LF, CRLF or CR.
    pub fn line(&self) -> usize {
        self.position.line
    }

    /// The column in characters, from 1.
    pub fn column(&self) -> usize {
        self.position.column
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}: {}", self.line(), self.column(), self.message)?;
        self.help().try_for_each(|help| write!(f, "\n  help: {help}"))
    }
}

impl fmt::Display for ParseError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let lines: Vec<_> = self.diagnostics.iter().map(Diagnostic::to_string).collect();
        f.write_str(&lines.join("\n"))
    }
}

impl std::error::Error for ParseError {}

/// A place in a text. It only moves forwards, so locating many places is one pass.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Position {
    offset: usize,
    pub(crate) line: usize,
    column: usize,
}

impl Position {
    pub(crate) const START: Position = Position { offset: 0, line: 1, column: 1 };

    pub(crate) fn advance_to(&mut self, text: &str, offset: usize) {
        let mut passed = &text[self.offset..offset];
        // Counting in bytes lets the compiler use vector instructions.
        let count = |wanted: u8| -> usize {
            let in_chunk =
                |chunk: &[u8]| chunk.iter().map(|&byte| u8::from(byte == wanted)).sum::<u8>();
            passed.as_bytes().chunks(128).map(|chunk| usize::from(in_chunk(chunk))).sum()
        };
        let (line_feeds, returns) = (count(b'\n'), count(b'\r'));
        if line_feeds + returns > 0 {
            let pairs = if returns > 0 { passed.matches("\r\n").count() } else { 0 };
            self.line += line_feeds + returns - pairs;
            self.column = 1;
            passed = passed.rsplit(['\n', '\r']).next().unwrap_or_default();
        }
        self.column += passed.trim_start_matches('\u{feff}').chars().count();
        self.offset = offset;
    }
}
