//! Tells an expression in parentheses from a term in parentheses.

use crate::arithmetic::{Bracket, Symbol, Symbols};
use crate::lexer::Lexer;
use crate::token::Kind;

/// Parentheses that could hold an expression.
#[derive(Clone, Copy)]
pub(crate) struct Group {
    pub(crate) end: usize,
    /// Whether it has a comparison or an `if`, and so is most likely a term where either could stand.
    pub(crate) is_logical: bool,
}

/// Which parentheses hold an expression, in the stretch of text that was looked at last.
///
/// Only what follows `(x + 1)` tells an expression from a choice. Remembering the inner groups
/// keeps that look ahead linear.
#[derive(Default)]
pub(crate) struct Groups {
    /// Where each group starts, and what it is if it is an expression.
    found: Vec<(usize, Option<Group>)>,
    unclosed: Vec<usize>,
    /// Only its room is kept.
    brackets: Vec<Bracket>,
}

impl Groups {
    /// The group that starts at `start`, if it is an expression.
    pub(crate) fn at(&mut self, lexer: &Lexer<'_>, start: usize) -> Option<Group> {
        if let Ok(known) = self.found.binary_search_by_key(&start, |group| group.0) {
            return self.found[known].1;
        }
        self.found.clear();
        self.unclosed.clear();
        self.brackets.clear();
        let open = std::mem::take(&mut self.brackets);
        let (mut symbols, mut latest_logic) =
            (Symbols { open, ..Symbols::new(lexer.at(start)) }, 0);
        loop {
            let (symbol, token) = symbols.read();
            match (symbol, token.kind) {
                (Symbol::Open, Kind::OpenParen) => {
                    self.unclosed.push(self.found.len());
                    self.found.push((token.span.range().start, None));
                }
                (Symbol::Close(_, None), _) => {
                    let (start, group) = &mut self.found[self.unclosed.pop()?];
                    *group = Some(Group {
                        end: token.span.range().end,
                        is_logical: latest_logic > *start,
                    });
                }
                (Symbol::Binary(operator), _) if operator.is_arithmetic() => {}
                (Symbol::Binary(_), _) | (Symbol::Open, Kind::If) => {
                    latest_logic = token.span.range().start
                }
                _ => {}
            }
            if symbol == Symbol::Other || self.unclosed.is_empty() {
                self.brackets = symbols.open;
                return self.found.first()?.1;
            }
        }
    }
}
