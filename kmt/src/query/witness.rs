//! Counterexamples.

use super::Origin;
use super::account::{Account, Provenance, Sources};
use crate::base::Budget;
use crate::base::{HashSet, a_few};
use crate::language::{KeptPrimitive, KeptTerm, VariableTable};
use crate::semantics::Side;
use crate::semantics::{Layout, Shown, Trace, described, ends_like};
use crate::state::State;
use kmt_syntax::Relation;
use std::fmt;
use std::panic::AssertUnwindSafe;
use std::sync::Arc;

/// A trace that shows why a relation fails. The interpreter has replayed it on both sides.
///
/// For `same` and `refines`, the other term has no trace with its result. For the other relations,
/// the automata engine's has the fewest actions possible, except in plain KAT or where a brief
/// search after the verdict does not find a shortest one.
///
/// ```
/// use kmt::{Side, kmt};
/// use kmt_theories::IncNat;
///
/// let verdict = kmt::equiv(&kmt!(<IncNat> inc(x); x > 1), &kmt!(inc(x)))?;
/// let witness = verdict.witness().unwrap();
/// assert_eq!(witness.side(), Side::Right);
/// assert_eq!(witness.trace().first().to_string(), "x = 0");
/// # Ok::<(), kmt::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Witness<A> {
    pub(super) trace: Trace<A>,
    pub(super) side: Side,
    pub(super) relation: Relation,
    pub(super) remark: Remark,
    pub(super) shown: Shown,
    pub(super) provenance: Option<Provenance>,
    /// Whether the interpreter found it after an engine had found that there is none.
    pub(crate) overrules: bool,
}

/// What a witness says about the term that lacks its trace.
#[derive(Clone, Debug)]
pub(super) enum Remark {
    None,
    OtherEnd(State),
    /// It may have the trace's result. That takes a search, so it waits until the witness is printed.
    Rival(Arc<Rival>),
}

/// It is never changed, so a panic cannot leave it broken.
pub(super) struct Rival(AssertUnwindSafe<(KeptTerm, Trace<KeptPrimitive>, VariableTable)>);

impl Remark {
    pub(super) fn rival(
        term: KeptTerm,
        trace: Trace<KeptPrimitive>,
        variables: VariableTable,
    ) -> Self {
        Remark::Rival(Arc::new(Rival(AssertUnwindSafe((term, trace, variables)))))
    }
}

impl Rival {
    fn has_the_result(&self) -> bool {
        let (term, trace, variables) = &*self.0;
        ends_like(&**term, trace, (variables, &Shown::default()), Budget::unlimited())
            .is_ok_and(|ends| ends.found.contains(&trace.last()))
    }
}

impl fmt::Debug for Rival {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("..")
    }
}

impl<A> Witness<A> {
    pub(super) fn new(trace: Trace<A>, side: Side, relation: Relation) -> Self {
        Self {
            trace,
            side,
            relation,
            remark: Remark::None,
            shown: Shown::default(),
            provenance: None,
            overrules: false,
        }
    }

    pub(super) fn overruling(self) -> Self {
        Self { overrules: true, ..self }
    }

    /// The trace. Its states give every variable of the query.
    pub fn trace(&self) -> &Trace<A> {
        &self.trace
    }

    /// The term that has the trace.
    pub fn side(&self) -> Side {
        self.side
    }

    /// For `same` and `refines`: where the other term ends instead, from the same start and after
    /// the same visible steps, if the interpreter found that it has exactly one such end.
    pub fn other_end(&self) -> Option<&State> {
        match &self.remark {
            Remark::OtherEnd(end) => Some(end),
            _ => None,
        }
    }

    /// Where each action is written, for the witness of a [`Check`](crate::Check). Any other has no
    /// places, and nor has one of many millions of actions.
    pub fn places(&self) -> impl Iterator<Item = Origin> {
        let places = self.account().map(|(provenance, account)| {
            account.places.iter().filter_map(|&tag| provenance.origin(tag))
        });
        places.into_iter().flatten()
    }

    /// Likewise, each branch of an `if` and side of a `+` that the trace enters, once. Then come those of
    /// the other term, if it has just one run from that start, or gets stuck in just one way.
    pub fn branches(&self) -> impl Iterator<Item = (Side, Origin)> {
        self.account().into_iter().flat_map(|(_, account)| account.branches.iter().cloned())
    }

