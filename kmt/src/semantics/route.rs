//! The way that a witness takes through its terms, and the variables on which that depends.
//!
//! It stays a witness while its actions do the same, each test that passed on its own side passes, and
//! each that failed on the other side fails.

use super::Trace;
use super::interpreter::{Interpreter, Now, Options, Thread};
use super::needs::Needs;
use super::shortlists::Shortlists;
use crate::base::{Budget, Fuel, HashSet, List, OrderedSet, Work};
use crate::language::{AnyPrimitive, AnyTerm, EffectKind, KeptPrimitive, Tag};
use crate::state::Var;
use std::collections::VecDeque;

/// About a second's worth, which is a few million actions.
const FUEL: Fuel = 50_000_000;
/// The other side may have endless runs. It gets this, and a few times what the witness and the terms took.
const FUEL_FOR_OTHER_RUNS: Fuel = 50_000;

#[derive(Clone, Copy)]
pub(crate) enum Event {
    Tag(Tag),
    Action,
}

#[derive(Default)]
pub(crate) struct Route {
    pub(crate) own: Vec<Event>,
    /// What the other side passes, if it has one run from that start, or gets stuck in just one way.
    pub(crate) other: Vec<Event>,
    /// Variables whose values make no difference.
    pub(crate) idle: OrderedSet<Var>,
}

/// Where the other side must keep failing, for a variable to be idle.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Idleness {
    NotAsked,
    AlongTheTrace,
    OnAllRuns,
}

/// Finds the routes of any number of witnesses through some terms.
pub(crate) struct Tracer(Interpreter);

/// The position of the latest event so far, if there is one.
type Trail = Option<u32>;

/// What some threads do up to their next actions.
#[derive(Default)]
struct Spread {
    actions: Vec<(usize, Thread, Trail)>,
    end: Option<Trail>,
    stuck: Vec<Trail>,
}

struct Search<'s> {
    interpreter: &'s mut Interpreter,
    trace: &'s Trace<KeptPrimitive>,
    events: List<(Trail, Event)>,
    needs: Needs,
    /// The tests with this value must keep it.
    keeps: Option<bool>,
}

impl Tracer {
    pub(crate) fn new(terms: &[&dyn AnyTerm]) -> Option<Self> {
        let mut interpreter = Interpreter::of_all(terms, Budget::unlimited()).ok()?;
        interpreter.shortlists = Some(Shortlists::new(&interpreter.tree));
        Some(Self(interpreter))
    }

    pub(crate) fn is_temporal(&self) -> bool {
        !self.0.tree.remembered.is_empty()
    }

    /// Takes the positions of the term that has the trace, and of the other.
    pub(crate) fn route(
        &mut self,
        sides: [usize; 2],
        trace: &Trace<KeptPrimitive>,
        mut idleness: Idleness,
    ) -> Option<Route> {
        if self.is_temporal() || trace.is_abridged() {
            idleness = Idleness::NotAsked;
        }
        // A shortlist leaves out tests that fail.
        let set_aside = self.0.shortlists.take_if(|_| idleness != Idleness::NotAsked);
        self.0.budget = Budget::unlimited().for_up_to(FUEL);
        let (events, needs, keeps) = Default::default();
        let route =
            Search { interpreter: &mut self.0, trace, events, needs, keeps }.route(sides, idleness);
        self.0.shortlists = self.0.shortlists.take().or(set_aside);
        route
    }
}

