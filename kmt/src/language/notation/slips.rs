//! Finds the warnings in text. A primitive's arguments are looked at once for each distinct text.

use super::mentions::{Definition, Mentions, Met, Names, PrimitiveId};
use super::{Form, Given, Reading, Table};
use crate::base::{Diagnostic, HashSet, hash_of};
use crate::language::AnyTerm;
use crate::state::Name;
use kmt_syntax::{Addition, Atom, Jumps, Operator, Slip, Span, Unbracketed, is_jump};

/// The most warnings that a text gets, so that one full of slips parses as fast as any other.
pub(crate) const MAX_WARNINGS: usize = 1000;

/// What is remembered about a primitive's text.
#[derive(Clone, Copy, Default)]
pub(super) struct Note {
    ends_in_number: bool,
    /// Whether its first argument is an expression, and its last.
    computes: [bool; 2],
    names: Option<PrimitiveId>,
    is_jump: bool,
}

/// A word such as `break` that is an action or a `let`.
#[derive(Clone, Copy, PartialEq)]
struct NoJump {
    span: Span,
    is_let: bool,
}

/// What is remembered about a `let`.
pub(super) struct LetNote {
    mentions: Definition,
    jumps: Vec<NoJump>,
    /// Whether another text defined it.
    is_imported: bool,
}

/// The default looks for nothing.
#[derive(Default)]
pub(crate) struct Slips<'a> {
    text: &'a str,
    /// How many more warnings may be given.
    room: usize,
    found: Vec<Diagnostic>,
    latest: Note,
    /// Whether the theory lets a word be a value at all.
    has_named_values: bool,
    mentions: Mentions,
    jumps: Jumps<NoJump>,
    /// The hash of each word that a noted primitive takes for a variable or a name.
    words: HashSet<u32>,
}

impl<'a> Slips<'a> {
    pub(crate) fn new(text: &'a str, table: &Table) -> Self {
        let mut holes = table.all_forms().flat_map(|(_, form)| form.holes);
        let has_named_values = holes.any(|hole| hole.takes_any_constant());
        Self { text, room: MAX_WARNINGS, has_named_values, ..Self::default() }
    }

    fn warn(&mut self, span: Span, slip: impl FnOnce() -> Option<Slip>) {
        if self.room > 0
            && let Some(slip) = slip()
        {
            self.room -= 1;
            self.found.push(Diagnostic::of_slip(span, slip));
        }
    }

