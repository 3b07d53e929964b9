//! Reads scripts.

use crate::diagnostics;
use crate::shared::terminal::Terminal;
use kmt::{Catalog, Script};
use kmt_syntax::printable;
use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

pub(super) struct Source {
    pub(super) path: String,
    /// The path, fit for a terminal.
    pub(super) name: String,
    pub(super) text: String,
    pub(super) script: Script,
}

/// The script in a file, or `None` after saying what is wrong with it.
pub(super) fn load(path: &Path, catalog: &Catalog, terminal: &Terminal) -> Option<Source> {
    let (name, text) = text_of(path, terminal)?;
    let script = Script::parse(&text, catalog)
        .map_err(|error| diagnostics::report(terminal, &name, &text, &error))
        .ok()?;
    diagnostics::warn(terminal, &name, &text, script.warnings());
    if script.checks().is_empty() {
        terminal.error(format_args!("{name} has no checks; write one such as `check equiv(p, q)`"));
        return None;
    }
    Some(Source { path: path.display().to_string(), name, text, script })
}

/// A file's printable name and its text, or `None` after saying why it cannot be read.
pub(crate) fn text_of(path: &Path, terminal: &Terminal) -> Option<(String, String)> {
    let name = printable(&path.to_string_lossy()).into_owned();
    let bytes = read(path)
        .map_err(|error| terminal.error(format_args!("cannot read {name}: {error}")))
        .ok()?;
    terminal.working_on(format!("reading {name}"), &Default::default());
    Some((name, Script::decode(bytes)))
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
