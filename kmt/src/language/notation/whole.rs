//! Reads a whole text as one term.

use super::{Elsewhere, Exports, Imports, Slips, Tagger, TextBuilder};
use crate::base::{Diagnostic, ParseError};
use crate::language::{AnyTheory, KeptTerm, Term, Test, Theory, theory_of};
use kmt_syntax::{Builder, Span, TestRole};
use std::str::FromStr;

impl<T: Theory> FromStr for Term<T> {
    type Err = ParseError;

    fn from_str(text: &str) -> Result<Self, ParseError> {
        Ok(parse(theory_of::<T>(), text, None, &|_| None, (None, "", None))?.typed().clone())
    }
}

impl<T: Theory> FromStr for Test<T> {
    type Err = ParseError;

    fn from_str(text: &str) -> Result<Self, ParseError> {
        Ok(parse(theory_of::<T>(), text, Some(TestRole::Whole), &|_| None, (None, "", None))?
            .typed_test())
    }
}

/// The term must be a test if it has a `role`.
pub(crate) fn parse(
    theory: &'static dyn AnyTheory,
    text: &str,
    role: Option<TestRole>,
    elsewhere: Elsewhere<'_>,
    (exports, appendix, tagger): (Option<&Exports>, &str, Option<Tagger>),
) -> Result<KeptTerm, ParseError> {
    let imports = Imports::new(text, appendix);
    let mut builder =
        TextBuilder::new(theory, imports.text(), elsewhere, Slips::default(), exports);
    builder.tagger = tagger;
    match imports.parser(exports).and_then(|parser| parser.whole_term(&mut builder)) {
        Ok(()) => role.into_iter().for_each(|role| builder.require_test(role)),
        Err(error) => builder.errors.push(Diagnostic::of_syntax(*error)),
    }
    imports.confine(&mut builder.errors, Span::of_whole(text));
    match builder.take_terms().pop() {
        Some(term) if builder.errors.is_empty() => Ok(term),
        _ => Err(ParseError::new(text, builder.errors)),
    }
}

/// The warnings for each of the terms of one check. A text with a mistake has none.
pub(crate) fn warnings(
    theory: &'static dyn AnyTheory,
    texts: &[&str],
    (exports, appendix): (Option<&Exports>, &str),
) -> Vec<Vec<Diagnostic>> {
    let (all, mut terms) =
        (Vec::from_iter(texts.iter().map(|text| Imports::new(text, appendix))), Vec::new());
    for imports in &all {
        let slips = Slips::new(imports.text(), theory.table());
        let mut builder = TextBuilder::new(theory, imports.text(), &|_| None, slips, exports);
        let result = imports.parser(exports).and_then(|parser| parser.whole_term(&mut builder));
        let is_term = result.is_ok() && builder.errors.is_empty();
        terms.push(if is_term { builder.slips } else { Slips::default() });
    }
    let locate = |((mut found, imports), text): ((Vec<_>, &Imports<'_>), &&str)| {
        imports.confine(&mut found, Span::of_whole(text));
        Diagnostic::locate(text, found)
    };
    Slips::of_terms(terms).into_iter().zip(&all).zip(texts).map(locate).collect()
}
