//! `--with FILE`

use crate::check::source::text_of;
use crate::diagnostics;
use crate::shared::terminal::Terminal;
use kmt::Catalog;
use kmt_theories::Builtin;
use std::path::PathBuf;

/// The built-in theories with the files' definitions, or `None` after saying what is wrong with one.
pub(crate) fn catalog(theory: Builtin, files: &[PathBuf], terminal: &Terminal) -> Option<Catalog> {
    let catalog = kmt_theories::catalog()
        .with_default(theory.name())
        .expect("the catalog has every built-in theory");
    files.iter().try_fold(catalog, |catalog, path| {
        let (name, text) = text_of(path, terminal)?;
        catalog
            .with_file(&path.display().to_string(), &text)
            .map_err(|error| diagnostics::report(terminal, &name, &text, &error))
            .ok()
    })
}
