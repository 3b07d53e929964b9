//! The queries as plain functions.

use super::{Solver, Verdict};
use crate::base::Error;
use crate::engine::NormalForm;
use crate::language::{Term, Test, Theory};

/// Whether `p` and `q` compute the same thing, with the default [`Solver`]. See [`Solver::same`].
///
/// ```
/// use kmt::kmt;
/// use kmt_theories::IncNat;
///
/// assert!(kmt::same(&kmt!(<IncNat> inc(x); inc(x)), &kmt!(x += 2))?.holds());
/// # Ok::<(), kmt::Error>(())
/// ```
pub fn same<T: Theory>(p: &Term<T>, q: &Term<T>) -> Result<Verdict<T>, Error> {
    Solver::new().same(p, q)
}

/// Whether every result of `p` is a result of `q`, with the default [`Solver`].
pub fn refines<T: Theory>(p: &Term<T>, q: &Term<T>) -> Result<Verdict<T>, Error> {
    Solver::new().refines(p, q)
}

/// Whether `p` and `q` have the same traces, with the default [`Solver`].
pub fn equiv<T: Theory>(p: &Term<T>, q: &Term<T>) -> Result<Verdict<T>, Error> {
    Solver::new().equiv(p, q)
}

/// Whether every trace of `p` is a trace of `q`, with the default [`Solver`].
pub fn included<T: Theory>(p: &Term<T>, q: &Term<T>) -> Result<Verdict<T>, Error> {
    Solver::new().included(p, q)
}

/// Whether `p` has no trace, with the default [`Solver`].
pub fn empty<T: Theory>(p: &Term<T>) -> Result<Verdict<T>, Error> {
    Solver::new().empty(p)
}

/// Whether every trace of `p` that starts in `pre` ends in `post`, with the default [`Solver`].
pub fn hoare<T: Theory>(pre: &Test<T>, p: &Term<T>, post: &Test<T>) -> Result<Verdict<T>, Error> {
    Solver::new().hoare(pre, p, post)
}

/// The paper's normal form of `p`, with the default [`Solver`].
pub fn normalize<T: Theory>(p: &Term<T>) -> Result<NormalForm<T>, Error> {
    Solver::new().normalize(p)
}

/// The weakest liberal precondition of `post` under `p`, with the default [`Solver`].
///
/// ```
/// use kmt::{kmt, kmt_test};
/// use kmt_theories::IncNat;
///
/// let count = kmt!(<IncNat> while i < 100 { i += 1; j += 2 });
/// assert_eq!(kmt::wp(&count, &kmt_test!(i = 100))?.to_string(), "i <= 100");
/// # Ok::<(), kmt::Error>(())
/// ```
pub fn wp<T: Theory>(p: &Term<T>, post: &Test<T>) -> Result<Test<T>, Error> {
    Solver::new().wp(p, post)
}

/// The strongest postcondition of `pre` under `p`, with the default [`Solver`].
///
/// ```
/// use kmt::{kmt, kmt_test};
/// use kmt_theories::IncNat;
///
/// let count = kmt!(<IncNat> while i < 100 { inc(i) });
/// assert_eq!(kmt::sp(&kmt_test!(i < 50), &count)?.to_string(), "i = 100");
/// # Ok::<(), kmt::Error>(())
/// ```
pub fn sp<T: Theory>(pre: &Test<T>, p: &Term<T>) -> Result<Test<T>, Error> {
    Solver::new().sp(pre, p)
}

/// The starts from which `p` and `q` have different results, with the default [`Solver`].
///
/// ```
/// use kmt::kmt;
/// use kmt_theories::IncNat;
///
/// let starts = kmt::where_differ(&kmt!(<IncNat> x *= 2), &kmt!(x += 7))?;
/// assert_eq!(starts.to_string(), "x != 7");
/// # Ok::<(), kmt::Error>(())
/// ```
pub fn where_differ<T: Theory>(p: &Term<T>, q: &Term<T>) -> Result<Test<T>, Error> {
    Solver::new().where_differ(p, q)
}