    /// Looks at a primitive whose text is new.
    pub(super) fn note(
        &mut self,
        span: Span,
        atoms: &[(Atom<'_>, Span)],
        form: &Form,
        is_let: &dyn Fn(&str) -> bool,
    ) -> Note {
        let (holes, computes) = (form.holes, [false, true].map(|it| form.has_expression_at(it)));
        let arguments = || atoms.iter().map(|(atom, _)| atom).zip(holes);
        let ends_in_number = arguments()
            .next_back()
            .is_some_and(|(atom, hole)| hole.reads(Given::of(atom), Reading::Number));
        let mut note = Note { ends_in_number, computes, ..Note::default() };
        if self.room == 0 {
            return note;
        }
        for (atom, hole) in arguments() {
            let is_variable = hole.reads(Given::of(atom), Reading::Variable);
            if !is_variable && !hole.reads(Given::of(atom), Reading::BareName) {
                continue;
            }
            for word in atom.words() {
                self.words.insert(hash_of(word));
                self.warn(span, || is_let(word).then(|| Slip::let_as_name(word, is_variable)));
                note.is_jump |= !is_variable && form.pattern == "{}" && is_jump(word);
            }
        }
        if !self.has_named_values {
            return note;
        }
        let mut names = Names::default();
        for (atom, hole) in arguments() {
            let name: &str = match atom {
                Atom::Word(word) => word,
                Atom::Quoted(name) => name,
                other => {
                    names.met = names.met.or(other.is_numeric().then_some(Met::Number));
                    continue;
                }
            };
            let reads = |reading| hole.reads(Given::of(atom), reading);
            names.variables.extend(reads(Reading::Variable).then(|| Name::new(name)));
            names.values.extend(reads(Reading::BareConstant).then(|| Name::new(name)));
            if reads(Reading::BareConstant) && !is_let(name) {
                names.met = Some(Met::Name { name: Name::new(name), is_test: form.is_test });
            }
            if reads(Reading::QuotedConstant) {
                self.warn(span, || Slip::quoted_constant(name));
            }
        }
        let is_named = !names.variables.is_empty() || !names.values.is_empty();
        Note { names: is_named.then(|| self.mentions.add(names)), ..note }
    }

    #[inline]
    pub(super) fn primitive(&mut self, note: Note, span: Span) {
        self.latest = note;
        if let Some(names) = note.names {
            self.mentions.use_primitive(names, span);
        }
        if note.is_jump {
            self.jumps.meet(span, &[NoJump { span, is_let: false }]);
        }
    }

    /// Whether a new `let` of this name puts the notes out of date. If so, the caller must drop them.
    pub(super) fn is_outdated_by(&mut self, name: &str) -> bool {
        let is_outdated = self.words.contains(&hash_of(name));
        if is_outdated {
            self.words = HashSet::default();
        }
        is_outdated
    }

    pub(super) fn define(&mut self, term: Span, is_imported: bool) -> LetNote {
        LetNote {
            mentions: self.mentions.definition(),
            jumps: self.jumps.take_for_let(term),
            is_imported,
        }
    }

    pub(super) fn use_let(&mut self, name: &str, note: &LetNote, term: &dyn AnyTerm, span: Span) {
        if matches!(name, "break" | "continue") {
            self.jumps.meet(span, &[NoJump { span, is_let: true }]);
        }
        if note.is_imported && self.has_named_values {
            self.mentions.use_imported(term);
        }
        self.mentions.use_let(&note.mentions);
        self.jumps.meet(span, &note.jumps);
    }

    pub(super) fn end_loop(&mut self, operator: Operator, span: Span) {
        let text = self.text;
        let word =
            |jump: NoJump| text[jump.span.range()].rsplit(':').next().unwrap_or_default().trim();
        for jump in self.jumps.take_for(operator, span, |jump| word(jump) == "return") {
            // A parameter may stand for the word, which is then no slip.
            self.warn(jump.span, || {
                is_jump(word(jump)).then(|| Slip::jump(word(jump), jump.is_let))
            });
        }
    }

    pub(super) fn addition(&mut self, addition: &Addition<'_>) {
        let text = self.text;
        if self.latest.ends_in_number {
            self.warn(addition.span(), || Some(addition.slip(&|span| text[span.range()].into())));
        }
    }

    /// Whether the latest primitive takes the arithmetic that was found, so that it is a mistake.
    pub(super) fn refuses(&self, found: &Unbracketed<'_>) -> bool {
        found.loose_sides().any(|(is_last, _)| self.latest.computes[usize::from(is_last)])
    }

    fn warn_of_values(&mut self, variables: &HashSet<Name>) {
        for (value, span) in self.mentions.take_values(variables) {
            self.warn(span, || Some(Slip::variable_as_value(value.as_str())));
        }
    }

    pub(super) fn end_term(&mut self) {
        self.mentions.end_term();
    }

    /// The statement that was just read is a check.
    pub(crate) fn check(&mut self, check: Span) {
        for (span, slip) in self.mentions.take_mismatches(check) {
            self.warn(span, || Some(slip));
        }
        if self.mentions.has_suspects() && self.room > 0 {
            self.warn_of_values(&self.mentions.variables().collect());
        }
        self.mentions.forget_statement();
    }

    /// Gives the warnings that the statement led to.
    pub(crate) fn end_statement(&mut self) -> Vec<Diagnostic> {
        self.mentions.end_statement();
        self.jumps = Jumps::default();
        std::mem::take(&mut self.found)
    }

    /// The warnings for each of the terms of one check, which have a text each.
    pub(super) fn of_terms(mut terms: Vec<Self>) -> Vec<Vec<Diagnostic>> {
        let mentions: Vec<_> = terms.iter().map(|slips| &slips.mentions).collect();
        for (text, span, slip) in Mentions::mismatches_among(&mentions) {
            terms[text].warn(span, || Some(slip));
        }
        let variables = terms.iter().flat_map(|slips| slips.mentions.variables()).collect();
        let conclude = |mut slips: Self| {
            slips.warn_of_values(&variables);
            slips.found
        };
        terms.into_iter().map(conclude).collect()
    }
}
