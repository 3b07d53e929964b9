//! What a process that runs a proof tells the one that started it.

use super::Case;
use std::fmt;
use std::io::Write;
use std::panic::Location;

/// Starts a line of the report, among whatever else the proof prints.
const PREFIX: &str = "\u{1}kmt-proof\u{1f}";
const BETWEEN_FIELDS: &str = "\u{1f}";
const LINE_BREAK: &str = "\u{1e}";

/// How many values a message shows at each end of a long run.
const SHOWN: usize = 10;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Place {
    pub file: String,
    pub line: u32,
}

/// An argument, which has a name, or the value of an `any()`.
#[derive(Clone, Debug, PartialEq)]
pub struct Chosen {
    pub name: Option<String>,
    pub place: Place,
    pub value: String,
}

/// A run that panics.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Failure {
    pub case: Case,
    pub values: Vec<Chosen>,
    pub message: String,
    pub place: Place,
    pub column: u32,
}

pub(super) enum Event {
    /// A run has reached the end of the proof.
    Ended,
    Panicked(Failure),
    /// There will be no more runs.
    Finished,
}

impl Place {
    pub(super) fn of(location: &Location<'_>) -> Self {
        Self { file: location.file().into(), line: location.line() }
    }

    fn parse(text: &str) -> Option<Self> {
        let (file, line) = text.rsplit_once(':')?;
        Some(Self { file: file.into(), line: line.parse().ok()? })
    }
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}", self.file, self.line)
    }
}

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let arguments = self.values.iter().take_while(|chosen| chosen.name.is_some()).count();
        let hidden = arguments + SHOWN..self.values.len().saturating_sub(SHOWN);
        for (position, Chosen { name, place, value }) in self.values.iter().enumerate() {
            match name {
                Some(name) => writeln!(f, "{name} = {value}")?,
                None if !hidden.contains(&position) => writeln!(f, "any() at {place} = {value}")?,
                None if position == hidden.start => writeln!(f, "... {} more ...", hidden.len())?,
                None => {}
            }
        }
        write!(f, "panicked at {}:{}:\n{}", self.place, self.column, self.message)
    }
}

impl Event {
    /// Straight to standard error, where the test harness does not capture it.
    pub(super) fn send(self) {
        let fields = match self {
            Self::Ended => vec!["ended".into()],
            Self::Finished => vec!["finished".into()],
            Self::Panicked(Failure { case, values, message, place, column }) => {
                let values = values.into_iter().flat_map(|it| [it.place.to_string(), it.value]);
                let start = [case.to_string(), message, place.to_string(), column.to_string()];
                start.into_iter().chain(values).collect()
            }
        };
        let escaped = fields.iter().map(|field| field.replace(BETWEEN_FIELDS, " "));
        let line = escaped.collect::<Vec<_>>().join(BETWEEN_FIELDS).replace('\n', LINE_BREAK);
        // If this fails, nobody is listening.
        let _ = std::io::stderr().write_all(format!("\n{PREFIX}{line}\n").as_bytes());
    }

    pub(super) fn parse(line: &str) -> Option<Self> {
        let line = line.strip_prefix(PREFIX)?.replace(LINE_BREAK, "\n");
        let chosen = |pair: &[&str]| {
            Some(Chosen { name: None, place: Place::parse(pair[0])?, value: pair[1].into() })
        };
        match &line.split(BETWEEN_FIELDS).collect::<Vec<_>>()[..] {
            ["ended"] => Some(Self::Ended),
            ["finished"] => Some(Self::Finished),
            [case, message, place, column, values @ ..] => Some(Self::Panicked(Failure {
                case: case.parse().ok()?,
                values: values.chunks_exact(2).map(chosen).collect::<Option<_>>()?,
                message: (*message).into(),
                place: Place::parse(place)?,
                column: column.parse().ok()?,
            })),
            _ => None,
        }
    }
}
