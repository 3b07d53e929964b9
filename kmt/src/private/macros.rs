//! The macros. Each passes `$crate` to a procedural macro, so they work if the crate is renamed.

/// Writes a [`Term`](crate::Term) inline. Every mistake in it is a compile error.
///
/// The input is an optional theory in angle brackets, then a term. `#name` and `#(expr)` splice in
/// a number, a `bool`, a [`Var`](crate::Var) or string, an address, a value of any
/// [`Domain`](trait@crate::Domain), an operand, a place or values of [`typed`](crate::typed), a
/// [`Test`](crate::Test) or a [`Term`](crate::Term), by reference.
///
/// ```
/// use kmt::{Term, kmt};
/// use kmt_theories::IncNat;
///
/// let limit = 10;
/// let step: Term<IncNat> = kmt!(x += 2);
/// let count = kmt!(<IncNat> while x < #limit { #step });
/// assert_eq!(count.to_string(), "(x < 10; x += 2)*; x >= 10");
/// ```
///
/// When the theory is named, `cargo check` reports the mistakes. When it is inferred, or mentions a
/// type parameter, some show only in `cargo build`. A macro cannot see which names are type
/// parameters: it takes `Self` and names of one or two characters to be, and any other must be
/// marked, as in `kmt!(<impl Ltlf<Base>> ...)`.
///
/// # Panics
///
/// If a spliced number is negative or out of its field's range.
#[macro_export]
macro_rules! kmt {
    ($($input:tt)*) => { $crate::__private::expand!($crate term $($input)*) };
}

/// Like [`kmt!`], but writes a [`Test`](crate::Test). An action in it is a compile error.
///
/// ```
/// let small = kmt::kmt_test!(<kmt_theories::IncNat> x < 3; not y = 0);
/// assert_eq!((!small).to_string(), "not (x < 3; y != 0)");
/// ```
#[macro_export]
macro_rules! kmt_test {
    ($($input:tt)*) => { $crate::__private::expand!($crate test $($input)*) };
}

/// Asserts that two terms are equivalent.
///
/// Like all the assertions, it takes terms as [`kmt!`] does, then any hypotheses after `given`, and
/// then an optional message as `assert_eq!` does. On failure it prints the terms and the witness. An
/// error or an unknown verdict is a failure too.
///
/// ```
/// # use {kmt::assert_equiv, kmt_theories::IncNat};
/// assert_equiv!(<IncNat> inc(x); x > 0, inc(x), "{} is never 0 after inc", "x");
/// assert_equiv!(<kmt_theories::Free> p; while a? { q }, p given empty(p; a?));
/// ```
#[macro_export]
macro_rules! assert_equiv {
    ($($input:tt)*) => { $crate::__private::expand!($crate equiv $($input)*) };
}

/// Asserts that two terms are not equivalent. See [`assert_equiv!`].
///
/// ```
/// kmt::assert_not_equiv!(<kmt_theories::BitVec> b := T; b := T, b := T);
/// ```
#[macro_export]
macro_rules! assert_not_equiv {
    ($($input:tt)*) => { $crate::__private::expand!($crate not_equiv $($input)*) };
}

/// Asserts that two terms compute the same thing: see [`Solver::same`](crate::Solver::same). Its
/// input and its report are those of [`assert_equiv!`], but it takes `only` in place of `given`.
///
/// ```
/// kmt::assert_same!(<kmt_theories::IncNat> x := 1; y := 2, y := 2; x := 1);
/// kmt::assert_same!(<kmt_theories::IncNat> t := 7; x := 1; y := 2, y := 2; x := 1 only x, y);
/// ```
#[macro_export]
macro_rules! assert_same {
    ($($input:tt)*) => { $crate::__private::expand!($crate same $($input)*) };
}

/// Asserts that one of two terms has a result that the other lacks. See [`assert_same!`].
///
/// ```
/// kmt::assert_not_same!(<kmt_theories::IncNat> inc(x); x *= 2, x *= 2; inc(x));
/// ```
#[macro_export]
macro_rules! assert_not_same {
    ($($input:tt)*) => { $crate::__private::expand!($crate not_same $($input)*) };
}

/// Asserts that every result of the first term is a result of the second. See [`assert_same!`].
///
/// ```
/// kmt::assert_refines!(<kmt_theories::BitVec> b := F; b := T, b := T + b := F);
/// ```
#[macro_export]
macro_rules! assert_refines {
    ($($input:tt)*) => { $crate::__private::expand!($crate refines $($input)*) };
}

/// Asserts that every trace of the first term is a trace of the second. See [`assert_equiv!`].
///
/// ```
/// kmt::assert_included!(<kmt_theories::Free> p; p, p*);
/// ```
#[macro_export]
macro_rules! assert_included {
    ($($input:tt)*) => { $crate::__private::expand!($crate included $($input)*) };
}

/// Asserts that a term has no trace. See [`assert_equiv!`].
///
/// ```
/// kmt::assert_empty!(<kmt_theories::IncNat> x := 0; (x += 2)*; x = 5);
/// ```
#[macro_export]
macro_rules! assert_empty {
    ($($input:tt)*) => { $crate::__private::expand!($crate empty $($input)*) };
}

/// Asserts that a term has a trace. See [`assert_equiv!`].
///
/// ```
/// kmt::assert_not_empty!(<kmt_theories::IncNat> x := 0; (x += 2)*; x = 6);
/// ```
#[macro_export]
macro_rules! assert_not_empty {
    ($($input:tt)*) => { $crate::__private::expand!($crate not_empty $($input)*) };
}

/// Asserts a Hoare triple: a precondition, a term and a postcondition. See [`assert_equiv!`].
///
/// ```
/// kmt::assert_hoare!(<kmt_theories::IncNat> i < 50, while i < 100 { i += 1; j += 2 }, j > 100);
/// ```
#[macro_export]
macro_rules! assert_hoare {
    ($($input:tt)*) => { $crate::__private::expand!($crate hoare $($input)*) };
}
