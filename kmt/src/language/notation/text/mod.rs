//! Builds terms from text.

mod primitives;

use super::lets::Lets;
use super::reader::Reader;
use super::slips::{LetNote, Note};
use super::{Declarations, Elsewhere, Exports, Given, Slips, Tagger, Use, has_word, takes_operand};
use crate::base::{Diagnostic, HashMap};
use crate::language::{AnyTerm, AnyTheory, FlowStack, KeptTerm};
use kmt_syntax::{Addition, Atom, Branch, Builder, Operator, Primitive, Span, TestRole};
use kmt_syntax::{Expected, Flow, Mark, Scope, SyntaxError, Type, Unbracketed};
use std::ops::Range;

/// Abbreviations can repeat a mistake very often, so a statement gets no more errors than this.
const MAX_ERRORS: usize = 100_000;

struct Operand {
    term: KeptTerm,
    /// The first part that makes it no test. This goes by the text, as the macros must.
    action: Option<Span>,
}

pub(crate) struct TextBuilder<'a> {
    pub(crate) theory: &'static dyn AnyTheory,
    /// The stack of operands is these terms, each with its entry in `actions`.
    terms: FlowStack,
    actions: Vec<Option<Span>>,
    lets: Lets<(Operand, LetNote)>,
    pub(crate) declarations: Declarations,
    /// Large inputs repeat a few primitives, so each text is resolved once and its term shared.
    known: HashMap<&'a str, (KeptTerm, Note)>,
    /// The primitives resolved since this was last emptied.
    pub(crate) new_primitives: Vec<KeptTerm>,
    pub(crate) errors: Vec<Diagnostic>,
    pub(crate) slips: Slips<'a>,
    /// Only if the terms are to have tags.
    pub(crate) tagger: Option<Tagger>,
    reader: Reader<'a>,
}

impl<'a> TextBuilder<'a> {
    pub(crate) fn new(
        theory: &'static dyn AnyTheory,
        text: &'a str,
        elsewhere: Elsewhere<'a>,
        slips: Slips<'a>,
        exports: Option<&Exports>,
    ) -> Self {
        let mut builder = Self {
            theory,
            terms: FlowStack::new(theory),
            actions: Vec::new(),
            lets: Lets::new(),
            declarations: exports.map(|it| it.declarations.clone()).unwrap_or_default(),
            known: HashMap::default(),
            new_primitives: Vec::new(),
            errors: Vec::new(),
            slips,
            tagger: None,
            reader: Reader::new(text, theory.table(), elsewhere),
        };
        for (name, term) in exports.iter().flat_map(|exports| &exports.lets) {
            builder.push(&**term, Span::default());
            builder.define(name, Span::default(), true);
        }
        builder
    }

    /// All that is in scope, for other texts.
    pub(crate) fn exports(&self, scope: Scope) -> Exports {
        let lets =
            self.lets.all().iter().map(|(name, (operand, _))| (name.clone(), operand.term.keep()));
        Exports { lets: lets.collect(), scope, declarations: self.declarations.clone() }
    }

    fn define(&mut self, name: &str, span: Span, is_imported: bool) {
        if self.slips.is_outdated_by(name) {
            self.known = HashMap::default();
        }
        if let Some(operand) = self.pop() {
            self.lets.push(name, (operand, self.slips.define(span, is_imported)));
            self.reader.let_names.push(name.into());
        }
    }

    fn report(&mut self, error: Diagnostic) {
        self.errors.extend((self.errors.len() < MAX_ERRORS).then_some(error));
    }

    /// Empties the stack.
    pub(crate) fn take_terms(&mut self) -> Vec<KeptTerm> {
        let mut terms: Vec<_> = std::iter::from_fn(|| Some(self.pop()?.term)).collect();
        terms.reverse();
        terms
    }

    fn push(&mut self, term: &dyn AnyTerm, span: Span) {
        self.terms.push(term);
        self.actions.push((!term.is_test()).then_some(span));
    }

    fn tag(&mut self, branch: Option<Branch>, span: Span) {
        if let Some(tagger) = &self.tagger
            && (branch.is_some() || matches!(self.actions.last(), Some(Some(_))))
        {
            self.terms.tag(tagger.tag(branch, span));
        }
    }

    fn pop(&mut self) -> Option<Operand> {
        Some(Operand { term: self.terms.pop()?, action: self.actions.pop()? })
    }

