//! Arguments over declared variables: their types, and their way between text and fields.
//!
//! The compiler runs the check for the macros, and the parser for text, so the two cannot disagree.

mod check;
mod declarations;
mod explain;
mod fields;
mod infer;
mod print;
mod read;

pub(super) use check::check_in_macro;
pub(crate) use declarations::Declarations;
pub(super) use read::read;

use super::{Given, Hole};
use crate::language::typed::Declared;
use crate::state::{Sort, SortKind};
use kmt_syntax::{Exact, Joint};

/// What may stand in a place of a form that takes declared variables.
#[derive(Clone, Copy)]
pub struct TypedHole {
    pub(crate) role: Role,
    pub(crate) need: Need,
    pub(crate) variables: Declared,
}

/// All the typed holes of a form have one type, but for counts.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Role {
    Place,
    Operand,
    Values,
    Count,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Need {
    Any,
    Number,
    Boolean,
}

/// One piece of the typed arguments of a primitive, which lie one after another in postfix order.
#[derive(Clone, Copy)]
struct Node<'a> {
    given: Given<'a>,
    /// Where the part that it ends begins.
    first: usize,
    /// The type that this part has by itself.
    own: Option<Sort>,
    /// The type that it has if it meets none.
    fallback: Option<Sort>,
    /// Its value, if it is arithmetic on numbers alone.
    exact: Option<Exact>,
    has_variable: bool,
    /// The type that it turns out to have. The parts of an exact number have none.
    sort: Option<Sort>,
    may_be_array: bool,
    may_be_many: bool,
}

/// What a name is declared as.
#[derive(Clone, Copy)]
struct Named {
    variable: Option<Sort>,
    /// An enum that has it.
    member_of: Option<Sort>,
}

/// A mistake, and the node at which it shows.
type Fault<'a> = (usize, Flaw<'a>);

#[derive(Clone, Copy)]
enum Flaw<'a> {
    /// A name that is no variable, and no constant of the type that is expected.
    Undeclared(&'a str, Option<Sort>),
    /// It is both a variable and a member.
    Ambiguous(&'a str),
    Mismatch {
        expected: Sort,
        found: Sort,
    },
    /// A number where this type is expected.
    Outside(Sort),
    TooLarge,
    NoNumber(Sort),
    NoAddress(Sort),
    NoArray,
    WholeArray(Sort),
    BadIndex(Sort),
    NoPlace,
    NoConstant,
    Misplaced,
}

impl TypedHole {
    /// Whether the argument has the right layout. Its types are checked once the form is known.
    pub(super) const fn accepts(self, given: Given<'_>) -> bool {
        match given {
            Given::Test | Given::Expression(_) | Given::Joint(_) => false,
            Given::Interval
            | Given::Parts([.., Given::Joint(Joint::Range | Joint::Prefix | Joint::Set(_))]) => {
                matches!(self.role, Role::Values)
            }
            Given::Number(_) | Given::Wide(_) | Given::Address(_) | Given::Value(_) => {
                !matches!(self.role, Role::Place)
            }
            _ => true,
        }
    }
}

impl Hole {
    pub(crate) const fn typed(self) -> Option<TypedHole> {
        if let Hole::Typed(hole) = self { Some(hole) } else { None }
    }
}

impl Named {
    const NOTHING: Self = Self { variable: None, member_of: None };

    const fn among(mut variables: &[(&str, Sort)], name: &str) -> Self {
        let mut named = Self::NOTHING;
        while let [(own, sort), others @ ..] = variables {
            if super::fit::same(own, name) {
                return Self { variable: Some(*sort), member_of: None };
            } else if named.member_of.is_none() && is_member(sort.scalar(), name) {
                named.member_of = Some(sort.scalar());
            }
            variables = others;
        }
        named
    }
}

const fn is_member(sort: Sort, name: &str) -> bool {
    matches!(sort.kind(), SortKind::Enum(..)) && super::fit::is_constant_word(sort, name)
}

/// `Option::or`, for constants.
const fn or(first: Option<Sort>, second: Option<Sort>) -> Option<Sort> {
    if first.is_some() { first } else { second }
}
