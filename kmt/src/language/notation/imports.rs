//! What one text takes over from the scripts that were read before it.

use super::Declarations;
use crate::base::Diagnostic;
use crate::language::KeptTerm;
use kmt_syntax::{Parser, Scope, Span, SyntaxError};
use std::borrow::Cow;

/// What the `let` statements of a script define in one theory.
#[derive(Default)]
pub(crate) struct Exports {
    /// In order, since a `let` with parameters sees only those before it.
    pub(super) lets: Vec<(String, KeptTerm)>,
    pub(crate) scope: Scope,
    pub(crate) declarations: Declarations,
}

/// A text, followed by the bodies of the `let`s with parameters that it may use.
pub(crate) struct Imports<'t> {
    text: Cow<'t, str>,
    own_length: usize,
}

impl<'t> Imports<'t> {
    pub(crate) fn new(text: &'t str, appendix: &str) -> Self {
        let whole =
            if appendix.is_empty() { text.into() } else { [text, appendix].concat().into() };
        Self { text: whole, own_length: text.len() }
    }

    pub(crate) fn text(&self) -> &str {
        &self.text
    }

    pub(crate) fn parser(&self, exports: Option<&Exports>) -> Result<Parser<'_>, Box<SyntaxError>> {
        let mut parser = Parser::with_appendix(&self.text, self.own_length)?;
        exports.into_iter().for_each(|exports| parser.scope().clone_from(&exports.scope));
        Ok(parser)
    }

    /// Moves what is about an imported body to the `place` that uses it.
    pub(crate) fn confine(&self, diagnostics: &mut [Diagnostic], place: Span) {
        for diagnostic in diagnostics.iter_mut().filter(|it| it.span().end > self.own_length) {
            diagnostic.move_to(place);
            diagnostic.help.push("this is in a `let` with parameters from another file".into());
        }
    }
}
