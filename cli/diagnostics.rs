//! Mistakes and slips in the input, each with its line and a caret.

use crate::shared::terminal::Terminal;
use annotate_snippets::{AnnotationKind, Level, Renderer, Snippet};
use kmt::{Diagnostic, ParseError};
use kmt_syntax::printable;
use std::ops::Range;

/// The characters shown on each side of a mistake, and of the mistake itself.
const CONTEXT: usize = 60;
/// Past these counts mistakes are only counted, so that no input floods the terminal.
const MAX_ON_ONE_LINE: usize = 10;
const MAX_IN_ALL: usize = 200;

pub(crate) fn report(terminal: &Terminal, name: &str, text: &str, error: &ParseError) {
    let lines = error.diagnostics().chunk_by(|a, b| a.line() == b.line());
    let shown: Vec<_> =
        lines.flat_map(|line| line.iter().take(MAX_ON_ONE_LINE)).take(MAX_IN_ALL).collect();
    for diagnostic in &shown {
        terminal.report(render(Level::ERROR, name, text, diagnostic) + "\n");
    }
    match error.diagnostics().len() - shown.len() {
        0 => {}
        more => terminal.error(format_args!("{name} has {more} more errors")),
    }
}

pub(crate) fn warn(terminal: &Terminal, name: &str, text: &str, warnings: &[Diagnostic]) {
    for warning in warnings {
        terminal.warning(|| render(Level::WARNING, name, text, warning) + "\n");
    }
}

fn render(level: Level<'_>, name: &str, text: &str, diagnostic: &Diagnostic) -> String {
    let (excerpt, mistake) = excerpt(text, diagnostic.span());
    let place = |column| format!("{name}:{}:{column}", diagnostic.line());
    let place_in_excerpt = place(excerpt[..mistake.start].chars().count() + 1);
    let snippet = Snippet::source(&excerpt)
        .path(name)
        .line_start(diagnostic.line())
        .annotation(AnnotationKind::Primary.span(mistake));
    let message = printable(diagnostic.message());
    let help = diagnostic.help().map(|help| Level::HELP.message(printable(help)));
    let group = level.primary_title(message).element(snippet).elements(help);
    // The renderer knows only the excerpt, so its column is too small on a long line.
    Renderer::styled().render(&[group]).replacen(&place_in_excerpt, &place(diagnostic.column()), 1)
}

/// The part of the line around `span`, and where the span lies in that part.
fn excerpt(text: &str, span: Range<usize>) -> (String, Range<usize>) {
    let in_line = |c: &char| !matches!(c, '\n' | '\r');
    let before: Vec<_> =
        text[..span.start].chars().rev().take_while(in_line).take(CONTEXT + 1).collect();
    let mut excerpt = String::from(if before.len() > CONTEXT { "..." } else { "" });
    excerpt += &printable(&before.into_iter().take(CONTEXT).rev().collect::<String>());
    let start = excerpt.len();
    let mistake: String = text[span.clone()].chars().take_while(in_line).take(CONTEXT).collect();
    excerpt += &printable(&mistake);
    let end = excerpt.len();
    let after: Vec<_> =
        text[span.start + mistake.len()..].chars().take_while(in_line).take(CONTEXT + 1).collect();
    excerpt += &printable(&after.iter().take(CONTEXT).collect::<String>());
    excerpt += if after.len() > CONTEXT { "..." } else { "" };
    (excerpt, start..end)
}
