//! Warnings for terms outside a script: those of macros, assertions and the command line.

use super::Claim;
use crate::base::{Diagnostic, OrderedSet};
use crate::language::{AnyTerm, Term, Theory, erase_all, theory_of};
use crate::query::{Solver, vacuity};
use crate::script::Catalog;
use kmt_syntax::{Slip, Span};
use std::io::Write;
use std::panic::Location;
use std::sync::{Mutex, PoisonError};
use std::time::Duration;

/// The time for finding out whether a relation holds for want of a trace.
const VACUITY_TIME_LIMIT: Duration = Duration::from_secs(1);

/// Chooses whether a macro warns.
pub struct Warn<const IS_SLIP: bool>;

/// Chooses between a type whose field `warning` is deprecated and one in which it is not.
pub trait Choose<Loud> {
    /// The choice.
    type Type;
}

impl<Loud> Choose<Loud> for Warn<true> {
    type Type = Loud;
}

impl<Loud> Choose<Loud> for Warn<false> {
    type Type = Quiet;
}

/// No warning.
pub struct Quiet {
    /// Not deprecated.
    pub warning: (),
}

/// The warnings for each of the terms of one check. A text with a mistake has none.
pub fn warnings<T: Theory>(catalog: &Catalog, texts: &[&str]) -> Vec<Vec<Diagnostic>> {
    catalog.warnings(theory_of::<T>(), texts)
}

/// The warning for a true claim that holds for want of a trace, with the position of its term.
pub fn vacuity<T: Theory>(
    claim: Claim<'_>,
    terms: &[Term<T>],
    texts: &[&str],
) -> Option<(usize, Diagnostic)> {
    let (position, slip) = vacuity_of(claim, &erase_all(terms))?;
    Some((position, Diagnostic::of_slip(Span::of_whole(texts[position]), slip)))
}

fn vacuity_of(claim: Claim<'_>, terms: &[&dyn AnyTerm]) -> Option<(usize, Slip)> {
    let (terms, proviso) = claim.expected.then(|| claim.split(terms))?;
    vacuity::warning(
        &Solver::new().timeout(VACUITY_TIME_LIMIT),
        claim.relation,
        false,
        terms,
        &proviso.ok()?,
    )
}

/// Warns of an assertion that holds for want of a trace, once for each place in the source.
#[track_caller]
pub(super) fn warn_of_vacuity(claim: Claim<'_>, terms: &[&dyn AnyTerm]) {
    static WARNED: Mutex<OrderedSet<&Location<'_>>> = Mutex::new(OrderedSet::new());
    let (place, warned) =
        (Location::caller(), || WARNED.lock().unwrap_or_else(PoisonError::into_inner));
    if warned().contains(&place) {
        return;
    }
    if let Some((_, Slip { message, help })) = vacuity_of(claim, terms)
        && warned().insert(place)
    {
        let help: String = help.iter().map(|help| format!("  help: {help}\n")).collect();
        // The test harness hides what `eprint!` writes in a test that passes.
        let _ =
            std::io::stderr().write_all(format!("warning: {place}: {message}\n{help}").as_bytes());
    }
}
