//! Terms as text that parses back.

use super::traverse::Address;
use super::{Term, Test};
use crate::base::HashMap;
use crate::language::notation::{Printed, Quoting};
use crate::language::{AnyTerm, KeptTerm, Layer, Theory};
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
        print(self, f)
    }
}

fn print(term: &dyn AnyTerm, f: &mut Formatter<'_>) -> fmt::Result {
    let mut printer = Printer::default();
    if printer.measure(term) > PLAIN_SIZE {
        printer.name_parts(term);
    }
    padded(f, &|f| {
        for (index, part) in printer.named.iter().enumerate() {
            write!(f, "let t{} = ", index + 1)?;
            printer.unnamed(f, &**part, Binding::Sum)?;
            f.write_str(" in\n")?;
        }
        printer.term(f, term, Binding::Sum)
    })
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

struct Measured {
    /// Set for a primitive, and for a negated one that has its own spelling.
    printed: Option<Rc<Printed>>,
    size: usize,
    uses: usize,
    /// Set once it is decided whether the part gets a name.
    depth: Option<usize>,
    name: Option<usize>,
}

#[derive(Default)]
struct Printer {
    parts: HashMap<Address, Measured>,
    named: Vec<KeptTerm>,
}

fn children<'a>(term: &'a dyn AnyTerm, printed: Option<&'a Printed>) -> Vec<&'a dyn AnyTerm> {
    printed.map_or_else(|| term.parts().collect(), |printed| printed.tests().collect())
}

impl Printer {
    /// Counts the uses of each part, and returns the unfolded size.
    fn measure(&mut self, term: &dyn AnyTerm) -> usize {
        if let Some(part) = self.parts.get_mut(&term.address()) {
            part.uses += 1;
            return part.size;
        }
        let printed = match term.layer() {
            Layer::Primitive(primitive) => Printed::of(primitive, false),
            Layer::Not(test) => match test.layer() {
                Layer::Primitive(primitive) => Printed::of(primitive, true),
                _ => None,
            },
            _ => None,
        };
        let sizes =
            children(term, printed.as_ref()).into_iter().map(|child| deep(|| self.measure(child)));
        let size = sizes.fold(1, usize::saturating_add);
        let part =
            Measured { printed: printed.map(Rc::new), size, uses: 1, depth: None, name: None };
        self.parts.insert(term.address(), part);
        size
    }

    /// Chooses the parts to name, inner ones first, and returns how deeply the rest nests.
    fn name_parts(&mut self, term: &dyn AnyTerm) -> usize {
        let part = &self.parts[&term.address()];
        if let Some(depth) = part.depth {
            return depth;
        }
        let repeated = part.uses > 1 && part.size > REPEAT_SIZE;
        let printed = part.printed.clone();
        let depths =
            children(term, printed.as_deref()).into_iter().map(|c| deep(|| self.name_parts(c)));
        let mut depth = depths.max().unwrap_or(0) + 1;
        let mut name = None;
        if repeated || depth > MAX_DEPTH {
            self.named.push(term.keep());
            (depth, name) = (0, Some(self.named.len()));
        }
        self.parts.entry(term.address()).and_modify(|part| {
            (part.depth, part.name) = (Some(depth), name);
        });
        depth
    }

    fn term(&self, f: &mut Formatter<'_>, term: &dyn AnyTerm, context: Binding) -> fmt::Result {
        match self.parts[&term.address()].name {
            Some(name) => write!(f, "t{name}"),
            None => deep(|| self.unnamed(f, term, context)),
        }
    }

    fn unnamed(&self, f: &mut Formatter<'_>, term: &dyn AnyTerm, context: Binding) -> fmt::Result {
        let printed = self.parts[&term.address()].printed.as_deref();
        let binding = match (printed, term.layer()) {
            (Some(printed), _) if printed.has_spaces() => Binding::Infix,
            (None, Layer::Sum(_)) => Binding::Sum,
            (None, Layer::Seq(_)) => Binding::Seq,
            (None, Layer::Not(_)) => Binding::Not,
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
        match term.layer() {
            Layer::Zero => f.write_str("0"),
            Layer::One => f.write_str("1"),
            Layer::Primitive(primitive) => write!(f, "{primitive:?}"),
            Layer::Not(test) => f.write_str("not ").and_then(|()| self.term(f, test, Binding::Not)),
            // Without parentheses, `x > 1 + y > 2; z > 3` is easy to misread.
            Layer::Sum(_) if term.is_test() => self.sum(f, &children(term, None), Binding::Not),
            Layer::Sum(_) => self.sum(f, &children(term, None), Binding::Seq),
            Layer::Seq(_) => self.list(f, &children(term, None), "; ", &|_| Binding::Not),
            Layer::Star(body) => {
                self.term(f, body, Binding::Simple).and_then(|()| f.write_str("*"))
            }
        }
    }

    /// `x < 3 + 1` would read as arithmetic, and parse with a warning or not at all.
    fn sum(&self, f: &mut Formatter<'_>, parts: &[&dyn AnyTerm], context: Binding) -> fmt::Result {
        self.list(f, parts, " + ", &|position| {
            let before_digit =
                parts.get(position + 1).is_some_and(|&next| self.starts_with_digit(next, context));
            let neighbours = [position.checked_sub(1), Some(position + 1)];
            let looks_computed =
                [false, true].into_iter().zip(neighbours).any(|(is_last, other)| {
                    let edge = self.edge(parts[position], is_last).1;
                    edge.is_some_and(|printed| printed.has_expression_at(is_last))
                        && other.and_then(|other| parts.get(other)).is_some_and(|&other| {
                            matches!(self.edge(other, !is_last).0.layer(), Layer::Zero | Layer::One)
                        })
                });
            if looks_computed || before_digit && self.ends_in_number(parts[position]) {
                Binding::Simple
            } else {
                context
            }
        })
    }

    /// The part with which the text of `term` starts or ends.
    fn edge<'t>(
        &self,
        mut term: &'t dyn AnyTerm,
        is_last: bool,
    ) -> (&'t dyn AnyTerm, Option<&Printed>) {
        loop {
            let part = &self.parts[&term.address()];
            term = match (&part.printed, term.layer()) {
                _ if part.name.is_some() => return (term, None),
                (None, Layer::Not(test)) => test,
                (None, Layer::Seq(count) | Layer::Sum(count)) => {
                    term.part(if is_last { count - 1 } else { 0 })
                }
                (printed, _) => return (term, printed.as_deref()),
            };
        }
    }

    fn starts_with_digit(&self, term: &dyn AnyTerm, context: Binding) -> bool {
        match term.layer() {
            Layer::Zero | Layer::One => true,
            Layer::Seq(_) if matches!(term.part(0).layer(), Layer::Zero) => {
                context <= Binding::Seq && self.parts[&term.address()].name.is_none()
            }
            _ => false,
        }
    }

    fn ends_in_number(&self, mut term: &dyn AnyTerm) -> bool {
        loop {
            let part = &self.parts[&term.address()];
            term = match (&part.printed, term.layer()) {
                _ if part.name.is_some() => return false,
                (Some(printed), _) => return printed.ends_in_number(),
                (None, Layer::Not(test)) => test,
                (None, Layer::Seq(count)) => term.part(count - 1),
                _ => return false,
            };
        }
    }

    fn list(
        &self,
        f: &mut Formatter<'_>,
        parts: &[&dyn AnyTerm],
        separator: &str,
        context: &dyn Fn(usize) -> Binding,
    ) -> fmt::Result {
        for (position, &part) in parts.iter().enumerate() {
            if position > 0 {
                f.write_str(separator)?;
            }
            self.term(f, part, context(position))?;
        }
        Ok(())
    }
}
