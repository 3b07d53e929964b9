//! Where a witness's steps come from, and which of its variables matter. Finding out takes another
//! reading of the text, so it waits until someone asks.

use super::Origin;
use crate::base::{HashSet, OrderedSet};
use crate::language::{KeptPrimitive, KeptTerm, Tag};
use crate::semantics::Side;
use crate::semantics::{Event, Idleness, Route, Trace, Tracer};
use crate::state::Var;
use std::fmt;
use std::panic::AssertUnwindSafe;
use std::sync::{Arc, OnceLock};

/// A state of more variables than this is shown without those that make no difference.
const NARROW: usize = 6;
/// The most actions that read as one step.
const LONGEST_STEP: u8 = 12;

/// The two sides of a claim, and the text that they come from, if there is one.
pub(crate) trait Sources: Send + Sync {
    fn route(&self, trace: &Trace<KeptPrimitive>, side: Side, idleness: Idleness) -> Option<Route>;

    fn origin(&self, tag: Tag) -> Option<Origin>;

    /// The line of the claim itself, which goes without saying.
    fn home(&self) -> Option<usize>;
}

impl Sources for [KeptTerm; 2] {
    fn route(&self, trace: &Trace<KeptPrimitive>, side: Side, idleness: Idleness) -> Option<Route> {
        (idleness != Idleness::NotAsked).then(|| Tracer::new(&[&*self[0], &*self[1]]))??.route(
            side.positions(),
            trace,
            idleness,
        )
    }

    fn origin(&self, _: Tag) -> Option<Origin> {
        None
    }

    fn home(&self) -> Option<usize> {
        None
    }
}

/// Nothing in it changes once it is made, so a panic cannot leave it broken.
#[derive(Clone)]
pub(super) struct Provenance {
    shared: Arc<AssertUnwindSafe<Lazy>>,
    pub(super) idleness: Idleness,
}

struct Lazy {
    sources: Box<dyn Sources>,
    account: OnceLock<Account>,
}

#[derive(Default)]
pub(super) struct Account {
    /// One for each action, or none.
    pub(super) places: Vec<Tag>,
    /// How many actions each step has, if the places are worth showing.
    pub(super) steps: Vec<u8>,
    pub(super) branches: Vec<(Side, Origin)>,
    pub(super) idle: OrderedSet<Var>,
}

impl Provenance {
    pub(super) fn new(sources: Box<dyn Sources>, idleness: Idleness) -> Self {
        Self {
            shared: Arc::new(AssertUnwindSafe(Lazy { sources, account: OnceLock::new() })),
            idleness,
        }
    }

    pub(super) fn origin(&self, tag: Tag) -> Option<Origin> {
        self.shared.sources.origin(tag)
    }

    pub(super) fn is_at_home(&self, origin: &Origin) -> bool {
        origin.file.is_none() && Some(origin.line) == self.shared.sources.home()
    }

    pub(super) fn account<A>(&self, trace: &Trace<A>, side: Side) -> &Account {
        self.shared
            .account
            .get_or_init(|| self.work_out(&trace.to_untyped(), side).unwrap_or_default())
    }

    fn work_out(&self, trace: &Trace<KeptPrimitive>, side: Side) -> Option<Account> {
        let is_wide = trace.first().iter().count() > NARROW;
        let idleness = if is_wide { self.idleness } else { Idleness::NotAsked };
        let Route { own, other, idle } = self.shared.sources.route(trace, side, idleness)?;
        let (mut branches, mut seen) = (Vec::new(), HashSet::default());
        for (side, events) in [(side, &own), (side.other(), &other)] {
            let tags = distinct(tags(events).filter(|tag| tag.branch.is_some()));
            let origins = tags.filter_map(|tag| Some((side, self.origin(tag)?)));
            branches.extend(origins.filter(|branch| seen.insert(branch.clone())));
        }
        let (places, steps) = self.steps(trace, &own).unwrap_or_default();
        let mut origins = distinct(places.iter().copied()).filter_map(|tag| self.origin(tag));
        let are_shown = !trace.is_abridged() && origins.any(|origin| !self.is_at_home(&origin));
        drop(origins);
        Some(Account { places, steps: if are_shown { steps } else { Vec::new() }, branches, idle })
    }

    /// The silent actions of one rule make one step: those that follow each other within a branch, or on
    /// one line after it.
    fn steps(&self, trace: &Trace<KeptPrimitive>, events: &[Event]) -> Option<(Vec<Tag>, Vec<u8>)> {
        let (mut places, mut steps, mut actions) = (Vec::<Tag>::new(), Vec::new(), trace.actions());
        let (mut latest, mut rule, mut is_open) = (None, None, false);
        for &event in events {
            match event {
                Event::Tag(tag) if tag.branch.is_some() => (rule, is_open) = (Some(tag), false),
                Event::Tag(tag) => latest = Some(tag),
                Event::Action => {
                    let (own, is_silent) = (latest?, !actions.next()?.is_observed());
                    let continues = |(rule, &last): (Tag, &Tag)| {
                        last.start < own.start
                            && (rule.encloses(last) && rule.encloses(own)
                                || self.origin(last) == self.origin(own))
                    };
                    match steps.last_mut() {
                        Some(count @ ..LONGEST_STEP)
                            if is_open
                                && is_silent
                                && rule.zip(places.last()).is_some_and(continues) =>
                        {
                            *count += 1
                        }
                        _ => steps.push(1),
                    }
                    places.push(own);
                    is_open = is_silent;
                }
            }
        }
        Some((places, steps))
    }
}

fn tags(events: &[Event]) -> impl Iterator<Item = Tag> {
    events.iter().filter_map(|event| if let Event::Tag(tag) = event { Some(*tag) } else { None })
}

fn distinct(tags: impl Iterator<Item = Tag>) -> impl Iterator<Item = Tag> {
    let mut seen = HashSet::default();
    tags.filter(move |&tag| seen.insert(tag))
}

impl fmt::Debug for Provenance {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("..")
    }
}
