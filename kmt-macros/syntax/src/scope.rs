//! What the names of abbreviations stand for.

use crate::{Atom, Op, Postfix, Scalar, Span, SyntaxError};
use std::collections::HashMap;
use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering};

#[derive(Clone)]
pub(crate) enum Meaning {
    /// A constant, an argument, or the variable of a `for`. An integer keeps its type where the
    /// theory has types.
    Value(Atom<'static>, Option<Scalar>),
    /// One of those, in text that is only being skimmed.
    Unknown,
    Template(Template),
    /// A plain `let`, which hides any of the others.
    Term,
}

/// A `let` with parameters.
#[derive(Clone)]
pub(crate) struct Template {
    pub(crate) parameters: Vec<String>,
    /// Where its body stands: in the text, or else in the appendix.
    pub(crate) body: Range<usize>,
    pub(crate) is_imported: bool,
    /// How many abbreviations and plain `let`s came before it. Its body sees no later one.
    pub(crate) abbreviations: usize,
    pub(crate) lets: usize,
}

impl Template {
    pub(crate) fn misused(&self, name: &str, span: Span) -> SyntaxError {
        let (count, usage) = (self.parameters.len(), self.parameters.join(", "));
        let message =
            format!("`{name}` takes {count} argument{}", if count == 1 { "" } else { "s" });
        SyntaxError::new(span, message).with_help(format!("it is defined as `{name}({usage})`"))
    }
}

/// The constants and the `let`s with parameters that are in force.
#[derive(Default)]
pub struct Scope {
    entries: Vec<(String, Meaning)>,
    /// The positions of each name's entries, ascending.
    positions: HashMap<String, Vec<usize>>,
    hidden: Range<usize>,
    /// The [weight](Atom::weight) that substitution has copied since this was last taken.
    substituted: AtomicUsize,
}

impl Scope {
    /// A copy for other texts, whose bodies are moved from `text` to the end of `appendix`. `moved`
    /// learns where each was, and where it is.
    #[must_use]
    pub fn exported(
        &self,
        text: &str,
        appendix: &mut String,
        moved: &mut dyn FnMut(usize, usize),
    ) -> Self {
        let mut copy = self.clone();
        for (_, meaning) in &mut copy.entries {
            if let Meaning::Template(template @ Template { is_imported: false, .. }) = meaning {
                let start = appendix.len();
                moved(template.body.start, start);
                appendix.push_str(&text[template.body.clone()]);
                (template.body, template.is_imported) = (start..appendix.len(), true);
                // No term goes on over a comma.
                appendix.push_str("\n,");
            }
        }
        copy
    }

    pub(crate) fn len(&self) -> usize {
        self.entries.len()
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.entries.is_empty()
    }

    pub(crate) fn push(&mut self, name: &str, meaning: Meaning) {
        self.positions.entry(name.into()).or_default().push(self.entries.len());
        self.entries.push((name.into(), meaning));
    }

    /// Lets a plain `let` hide any abbreviation of its name.
    pub(crate) fn shadow(&mut self, name: &str) {
        if self.latest(name).is_some() {
            self.push(name, Meaning::Term);
        }
    }

    #[inline]
    pub(crate) fn truncate(&mut self, length: usize) {
        while self.entries.len() > length
            && let Some((name, _)) = self.entries.pop()
        {
            self.positions.entry(name).or_default().pop();
        }
    }

    /// Hides just these entries, and gives those that were hidden.
    pub(crate) fn hide(&mut self, entries: Range<usize>) -> Range<usize> {
        std::mem::replace(&mut self.hidden, entries)
    }

    pub(crate) fn get(&self, name: &str) -> Option<&Meaning> {
        let positions = self.positions.get(name).filter(|_| !self.is_empty())?;
        let position = match positions.last()? {
            last if self.hidden.contains(last) => {
                positions[..positions.partition_point(|&it| it < self.hidden.start)].last()?
            }
            last => last,
        };
        Some(&self.entries[*position].1)
    }

    /// Like [`get`](Self::get), but it may be hidden.
    pub(crate) fn latest(&self, name: &str) -> Option<&Meaning> {
        Some(&self.entries[*self.positions.get(name)?.last()?].1)
    }

    pub(crate) fn value(&self, name: &str) -> Option<&Atom<'static>> {
        if let Meaning::Value(value, _) = self.get(name)? { Some(value) } else { None }
    }

    pub(crate) fn type_of(&self, name: &str) -> Option<Scalar> {
        if let Meaning::Value(_, scalar) = self.get(name)? { *scalar } else { None }
    }

