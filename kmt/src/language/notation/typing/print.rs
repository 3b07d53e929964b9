//! Typed arguments as text that reads back.

use super::Given;
use crate::language::typed::{Matched, Ranges};
use crate::language::{Operation, Typing, write_typed};
use crate::state::SortKind;
use kmt_syntax::{Family, is_word};
use std::fmt::{self, Formatter};

impl Matched {
    /// Whether its text shows its type.
    pub(crate) fn shows_type(&self) -> bool {
        match self {
            Matched::Operand(operand) => operand.shows_type(),
            Matched::Ranges(ranges) => {
                !ranges.ends.is_empty()
                    && matches!(ranges.sort.kind(), SortKind::Bool | SortKind::Address(_))
            }
        }
    }

    /// What another theory's form would take its text for.
    pub(in crate::language::notation) fn given(&self) -> Given<'_> {
        let Matched::Operand(operand) = self else { return Given::Interval };
        let name = match (operand.operation(), operand.sort().kind()) {
            (Operation::Var(var), _) => var.as_str(),
            (&Operation::Number(position), SortKind::Enum(_, members)) => {
                members[position as usize]
            }
            (Operation::Number(_), SortKind::Bool) => "T",
            (Operation::Number(_), SortKind::Address(family)) => return Given::Address(family),
            (Operation::Number(number), _) => return Given::Number(*number),
            _ => return Given::Parts(&[]),
        };
        if is_word(name) { Given::Word(name) } else { Given::Quoted(name, None) }
    }

    /// At the start of a primitive, `a::b` would choose a side, so such an address gets parentheses.
    pub(crate) fn write(
        &self,
        f: &mut Formatter<'_>,
        typing: Typing,
        starts_primitive: bool,
    ) -> fmt::Result {
        let operand = match self {
            Matched::Operand(operand) => operand,
            Matched::Ranges(ranges) => return write_ranges(f, ranges),
        };
        let has_colons =
            matches!(operand.sort().kind(), SortKind::Address(Family::Ipv6 | Family::Mac));
        let is_bare = operand.place().is_some()
            || operand.constant().is_some() && !(starts_primitive && has_colons);
        let (open, close) = if is_bare { ("", "") } else { ("(", ")") };
        write!(f, "{open}{}{close}", fmt::from_fn(|f| write_typed(f, operand, typing)))
    }
}

fn write_ranges(f: &mut Formatter<'_>, ranges: &Ranges) -> fmt::Result {
    let (open, close) = if ranges.ends.len() == 1 { ("", "") } else { ("{", "}") };
    f.write_str(open)?;
    for (position, &(low, high)) in ranges.ends.iter().enumerate() {
        f.write_str(if position > 0 { ", " } else { "" })?;
        Matched::of_ranges(ranges.sort, &[(low, low)]).write(f, Typing::Known, false)?;
        let free = low ^ high;
        match ranges.sort.kind() {
            _ if low == high => {}
            SortKind::Address(family) if low & free == 0 && free & free.wrapping_add(1) == 0 => {
                write!(f, "/{}", family.bits() - free.count_ones())?
            }
            _ => write!(f, "..={}", ranges.value(high))?,
        }
    }
    f.write_str(close)
}
