//! The theories that a script can name.

use super::Contents;
use super::definitions::{Definitions, Source};
use super::section::Section;
use crate::base::{Diagnostic, ParseError};
use crate::language::notation::{self, Declarations, Elsewhere, Use};
use crate::language::{AnyTheory, KeptTerm, Term, Test, Theory, theory_of};
use crate::state::State;
use kmt_syntax::{Scalar, Span, TestRole, abbreviate};
use std::fmt;
use std::sync::Arc;

/// Theories under the names that `theory` statements use. `kmt_theories::catalog()` has the
/// built-in ones.
#[derive(Clone)]
pub struct Catalog {
    entries: Vec<Entry>,
    pub(super) default: Entry,
    pub(super) definitions: Definitions,
}

#[derive(Clone, Copy)]
pub(super) struct Entry {
    name: &'static str,
    pub(super) theory: fn() -> &'static dyn AnyTheory,
}

impl Entry {
    fn of<T: Theory>(name: &'static str) -> Self {
        Self { name, theory: theory_of::<T> }
    }
}

impl Catalog {
    /// A catalog in which `T` applies until a script names a theory.
    pub fn new<T: Theory>() -> Self {
        Self {
            entries: Vec::new(),
            default: Entry::of::<T>(""),
            definitions: Definitions::default(),
        }
    }

    /// Adds `T` under a name such as `clock` or `ltlf(clock)`, in place of any other of that name.
    #[must_use]
    pub fn with<T: Theory>(self, name: &'static str) -> Self {
        self.with_entry(Entry::of::<T>(name))
    }

    fn with_entry(mut self, new: Entry) -> Self {
        self.entries.retain(|entry| entry.name != new.name);
        self.entries.push(new);
        self
    }

    /// Makes the theory called `name` apply until a script names one, if there is such a theory.
    pub fn with_default(self, name: &str) -> Option<Self> {
        let default = *self.entries.iter().find(|entry| entry.name == name)?;
        Some(Self { default, ..self })
    }

