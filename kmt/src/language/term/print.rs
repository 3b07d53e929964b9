//! Terms as text that parses back.

use super::traverse::Address;
use super::{Kind, Term, Test};
use crate::base::HashMap;
use crate::language::Theory;
use crate::language::notation::{Printed, Quoting};
use crate::state::padded;
use kmt_syntax::deep;
use std::fmt::{self, Formatter};
use std::rc::Rc;

/// A term of up to this many nodes, unfolded, is printed with no `let`.
const PLAIN_SIZE: usize = 400;
/// A shared part of up to this many nodes is repeated, not named.
const REPEAT_SIZE: usize = 6;
/// A part this deep is named, which keeps the text far below the parser's limit on nesting.
const MAX_DEPTH: usize = 200;

impl<T: Theory> fmt::Display for Term<T> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let mut printer = Printer::default();
        if printer.measure(self) > PLAIN_SIZE {
            printer.name_parts(self);
        }
        padded(f, &|f| {
            for (index, part) in printer.named.iter().enumerate() {
                write!(f, "let t{} = ", index + 1)?;
                printer.unnamed(f, part, Binding::Sum)?;
                f.write_str(" in\n")?;
            }
            printer.term(f, self, Binding::Sum)
        })
    }
}

impl<T: Theory> fmt::Debug for Term<T> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl<T: Theory> fmt::Display for Test<T> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(&self.0, f)
    }
}

impl<T: Theory> fmt::Debug for Test<T> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

/// How tightly a piece of text binds, loosest first.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Binding {
    Sum,
    Seq,
    Not,
    /// `x = T*` would parse, but it misleads a reader.
    Infix,
    Simple,
}

struct Measured<T> {
    /// Set for a primitive, and for a negated one that has its own spelling.
    printed: Option<Rc<Printed<T>>>,
    size: usize,
    uses: usize,
    /// Set once it is decided whether the part gets a name.
    depth: Option<usize>,
    name: Option<usize>,
}

struct Printer<T> {
    parts: HashMap<Address, Measured<T>>,
    named: Vec<Term<T>>,
}

impl<T> Default for Printer<T> {
    fn default() -> Self {
        Self { parts: HashMap::default(), named: Vec::new() }
    }
}

fn children<'a, T>(
    term: &'a Term<T>,
    printed: Option<&'a Printed<T>>,
) -> impl Iterator<Item = &'a Term<T>> {
    let parts = if printed.is_some() { &[] } else { term.parts() };
    parts.iter().chain(printed.into_iter().flat_map(Printed::tests))
}

impl<T: Theory> Printer<T> {
    /// Counts the uses of each part, and returns the unfolded size.
    fn measure(&mut self, term: &Term<T>) -> usize {
        if let Some(part) = self.parts.get_mut(&term.address()) {
            part.uses += 1;
            return part.size;
        }
        let printed = match &term.0.kind {
            Kind::Primitive(primitive) => Printed::of(primitive, false),
            Kind::Not(test) => match &test.0.0.kind {
                Kind::Primitive(primitive) => Printed::of(primitive, true),
                _ => None,
            },
            _ => None,
        };
        let sizes = children(term, printed.as_ref()).map(|child| deep(|| self.measure(child)));
        let size = sizes.fold(1, usize::saturating_add);
        let part =
            Measured { printed: printed.map(Rc::new), size, uses: 1, depth: None, name: None };
        self.parts.insert(term.address(), part);
        size
    }

    /// Chooses the parts to name, inner ones first, and returns how deeply the rest nests.
    fn name_parts(&mut self, term: &Term<T>) -> usize {
        let part = &self.parts[&term.address()];
        if let Some(depth) = part.depth {
            return depth;
        }
        let repeated = part.uses > 1 && part.size > REPEAT_SIZE;
        let printed = part.printed.clone();
        let depths = children(term, printed.as_deref()).map(|c| deep(|| self.name_parts(c)));
        let mut depth = depths.max().unwrap_or(0) + 1;
        let mut name = None;
        if repeated || depth > MAX_DEPTH {
            self.named.push(term.clone());
            (depth, name) = (0, Some(self.named.len()));
        }
        self.parts.entry(term.address()).and_modify(|part| {
            (part.depth, part.name) = (Some(depth), name);
        });
        depth
    }

    fn term(&self, f: &mut Formatter<'_>, term: &Term<T>, context: Binding) -> fmt::Result {
        match self.parts[&term.address()].name {
            Some(name) => write!(f, "t{name}"),
            None => deep(|| self.unnamed(f, term, context)),
        }
    }

