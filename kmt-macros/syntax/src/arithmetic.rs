//! The grammar of expressions.
//!
//! ```text
//! expression = ("-" | "!")* (NAME | NUMBER | SPLICE | "(" expression ")") (BINARY expression)?
//! ```
//!
//! Nothing here recurses, so only the limit on nesting bounds an expression.

use crate::Atom;
use crate::lexer::Lexer;
use crate::token::{Kind, Token};

/// The binary operators, from the loosest to the tightest, as in Rust.
const LEVELS: [&[&str]; 6] = [&["|"], &["^"], &["&"], &["<<", ">>"], &["+", "-"], &["*", "/", "%"]];

/// How tightly an operator before two operands binds. Anything else binds more tightly.
pub fn precedence(binary: &str) -> usize {
    LEVELS.iter().position(|level| level.contains(&binary)).unwrap_or(LEVELS.len())
}

/// One step of an expression in postfix order.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Postfix<'a> {
    /// A name, a number or a splice.
    Operand(Atom<'a>),
    /// `-` or `!`.
    Unary(&'static str),
    /// An operator between two operands.
    Binary(&'static str),
}

/// What a token is within an expression.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Symbol {
    Operand,
    Unary(&'static str),
    Binary(&'static str),
    Open,
    Close,
    /// It cannot stand here.
    Other,
}

/// Reads the tokens of an expression. It splits those of a term, so `x-1` and `x&-x` have three
/// and four.
#[derive(Clone)]
pub(crate) struct Symbols<'a> {
    pub(crate) lexer: Lexer<'a>,
    pub(crate) wants_operand: bool,
}

impl<'a> Symbols<'a> {
    pub(crate) fn new(lexer: Lexer<'a>) -> Self {
        Self { lexer, wants_operand: true }
    }

    pub(crate) fn read(&mut self) -> (Symbol, Token) {
        let token = self.lexer.next_token();
        let text = self.lexer.source(token.span);
        let leads = |operator: &&str| {
            text.strip_prefix(operator).is_some_and(|signs| signs.bytes().all(|sign| sign == b'-'))
        };
        let symbol = match (self.wants_operand, token.kind) {
            (true, Kind::Word | Kind::Quoted | Kind::Number | Kind::Splice) => Symbol::Operand,
            (true, Kind::OpenParen) => Symbol::Open,
            (true, _) => ["-", "!"].into_iter().find(leads).map_or(Symbol::Other, Symbol::Unary),
            (false, Kind::CloseParen) => Symbol::Close,
            (false, Kind::Number) if text.starts_with('-') => Symbol::Binary("-"),
            (false, Kind::Plus | Kind::Star | Kind::Infix | Kind::Postfix) => {
                let mut operators = LEVELS.into_iter().flatten().copied();
                operators.find(leads).map_or(Symbol::Other, Symbol::Binary)
            }
            (false, _) => Symbol::Other,
        };
        match symbol {
            Symbol::Unary(operator) | Symbol::Binary(operator) => {
                self.wants_operand = true;
                return (symbol, self.lexer.shorten(token, operator.len()));
            }
            Symbol::Operand => self.wants_operand = false,
            Symbol::Open | Symbol::Close | Symbol::Other => {}
        }
        (symbol, token)
    }
}

/// The steps of an expression in parentheses, which the parser has accepted.
pub(crate) fn postfix(text: &str) -> Option<Vec<Postfix<'_>>> {
    let mut symbols = Symbols::new(Lexer::new(text, true));
    // `None` is an open parenthesis.
    let (mut steps, mut waiting) = (Vec::new(), Vec::<Option<Postfix<'_>>>::new());
    loop {
        let (symbol, token) = symbols.read();
        let mut flush = |level| {
            let is_ready = |step: &mut Option<Postfix<'_>>| match step {
                Some(Postfix::Binary(earlier)) => precedence(earlier) >= level,
                step => step.is_some(),
            };
            steps.extend(std::iter::from_fn(|| waiting.pop_if(is_ready)?));
        };
        match symbol {
            Symbol::Operand => {
                steps.push(Postfix::Operand(Atom::of(token.kind, &text[token.span.range()])?));
            }
            Symbol::Unary(operator) => waiting.push(Some(Postfix::Unary(operator))),
            Symbol::Binary(operator) => {
                flush(precedence(operator));
                waiting.push(Some(Postfix::Binary(operator)));
            }
            Symbol::Open => waiting.push(None),
            Symbol::Close => {
                flush(0);
                waiting.pop();
            }
            Symbol::Other => return Some(steps),
        }
    }
}

/// Which parentheses hold an expression, in the stretch of text that was looked at last.
///
/// Only what follows `(x + 1)` tells an expression from a choice. Remembering the inner groups
/// keeps that look ahead linear.
#[derive(Default)]
pub(crate) struct Groups {
    /// Where each group starts, and where it ends if it is an expression.
    found: Vec<(usize, Option<usize>)>,
    unclosed: Vec<usize>,
}

impl Groups {
    /// Where the group that starts at `start` ends, if it is an expression.
    pub(crate) fn end(&mut self, lexer: &Lexer<'_>, start: usize) -> Option<usize> {
        if let Ok(known) = self.found.binary_search_by_key(&start, |group| group.0) {
            return self.found[known].1;
        }
        self.found.clear();
        self.unclosed.clear();
        let mut symbols = Symbols::new(lexer.at(start));
        loop {
            match symbols.read() {
                (Symbol::Open, token) => {
                    self.unclosed.push(self.found.len());
                    self.found.push((token.span.range().start, None));
                }
                (Symbol::Close, token) => {
                    self.found[self.unclosed.pop()?].1 = Some(token.span.range().end);
                    if self.unclosed.is_empty() {
                        return self.found[0].1;
                    }
                }
                (Symbol::Other, _) => return None,
                _ => {}
            }
        }
    }
}
