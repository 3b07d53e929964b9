//! Which arguments fit which holes.

use super::operand::is_written_range;
use super::{Given, Hole};
pub(super) use crate::state::same_text as same;
use crate::state::{Sort, SortKind};
use kmt_syntax::{Family, Joint, Op};

/// The largest constant in the language.
pub(crate) const MAX_CONSTANT: u64 = i64::MAX as u64;

/// What an argument can turn out to be, as far as warnings care.
#[derive(Clone, Copy)]
pub enum Reading {
    /// A variable, or an expression, whose names are variables.
    Variable,
    /// A number, or a variable that may hold one.
    Number,
    /// A quoted name, where a number or an address would fit too.
    QuotedConstant,
    /// A bare word that stands for itself, in such a place.
    BareConstant,
    /// A bare word that stands for itself, where any other would fit too.
    BareName,
}

impl Hole {
    pub(super) const fn accepts(self, given: Given<'_>) -> bool {
        match (self, given) {
            (Hole::Word(_), Given::Unknown) => false,
            (_, Given::Unknown) => true,
            (Hole::Typed(hole), _) => hole.accepts(given),
            (Hole::Word(word), Given::Word(found) | Given::Bound(found)) => same(word, found),
            (Hole::Var, Given::Word(word) | Given::Bound(word)) => !is_keyword_bool(word),
            (Hole::Var, Given::Quoted(..) | Given::Name | Given::Var) => true,
            (Hole::Const(sort), given) => is_constant(sort, given),
            (Hole::Expr(sort), given) => Hole::Var.accepts(given) || is_constant(sort, given),
            (Hole::Test, Given::Word(_) | Given::Bound(_) | Given::Number(0 | 1) | Given::Test) => {
                true
            }
            (Hole::Interval, Given::Interval) => true,
            (Hole::Interval, Given::Parts(&[low, high, Given::Joint(Joint::Range)])) => {
                match (low.number(), high.number()) {
                    (Some(low), Some(high)) => is_written_range(low, high),
                    _ => false,
                }
            }
            (Hole::Interval, Given::Parts(&[address, length, Given::Joint(Joint::Prefix)])) => {
                matches!(address, Given::Address(Family::Ipv4) | Given::Unknown)
                    && matches!(length.number(), Some(0..=32))
            }
            (Hole::Expression(sort), Given::Expression(found)) => sort.is(found),
            (Hole::Expression(_), Given::Parts(parts)) => self.first_misfit(parts).is_none(),
            (Hole::Expression(_), Given::Joint(joint)) => {
                matches!(joint, Joint::Operator(it) if it.is_arithmetic())
            }
            // So that `b = T` is the booleans' beside any theory of expressions.
            (Hole::Expression(_), Given::Word(word) | Given::Bound(word)) => {
                !is_constant_word(Sort(SortKind::Bool), word)
            }
            (Hole::Expression(_), _) if let Some(number) = given.number() => {
                matches!(self.largest(), Some(it) if self.smallest() <= number && number <= it as i128)
            }
            (Hole::Expression(_), _) => Hole::Var.accepts(given),
            _ => false,
        }
    }

