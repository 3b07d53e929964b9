//! Terms: immutable trees that may share their parts.

mod chain;
mod compare;
mod operators;
mod print;
mod stack;
mod tag;
mod test;
mod traverse;

pub(crate) use chain::{Conditional, Factors};
pub(crate) use stack::TermStack;
pub(crate) use tag::{SourceId, Tag};
pub use test::Test;
pub(crate) use traverse::Address;

use crate::base::FixedState;
use crate::language::Theory;
use kmt_syntax::deep;
use smallvec::SmallVec;
use std::hash::{BuildHasher, Hash};
use std::sync::Arc;

/// A program over the theory `T`.
///
/// Write one with [`kmt!`](crate::kmt), parse one from text, or build one from a primitive with
/// `From`, `+` (choice), `*` (sequence) and [`star`](Self::star). Cloning takes constant time.
///
/// `==` compares structure; [`equiv`](crate::equiv) compares meaning. A term prints as text that
/// parses back to an equal term, with `let` for the shared or deep parts of a large one.
///
/// ```
/// use kmt::{Term, kmt};
/// use kmt_theories::IncNat;
///
/// let step: Term<IncNat> = "inc(x)".parse()?;
/// assert_eq!(step.star() * kmt!(<IncNat> x > 2), kmt!(inc(x)*; x > 2));
/// # Ok::<(), kmt::ParseError>(())
/// ```
pub struct Term<T>(Arc<Shared<T>>);

struct Shared<T> {
    kind: Kind<T>,
    hash: u64,
    is_test: bool,
}

/// Most sums and sequences are short, and a node has room for them beside the largest primitive.
type Parts<T> = SmallVec<[Term<T>; 4]>;

#[derive(Hash)]
enum Kind<T> {
    Zero,
    One,
    Tag(Tag),
    Primitive(T),
    Not(Test<T>),
    Sum(Parts<T>),
    Seq(Parts<T>),
    Star(Term<T>),
}

