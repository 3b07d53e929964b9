//! The `kmt` command.

mod arguments;
mod check;
mod definitions;
mod diagnostics;
mod terminal;
mod terms;

use arguments::{Arguments, Command};
use clap::CommandFactory;
use kmt_theories::Builtin;
use std::io;
use std::process::ExitCode;
use terminal::Terminal;

/// How a run ends. Of several outcomes, the greatest is reported.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Status {
    Success,
    Stopped,
    Failed,
    BadInput,
}

/// What a shell reports for a program that a closed pipe ended.
const CLOSED_PIPE: u8 = 141;

fn main() -> ExitCode {
    let arguments = Arguments::of_process();
    let terminal = Terminal::new();
    let result = terminal.with_progress(|| run(&arguments, &terminal));
    ExitCode::from(match result {
        Ok(Status::Success) => 0,
        Ok(Status::Failed) => 1,
        Ok(Status::BadInput) => 2,
        Ok(Status::Stopped) => 3,
        // Status 0 from `check` would claim that the checks which were not run hold.
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => match arguments.command {
            Some(Command::Check(_)) => CLOSED_PIPE,
            _ => 0,
        },
        Err(error) => {
            terminal.error(format_args!("cannot write the output: {error}"));
            2
        }
    })
}

fn run(arguments: &Arguments, terminal: &Terminal) -> io::Result<Status> {
    let Some(catalog) = definitions::catalog(arguments.theory.chosen(), &arguments.with, terminal)
    else {
        return Ok(Status::BadInput);
    };
    let task = match &arguments.command {
        Some(Command::Check(options)) => {
            return check::run(options, &catalog, &arguments.limits, terminal);
        }
        Some(Command::Completions { shell }) => {
            let mut script = Vec::new();
            clap_complete::generate(*shell, &mut Arguments::command(), "kmt", &mut script);
            return terminal.print(|out| out.write_all(&script)).map(|()| Status::Success);
        }
        Some(Command::Term(command)) => terms::Task::One(command),
        None if arguments.terms.is_empty() => {
            terminal.error("give some terms or a command; `kmt --help` has examples");
            return Ok(Status::BadInput);
        }
        None => terms::Task::Classes { texts: &arguments.terms, by_results: arguments.same },
    };
    let theory: Builtin =
        catalog.default_name().and_then(|name| name.parse().ok()).unwrap_or_default();
    theory.visit(terms::Job::new(task, catalog, arguments.limits.solver(), terminal))
}

/// A number with its noun.
fn count(number: usize, singular: &str, plural: &str) -> String {
    format!("{number} {}", if number == 1 { singular } else { plural })
}
