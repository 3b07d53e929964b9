//! The part of a script that one theory governs.

use super::definitions::Definitions;
use crate::base::{Diagnostic, Error, ErrorKind};
use crate::language::notation::{Elsewhere, Slips, TextBuilder};
use crate::language::{Footprint, Term, Theory, Variables, View};
use crate::query::{Query, Solver, Verdict};
use crate::semantics::{AnyAction, Trace};
use kmt_syntax::{Builder, Relation, Span, Unread};

pub(super) type Decide = Box<dyn Fn(&Solver) -> Result<Verdict<AnyAction>, Error> + Send + Sync>;

/// What can be asked about a check.
pub(super) struct Questions {
    pub(super) relation: Decide,
    /// Whether the precondition is empty, for a Hoare triple that has one other than `1`.
    pub(super) no_start: Option<Decide>,
}

/// What was found in a statement.
#[derive(Default)]
pub(super) struct Findings {
    pub(super) errors: Vec<Diagnostic>,
    pub(super) warnings: Vec<Diagnostic>,
}

pub(super) trait Section<'a> {
    fn builder(&mut self) -> &mut dyn Builder<'a>;

    /// The check whose terms were just read.
    fn check(&mut self, relation: Relation, span: Span) -> Option<Questions>;

    /// Drops what is left of the statement.
    fn end_statement(&mut self) -> Findings;

    /// Stores the names that it has defined.
    fn export(&self, _: &mut Definitions) {}
}

pub(super) fn new<'a, T: Theory>(
    text: &'a str,
    elsewhere: Elsewhere<'a>,
    definitions: &Definitions,
) -> Box<dyn Section<'a> + 'a> {
    let mut builder = TextBuilder::new(text, elsewhere, Slips::new(text, T::TABLE));
    builder.define(definitions.of());
    Box::new(Typed::<T> { builder, variables: Variables::default(), has_clash: false })
}

/// The section after a `theory` statement that failed. Only its syntax can be checked.
pub(super) fn unknown<'a>() -> Box<dyn Section<'a>> {
    Box::new(Unread)
}

struct Typed<'a, T> {
    builder: TextBuilder<'a, T>,
    variables: Variables,
    /// Whether some name has two sorts in the section. Only then can one check have both.
    has_clash: bool,
}

impl<T: Theory> Typed<'_, T> {
    fn find_clash(&mut self, terms: &[Term<T>], span: Span) -> Option<Diagnostic> {
        for term in self.builder.new_primitives.drain(..) {
            let mut mentions =
                term.primitives().flat_map(|primitive| Footprint::of(primitive).mentions);
            self.has_clash |= mentions.any(|mention| self.variables.declare(&mention).is_err());
        }
        let all = self.has_clash.then(|| Term::seq(terms.iter().cloned()))?;
        let error = Query::new(&Solver::new())
            .check_sorts(&all)
            .err()
            .filter(|e| e.kind() == ErrorKind::Sort)?;
        let mut diagnostic = Diagnostic::new(span, error.to_string());
        diagnostic
            .help
            .push("within one check a name has one sort, so rename one of the two".into());
        Some(diagnostic)
    }
}

impl<'a, T: Theory> Section<'a> for Typed<'a, T> {
    fn builder(&mut self) -> &mut dyn Builder<'a> {
        &mut self.builder
    }

    fn check(&mut self, relation: Relation, span: Span) -> Option<Questions> {
        let terms = self.builder.take_terms();
        let clash = self.find_clash(&terms, span);
        self.builder.errors.extend(clash);
        self.builder.slips.check();
        let has_precondition = relation == Relation::Hoare && !matches!(terms[0].view(), View::One);
        let no_start = has_precondition.then(|| decide(Relation::Empty, terms[..1].to_vec()));
        Some(Questions { relation: decide(relation, terms), no_start })
    }

    fn end_statement(&mut self) -> Findings {
        self.builder.take_terms();
        let errors = std::mem::take(&mut self.builder.errors);
        Findings { errors, warnings: self.builder.slips.end_statement() }
    }

    fn export(&self, definitions: &mut Definitions) {
        definitions.set(self.builder.definitions());
    }
}

fn decide<T: Theory>(relation: Relation, terms: Vec<Term<T>>) -> Decide {
    Box::new(move |solver| Ok(solver.relation(relation, &terms)?.map(Trace::erase)))
}

impl<'a> Section<'a> for Unread {
    fn builder(&mut self) -> &mut dyn Builder<'a> {
        self
    }

    fn check(&mut self, _: Relation, _: Span) -> Option<Questions> {
        None
    }

    fn end_statement(&mut self) -> Findings {
        Findings::default()
    }
}
