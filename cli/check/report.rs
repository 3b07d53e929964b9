//! What `kmt check` prints.

use super::source::Source;
use super::{Outcome, json};
use crate::arguments::CheckOptions;
use crate::diagnostics;
use crate::shared::terminal::{BAD, GOOD, Terminal, UNSURE};
use crate::shared::{Status, count, what_to_try};
use kmt::{Check, Verdict};
use kmt_syntax::printable;
use std::io;
use std::time::Duration;

/// The characters of a check that its report repeats.
const QUOTED_LENGTH: usize = 100;

pub(super) fn outcome(
    source: &Source,
    check: &Check,
    outcome: &Outcome,
    options: &CheckOptions,
    time_left: Duration,
    terminal: &Terminal,
) -> io::Result<()> {
    let (name, line) = (&source.name, check.line());
    if let Err(error) = &outcome.verdict {
        terminal.error(format_args!("{name}:{line}: {error}"));
    }
    diagnostics::warn(terminal, name, &source.text, outcome.warning.as_slice());
    if options.json {
        return terminal.print(|out| json::write_line(out, &source.path, line, outcome, time_left));
    }
    let (label, detail) = match &outcome.verdict {
        Ok(Verdict::Unknown(stopped)) => {
            let help = what_to_try(stopped.limit(), stopped.advice());
            (terminal.styled(UNSURE, "unknown"), format!("{stopped}{help}"))
        }
        _ if outcome.holds != Some(false) => return Ok(()),
        Ok(Verdict::Fails(witness)) => (terminal.styled(BAD, "failed"), witness.to_string()),
        _ => (terminal.styled(BAD, "failed"), check.__in_words()),
    };
    terminal.print(|out| {
        writeln!(
            out,
            "{name}:{line}: {label}: {}\n  {detail}\n",
            on_one_line(&source.text[check.span()])
        )
    })
}

fn on_one_line(statement: &str) -> String {
    let mut chars =
        statement.split_whitespace().flat_map(|word| [" ", word]).skip(1).flat_map(str::chars);
    let line: String = chars.by_ref().take(QUOTED_LENGTH).collect();
    printable(&line).into_owned() + if chars.next().is_some() { "..." } else { "" }
}

pub(super) fn summary(statuses: &[Status], unread: usize, terminal: &Terminal) -> String {
    let kinds = [
        (Status::Success, GOOD, "passed"),
        (Status::Failed, BAD, "failed"),
        (Status::Stopped, UNSURE, "unknown"),
        (Status::BadInput, BAD, "with errors"),
    ];
    let counts = kinds.into_iter().filter_map(|(status, style, word)| {
        let count = statuses.iter().filter(|&&other| other == status).count();
        (count > 0).then(|| terminal.styled(style, format_args!("{count} {word}")))
    });
    let skipped = (unread > 0)
        .then(|| terminal.styled(BAD, format_args!("{} not run", count(unread, "file", "files"))));
    format!(
        "{}: {}",
        count(statuses.len(), "check", "checks"),
        counts.chain(skipped).collect::<Vec<_>>().join(", ")
    )
}
