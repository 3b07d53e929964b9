//! The lines of `--json`.

use crate::Job;
use crate::arguments::Arguments;
use crate::judge::{Finding, Outcome};
use crate::report::{explanation, rerun};
use crate::shared::json::{limit_name, list, string};
use kmt_llvm::Frame;
use kmt_proof::__private::{Chosen, Failure};
use std::fmt::Display;
use std::io::{Result, Write};

/// A key that is not the first.
fn text(out: &mut dyn Write, key: &str, value: impl Display) -> Result<()> {
    write!(out, ", \"{key}\": ").and_then(|()| string(out, value))
}

fn place(out: &mut dyn Write, file: &str, line: u32) -> Result<()> {
    text(out, "file", file).and_then(|()| write!(out, ", \"line\": {line}"))
}

pub(crate) fn write_line(
    out: &mut dyn Write,
    job: &Job<'_>,
    outcome: &Outcome,
    arguments: &Arguments,
) -> Result<()> {
    out.write_all(b"{\"proof\": ")?;
    string(out, &job.label.path)?;
    text(out, "package", &job.target.package)?;
    text(out, "target", &job.target.name)?;
    place(out, &job.label.place.file, job.label.place.line)?;
    let holds = outcome.holds.map_or("null".into(), |holds| holds.to_string());
    write!(out, ", \"holds\": {holds}, \"seconds\": {:.6}", outcome.time.as_secs_f64())?;
    let why = explanation(&outcome.finding, &job.label.claim);
    match (&outcome.finding, outcome.holds) {
        (Finding::Error(_), _) => text(out, "error", &why)?,
        (Finding::Stopped(limit), _) => text(out, "limit", limit_name(*limit))?,
        (_, None) => text(out, "limit", "model").and_then(|()| text(out, "reason", &why))?,
        (_, Some(_)) => {}
    }
    match &outcome.finding {
        Finding::Panic(found) => {
            failure(out, found)?;
            rerun(job, found, arguments).map_or(Ok(()), |command| text(out, "rerun", command))?;
        }
        Finding::DistantPanic(frame) => {
            out.write_all(b", \"too_long\": true, \"values\": [], \"panic\": {\"message\": null")?;
            close_with(out, frame.as_ref())?;
        }
        Finding::Gap(gap) => {
            out.write_all(b", \"unmodelled\": {\"what\": ")?;
            string(out, gap).and_then(|()| close_with(out, gap.place()))?;
        }
        _ => {}
    }
    outcome.warning.map_or(Ok(()), |warning| text(out, "warning", warning.text()))?;
    out.write_all(b"}\n")
}

fn close_with(out: &mut dyn Write, frame: Option<&Frame>) -> Result<()> {
    if let Some(Frame { function, file, line, .. }) = frame {
        text(out, "function", function).and_then(|()| place(out, file, *line))?;
    }
    out.write_all(b"}")
}

fn failure(out: &mut dyn Write, failure: &Failure) -> Result<()> {
    list(
        out,
        [", \"values\": [", "]"],
        &failure.values,
        |out, Chosen { name, place: at, value }| {
            out.write_all(b"{\"name\": ")?;
            match name {
                Some(name) => string(out, name)?,
                None => out.write_all(b"null")?,
            }
            text(out, "value", value)?;
            place(out, &at.file, at.line).and_then(|()| out.write_all(b"}"))
        },
    )?;
    out.write_all(b", \"panic\": {\"message\": ")?;
    string(out, &failure.message)?;
    place(out, &failure.place.file, failure.place.line)?;
    write!(out, ", \"column\": {}}}", failure.column)
}