    fn push_let(&mut self, name: &str, span: Span) -> bool {
        let Some((Operand { term, action }, note)) = self.lets.get(name) else { return false };
        self.terms.push(&**term);
        self.actions.push(action.and(Some(span)));
        self.slips.use_let(name, note, &**term, span);
        true
    }
}

impl<'a> Builder<'a> for TextBuilder<'a> {
    fn constant(&mut self, value: bool) {
        self.terms.push_constant(value);
        self.actions.push(None);
    }

    fn primitive(&mut self, primitive: &Primitive<'a, '_>) {
        let span = primitive.span();
        if !self.lets.all().is_empty()
            && let Some(Atom::Word(word)) = primitive.lone_atom()
            && self.push_let(&word, span)
        {
            return;
        }
        if let Some((term, note)) =
            self.known.get(primitive.text()).filter(|_| !primitive.is_abbreviated())
        {
            self.slips.primitive(*note, span);
            self.terms.push(&**term);
            self.actions.push((!term.is_test()).then_some(span));
            return self.tag(None, span);
        }
        match self.resolve(primitive) {
            Ok((term, note)) => {
                self.slips.primitive(note, span);
                self.push(&*term, span);
                self.tag(None, span);
                self.new_primitives.push(term);
            }
            Err(error) => {
                self.slips.primitive(Note::default(), span);
                self.constant(true);
                self.report(error);
            }
        }
    }

    fn branch(&mut self, branch: Branch, span: Span) {
        self.tag(Some(branch), span);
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
        matches!(name, Atom::Word(word) if self.lets.has(word))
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
        if is_loop {
            self.slips.end_loop(operator, span);
        }
    }

    fn require_test(&mut self, role: TestRole) {
        if let Some(&Some(span)) = self.actions.last() {
            self.pop();
            self.constant(true);
            self.report(self.reader.not_a_test(span, role));
        }
    }

    fn abandon(&mut self, start: Span) {
        let kept = self.errors.iter().rposition(|error| error.span().start < start.range().start);
        self.errors.truncate(kept.map_or(0, |last| last + 1));
    }

    fn bind(&mut self, name: &str, span: Span) {
        self.define(name, span, false);
    }

    fn unbind(&mut self, count: usize) {
        self.lets.forget_latest(count);
        self.reader.let_names.truncate(self.lets.all().len());
    }

    fn let_count(&self) -> usize {
        self.lets.all().len()
    }

    fn hide_lets(&mut self, positions: Range<usize>) -> Range<usize> {
        self.lets.hide(positions)
    }

    fn is_let(&self, word: &str) -> bool {
        self.lets.has(word)
    }

    fn has_call(&self, name: &str) -> bool {
        self.reader.table.all_forms().any(|(_, form)| form.head == name)
    }

    fn declare(&mut self, name: &str, span: Span, ty: &Type) {
        // A word that was read as a member may be this variable now.
        if self.declarations.has_member(name) {
            self.known.clear();
        }
        if let Err(error) = self.declarations.declare(self.reader.table, name, span, ty) {
            self.report(error);
        }
    }

    fn has_types(&self) -> bool {
        self.reader.table.is_typed
    }

    fn is_declared(&self, name: &str) -> bool {
        self.declarations.has(name)
    }

    fn flow(&mut self, flow: Flow, span: Span) {
        match (flow, self.actions.last_mut()) {
            (Flow::Jump(_), _) => self.actions.push(Some(span)),
            (Flow::Label(_), Some(action)) => *action = action.or(Some(span)),
            _ => {}
        }
        if let Err(error) = self.terms.flow(flow) {
            self.report(Diagnostic::new(span, error.to_string()));
        } else if matches!(flow, Flow::Jump(_)) && self.tagger.is_some() {
            self.terms.bypass_jump();
        }
    }

    fn word_or_jump(&mut self, word: &Primitive<'a, '_>, mark: Mark) -> bool {
        let is_jump = !self.lets.has(word.text()) && !has_word(self.reader.table, word.text());
        if is_jump {
            self.flow(Flow::Jump(mark), word.span())
        } else {
            self.primitive(word)
        }
        is_jump
    }

    fn stray(&mut self, _: Mark, error: SyntaxError) {
        self.report(Diagnostic::of_syntax(error));
    }
}
