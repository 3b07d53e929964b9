//! What each field meets on each side of a check. A term is two sides: its own text, and its `let`s.

use super::{Definition, Entry, Mentions, Names, PrimitiveId};
use crate::base::{HashMap, HashSet};
use crate::state::Name;
use kmt_syntax::{Meeting, Slip, Span, deep};
use std::collections::BTreeMap;
use std::ops::Range;

/// The value in a primitive.
pub(in crate::language::notation) enum Met {
    Number,
    Name { name: Name, is_test: bool },
}

#[derive(Clone, Copy)]
struct Place {
    /// The position of the text, where each term has its own.
    text: usize,
    primitive: PrimitiveId,
    span: Span,
}

type Side = BTreeMap<Name, Meeting<Place>>;

/// What the fields meet in a whole section.
#[derive(Default)]
pub(super) struct Fields {
    meetings: HashMap<Name, Meeting<()>>,
    /// Those that meet both names and numbers. A check is searched only for these.
    mixed: HashSet<Name>,
    /// What they meet in each `let`, by the start of its definition.
    in_lets: HashMap<usize, Side>,
    reported: HashSet<PrimitiveId>,
}

impl Met {
    fn at<P: Copy>(&self, place: P) -> Meeting<P> {
        match self {
            Met::Number => Meeting::of_number(place),
            Met::Name { is_test, .. } => Meeting::of_name(place, *is_test),
        }
    }
}

impl Names {
    fn meeting(&self) -> Option<(&Name, &Met)> {
        let [field] = &self.variables[..] else { return None };
        Some((field, self.met.as_ref()?))
    }

    /// The warning at this primitive, which has the name, or else at one that has a number.
    fn slip(&self, is_at_name: bool) -> Option<Slip> {
        let (field, Met::Name { name, .. }) = self.meeting()? else { return None };
        let slip = if is_at_name { Slip::name_among_numbers } else { Slip::number_among_names };
        Some(slip(field.as_str(), name.as_str()))
    }
}

impl Fields {
    pub(super) fn add(&mut self, names: &Names) {
        let Some((field, met)) = names.meeting() else { return };
        let meeting = self.meetings.entry(field.clone()).or_default();
        meeting.add(met.at(()));
        if meeting.is_mixed() && self.mixed.insert(field.clone()) {
            self.in_lets = HashMap::default();
        }
    }
}

fn merge(side: &mut Side, later: &Side) {
    later.iter().for_each(|(field, meeting)| side.entry(field.clone()).or_default().add(*meeting));
}

/// A name and a number for each field whose sides do not match.
fn mismatches(sides: &[Side]) -> Vec<[Place; 2]> {
    let mut fields = BTreeMap::<_, Vec<_>>::new();
    for (field, meeting) in sides.iter().flatten() {
        fields.entry(field).or_default().push(*meeting);
    }
    fields.into_values().filter_map(Meeting::mismatch).collect()
}

impl Mentions {
    fn own_side(&self, text: usize, part: Range<usize>, is_wanted: &dyn Fn(&Name) -> bool) -> Side {
        let mut side = Side::new();
        for entry in &self.log[part] {
            if let &Entry::Primitive(primitive, span) = entry
                && let Some((field, met)) = self.primitives[primitive.index()].meeting()
                && is_wanted(field)
            {
                side.entry(field.clone()).or_default().add(met.at(Place { text, primitive, span }));
            }
        }
        side
    }

    fn both_sides(&mut self, part: Range<usize>) -> [Side; 2] {
        let mut in_lets = Side::new();
        for index in part.clone() {
            let Entry::Let(Definition(inner)) = &self.log[index] else { continue };
            let inner = inner.clone();
            if !self.fields.in_lets.contains_key(&inner.start) {
                let [mut whole, deeper] = deep(|| self.both_sides(inner.clone()));
                merge(&mut whole, &deeper);
                self.fields.in_lets.insert(inner.start, whole);
            }
            merge(&mut in_lets, &self.fields.in_lets[&inner.start]);
        }
        [self.own_side(0, part, &|field| self.fields.mixed.contains(field)), in_lets]
    }

    /// The warnings for the present statement, a check. Each primitive gets only one.
    pub(in crate::language::notation) fn take_mismatches(
        &mut self,
        check: Span,
    ) -> Vec<(Span, Slip)> {
        if self.fields.mixed.is_empty() {
            return Vec::new();
        }
        let (mut sides, mut start) = (Vec::new(), self.statement_start);
        for end in std::mem::take(&mut self.term_ends) {
            sides.push(self.both_sides(std::mem::replace(&mut start, end)..end));
        }
        let (own, in_lets): (Vec<_>, Vec<_>) = sides.into_iter().map(<(_, _)>::from).unzip();
        let is_own = |place: Place| place.span.range().start >= check.range().start;
        let mut found = Vec::new();
        for [name, number] in mismatches(&[own, in_lets].concat()) {
            // The check's own text is the likelier slip.
            let is_at_name = is_own(name) || !is_own(number);
            let place = if is_at_name { name } else { number };
            if self.fields.reported.insert(place.primitive) {
                let slip = self.primitives[name.primitive.index()].slip(is_at_name);
                found.extend(slip.map(|slip| (place.span, slip)));
            }
        }
        found
    }

    /// The warnings for a check whose terms have a text each, with the position of the text.
    pub(in crate::language::notation) fn mismatches_among(
        terms: &[&Self],
    ) -> Vec<(usize, Span, Slip)> {
        let side =
            |(text, term): (usize, &&Self)| term.own_side(text, 0..term.log.len(), &|_| true);
        let sides: Vec<_> = terms.iter().enumerate().map(side).collect();
        let warning = |[Place { text, primitive, span }, _]: [Place; 2]| {
            Some((text, span, terms[text].primitives[primitive.index()].slip(true)?))
        };
        mismatches(&sides).into_iter().filter_map(warning).collect()
    }
}