    /// The name of the theory that applies until a script names one, if it has a name.
    pub fn default_name(&self) -> Option<&'static str> {
        Some(self.default.name).filter(|name| !name.is_empty())
    }

    /// Reads a script for its `theory` and `let` statements. Its last theory becomes the default, and
    /// its names can be used in whatever is read in their theory from then on. Its checks are not run.
    pub fn with_definitions(self, text: &str) -> Result<Self, ParseError> {
        self.with_file("<definitions>", text)
    }

    /// Like [`with_definitions`](Self::with_definitions), for a text that answers are to call `name`.
    pub fn with_file(self, name: &str, text: &str) -> Result<Self, ParseError> {
        let source = Source { name: Some(name.into()), text: text.into(), default: self.default };
        Ok(self.with_source(Arc::new(source))?.0)
    }

    pub(super) fn with_source(
        mut self,
        source: Arc<Source>,
    ) -> Result<(Self, Contents), ParseError> {
        let (text, mut definitions, mut last) = (&*source.text, self.definitions.clone(), None);
        self.default = source.default;
        let contents = Contents::read(text, &self, &mut |name, section, scope| {
            section.export(scope, text, &mut definitions);
            last = self.entries.iter().find(|entry| Some(entry.name) == name).copied();
        })?;
        definitions.sources.push(source);
        Ok((Self { default: last.unwrap_or(self.default), definitions, ..self }, contents))
    }

    /// Like `str::parse`, but an error also says which of these theories has a form that `T` lacks.
    pub fn parse_term<T: Theory>(&self, text: &str) -> Result<Term<T>, ParseError> {
        Ok(self.parse(theory_of::<T>(), text, None)?.typed().clone())
    }

    /// Like [`parse_term`](Self::parse_term), for a test.
    pub fn parse_test<T: Theory>(&self, text: &str) -> Result<Test<T>, ParseError> {
        Ok(self.parse(theory_of::<T>(), text, Some(TestRole::Whole))?.typed_test())
    }

    /// Like `str::parse`, but each variable that `T` or the definitions declare is read as a value of its type.
    pub fn parse_state<T: Theory>(&self, text: &str) -> Result<State, ParseError> {
        let none = Declarations::default();
        let declarations =
            self.definitions.of(theory_of::<T>()).map_or(&none, |exports| &exports.declarations);
        State::read_text(text, &|name, span| declarations.sort(T::TABLE, name, span))
    }

    pub(super) fn parse(
        &self,
        theory: &'static dyn AnyTheory,
        text: &str,
        role: Option<TestRole>,
    ) -> Result<KeptTerm, ParseError> {
        notation::parse(
            theory,
            text,
            role,
            &|written| self.theories_with(written),
            (
                self.definitions.of(theory),
                &self.definitions.appendix,
                self.definitions.tagger(text.len()),
            ),
        )
    }

    pub(crate) fn warnings(
        &self,
        theory: &'static dyn AnyTheory,
        texts: &[&str],
    ) -> Vec<Vec<Diagnostic>> {
        notation::warnings(theory, texts, (self.definitions.of(theory), &self.definitions.appendix))
    }

    pub(super) fn default_section<'a>(
        &self,
        text: &'a str,
        elsewhere: Elsewhere<'a>,
    ) -> Section<'a> {
        Section::new((self.default.theory)(), text, elsewhere, &self.definitions)
    }

    pub(super) fn section<'a>(
        &self,
        name: &str,
        span: Span,
        text: &'a str,
        elsewhere: Elsewhere<'a>,
    ) -> Result<Section<'a>, Diagnostic> {
        if let Some(entry) = self.entries.iter().find(|entry| entry.name == name) {
            return Ok(Section::new((entry.theory)(), text, elsewhere, &self.definitions));
        }
        let mut error = Diagnostic::new(span, format!("unknown theory `{}`", abbreviate(name)));
        match Scalar::named(name) {
            Some(ty) => error.help.push(format!(
                "`{ty}` is a type of the theory `typed`: write `theory typed`, and then \
                 `let x: {ty}`"
            )),
            None => error.suggest(name, self.entries.iter().map(|entry| entry.name)),
        }
        error.help.push(format!("the theories are {}", list(self.entries.iter())));
        Err(error)
    }

    pub(super) fn theories_with(&self, written: &Use<'_>) -> Option<String> {
        // Nearly any form fits declared variables, until their types are known.
        let fits = |entry: &&Entry| written.fits((entry.theory)().table());
        let is_typed = |entry: &&Entry| (entry.theory)().table().is_typed;
        let (typed, mut having): (Vec<_>, Vec<_>) =
            self.entries.iter().filter(fits).partition(is_typed);
        // But what only a wrapper has, it has over those too.
        let is_wrapper = |entry: &&Entry| entry.name.contains('(');
        if !having.is_empty() && having.iter().all(is_wrapper) {
            having.extend(typed.into_iter().filter(is_wrapper));
        }
        // Where `nat` has the form, it goes without saying that `ltlf(nat)` does.
        let wraps =
            |outer: &Entry, inner: &Entry| outer.name.contains(&format!("({})", inner.name));
        let plainest =
            having.iter().copied().filter(|outer| !having.iter().any(|inner| wraps(outer, inner)));
        match plainest.clone().count() {
            0 => None,
            1 => Some(format!("the theory {} has this form", list(plainest))),
            _ => Some(format!("these theories have this form: {}", list(plainest))),
        }
    }
}

fn list<'a>(entries: impl Iterator<Item = &'a Entry>) -> String {
    entries.map(|entry| format!("`{}`", entry.name)).collect::<Vec<_>>().join(", ")
}

impl fmt::Debug for Catalog {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.entries.iter().map(|entry| entry.name)).finish()
    }
}
