//! From a primitive in text to its term.

use super::TextBuilder;
use crate::base::Diagnostic;
use crate::language::KeptTerm;
use crate::language::notation::explain::HELP;
use crate::language::notation::reader::{Reader, shown};
use crate::language::notation::slips::Note;
use crate::language::notation::{Argument, Hole, typing};
use kmt_syntax::abbreviate;
use kmt_syntax::{Atom, Builder, Primitive, Span, TestRole};

impl<'a> TextBuilder<'a> {
    pub(super) fn resolve(
        &mut self,
        primitive: &Primitive<'a, '_>,
    ) -> Result<(KeptTerm, Note), Diagnostic> {
        let folded = self.reader.table.is_typed.then(|| {
            primitive.with_elements(|folded| {
                self.reader.folds(primitive).then(|| self.resolve_as_written(folded))
            })
        });
        folded.flatten().flatten().unwrap_or_else(|| self.resolve_as_written(primitive))
    }

    /// The arguments for the holes that take declared variables.
    fn typed(
        &self,
        primitive: &Primitive<'a, '_>,
        atoms: &[(Atom<'a>, Span)],
        holes: &[Hole],
    ) -> Result<impl Iterator<Item = Argument> + use<>, Diagnostic> {
        let text = || abbreviate(&shown(primitive, self.reader.text)).into_owned();
        let read = self.reader.table.is_typed.then(|| {
            typing::read(
                (holes, &text),
                atoms.iter().map(|(atom, _)| atom),
                &self.declarations,
                &|_, _| None,
            )
        });
        let matched = read.transpose().map_err(|mistake| {
            let mut lines = mistake.message.split(HELP);
            let mut error =
                Diagnostic::new(atoms[mistake.position].1, lines.next().unwrap_or_default());
            error.help.extend(lines.map(String::from));
            error
        })?;
        Ok(matched.into_iter().flatten().map(Argument::Typed))
    }

    fn resolve_as_written(
        &mut self,
        primitive: &Primitive<'a, '_>,
    ) -> Result<(KeptTerm, Note), Diagnostic> {
        let mut atoms: Vec<_> = primitive.arguments().collect();
        // The last comes first.
        let mut nested: Vec<_> = atoms
            .iter()
            .filter(|(atom, _)| *atom == Atom::Nested)
            .filter_map(|_| self.pop())
            .collect();
        let resolved = self.reader.resolve(primitive, &atoms, &|word| self.lets.has(word))?;
        let form = self.reader.table.form(resolved.form);
        let holes = form.holes;
        let foreign = || Reader::foreign_test(primitive);
        let (mut arguments, mut typed) =
            (Vec::with_capacity(atoms.len()), self.typed(primitive, &atoms, holes)?);
        for ((atom, span), hole) in atoms.iter_mut().zip(holes) {
            atom.join_sign_of(hole.smallest());
            let test = match atom {
                Atom::Word(word) if matches!(hole, Hole::Test) && self.push_let(word, *span) => {
                    self.require_test(TestRole::Argument);
                    self.pop()
                }
                Atom::Nested => nested.pop(),
                _ => None,
            };
            arguments.push(match test {
                Some(test) => Argument::of_test(test.term).ok_or_else(foreign)?,
                None if hole.typed().is_some() => typed.next().ok_or_else(foreign)?,
                None => Argument::of_atom(atom, *hole, &mut || None).map_err(|_| foreign())?,
            });
        }
        let term = resolved.build(self.theory, arguments).ok_or_else(foreign)?;
        let note = self.slips.note(primitive.span(), &atoms, form, &|word| self.lets.has(word));
        // The meaning of a test among the arguments depends on the `let`s in scope.
        if !holes.iter().any(|hole| matches!(hole, Hole::Test)) && !primitive.is_abbreviated() {
            self.known.insert(primitive.text(), (term.keep(), note));
        }
        Ok((term, note))
    }
}
