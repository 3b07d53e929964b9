//! The solver's process. Threads do its input and output, so that no wait outlasts a limit.

use crate::base::{Budget, Error, ErrorKind, Work};
use std::ffi::OsString;
use std::io::{self, BufRead, BufReader, Write};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, channel};
use std::thread;

const KNOWN_SOLVERS: [&[&str]; 2] = [&["z3", "-in"], &["cvc5", "--incremental", "--lang=smt2"]];

pub(super) struct Process {
    child: Child,
    requests: Sender<String>,
    lines: Receiver<String>,
}

pub(super) fn failure(message: impl Into<String>) -> Error {
    Error::new(ErrorKind::Smt, message)
}

impl Process {
    /// Starts `command` or, if that is empty, the first solver that is installed.
    pub(super) fn start(command: &[OsString]) -> Result<Self, Error> {
        if let [program, arguments @ ..] = command {
            let cannot = |error| {
                failure(format!("cannot start the SMT solver `{}`: {error}", program.display()))
            };
            return Self::spawn(Command::new(program).args(arguments)).map_err(cannot);
        }
        let mut started = KNOWN_SOLVERS
            .iter()
            .flat_map(|words| Self::spawn(Command::new(words[0]).args(&words[1..])));
        started.next().ok_or_else(|| {
            failure("this theory needs an SMT solver: install `z3` or `cvc5` on the PATH")
        })
    }

    fn spawn(command: &mut Command) -> io::Result<Self> {
        let mut child =
            command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null()).spawn()?;
        let pipes = child.stdin.take().zip(child.stdout.take());
        let (requests, to_write) = channel::<String>();
        let (read, lines) = channel();
        let process = Self { child, requests, lines };
        let (mut input, output) = pipes.ok_or(io::ErrorKind::BrokenPipe)?;
        thread::Builder::new()
            .spawn(move || to_write.iter().try_for_each(|text| input.write_all(text.as_bytes())))?;
        thread::Builder::new().spawn(move || {
            BufReader::new(output)
                .lines()
                .map_while(Result::ok)
                .try_for_each(|line| read.send(line))
        })?;
        Ok(process)
    }

    /// Sends commands, of which only the last has a reply, and waits for that reply.
    pub(super) fn ask(&mut self, commands: String, budget: &Budget) -> Work<String> {
        let ended = || failure("the SMT solver ended without an answer");
        self.requests.send(commands).map_err(|_| ended())?;
        let mut reply = String::new();
        while reply.trim().is_empty() || reply.matches('(').count() > reply.matches(')').count() {
            budget.check()?;
            match self.lines.recv_timeout(Budget::POLL) {
                Ok(line) if line.starts_with("(error") => {
                    return Err(failure(format!("the SMT solver said {line}")).into());
                }
                // Solvers differ on whether the command that turns these off gets one.
                Ok(line) if line.trim() == "success" => {}
                Ok(line) => reply.extend([&*line, " "]),
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => return Err(ended().into()),
            }
        }
        Ok(reply.trim().into())
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        // Either fails only if the process has ended already.
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}
