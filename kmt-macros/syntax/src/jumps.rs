//! Finds the words that would leave a loop in other languages but do not here, also through `let`s.

use crate::{Operator, Span};

/// A `let` remembers no more than this many, so that each use of it takes constant time.
const MOST_IN_A_LET: usize = 16;

/// Whether a word is a jump in most languages.
pub fn is_jump(word: &str) -> bool {
    matches!(word, "break" | "continue" | "return")
}

/// Such words that are in no loop so far, each with the place at which it enters the text.
pub struct Jumps<Jump>(Vec<(Span, Jump)>);

impl<Jump> Default for Jumps<Jump> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<Jump: Copy + PartialEq> Jumps<Jump> {
    /// Adds a word, or those of a `let`, at the latest place in the text.
    pub fn meet(&mut self, place: Span, jumps: &[Jump]) {
        self.0.extend(jumps.iter().map(|&jump| (place, jump)));
    }

    /// Removes those in the part of the text that has just ended.
    fn take(&mut self, part: Span) -> impl Iterator<Item = Jump> {
        let is_outside = |(place, _): &(Span, Jump)| !part.range().contains(&place.range().start);
        let first = self.0.iter().rposition(is_outside).map_or(0, |last| last + 1);
        self.0.drain(first..).map(|(_, jump)| jump)
    }

    /// Likewise, if that part is a loop. Under `*`, `return` is a likely name for an action.
    pub fn take_for(
        &mut self,
        operator: Operator,
        part: Span,
        is_return: impl Fn(Jump) -> bool,
    ) -> Vec<Jump> {
        if !matches!(operator, Operator::Star | Operator::While) {
            return Vec::new();
        }
        let (kept, taken): (Vec<_>, _) =
            self.take(part).partition(|&it| operator == Operator::Star && is_return(it));
        self.meet(part, &kept[..kept.len().min(MOST_IN_A_LET)]);
        taken
    }

    /// Likewise, for the term of a `let`.
    pub fn take_for_let(&mut self, term: Span) -> Vec<Jump> {
        let mut kept = Vec::new();
        for jump in self.take(term) {
            if kept.len() < MOST_IN_A_LET && !kept.contains(&jump) {
                kept.push(jump);
            }
        }
        kept
    }
}
