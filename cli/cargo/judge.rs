//! Decides one proof, and holds the answer to the compiled code.

use crate::Job;
use crate::arguments::Arguments;
use crate::shared::{memory_limit, time_for_a_warning};
use kmt::Limit;
use kmt_llvm::{Ending, Frame, Gap, Goal, Limits, Program, Run, Search};
use kmt_proof::__private::{self as runtime, Case, Claim, Failure, Runner};
use std::time::{Duration, Instant};

/// A run that is found gets this long on the compiled code, however late that is.
const REPLAY_TIME: Duration = Duration::from_secs(10);

/// Once a proof cannot hold, the search for a failure gets this part of the time limit.
const SHARE_AFTER_A_GAP: u32 = 10;

pub(crate) struct Outcome {
    pub(crate) finding: Finding,
    /// `None` if that is unknown.
    pub(crate) holds: Option<bool>,
    pub(crate) warning: Option<Warning>,
    pub(crate) time: Duration,
}

#[derive(Clone, Copy)]
pub(crate) enum Warning {
    /// No run reaches the end.
    Vacuous,
    /// A sample has panicked, though the search found that no run does.
    Contradicted,
}

/// Whether some run panics.
pub(crate) enum Finding {
    NoPanic,
    /// The compiled code has been seen to.
    Panic(Failure),
    /// In a run that is too long to try, here if that is known.
    DistantPanic(Option<Frame>),
    Stopped(Limit),
    Gap(Gap),
    /// The compiled code does not do what was found, in this way.
    Disagreement(String),
    Error(String),
}

pub(crate) struct Judge<'j, 'm> {
    job: &'j Job<'m>,
    began: Instant,
    timeout: Duration,
    memory: u64,
}

impl<'j, 'm> Judge<'j, 'm> {
    pub(crate) fn new(job: &'j Job<'m>, arguments: &Arguments) -> Self {
        Self {
            job,
            began: Instant::now(),
            timeout: arguments.timeout,
            memory: memory_limit(arguments.memory),
        }
    }

    fn time_left(&self) -> Duration {
        self.timeout.saturating_sub(self.began.elapsed())
    }

    /// Those of the proof, or a shorter time from now.
    fn limits(&self, at_most: Duration) -> Limits {
        Limits {
            deadline: Instant::now().checked_add(at_most.min(self.time_left())),
            memory: self.memory,
        }
    }

