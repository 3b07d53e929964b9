//! Scripts: `theory`, `let` and `check` statements.

mod catalog;
mod decode;
mod definitions;
mod section;

pub use catalog::Catalog;

use crate::base::{Diagnostic, Error, ParseError, Position};
use crate::language::KeptTerm;
use crate::language::notation::{Imports, MAX_WARNINGS, Use};
use crate::query::{Proviso, Query, Solver, Verdict, vacuity};
use crate::semantics::{AnyAction, Trace};
use kmt_syntax::{Builder, Relation, Scope, Span, Statement, Unread};
use section::Section;
use std::fmt;
use std::ops::Range;

/// The checks of a `.kmt` script.
///
/// ```
/// use kmt::{Script, Solver};
///
/// let text = "theory nat  check not equiv(inc(x); inc(x), x += 2)";
/// for check in Script::parse(text, &kmt_theories::catalog())?.checks() {
///     assert_eq!(check.holds(&check.decide(&Solver::new())?), Some(true));
/// }
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
pub struct Script {
    checks: Vec<Check>,
    warnings: Vec<Diagnostic>,
}

/// One `check` statement.
pub struct Check {
    line: usize,
    span: Span,
    negated: bool,
    relation: Relation,
    terms: Vec<KeptTerm>,
    proviso: Proviso,
    /// Where its first two terms stand.
    leading: [(Span, Position); 2],
}

impl Script {
    /// The length of the longest text that is parsed, as a script or as a term: 512 MiB.
    pub const MAX_BYTES: usize = kmt_syntax::MAX_TEXT_BYTES;

    /// The text of a file in UTF-8, UTF-16 or UTF-32, with or without a byte-order mark.
    ///
    /// Bytes of any other encoding become U+FFFD, which is harmless in a comment and an error that
    /// names its cause anywhere else.
    pub fn decode(bytes: Vec<u8>) -> String {
        decode::text(bytes)
    }

    /// Reads a script over the theories of `catalog`. The error lists all of its mistakes.
    pub fn parse(text: &str, catalog: &Catalog) -> Result<Self, ParseError> {
        Self::read(text, catalog, &mut |_, _, _| {})
    }

    /// Gives each section to `finished`, with the name in its `theory` statement.
    fn read(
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
        let (mut position, mut theory) = (Position::START, None);
        loop {
            let (starts_section, start, earlier) =
                (parser.at_theory(), parser.next_span(), (errors.len(), warnings.len()));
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
        Ok(Self { checks, warnings: Diagnostic::locate(text, warnings) })
    }

    /// The places that probably do not mean what they seem to, such as `x < 3 + 1`, in order and
    /// up to a thousand. A warning that needs a solver comes from [`Check::warning`].
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }

    /// The checks, in order.
    pub fn checks(&self) -> &[Check] {
        &self.checks
    }
}

impl Check {
    /// The line of the word `check`, from 1.
    pub fn line(&self) -> usize {
        self.line
    }

    /// The bytes of the statement in the script.
    pub fn span(&self) -> Range<usize> {
        self.span.range()
    }

    /// Whether it is `check not`.
    pub fn is_negated(&self) -> bool {
        self.negated
    }

    /// Decides the relation itself, whether or not the check negates it.
    pub fn decide(&self, solver: &Solver) -> Result<Verdict<AnyAction>, Error> {
        let terms: Vec<_> = self.terms.iter().map(Box::as_ref).collect();
        Ok(Query::new(solver)
            .decide(self.relation, &terms, &self.proviso)?
            .map(Trace::of_any_theory))
    }

    /// Warns if the check is a `hoare`, `same` or `refines` that holds only because its program has
    /// no trace, or no state satisfies its precondition, given the verdict on its relation. Likewise if
    /// its hypotheses rule out every trace, or `only` names a variable that it lacks.
    ///
    /// The precondition takes one more query, within the limits of `solver`. The search for a trace
    /// also has small limits of its own. If either is stopped there is no warning.
    pub fn warning(&self, verdict: &Verdict<AnyAction>, solver: &Solver) -> Option<Diagnostic> {
        let terms: Vec<_> =
            verdict.holds().then(|| self.terms.iter().map(Box::as_ref).collect())?;
        let (term, slip) =
            vacuity::warning(solver, self.relation, self.negated, &terms, &self.proviso)?;
        let (span, position) = self.leading[term];
        Some(Diagnostic::of_slip(span, slip).at(position))
    }

    /// Whether the check's claim, with its `not`, is true, given the verdict on its relation.
    pub fn holds(&self, verdict: &Verdict<AnyAction>) -> Option<bool> {
        verdict.to_bool().map(|relation_holds| relation_holds != self.negated)
    }
}

impl fmt::Debug for Check {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Check")
            .field("line", &self.line)
            .field("negated", &self.negated)
            .finish_non_exhaustive()
    }
}
