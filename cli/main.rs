//! The `kmt` command.

mod arguments;
mod check;
mod definitions;
mod diagnostics;
mod shared;
mod terms;

use arguments::{Arguments, Command};
use clap::CommandFactory;
use kmt_theories::Builtin;
use shared::Status;
use shared::terminal::Terminal;
use std::io;
use std::process::ExitCode;

fn main() -> ExitCode {
    let arguments = Arguments::of_process();
    let terminal = Terminal::new();
    let result = terminal.with_progress(|| run(&arguments, &terminal));
    // Any other output is of use as far as it was read.
    let is_check = matches!(arguments.command, Some(Command::Check(_)));
    match result {
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe && !is_check => ExitCode::SUCCESS,
        result => shared::exit_status(result, &terminal).into(),
    }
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
