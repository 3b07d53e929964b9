//! The `let`s of a macro's term, and which of them must be tests.
//!
//! A `let` name among a primitive's arguments stands for its term only where the theory takes a
//! test, and elsewhere is a plain name. Only the compiler knows which.

use super::parsed::JumpWord;
use kmt_syntax::{Span, TestRole};
use std::collections::HashSet;

/// A part that could keep a term from being a test. Only the compiler knows whether most do.
#[derive(Clone, Copy)]
pub(super) enum Suspect {
    Primitive(usize),
    Splice(usize),
    Let(UseId),
    /// A loop, a jump or a label, with what to call it.
    Action(Span, &'static str),
}

/// An argument of the forms whose pattern has this key.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Place {
    pub(super) key: u64,
    pub(super) position: usize,
}

#[derive(Clone, Copy)]
pub(super) struct UseId(usize);

/// A `let` name that was read as a term.
struct Use {
    index: usize,
    span: Span,
    step: usize,
    /// Whether it may be an operand after all, as `a` may in `f((a + b))`.
    is_released: bool,
}

struct Definition {
    suspects: Vec<Suspect>,
    has_loop: bool,
    /// The words such as `break` that are in no loop of its own.
    jumps: Vec<JumpWord>,
}

#[derive(Default)]
pub(super) struct Lets {
    definitions: Vec<Definition>,
    scope: Vec<(String, usize)>,
    uses: Vec<Use>,
    /// These wait for the end of the term, since until then a use may be released.
    required: Vec<(UseId, TestRole)>,
    placed: HashSet<(Place, usize)>,
}

impl Lets {
    pub(super) fn bind(&mut self, name: &str, suspects: Vec<Suspect>, jumps: Vec<JumpWord>) {
        let has_loop = suspects.iter().any(|suspect| match *suspect {
            Suspect::Let(UseId(used)) => self.has_loop(self.uses[used].index),
            other => matches!(other, Suspect::Action(..)),
        });
        self.scope.push((name.into(), self.definitions.len()));
        self.definitions.push(Definition { suspects, has_loop, jumps });
    }

    pub(super) fn unbind(&mut self, count: usize) {
        self.scope.truncate(self.scope.len() - count);
    }

    pub(super) fn lookup(&self, name: &str) -> Option<usize> {
        self.scope.iter().rev().find(|(bound, _)| bound == name).map(|&(_, index)| index)
    }

    pub(super) fn has_loop(&self, index: usize) -> bool {
        self.definitions[index].has_loop
    }

    pub(super) fn jumps(&self, index: usize) -> &[JumpWord] {
        &self.definitions[index].jumps
    }

    pub(super) fn use_as_term(&mut self, index: usize, span: Span, step: usize) -> Suspect {
        self.uses.push(Use { index, span, step, is_released: false });
        Suspect::Let(UseId(self.uses.len() - 1))
    }

    pub(super) fn require_test(&mut self, used: UseId, role: TestRole) {
        self.required.push((used, role));
    }

    /// Withdraws what is required of the uses in an argument. Gives the `let` and the step of each.
    pub(super) fn release_uses_in(&mut self, argument: Span) -> Vec<(usize, usize)> {
        let first = self.uses.partition_point(|it| it.span.range().start < argument.range().start);
        let inside = self.uses[first..].iter_mut();
        let release = |used: &mut Use| {
            used.is_released = true;
            (used.index, used.step)
        };
        inside.filter(|used| used.span.range().end <= argument.range().end).map(release).collect()
    }

    /// The suspects of a `let` that must be a test. Each is given once.
    pub(super) fn next_required(&mut self) -> Option<(Vec<Suspect>, TestRole)> {
        let mut required = std::iter::from_fn(|| self.required.pop());
        let (UseId(used), role) = required.find(|(used, _)| !self.uses[used.0].is_released)?;
        Some((std::mem::take(&mut self.definitions[self.uses[used].index].suspects), role))
    }

    /// The suspects of a `let` and of those that it uses, unless they were given for `place` before.
    pub(super) fn suspects_new_to(&mut self, place: Place, index: usize) -> Vec<Suspect> {
        let (mut found, mut waiting) = (Vec::new(), vec![index]);
        while let Some(index) = waiting.pop() {
            if !self.placed.insert((place, index)) {
                continue;
            }
            for &suspect in &self.definitions[index].suspects {
                match suspect {
                    Suspect::Let(UseId(used)) => waiting.push(self.uses[used].index),
                    other => found.push(other),
                }
            }
        }
        found
    }
}
