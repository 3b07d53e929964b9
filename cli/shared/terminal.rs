//! Standard output, standard error, and the progress line that they share a screen with.

use anstream::{AutoStream, ColorChoice};
use anstyle::{AnsiColor, Style};
use kmt::__private::Activity;
use std::fmt::Display;
use std::io::{self, BufWriter, IsTerminal, Write};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

pub(crate) const GOOD: Style = AnsiColor::Green.on_default().bold();
pub(crate) const BAD: Style = AnsiColor::Red.on_default().bold();
pub(crate) const UNSURE: Style = AnsiColor::Yellow.on_default().bold();

/// The warnings that one run shows, since they must not bury its results.
const MAX_WARNINGS: usize = 20;

const TICK: Duration = Duration::from_secs(1);
const ERASE_LINE: &str = "\r\x1b[K";

pub(crate) struct Terminal {
    progress: Mutex<Progress>,
    colours_output: bool,
    warnings: AtomicUsize,
}

#[derive(Default)]
struct Progress {
    /// What is being worked on, and since when. Waiting for input is no work.
    work: Option<(String, Instant)>,
    activity: Activity,
    is_on_screen: bool,
}

impl Terminal {
    pub(crate) fn new() -> Self {
        Self {
            progress: Mutex::default(),
            warnings: AtomicUsize::new(0),
            colours_output: AutoStream::choice(&io::stdout()) != ColorChoice::Never,
        }
    }

    /// Runs `work`, and shows what it is doing once that has taken a second.
    pub(crate) fn with_progress<R>(&self, work: impl FnOnce() -> R) -> R {
        let (running, ended) = channel::<()>();
        thread::scope(|scope| {
            let watch = move || {
                while ended.recv_timeout(TICK / 10) == Err(RecvTimeoutError::Timeout)
                    && self.show_progress()
                {}
            };
            // Without a thread there is no progress line, and nothing else is lost.
            let _ = thread::Builder::new().spawn_scoped(scope, watch);
            let result = work();
            self.cleared().work = None;
            drop(running);
            result
        })
    }

    /// Returns whether to show it again: a log gets one line, and a screen a live one.
    fn show_progress(&self) -> bool {
        let mut progress = self.lock();
        let Some((what, since)) =
            progress.work.as_ref().filter(|(_, since)| since.elapsed() >= TICK)
        else {
            return true;
        };
        let what = progress.activity.get().map_or(what.clone(), |how| format!("{what} ({how})"));
        let is_live = io::stderr().is_terminal()
            && std::env::var_os("TERM").is_none_or(|term| term != "dumb");
        let line = match is_live {
            // With wrapping off, since only one row can be erased.
            true => format!(
                "{ERASE_LINE}\x1b[?7lworking for {} s: {what}\x1b[?7h",
                since.elapsed().as_secs()
            ),
            false => format!("still working: {what}\n"),
        };
        let _ = io::stderr().write_all(line.as_bytes());
        progress.is_on_screen = is_live;
        is_live
    }

    pub(crate) fn working_on(&self, what: String, activity: &Activity) {
        let mut progress = self.lock();
        let since = progress.work.take().map_or_else(Instant::now, |(_, since)| since);
        (progress.work, progress.activity) = (Some((what, since)), activity.clone());
    }

    fn lock(&self) -> MutexGuard<'_, Progress> {
        self.progress.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Erases the progress line, which stays away while the guard lives.
    fn cleared(&self) -> MutexGuard<'_, Progress> {
        let mut progress = self.lock();
        if std::mem::take(&mut progress.is_on_screen) {
            let _ = io::stderr().write_all(ERASE_LINE.as_bytes());
        }
        progress
    }

    /// `text` in a style, if standard output takes colour.
    pub(crate) fn styled(&self, style: Style, text: impl Display) -> String {
        if self.colours_output { format!("{style}{text}{style:#}") } else { text.to_string() }
    }

    /// Writes to standard output.
    pub(crate) fn print(
        &self,
        write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> io::Result<()> {
        let _screen = self.cleared();
        let mut out = BufWriter::new(AutoStream::always_ansi(io::stdout().lock()));
        write(&mut out)?;
        out.flush()
    }

    /// Writes a line to standard error, without its styles if that takes no colour.
    pub(crate) fn report(&self, text: impl Display) {
        let _screen = self.cleared();
        // There is nowhere left to say that this failed.
        let _ = anstream::stderr().write_all(format!("{text}\n").as_bytes());
    }

    pub(crate) fn warning(&self, render: impl FnOnce() -> String) {
        match self.warnings.fetch_add(1, Ordering::Relaxed) {
            ..MAX_WARNINGS => self.report(render()),
            MAX_WARNINGS => self.report(format_args!(
                "{UNSURE}warning{UNSURE:#}: only the first {MAX_WARNINGS} warnings are shown"
            )),
            _ => {}
        }
    }

    pub(crate) fn error(&self, message: impl Display) {
        let message = printable_lines(&message.to_string());
        self.report(format_args!("{BAD}error{BAD:#}: {message}"));
    }
}

/// `text` with nothing that a terminal would obey but its line breaks.
pub(crate) fn printable_lines(text: &str) -> String {
    text.lines().map(kmt_syntax::printable).collect::<Vec<_>>().join("\n")
}
