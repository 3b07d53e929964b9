//! Work that the queries of one [`Solver`](super::Solver) share.
//!
//! A query that asks whether a large term leads from one test to another goes to the term's
//! [`Atlas`] first. It does so whether or not anything is kept, so what came before changes nothing.

use crate::base::{Budget, HashMap, Work};
use crate::engine::{Arrival, Atlas, Border, Routes};
use crate::language::{Address, AnyTerm, Connective, KeptPrimitive, KeptTerm, Layer};
use crate::semantics::{Evaluator, Replayer, Trace};
use std::fmt;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

/// A term with fewer parts than this is not worth an atlas.
const LEAST_PARTS: usize = 256;
const MOST_MODELS: usize = 4;
/// What is kept stays under the memory limit divided by this.
const PARTS_OF_LIMIT: u64 = 8;

/// The latest is last.
#[derive(Clone, Default)]
pub(super) struct Models(Arc<Mutex<Vec<Arc<Model>>>>);

struct Model {
    /// They are kept so that their addresses stay their own.
    parts: Vec<KeptTerm>,
    addresses: Vec<Option<Address>>,
    atlas: Option<Atlas>,
    routes: Mutex<KeptRoutes>,
    /// One for each thread that has needed one.
    replayers: Mutex<Vec<Replayer>>,
}

#[derive(Default)]
struct KeptRoutes {
    by_precondition: HashMap<Border, Option<Arc<Routes>>>,
    bytes: usize,
}

/// Nothing that can panic runs under a lock.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Models {
    /// Whether `term` has a trace, if an atlas can tell. The interpreter has replayed the trace.
    pub(super) fn arrival(
        &self,
        term: &dyn AnyTerm,
        memory_limit: u64,
        budget: &Budget,
    ) -> Work<Arrival> {
        let parts: Vec<_> = match term.layer() {
            Layer::Seq(_) => term.parts().collect(),
            _ => return Ok(Arrival::Unclear),
        };
        let (pre, rest) = parts.split_at(parts.iter().take_while(|part| part.is_test()).count());
        let (middle, post) =
            rest.split_at(rest.iter().rposition(|part| !part.is_test()).map_or(0, |last| last + 1));
        if pre.is_empty() || !is_large(middle) {
            return Ok(Arrival::Unclear);
        }
        budget.check()?;
        let room = (memory_limit / PARTS_OF_LIMIT) as usize / MOST_MODELS;
        let model = self.model(middle, room, budget)?;
        let Some(atlas) = &model.atlas else { return Ok(Arrival::Unclear) };
        let Some((from, to)) = atlas.border(pre, budget)?.zip(atlas.border(post, budget)?) else {
            return Ok(Arrival::Unclear);
        };
        let Some(routes) = model.routes(atlas, from, room, budget)? else {
            return Ok(Arrival::Unclear);
        };
        Ok(match routes.arrival(atlas, &to, budget)? {
            // The full engine says what is wrong with the theory.
            Arrival::By(trace) if !model.replays(pre, &trace, post, budget)? => Arrival::Unclear,
            arrival => arrival,
        })
    }

    fn model(&self, parts: &[&dyn AnyTerm], room: usize, budget: &Budget) -> Work<Arc<Model>> {
        let parts: Vec<_> = parts.iter().map(|part| part.keep()).collect();
        let addresses: Vec<_> = parts.iter().map(|part| part.shared_address()).collect();
        let is_it = |model: &&Arc<Model>| {
            model.addresses == addresses && addresses.iter().all(Option::is_some)
        };
        if let Some(known) = lock(&self.0).iter().find(is_it) {
            return Ok(known.clone());
        }
        let (atlas, (routes, replayers)) = (Atlas::new(&parts, budget)?, Default::default());
        let model = Arc::new(Model { parts, addresses, atlas, routes, replayers });
        if model.atlas.as_ref().is_none_or(|atlas| atlas.bytes() <= room) {
            let mut models = lock(&self.0);
            let oldest = (models.len() == MOST_MODELS).then(|| models.remove(0));
            models.push(model.clone());
            drop((models, oldest));
        }
        Ok(model)
    }
}

impl Model {
    fn routes(
        &self,
        atlas: &Atlas,
        pre: Border,
        room: usize,
        budget: &Budget,
    ) -> Work<Option<Arc<Routes>>> {
        if let Some(known) = lock(&self.routes).by_precondition.get(&pre) {
            return Ok(known.clone());
        }
        let routes = atlas.routes(&pre, budget)?.map(Arc::new);
        let (bytes, mut kept) =
            (256 + routes.as_ref().map_or(0, |routes| routes.bytes()), lock(&self.routes));
        if kept.bytes + bytes > room {
            *kept = KeptRoutes::default();
        }
        kept.bytes += bytes;
        kept.by_precondition.insert(pre, routes.clone());
        Ok(routes)
    }

    fn replays(
        &self,
        pre: &[&dyn AnyTerm],
        trace: &Trace<KeptPrimitive>,
        post: &[&dyn AnyTerm],
        budget: &Budget,
    ) -> Work<bool> {
        for (tests, state) in [(pre, trace.first()), (post, &trace.last())] {
            for &test in tests {
                if !Evaluator::new(test, budget.clone())?.holds(state)? {
                    return Ok(false);
                }
            }
        }
        let spare = lock(&self.replayers).pop();
        let mut replayer =
            spare.map_or_else(|| Replayer::new(&*self.whole(), budget.clone()), Ok)?;
        let replays = replayer.accepts(trace, budget.clone())?;
        lock(&self.replayers).extend(Some(replayer).filter(Replayer::is_lean));
        Ok(replays)
    }

    fn whole(&self) -> KeptTerm {
        let parts: Vec<_> = self.parts.iter().map(Box::as_ref).collect();
        parts[0].theory().join(Connective::Seq, &parts)
    }
}

fn is_large(parts: &[&dyn AnyTerm]) -> bool {
    let (mut waiting, mut count) = (parts.to_vec(), parts.len());
    while let Some(term) = waiting.pop().filter(|_| count < LEAST_PARTS) {
        let before = waiting.len();
        match term.layer() {
            Layer::Sum(parts) | Layer::Seq(parts) => {
                waiting.extend((0..parts.min(LEAST_PARTS)).map(|index| term.part(index)))
            }
            Layer::Star(inner) | Layer::Not(inner) => waiting.push(inner),
            _ => {}
        }
        count += waiting.len() - before;
    }
    count >= LEAST_PARTS
}

impl fmt::Debug for Models {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("..")
    }
}
