//! A primitive as text that resolves back to the same form.

use super::fit::{is_constant_word, is_keyword_bool};
use super::{Argument, Form, FormId, Given, Hole, Reading, Spelling, Table, Use};
use crate::language::{AnyPrimitive, AnyTerm, Typing};
use crate::state::{Domain, padded};
use kmt_syntax::{is_word, write_quoted};
use std::fmt::{self, Formatter};

/// Which names get quotes, beyond those that are no words.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Quoting {
    Needed,
    /// Also a lone name such as `t1`, which would be read as one of the printer's `let`s.
    LetNames,
}

pub(crate) struct Printed {
    form: &'static Form,
    arguments: Vec<Argument>,
    sides: Vec<&'static str>,
    quote_all: bool,
}

impl Printed {
    pub(crate) fn tests(&self) -> impl Iterator<Item = &dyn AnyTerm> {
        self.arguments.iter().filter_map(Argument::test)
    }

    /// Whether it is written with an infix operator.
    pub(crate) fn has_spaces(&self) -> bool {
        self.form.pattern.replace(", ", "").contains(' ')
    }

    /// Whether a `+ 1` after it would read as arithmetic.
    pub(crate) fn ends_in_number(&self) -> bool {
        let last = self.arguments.last().zip(self.form.holes.last());
        self.form.pattern.ends_with(" {}")
            && last.is_some_and(|(argument, &hole)| {
                hole.reads(self.given(argument, hole), Reading::Number)
            })
    }

    /// Whether its text starts, or ends, with a place for an expression.
    pub(crate) fn has_expression_at(&self, is_last: bool) -> bool {
        self.has_spaces() && self.form.has_expression_at(is_last)
    }

    fn given<'a>(&self, argument: &'a Argument, hole: Hole) -> Given<'a> {
        match argument {
            Argument::Word(word) => Given::Word(word.as_str()),
            Argument::Name(name) if self.is_bare(name.as_str(), hole) => Given::Word(name.as_str()),
            Argument::Name(text) | Argument::Compound(_, text) => {
                Given::Quoted(text.as_str(), None)
            }
            Argument::Typed(matched) => matched.given(),
            Argument::Number(number) => Given::Number(*number),
            Argument::Address(address) => Given::Address(address.family),
            Argument::Test(_) => Given::Test,
            Argument::Interval(_) => Given::Interval,
            Argument::Expression(_) => Given::Parts(&[]),
            Argument::Unwritable(_) => Given::Unknown,
        }
    }

    fn is_bare(&self, name: &str, hole: Hole) -> bool {
        let looks_constant = match hole {
            Hole::Expr(sort) => is_constant_word(sort, name),
            Hole::Expression(_) => is_constant_word(bool::SORT, name),
            _ => false,
        };
        !self.quote_all && is_word(name) && !is_keyword_bool(name) && !looks_constant
    }

    pub(crate) fn write(
        &self,
        f: &mut Formatter<'_>,
        quoting: Quoting,
        write_test: &dyn Fn(&mut Formatter<'_>, &dyn AnyTerm) -> fmt::Result,
    ) -> fmt::Result {
        padded(f, &|f| self.write_pieces(f, quoting, write_test))
    }

    fn write_pieces(
        &self,
        f: &mut Formatter<'_>,
        quoting: Quoting,
        write_test: &dyn Fn(&mut Formatter<'_>, &dyn AnyTerm) -> fmt::Result,
    ) -> fmt::Result {
        for side in &self.sides {
            write!(f, "{side}::")?;
        }
        let may_be_let = quoting == Quoting::LetNames && self.form.pattern == "{}";
        let mut arguments = self.arguments.iter().zip(self.form.holes);
        let shows_type =
            |it: &Argument| matches!(it, Argument::Typed(matched) if matched.shows_type());
        let mut typing =
            if self.arguments.iter().any(shows_type) { Typing::Known } else { Typing::Own };
        for (position, piece) in self.form.pattern.split("{}").enumerate() {
            f.write_str(piece)?;
            match arguments.next() {
                Some((Argument::Word(word), _)) => f.write_str(word.as_str())?,
                Some((Argument::Name(name), &hole)) => {
                    let name = name.as_str();
                    if self.is_bare(name, hole) && !(may_be_let && is_let_name(name)) {
                        f.write_str(name)?;
                    } else {
                        write_quoted(f, name)?;
                    }
                }
                Some((Argument::Compound(_, text), _)) => write_quoted(f, text.as_str())?,
                Some((Argument::Number(number), _)) => write!(f, "{number}")?,
                Some((Argument::Address(address), _)) => write!(f, "{address}")?,
                Some((Argument::Interval(interval), _)) => write!(f, "{interval}")?,
                Some((Argument::Expression(expression), _)) => write!(f, "({expression})")?,
                Some((Argument::Typed(matched), _)) => matched.write(
                    f,
                    std::mem::replace(&mut typing, Typing::Known),
                    position == 0,
                )?,
                Some((Argument::Test(test), _)) => write_test(f, &*test.0)?,
                Some((Argument::Unwritable(value), _)) => write!(f, "{value}")?,
                None => {}
            }
        }
        Ok(())
    }
}

fn is_let_name(name: &str) -> bool {
    name.strip_prefix('t').is_some_and(|number| number.parse::<usize>().is_ok())
}

impl Printed {
    /// The plainest way to write `primitive`, or its negation, that means no other form.
    pub(crate) fn of(primitive: &dyn AnyPrimitive, negated: bool) -> Option<Self> {
        let Spelling { form, arguments } = primitive.spelling(negated)?;
        let (Ok(printed) | Err(printed)) = Self::fitted(primitive.forms(), form, arguments);
        Some(printed)
    }

    /// A form with the fewest sides and quotes that keep it from meaning another, if any do.
    pub(crate) fn fitted(
        table: &Table,
        id: FormId,
        arguments: Vec<Argument>,
    ) -> Result<Self, Self> {
        let mut printed =
            Self { form: table.form(id), arguments, sides: Vec::new(), quote_all: false };
        for (with_sides, quote_all) in [(false, false), (true, false), (false, true), (true, true)]
        {
            let sides = (0..).map_while(|depth| table.side_of(id, depth));
            printed.sides = sides.filter(|_| with_sides).collect();
            printed.quote_all = quote_all;
            if printed.reads_as(table) == Some(id) {
                return Ok(printed);
            }
        }
        // Nothing reads back, as with a constant out of range. Plain is best for the reader.
        Err(Self { sides: Vec::new(), quote_all: false, ..printed })
    }

    fn reads_as(&self, table: &Table) -> Option<FormId> {
        let holes = self.arguments.iter().zip(self.form.holes);
        let given = holes.map(|(argument, &hole)| self.given(argument, hole));
        let arguments = &given.collect::<Vec<_>>();
        let key = self.form.key;
        let written = Use { key, head: "", text: "", sides: &self.sides, arguments, test_rule: "" };
        written.try_resolve(table).ok().map(|resolved| resolved.form)
    }
}
