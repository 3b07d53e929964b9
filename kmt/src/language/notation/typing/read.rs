//! From written arguments to operands.

use super::check::check;
use super::{Declarations, Flaw, Given, Hole, Named, Node, is_member};
use crate::base::Error;
use crate::language::notation::Argument;
use crate::language::typed::Matched;
use crate::language::{Arithmetic, BinaryOp, Comparison, UnaryOp};
use crate::state::{IntervalKind, Name, Sort, Value};
use kmt_syntax::{Address, Atom, Joint, Op, Piece, abbreviate, nearest};
use smallvec::SmallVec;

/// What is wrong with the argument at a position. Each line after the first is advice.
pub(in crate::language::notation) struct Mistyped {
    pub(in crate::language::notation) position: usize,
    pub(in crate::language::notation) message: String,
}

/// A piece, with a splice replaced by what it holds.
enum Source<'a> {
    Atom(Atom<'a>),
    Joint(Joint),
    Spliced(Matched),
}

impl<'a> Source<'a> {
    fn push_splice(argument: Argument, push: &mut dyn FnMut(Self)) -> Option<()> {
        let atom = match argument {
            Argument::Typed(matched) => {
                push(Source::Spliced(matched));
                return Some(());
            }
            Argument::Word(word) => Atom::Word(word.as_str().to_owned().into()),
            Argument::Name(name) => Atom::Quoted(name.as_str().into()),
            Argument::Number(number) => Atom::Number(number),
            Argument::Unwritable(value) => Atom::of_exact(value.to_exact()?),
            Argument::Address(address) => Atom::Address(address),
            Argument::Interval(interval) => match interval.0 {
                IntervalKind::Numbers { low, high } => {
                    Atom::Range([low, high].map(|end| Atom::Number(end.into())).into())
                }
                IntervalKind::Prefix { first, length } => {
                    Atom::Prefix([Atom::Address(first.into()), Atom::Number(length.into())].into())
                }
            },
            _ => return None,
        };
        atom.each_piece(&mut |piece| push(Self::of(piece)));
        Some(())
    }

    fn of(piece: Piece<'_, 'a>) -> Self {
        match piece {
            Piece::Leaf(atom) => Source::Atom(atom.clone()),
            Piece::Joint(joint) => Source::Joint(joint),
        }
    }

    fn given(&self) -> Given<'_> {
        match self {
            Source::Atom(atom) => Given::of(atom),
            Source::Joint(joint) => Given::Joint(*joint),
            Source::Spliced(matched) => Given::Operand(Some(matched.sort())),
        }
    }
}

/// The argument for each typed hole, in order. `splice` gives what a splice holds, from the position
/// of its argument and its own among that argument's splices.
pub(in crate::language::notation) fn read<'p, 'a: 'p>(
    (holes, text): (&[Hole], &dyn Fn() -> String),
    atoms: impl Iterator<Item = &'p Atom<'a>>,
    declarations: &Declarations,
    splice: &dyn Fn(usize, usize) -> Option<Argument>,
) -> Result<SmallVec<[Matched; 2]>, Mistyped> {
    let mut sources = SmallVec::<[_; 6]>::new();
    for (position, atom) in
        atoms.enumerate().filter(|&(position, _)| holes[position].typed().is_some())
    {
        let (mut splices, mut is_fit) = (0, true);
        atom.each_piece(&mut |piece| match piece {
            Piece::Leaf(Atom::Splice(_)) => {
                let pushed = splice(position, splices).and_then(|it| {
                    Source::push_splice(it, &mut |source| sources.push((position, source)))
                });
                (splices, is_fit) = (splices + 1, is_fit && pushed.is_some());
            }
            piece => sources.push((position, Source::of(piece))),
        });
        is_fit.then_some(()).ok_or_else(|| Mistyped {
            position,
            message: format!("a splice in `{}` is no operand", text()),
        })?;
    }
    let declared = |position: usize| holes[position].typed().and_then(|hole| hole.variables);
    let checked = |common: Option<Sort>| {
        let mut nodes = SmallVec::<[_; 4]>::new();
        for (position, source) in &sources {
            let given = source.given();
            let mut named = given
                .name()
                .map_or(Named::NOTHING, |name| declarations.named(declared(*position), name));
            if common.zip(given.name()).is_some_and(|(sort, name)| is_member(sort, name)) {
                named.member_of = common;
            }
            nodes.push(Node::new(given, named));
        }
        (check(holes, &mut nodes), nodes)
    };
    let (mut result, mut nodes) = checked(None);
    // Members that meet no variable are of the first enum that has one, which may not have them all.
    if let Err((at, Flaw::Undeclared(_, Some(_)))) = result
        && let Some(common) = declarations.enum_of(&members_beside(&nodes, at))
        && let again @ (Ok(()), _) = checked(Some(common))
    {
        (result, nodes) = again;
    }
    result.map_err(|(at, flaw)| {
        let position = sources[at].0;
        Mistyped { position, message: explain(flaw, &text(), declarations, declared(position)) }
    })?;
    let mut stack = SmallVec::new();
    for ((position, source), node) in sources.iter().zip(&nodes) {
        let Some(sort) = node.sort else { continue };
        let built = build(source, node, sort, declarations, &mut stack).map_err(|why| {
            Mistyped { position: *position, message: format!("in `{}`, {why}", text()) }
        })?;
        stack.push(built);
    }
    Ok(stack)
}

/// The names that were taken for members of the same enum as the node `at`.
#[cold]
fn members_beside<'a>(nodes: &[Node<'a>], at: usize) -> Vec<&'a str> {
    let is_beside = |node: &&Node<'a>| {
        !node.has_variable && node.sort.zip(nodes[at].sort).is_some_and(|(a, b)| a.is(b))
    };
    nodes.iter().filter(is_beside).filter_map(|node| node.given.name()).collect()
}

