//! What one text takes over from the scripts that were read before it.

use super::Declarations;
use crate::base::Diagnostic;
use crate::language::{KeptTerm, SourceId, Tag};
use kmt_syntax::{Branch, Parser, Scope, Span, SyntaxError};
use std::borrow::Cow;

/// What the `let` statements of a script define in one theory.
#[derive(Default)]
pub(crate) struct Exports {
    /// In order, since a `let` with parameters sees only those before it.
    pub(super) lets: Vec<(String, KeptTerm)>,
    pub(crate) scope: Scope,
    pub(crate) declarations: Declarations,
}

/// Where the body of a `let` with parameters stands in the appendix, and where it was written.
#[derive(Clone, Copy)]
pub(crate) struct MovedBody {
    pub(crate) to: usize,
    pub(crate) source: SourceId,
    pub(crate) from: usize,
}

/// Makes the tags of a text and its appendix.
pub(crate) struct Tagger {
    pub(crate) source: SourceId,
    pub(crate) own_length: usize,
    /// In the order of the appendix.
    pub(crate) bodies: Vec<MovedBody>,
}

impl Tagger {
    pub(super) fn tag(&self, branch: Option<Branch>, span: Span) -> Tag {
        let (source, start) = match span.range().start.checked_sub(self.own_length) {
            None => (self.source, span.range().start),
            Some(offset) => {
                let body = self.bodies[self.bodies.partition_point(|body| body.to <= offset) - 1];
                (body.source, body.from + (offset - body.to))
            }
        };
        Tag { source, start: start as u32, end: (start + span.range().len()) as u32, branch }
    }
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
