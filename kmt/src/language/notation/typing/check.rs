//! From the roots down: the type that each part must have.

use super::super::fit::same;
use super::super::message::Message;
use super::infer::{BOOL, before, infer};
use super::{Fault, Flaw, Given, Hole, Named, Need, Node, Role, is_member, or};
use crate::state::{Sort, SortKind, WordType};
use kmt_syntax::{Joint, Op};

macro_rules! attempt {
    ($result:expr) => {
        if let Err(error) = $result {
            return Err(error);
        }
    };
}

/// What is wrong with the types in a primitive, whose arguments have at most `K` pieces. With a
/// splice that may be a variable, only a run can tell.
pub(in crate::language::notation) const fn check_in_macro<const K: usize>(
    holes: &[Hole],
    arguments: &[Given<'_>],
    text: &str,
) -> Option<Message> {
    let (mut nodes, mut count, mut position, mut declared) = ([Node::EMPTY; K], 0, 0, None);
    while position < holes.len() {
        let mut pieces = match (holes[position].typed(), &arguments[position]) {
            (None, _) => &[],
            (Some(_), Given::Parts(parts)) => *parts,
            (Some(_), single) => std::slice::from_ref(single),
        };
        while let ([given, others @ ..], Some(hole)) = (pieces, holes[position].typed()) {
            declared = hole.variables;
            nodes[count] = match (given, given.name(), declared) {
                (Given::Unknown | Given::Name | Given::Var | Given::Operand(_), ..) => return None,
                (_, Some(name), Some(variables)) => {
                    Node::new(*given, Named::among(variables, name))
                }
                _ => Node::new(*given, Named::NOTHING),
            };
            (pieces, count) = (others, count + 1);
        }
        position += 1;
    }
    match check(holes, nodes.split_at_mut(count).0) {
        Ok(()) => None,
        Err((_, flaw)) => Some(flaw.explain(text, declared, true)),
    }
}

/// Gives each node its sort.
pub(super) const fn check<'a>(holes: &[Hole], nodes: &mut [Node<'a>]) -> Result<(), Fault<'a>> {
    attempt!(infer(nodes));
    let (mut position, mut root, mut common) =
        (holes.len(), nodes.len().wrapping_sub(1), Node::EMPTY);
    while position > 0 {
        position -= 1;
        if let Some(hole) = holes[position].typed() {
            if !matches!(hole.role, Role::Count) {
                common = meeting(nodes[root], common);
            }
            root = before(nodes, root);
        }
    }
    (position, root) = (holes.len(), nodes.len().wrapping_sub(1));
    while position > 0 {
        position -= 1;
        if let Some(hole) = holes[position].typed() {
            let (node, sort) = (nodes[root], alone(common));
            let sort = if let Role::Count = hole.role { of_count(node, sort) } else { sort };
            (nodes[root].sort, nodes[root].may_be_many) =
                (Some(sort), matches!(hole.role, Role::Values));
            if let Err(flaw) = fills(node, hole.role, hole.need, sort) {
                return Err((root, flaw));
            }
            root = before(nodes, root);
        }
    }
    let mut at = nodes.len();
    while at > 0 {
        at -= 1;
        if let Some(sort) = nodes[at].sort
            && let Err(flaw) = expect(nodes, at, sort)
        {
            return Err((at, flaw));
        }
    }
    Ok(())
}

