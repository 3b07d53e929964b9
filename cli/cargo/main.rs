//! The command `cargo kmt`.

mod arguments;
mod build;
mod json;
mod judge;
mod report;
#[path = "../shared/mod.rs"]
mod shared;
mod wrapper;

use arguments::Arguments;
use build::Target;
use judge::{Judge, Outcome};
use kmt::__private::Activity;
use kmt_llvm::{Module, Proof};
use kmt_proof::__private::Label;
use report::Report;
use shared::terminal::Terminal;
use shared::{Status, parallel};
use std::io;
use std::process::ExitCode;

/// A proof, and the test target that has it.
struct Job<'m> {
    target: &'m Target,
    label: Label,
    proof: Proof<'m>,
}

fn main() -> ExitCode {
    if wrapper::is_wanted() {
        return wrapper::run();
    }
    let (arguments, terminal) = (Arguments::of_process(), Terminal::new());
    let result = terminal.with_progress(|| run(&arguments, &terminal));
    shared::exit_status(result, &terminal).into()
}

fn run(arguments: &Arguments, terminal: &Terminal) -> io::Result<Status> {
    let refuse = |message: String| {
        terminal.error(message);
        Ok(Status::BadInput)
    };
    let targets = match build::targets(arguments) {
        Ok(targets) => targets,
        Err(build::Failure::Reported) => return Ok(Status::BadInput),
        Err(build::Failure::Other(message)) => return refuse(message),
    };
    let modules: Vec<_> = targets.iter().map(|target| Module::new(&target.module)).collect();
    let (all, jobs) = match jobs(&targets, &modules) {
        Ok(jobs) => (
            jobs.len(),
            Vec::from_iter(jobs.into_iter().filter(|job| arguments.selects(&job.label.path))),
        ),
        Err(message) => return refuse(message),
    };
    match &jobs[..] {
        [] if all == 0 => refuse(
            "there is no proof here; put `#[kmt_proof::proof]` on a function among the tests"
                .into(),
        ),
        [] => refuse(format!("no proof matches; `cargo kmt --list` shows all {all}")),
        _ if arguments.list => terminal
            .print(|out| jobs.iter().try_for_each(|job| writeln!(out, "{}", job.label.path)))
            .map(|()| Status::Success),
        _ if arguments.script => {
            match only(&jobs, arguments).and_then(|job| Judge::new(job, arguments).script()) {
                Ok(script) => {
                    terminal.print(|out| out.write_all(script.as_bytes())).map(|()| Status::Success)
                }
                Err(message) => refuse(message),
            }
        }
        _ => decide(&jobs, Report::new(&jobs, all, arguments, terminal), arguments, terminal),
    }
}

/// In the order of `cargo test`.
fn jobs<'m>(targets: &'m [Target], modules: &'m [Module<'m>]) -> Result<Vec<Job<'m>>, String> {
    let mut all = Vec::new();
    for (target, module) in targets.iter().zip(modules) {
        let unreadable = |name: &str| {
            format!("cannot read the proof `{name}` of {target} in the compiler's output")
        };
        let job = |proof: Proof<'m>| match Label::parse(proof.label()) {
            Some(label) => Ok(Job { target, label, proof }),
            None => Err(format!(
                "{target} has another version of `kmt-proof` than `cargo kmt` knows; update both"
            )),
        };
        let proofs = module.proofs().map_err(|name| unreadable(&name))?;
        let mut jobs = proofs.into_iter().map(job).collect::<Result<Vec<_>, _>>()?;
        if let Some(missing) =
            target.proofs.iter().find(|path| !jobs.iter().any(|job| job.label.path == **path))
        {
            return Err(format!(
                "the proof `{missing}` of {target} is not where a test can be; move it to a module, \
                 or remove a `#[test]` above it"
            ));
        }
        jobs.sort_by(|a, b| a.label.path.cmp(&b.label.path));
        all.extend(jobs);
    }
    Ok(all)
}

fn only<'j, 'm>(jobs: &'j [Job<'m>], arguments: &Arguments) -> Result<&'j Job<'m>, String> {
    let named: Vec<_> =
        jobs.iter().filter(|job| arguments.filters.contains(&job.label.path)).collect();
    match (jobs, &named[..]) {
        ([only], _) => Ok(only),
        (_, [only]) => Ok(only),
        _ => Err(format!(
            "`--script` prints one proof, and {} match; give its whole path, and its target",
            jobs.len()
        )),
    }
}

fn decide(
    jobs: &[Job<'_>],
    mut report: Report<'_>,
    arguments: &Arguments,
    terminal: &Terminal,
) -> io::Result<Status> {
    let announce = |position: usize| {
        if let Some(job) = jobs.get(position) {
            terminal.working_on(
                format!("proof {} of {}, {}", position + 1, jobs.len(), job.label.path),
                &Activity::default(),
            );
        }
    };
    announce(0);
    let work = |job: &Job<'_>| {
        (arguments.include_ignored || !job.label.is_ignored)
            .then(|| Judge::new(job, arguments).outcome())
    };
    parallel::in_order(
        jobs,
        parallel::jobs(arguments.jobs, jobs.len()),
        work,
        |_, outcome: Option<Outcome>| report.add(outcome).map(announce),
    )?;
    report.finish()
}
