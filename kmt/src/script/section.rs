//! The part of a script that one theory governs.

use super::definitions::Definitions;
use crate::base::{Diagnostic, ErrorKind};
use crate::language::notation::{Elsewhere, Slips, TextBuilder};
use crate::language::{AnyTheory, Connective, KeptTerm, Variables};
use crate::query::{Query, Solver};
use kmt_syntax::Span;

/// What was found in a statement.
pub(super) struct Findings {
    pub(super) errors: Vec<Diagnostic>,
    pub(super) warnings: Vec<Diagnostic>,
}

pub(super) struct Section<'a> {
    pub(super) builder: TextBuilder<'a>,
    variables: Variables,
    /// Whether some name has two sorts in the section. Only then can one check have both.
    has_clash: bool,
}

impl<'a> Section<'a> {
    pub(super) fn new(
        theory: &'static dyn AnyTheory,
        text: &'a str,
        elsewhere: Elsewhere<'a>,
        definitions: &Definitions,
    ) -> Self {
        let mut builder =
            TextBuilder::new(theory, text, elsewhere, Slips::new(text, theory.table()));
        builder.define(definitions.of(theory));
        Self { builder, variables: Variables::default(), has_clash: false }
    }

    /// The terms of the check that was just read.
    pub(super) fn check(&mut self, span: Span) -> Vec<KeptTerm> {
        let terms = self.builder.take_terms();
        let clash = self.find_clash(&terms, span);
        self.builder.errors.extend(clash);
        self.builder.slips.check(span);
        terms
    }

    /// Drops what is left of the statement.
    pub(super) fn end_statement(&mut self) -> Findings {
        self.builder.take_terms();
        let errors = std::mem::take(&mut self.builder.errors);
        Findings { errors, warnings: self.builder.slips.end_statement() }
    }

    /// Stores the names that it has defined.
    pub(super) fn export(&self, definitions: &mut Definitions) {
        definitions.set(self.builder.theory, self.builder.definitions());
    }

    fn find_clash(&mut self, terms: &[KeptTerm], span: Span) -> Option<Diagnostic> {
        for term in self.builder.new_primitives.drain(..) {
            let mut mentions = term.primitives().into_iter().flat_map(|it| it.variables().mentions);
            self.has_clash |= mentions.any(|mention| self.variables.declare(&mention).is_err());
        }
        let terms: Vec<_> = self.has_clash.then(|| terms.iter().map(Box::as_ref).collect())?;
        let error = Query::new(&Solver::new())
            .check_sorts(&*self.builder.theory.join(Connective::Seq, &terms))
            .err()
            .filter(|e| e.kind() == ErrorKind::Sort)?;
        let mut diagnostic = Diagnostic::new(span, error.to_string());
        diagnostic
            .help
            .push("within one check a name has one sort, so rename one of the two".into());
        Some(diagnostic)
    }
}
