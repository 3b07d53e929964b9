//! Finds the words that would leave a `while` in other languages, also through `let`s.

use crate::Span;

/// A `let` remembers no more than this many, so that each use of it takes constant time.
const MOST_IN_A_LET: usize = 16;

/// Whether a word is a jump in most languages.
pub fn is_jump(word: &str) -> bool {
    matches!(word, "break" | "continue" | "return")
}

/// The jumps that are in no loop so far, each with the place at which it enters the text.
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
    pub fn take(&mut self, part: Span) -> impl Iterator<Item = Jump> {
        let first = self.0.partition_point(|(place, _)| place.range().start < part.range().start);
        self.0.drain(first..).map(|(_, jump)| jump)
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