    fn runner(&self) -> Runner<'j> {
        Runner {
            executable: &self.job.target.executable,
            folder: &self.job.target.folder,
            label: &self.job.label,
            environment: &self.job.target.environment,
        }
    }

    fn translate(&self) -> Option<Program<'m>> {
        self.job.proof.translate(self.limits(Duration::MAX))
    }

    pub(crate) fn script(&self) -> Result<String, String> {
        let program = self.translate().ok_or("the translation was stopped by the time limit")?;
        let (goal, meaning, check) = match self.job.label.claim {
            Claim::NeverPanics => {
                (Goal::PanicOrGap, "panic, or reach what has no model", "empty(runs)")
            }
            Claim::CanPanic(_) => (Goal::Panic, "panic", "not empty(runs)"),
        };
        let definitions = program.definitions(goal).map_err(|error| error.to_string())?;
        Ok(format!(
            "// The runs of `{}` that {meaning}.\n{definitions}\ncheck {check}\n",
            self.job.label.path
        ))
    }

    pub(crate) fn outcome(&self) -> Outcome {
        let program = self.translate();
        let found = program
            .as_ref()
            .map_or(Finding::Stopped(Limit::Time), |program| self.find_panic(program));
        let was_safe = matches!(found, Finding::NoPanic);
        let (finding, has_passed) = self.sampled(found);
        let holds = match (&self.job.label.claim, &finding) {
            (claim, Finding::NoPanic) => Some(*claim == Claim::NeverPanics),
            (Claim::NeverPanics, Finding::Panic(_) | Finding::DistantPanic(_)) => Some(false),
            // Another run may have the message.
            (Claim::CanPanic(text), Finding::Panic(failure)) => {
                failure.message.contains(text).then_some(true)
            }
            (Claim::CanPanic(text), Finding::DistantPanic(_)) => text.is_empty().then_some(true),
            _ => None,
        };
        let time = self.began.elapsed();
        let never_ends = |program: &Program<'_>| {
            matches!(
                program.search(Goal::End, self.limits(time_for_a_warning(time))),
                Search::Nothing
            )
        };
        let warning = match finding {
            Finding::NoPanic if !has_passed && program.as_ref().is_some_and(never_ends) => {
                Some(Warning::Vacuous)
            }
            Finding::Panic(_) if was_safe => Some(Warning::Contradicted),
            _ => None,
        };
        Outcome { finding, holds, warning, time }
    }

    /// A second opinion, and whether a sample has reached the end. A proof with a gap is not run, since what
    /// it does may depend on the world outside.
    fn sampled(&self, found: Finding) -> (Finding, bool) {
        if !matches!(found, Finding::NoPanic | Finding::Stopped(_)) {
            return (found, false);
        }
        match (self.runner().sample(), found) {
            (Ok(runtime::Ending::Panicked(failure)), _) => (Finding::Panic(failure), false),
            (Ok(runtime::Ending::Died(words)), Finding::NoPanic) => (
                Finding::Disagreement(format!(
                    "no run was found to panic, but a sample ended its process: {words}"
                )),
                false,
            ),
            (Ok(ending), found) => (found, ending == runtime::Ending::Passed),
            (Err(error), _) => (self.cannot_run(&error), false),
        }
    }

    fn find_panic(&self, program: &Program<'m>) -> Finding {
        let first = match program.obvious_gap(self.limits(Duration::MAX)) {
            Some(gap) => Finding::Gap(gap),
            None => self.confirmed(program.search(Goal::PanicOrGap, self.limits(Duration::MAX))),
        };
        if !matches!(first, Finding::Gap(_)) {
            return first;
        }
        match self
            .confirmed(program.search(Goal::Panic, self.limits(self.timeout / SHARE_AFTER_A_GAP)))
        {
            panic @ (Finding::Panic(_) | Finding::DistantPanic(_)) => panic,
            _ => first,
        }
    }

    fn confirmed(&self, search: Search) -> Finding {
        let Run { draws, ending, guess } = match search {
            Search::Nothing => return Finding::NoPanic,
            Search::Stopped(limit) => return Finding::Stopped(limit),
            Search::Broken(why) => return Finding::Error(format!("kmt is at fault: {why}")),
            Search::Found(run) => run,
        };
        let replayed = match (ending, draws) {
            (Ending::Gap(gap), _) => return Finding::Gap(guess.unwrap_or(gap)),
            (Ending::Panic(place), None) => {
                return guess.map_or(Finding::DistantPanic(place), Finding::Gap);
            }
            (_, draws) => self.runner().replay(&Case(draws.unwrap_or_default()), REPLAY_TIME),
        };
        let instead = match (replayed, guess) {
            (Ok(runtime::Ending::Panicked(failure)), _) => return Finding::Panic(failure),
            (Err(error), _) => return self.cannot_run(&error),
            (_, Some(guess)) => return Finding::Gap(guess),
            (Ok(runtime::Ending::Died(words)), _) => format!("ends its process: {words}"),
            (Ok(runtime::Ending::OutOfTime), _) => "does not end in time".into(),
            (Ok(runtime::Ending::Passed | runtime::Ending::Dropped), _) => {
                "does not; it may have undefined behaviour".into()
            }
        };
        Finding::Disagreement(format!("a run was found to panic, but the compiled code {instead}"))
    }

    fn cannot_run(&self, error: &std::io::Error) -> Finding {
        Finding::Error(format!("cannot run {}: {error}", self.job.target.executable.display()))
    }
}
