//! The run that this thread is in.

use super::sampler::Sampler;
use super::{Case, Chosen, Place};
use crate::Any;
use std::cell::RefCell;
use std::panic::{Location, catch_unwind, resume_unwind};

thread_local! {
    static RUN: RefCell<Option<Run>> = const { RefCell::new(None) };
}

pub(super) enum Source {
    Replay(Case),
    Sample(Sampler),
}

pub(super) struct Run {
    source: Source,
    pub(super) drawn: Case,
    /// The calls of `any()` that are over, but for those inside another. Only a replay keeps them.
    pub(super) chosen: Vec<Chosen>,
    pub(super) is_dropped: bool,
}

/// Whether the run reaches its end, unless it panics. Then it is still there to take.
pub(super) fn perform(body: fn(), source: Source) -> std::thread::Result<bool> {
    RUN.set(Some(Run { source, drawn: Case::default(), chosen: Vec::new(), is_dropped: false }));
    let result = catch_unwind(body);
    match result {
        Err(panic) if !RUN.with_borrow(|run| run.as_ref().is_some_and(|run| run.is_dropped)) => {
            Err(panic)
        }
        _ => Ok(take().is_some_and(|run| !run.is_dropped)),
    }
}

pub(super) fn take() -> Option<Run> {
    RUN.try_with(RefCell::take).ok().flatten()
}

fn with<R>(change: impl FnOnce(&mut Run) -> R) -> R {
    let result = RUN.with_borrow_mut(|run| run.as_mut().map(change));
    result.expect("`any` and `assume` work only in a `#[proof]`, on its own thread")
}

pub(super) fn draw(bits: u32) -> u128 {
    let number = with(|Run { source, drawn: Case(drawn), .. }| {
        let number = match source {
            Source::Replay(Case(numbers)) => numbers.get(drawn.len()).copied(),
            Source::Sample(sampler) => sampler.draw(bits, drawn),
        };
        let number = number? & u128::MAX >> (128 - bits);
        drawn.push(number);
        Some(number)
    });
    number.unwrap_or_else(|| abandon())
}

pub(super) fn abandon() -> ! {
    with(|run| run.is_dropped = true);
    resume_unwind(Box::new(()))
}

pub(super) fn is_recording() -> bool {
    with(|run| matches!(run.source, Source::Replay(_)))
}

#[cold]
#[inline(never)]
#[track_caller]
pub fn recorded<T: Any>() -> T {
    let (caller, first_part) = (Location::caller(), with(|run| run.chosen.len()));
    let value = T::any();
    record(caller, first_part, &|parts| value.__written(parts));
    value
}

fn record(caller: &Location<'_>, first_part: usize, written: &dyn Fn(&[String]) -> String) {
    let parts = with(|run| run.chosen.split_off(first_part));
    let value = written(&Vec::from_iter(parts.into_iter().map(|part| part.value)));
    with(|run| run.chosen.push(Chosen { name: None, place: Place::of(caller), value }));
}
