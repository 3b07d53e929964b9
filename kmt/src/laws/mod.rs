//! Checks a theory's laws on samples.
//!
//! Only `subject` is generic in the theory. A new sort gets its samples in `values`, a new kind of
//! argument in `pattern`, and an action's meaning is read in `checks` alone.

mod boundaries;
mod caution;
mod checks;
mod combine;
mod inferred;
mod inventory;
mod pattern;
mod probe;
mod small;
mod subject;
mod typed;
mod values;
mod violation;

pub use violation::{Law, LawViolation};

use crate::language::Theory;
use subject::Subject;

/// Checks the laws that the engines rely on, and reports the smallest sample that breaks one.
///
/// It builds primitives from every spelling, with several variable names, and tries them on states:
///
/// 1. with small numbers;
/// 2. with every value of a type that has at most 65,536, though several actions on so large a type
///    share that many values among them;
/// 3. at the boundaries and beside them: each type's ends, the literals and const parameters of a
///    derived theory, the constants in a pushback, and the values that actions produce or single out.
///
/// A pushback that the engines infer is exact wherever it exists, so it gets only a few samples.
///
/// Passing is strong evidence, not proof. A theory gets the same samples on every run, except that
/// one whose code slows down as its constants grow gets large ones only as far as it stays quick.
///
/// # Panics
///
/// If the theory panics on a small sample. On any other, a panic is caught and the sample passed
/// over, since a query would be as loud. The exception is [`Law::Overflow`]. The ends of 64-bit
/// types are tried only in a debug build, where code that overflows there panics and is passed over.
/// To keep those panics off the terminal, the first call wraps the panic hook.
///
/// ```
/// kmt::check_laws::<kmt_theories::BitVec>().unwrap();
/// ```
pub fn check_laws<T: Theory>() -> Result<(), LawViolation> {
    check(Subject::of::<T>())
}

fn check(subject: &'static Subject) -> Result<(), LawViolation> {
    let patterns = pattern::all(subject);
    small::check(&patterns)?;
    boundaries::check(subject, &patterns)
}