#[cold]
fn explain(
    flaw: Flaw<'_>,
    text: &str,
    declarations: &Declarations,
    declared: crate::language::typed::Declared,
) -> String {
    let Flaw::Undeclared(name, sort) = flaw else {
        let shown = if let Flaw::Ambiguous(name) = flaw { abbreviate(name) } else { "".into() };
        return if shown.is_empty() { flaw } else { Flaw::Ambiguous(&shown) }
            .explain(text, declared, false)
            .as_str()
            .into();
    };
    let message = Flaw::Undeclared(&abbreviate(name), sort)
        .explain(text, declared, false)
        .as_str()
        .to_owned();
    let nearest =
        declarations.has_few_names().then(|| nearest(name, declarations.names(declared))).flatten();
    match (nearest, message.split_once('\n')) {
        (Some(nearest), Some((first, rest))) => {
            format!("{first}\nhelp: did you mean `{nearest}`?\n{rest}")
        }
        _ => message,
    }
}

fn build(
    source: &Source<'_>,
    node: &Node<'_>,
    sort: Sort,
    declarations: &Declarations,
    stack: &mut SmallVec<[Matched; 2]>,
) -> Result<Matched, String> {
    let constant = |bits| Matched::Operand(Arithmetic::number(bits, sort));
    Ok(match (source, node.exact, node.given.name()) {
        (_, Some(number), _) => constant(number.bits()),
        (_, _, Some(name)) if node.has_variable => {
            Matched::Operand(declarations.operand(name, sort))
        }
        (_, _, Some(name)) => {
            match (sort.bits_of(&Value::Name(Name::new(name))), Address::parse_with_length(name)) {
                (Some(position), _) => constant(position),
                (_, Some((address, Some(length)))) => prefix(address, length, sort)?,
                (_, address) => {
                    constant(address.ok_or("an address is misspelt")?.0.bits.cast_signed())
                }
            }
        }
        (Source::Atom(Atom::Word(word)), ..) => constant(matches!(&**word, "T" | "true").into()),
        (Source::Atom(Atom::Address(address)), ..) => constant(address.bits.cast_signed()),
        (Source::Atom(_), ..) => return Err("an argument is no operand".into()),
        (Source::Spliced(matched), ..) => matched.clone(),
        (&Source::Joint(joint), ..) => join(
            joint,
            &stack.drain(stack.len() - joint.arity()..).collect::<SmallVec<[_; 3]>>(),
            sort,
        )?,
    })
}

fn prefix(first: Address, length: i128, sort: Sort) -> Result<Matched, String> {
    let last =
        first.last_of_prefix(length).map_err(|(flaw, help)| format!("{flaw}\nhelp: {help}"))?;
    Ok(Matched::of_ranges(sort, &[(first.bits, last.bits)]))
}

fn join(joint: Joint, parts: &[Matched], sort: Sort) -> Result<Matched, String> {
    let operand = |position: usize| match &parts[position] {
        Matched::Operand(operand) => Ok(operand.clone()),
        Matched::Ranges(_) => Err("a set or a range is no operand"),
    };
    let bits = |position| operand(position)?.constant().ok_or("expected a constant");
    let ordinal = |position| Ok::<_, &str>(operand(position)?.word().ordinal(bits(position)?));
    match joint {
        Joint::Range => Ok(Matched::of_ranges(sort, &[(ordinal(0)?, ordinal(1)?)])),
        Joint::Prefix => prefix(
            sort.of_bits(bits(0)?).to_address().ok_or("expected an address")?,
            bits(1)?,
            sort,
        ),
        Joint::Set(_) => {
            let mut ends = Vec::with_capacity(parts.len());
            for (position, part) in parts.iter().enumerate() {
                match part {
                    Matched::Ranges(ranges) => ends.extend_from_slice(&ranges.ends),
                    Matched::Operand(_) => ends.push((ordinal(position)?, ordinal(position)?)),
                }
            }
            Ok(Matched::of_ranges(sort, &ends))
        }
        Joint::Operator(operator) => {
            let operands =
                (0..parts.len()).map(operand).collect::<Result<SmallVec<[_; 3]>, _>>()?;
            apply(operator, &operands, sort)
                .map(Matched::Operand)
                .map_err(|error| error.to_string())
        }
    }
}

fn apply(operator: Op, operands: &[Arithmetic], sort: Sort) -> Result<Arithmetic, Error> {
    let (first, last) = (operands[0].clone(), operands[operands.len() - 1].clone());
    match operator {
        Op::Neg => first.checked_unary(UnaryOp::Neg),
        Op::Not => first.checked_unary(UnaryOp::Not),
        Op::Cast(_) => first.cast(sort),
        Op::Index => first.at(last),
        Op::Select => first.select(operands[1].clone(), last),
        Op::Equal => first.compare(Comparison::Equal, last),
        Op::Less => first.compare(Comparison::Less, last),
        Op::Greater => first.compare(Comparison::Greater, last),
        Op::Unequal => apply(Op::Equal, operands, sort)?.checked_unary(UnaryOp::Not),
        Op::AtLeast => apply(Op::Less, operands, sort)?.checked_unary(UnaryOp::Not),
        Op::AtMost => apply(Op::Greater, operands, sort)?.checked_unary(UnaryOp::Not),
        Op::AndAlso => first.checked_binary(BinaryOp::BitAnd, last),
        _ if let Some(binary) = BinaryOp::of(operator) => first.checked_binary(binary, last),
        _ => first.checked_binary(BinaryOp::BitOr, last),
    }
}
