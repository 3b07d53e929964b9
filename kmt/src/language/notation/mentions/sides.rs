//! What each field meets on each side of a check. A term is two sides: its own text, and its `let`s.

use super::{Definition, Entry, Mentions, Names, PrimitiveId};
use crate::base::{HashMap, HashSet, OrderedMap};
use crate::state::Name;
use kmt_syntax::{Meeting, Slip, Span, deep};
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
    /// `None` if it is imported.
    span: Option<Span>,
}

type Side = OrderedMap<Name, Meeting<Place>>;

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
    later.iter().for_each(|(field, meeting)| side.get_or_default(field.clone()).add(*meeting));
}

/// A name and a number for each field whose sides do not match.
fn mismatches(terms: &[[Side; 2]]) -> impl Iterator<Item = [Place; 2]> {
    let mut fields = OrderedMap::<_, Vec<_>>::new();
    for (field, meeting) in (0..2).flat_map(|side| terms.iter().flat_map(move |term| &term[side])) {
        fields.get_or_default(field).push(*meeting);
    }
    fields.into_iter().filter_map(|(_, meetings)| Meeting::mismatch(meetings))
}

/// `is_own` says whether a place is in the check's own text, which is the likelier slip.
fn warning(
    texts: &[&Mentions],
    [name, number]: [Place; 2],
    is_own: &dyn Fn(Span) -> bool,
) -> Option<(Place, Span, Slip)> {
    let is_at_name = name.span.map(is_own) >= number.span.map(is_own);
    let place = if is_at_name { name } else { number };
    let slip = texts[name.text].primitives[name.primitive.index()].slip(is_at_name)?;
    Some((place, place.span?, slip))
}

impl Mentions {
    /// The primitives in a part of the log: those written there, and those imported.
    fn direct_sides(
        &self,
        text: usize,
        part: Range<usize>,
        is_wanted: &dyn Fn(&Name) -> bool,
    ) -> [Side; 2] {
        let mut sides = [Side::new(), Side::new()];
        let mut add = |primitive: PrimitiveId, span: Option<Span>| {
            let meeting = self.primitives[primitive.index()].meeting();
            let Some((field, met)) = meeting.filter(|(field, _)| is_wanted(field)) else { return };
            let side = &mut sides[usize::from(span.is_none())];
            side.get_or_default(field.clone()).add(met.at(Place { text, primitive, span }));
        };
        for entry in &self.log[part] {
            match entry {
                &Entry::Primitive(primitive, span) => add(primitive, Some(span)),
                Entry::Imported(all) => all.iter().for_each(|&primitive| add(primitive, None)),
                Entry::Let(_) => {}
            }
        }
        sides
    }

    fn sides(&mut self, part: Range<usize>) -> [Side; 2] {
        let [own, mut in_lets] =
            self.direct_sides(0, part.clone(), &|field| self.fields.mixed.contains(field));
        for index in part {
            let Entry::Let(Definition(inner)) = &self.log[index] else { continue };
            let inner = inner.clone();
            if !self.fields.in_lets.contains_key(&inner.start) {
                let [mut whole, deeper] = deep(|| self.sides(inner.clone()));
                merge(&mut whole, &deeper);
                self.fields.in_lets.insert(inner.start, whole);
            }
            merge(&mut in_lets, &self.fields.in_lets[&inner.start]);
        }
        [own, in_lets]
    }

    /// The warnings for the present statement, a check. Each primitive gets only one.
    pub(in crate::language::notation) fn take_mismatches(
        &mut self,
        check: Span,
    ) -> Vec<(Span, Slip)> {
        if self.fields.mixed.is_empty() {
            return Vec::new();
        }
        let (mut terms, mut start) = (Vec::new(), self.statement_start);
        for end in std::mem::take(&mut self.term_ends) {
            terms.push(self.sides(std::mem::replace(&mut start, end)..end));
        }
        let is_own = |span: Span| span.range().start >= check.range().start;
        let found: Vec<_> =
            mismatches(&terms).filter_map(|pair| warning(&[self], pair, &is_own)).collect();
        let fresh =
            found.into_iter().filter(|(place, ..)| self.fields.reported.insert(place.primitive));
        fresh.map(|(_, span, slip)| (span, slip)).collect()
    }

    /// The warnings for a check whose terms have a text each, with the position of the text.
    pub(in crate::language::notation) fn mismatches_among(
        texts: &[&Self],
    ) -> Vec<(usize, Span, Slip)> {
        let sides = |(text, it): (usize, &&Self)| it.direct_sides(text, 0..it.log.len(), &|_| true);
        let terms: Vec<_> = texts.iter().enumerate().map(sides).collect();
        let found = mismatches(&terms).filter_map(|pair| warning(texts, pair, &|_| true));
        found.map(|(place, span, slip)| (place.text, span, slip)).collect()
    }
}
