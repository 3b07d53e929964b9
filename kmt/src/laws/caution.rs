//! Calls a theory's code on values that its author may never have meant it for, where it may panic
//! or take for ever.

use super::subject::Primitive;
use super::values::{constants_of, is_huge};
use super::violation::{Checked, Law, broken};
use crate::state::State;
use std::cell::Cell;
use std::panic::{self, AssertUnwindSafe};
use std::slice;
use std::sync::Once;
use std::time::{Duration, Instant};

/// Why a call gave no result.
pub(super) enum Panic {
    /// With the compiler's message. A release build would go on, with a wrapped number.
    Overflow(&'static str),
    /// Any build would stop, so no verdict can come of it.
    Refusal,
}

thread_local! {
    static IS_CATCHING: Cell<bool> = const { Cell::new(false) };
}

/// The result of `call`, or its panic, of which nothing is printed.
pub(super) fn catch<R>(call: impl FnOnce() -> R) -> Result<R, Panic> {
    static WRAP_HOOK: Once = Once::new();
    WRAP_HOOK.call_once(|| {
        let hook = panic::take_hook();
        panic::set_hook(Box::new(move |info| {
            if !(cfg!(panic = "unwind") && IS_CATCHING.get()) {
                hook(info);
            }
        }));
    });
    let was_catching = IS_CATCHING.replace(true);
    let result = panic::catch_unwind(AssertUnwindSafe(call));
    IS_CATCHING.set(was_catching);
    result.map_err(|payload| match payload.downcast_ref::<&'static str>() {
        Some(message) if message.ends_with(" with overflow") => Panic::Overflow(message),
        _ => Panic::Refusal,
    })
}

/// Whether the sample is one of those that code on 64 bits need not allow for.
pub(super) fn is_far(primitives: &[Primitive], state: &State) -> bool {
    constants_of(primitives).iter().chain(state.iter().map(|(_, value)| value)).any(is_huge)
}

impl Panic {
    /// What it amounts to, when it came of running `primitives` in `state`, or of their pushback.
    pub(super) fn judge(self, primitives: &[Primitive], state: Option<&State>) -> Checked {
        match self {
            Panic::Overflow(message) if !is_far(primitives, state.unwrap_or(&State::new())) => {
                let term: Vec<_> = primitives.iter().map(Primitive::to_string).collect();
                let place = state.map_or("the pushback of".into(), |it| format!("from {it:?},"));
                broken(Law::Overflow, format!("{place} `{}` makes an {message}", term.join("; ")))
            }
            _ => Ok(()),
        }
    }
}

/// Checks a law about `primitives` in all of `states`. A panic in one does not hide the others.
pub(super) fn in_each(
    primitives: &[Primitive],
    states: &[State],
    check: &dyn Fn(&[State]) -> Checked,
) -> Checked {
    let alone = |state| {
        catch(|| check(slice::from_ref(state)))
            .unwrap_or_else(|panic| panic.judge(primitives, Some(state)))
    };
    catch(|| check(states)).unwrap_or_else(|_| states.iter().try_for_each(alone))
}

/// Whether `work` takes longer than `allowed` each time, so that a busy machine is not to blame.
pub(super) fn is_slower(allowed: Duration, work: &dyn Fn()) -> bool {
    (0..3).all(|_| time(work) > allowed)
}

fn time(work: &dyn Fn()) -> Duration {
    let start = Instant::now();
    work();
    start.elapsed()
}

/// The largest number that `work` can be given in good time. A correct theory may well count up to
/// a constant, and nothing could stop it on the way to 2^63.
pub(super) fn reach(work: &dyn Fn(u64)) -> u64 {
    let allowed = 4 * time(&|| work(16)).min(time(&|| work(16))) + Duration::from_millis(10);
    let mut rungs = (7..=34).step_by(3).map(|bits| 1 << bits);
    rungs.find(|&rung| is_slower(allowed, &|| work(rung))).unwrap_or(u64::MAX)
}
