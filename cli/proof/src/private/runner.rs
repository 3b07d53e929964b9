//! Runs a proof in a process of its own. That gives it fresh statics, and lets an endless run be stopped.

use super::report::Event;
use super::{CASE_VARIABLE, Case, Failure, Label};
use std::ffi::OsString;
use std::io::{self, BufRead, BufReader, Write};
use std::path::Path;
use std::process::{Command, Stdio};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::thread;
use std::time::{Duration, Instant};

/// Tells the process what to do: [`SAMPLE`], or [`REPLAY`] the case on its input.
pub(super) const TASK_VARIABLE: &str = "KMT_PROOF_TASK";
pub(super) const SAMPLE: &str = "sample";
pub(super) const REPLAY: &str = "replay";

/// A sample that is still running then is taken to be endless.
const SAMPLING_TIME: Duration = Duration::from_secs(2);
/// Likewise, from when a sample has first ended.
const AFTER_A_SAMPLE: Duration = Duration::from_millis(200);
/// Long enough to repeat, on a busy machine, whatever a sample did.
const CONFIRMING_TIME: Duration = Duration::from_secs(10);
/// By then the process ends itself, in case whatever started it has gone.
pub(super) const LIFETIME: Duration = Duration::from_secs(15);

pub struct Runner<'a> {
    /// The test program that has the proof.
    pub executable: &'a Path,
    pub folder: &'a Path,
    pub label: &'a Label,
    /// What cargo would add for a test.
    pub environment: &'a [(&'static str, OsString)],
}

#[derive(Debug, PartialEq)]
pub enum Ending {
    Panicked(Failure),
    /// No run panicked, and some reached the end of the proof.
    Passed,
    /// Every run was dropped.
    Dropped,
    /// No run was seen to panic or to end.
    OutOfTime,
    /// The process ended in the middle of a run, with these last words.
    Died(String),
}

impl Runner<'_> {
    /// Samples share their statics, so a panic counts only if it also happens alone.
    pub fn sample(&self) -> io::Result<Ending> {
        match self.start(SAMPLE, String::new(), SAMPLING_TIME)? {
            Ending::Panicked(failure) => self.replay(&failure.case, CONFIRMING_TIME),
            ending => Ok(ending),
        }
    }

    pub fn replay(&self, case: &Case, time: Duration) -> io::Result<Ending> {
        let mut ending = self.start(REPLAY, case.to_string(), time)?;
        if let Ending::Panicked(Failure { values, .. }) = &mut ending {
            let arguments =
                values.iter_mut().take_while(|it| it.place.file == self.label.place.file);
            for (chosen, name) in arguments.zip(&self.label.arguments) {
                chosen.name = Some(name.clone());
            }
        }
        Ok(ending)
    }

    fn start(&self, task: &str, input: String, mut time: Duration) -> io::Result<Ending> {
        // The harness keeps the `r#` of a name only if that is a keyword.
        let (module, name) =
            self.label.path.split_at(self.label.path.rfind(':').map_or(0, |at| at + 1));
        let plain = format!("{module}{}", name.trim_start_matches("r#"));
        let mut child = Command::new(self.executable)
            .args(["--exact", "--include-ignored", &self.label.path, &plain])
            .envs(self.environment.iter().cloned())
            .current_dir(self.folder)
            .env(TASK_VARIABLE, task)
            .env_remove(CASE_VARIABLE)
            .stdin(Stdio::piped())
            .stdout(Stdio::null())
            .stderr(Stdio::piped())
            .spawn()?;
        let (pipes, (sender, lines)) = (child.stdin.take().zip(child.stderr.take()), channel());
        thread::Builder::new().spawn(move || {
            let (mut stdin, stderr) = pipes?;
            // A process that has died reads nothing, and its last words say why.
            let _ = stdin.write_all(input.as_bytes());
            drop(stdin);
            let mut read = BufReader::new(stderr).split(b'\n').map_while(Result::ok);
            read.try_for_each(|line| sender.send(String::from_utf8_lossy(&line).into_owned()).ok())
        })?;

        let (began, mut has_passed, mut last_words) = (Instant::now(), false, String::new());
        let ending = loop {
            let line = time.checked_sub(began.elapsed()).ok_or(RecvTimeoutError::Timeout);
            match line.and_then(|left| lines.recv_timeout(left)) {
                Err(RecvTimeoutError::Disconnected) => break Ending::Died(last_words),
                Err(RecvTimeoutError::Timeout) if has_passed => break Ending::Passed,
                Err(RecvTimeoutError::Timeout) => break Ending::OutOfTime,
                Ok(line) => match Event::parse(&line) {
                    Some(Event::Ended) => {
                        has_passed = true;
                        time = time.min(began.elapsed() + AFTER_A_SAMPLE);
                    }
                    Some(Event::Panicked(failure)) => break Ending::Panicked(failure),
                    Some(Event::Finished) if has_passed => break Ending::Passed,
                    Some(Event::Finished) => break Ending::Dropped,
                    None if line.is_empty() => {}
                    None => last_words = line,
                },
            }
        };
        child.kill()?;
        Ok(match (ending, child.wait()?) {
            (Ending::Died(words), status) if words.is_empty() && status.success() => {
                Ending::Died("it exited, or the proof is not where a test can be".into())
            }
            (Ending::Died(words), status) if words.is_empty() => Ending::Died(status.to_string()),
            (ending, _) => ending,
        })
    }
}
