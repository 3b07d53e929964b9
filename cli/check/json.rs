//! The lines of `--json`. They are streamed, since a witness can be far larger than
//! memory should be, and its numbers have no upper bound.

use super::Outcome;
use crate::shared::json::{limit_name, list, string};
use kmt::{AnyAction, DeadBranch, Origin, State, Trace, Value, Verdict, Witness};
use kmt_syntax::passes_for_address;
use std::fmt::Display;
use std::io::{Result, Write};
use std::time::{Duration, Instant};

/// The time for writing a witness, however late it was found.
const LEAST_TIME: Duration = Duration::from_millis(500);

pub(super) fn write_line(
    out: &mut dyn Write,
    file: &str,
    line: usize,
    outcome: &Outcome,
    time_left: Duration,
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
        Ok(Verdict::Fails(found)) => witness(out, found, file, time_left.max(LEAST_TIME))?,
        Ok(Verdict::Holds) => out.write_all(b"null")?,
        Ok(Verdict::Unknown(stopped)) => {
            write!(out, "null, \"limit\": \"{}\"", limit_name(stopped.limit()))?;
        }
        Err(error) => {
            out.write_all(b"null, \"error\": ")?;
            string(out, error)?;
        }
    }
    out.write_all(b"}\n")
}

pub(crate) fn write_dead_branch(out: &mut dyn Write, branch: &DeadBranch) -> Result<()> {
    open_place(out, branch.origin(), "")?;
    list(out, [", \"shadowed_by\": [", "]}\n"], branch.shadowed_by(), |out, origin| {
        place(out, origin, "")
    })
}

/// The object for a place, without its last brace. `own_file` is that of the script.
fn open_place(out: &mut dyn Write, origin: &Origin, own_file: &str) -> Result<()> {
    out.write_all(b"{\"file\": ")?;
    string(out, origin.file().unwrap_or(own_file))?;
    write!(out, ", \"line\": {}", origin.line())?;
    origin.name().map_or(Ok(()), |name| list(out, [", \"let\": ", ""], [name], string))
}

fn place(out: &mut dyn Write, origin: &Origin, own_file: &str) -> Result<()> {
    open_place(out, origin, own_file).and_then(|()| out.write_all(b"}"))
}

/// Once the time is up, the steps that are left are left out.
fn witness(
    out: &mut dyn Write,
    witness: &Witness<AnyAction>,
    file: &str,
    time: Duration,
) -> Result<()> {
    let (trace, began) = (witness.trace(), Instant::now());
    list(out, ["{\"history\": [", "], "], trace.history(), state)?;
    let listed = steps(out, trace, &|| began.elapsed() < time)?;
    write!(out, ", \"side\": \"{}\"", witness.side())?;
    if trace.is_abridged() || listed < trace.actions().len() {
        write!(out, ", \"abridged\": {{\"length\": {}, ", trace.length())?;
        match trace.ending() {
            Some(ending) => steps(out, ending, &|| true).map(drop)?,
            None => list(out, ["\"states\": [", "], \"actions\": []"], [&trace.last()], state)?,
        }
        out.write_all(b"}")?;
    }
    if let Some(end) = witness.other_end() {
        list(out, [", \"other_end\": ", ""], [end], state)?;
    }
    list(out, [", \"places\": [", "]"], witness.places().take(listed), |out, origin| {
        place(out, &origin, file)
    })?;
    list(out, [", \"branches\": [", "]"], witness.branches(), |out, (side, origin)| {
        open_place(out, &origin, file).and_then(|()| write!(out, ", \"side\": \"{side}\"}}"))
    })?;
    out.write_all(b"}")
}

/// Writes the states and the actions, and gives the number of actions.
fn steps(
    out: &mut dyn Write,
    trace: &Trace<AnyAction>,
    has_time: &dyn Fn() -> bool,
) -> Result<usize> {
    let mut states = 0;
    let in_time = trace.states().take_while(|_| {
        let goes_on = states == 0 || has_time();
        states += usize::from(goes_on);
        goes_on
    });
    list(out, ["\"states\": [", "]"], in_time, |out, each| state(out, &each))?;
    list(out, [", \"actions\": [", "]"], trace.actions().take(states - 1), string)?;
    Ok(states - 1)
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
        Value::Array(elements) => list(out, ["[", "]"], elements, value),
        Value::Nat(_) | Value::Negative { .. } | Value::VeryNegative { .. } => {
            write!(out, "{held}")
        }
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
