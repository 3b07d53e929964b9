//! Builds terms from text.

use super::reader::Reader;
use super::slips::{LetNote, Note};
use super::{Argument, Elsewhere, Given, Hole, Slips, Use, takes_operand};
use crate::base::{Diagnostic, HashMap, ParseError};
use crate::language::{AnyTerm, AnyTheory, KeptTerm, Term, TermStack, Test, Theory, theory_of};
use kmt_syntax::{Addition, Atom, Builder, Operator, Parser, Primitive, Span, TestRole};
use kmt_syntax::{Expected, Unbracketed};
use std::str::FromStr;

impl<T: Theory> FromStr for Term<T> {
    type Err = ParseError;

    fn from_str(text: &str) -> Result<Self, ParseError> {
        Ok(parse(theory_of::<T>(), text, None, &|_| None, &[])?.typed().clone())
    }
}

impl<T: Theory> FromStr for Test<T> {
    type Err = ParseError;

    fn from_str(text: &str) -> Result<Self, ParseError> {
        Ok(parse(theory_of::<T>(), text, Some(TestRole::Whole), &|_| None, &[])?.typed_test())
    }
}

/// Reads a whole text as a term, which must be a test if it has a `role`.
pub(crate) fn parse(
    theory: &'static dyn AnyTheory,
    text: &str,
    role: Option<TestRole>,
    elsewhere: Elsewhere<'_>,
    lets: &[Let],
) -> Result<KeptTerm, ParseError> {
    let mut builder = TextBuilder::new(theory, text, elsewhere, Slips::default());
    builder.define(lets);
    match Parser::new(text).and_then(|parser| parser.whole_term(&mut builder)) {
        Ok(()) => role.into_iter().for_each(|role| builder.require_test(role)),
        Err(error) => builder.errors.push(Diagnostic::of_syntax(*error)),
    }
    match builder.pop() {
        Some(operand) if builder.errors.is_empty() => Ok(operand.term),
        _ => Err(ParseError::new(text, builder.errors)),
    }
}

/// The warnings for each of the terms of one check. A text with a mistake has none.
pub(crate) fn warnings(
    theory: &'static dyn AnyTheory,
    texts: &[&str],
    lets: &[Let],
) -> Vec<Vec<Diagnostic>> {
    let mut terms = Vec::new();
    for text in texts {
        let mut builder =
            TextBuilder::new(theory, text, &|_| None, Slips::new(text, theory.table()));
        builder.define(lets);
        let result = Parser::new(text).and_then(|parser| parser.whole_term(&mut builder));
        let is_term = result.is_ok() && builder.errors.is_empty();
        terms.push(if is_term { builder.slips } else { Slips::default() });
    }
    Slips::of_terms(terms)
}

/// A name and its term.
pub(crate) type Let = (String, KeptTerm);

struct Operand {
    term: KeptTerm,
    /// The first part that makes it no test. This goes by the text, as the macros must.
    action: Option<Span>,
}

pub(crate) struct TextBuilder<'a> {
    pub(crate) theory: &'static dyn AnyTheory,
    /// The stack of operands is these terms, each with its entry in `actions`.
    terms: Box<dyn TermStack>,
    actions: Vec<Option<Span>>,
    /// Each name's definitions, the latest last.
    lets: HashMap<String, Vec<(Operand, LetNote)>>,
    /// Large inputs repeat a few primitives, so each text is resolved once and its term shared.
    known: HashMap<&'a str, (KeptTerm, Note)>,
    /// The primitives resolved since this was last emptied.
    pub(crate) new_primitives: Vec<KeptTerm>,
    pub(crate) errors: Vec<Diagnostic>,
    pub(crate) slips: Slips<'a>,
    reader: Reader<'a>,
}

impl<'a> TextBuilder<'a> {
    pub(crate) fn new(
        theory: &'static dyn AnyTheory,
        text: &'a str,
        elsewhere: Elsewhere<'a>,
        slips: Slips<'a>,
    ) -> Self {
        Self {
            theory,
            terms: theory.stack(),
            actions: Vec::new(),
            lets: HashMap::default(),
            known: HashMap::default(),
            new_primitives: Vec::new(),
            errors: Vec::new(),
            slips,
            reader: Reader::new(text, theory.table(), elsewhere),
        }
    }

    /// Binds names that another text defined.
    pub(crate) fn define(&mut self, lets: &[Let]) {
        for (name, term) in lets {
            self.push(&**term, Span::default());
            self.bind(name, Span::default());
            let latest = self.lets.get_mut(name).and_then(|all| all.last_mut());
            latest.into_iter().for_each(|(_, note)| note.is_imported = true);
        }
    }

    /// The latest definition of each name in scope.
    pub(crate) fn definitions(&self) -> Vec<Let> {
        let names = self.reader.let_names.iter().collect::<std::collections::BTreeSet<_>>();
        names
            .into_iter()
            .filter_map(|name| Some((name.clone(), self.lets.get(name)?.last()?.0.term.keep())))
            .collect()
    }

    /// Empties the stack.
    pub(crate) fn take_terms(&mut self) -> Vec<KeptTerm> {
        let mut terms: Vec<_> = std::iter::from_fn(|| Some(self.pop()?.term)).collect();
        terms.reverse();
        terms
    }

    fn push(&mut self, term: &dyn AnyTerm, span: Span) {
        self.terms.push_term(term);
        self.actions.push((!term.is_test()).then_some(span));
    }

    fn pop(&mut self) -> Option<Operand> {
        Some(Operand { term: self.terms.pop_term()?, action: self.actions.pop()? })
    }

