//! `kmt check`

use crate::arguments::CheckOptions;
use crate::terminal::{BAD, GOOD, Terminal, UNSURE};
use crate::{Status, diagnostics, json, parallel};
use kmt::{AnyAction, Cancel, Catalog, Check, Error, Script, Solver, Verdict};
use kmt_theories::Builtin;
use std::fs::File;
use std::io::{self, Read};
use std::path::Path;
use std::time::{Duration, Instant};

/// The characters of a check that its report repeats.
const QUOTED_LENGTH: usize = 100;

struct Source {
    name: String,
    text: String,
    script: Script,
}

pub(crate) struct Outcome {
    pub(crate) verdict: Result<Verdict<AnyAction>, Error>,
    pub(crate) holds: Option<bool>,
    pub(crate) time: Duration,
}

pub(crate) fn run(
    options: &CheckOptions,
    theory: Builtin,
    solver: Solver,
    terminal: &Terminal,
) -> io::Result<Status> {
    let catalog = kmt_theories::catalog()
        .with_default(theory.name())
        .expect("the catalog has every built-in theory");
    let sources = options.files.iter().filter_map(|path| load(path, &catalog, terminal));
    // Freeing a large script takes time, and the process is about to end.
    let sources = &*Vec::leak(sources.collect());
    let checks: Vec<_> = sources
        .iter()
        .flat_map(|source| source.script.checks().iter().map(move |check| (source, check)))
        .collect();

    let cancel = Cancel::new();
    let solver = solver.cancel_with(&cancel);
    let decide = |&(_, check): &(&Source, &Check)| {
        let start = Instant::now();
        let verdict = check.decide(&solver);
        Outcome {
            holds: verdict.as_ref().ok().and_then(|verdict| check.holds(verdict)),
            verdict,
            time: start.elapsed(),
        }
    };
    let announce = |position: usize| {
        if let Some((source, check)) = checks.get(position) {
            terminal.working_on(format!(
                "check {} of {}, at {}:{}",
                position + 1,
                checks.len(),
                source.name,
                check.line()
            ));
        }
    };
    announce(0);
    let mut statuses = Vec::new();
    parallel::in_order(&checks, options.jobs, decide, |&(source, check), outcome| {
        statuses.push(outcome.status());
        let written = report(source, check, &outcome, options, terminal);
        announce(statuses.len());
        written.inspect_err(|_| cancel.cancel())
    })?;

    let unread = options.files.len() - sources.len();
    if !options.json && !statuses.is_empty() {
        terminal.print(|out| writeln!(out, "{}", summary(&statuses, unread, terminal)))?;
    }
    Ok(statuses
        .into_iter()
        .chain((unread > 0).then_some(Status::BadInput))
        .max()
        .unwrap_or(Status::BadInput))
}

/// The script in a file, or `None` after saying what is wrong with it.
fn load(path: &Path, catalog: &Catalog, terminal: &Terminal) -> Option<Source> {
    let name = path.display().to_string();
    let bytes = read(path)
        .map_err(|error| terminal.error(format_args!("cannot read {name}: {error}")))
        .ok()?;
    terminal.working_on(format!("reading {name}"));
    let text = Script::decode(bytes);
    let script = Script::parse(&text, catalog)
        .map_err(|error| diagnostics::report(terminal, &name, &text, &error))
        .ok()?;
    if script.checks().is_empty() {
        terminal.error(format_args!("{name} has no checks; write one such as `check equiv(p, q)`"));
        return None;
    }
    Some(Source { name, text, script })
}

fn read(path: &Path) -> io::Result<Vec<u8>> {
    let limit = Script::MAX_BYTES as u64;
    let too_long =
        || io::Error::other(format!("it is longer than the limit of {} MiB", limit >> 20));
    let (input, length): (Box<dyn Read>, _) = match path.as_os_str() == "-" {
        true => (Box::new(io::stdin()), 0),
        false => File::open(path)
            .and_then(|file| Ok((file.metadata()?.len(), file)))
            .map(|(length, file)| (Box::new(file) as _, length))?,
    };
    if length > limit {
        return Err(too_long());
    }
    let mut bytes = Vec::with_capacity(length as usize + 1);
    if input.take(limit + 1).read_to_end(&mut bytes)? > Script::MAX_BYTES {
        return Err(too_long());
    }
    Ok(bytes)
}

impl Outcome {
    fn status(&self) -> Status {
        match (self.holds, &self.verdict) {
            (Some(true), _) => Status::Success,
            (Some(false), _) => Status::Failed,
            (None, Ok(_)) => Status::Stopped,
            (None, Err(_)) => Status::BadInput,
        }
    }
}

fn report(
    source: &Source,
    check: &Check,
    outcome: &Outcome,
    options: &CheckOptions,
    terminal: &Terminal,
) -> io::Result<()> {
    let (name, line) = (&source.name, check.line());
    if let Err(error) = &outcome.verdict {
        terminal.error(format_args!("{name}:{line}: {error}"));
    }
    if options.json {
        return terminal.print(|out| json::write_line(out, name, line, outcome));
    }
    let (label, detail) = match &outcome.verdict {
        Ok(Verdict::Unknown(stopped)) => (terminal.styled(UNSURE, "unknown"), stopped.to_string()),
        _ if outcome.holds != Some(false) => return Ok(()),
        Ok(Verdict::Fails(witness)) => (terminal.styled(BAD, "failed"), witness.to_string()),
        _ => (terminal.styled(BAD, "failed"), "the relation holds".into()),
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
    diagnostics::printable(&line) + if chars.next().is_some() { "..." } else { "" }
}

fn summary(statuses: &[Status], unread: usize, terminal: &Terminal) -> String {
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
    let skipped = (unread > 0).then(|| {
        terminal.styled(BAD, format_args!("{} not run", crate::count(unread, "file", "files")))
    });
    format!(
        "{}: {}",
        crate::count(statuses.len(), "check", "checks"),
        counts.chain(skipped).collect::<Vec<_>>().join(", ")
    )
}
