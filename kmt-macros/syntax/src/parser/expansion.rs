//! Abbreviations, which are expanded by reading their text again under other values.
//!
//! ```text
//! repetition = ("for" | "any") WORD "in" bound (".." | "..=") bound block
//! use        = WORD "(" argument,* ")"
//! ```

use super::{Parsed, Parser};
use crate::arithmetic::Symbols;
use crate::lexer::Lexer;
use crate::scope::{Meaning, Template};
use crate::token::{Flaw, Kind, Token};
use crate::{Atom, Builder, Exact, Expected, Op, Operator, Primitive, Span, SyntaxError, TestRole};
use crate::{abbreviate, name};

/// How much text the abbreviations of a script or a term may stand for.
pub(super) const TEXT_ROOM: usize = 16 << 20;
/// Likewise in a macro, where each distinct primitive costs the compiler a millisecond.
pub(super) const MACRO_ROOM: usize = 64 << 10;

/// What a label or a jump counts for, since each becomes a block of a flow graph.
const JUMP_WEIGHT: usize = 256;

/// Takes text whose abbreviations have no values yet, for its syntax alone.
struct Skimmer;

impl<'a> Builder<'a> for Skimmer {
    fn constant(&mut self, _: bool) {}
    fn primitive(&mut self, _: &Primitive<'a, '_>) {}
    fn combine(&mut self, _: Operator, _: Span) {}
    fn require_test(&mut self, _: TestRole) {}
    fn bind(&mut self, _: &str, _: Span) {}
    fn unbind(&mut self, _: usize) {}

    fn expects(&self, _: &str, _: usize) -> Expected {
        Expected::Either
    }
}

