//! `kmt check`

pub(crate) mod json;
mod report;
pub(crate) mod source;

use crate::arguments::{CheckOptions, SolverOptions};
use crate::shared::terminal::Terminal;
use crate::shared::{Status, parallel, time_for_a_warning};
use kmt::__private::Activity;
use kmt::{AnyAction, Cancel, Catalog, Check, Diagnostic, Error, Limit, Solver, Verdict};
use source::Source;
use std::io;
use std::time::{Duration, Instant};

/// Together, the checks that run at once get this many times the memory limit. One that needs more
/// than its share runs again with the whole limit, so the number of jobs changes no verdict.
const LIMITS_TO_SHARE: u64 = 2;

struct Job<'a> {
    source: &'a Source,
    check: &'a Check,
    activity: Activity,
}

struct Outcome {
    verdict: Result<Verdict<AnyAction>, Error>,
    holds: Option<bool>,
    time: Duration,
    warning: Option<Diagnostic>,
}

pub(crate) fn run(
    options: &CheckOptions,
    catalog: &Catalog,
    limits: &SolverOptions,
    terminal: &Terminal,
) -> io::Result<Status> {
    let sources = options.files.iter().filter_map(|path| source::load(path, catalog, terminal));
    // Freeing a large script takes time, and the process is about to end.
    let sources = &*Vec::leak(sources.collect());
    let checks = sources.iter().flat_map(|source| {
        source.script.checks().iter().map(move |check| Job {
            source,
            check,
            activity: Activity::default(),
        })
    });
    let statuses = run_checks(&checks.collect::<Vec<_>>(), options, limits, terminal)?;
    let unread = options.files.len() - sources.len();
    if !options.json && !statuses.is_empty() {
        terminal.print(|out| writeln!(out, "{}", report::summary(&statuses, unread, terminal)))?;
    }
    Ok(statuses
        .into_iter()
        .chain((unread > 0).then_some(Status::BadInput))
        .max()
        .unwrap_or(Status::BadInput))
}

fn run_checks(
    checks: &[Job<'_>],
    options: &CheckOptions,
    limits: &SolverOptions,
    terminal: &Terminal,
) -> io::Result<Vec<Status>> {
    let (jobs, memory) = (parallel::jobs(options.jobs, checks.len()), limits.memory_limit());
    let share = memory.min(memory.saturating_mul(LIMITS_TO_SHARE) / jobs as u64);
    let cancel = Cancel::new();
    let [shared, whole] = [share, memory].map(|memory| limits.untimed(memory).cancel_with(&cancel));
    let decide = |Job { check, activity, .. }: &Job<'_>, solver: &Solver, spent| {
        let start = Instant::now();
        let verdict = check.decide(&limits.after(solver, spent).__watched_by(activity));
        let holds = verdict.as_ref().ok().and_then(|verdict| check.holds(verdict));
        let time = spent + start.elapsed();
        let brief = solver.clone().timeout(limits.time_left(time).min(time_for_a_warning(time)));
        let warning = verdict.as_ref().ok().and_then(|verdict| check.warning(verdict, &brief));
        Outcome { verdict, holds, time, warning }
    };
    let announce = |position: usize| {
        if let Some(Job { source, check, activity }) = checks.get(position) {
            let (number, count) = (position + 1, checks.len());
            let what = format!("check {number} of {count}, at {}:{}", source.name, check.line());
            terminal.working_on(what, activity);
        }
    };
    announce(0);
    let mut statuses = Vec::new();
    let first_try = |job: &Job<'_>| decide(job, &shared, Duration::ZERO);
    parallel::in_order(checks, jobs, first_try, |job, mut outcome| {
        if share < memory
            && matches!(&outcome.verdict, Ok(Verdict::Unknown(stopped)) if stopped.limit() == Limit::Memory)
        {
            outcome = decide(job, &whole, outcome.time);
        }
        statuses.push(outcome.status());
        report::outcome(
            job.source,
            job.check,
            &outcome,
            options,
            limits.time_left(outcome.time),
            terminal,
        )
        .inspect_err(|_| cancel.cancel())?;
        announce(statuses.len());
        Ok(())
    })?;
    Ok(statuses)
}

impl Outcome {
    fn status(&self) -> Status {
        match (self.holds, &self.verdict) {
            (Some(true), _) => Status::Success,
            (Some(false), _) => Status::Failed,
            (None, Ok(_)) => Status::Stopped,
            (None, Err(_)) => Status::BadInput,
        }
    }
}
