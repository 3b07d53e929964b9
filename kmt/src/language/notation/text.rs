//! Builds terms from text.

use super::assemble::combine;
use super::mentions::Definition;
use super::reader::Reader;
use super::slips::Note;
use super::{Argument, Elsewhere, Given, Hole, Plain, Slips, Use, takes_operand};
use crate::base::{Diagnostic, HashMap, ParseError};
use crate::language::{Term, Test, Theory};
use kmt_syntax::{Addition, Atom, Builder, Operator, Parser, Primitive, Span, TestRole};
use kmt_syntax::{Expected, Unbracketed};
use std::str::FromStr;

impl<T: Theory> FromStr for Term<T> {
    type Err = ParseError;

    fn from_str(text: &str) -> Result<Self, ParseError> {
        parse_term(text, &|_| None, &[])
    }
}

impl<T: Theory> FromStr for Test<T> {
    type Err = ParseError;

    fn from_str(text: &str) -> Result<Self, ParseError> {
        parse_test(text, &|_| None, &[])
    }
}

pub(crate) fn parse_term<T: Theory>(
    text: &str,
    elsewhere: Elsewhere<'_>,
    lets: &[Let<T>],
) -> Result<Term<T>, ParseError> {
    parse(text, None, elsewhere, lets)
}

pub(crate) fn parse_test<T: Theory>(
    text: &str,
    elsewhere: Elsewhere<'_>,
    lets: &[Let<T>],
) -> Result<Test<T>, ParseError> {
    let term = parse(text, Some(TestRole::Whole), elsewhere, lets)?;
    Ok(term.to_test().expect("the builder refuses what is no test"))
}

fn parse<T: Theory>(
    text: &str,
    role: Option<TestRole>,
    elsewhere: Elsewhere<'_>,
    lets: &[Let<T>],
) -> Result<Term<T>, ParseError> {
    let mut builder = TextBuilder::new(text, elsewhere, Slips::default());
    builder.define(lets);
    match Parser::new(text).and_then(|parser| parser.whole_term(&mut builder)) {
        Ok(()) => role.into_iter().for_each(|role| builder.require_test(role)),
        Err(error) => builder.errors.push(Diagnostic::of_syntax(*error)),
    }
    match builder.stack.pop() {
        Some(operand) if builder.errors.is_empty() => Ok(operand.term),
        _ => Err(ParseError::new(text, builder.errors)),
    }
}

/// The warnings for each of the terms of one check. A text with a mistake has none.
pub fn warnings<T: Theory>(texts: &[&str]) -> Vec<Vec<Diagnostic>> {
    let mut terms = Vec::new();
    for text in texts {
        let mut builder = TextBuilder::<T>::new(text, &|_| None, Slips::new(text, T::TABLE));
        let result = Parser::new(text).and_then(|parser| parser.whole_term(&mut builder));
        let is_term = result.is_ok() && builder.errors.is_empty();
        terms.push(if is_term { builder.slips } else { Slips::default() });
    }
    Slips::of_terms(terms)
}

/// A name and its term.
pub(crate) type Let<T> = (String, Term<T>);

#[derive(Clone)]
struct Operand<T> {
    term: Term<T>,
    /// The first part that makes it no test. This goes by the text, as the macros must.
    action: Option<Span>,
}

pub(crate) struct TextBuilder<'a, T> {
    stack: Vec<Operand<T>>,
    /// Each name's definitions, the latest last.
    lets: HashMap<String, Vec<(Operand<T>, Definition)>>,
    /// Large inputs repeat a few primitives, so each text is resolved once and its term shared.
    known: HashMap<&'a str, (Term<T>, Note)>,
    /// The primitives resolved since this was last emptied.
    pub(crate) new_primitives: Vec<Term<T>>,
    pub(crate) errors: Vec<Diagnostic>,
    pub(crate) slips: Slips<'a>,
    reader: Reader<'a>,
}

impl<'a, T: Theory> TextBuilder<'a, T> {
    pub(crate) fn new(text: &'a str, elsewhere: Elsewhere<'a>, slips: Slips<'a>) -> Self {
        Self {
            stack: Vec::new(),
            lets: HashMap::default(),
            known: HashMap::default(),
            new_primitives: Vec::new(),
            errors: Vec::new(),
            slips,
            reader: Reader::new(text, T::TABLE, elsewhere),
        }
    }

    /// Binds names that another text defined.
    pub(crate) fn define(&mut self, lets: &[Let<T>]) {
        for (name, term) in lets {
            self.push(term.clone(), Span::default());
            self.bind(name);
        }
    }

    /// The latest definition of each name in scope.
    pub(crate) fn definitions(&self) -> Vec<Let<T>> {
        let names = self.reader.let_names.iter().collect::<std::collections::BTreeSet<_>>();
        names
            .into_iter()
            .filter_map(|name| Some((name.clone(), self.lets.get(name)?.last()?.0.term.clone())))
            .collect()
    }

    /// Empties the stack.
    pub(crate) fn take_terms(&mut self) -> Vec<Term<T>> {
        self.stack.drain(..).map(|operand| operand.term).collect()
    }