    fn account(&self) -> Option<(&Provenance, &Account)> {
        self.provenance.as_ref().map(|it| (it, it.account(&self.trace, self.side)))
    }

    pub(crate) fn comes_from(&mut self, sources: Box<dyn Sources>) {
        self.provenance = self.provenance.take().map(|it| Provenance::new(sources, it.idleness));
    }

    /// Names the branches, unless they are on the line of the check or the steps say it all.
    fn write_branches(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Some((provenance, account)) = self.account() else { return Ok(()) };
        let has_sides = !matches!(self.relation, Relation::Empty | Relation::Hoare);
        for side in [self.side, self.side.other()] {
            let own = account
                .branches
                .iter()
                .filter(|(own, origin)| *own == side && !provenance.is_at_home(origin));
            let mut origins = Vec::from_iter(own.map(|branch| &branch.1));
            if !has_sides && !origins.is_empty() {
                let of_steps = HashSet::from_iter(self.places());
                origins.retain(|origin| !of_steps.contains(origin));
            }
            let noun = match origins.len() {
                0 => continue,
                1 => "branch",
                _ => "branches",
            };
            let who = if has_sides { format!("{side:>5}") } else { "it".into() };
            write!(f, "\n  {who} takes the {noun} at {}", a_few(&origins, "; "))?;
        }
        Ok(())
    }

    pub(crate) fn map<B>(self, convert: fn(Trace<A>) -> Trace<B>) -> Witness<B> {
        let Self { trace, side, relation, remark, shown, provenance, overrules } = self;
        Witness { trace: convert(trace), side, relation, remark, shown, provenance, overrules }
    }
}

impl<A: fmt::Display> fmt::Display for Witness<A> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (own, other) = (self.side, self.side.other());
        let plain = Account::default();
        let account = self.account().map_or(&plain, |(_, account)| account);
        let place = |position: usize| {
            let tag = account.places.get(position).filter(|_| !account.steps.is_empty());
            tag.and_then(|&tag| self.provenance.as_ref()?.origin(tag))
                .map_or(String::new(), |it| it.to_string())
        };
        let layout = Layout { steps: &account.steps, place: &place, idle: &account.idle };
        let shown = |state: &State| described(&layout.part_of(&self.shown.part_of(state)));
        match self.relation {
            Relation::Equiv | Relation::Included => {
                write!(f, "only the {own} term has this trace")?
            }
            Relation::Same | Relation::Refines => write!(
                f,
                "the {own} term has this run, and the {other} term cannot end as it does"
            )?,
            Relation::Empty => f.write_str("the term has this trace")?,
            Relation::Hoare => f.write_str(
                "this trace starts in the precondition and ends outside the postcondition",
            )?,
        }
        write!(f, "\n{}", self.trace.table(&layout))?;
        if !account.idle.is_empty() {
            write!(
                f,
                "\n  left out, as their values make no difference: {}",
                a_few(&Vec::from_iter(&account.idle), ", ")
            )?;
        }
        self.write_branches(f)?;
        if self.overrules {
            f.write_str("\n  note: the engine had found no such trace, so kmt or the theory is at fault; run `kmt::check_laws` on the theory, and report this if it passes")?;
        }
        match &self.remark {
            Remark::OtherEnd(end) => {
                write!(
                    f,
                    "\n  {own:>5} ends in {}\n  {other:>5} ends in {}",
                    shown(&self.trace.last()),
                    shown(end)
                )
            }
            Remark::None
                if self.relation.is_about_results()
                    && self.trace.first().iter().next().is_some() =>
            {
                write!(f, "\n  {own} ends in {}", shown(&self.trace.last()))
            }
            Remark::Rival(rival) if rival.has_the_result() => {
                let relation =
                    if self.relation.is_symmetric() { Relation::Same } else { Relation::Refines };
                write!(
                    f,
                    "\n  note: the {other} term gets from this start to this end by other actions; to compare only results, use `{}`",
                    relation.name()
                )
            }
            _ => Ok(()),
        }
    }
}