    fn unnamed(&self, f: &mut Formatter<'_>, term: &Term<T>, context: Binding) -> fmt::Result {
        let printed = self.parts[&term.address()].printed.as_deref();
        let binding = match (printed, &term.0.kind) {
            (Some(printed), _) if printed.has_spaces() => Binding::Infix,
            (None, Kind::Sum(_)) => Binding::Sum,
            (None, Kind::Seq(_)) => Binding::Seq,
            (None, Kind::Not(_)) => Binding::Not,
            _ => Binding::Simple,
        };
        if binding < context {
            f.write_str("(")?;
            self.unnamed(f, term, Binding::Sum)?;
            return f.write_str(")");
        }
        if let Some(printed) = printed {
            let quoting = if self.named.is_empty() { Quoting::Needed } else { Quoting::LetNames };
            return printed.write(f, quoting, &|f, test| self.term(f, test, Binding::Sum));
        }
        match &term.0.kind {
            Kind::Zero => f.write_str("0"),
            Kind::One => f.write_str("1"),
            Kind::Primitive(primitive) => write!(f, "{primitive:?}"),
            Kind::Not(test) => f.write_str("not ").and_then(|()| self.term(f, test, Binding::Not)),
            // Without parentheses, `x > 1 + y > 2; z > 3` is easy to misread.
            Kind::Sum(parts) if term.is_test() => self.sum(f, parts, Binding::Not),
            Kind::Sum(parts) => self.sum(f, parts, Binding::Seq),
            Kind::Seq(parts) => self.list(f, parts, "; ", &|_| Binding::Not),
            Kind::Star(body) => self.term(f, body, Binding::Simple).and_then(|()| f.write_str("*")),
        }
    }

    /// `x < 3 + 1` would read as arithmetic, and parse with a warning or not at all.
    fn sum(&self, f: &mut Formatter<'_>, parts: &[Term<T>], context: Binding) -> fmt::Result {
        self.list(f, parts, " + ", &|position| {
            let before_digit =
                parts.get(position + 1).is_some_and(|next| self.starts_with_digit(next, context));
            let neighbours = [position.checked_sub(1), Some(position + 1)];
            let looks_computed =
                [false, true].into_iter().zip(neighbours).any(|(is_last, other)| {
                    let edge = self.edge(&parts[position], is_last).1;
                    edge.is_some_and(|printed| printed.has_expression_at(is_last))
                        && other.and_then(|other| parts.get(other)).is_some_and(|other| {
                            matches!(self.edge(other, !is_last).0.0.kind, Kind::Zero | Kind::One)
                        })
                });
            if looks_computed || before_digit && self.ends_in_number(&parts[position]) {
                Binding::Simple
            } else {
                context
            }
        })
    }

    /// The part with which the text of `term` starts or ends.
    fn edge<'t>(&self, mut term: &'t Term<T>, is_last: bool) -> (&'t Term<T>, Option<&Printed<T>>) {
        loop {
            let part = &self.parts[&term.address()];
            term = match (&part.printed, &term.0.kind) {
                _ if part.name.is_some() => return (term, None),
                (None, Kind::Not(test)) => test,
                (None, Kind::Seq(parts) | Kind::Sum(parts)) => {
                    &parts[if is_last { parts.len() - 1 } else { 0 }]
                }
                (printed, _) => return (term, printed.as_deref()),
            };
        }
    }

    fn starts_with_digit(&self, term: &Term<T>, context: Binding) -> bool {
        match &term.0.kind {
            Kind::Zero | Kind::One => true,
            Kind::Seq(parts) if matches!(parts[0].0.kind, Kind::Zero) => {
                context <= Binding::Seq && self.parts[&term.address()].name.is_none()
            }
            _ => false,
        }
    }

    fn ends_in_number(&self, mut term: &Term<T>) -> bool {
        loop {
            let part = &self.parts[&term.address()];
            term = match (&part.printed, &term.0.kind) {
                _ if part.name.is_some() => return false,
                (Some(printed), _) => return printed.ends_in_number(),
                (None, Kind::Not(test)) => test,
                (None, Kind::Seq(parts)) => &parts[parts.len() - 1],
                _ => return false,
            };
        }
    }

    fn list(
        &self,
        f: &mut Formatter<'_>,
        parts: &[Term<T>],
        separator: &str,
        context: &dyn Fn(usize) -> Binding,
    ) -> fmt::Result {
        for (position, part) in parts.iter().enumerate() {
            if position > 0 {
                f.write_str(separator)?;
            }
            self.term(f, part, context(position))?;
        }
        Ok(())
    }
}
