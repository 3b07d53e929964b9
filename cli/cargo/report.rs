//! What `cargo kmt` prints.

use crate::arguments::Arguments;
use crate::judge::{Finding, Outcome, Warning};
use crate::shared::terminal::{BAD, GOOD, Terminal, UNSURE, printable_lines};
use crate::shared::{Status, count, what_to_try};
use crate::{Job, json};
use kmt_llvm::Frame;
use kmt_proof::__private::{CASE_VARIABLE, Claim, Failure};
use std::time::Instant;
use std::{fs, io};

pub(crate) struct Report<'r> {
    jobs: &'r [Job<'r>],
    filtered_out: usize,
    arguments: &'r Arguments,
    terminal: &'r Terminal,
    began: Instant,
    /// `None` for one that is ignored.
    outcomes: Vec<Option<Outcome>>,
}

impl Outcome {
    fn status(&self) -> Status {
        match (self.holds, &self.finding) {
            (Some(true), _) => Status::Success,
            (Some(false), _) => Status::Failed,
            (None, Finding::Error(_)) => Status::BadInput,
            (None, _) => Status::Stopped,
        }
    }
}

impl Warning {
    pub(crate) fn text(self) -> &'static str {
        match self {
            Self::Vacuous => {
                "no run reaches the end; each breaks an assumption, or goes on for ever"
            }
            Self::Contradicted => {
                "a sample panics where the search found nothing, so kmt is at fault or the code has undefined behaviour"
            }
        }
    }
}

fn place(frame: Option<&Frame>) -> String {
    match frame {
        Some(Frame { function, file, line: 0, .. }) => format!("\n  at {file}, in `{function}`"),
        Some(Frame { function, file, line, .. }) => {
            format!("\n  at {file}:{line}, in `{function}`")
        }
        None => String::new(),
    }
}

/// Why a proof does not hold, or is unknown.
pub(crate) fn explanation(finding: &Finding, claim: &Claim) -> String {
    match (finding, claim) {
        (Finding::NoPanic, _) => "no run panics, and `#[should_panic]` says that one does".into(),
        (Finding::Panic(failure), Claim::NeverPanics) => failure.to_string(),
        (Finding::Panic(failure), Claim::CanPanic(text)) => {
            format!(
                "this run panics without {text:?} in its message, and no other was looked for:\n{failure}"
            )
        }
        (Finding::DistantPanic(frame), _) => {
            format!(
                "a run panics, but it is too long to list or to try on the compiled code{}",
                place(frame.as_ref())
            )
        }
        (Finding::Stopped(limit), _) => format!("stopped by {limit}{}", what_to_try(*limit, None)),
        (Finding::Gap(gap), _) => {
            format!("a run reaches what kmt does not model: {gap}{}", place(gap.place()))
        }
        (Finding::Disagreement(why) | Finding::Error(why), _) => why.clone(),
    }
}

/// As a shell would take it.
fn quoted(word: &str) -> String {
    let is_plain = word.chars().all(|c| c.is_ascii_alphanumeric() || "-_=,./:@+".contains(c));
    if is_plain { word.into() } else { format!("'{}'", word.replace('\'', r"'\''")) }
}

/// The command that runs a failing case again. A long case goes in a file beside the test program.
pub(crate) fn rerun(job: &Job<'_>, failure: &Failure, arguments: &Arguments) -> Option<String> {
    let mut case = failure.case.to_string();
    if !failure.case.is_short() {
        let file = job
            .target
            .executable
            .with_extension(format!("{}.case", job.label.path.replace("::", ".")));
        fs::write(&file, case).ok()?;
        case = format!("@{}", file.to_str()?);
    }
    let harness =
        [&job.label.path, "--exact"].into_iter().chain(job.label.is_ignored.then_some("--ignored"));
    let flags = [arguments.cargo.package_flags(), job.target.flags(), vec!["--".into()]].concat();
    let words: Vec<_> = flags.iter().map(String::as_str).chain(harness).map(quoted).collect();
    Some(format!("{CASE_VARIABLE}={} cargo test {}", quoted(&case), words.join(" ")))
}

