//! Scripts: `theory`, `let` and `check` statements.

mod catalog;
mod decode;
mod definitions;
mod section;

pub use catalog::Catalog;

use crate::base::{Diagnostic, Error, ParseError, Position};
use crate::language::notation::{MAX_WARNINGS, Use};
use crate::query::{Engine, Solver, Verdict};
use crate::semantics::AnyAction;
use kmt_syntax::{Parser, Slip, Span, Statement};
use section::{Questions, Section};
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
    questions: Questions,
    /// Where its first term stands.
    first: (Span, Position),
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
        Self::read(text, catalog, &mut |_, _| {})
    }

    /// Gives each section to `finished`, with the name in its `theory` statement.
    fn read(
        text: &str,
        catalog: &Catalog,
        finished: &mut dyn FnMut(Option<&str>, &dyn Section<'_>),
    ) -> Result<Self, ParseError> {
        let syntax = |error: Box<_>| Diagnostic::of_syntax(*error);
        let mut parser =
            Parser::new(text).map_err(|error| ParseError::new(text, vec![syntax(error)]))?;
        let elsewhere = |written: &Use<'_>| catalog.theories_with(written);
        let mut section = catalog.default_section(text, &elsewhere);
        let (mut checks, mut errors, mut warnings) = (Vec::new(), Vec::new(), Vec::new());
        let (mut position, mut theory) = (Position::START, None);
        loop {
            let starts_section = parser.at_theory();
            let Some(statement) = parser.statement(section.builder()) else { break };
            match statement {
                Ok(Statement::Theory { name, span }) => {
                    finished(theory.replace(name.clone()).as_deref(), &*section);
                    section =
                        catalog.section(&name, span, text, &elsewhere).unwrap_or_else(|error| {
                            errors.push(error);
                            section::unknown()
                        });
                }
                Ok(Statement::Check { negated, relation, span, first }) => {
                    position.advance_to(text, span.range().start);
                    let line = position.line;
                    position.advance_to(text, first.range().start);
                    let first = (first, position);
                    let check = |questions| Check { line, span, negated, questions, first };
                    checks.extend(section.check(relation, span).map(check));
                }
                Ok(Statement::Let) => {}
                Err(error) => {
                    errors.push(syntax(error));
                    if starts_section {
                        section = section::unknown();
                    }
                }
            }
            let findings = section.end_statement();
            errors.extend(findings.errors);
            warnings.extend(findings.warnings.into_iter().take(MAX_WARNINGS - warnings.len()));
        }
        if !errors.is_empty() {
            return Err(ParseError::new(text, errors));
        }
        finished(theory.as_deref(), &*section);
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
        (self.questions.relation)(solver)
    }

    /// Warns if the check is a Hoare triple that holds only because no state satisfies its
    /// precondition, given the verdict on its relation.
    ///
    /// That is one more query, within the limits of `solver`, and only for a triple that holds and
    /// whose precondition is not `1`. If the query is stopped there is no warning.
    pub fn warning(&self, verdict: &Verdict<AnyAction>, solver: &Solver) -> Option<Diagnostic> {
        let no_start = self.questions.no_start.as_ref().filter(|_| verdict.holds())?;
        let is_vacuous = no_start(&solver.clone().engine(Engine::Automata)).ok()?.holds();
        let (span, position) = self.first;
        is_vacuous
            .then(|| Diagnostic::of_slip(span, Slip::unsatisfiable_precondition()).at(position))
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