    fn push_let(&mut self, name: &str, span: Span) -> bool {
        let latest = self.lets.get(name).and_then(|all| all.last());
        let Some((Operand { term, action }, note)) = latest else { return false };
        self.terms.push_term(&**term);
        self.actions.push(action.and(Some(span)));
        self.slips.use_let(note, &**term, span);
        true
    }

    fn resolve(&mut self, primitive: &Primitive<'a, '_>) -> Result<(KeptTerm, Note), Diagnostic> {
        let mut atoms: Vec<_> = primitive.arguments().collect();
        // The last comes first.
        let mut nested: Vec<_> = atoms
            .iter()
            .filter(|(atom, _)| *atom == Atom::Nested)
            .filter_map(|_| self.pop())
            .collect();
        let resolved =
            self.reader.resolve(primitive, &atoms, &|word| is_bound(&self.lets, word))?;
        let form = self.reader.table.form(resolved.form);
        let holes = form.holes;
        let foreign = || Reader::foreign_test(primitive);
        let mut arguments = Vec::with_capacity(atoms.len());
        for ((atom, span), hole) in atoms.iter_mut().zip(holes) {
            atom.join_sign_of(hole.smallest());
            let test = match atom {
                Atom::Word(word) if matches!(hole, Hole::Test) && self.push_let(word, *span) => {
                    self.require_test(TestRole::Argument);
                    self.pop()
                }
                Atom::Nested => nested.pop(),
                _ => None,
            };
            arguments.push(match test {
                Some(test) => Argument::of_test(test.term).ok_or_else(foreign)?,
                None => Argument::of_atom(atom, &mut || None).map_err(|_| foreign())?,
            });
        }
        let term = resolved.build(self.theory, arguments).ok_or_else(foreign)?;
        let note =
            self.slips.note(primitive.span(), &atoms, form, &|word| is_bound(&self.lets, word));
        // The meaning of a test among the arguments depends on the `let`s in scope.
        if !holes.iter().any(|hole| matches!(hole, Hole::Test)) {
            self.known.insert(primitive.text(), (term.keep(), note));
        }
        Ok((term, note))
    }
}

fn is_bound<Meaning>(lets: &HashMap<String, Vec<Meaning>>, name: &str) -> bool {
    lets.get(name).is_some_and(|all| !all.is_empty())
}

impl<'a> Builder<'a> for TextBuilder<'a> {
    fn constant(&mut self, value: bool) {
        self.terms.push_constant(value);
        self.actions.push(None);
    }

    fn primitive(&mut self, primitive: &Primitive<'a, '_>) {
        let span = primitive.span();
        if !self.lets.is_empty()
            && let Some(Atom::Word(word)) = primitive.lone_atom()
            && self.push_let(&word, span)
        {
            return;
        }
        if let Some((term, note)) = self.known.get(primitive.text()) {
            self.slips.primitive(*note, span);
            self.terms.push_term(&**term);
            return self.actions.push((!term.is_test()).then_some(span));
        }
        match self.resolve(primitive) {
            Ok((term, note)) => {
                self.slips.primitive(note, span);
                self.push(&*term, span);
                self.new_primitives.push(term);
            }
            Err(error) => {
                self.slips.primitive(Note::default(), span);
                self.constant(true);
                self.errors.push(error);
            }
        }
    }

    fn end_term(&mut self) {
        self.slips.end_term();
    }

    fn addition(&mut self, addition: &Addition<'a>) {
        self.slips.addition(addition);
    }

    fn has_arithmetic(&self) -> bool {
        self.reader.table.has_arithmetic
    }

    fn is_term(&self, name: &Atom<'a>) -> bool {
        matches!(name, Atom::Word(word) if is_bound(&self.lets, word))
            || Use::is_primitive(Given::of(name), self.reader.table)
    }

    fn refuses(&mut self, found: &Unbracketed<'a>) -> bool {
        self.slips.refuses(found)
    }

    fn expects(&self, head: &str, position: usize) -> Expected {
        if takes_operand(self.reader.table, head, position) {
            Expected::Operand
        } else {
            Expected::Test
        }
    }

    fn combine(&mut self, operator: Operator, span: Span) {
        let inner = self.actions.drain(self.actions.len() - operator.arity()..).flatten().next();
        let is_loop = matches!(operator, Operator::Star | Operator::While);
        self.actions.push(if is_loop { Some(span) } else { inner });
        self.terms.combine(operator);
        if operator == Operator::While {
            self.slips.while_loop(span);
        }
    }

    fn require_test(&mut self, role: TestRole) {
        if let Some(&Some(span)) = self.actions.last() {
            self.pop();
            self.constant(true);
            self.errors.push(self.reader.not_a_test(span, role));
        }
    }

    fn abandon(&mut self, start: Span) {
        let kept = self.errors.iter().rposition(|error| error.span().start < start.range().start);
        self.errors.truncate(kept.map_or(0, |last| last + 1));
    }

    fn bind(&mut self, name: &str, span: Span) {
        if self.slips.is_outdated_by(name) {
            self.known = HashMap::default();
        }
        let defined = self.pop().map(|operand| (operand, self.slips.define(span)));
        self.lets.entry(name.into()).or_default().extend(defined);
        self.reader.let_names.push(name.into());
    }

    fn unbind(&mut self, count: usize) {
        for name in self.reader.let_names.drain(self.reader.let_names.len() - count..) {
            self.lets.entry(name).or_default().pop();
        }
    }
}
