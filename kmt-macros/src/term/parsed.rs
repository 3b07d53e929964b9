//! A macro's term as postfix steps and primitives.

use super::lets::Place;
use kmt_syntax::rust::Source;
use kmt_syntax::{Addition, Atom, Flow, Mark, Operator, Span, TestRole};
use std::borrow::Cow;
use std::collections::BTreeSet;
use std::hash::Hash;

pub(super) struct Parsed<'a> {
    pub(super) source: &'a Source,
    pub(super) steps: Vec<Step>,
    pub(super) primitives: Vec<Primitive<'a>>,
    /// Each splice that is a term, and whether it must be a test.
    pub(super) terms: Vec<(usize, bool)>,
    /// Each `+ 0` or `+ 1` that may read as arithmetic, with the index of the primitive before it.
    pub(super) additions: Vec<(usize, Addition<'a>)>,
    /// Each word such as `break` that stands in a loop.
    pub(super) jumps: Vec<JumpWord>,
}

/// A word that would be a jump in other languages.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum JumpWord {
    /// The primitive with this index.
    Primitive(usize),
    Let(Span),
}

/// The steps of `kmt::__private::Step`.
pub(super) enum Step {
    Constant(bool),
    Primitive(usize),
    Splice(usize),
    Bind,
    Bound(usize),
    BoundTest(usize),
    Combine(Operator),
    WordOrJump(usize, Mark),
    Flow(Flow),
}

pub(super) struct Primitive<'a> {
    pub(super) span: Span,
    pub(super) key: u64,
    pub(super) head: String,
    /// In standard layout, for messages.
    pub(super) text: String,
    pub(super) sides: Vec<&'a str>,
    pub(super) arguments: Vec<Argument<'a>>,
    pub(super) role: Option<TestRole>,
    /// The places at which a `let` that has it is an argument. It must be a test if one takes a test.
    pub(super) places: BTreeSet<Place>,
    /// Each argument that has the name of a loop, and the error if a test belongs there.
    pub(super) loops: Vec<(usize, String)>,
    /// Each word that is a `let` name, with the position of its argument.
    pub(super) let_names: Vec<(usize, String)>,
    /// The call and the position at which it is part of an [`Atom::Either`].
    pub(super) within: Option<(String, usize)>,
    pub(super) loose_sides: Vec<LooseSide<'a>>,
    /// Whether it is a jump if the theory has no such word.
    pub(super) may_jump: bool,
    /// If it has an index: its key and its arguments where each `a[i]` is one.
    pub(super) folded: Option<(u64, Vec<Argument<'a>>)>,
}

impl Primitive<'_> {
    /// What two primitives must agree on to share their generated code.
    pub(super) fn identity(&self) -> impl Eq + Hash {
        let form = (self.key, &self.sides, &self.arguments, self.may_jump);
        (form, &self.role, &self.places, &self.loops, &self.within, &self.loose_sides)
    }
}

/// Arithmetic without parentheses beside a primitive, which is an error if that takes expressions.
#[derive(PartialEq, Eq, Hash)]
pub(super) struct LooseSide<'a> {
    pub(super) is_last: bool,
    pub(super) neighbours: Vec<Atom<'a>>,
    pub(super) message: String,
}

#[derive(PartialEq, Eq, Hash)]
pub(super) enum Argument<'a> {
    Atom(Atom<'a>),

    /// A word that names the `let` with this index. It stands for that only where a test belongs.
    Bound(Cow<'a, str>, usize),
}

impl<'a> Argument<'a> {
    /// The bare words in it.
    pub(super) fn words(&self) -> BTreeSet<&str> {
        match self {
            Argument::Bound(word, _) => BTreeSet::from([&**word]),
            Argument::Atom(atom) => atom.words().collect(),
        }
    }

    /// The index of each splice in it.
    pub(super) fn splices(&self) -> impl Iterator<Item = usize> {
        let atom = match self {
            Argument::Atom(atom) => Some(atom),
            Argument::Bound(..) => None,
        };
        let atoms = atom.into_iter().flat_map(Atom::with_parts);
        atoms.filter_map(|atom| if let Atom::Splice(index) = atom { Some(*index) } else { None })
    }
}
