//! What a compiled proof says of itself, as one string that `#[proof]` writes.

use super::Place;

/// The number changes with the label, the hooks, the case or the report.
#[doc(hidden)]
#[macro_export]
macro_rules! __mark {
    () => {
        "\0kmt-proof 1\0"
    };
}

pub const MARK: &str = __mark!();
pub const MARK_OF_ANY_VERSION: &str = MARK.split_at("\0kmt-proof ".len()).0;

#[derive(Clone, Debug)]
pub struct Label {
    /// As `cargo test` has it, without the crate.
    pub path: String,
    pub place: Place,
    pub arguments: Vec<String>,
    pub is_ignored: bool,
    pub claim: Claim,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Claim {
    NeverPanics,
    /// With this text in its message.
    CanPanic(String),
}

impl Label {
    pub fn parse(text: &str) -> Option<Self> {
        let fields: Vec<_> = text.strip_prefix(MARK)?.splitn(7, '\0').collect();
        let [path, file, line, arguments, schedule, claim, expected] = fields[..] else {
            return None;
        };
        Some(Self {
            path: path.split_once("::")?.1.into(),
            place: Place { file: file.into(), line: line.parse().ok()? },
            arguments: arguments.lines().map(String::from).collect(),
            is_ignored: schedule == "ignore",
            claim: match claim {
                "never" => Claim::NeverPanics,
                _ => Claim::CanPanic(expected.into()),
            },
        })
    }
}