    /// The first part of an expression that it refuses.
    const fn first_misfit<'a>(self, mut parts: &[Given<'a>]) -> Option<Given<'a>> {
        loop {
            parts = match parts {
                // The type has no 128 to negate, but it has -128.
                [Given::Number(number), Given::Joint(Joint::Operator(Op::Neg)), others @ ..]
                    if number.wrapping_neg() == self.smallest() =>
                {
                    others
                }
                [first, others @ ..] if self.accepts(*first) => others,
                [first, ..] => return Some(*first),
                [] => return None,
            };
        }
    }

    /// Whether a number in an argument that it refuses is to blame.
    pub(super) const fn is_exceeded_by(self, given: Given<'_>) -> bool {
        match (self, given) {
            (_, Given::Number(_) | Given::Wide(_)) => {
                self.largest().is_some() && !self.accepts(given)
            }
            (Hole::Interval, Given::Parts(&[low, high, Given::Joint(Joint::Range)])) => {
                low.number().is_some() && high.number().is_some()
            }
            (
                Hole::Expression(_),
                Given::Parts([.., Given::Joint(Joint::Range | Joint::Prefix | Joint::Set(_))]),
            ) => false,
            (Hole::Expression(_), Given::Parts(parts)) => {
                matches!(self.first_misfit(parts), Some(it) if self.is_exceeded_by(it))
            }
            _ => false,
        }
    }

    /// Whether an argument that it accepts is read that way.
    pub(super) const fn reads(self, given: Given<'_>, reading: Reading) -> bool {
        let is_variable = match (self, given) {
            (Hole::Expr(sort), Given::Word(word)) => !is_constant_word(sort, word),
            (Hole::Expr(sort), Given::Quoted(text, _)) => sort.compound_index(text).is_none(),
            (
                Hole::Var | Hole::Expr(_) | Hole::Expression(_),
                Given::Word(_) | Given::Quoted(..) | Given::Name,
            )
            | (Hole::Expression(_), Given::Parts(_))
            | (Hole::Typed(_), Given::Word(_) | Given::Parts(_)) => true,
            _ => false,
        };
        let takes_any_constant = self.takes_any_constant();
        match reading {
            Reading::Variable => is_variable,
            Reading::Number => {
                !matches!(self, Hole::Expression(_))
                    && self.largest().is_some()
                    && (is_variable || matches!(given, Given::Number(_)))
            }
            Reading::QuotedConstant => {
                takes_any_constant && matches!(given, Given::Quoted(..) | Given::Name)
            }
            Reading::BareConstant => {
                takes_any_constant && !is_variable && matches!(given, Given::Word(_))
            }
            Reading::BareName => matches!(
                (self, given),
                (Hole::Const(Sort(SortKind::Names | SortKind::Constants)), Given::Word(_))
            ),
        }
    }

    /// Whether numbers, addresses and names all fit, so that one can be written for another.
    pub(super) const fn takes_any_constant(self) -> bool {
        matches!(
            self,
            Hole::Const(Sort(SortKind::Constants)) | Hole::Expr(Sort(SortKind::Constants))
        )
    }

    /// The largest number that it accepts, if it accepts numbers as such.
    pub(super) const fn largest(self) -> Option<u64> {
        let (Hole::Const(sort) | Hole::Expr(sort) | Hole::Expression(sort)) = self else {
            return None;
        };
        match sort.kind() {
            SortKind::UpTo(max) if matches!(self, Hole::Expression(_)) => Some(max),
            SortKind::UpTo(max) | SortKind::Signed(max) if max <= MAX_CONSTANT => Some(max),
            SortKind::UpTo(_) | SortKind::Naturals | SortKind::Constants => Some(MAX_CONSTANT),
            _ => None,
        }
    }

    /// The smallest number that it accepts, if it has a [largest](Self::largest).
    pub(super) const fn smallest(self) -> i128 {
        match self {
            Hole::Const(sort) | Hole::Expr(sort) | Hole::Expression(sort)
                if let Some(least) = sort.least() =>
            {
                least
            }
            _ => 0,
        }
    }
}

impl Given<'_> {
    /// The number, or 0 for a splice that may be one: only a run can tell which.
    const fn number(self) -> Option<i128> {
        match self {
            Given::Number(number) => Some(number),
            Given::Wide(_) => Some(i128::MAX),
            Given::Value(sort) if sort.least().is_some() => Some(0),
            Given::Unknown => Some(0),
            _ => None,
        }
    }
}

const fn is_constant(sort: Sort, given: Given<'_>) -> bool {
    use SortKind::{Constants, Names};
    match (sort.kind(), given) {
        (_, Given::Number(number)) => match Hole::Const(sort).largest() {
            Some(largest) => Hole::Const(sort).smallest() <= number && number <= largest as i128,
            None => false,
        },
        (Names | Constants, Given::Word(_) | Given::Bound(_) | Given::Quoted(..) | Given::Name) => {
            true
        }
        (_, Given::Quoted(text, _)) => sort.compound_index(text).is_some(),
        (_, Given::Word(word) | Given::Bound(word)) => is_constant_word(sort, word),
        (Constants, Given::Address(Family::Ipv4)) => true,
        (_, Given::Value(found)) => takes_values_of(sort, found),
        _ => false,
    }
}

/// Whether a value of the sort `found` may be spliced where one of `expected` belongs. Only a run
/// can tell whether a number is in range. An integer with no suffix is an `i32`, and fits anywhere.
const fn takes_values_of(expected: Sort, found: Sort) -> bool {
    use SortKind::{
        Bool, Compound, Constants, Enum, Map, Names, Naturals, Opaque, Set, Signed, UpTo,
    };
    match (expected.kind(), found.kind()) {
        (Bool, Bool) | (Opaque, Opaque) | (Names | Constants, Names) | (Constants, Constants) => {
            true
        }
        (Naturals | UpTo(_) | Signed(_) | Constants, Naturals | UpTo(_) | Signed(_)) => true,
        (Compound(..), Compound(..)) => expected.is(found),
        (Enum(expected, _), Enum(found, _)) => same(expected, found),
        (Set(expected), Set(found)) => takes_values_of(*expected, *found),
        (Map(keys, values), Map(found_keys, found_values)) => {
            takes_values_of(*keys, *found_keys) && takes_values_of(*values, *found_values)
        }
        _ => false,
    }
}

/// Whether `word` is one of the few values of `sort`, and so no variable.
pub(super) const fn is_constant_word(sort: Sort, word: &str) -> bool {
    let mut words: &[&str] = match sort.kind() {
        SortKind::Bool | SortKind::Opaque => &["T", "F", "true", "false"],
        SortKind::Enum(_, variants) => variants,
        SortKind::Compound(_, variants) => return matches!(variants.fields_of(word), Some([])),
        _ => &[],
    };
    while let [first, others @ ..] = words {
        if same(first, word) {
            return true;
        }
        words = others;
    }
    false
}

pub(super) const fn is_keyword_bool(word: &str) -> bool {
    matches!(word.as_bytes(), b"true" | b"false")
}
