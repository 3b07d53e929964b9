//! A proof as a test.

use super::report::Event;
use super::run::{self, Source};
use super::runner::{LIFETIME, REPLAY, SAMPLE, TASK_VARIABLE};
use super::sampler::{SMALL_RUNS, Sampler};
use super::{CASE_VARIABLE, Case, Claim, Ending, Failure, Label, Place, Runner};
use std::panic::{self, Location, resume_unwind};
use std::time::{Duration, Instant};
use std::{env, fs, io, process, thread};

const SAMPLES: u64 = 1000;
/// No sample starts after this long.
const BRIEFLY: Duration = Duration::from_millis(100);

/// `cargo kmt` finds these in the compiler's output, by their labels.
pub struct Proof {
    label: &'static str,
    body: fn(),
}

impl Proof {
    pub const fn new(label: &'static str, body: fn()) -> Self {
        Self { label, body }
    }

    #[track_caller]
    pub fn test(&self) {
        match (env::var(CASE_VARIABLE), env::var(TASK_VARIABLE).as_deref()) {
            (Ok(setting), _) => self.repeat(&setting),
            (_, Ok(SAMPLE)) => self.report(samples()),
            (_, Ok(REPLAY)) => {
                let case = parse(io::read_to_string(io::stdin()));
                self.report(std::iter::once(Source::Replay(case)));
            }
            _ => self.judge_samples(),
        }
    }

    /// In this process, for a debugger or a backtrace.
    fn repeat(&self, setting: &str) {
        let text = setting.strip_prefix('@').map_or_else(|| Ok(setting.into()), fs::read_to_string);
        let has_ended = run::perform(self.body, Source::Replay(parse(text)))
            .unwrap_or_else(|panic| resume_unwind(panic));
        assert!(
            has_ended,
            "the code did not panic, but this case ran out of values or broke an assumption, so it \
             no longer fits; after a repair, run `cargo kmt` again"
        );
    }

    fn report(&self, runs: impl Iterator<Item = Source>) {
        panic::set_hook(Box::new(|panic| report_panic(panic.payload_as_str(), panic.location())));
        let _ = thread::Builder::new().spawn(|| {
            thread::sleep(LIFETIME);
            process::exit(1)
        });
        for source in runs {
            match run::perform(self.body, source) {
                Ok(true) => Event::Ended.send(),
                Ok(false) => {}
                // `resume_unwind` calls no hook.
                Err(_) => report_panic(None, None),
            }
        }
        Event::Finished.send();
    }

    /// Samples cannot show that no run panics, so they never fail a `#[should_panic]`.
    #[track_caller]
    fn judge_samples(&self) {
        let label = &Label::parse(self.label).expect("the macro wrote it");
        if label.claim != Claim::NeverPanics {
            return;
        }
        let places = env::current_exe().and_then(|program| Ok((program, env::current_dir()?)));
        match places.and_then(|(executable, folder)| {
            Runner { executable: &executable, folder: &folder, label, environment: &[] }.sample()
        }) {
            Ok(Ending::Panicked(failure)) if failure.case.is_short() => {
                panic!(
                    "this run fails:\n{failure}\nto run it alone, set {CASE_VARIABLE}={}",
                    failure.case
                )
            }
            Ok(Ending::Panicked(failure)) => panic!("this run fails:\n{failure}"),
            Ok(Ending::Died(last_words)) => panic!("a run ended its process: {last_words}"),
            Ok(Ending::Dropped | Ending::OutOfTime) => {
                eprintln!("no sample reached the end of this proof")
            }
            Ok(Ending::Passed) => {}
            // Some targets have no processes.
            Err(_) => samples()
                .for_each(|source| _ = run::perform(self.body, source).map_err(resume_unwind)),
        }
    }
}

fn samples() -> impl Iterator<Item = Source> {
    let began = Instant::now();
    let runs =
        (0..SAMPLES).take_while(move |&run| run < SMALL_RUNS + 8 || began.elapsed() < BRIEFLY);
    runs.map(|run| Source::Sample(Sampler::for_run(run)))
}

fn parse(text: io::Result<String>) -> Case {
    let case = text.and_then(|text| text.parse().map_err(io::Error::other));
    case.unwrap_or_else(|error| {
        panic!("{CASE_VARIABLE} is neither numbers like `1,2` nor `@FILE`: {error}")
    })
}

/// A run fails where its panic starts, even if something would catch that.
fn report_panic(message: Option<&str>, location: Option<&Location<'_>>) {
    // Another thread's panic counts when the proof passes it on.
    let Some(run) = run::take() else { return };
    let event = match run.is_dropped {
        // A destructor has panicked while a dropped run was being cleared away.
        true => Event::Finished,
        false => Event::Panicked(Failure {
            case: run.drawn,
            values: run.chosen,
            message: message.unwrap_or("(no message)").into(),
            place: location.map(Place::of).unwrap_or_default(),
            column: location.map_or(0, |location| location.column()),
        }),
    };
    event.send();
    process::exit(0)
}
