//! Work that the queries of one [`Solver`](super::Solver) share.
//!
//! A query that asks whether a large term leads from one test to another goes to the term's
//! [`CompiledTerm`] first. It does so whether or not anything is kept, so what came before changes nothing.

use super::store::{Model, Store};
use crate::base::{Budget, Work, held};
use crate::engine::{Arrival, CompiledTerm, Predicate, Reachable};
use crate::language::{AnyTerm, Connective, KeptPrimitive};
use crate::semantics::{Evaluator, Replayer, Trace};
use std::fmt;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

/// A term with fewer parts than this is not worth compiling.
const LEAST_PARTS: usize = 256;
/// What is kept stays under the memory limit divided by this.
const PARTS_OF_LIMIT: u64 = 8;

#[derive(Clone)]
pub(super) struct Models(Arc<Mutex<Store>>);

/// A term as tests, what lies between them, and tests again.
pub(super) struct ReachQuery<'t> {
    pre: Vec<&'t dyn AnyTerm>,
    middle: Vec<&'t dyn AnyTerm>,
    post: Vec<&'t dyn AnyTerm>,
}

impl<'t> ReachQuery<'t> {
    pub(super) fn of(term: &'t dyn AnyTerm) -> Self {
        let mut pre: Vec<_> = term.factors().collect();
        let mut middle = pre.split_off(pre.iter().take_while(|part| part.is_test()).count());
        let end = middle.iter().rposition(|part| !part.is_test()).map_or(0, |last| last + 1);
        Self { pre, post: middle.split_off(end), middle }
    }

    pub(super) fn has_actions(&self) -> bool {
        !self.middle.is_empty()
    }

    pub(super) fn is_worth_compiling(&self) -> bool {
        if self.pre.is_empty() {
            return false;
        }
        let (mut waiting, mut count) = (self.middle.clone(), self.middle.len());
        while let Some(term) = waiting.pop().filter(|_| count < LEAST_PARTS) {
            let before = waiting.len();
            waiting.extend(term.parts().take(LEAST_PARTS));
            count += waiting.len() - before;
        }
        count >= LEAST_PARTS
    }
}

/// What `make` gives, and the memory that it holds.
fn weighed<T>(make: impl FnOnce() -> Work<T>) -> Work<(T, usize)> {
    let before = held();
    Ok((make()?, (held() - before).try_into().unwrap_or(0)))
}

impl Models {
    pub(super) fn new(memory_limit: u64) -> Self {
        let room = (memory_limit / PARTS_OF_LIMIT).try_into().unwrap_or(usize::MAX);
        Self(Arc::new(Mutex::new(Store::new(room))))
    }

    /// Nothing that can panic runs under the lock.
    fn store(&self) -> MutexGuard<'_, Store> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Whether there is a trace, if a compiled term can tell, and the size of that. The interpreter
    /// has replayed the trace.
    pub(super) fn arrival(
        &self,
        query: &ReachQuery<'_>,
        budget: &Budget,
    ) -> Work<(Arrival, usize)> {
        const UNCLEAR: Work<(Arrival, usize)> = Ok((Arrival::Unclear, 0));
        budget.check()?;
        let model = self.model(&query.middle, budget)?;
        let Some(compiled) = &model.compiled else { return UNCLEAR };
        let Some(to) = compiled.predicate(&query.post, budget)? else { return UNCLEAR };
        let (Some(from), bytes) = weighed(|| compiled.predicate(&query.pre, budget))? else {
            return UNCLEAR;
        };
        let Some(reachable) = self.reachable((&model, compiled), (from, bytes), budget)? else {
            return UNCLEAR;
        };
        match reachable.arrival(compiled, &to, budget)? {
            // The full engine says what is wrong with the theory.
            Arrival::By(trace) if !self.replays(&model, query, &trace, budget)? => UNCLEAR,
            arrival => Ok((arrival, compiled.size())),
        }
    }

    fn model(&self, parts: &[&dyn AnyTerm], budget: &Budget) -> Work<Arc<Model>> {
        if let Some(known) = self.store().model(parts) {
            return Ok(known);
        }
        let (model, bytes) = weighed(|| {
            let compiled = CompiledTerm::new(parts, budget)?;
            Ok(Arc::new(Model { parts: parts.iter().map(|part| part.keep()).collect(), compiled }))
        })?;
        let bytes = bytes + model.compiled.as_ref().map_or(0, CompiledTerm::uncounted_bytes);
        self.store().keep_model(&model, bytes);
        Ok(model)
    }

    fn reachable(
        &self,
        (model, compiled): (&Arc<Model>, &CompiledTerm),
        (pre, pre_bytes): (Predicate, usize),
        budget: &Budget,
    ) -> Work<Option<Arc<Reachable>>> {
        if let Some(known) = self.store().reachable(model, &pre) {
            return Ok(known);
        }
        let (reachable, bytes) = weighed(|| Ok(compiled.reachable(&pre, budget)?.map(Arc::new)))?;
        self.store().keep_reachable(model, pre, reachable.clone(), pre_bytes + bytes);
        Ok(reachable)
    }

    fn replays(
        &self,
        model: &Arc<Model>,
        ReachQuery { pre, middle, post }: &ReachQuery<'_>,
        trace: &Trace<KeptPrimitive>,
        budget: &Budget,
    ) -> Work<bool> {
        for (tests, state) in [(pre, trace.first()), (post, &trace.last())] {
            for &test in tests {
                if !Evaluator::new(test, budget.clone())?.holds(state)? {
                    return Ok(false);
                }
            }
        }
        let spare = self.store().take_replayer(model);
        let whole = || middle[0].theory().join(Connective::Seq, middle);
        let (mut replayer, bytes) =
            spare.map_or_else(|| weighed(|| Replayer::new(&*whole(), budget.clone())), Ok)?;
        let (replays, learnt) = weighed(|| replayer.accepts(trace, budget.clone()))?;
        self.store().keep_replayer(model, replayer, bytes + learnt);
        Ok(replays)
    }
}

impl fmt::Debug for Models {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("..")
    }
}