impl Search<'_> {
    fn route(mut self, [own, other]: [usize; 2], idleness: Idleness) -> Option<Route> {
        self.keeps = (idleness != Idleness::NotAsked).then_some(true);
        let trail = self.follow(own).ok()??;
        self.keeps = (idleness == Idleness::AlongTheTrace).then_some(false);
        let is_refused = self.keeps.is_some() && matches!(self.follow(other), Ok(None));
        let so_far = self.interpreter.budget.spent() + self.interpreter.tree.nodes.len() as Fuel;
        self.interpreter.budget =
            Budget::unlimited().for_up_to(FUEL.min(FUEL_FOR_OTHER_RUNS + 4 * so_far));
        self.keeps = (idleness == Idleness::OnAllRuns).then_some(false);
        let runs = self.all_runs(other).ok().flatten();
        let is_justified = is_refused || self.keeps.is_some() && runs.is_some();
        let variables = self.trace.first().iter().map(|(var, _)| var);
        let idle = variables.filter(|&var| is_justified && !self.needs.0.contains(var));
        let only = runs.filter(|runs| runs.len() == 1).and_then(|runs| runs[0]);
        Some(Route {
            own: self.listed(trail),
            other: self.listed(only),
            idle: idle.cloned().collect(),
        })
    }

    fn after(&mut self, trail: Trail, event: Event) -> Trail {
        self.events.push((trail, event));
        Some(self.events.len() as u32 - 1)
    }

    fn listed(&self, trail: Trail) -> Vec<Event> {
        let positions = std::iter::successors(trail, |&it| self.events[it as usize].0);
        let mut events = Vec::from_iter(positions.map(|it| self.events[it as usize].1));
        events.reverse();
        events
    }

    fn spread(
        &mut self,
        mut waiting: Vec<(Thread, Trail)>,
        now: &Now,
        wanted: Option<KeptPrimitive>,
    ) -> Work<Spread> {
        let (mut spread, mut seen, mut options) =
            (Spread::default(), HashSet::default(), Options { wanted, ..Options::default() });
        let mut alone = Vec::new();
        while let Some((thread, trail)) = waiting.pop() {
            self.interpreter.budget.ticks(4)?;
            if !seen.insert(thread) {
                continue;
            }
            options.tested = self.keeps.map(|_| Vec::new());
            alone.push(thread);
            self.interpreter.options(&mut alone, now, &mut options)?;
            if let Some((tested, value)) = options.tested.as_ref().zip(self.keeps) {
                self.needs.keep(self.interpreter, tested, value, now)?;
            }
            if options.can_stop {
                spread.end = spread.end.or(Some(trail));
            } else if options.actions.is_empty() && options.tags.is_empty() {
                spread.stuck.push(trail);
            }
            spread
                .actions
                .extend(options.actions.iter().map(|&(action, next)| (action, next, trail)));
            for &(tag, next) in options.tags.iter().rev() {
                waiting.push((next, self.after(trail, Event::Tag(tag))));
            }
        }
        Ok(spread)
    }

    /// A way in which the term has the trace. Of an abridged one, it is only for the first steps.
    fn follow(&mut self, term: usize) -> Work<Option<Trail>> {
        let trace = self.trace;
        let mut now = self.interpreter.after_history(trace.history(), trace.first())?;
        let mut threads = vec![(self.interpreter.start(term), None)];
        for step @ (action, _) in trace.steps() {
            let offers =
                self.spread(std::mem::take(&mut threads), &now, Some(action.clone()))?.actions;
            for (offered, next, trail) in offers.into_iter().rev() {
                if self.interpreter.tree.primitives[offered].is(&**action) {
                    threads.push((next, self.after(trail, Event::Action)));
                }
            }
            self.keeps.iter().for_each(|_| self.needs.add(&**action));
            self.interpreter.remember(&mut now)?;
            trace.take(step, &mut now.state);
        }
        match trace.is_abridged() {
            true => Ok(threads.last().map(|thread| thread.1)),
            false => Ok(self.spread(threads, &now, None)?.end),
        }
    }

    /// The runs of the term from the trace's start or, if there are none, the ways in which it gets
    /// stuck. `None` if an action chooses, or if there are several and no tests are being kept.
    fn all_runs(&mut self, term: usize) -> Work<Option<Vec<Trail>>> {
        let first = self.interpreter.after_history(self.trace.history(), self.trace.first())?;
        let mut waiting = VecDeque::from([(self.interpreter.start(term), None, first)]);
        let (mut ended, mut stuck, width) =
            (Vec::new(), Vec::new(), self.trace.first().iter().count());
        while let Some((thread, trail, now)) = waiting.pop_front() {
            let spread = self.spread(vec![(thread, trail)], &now, None)?;
            ended.extend(spread.end);
            stuck.extend(spread.stuck);
            for (action, next, trail) in spread.actions {
                self.interpreter.budget.ticks(width)?;
                let (action, mut now) =
                    (self.interpreter.tree.primitives[action].clone(), now.clone());
                if chooses(&*action) || ended.len() > 1 && self.keeps.is_none() {
                    return Ok(None);
                }
                self.keeps.iter().for_each(|_| self.needs.add(&*action));
                self.interpreter.remember(&mut now)?;
                action.act_on(&mut now.state);
                waiting.push_back((next, trail, now));
            }
        }
        Ok(Some(if ended.is_empty() { stuck } else { ended }))
    }
}

fn chooses(action: &dyn AnyPrimitive) -> bool {
    matches!(action.effect_kind(), EffectKind::Havoc(_) | EffectKind::Declared { value: None, .. })
        || action.variables().opaque.is_some()
}