    /// Whether a parameter that is in force stands for this word.
    pub(crate) fn is_argument(&self, word: &str) -> bool {
        let mut inner = self.entries[self.hidden.end..].iter().filter(|_| !self.hidden.is_empty());
        inner.any(
            |(_, meaning)| matches!(meaning, Meaning::Value(Atom::Word(own), _) if own == word),
        )
    }

    /// The atom with values in place of their names. Arithmetic that this leaves on numbers alone is
    /// worked out, as are the ends of an interval and the members of a set.
    pub(crate) fn substitute<'a>(&self, atom: Atom<'a>) -> Atom<'a> {
        let constant = |part: Atom<'a>| self.substitute(part).folded();
        match atom {
            Atom::Word(ref word) if let Some(value) = self.value(word) => {
                self.substituted.fetch_add(value.weight(), Ordering::Relaxed);
                value.clone()
            }
            Atom::Expression(steps)
                if !self.is_empty()
                    && atom_words(&steps).any(|word| self.value(word).is_some()) =>
            {
                let expanded = self.with_casts(steps).into_iter().flat_map(|step| match step {
                    Postfix::Operand(operand) => match self.substitute(operand) {
                        Atom::Expression(inner) => inner,
                        other => vec![Postfix::Operand(other)],
                    },
                    operator => vec![operator],
                });
                Atom::Expression(expanded.collect()).folded()
            }
            Atom::Either(operand) => Atom::Either(self.substitute(*operand).into()),
            Atom::Range(ends) => Atom::Range(ends.map(constant).into()),
            Atom::Prefix(parts) => Atom::Prefix(parts.map(constant).into()),
            Atom::Set(members) => {
                let flat = members.into_iter().map(constant).flat_map(|member| match member {
                    Atom::Set(inner) => inner,
                    single => vec![single],
                });
                Atom::Set(flat.collect())
            }
            other => other,
        }
    }

    /// A constant is a number, which takes the type that it meets. But a complement, and a shift by a
    /// variable, depend on the width, so there it is cast to its own.
    fn with_casts<'a>(&self, steps: Vec<Postfix<'a>>) -> Vec<Postfix<'a>> {
        let (mut stack, mut casts) = (Vec::new(), vec![None; steps.len()]);
        for (position, step) in steps.iter().enumerate() {
            let width = match *step {
                Postfix::Operand(Atom::Word(ref word)) => match self.type_of(word) {
                    Some(scalar) => Width::OfConstant(position, scalar),
                    None if self.value(word).and_then(Atom::exact).is_some() => Width::Open,
                    None => Width::Settled,
                },
                Postfix::Operand(ref atom) if atom.exact().is_some() => Width::Open,
                Postfix::Operand(_) => Width::Settled,
                Postfix::Operator(operator) => {
                    let parts = stack.split_off(stack.len().saturating_sub(operator.arity()));
                    match (operator, &parts[..]) {
                        (Op::Not, &[Width::OfConstant(at, scalar)])
                        | (Op::Shl, &[Width::OfConstant(at, scalar), Width::Settled]) => {
                            casts[at] = Some(Postfix::Operator(Op::Cast(scalar)));
                            Width::Settled
                        }
                        (Op::Not | Op::Neg, &[only]) | (Op::Shl | Op::Shr, &[only, _]) => only,
                        (Op::Select, &[_, a, b]) => a.meeting(b),
                        (_, &[a, b]) if operator.is_arithmetic() => a.meeting(b),
                        _ => Width::Settled,
                    }
                }
            };
            stack.push(width);
        }
        steps.into_iter().zip(casts).flat_map(|(step, cast)| [Some(step), cast]).flatten().collect()
    }

    pub(crate) fn take_substituted(&mut self) -> usize {
        std::mem::take(self.substituted.get_mut())
    }
}

/// Where a part of an expression gets its width from.
#[derive(Clone, Copy)]
enum Width {
    /// From nothing in it: it has plain numbers alone.
    Open,
    /// From the constant at this step, at most.
    OfConstant(usize, Scalar),
    Settled,
}

impl Width {
    fn meeting(self, other: Self) -> Self {
        if let (Width::Open, _) | (_, Width::Settled) = (self, other) { other } else { self }
    }
}

fn atom_words<'s>(steps: &'s [Postfix<'_>]) -> impl Iterator<Item = &'s str> {
    steps.iter().filter_map(|step| match step {
        Postfix::Operand(Atom::Word(word)) => Some(&**word),
        _ => None,
    })
}

impl Clone for Scope {
    fn clone(&self) -> Self {
        Self { entries: self.entries.clone(), positions: self.positions.clone(), ..Self::default() }
    }
}