impl<'a> Parser<'a> {
    /// Reads with `parse` for the syntax alone, where the names stand for something unknown.
    pub(crate) fn skim(
        &mut self,
        names: &[String],
        parse: impl FnOnce(&mut Self, &mut dyn Builder<'a>) -> Parsed,
    ) -> Parsed {
        let (base, was_skimming) =
            (self.scope.len(), std::mem::replace(&mut self.is_skimming, true));
        names.iter().for_each(|name| self.scope.push(name, Meaning::Unknown));
        let result = parse(self, &mut Skimmer);
        self.scope.truncate(base);
        self.is_skimming = was_skimming;
        result
    }

    /// Goes on reading with this token, which `lexer` has just read.
    fn resume(&mut self, lexer: Lexer<'a>, token: Token) {
        (self.lexer, self.token) = (lexer, token);
        (self.open_end, self.unbracketed, self.looked_until) = (None, None, 0);
    }

    fn charge(&mut self, bytes: usize, span: Span) -> Parsed {
        self.expanded = self.expanded.saturating_add(bytes);
        if self.expanded <= self.room {
            return Ok(());
        }
        let limit = if self.room == MACRO_ROOM { "64 KiB in a macro" } else { "16 MiB" };
        let message = format!("the abbreviations stand for more text than the limit of {limit}");
        let help = "name a part that repeats with a plain `let`, which is shared and never copied, or write a `while` loop";
        Err(SyntaxError::new(span, message).with_help(help).into())
    }

    /// Counts the labels and jumps after the first `since`, each once.
    fn charge_jumps(&mut self, since: u32, span: Span) -> Parsed {
        let count = self.marks - since.max(self.charged_marks);
        self.charged_marks = self.marks;
        self.charge(count as usize * JUMP_WEIGHT, span)
    }

    /// Whether a `for` or an `any` starts with this word. Only `in` could follow such a name.
    pub(super) fn has_repetition_at(&self, word: Span) -> bool {
        matches!(self.source(word), "for" | "any") && {
            let mut lexer = self.lexer.at(word.range().end);
            let (name, joint) = (lexer.next_token(), lexer.next_token());
            name.kind == Kind::Word
                && self.source(name.span) != "in"
                && self.source(joint.span) == "in"
        }
    }

    pub(super) fn repetition(&mut self, builder: &mut dyn Builder<'a>) -> Parsed {
        let start = self.advance().span;
        let name = self.new_name()?;
        self.advance();
        let first = self.number()?;
        let is_inclusive = self.eat(Kind::Through);
        if !is_inclusive {
            self.expect(Kind::Invalid(Flaw::OpenRange), "`..` or `..=`")?;
        }
        let (last, head) = (self.number()?, start.to(self.previous));
        let (body, mut count, mut next) = ((self.lexer.clone(), self.token), 0, first);
        let is_sequence = self.source(start) == "for";
        let is_due =
            |it: &Exact| last.is_some_and(|last| it.is_below(last) || is_inclusive && *it == last);
        while let Some(value) = next.filter(is_due) {
            let (base, jumps, marks) = (self.scope.len(), self.jumps.extent(), self.marks);
            self.resume(body.0.clone(), body.1);
            self.scope.push(&name, Meaning::Value(Atom::of_exact(value), None));
            let result = self.block(builder);
            self.scope.truncate(base);
            result?;
            self.end_round(builder, jumps)?;
            if !is_sequence {
                builder.branch(crate::Branch::Side, start.to(self.previous));
            }
            self.charge_jumps(marks, head)?;
            self.charge(body.1.span.to(self.previous).range().len(), head)?;
            (next, count) = (value.apply(Op::Add, Exact::of(1)), count + 1);
        }
        let span = start.to(self.previous);
        match count {
            0 => {
                self.skim(&[name], Self::block)?;
                builder.constant(is_sequence);
            }
            1 => {}
            _ => builder.combine(
                if is_sequence { Operator::Seq(count) } else { Operator::Sum(count) },
                span,
            ),
        }
        Ok(())
    }

    /// Reads arithmetic on constants, which needs no parentheses. It has no value while skimming.
    pub(crate) fn number(&mut self) -> Parsed<Option<Exact>> {
        let (atom, span) = self.bare_expression()?;
        match atom.exact() {
            _ if self.is_skimming => Ok(None),
            None => {
                let message =
                    format!("`{}` is not a constant number", abbreviate(self.source(span)));
                let help = match atom.parts().chain([&atom]).any(|it| matches!(it, Atom::Splice(_)))
                {
                    true => {
                        "a macro cannot count to a Rust value; splice in a `Term::seq` or a `Term::sum` instead"
                    }
                    false => {
                        "write a number, or a name from `let N: u8 = 3`, with arithmetic on those"
                    }
                };
                Err(SyntaxError::new(span, message).with_help(help).into())
            }
            number => Ok(number),
        }
    }

    /// Reads an operand with any arithmetic after it, and works out as much as is constant.
    pub(crate) fn bare_expression(&mut self) -> Parsed<(Atom<'a>, Span)> {
        let start = self.token.span;
        self.pass_expression(|symbols| symbols.ends_arithmetic())?;
        let span = start.to(self.previous);
        let atom =
            Symbols::new(Lexer::new(self.source(span), true)).atom(|it| it.ends_arithmetic());
        let atom = atom.ok_or_else(|| SyntaxError::new(span, "expected a constant"))?;
        Ok((self.scope.substitute(atom).folded(), span))
    }

    /// Reads a use of a `let` with parameters, if one starts here.
    pub(super) fn template_use(&mut self, builder: &mut dyn Builder<'a>) -> Option<Parsed> {
        let (start, name) = (self.token.span, name::normalize(self.source(self.token.span)));
        let is_template = |meaning: &&Meaning| matches!(meaning, Meaning::Template(_));
        self.scope
            .latest(&name)
            .filter(is_template)
            .or_else(|| self.scope.get(&name).filter(is_template))?;
        let next = self.upcoming().next()?.kind;
        let shown = abbreviate(&name);
        let error = match self.scope.get(&name) {
            Some(Meaning::Template(template)) if next == Kind::OpenParen => {
                return Some(self.expand(builder, &template.clone()));
            }
            _ if matches!(next, Kind::Infix | Kind::Postfix | Kind::OpenBracket) => return None,
            Some(Meaning::Template(template)) => template.misused(&shown, start),
            _ if next != Kind::OpenParen || builder.has_call(&name) => return None,
            _ => SyntaxError::new(start, format!("`{shown}` is not defined yet here")).with_help(
                "a `let` cannot use itself or a later one; to repeat, write `for`, `while` or `*`",
            ),
        };
        Some(Err(error.into()))
    }

    fn expand(&mut self, builder: &mut dyn Builder<'a>, template: &Template) -> Parsed {
        let name = self.advance().span;
        self.advance();
        let arguments = match self.token.kind {
            Kind::CloseParen => Vec::new(),
            _ => self.list(|parser| parser.template_argument(builder))?,
        };
        self.expect(Kind::CloseParen, "`,` or `)`")?;
        let span = name.to(self.previous);
        if arguments.len() != template.parameters.len() {
            return Err(template.misused(&abbreviate(self.source(name)), span).into());
        } else if self.is_skimming {
            return Ok(());
        }
        self.charge(template.body.len(), span)?;
        let (after, base) = ((self.lexer.clone(), self.token, self.previous), self.scope.len());
        let hidden = (
            self.scope.hide(template.abbreviations..base),
            builder.hide_lets(template.lets..builder.let_count()),
        );
        for (parameter, argument) in template.parameters.iter().zip(arguments) {
            self.scope.push(parameter, argument);
        }
        let origin = if template.is_imported { self.appendix } else { 0 };
        let mut lexer = Lexer::new(self.text, false).at(origin + template.body.start);
        let token = lexer.next_token();
        self.resume(lexer, token);
        let marks = self.marks;
        let result = self.closed_term(builder).and_then(|()| self.charge_jumps(marks, span));
        self.scope.truncate(base);
        self.scope.hide(hidden.0);
        builder.hide_lets(hidden.1);
        self.resume(after.0, after.1);
        self.previous = after.2;
        result
    }

    fn template_argument(&mut self, builder: &dyn Builder<'a>) -> Parsed<Meaning> {
        let (start, before) = (self.token.span, (self.lexer.clone(), self.token));
        let whole = self
            .argument()
            .ok()
            .filter(|_| matches!(self.token.kind, Kind::Comma | Kind::CloseParen));
        let atom = match whole.and_then(|token| Atom::of(token.kind, self.source(token.span))) {
            Some(atom) => self.scope.substitute(atom).folded(),
            None => {
                self.resume(before.0, before.1);
                self.bare_expression()?.0
            }
        };
        let span = start.to(self.previous);
        let is_term = matches!(&atom, Atom::Word(word) if builder.is_let(word));
        if is_term || !matches!(self.token.kind, Kind::Comma | Kind::CloseParen) {
            let error = SyntaxError::new(
                span,
                "an argument of a `let` is a constant or a variable, not a term",
            );
            return Err(error
                .with_help("name the term with a `let` of its own, before this one")
                .into());
        }
        // Atoms are walked by recursion, and none that has a meaning is deeper than a set of ranges.
        if atom.parts().flat_map(Atom::parts).any(Atom::has_parts) {
            return Err(
                SyntaxError::new(span, "a set or a range cannot be part of an expression").into()
            );
        }
        // An argument that doubles at each use would otherwise grow unseen.
        self.charge(atom.weight(), span)?;
        let scalar = self.scope.type_of(&name::normalize(self.source(span)));
        Ok(Meaning::Value(atom.into_owned(), scalar))
    }

    /// Counts what has been put in place of the names in a primitive.
    pub(super) fn charge_values(&mut self, primitive: Span) -> Parsed {
        let size = self.scope.take_substituted();
        if size == 0 { Ok(()) } else { self.charge(size, primitive) }
    }
}
