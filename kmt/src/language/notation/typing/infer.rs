//! From the leaves up: the type that each part has by itself.

use super::super::fit::is_constant_word;
use super::{Fault, Flaw, Given, Named, Node, or};
use crate::state::{Sort, SortKind};
use kmt_syntax::{Exact, Joint, Op};

pub(super) const BOOL: Sort = Sort(SortKind::Bool);

impl<'a> Given<'a> {
    /// The name that it may be. `T` and `F` are none.
    pub(super) const fn name(self) -> Option<&'a str> {
        match self {
            Given::Word(word) | Given::Bound(word) if !is_constant_word(BOOL, word) => Some(word),
            Given::Quoted(text, _) => Some(text),
            _ => None,
        }
    }
}

impl<'a> Node<'a> {
    pub(super) const EMPTY: Self = Self::new(Given::Unknown, Named::NOTHING);

    pub(super) const fn new(given: Given<'a>, named: Named) -> Self {
        let (own, fallback) = match given {
            Given::Quoted(_, Some(spelt)) => {
                (named.variable, or(named.member_of, Some(Sort(SortKind::Address(spelt.family)))))
            }
            _ if given.name().is_some() => (named.variable, named.member_of),
            Given::Word(_) | Given::Bound(_) => (Some(BOOL), None),
            Given::Address(family) => (Some(Sort(SortKind::Address(family))), None),
            Given::Value(sort) if sort.least().is_none() => (Some(sort), None),
            Given::Operand(sort) => (sort, None),
            _ => (None, None),
        };
        let exact = match given {
            Given::Number(number) => Some(Exact::of(number)),
            Given::Wide(Some(number)) => Some(Exact::new(false, number)),
            _ => None,
        };
        let has_variable = named.variable.is_some() || matches!(given, Given::Operand(_));
        Self {
            given,
            first: 0,
            own,
            fallback,
            exact,
            has_variable,
            sort: None,
            may_be_array: false,
            may_be_many: false,
        }
    }
}

/// The node that ends the part before the one that ends at `at`.
pub(super) const fn before(nodes: &[Node<'_>], at: usize) -> usize {
    nodes[at].first.wrapping_sub(1)
}

pub(super) const fn infer<'a>(nodes: &mut [Node<'a>]) -> Result<(), Fault<'a>> {
    let mut at = 0;
    while at < nodes.len() {
        nodes[at].first = at;
        match nodes[at].given {
            Given::Wide(None) => return Err((at, Flaw::TooLarge)),
            Given::Joint(joint) => match join(nodes, at, joint) {
                Ok(node) => nodes[at] = node,
                Err(flaw) => return Err((at, flaw)),
            },
            _ => {}
        }
        at += 1;
    }
    Ok(())
}

const fn join<'a>(nodes: &[Node<'a>], at: usize, joint: Joint) -> Result<Node<'a>, Flaw<'a>> {
    let (mut node, mut position) = (nodes[at], joint.arity());
    while position > 0 {
        let part = nodes[node.first - 1];
        position -= 1;
        let shares_type = match joint {
            Joint::Operator(Op::Shl | Op::Shr) | Joint::Prefix => position == 0,
            Joint::Operator(Op::Select) => position > 0,
            _ => true,
        };
        if shares_type {
            (node.own, node.fallback) = (or(part.own, node.own), or(part.fallback, node.fallback));
        }
        (node.first, node.has_variable) = (part.first, node.has_variable || part.has_variable);
    }
    let Joint::Operator(operator) = joint else { return Ok(node) };
    let last = nodes[at - 1];
    let first = if operator.arity() == 1 { last } else { nodes[before(nodes, at - 1)] };
    match (operator, first.exact, last.exact) {
        (Op::Index, ..) => match (first.own, first.given.name()) {
            (Some(sort), _) if let Some((element, _)) = sort.row() => node.own = Some(element),
            (None, Some(name)) => return Err(Flaw::Undeclared(name, None)),
            _ => return Err(Flaw::NoArray),
        },
        // It reads as a prefix, and nobody means to divide.
        (Op::Div, _, Some(_))
            if !first.has_variable
                && matches!(or(first.own, first.fallback), Some(Sort(SortKind::Address(_)))) =>
        {
            return Err(Flaw::Misplaced);
        }
        (Op::Cast(scalar), ..) => node.own = Some(Sort::of_scalar(scalar)),
        // The complement of a number depends on its type.
        (Op::Select | Op::Not, ..) => {}
        _ if !operator.is_arithmetic() => node.own = Some(BOOL),
        (Op::Neg, _, Some(number)) => node.exact = Some(number.negated()),
        (_, Some(left), Some(right)) => match left.apply(operator, right) {
            None => return Err(Flaw::TooLarge),
            result => node.exact = result,
        },
        _ => {}
    }
    Ok(node)
}
