//! Scripts: `theory`, `let` and `check` statements.

mod catalog;
mod contents;
mod dead_branches;
mod decode;
mod definitions;
mod section;
mod text;

pub use catalog::Catalog;
pub use dead_branches::DeadBranch;

use crate::base::{Diagnostic, Error, ParseError, Position};
use crate::language::KeptTerm;

use crate::query::{Proviso, Query, Solver, Verdict, vacuity};
use crate::semantics::{AnyAction, Trace};
use contents::Contents;
use kmt_syntax::{Relation, Span};
use std::fmt;
use std::ops::Range;
use std::sync::Arc;
use text::{Text, TextOfCheck};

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
    contents: Contents,
    text: Arc<Text>,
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
    text: Option<TextOfCheck>,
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
        let mut contents = Contents::read(text, catalog, &mut |_, _, _| {})?;
        let text = Arc::new(Text::new(text, catalog));
        for (position, check) in contents.checks.iter_mut().enumerate() {
            check.text = Some(TextOfCheck { text: text.clone(), position, line: check.line });
        }
        Ok(Self { contents, text })
    }

    /// The places that probably do not mean what they seem to, such as `x < 3 + 1`, in order and
    /// up to a thousand. A warning that needs a solver comes from [`Check::warning`].
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.contents.warnings
    }

    /// The checks, in order.
    pub fn checks(&self) -> &[Check] {
        &self.contents.checks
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
        let mut verdict = Query::new(solver).decide(self.relation, &terms, &self.proviso)?;
        if let (Verdict::Fails(witness), Some(text)) = (&mut verdict, &self.text) {
            witness.comes_from(Box::new(text.clone()));
        }
        Ok(verdict.map(Trace::of_any_theory))
    }

    /// What is true if the relation holds, as a sentence.
    #[doc(hidden)]
    pub fn __in_words(&self) -> String {
        self.proviso.in_words(self.relation)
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
