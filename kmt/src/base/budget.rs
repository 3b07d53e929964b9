//! Limits on a query, and the meter that every loop consults.

use super::{Error, Limit, Stopped};
use std::cell::Cell;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Instant;

/// Stops a solver's queries from another thread. Clones share one switch.
#[derive(Clone, Debug, Default)]
pub struct Cancel(Arc<AtomicBool>);

impl Cancel {
    /// A switch that is off.
    pub fn new() -> Self {
        Self::default()
    }

    /// Stops the queries that are running, and later ones until [`reset`](Self::reset).
    pub fn cancel(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Lets queries run again.
    pub fn reset(&self) {
        self.0.store(false, Ordering::Relaxed);
    }
}

/// Why work inside a query ended early.
#[derive(Debug)]
pub(crate) enum Stop {
    Limit(Limit),
    /// One strategy has had its turn. The caller that set the fuel tries another.
    OutOfFuel,
    Error(Box<Error>),
}

impl From<Error> for Stop {
    fn from(error: Error) -> Self {
        Stop::Error(Box::new(error))
    }
}

impl Stop {
    pub(crate) fn into_error(self) -> Error {
        match self {
            Stop::Limit(limit) => Stopped { limit, cause: None }.into(),
            Stop::Error(error) => *error,
            Stop::OutOfFuel => unreachable!("whoever sets the fuel handles its end"),
        }
    }
}

pub(crate) type Work<T = ()> = Result<T, Stop>;

/// Steps between looks at the clock.
const STEPS_PER_CHECK: usize = 512;

/// Handles are 31 bits and each is charged more than 32 bytes, so below this none overflows.
const MAX_MEMORY: u64 = 32 << 30;

#[derive(Clone)]
pub(crate) struct Budget {
    deadline: Option<Instant>,
    cancel: Option<Cancel>,
    bytes_left: Cell<i64>,
    steps_to_check: Cell<usize>,
    fuel: Cell<i64>,
}

impl Budget {
    pub(crate) fn new(deadline: Option<Instant>, memory: u64, cancel: Option<Cancel>) -> Self {
        let bytes_left = Cell::new(memory.min(MAX_MEMORY) as i64);
        Self {
            deadline,
            cancel,
            bytes_left,
            steps_to_check: Cell::new(0),
            fuel: Cell::new(i64::MAX),
        }
    }

    /// Counts one step of a loop.
    #[inline]
    pub(crate) fn tick(&self) -> Work {
        self.ticks(1)
    }

    #[inline]
    pub(crate) fn ticks(&self, steps: usize) -> Work {
        match self.steps_to_check.get().checked_sub(steps) {
            Some(left) => self.steps_to_check.set(left),
            None => self.check()?,
        }
        Ok(())
    }

    /// Counts steps of the kind of work that can blow up, which also use fuel.
    #[inline]
    pub(crate) fn burn(&self, steps: usize) -> Work {
        self.fuel.set(self.fuel.get() - steps as i64);
        self.ticks(steps)
    }

    /// Counts memory that the query keeps. The next check notices if it is too much.
    #[inline]
    pub(crate) fn charge(&self, bytes: usize) {
        self.bytes_left.set(self.bytes_left.get() - bytes as i64);
    }

    #[cold]
    pub(crate) fn check(&self) -> Work {
        self.steps_to_check.set(0);
        if self.cancel.as_ref().is_some_and(|cancel| cancel.0.load(Ordering::Relaxed)) {
            return Err(Stop::Limit(Limit::Cancelled));
        }
        if self.bytes_left.get() < 0 {
            return Err(Stop::Limit(Limit::Memory));
        }
        if self.deadline.is_some_and(|deadline| Instant::now() >= deadline) {
            return Err(Stop::Limit(Limit::Time));
        }
        if self.fuel.get() < 0 {
            return Err(Stop::OutOfFuel);
        }
        self.steps_to_check.set(STEPS_PER_CHECK);
        Ok(())
    }

    /// How long a wait may last before the limits need another look.
    #[cfg(feature = "smt")]
    pub(crate) const POLL: std::time::Duration = std::time::Duration::from_millis(10);

    /// Runs `work`, or gives `None` if it burns more than `fuel`.
    pub(crate) fn with_fuel<T>(
        &self,
        fuel: usize,
        work: impl FnOnce() -> Work<T>,
    ) -> Work<Option<T>> {
        self.fuel.set(fuel.try_into().unwrap_or(i64::MAX));
        // Where the fuel runs out must not depend on earlier ticks, or results would vary.
        self.steps_to_check.set(0);
        let result = work();
        self.fuel.set(i64::MAX);
        match result {
            Err(Stop::OutOfFuel) => Ok(None),
            other => other.map(Some),
        }
    }
}
