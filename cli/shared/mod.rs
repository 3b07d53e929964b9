//! What `kmt` and `cargo kmt` have in common.

pub(crate) mod json;
pub(crate) mod parallel;
pub(crate) mod terminal;

use kmt::{Limit, Solver};
use std::io;
use std::num::NonZero;
use std::time::Duration;
use terminal::Terminal;

/// What a shell reports for a program that a closed pipe ended.
const CLOSED_PIPE: u8 = 141;

/// How a run ends. Of several outcomes, the greatest is reported.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Status {
    Success,
    Stopped,
    Failed,
    BadInput,
}

pub(crate) fn exit_status(result: io::Result<Status>, terminal: &Terminal) -> u8 {
    match result {
        Ok(Status::Success) => 0,
        Ok(Status::Failed) => 1,
        Ok(Status::BadInput) => 2,
        Ok(Status::Stopped) => 3,
        // Status 0 would claim that what was not run holds.
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => CLOSED_PIPE,
        Err(error) => {
            terminal.error(format_args!("cannot write the output: {error}"));
            2
        }
    }
}

/// A number with its noun.
pub(crate) fn count(number: usize, singular: &str, plural: &str) -> String {
    format!("{number} {}", if number == 1 { singular } else { plural })
}

/// Reads `--timeout`.
pub(crate) fn seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.parse().ok().filter(|seconds: &f64| seconds.is_finite() && *seconds >= 0.0);
    let seconds = seconds.ok_or("expected a number of seconds, such as 10 or 0.5")?;
    Ok(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX))
}

/// What `--memory` comes to in bytes.
pub(crate) fn memory_limit(mebibytes: Option<NonZero<u64>>) -> u64 {
    mebibytes
        .map_or(Solver::DEFAULT_MEMORY_LIMIT, |mebibytes| mebibytes.get().saturating_mul(1 << 20))
}

/// Little more than the verdict took, so that a warning cannot hold up one that came easily.
pub(crate) fn time_for_a_warning(verdict: Duration) -> Duration {
    verdict + Duration::from_millis(500)
}

/// The lines of help that follow an "unknown".
pub(crate) fn what_to_try(limit: Limit, advice: Option<&str>) -> String {
    let raise = match limit {
        Limit::Time => Some("`--timeout SECONDS` raises the limit"),
        Limit::Memory => Some("`--memory MIB` raises the limit"),
        _ => None,
    };
    advice.into_iter().chain(raise).map(|help| format!("\n  help: {help}")).collect()
}