const fn fills(node: Node<'_>, role: Role, need: Need, sort: Sort) -> Result<(), Flaw<'_>> {
    match (role, node.given) {
        (Role::Place, given)
            if let Some(name) = given.name()
                && !node.has_variable =>
        {
            return Err(Flaw::Undeclared(name, None));
        }
        (Role::Place, Given::Joint(Joint::Operator(Op::Index))) => {}
        (Role::Place, Given::Joint(_)) => return Err(Flaw::NoPlace),
        (Role::Place, _) if !node.has_variable => return Err(Flaw::NoPlace),
        _ => {}
    }
    match (need, role) {
        _ if sort.row().is_some() => Err(Flaw::WholeArray(sort)),
        (Need::Number, _) | (_, Role::Count) => number(sort),
        (Need::Boolean, _) => agree(BOOL, sort),
        (Need::Any, _) => Ok(()),
    }
}

/// What two parts of one type say of that type.
const fn meeting<'a>(a: Node<'a>, b: Node<'a>) -> Node<'a> {
    let exact = if matches!(a.exact, Some(it) if !it.fits(128, true)) { a.exact } else { b.exact };
    Node { own: or(a.own, b.own), fallback: or(a.fallback, b.fallback), exact, ..a }
}

/// The type of a part that meets nothing.
const fn alone(node: Node<'_>) -> Sort {
    match or(node.own, node.fallback) {
        Some(sort) => sort,
        None => Sort::of_word(WordType {
            bits: 128,
            is_signed: !matches!(node.exact, Some(it) if !it.fits(128, true)),
        }),
    }
}

const fn of_count(count: Node<'_>, shifted: Sort) -> Sort {
    match (count.exact, shifted.number()) {
        (Some(number), Some(word)) if number.fits(word.bits, word.is_signed) => shifted,
        _ => alone(count),
    }
}

const fn number<'a>(sort: Sort) -> Result<(), Flaw<'a>> {
    if sort.number().is_some() { Ok(()) } else { Err(Flaw::NoNumber(sort)) }
}

const fn agree<'a>(expected: Sort, found: Sort) -> Result<(), Flaw<'a>> {
    let is_same = match (expected.kind(), found.kind()) {
        // Their members may be many. The constructors of operands compare those.
        (SortKind::Enum(expected, _), SortKind::Enum(found, _)) => same(expected, found),
        _ => expected.is(found),
    };
    if is_same { Ok(()) } else { Err(Flaw::Mismatch { expected, found }) }
}

/// Checks one node, and says what it expects of its parts.
const fn expect<'a>(nodes: &mut [Node<'a>], at: usize, sort: Sort) -> Result<(), Flaw<'a>> {
    let node = nodes[at];
    if let Some(name) = node.given.name() {
        match (node.has_variable, is_member(sort, name), node.given, sort.kind()) {
            (true, true, ..) if matches!(node.own, Some(own) if agree(sort, own).is_err()) => {
                // The variable of that name has another type.
                nodes[at].has_variable = false;
                return Ok(());
            }
            (true, true, ..) => return Err(Flaw::Ambiguous(name)),
            (true, ..) => {}
            (_, true, ..) => return Ok(()),
            (_, _, Given::Quoted(_, Some(spelt)), SortKind::Address(_))
                if node.may_be_many || !spelt.is_prefix =>
            {
                return agree(sort, Sort(SortKind::Address(spelt.family)));
            }
            _ => return Err(Flaw::Undeclared(name, Some(sort))),
        }
    }
    match (node.own, node.exact, node.given) {
        (Some(own), ..) if own.row().is_some() && !node.may_be_array => {
            return Err(Flaw::WholeArray(own));
        }
        (Some(own), ..) => attempt!(agree(sort, own)),
        (_, Some(exact), _) if matches!(sort.number(), Some(word) if exact.fits(word.bits, word.is_signed)) =>
        {
            return Ok(());
        }
        (_, Some(_), _) => return Err(Flaw::Outside(sort)),
        (_, _, Given::Value(_) | Given::Interval) if sort.number().is_none() => {
            return Err(Flaw::Outside(sort));
        }
        _ => {}
    }
    match node.given {
        Given::Joint(Joint::Operator(operator)) => expect_operands(nodes, at, operator, sort),
        Given::Joint(_) if !node.may_be_many => Err(Flaw::Misplaced),
        Given::Joint(_) if node.has_variable => Err(Flaw::NoConstant),
        Given::Joint(Joint::Prefix) if !matches!(sort.kind(), SortKind::Address(_)) => {
            Err(Flaw::NoAddress(sort))
        }
        Given::Joint(joint) => {
            let (mut part, mut position) = (at.wrapping_sub(1), joint.arity());
            while position > 0 {
                position -= 1;
                let is_length = matches!(joint, Joint::Prefix) && position == 1;
                nodes[part].sort = Some(if is_length { alone(nodes[part]) } else { sort });
                nodes[part].may_be_many = matches!(joint, Joint::Set(_));
                part = before(nodes, part);
            }
            if let Joint::Range = joint { number(sort) } else { Ok(()) }
        }
        _ => Ok(()),
    }
}

const fn expect_operands<'a>(
    nodes: &mut [Node<'a>],
    at: usize,
    operator: Op,
    sort: Sort,
) -> Result<(), Flaw<'a>> {
    let last = at - 1;
    let first = if operator.arity() == 1 { last } else { before(nodes, last) };
    let (left, right) = (nodes[first], nodes[last]);
    let (of_first, of_last, result) = match operator {
        Op::Select => {
            nodes[before(nodes, first)].sort = Some(BOOL);
            (sort, sort, Ok(()))
        }
        Op::Index => {
            let (array, index) = (alone(left), alone(right));
            nodes[first].may_be_array = true;
            match (array.row(), right.exact) {
                (Some((_, length)), Some(it))
                    if it.bits().cast_unsigned() >= length as u128 || !it.fits(32, false) =>
                {
                    return Err(Flaw::BadIndex(array));
                }
                _ => (array, index, number(index)),
            }
        }
        Op::Cast(_) => {
            attempt!(number(sort));
            (
                alone(left),
                alone(left),
                if alone(left).is(BOOL) { Ok(()) } else { number(alone(left)) },
            )
        }
        Op::AndAlso | Op::OrElse => (BOOL, BOOL, Ok(())),
        Op::Shl | Op::Shr => {
            attempt!(number(sort));
            (sort, of_count(right, sort), number(of_count(right, sort)))
        }
        Op::Not | Op::And | Op::Or | Op::Xor if sort.is(BOOL) => (sort, sort, Ok(())),
        _ if operator.is_arithmetic() => (sort, sort, number(sort)),
        _ => {
            let common = alone(meeting(left, right));
            (
                common,
                common,
                if let Op::Equal | Op::Unequal = operator { Ok(()) } else { number(common) },
            )
        }
    };
    (nodes[first].sort, nodes[last].sort) = (Some(of_first), Some(of_last));
    result
}