/// The outermost layer of a [`Term`].
#[non_exhaustive]
pub enum View<'a, T> {
    /// `0`, which has no traces.
    Zero,
    /// `1`, which does nothing.
    One,
    /// A test or action of the theory.
    Primitive(&'a T),
    /// `not a`
    Not(&'a Test<T>),
    /// `p + q + ...`, with at least two parts.
    Sum(&'a [Term<T>]),
    /// `p; q; ...`, with at least two parts.
    Seq(&'a [Term<T>]),
    /// `p*`
    Star(&'a Term<T>),
}

/// A nested sum or sequence is spliced in up to this length. Longer ones stay shared, or
/// doubling a term a hundred times would not end.
const FLATTEN_UP_TO: usize = 16;

// The constructors never drop a primitive, not even in `0; p`: a witness must give every variable
// that the user wrote. The engines simplify further on their own copy.
impl<T: Theory> Term<T> {
    fn new(kind: Kind<T>, is_test: bool) -> Self {
        let hash = FixedState.hash_one(&kind);
        Self(Arc::new(Shared { kind, hash, is_test }))
    }

    /// `0`, which has no traces.
    pub fn zero() -> Self {
        Self::new(Kind::Zero, true)
    }

    /// `1`, which does nothing.
    pub fn one() -> Self {
        Self::new(Kind::One, true)
    }

    /// The choice among `parts`; of none, `0`.
    pub fn sum(parts: impl IntoIterator<Item = Self>) -> Self {
        Self::sum_of(&mut parts.into_iter() as &mut dyn Iterator<Item = Self>)
    }

    /// Its callers have two types of iterator, and so it is compiled only twice.
    fn sum_of(parts: impl Iterator<Item = Self>) -> Self {
        let mut parts = flatten(parts, |kind| match kind {
            Kind::Zero => Some(&[]),
            Kind::Sum(inner) => Some(inner),
            _ => None,
        });
        parts.dedup();
        Self::join(parts, Self::zero, Kind::Sum)
    }

    /// The sequence of `parts`; of none, `1`.
    pub fn seq(parts: impl IntoIterator<Item = Self>) -> Self {
        Self::seq_of(&mut parts.into_iter() as &mut dyn Iterator<Item = Self>)
    }

    fn seq_of(parts: impl Iterator<Item = Self>) -> Self {
        let parts = flatten(parts, |kind| match kind {
            Kind::One => Some(&[]),
            Kind::Seq(inner) => Some(inner),
            _ => None,
        });
        Self::join(parts, Self::one, Kind::Seq)
    }

    fn join(mut parts: Parts<T>, unit: fn() -> Self, kind: fn(Parts<T>) -> Kind<T>) -> Self {
        if parts.len() < 2 {
            return parts.pop().unwrap_or_else(unit);
        }
        let is_test = parts.iter().all(Self::is_test);
        Self::new(kind(parts), is_test)
    }

    /// `self*`: any number of repetitions.
    #[must_use]
    pub fn star(&self) -> Self {
        match self.0.kind {
            Kind::Zero | Kind::One => Self::one(),
            Kind::Star(_) => self.clone(),
            _ => Self::new(Kind::Star(self.clone()), false),
        }
    }

    /// `if guard { then } else { otherwise }`, which is `guard; then + not guard; otherwise`.
    pub fn if_else(guard: Test<T>, then: Self, otherwise: Self) -> Self {
        let negation = !&guard;
        guard * then + negation * otherwise
    }

    /// `while guard { body }`, which is `(guard; body)*; not guard`.
    pub fn while_loop(guard: Test<T>, body: Self) -> Self {
        let negation = !&guard;
        (guard * body).star() * negation
    }
}

fn flatten<T>(
    parts: impl Iterator<Item = Term<T>>,
    inner: fn(&Kind<T>) -> Option<&[Term<T>]>,
) -> Parts<T> {
    let mut flat = Parts::with_capacity(parts.size_hint().0);
    for part in parts {
        match inner(&part.0.kind) {
            Some(inner) if inner.len() <= FLATTEN_UP_TO => {
                inner.iter().for_each(|it| flat.push(it.clone()))
            }
            _ => flat.push(part),
        }
    }
    flat
}

impl<T> Term<T> {
    /// The outermost layer, for inspection. Parts may be shared, so a walk that does not
    /// remember where it has been can take exponential time.
    pub fn view(&self) -> View<'_, T> {
        match &self.0.kind {
            Kind::Zero => View::Zero,
            Kind::One | Kind::Tag(_) => View::One,
            Kind::Primitive(primitive) => View::Primitive(primitive),
            Kind::Not(test) => View::Not(test),
            Kind::Sum(parts) => View::Sum(parts),
            Kind::Seq(parts) => View::Seq(parts),
            Kind::Star(body) => View::Star(body),
        }
    }

    pub(crate) fn tag(&self) -> Option<Tag> {
        if let Kind::Tag(tag) = self.0.kind { Some(tag) } else { None }
    }

    /// Whether it has no action and no iteration.
    pub fn is_test(&self) -> bool {
        self.0.is_test
    }

    /// The same term as a test, if it is one.
    pub fn to_test(&self) -> Option<Test<T>> {
        self.is_test().then(|| Test(self.clone()))
    }
}

impl<T: Theory> From<T> for Term<T> {
    fn from(primitive: T) -> Self {
        let is_test = primitive.is_test();
        Self::new(Kind::Primitive(primitive), is_test)
    }
}

impl<T> Clone for Term<T> {
    fn clone(&self) -> Self {
        Self(Arc::clone(&self.0))
    }
}

impl<T> Drop for Shared<T> {
    fn drop(&mut self) {
        let kind = std::mem::replace(&mut self.kind, Kind::Zero);
        deep(|| drop(kind));
    }
}
