//! Reads the statements of a script.

use super::section::Section;
use super::{Catalog, Check};
use crate::base::{Diagnostic, ParseError, Position};
use crate::language::notation::{Imports, MAX_WARNINGS, Use};
use kmt_syntax::{Builder, Scope, Statement, Unread};
use std::sync::Arc;

#[derive(Debug)]
pub(super) struct Contents {
    pub(super) checks: Vec<Check>,
    pub(super) warnings: Vec<Diagnostic>,
    /// If the terms have tags: where each statement starts, and the name of a `let`.
    pub(super) statements: Vec<(usize, Option<Arc<str>>)>,
}

impl Contents {
    /// Gives each section to `finished`, with the name in its `theory` statement.
    pub(super) fn read(
        text: &str,
        catalog: &Catalog,
        finished: &mut dyn FnMut(Option<&str>, &Section<'_>, &Scope),
    ) -> Result<Self, ParseError> {
        let syntax = |error: Box<_>| Diagnostic::of_syntax(*error);
        let imports = Imports::new(text, &catalog.definitions.appendix);
        let mut parser =
            imports.parser(None).map_err(|error| ParseError::new(text, vec![syntax(error)]))?;
        let elsewhere = |written: &Use<'_>| catalog.theories_with(written);
        // After a `theory` statement that failed there is none, and only the syntax is checked.
        let mut section = Some(catalog.default_section(imports.text(), &elsewhere));
        let first_scope = |section: &Option<Section<'_>>| {
            section.as_ref().map(|it| it.first_scope(&catalog.definitions)).unwrap_or_default()
        };
        *parser.scope() = first_scope(&section);
        let (mut checks, mut errors, mut warnings) = (Vec::new(), Vec::new(), Vec::new());
        let (mut position, mut theory, mut statements) = (Position::START, None, Vec::new());
        loop {
            let (starts_section, start, earlier) =
                (parser.at_theory(), parser.next_span(), (errors.len(), warnings.len()));
            if catalog.definitions.have_tags {
                statements.push((start.range().start, parser.at_let().map(Arc::from)));
            }
            let builder: &mut dyn Builder<'_> = match &mut section {
                Some(section) => &mut section.builder,
                None => &mut Unread,
            };
            let Some(statement) = parser.statement(builder) else { break };
            match statement {
                Ok(Statement::Theory { name, span }) => {
                    let ended = theory.replace(name.clone());
                    section
                        .iter()
                        .for_each(|section| finished(ended.as_deref(), section, parser.scope()));
                    let next = catalog.section(&name, span, imports.text(), &elsewhere);
                    section = next.map_err(|error| errors.push(error)).ok();
                    *parser.scope() = first_scope(&section);
                }
                Ok(Statement::Check { negated, relation, span, leading, suffix }) => {
                    position.advance_to(text, span.range().start);
                    let line = position.line;
                    let leading = leading.map(|term| {
                        position.advance_to(text, term.range().start);
                        (term, position)
                    });
                    let check = |(terms, proviso)| Check {
                        line,
                        span,
                        negated,
                        relation,
                        terms,
                        proviso,
                        leading,
                        text: None,
                    };
                    checks
                        .extend(section.as_mut().map(|it| check(it.check(relation, suffix, span))));
                }
                Ok(Statement::Let) => {}
                Err(error) => {
                    errors.push(syntax(error));
                    if starts_section {
                        section = None;
                    }
                }
            }
            let findings = section.as_mut().map(Section::end_statement).unwrap_or_default();
            errors.extend(findings.errors);
            warnings.extend(findings.warnings.into_iter().take(MAX_WARNINGS - warnings.len()));
            imports.confine(&mut errors[earlier.0..], start);
            imports.confine(&mut warnings[earlier.1..], start);
        }
        if !errors.is_empty() {
            return Err(ParseError::new(text, errors));
        }
        section.iter().for_each(|section| finished(theory.as_deref(), section, parser.scope()));
        Ok(Self { checks, warnings: Diagnostic::locate(text, warnings), statements })
    }
}
