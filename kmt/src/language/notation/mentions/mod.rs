//! The names that a check mentions, through its `let`s, for finding one that is both a variable and
//! a value. A check is searched only once its whole section has such a name.

mod imported;
mod sides;

pub(super) use sides::Met;

use crate::base::{HashMap, HashSet, id};
use crate::language::Address;
use crate::state::Name;
use kmt_syntax::Span;
use smallvec::SmallVec;
use std::ops::Range;
use std::rc::Rc;

id! {
    /// A distinct primitive.
    PrimitiveId
}

/// The names in one primitive.
#[derive(Default)]
pub(super) struct Names {
    pub(super) variables: SmallVec<[Name; 1]>,
    /// Those that have not been reported.
    pub(super) values: SmallVec<[Name; 1]>,
    /// What its only variable meets.
    pub(super) met: Option<Met>,
    /// The number of the latest term to use the primitive, from 1.
    term: u32,
}

/// The part of the log that a `let` wrote.
#[derive(Clone)]
pub(super) struct Definition(Range<usize>);

enum Entry {
    Primitive(PrimitiveId, Span),
    Let(Definition),
    /// A `let` of another text, by the primitives that stand for it.
    Imported(Rc<[PrimitiveId]>),
}

#[derive(Default)]
struct Roles {
    is_variable: bool,
    unreported_values: usize,
}

#[derive(Default)]
pub(super) struct Mentions {
    primitives: Vec<Names>,
    roles: HashMap<Name, Roles>,
    /// How many unreported values are variables somewhere in the section.
    suspects: usize,
    /// What each `let` statement uses, and then what the present statement does.
    log: Vec<Entry>,
    statement_start: usize,
    finished_terms: u32,
    /// Where each term of the present check ends in the log.
    term_ends: Vec<usize>,
    fields: sides::Fields,
    imported: HashMap<Address, Rc<[PrimitiveId]>>,
}

impl Mentions {
    pub(super) fn add(&mut self, names: Names) -> PrimitiveId {
        for variable in &names.variables {
            let roles = self.roles.entry(variable.clone()).or_default();
            if !std::mem::replace(&mut roles.is_variable, true) {
                self.suspects += roles.unreported_values;
            }
        }
        for value in &names.values {
            let roles = self.roles.entry(value.clone()).or_default();
            roles.unreported_values += 1;
            self.suspects += usize::from(roles.is_variable);
        }
        self.fields.add(&names);
        self.primitives.push(names);
        PrimitiveId::new(self.primitives.len() - 1)
    }

    pub(super) fn use_primitive(&mut self, primitive: PrimitiveId, span: Span) {
        let present = self.finished_terms + 1;
        if std::mem::replace(&mut self.primitives[primitive.index()].term, present) != present {
            self.log.push(Entry::Primitive(primitive, span));
        }
    }

    pub(super) fn definition(&self) -> Definition {
        Definition(self.statement_start..self.log.len())
    }

    pub(super) fn use_let(&mut self, definition: &Definition) {
        // A `let` within this statement is in its part of the log already.
        if definition.0.start < self.statement_start && !definition.0.is_empty() {
            self.log.push(Entry::Let(definition.clone()));
        }
    }

    /// Nothing can refer to a check, so its part of the log can go.
    pub(super) fn forget_statement(&mut self) {
        self.log.truncate(self.statement_start);
    }

    pub(super) fn end_term(&mut self) {
        self.term_ends.push(self.log.len());
        self.finished_terms += 1;
    }

    pub(super) fn end_statement(&mut self) {
        self.statement_start = self.log.len();
        self.finished_terms += 1;
        self.term_ends.clear();
    }

    pub(super) fn has_suspects(&self) -> bool {
        self.suspects > 0
    }

    /// The primitives that the present statement uses.
    fn used(&self) -> Vec<(PrimitiveId, Span)> {
        let (mut used, mut seen) = (Vec::new(), HashSet::default());
        let mut pending = vec![self.definition()];
        while let Some(Definition(part)) = pending.pop() {
            for entry in &self.log[part] {
                match entry {
                    &Entry::Primitive(primitive, span) => used.push((primitive, span)),
                    Entry::Let(inner) if seen.insert(inner.0.start) => pending.push(inner.clone()),
                    Entry::Let(_) => {}
                    // They have no values, so nothing is reported at their place.
                    Entry::Imported(all) => {
                        used.extend(all.iter().map(|&it| (it, Span::default())))
                    }
                }
            }
        }
        used
    }

    /// The variables of the present statement.
    pub(super) fn variables(&self) -> impl Iterator<Item = Name> {
        let of = |(primitive, _): (PrimitiveId, _)| &self.primitives[primitive.index()].variables;
        self.used().into_iter().flat_map(of).cloned()
    }

    /// The statement's values that are among `variables`. Each primitive's are given only once.
    pub(super) fn take_values(&mut self, variables: &HashSet<Name>) -> Vec<(Name, Span)> {
        let mut taken = Vec::new();
        for (primitive, span) in self.used() {
            self.primitives[primitive.index()].values.retain(|value| {
                let is_variable = variables.contains(value);
                taken.extend(is_variable.then(|| (value.clone(), span)));
                !is_variable
            });
        }
        for (value, _) in &taken {
            let roles = self.roles.entry(value.clone()).or_default();
            roles.unreported_values -= 1;
            self.suspects -= usize::from(roles.is_variable);
        }
        taken
    }
}
