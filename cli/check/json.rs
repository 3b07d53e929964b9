//! The lines of `kmt check --json`. They are streamed, since a witness can be far larger than
//! memory should be, and its numbers have no upper bound.

use super::Outcome;
use kmt::{AnyAction, Limit, State, Value, Verdict, Witness};
use kmt_syntax::{is_unprintable, passes_for_address};
use std::fmt::Display;
use std::io::{Result, Write};

pub(super) fn write_line(
    out: &mut dyn Write,
    file: &str,
    line: usize,
    outcome: &Outcome,
) -> Result<()> {
    out.write_all(b"{\"file\": ")?;
    string(out, file)?;
    let holds = outcome.holds.map_or("null".into(), |holds| holds.to_string());
    write!(
        out,
        ", \"line\": {line}, \"holds\": {holds}, \"seconds\": {:.6}, \"witness\": ",
        outcome.time.as_secs_f64()
    )?;
    match &outcome.verdict {
        Ok(Verdict::Fails(found)) => witness(out, found)?,
        Ok(Verdict::Holds) => out.write_all(b"null")?,
        Ok(Verdict::Unknown(stopped)) => {
            let limit = match stopped.limit() {
                Limit::Time => "time",
                Limit::Memory => "memory",
                _ => "other",
            };
            write!(out, "null, \"limit\": \"{limit}\"")?;
        }
        Err(error) => {
            out.write_all(b"null, \"error\": ")?;
            string(out, error)?;
        }
    }
    out.write_all(b"}\n")
}

fn witness(out: &mut dyn Write, witness: &Witness<AnyAction>) -> Result<()> {
    let trace = witness.trace();
    list(out, ["{\"history\": [", "]"], trace.history(), state)?;
    list(out, [", \"states\": [", "]"], trace.states(), |out, each| state(out, &each))?;
    list(out, [", \"actions\": [", "]"], trace.actions(), string)?;
    write!(out, ", \"side\": \"{}\"}}", witness.side())
}

fn state(out: &mut dyn Write, state: &State) -> Result<()> {
    list(out, ["{", "}"], state.iter(), |out, (var, held)| entry(out, var.as_str(), held))
}

fn entry(out: &mut dyn Write, key: impl Display, held: &Value) -> Result<()> {
    string(out, key)?;
    out.write_all(b": ")?;
    value(out, held)
}

fn value(out: &mut dyn Write, held: &Value) -> Result<()> {
    match held {
        Value::Bool(flag) => write!(out, "{flag}"),
        Value::Nat(_) | Value::Negative { .. } => write!(out, "{held}"),
        Value::Name(name) if passes_for_address(name.as_str()) => {
            string(out, format_args!("\"{}\"", name.as_str()))
        }
        Value::Name(name) => string(out, name.as_str()),
        Value::Set(members) => list(out, ["[", "]"], members, value),
        Value::Map(entries) => {
            list(out, ["{", "}"], entries, |out, (key, held)| entry(out, key, held))
        }
        other => string(out, other),
    }
}

/// JSON lets U+202E and its kind stand as they are, but the line may go to a terminal.
fn string(out: &mut dyn Write, text: impl Display) -> Result<()> {
    let json = serde_json::to_string(&format_args!("{text}"))?;
    let mut written = 0;
    for (at, found) in json.match_indices(is_unprintable) {
        out.write_all(&json.as_bytes()[written..at])?;
        found.encode_utf16().try_for_each(|unit| write!(out, "\\u{unit:04x}"))?;
        written = at + found.len();
    }
    out.write_all(&json.as_bytes()[written..])
}

fn list<I: IntoIterator>(
    out: &mut dyn Write,
    [open, close]: [&str; 2],
    items: I,
    write: impl Fn(&mut dyn Write, I::Item) -> Result<()>,
) -> Result<()> {
    out.write_all(open.as_bytes())?;
    for (position, item) in items.into_iter().enumerate() {
        if position > 0 {
            out.write_all(b", ")?;
        }
        write(out, item)?;
    }
    out.write_all(close.as_bytes())
}
