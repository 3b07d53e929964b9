//! Limits on a query, and the meter that every loop consults.

use super::{Activity, Error, Limit, Stopped, held};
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
            Stop::Limit(limit) => Stopped { limit, cause: None, advice: None }.into(),
            Stop::Error(error) => *error,
            Stop::OutOfFuel => unreachable!("whoever sets the fuel handles its end"),
        }
    }
}

pub(crate) type Work<T = ()> = Result<T, Stop>;

/// An amount of work, in steps of some ten nanoseconds. Unlike time, it is the same on every run.
pub(crate) type Fuel = u64;

/// Steps between looks at the clock.
const STEPS_PER_CHECK: Fuel = 512;

const MAX_MEMORY: u64 = 32 << 30;

/// A clone has the same limits, but counts its own steps and charges.
#[derive(Clone)]
pub(crate) struct Budget {
    deadline: Option<Instant>,
    cancel: Option<Cancel>,
    activity: Option<Activity>,
    /// For tests: called at each look at the limits.
    on_look: Option<fn()>,
    /// The most that the thread may [hold](held).
    ceiling: Cell<i64>,
    spent: Cell<Fuel>,
    next_check: Cell<Fuel>,
    fuel_ends: Cell<Fuel>,
}

impl Budget {
    pub(crate) fn new(deadline: Option<Instant>, memory: u64, cancel: Option<Cancel>) -> Self {
        let ceiling = Cell::new(held() + memory.min(MAX_MEMORY) as i64);
        let (spent, next_check) = Default::default();
        Self {
            deadline,
            cancel,
            activity: None,
            on_look: None,
            ceiling,
            spent,
            next_check,
            fuel_ends: Cell::new(Fuel::MAX),
        }
    }

    pub(crate) fn watched_by(self, activity: Option<Activity>, on_look: Option<fn()>) -> Self {
        Self { activity, on_look, ..self }
    }

    /// Tells whoever is watching what the query does from now on.
    pub(crate) fn announce(&self, what: &'static str) {
        self.activity.iter().for_each(|activity| activity.set(what));
    }

    pub(crate) fn unlimited() -> Self {
        Self::new(None, u64::MAX, None)
    }

    /// Counts one step of a loop.
    #[inline]
    pub(crate) fn tick(&self) -> Work {
        self.ticks(1)
    }

    #[inline]
    pub(crate) fn ticks(&self, steps: usize) -> Work {
        self.spend(steps);
        let is_due = self.spent.get() > self.next_check.get() || held() > self.ceiling.get();
        if is_due { self.check() } else { Ok(()) }
    }

    /// Counts steps where the work cannot stop. The next [`tick`](Self::tick) sees them.
    #[inline]
    pub(crate) fn spend(&self, steps: usize) {
        self.spent.set(self.spent.get() + steps as Fuel);
    }

    pub(crate) fn bytes_left(&self) -> u64 {
        (self.ceiling.get() - held()).try_into().unwrap_or(0)
    }

    /// Stops unless there is room for this much more.
    pub(crate) fn make_room(&self, bytes: usize) -> Work {
        if bytes as u64 > self.bytes_left() { Err(Stop::Limit(Limit::Memory)) } else { Ok(()) }
    }

    /// Goes on after a pause, in which the thread may have changed or done other work.
    pub(crate) fn resume_with(&self, bytes_left: u64) {
        self.ceiling.set(held() + bytes_left as i64);
    }

    /// The steps counted so far.
    pub(crate) fn spent(&self) -> Fuel {
        self.spent.get()
    }

    /// Counts memory that lies in no table, and stays until the query ends.
    #[inline]
    pub(crate) fn charge(&self, bytes: usize) {
        self.ceiling.set(self.ceiling.get() - bytes as i64);
    }

    #[cold]
    pub(crate) fn check(&self) -> Work {
        self.next_check.set(0);
        self.on_look.iter().for_each(|on_look| on_look());
        if self.cancel.as_ref().is_some_and(|cancel| cancel.0.load(Ordering::Relaxed)) {
            return Err(Stop::Limit(Limit::Cancelled));
        }
        if held() > self.ceiling.get() {
            return Err(Stop::Limit(Limit::Memory));
        }
        if self.deadline.is_some_and(|deadline| Instant::now() >= deadline) {
            return Err(Stop::Limit(Limit::Time));
        }
        if self.spent() > self.fuel_ends.get() {
            return Err(Stop::OutOfFuel);
        }
        self.next_check.set(self.fuel_ends.get().min(self.spent() + STEPS_PER_CHECK));
        Ok(())
    }

    /// How long a wait may last before the limits need another look.
    #[cfg(feature = "smt")]
    pub(crate) const POLL: std::time::Duration = std::time::Duration::from_millis(10);

    /// Runs `work`, or gives `None` if it takes more than `fuel`. Calls may nest, and an outer one's
    /// fuel ends the inner work too.
    pub(crate) fn with_fuel<T>(
        &self,
        fuel: Fuel,
        work: impl FnOnce() -> Work<T>,
    ) -> Work<Option<T>> {
        let ends = self.fuel_ends.get().min(self.spent().saturating_add(fuel));
        match self.until(ends, work) {
            Err(Stop::OutOfFuel) if self.spent() <= self.fuel_ends.get() => Ok(None),
            other => other.map(Some),
        }
    }

    /// The same limits, for work that stops with [`Stop::OutOfFuel`] after `fuel` more steps.
    pub(crate) fn for_up_to(&self, fuel: Fuel) -> Self {
        let budget = self.clone();
        budget.fuel_ends.set(budget.spent().saturating_add(fuel));
        budget.next_check.set(0);
        budget
    }

    /// Runs work that could not be resumed. The query's limits still stop it.
    pub(crate) fn uninterrupted<T>(&self, work: impl FnOnce() -> Work<T>) -> Work<T> {
        self.until(Fuel::MAX, work)
    }

    fn until<T>(&self, ends: Fuel, work: impl FnOnce() -> Work<T>) -> Work<T> {
        let set_end = |ends| {
            self.next_check.set(self.next_check.get().min(ends));
            self.fuel_ends.replace(ends)
        };
        let outer = set_end(ends);
        let result = work();
        set_end(outer);
        result
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn fuel_ends_at_the_exact_step_and_nests() {
        let budget = Budget::unlimited();
        let steps = |count| (0..count).try_for_each(|_| budget.tick());
        assert!(budget.with_fuel(1000, || steps(1000)).unwrap().is_some());
        assert!(budget.with_fuel(1000, || steps(1001)).unwrap().is_none());
        let nested = |outer, inner| {
            budget.with_fuel(outer, || budget.with_fuel(inner, || steps(50))).unwrap()
        };
        assert_eq!([nested(100, 10), nested(10, 100)], [Some(None), None]);
        assert!(budget.with_fuel(10, || budget.uninterrupted(|| steps(2000))).unwrap().is_some());
    }
}