    fn push(&mut self, term: Term<T>, span: Span) {
        let action = (!term.is_test()).then_some(span);
        self.stack.push(Operand { term, action });
    }

    fn push_let(&mut self, name: &str, span: Span) -> bool {
        let latest = self.lets.get(name).and_then(|all| all.last());
        let Some((Operand { term, action }, definition)) = latest else { return false };
        self.stack.push(Operand { term: term.clone(), action: action.and(Some(span)) });
        self.slips.mentions.use_let(definition);
        true
    }

    fn resolve(&mut self, primitive: &Primitive<'a, '_>) -> Result<(Term<T>, Note), Diagnostic> {
        let atoms: Vec<_> = primitive.arguments().collect();
        let nested = atoms.iter().filter(|(atom, _)| *atom == Atom::Nested).count();
        let mut nested = self.stack.split_off(self.stack.len() - nested).into_iter();
        let resolved =
            self.reader.resolve(primitive, &atoms, &|word| is_bound(&self.lets, word))?;
        let form = T::TABLE.form(resolved.form);
        let holes = form.holes;
        let foreign = || Reader::foreign_test(primitive);
        let mut arguments = Vec::with_capacity(atoms.len());
        for ((atom, span), hole) in atoms.iter().zip(holes) {
            let test = match atom {
                Atom::Word(word) if matches!(hole, Hole::Test) && self.push_let(word, *span) => {
                    self.require_test(TestRole::Argument);
                    self.stack.pop()
                }
                Atom::Nested => nested.next(),
                _ => None,
            };
            arguments.push(match test {
                Some(test) => Argument::Test(test.term.to_test().ok_or_else(foreign)?),
                None => Plain::of_atom(atom, &mut || None).map_err(|_| foreign())?.in_theory(),
            });
        }
        let term = resolved.build(arguments).ok_or_else(foreign)?;
        let note = self.slips.note(primitive.span(), &atoms, form);
        // The meaning of a test among the arguments depends on the `let`s in scope.
        if !holes.iter().any(|hole| matches!(hole, Hole::Test)) {
            self.known.insert(primitive.text(), (term.clone(), note));
        }
        self.new_primitives.push(term.clone());
        Ok((term, note))
    }
}

fn is_bound<Meaning>(lets: &HashMap<String, Vec<Meaning>>, name: &str) -> bool {
    lets.get(name).is_some_and(|all| !all.is_empty())
}

impl<'a, T: Theory> Builder<'a> for TextBuilder<'a, T> {
    fn constant(&mut self, value: bool) {
        self.stack.push(Operand { term: Test::from(value).into(), action: None });
    }

    fn primitive(&mut self, primitive: &Primitive<'a, '_>) {
        let span = primitive.span();
        if !self.lets.is_empty()
            && let Some(Atom::Word(word)) = primitive.lone_atom()
            && self.push_let(&word, span)
        {
            return;
        }
        let (term, note) = match self.known.get(primitive.text()) {
            Some(known) => known.clone(),
            None => self.resolve(primitive).unwrap_or_else(|error| {
                self.errors.push(error);
                (Term::one(), Note::default())
            }),
        };
        self.slips.primitive(note, span);
        self.push(term, span);
    }

    fn addition(&mut self, addition: &Addition<'a>) {
        self.slips.addition(addition);
    }

    fn has_arithmetic(&self) -> bool {
        T::TABLE.has_arithmetic
    }

    fn is_term(&self, name: &Atom<'a>) -> bool {
        matches!(name, Atom::Word(word) if is_bound(&self.lets, word))
            || Use::is_primitive(Given::of(name), T::TABLE)
    }

    fn refuses(&mut self, found: &Unbracketed<'a>) -> bool {
        self.slips.refuses(found)
    }

    fn expects(&self, head: &str, position: usize) -> Expected {
        if takes_operand(T::TABLE, head, position) { Expected::Operand } else { Expected::Test }
    }

    fn combine(&mut self, operator: Operator, span: Span) {
        let first = self.stack.len() - operator.arity();
        let action = match operator {
            Operator::Star | Operator::While => Some(span),
            _ => self.stack[first..].iter().find_map(|operand| operand.action),
        };
        let term = combine(operator, self.stack.drain(first..).map(|operand| operand.term));
        self.stack.push(Operand { term: term.unwrap_or_else(Term::one), action });
    }

    fn require_test(&mut self, role: TestRole) {
        let Some(top) = self.stack.last_mut() else { return };
        if let Some(span) = top.action.take() {
            top.term = Term::one();
            self.errors.push(self.reader.not_a_test(span, role));
        }
    }

    fn abandon(&mut self, start: Span) {
        let kept = self.errors.iter().rposition(|error| error.span().start < start.range().start);
        self.errors.truncate(kept.map_or(0, |last| last + 1));
    }

    fn bind(&mut self, name: &str) {
        let defined = self.stack.pop().map(|operand| (operand, self.slips.mentions.definition()));
        self.lets.entry(name.into()).or_default().extend(defined);
        self.reader.let_names.push(name.into());
    }

    fn unbind(&mut self, count: usize) {
        for name in self.reader.let_names.drain(self.reader.let_names.len() - count..) {
            self.lets.entry(name).or_default().pop();
        }
    }
}
