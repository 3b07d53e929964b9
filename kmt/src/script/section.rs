//! The part of a script that one theory governs.

use super::definitions::Definitions;
use crate::base::{Diagnostic, ErrorKind};
use crate::language::notation::{Elsewhere, MovedBody, Slips, TextBuilder};
use crate::language::{AnyTheory, Connective, KeptTerm, VariableTable};
use crate::query::{Proviso, Query, Solver};
use crate::state::Var;
use kmt_syntax::{Relation, Scope, Span, Suffix};

/// What was found in a statement.
#[derive(Default)]
pub(super) struct Findings {
    pub(super) errors: Vec<Diagnostic>,
    pub(super) warnings: Vec<Diagnostic>,
}

pub(super) struct Section<'a> {
    pub(super) builder: TextBuilder<'a>,
    variables: VariableTable,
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
        let tagger = definitions.tagger(text.len() - definitions.appendix.len());
        let slips =
            if tagger.is_some() { Slips::default() } else { Slips::new(text, theory.table()) };
        let mut builder = TextBuilder::new(theory, text, elsewhere, slips, definitions.of(theory));
        builder.tagger = tagger;
        Self { builder, variables: VariableTable::default(), has_clash: false }
    }

    /// The terms and the proviso of the check that was just read.
    pub(super) fn check(
        &mut self,
        relation: Relation,
        suffix: Suffix,
        span: Span,
    ) -> (Vec<KeptTerm>, Proviso) {
        let mut terms = self.builder.take_terms();
        let clash = self.find_clash(&terms, span);
        self.builder.errors.extend(clash);
        self.builder.slips.check(span);
        let assumed = terms.split_off(relation.parameters().len());
        let proviso = self.proviso(suffix, &assumed).map_err(|it| self.builder.errors.push(it));
        (terms, proviso.unwrap_or_default())
    }

    fn proviso(&self, suffix: Suffix, assumed: &[KeptTerm]) -> Result<Proviso, Diagnostic> {
        match &suffix {
            Suffix::Only(names) => {
                for (name, span) in names {
                    self.builder.declarations.sort(self.builder.theory.table(), name, *span)?;
                }
                Ok(Proviso::only(names.iter().map(|(name, _)| Var::new(name))))
            }
            // A part with a mistake has been replaced, so the form says nothing. Nor does it with tags.
            Suffix::Given(hypotheses)
                if self.builder.errors.is_empty() && self.builder.tagger.is_none() =>
            {
                let terms: Vec<_> = assumed.iter().map(Box::as_ref).collect();
                Proviso::given(&Vec::from_iter(suffix.hypotheses()), &terms).map_err(
                    |(position, error)| Diagnostic::new(hypotheses[position].1, error.to_string()),
                )
            }
            _ => Ok(Proviso::default()),
        }
    }

    /// Drops what is left of the statement.
    pub(super) fn end_statement(&mut self) -> Findings {
        self.builder.take_terms();
        let errors = std::mem::take(&mut self.builder.errors);
        Findings { errors, warnings: self.builder.slips.end_statement() }
    }

    /// The abbreviations with which it starts.
    pub(super) fn first_scope(&self, definitions: &Definitions) -> Scope {
        definitions.of(self.builder.theory).map(|exports| exports.scope.clone()).unwrap_or_default()
    }

    /// Stores the names that it has defined in `text`.
    pub(super) fn export(&self, scope: &Scope, text: &str, definitions: &mut Definitions) {
        let (source, bodies) = (definitions.next_source(), &mut definitions.bodies);
        let scope = scope.exported(text, &mut definitions.appendix, &mut |from, to| {
            bodies.push(MovedBody { to, source, from })
        });
        definitions.set(self.builder.theory, self.builder.exports(scope));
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
