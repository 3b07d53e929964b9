//! Finds the form of a primitive in text, or explains why it has none.

use super::explain::HELP;
use super::repair::repair;
use super::resolve::Mistake;
use super::{Given, Resolved, Spelt, Table, Use};
use crate::base::Diagnostic;
use kmt_syntax::{Atom, Piece, Primitive, Span, TestRole, abbreviate, is_word, pattern_key};

use smallvec::SmallVec;
use std::borrow::Cow;

/// Says which other theory has a form that this one lacks.
pub(crate) type Elsewhere<'a> = &'a dyn Fn(&Use<'_>) -> Option<String>;

/// Only so many errors get suggestions, which take time for every name in scope.
const MAX_SUGGESTIONS: usize = 100;

impl<'a> Given<'a> {
    pub(super) fn of(atom: &'a Atom<'_>) -> Self {
        match atom {
            Atom::Word(word) => Given::Word(word),
            Atom::Quoted(text) => Given::Quoted(text, Spelt::of(text)),
            Atom::Number(number) => Given::Number(*number),
            Atom::Wide(number) => Given::Wide(*number),
            Atom::Address(address) => Given::Address(address.family),
            Atom::Splice(_) | Atom::Nested | Atom::Either(_) => Given::Test,
            Atom::Range(_) | Atom::Prefix(_) | Atom::Set(_) => Given::Interval,
            Atom::Expression(_) => Given::Parts(&[]),
        }
    }

    pub(super) fn of_piece(piece: Piece<'a, '_>) -> Self {
        match piece {
            Piece::Leaf(atom) => Given::of(atom),
            Piece::Joint(joint) => Given::Joint(joint),
        }
    }
}

/// Its text, with what its constants and parameters stand for.
pub(super) fn shown<'a>(primitive: &Primitive<'a, '_>, source: &str) -> Cow<'a, str> {
    if primitive.is_abbreviated() {
        primitive.laid_out(&|span| source[span.range()].into()).into()
    } else {
        primitive.text().into()
    }
}

pub(super) struct Reader<'a> {
    pub(super) text: &'a str,
    pub(super) table: &'static Table,
    /// The `let` names in scope, the latest last.
    pub(super) let_names: Vec<String>,
    elsewhere: Elsewhere<'a>,
    suggestions: usize,
}

impl<'a> Reader<'a> {
    pub(super) fn new(text: &'a str, table: &'static Table, elsewhere: Elsewhere<'a>) -> Self {
        Self { text, table, let_names: Vec::new(), elsewhere, suggestions: 0 }
    }

    /// For a text whose errors nobody reads.
    pub(super) fn without_advice(text: &'a str, table: &'static Table) -> Self {
        Self { suggestions: MAX_SUGGESTIONS, ..Self::new(text, table, &|_| None) }
    }

    /// Gives `read` the primitive as a table takes it.
    fn written<R>(
        source: &'a str,
        primitive: &Primitive<'a, '_>,
        atoms: &[(Atom<'a>, Span)],
        is_bound: &dyn Fn(&str) -> bool,
        read: impl FnOnce(&Use<'_>) -> R,
    ) -> R {
        let (mut parts, mut ends) = (Vec::new(), SmallVec::<[_; 4]>::new());
        for (atom, _) in atoms {
            let start = parts.len();
            if atom.has_parts() {
                atom.each_piece(&mut |piece| parts.push(Given::of_piece(piece)));
            }
            ends.push(start..parts.len());
        }
        let given = atoms.iter().zip(ends).map(|((atom, _), own)| match atom {
            Atom::Word(word) if is_bound(word) => Given::Bound(word),
            _ if atom.has_parts() => Given::Parts(&parts[own]),
            atom => Given::of(atom),
        });
        let text = shown(primitive, source);
        read(&Use {
            key: pattern_key(&primitive.pattern()),
            head: &primitive.head(),
            text: &abbreviate(&text),
            sides: &primitive.sides().collect::<Vec<_>>(),
            arguments: &given.collect::<SmallVec<[_; 4]>>(),
            test_rule: "",
        })
    }

    /// Whether each `a[i]` in it is one argument, since no form takes the two apart.
    pub(super) fn folds(&self, primitive: &Primitive<'a, '_>) -> bool {
        let key = pattern_key(&primitive.pattern());
        self.table.all_forms().all(|(_, form)| form.key != key)
            || !Self::written(
                self.text,
                primitive,
                &Vec::from_iter(primitive.arguments()),
                &|_| false,
                |written| written.fits(self.table),
            )
    }

    pub(super) fn resolve(
        &mut self,
        primitive: &Primitive<'a, '_>,
        atoms: &[(Atom<'a>, Span)],
        is_bound: &dyn Fn(&str) -> bool,
    ) -> Result<Resolved, Diagnostic> {
        Self::written(self.text, primitive, atoms, is_bound, |written| {
            written.try_resolve(self.table).map_err(|mistake| {
                let span = match mistake {
                    Mistake::Argument(_, position) | Mistake::WordTest(position) => {
                        atoms[position].1
                    }
                    _ => primitive.span(),
                };
                self.diagnose(written, mistake, span, primitive.span())
            })
        })
    }

    #[cold]
    fn diagnose(
        &mut self,
        written: &Use<'_>,
        mistake: Mistake,
        span: Span,
        whole: Span,
    ) -> Diagnostic {
        let explanation = written.explain(self.table, mistake);
        let mut lines = explanation.as_str().split(HELP);
        let mut diagnostic = Diagnostic::new(span, lines.next().unwrap_or_default());
        self.suggestions += 1;
        if self.suggestions <= MAX_SUGGESTIONS {
            let (own, following) = self.text[whole.range().start..].split_at(whole.range().len());
            let is_habit = written.is_lone_argument() && written.habit().is_some();
            let repair = repair(self.table, own, following).filter(|_| !is_habit);
            let word = match mistake {
                _ if written.habit().is_some() => "",
                Mistake::WordTest(_) => &self.text[span.range()],
                _ if written.is_lone_argument() => written.text,
                Mistake::NoForm => written.head,
                _ => "",
            };
            let forms = self.table.all_forms().flat_map(|(_, form)| [form.head, form.shown]);
            diagnostic.suggest(
                word,
                self.let_names.iter().map(String::as_str).chain(forms).filter(|name| is_word(name)),
            );
            // Any word is an action of plain KAT, which says little about a misspelt name.
            let is_misspelt = written.is_lone_argument() && !diagnostic.help.is_empty();
            let repair = repair.filter(|_| !is_misspelt);
            diagnostic
                .help
                .extend(repair.iter().map(|repair| format!("write `{}`", abbreviate(repair))));
            let is_explained =
                is_misspelt || is_habit || written.is_lone_argument() && repair.is_some();
            if matches!(mistake, Mistake::NoForm | Mistake::Argument(..)) && !is_explained {
                diagnostic.help.extend((self.elsewhere)(written));
            }
        }
        diagnostic.help.extend(lines.map(String::from));
        diagnostic
    }

    pub(super) fn not_a_test(&self, span: Span, role: TestRole) -> Diagnostic {
        let text = abbreviate(&self.text[span.range()]);
        Diagnostic::new(span, format!("`{text}` is an action, but {}", role.rule()))
    }

    /// An embedded theory was given a test that only the outer theory has.
    pub(super) fn foreign_test(primitive: &Primitive<'_, '_>) -> Diagnostic {
        let text = abbreviate(primitive.text());
        Diagnostic::new(primitive.span(), format!("`{text}` takes only tests of its own theory"))
    }
}