impl<'r> Report<'r> {
    pub(crate) fn new(
        jobs: &'r [Job<'r>],
        all: usize,
        arguments: &'r Arguments,
        terminal: &'r Terminal,
    ) -> Self {
        Self {
            jobs,
            filtered_out: all - jobs.len(),
            arguments,
            terminal,
            began: Instant::now(),
            outcomes: Vec::new(),
        }
    }

    fn line(&self, text: impl AsRef<str>) -> io::Result<()> {
        self.terminal.print(|out| writeln!(out, "{}", text.as_ref()))
    }

    /// That of the next job. It gives the number that are done.
    pub(crate) fn add(&mut self, outcome: Option<Outcome>) -> io::Result<usize> {
        let job = &self.jobs[self.outcomes.len()];
        if self.arguments.json {
            outcome.iter().try_for_each(|outcome| {
                self.terminal.print(|out| json::write_line(out, job, outcome, self.arguments))
            })?;
        } else if !self.arguments.cargo.quiet {
            self.list(job, outcome.as_ref())?;
        }
        if let Some(warning) = outcome.as_ref().and_then(|outcome| outcome.warning) {
            let text = format!("`{}` at {}: {}", job.label.path, job.label.place, warning.text());
            self.terminal
                .warning(|| format!("{UNSURE}warning{UNSURE:#}: {}", printable_lines(&text)));
        }
        self.outcomes.push(outcome);
        Ok(self.outcomes.len())
    }

    fn list(&self, job: &Job<'_>, outcome: Option<&Outcome>) -> io::Result<()> {
        let is_alongside = |other: &&Job<'_>| std::ptr::eq(other.target, job.target);
        if !self.jobs[..self.outcomes.len()].iter().any(|other| is_alongside(&other)) {
            let proofs = count(self.jobs.iter().filter(is_alongside).count(), "proof", "proofs");
            self.line(format!(
                "\nrunning {proofs} in {}",
                printable_lines(&job.target.to_string())
            ))?;
        }
        let (style, word) = match outcome.map(Outcome::status) {
            None => (UNSURE, "ignored"),
            Some(Status::Success) => (GOOD, "ok"),
            Some(Status::Failed) => (BAD, "FAILED"),
            Some(Status::Stopped) => (UNSURE, "unknown"),
            Some(Status::BadInput) => (BAD, "error"),
        };
        let should = if job.label.claim == Claim::NeverPanics { "" } else { " - should panic" };
        self.line(format!(
            "proof {}{should} ... {}",
            printable_lines(&job.label.path),
            self.terminal.styled(style, word)
        ))
    }

    pub(crate) fn finish(self) -> io::Result<Status> {
        let decided = || {
            self.jobs
                .iter()
                .zip(&self.outcomes)
                .filter_map(|(job, outcome)| Some((job, outcome.as_ref()?)))
        };
        let status =
            decided().map(|(_, outcome)| outcome.status()).max().unwrap_or(Status::Success);
        if self.arguments.json {
            return Ok(status);
        }
        for (job, Outcome { finding, .. }) in
            decided().filter(|(_, outcome)| outcome.holds != Some(true))
        {
            let command = if let Finding::Panic(failure) = finding {
                rerun(job, failure, self.arguments)
            } else {
                None
            };
            let again = command
                .map(|command| format!("\nto run this case again: {command}"))
                .unwrap_or_default();
            let text = format!(
                "---- {} ----\n{}{again}",
                job.label.path,
                explanation(finding, &job.label.claim)
            );
            self.line(format!("\n{}", printable_lines(&text)))?;
        }
        let with = |holds| decided().filter(|(_, outcome)| outcome.holds == holds).count();
        let (style, word) = match status {
            Status::Success => (GOOD, "ok"),
            Status::Stopped => (UNSURE, "unknown"),
            Status::Failed | Status::BadInput => (BAD, "FAILED"),
        };
        self.line(format!(
            "\nproof result: {}. {} proved; {} failed; {} unknown; {} ignored; {} filtered out; finished in {:.2}s",
            self.terminal.styled(style, word),
            with(Some(true)),
            with(Some(false)),
            with(None),
            self.jobs.len() - decided().count(),
            self.filtered_out,
            self.began.elapsed().as_secs_f64(),
        ))?;
        Ok(status)
    }
}
