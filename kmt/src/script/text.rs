//! The text of a script, which is read again with tags when an answer needs places.

use super::Catalog;
use super::definitions::{Definitions, Source};
use crate::language::{KeptPrimitive, KeptTerm, Tag};
use crate::query::{Origin, Sources, sides};
use crate::semantics::{Idleness, Route, Side, Trace, Tracer};
use std::fmt;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

pub(super) struct Text {
    catalog: Catalog,
    own: Arc<Source>,
    tagged: OnceLock<Option<Tagged>>,
}

pub(super) struct Tagged {
    /// With the script's own definitions too.
    pub(super) catalog: Catalog,
    /// One for each source.
    outlines: Vec<Outline>,
    /// Two for each check.
    sides: Vec<KeptTerm>,
    /// It is for all the checks, which mostly share their large terms.
    tracer: OnceLock<Option<Mutex<Tracer>>>,
}

/// Where the lines of a text end, and where its statements start.
pub(super) struct Outline {
    file: Option<Arc<str>>,
    lines: Vec<usize>,
    statements: Vec<(usize, Option<Arc<str>>)>,
}

impl Text {
    pub(super) fn new(text: &str, catalog: &Catalog) -> Self {
        let own = Arc::new(Source { name: None, text: text.into(), default: catalog.default });
        Self { catalog: catalog.clone(), own, tagged: OnceLock::new() }
    }

    /// `None` if tags take a term past a limit on text, or a theory has been replaced in the catalog.
    pub(super) fn tagged(&self) -> Option<&Tagged> {
        self.tagged.get_or_init(|| self.read_again()).as_ref()
    }

    fn read_again(&self) -> Option<Tagged> {
        let (mut catalog, mut outlines, mut checks) =
            (self.catalog.clone(), Vec::new(), Vec::new());
        catalog.definitions = Definitions::with_tags();
        for source in self.catalog.definitions.sources.iter().chain([&self.own]) {
            let contents;
            (catalog, contents) = catalog.with_source(source.clone()).ok()?;
            outlines.push(Outline {
                statements: contents.statements,
                ..Outline::of(source.name.clone(), &source.text)
            });
            checks = contents.checks;
        }
        let sides = checks.iter().flat_map(|check| {
            sides(check.relation, &Vec::from_iter(check.terms.iter().map(Box::as_ref)))
        });
        Some(Tagged { catalog, outlines, sides: sides.collect(), tracer: OnceLock::new() })
    }
}

impl Tagged {
    /// `None` for a tag of a later text.
    pub(super) fn origin(&self, tag: Tag) -> Option<Origin> {
        Some(self.outlines.get(tag.source.0 as usize)?.origin(tag))
    }
}

impl Outline {
    pub(super) fn of(file: Option<Arc<str>>, text: &str) -> Self {
        let breaks = text.match_indices(['\n', '\r']).map(|(offset, _)| offset);
        let lines = breaks.filter(|&offset| !text[offset..].starts_with("\r\n")).collect();
        Self { file, lines, statements: Vec::new() }
    }

    pub(super) fn origin(&self, tag: Tag) -> Origin {
        let offset = tag.start as usize;
        let earlier = &self.statements[..self.statements.partition_point(|it| it.0 <= offset)];
        Origin {
            file: self.file.clone(),
            line: 1 + self.lines.partition_point(|&end| end < offset),
            name: earlier.last().and_then(|statement| statement.1.clone()),
        }
    }
}

#[derive(Clone)]
pub(super) struct TextOfCheck {
    pub(super) text: Arc<Text>,
    /// Among the checks.
    pub(super) position: usize,
    pub(super) line: usize,
}

impl Sources for TextOfCheck {
    fn route(&self, trace: &Trace<KeptPrimitive>, side: Side, idleness: Idleness) -> Option<Route> {
        let (tagged, first) = (self.text.tagged()?, 2 * self.position);
        let tracer_of =
            |terms: &[KeptTerm]| Tracer::new(&Vec::from_iter(terms.iter().map(Box::as_ref)));
        // The temporal tests of one check must not see the states of another.
        let shared = tagged.tracer.get_or_init(|| {
            tracer_of(&tagged.sides).filter(|it| !it.is_temporal()).map(Mutex::new)
        });
        match shared {
            Some(tracer) => tracer.lock().unwrap_or_else(PoisonError::into_inner).route(
                side.positions().map(|it| first + it),
                trace,
                idleness,
            ),
            None => {
                tracer_of(&tagged.sides[first..first + 2])?.route(side.positions(), trace, idleness)
            }
        }
    }

    fn origin(&self, tag: Tag) -> Option<Origin> {
        self.text.tagged()?.origin(tag)
    }

    fn home(&self) -> Option<usize> {
        Some(self.line)
    }
}

impl fmt::Debug for Text {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("..")
    }
}
