//! What the parser tells its client.

use crate::{Addition, Atom, Primitive, Span, SyntaxError, Type, Unbracketed};
use std::ops::Range;

/// Receives a term in postfix order, and keeps the finished parts on a stack of its own.
///
/// A builder records its own errors, so one mistake does not hide the next.
pub trait Builder<'a> {
    /// Pushes `1` or `0`.
    fn constant(&mut self, value: bool);

    /// Pops the primitive's [`Atom::Nested`](crate::Atom::Nested) arguments and pushes it. A lone
    /// word may be a `let` name, and a lone splice is a term.
    fn primitive(&mut self, primitive: &Primitive<'a, '_>);

    /// Pops the operands and pushes the result, whose text is `span`.
    fn combine(&mut self, operator: Operator, span: Span);

    /// The top of the stack stands where only a test may.
    fn require_test(&mut self, role: TestRole);

    /// Pops a term, whose text is `span`, and names it.
    fn bind(&mut self, name: &str, span: Span);

    /// Forgets the latest `count` names.
    fn unbind(&mut self, count: usize);

    /// How many names are bound.
    fn let_count(&self) -> usize {
        0
    }

    /// Hides just the names at these positions, and gives those that were hidden.
    fn hide_lets(&mut self, positions: Range<usize>) -> Range<usize> {
        positions
    }

    /// Whether a word is bound.
    fn is_let(&self, _word: &str) -> bool {
        false
    }

    /// Declares a variable.
    fn declare(&mut self, _name: &str, _span: Span, _ty: &Type) {}

    /// Whether the theory's variables are declared.
    fn has_types(&self) -> bool {
        false
    }

    /// Whether a variable has this name.
    fn is_declared(&self, _name: &str) -> bool {
        false
    }

    /// Takes a step that has to do with jumps, and is about the text at `span`.
    fn flow(&mut self, _flow: Flow, _span: Span) {}

    /// Pushes the word `break` or `continue`. It says whether that may be the jump with this mark.
    fn word_or_jump(&mut self, word: &Primitive<'a, '_>, _mark: Mark) -> bool {
        self.primitive(word);
        false
    }

    /// Such a word has no loop to jump in.
    fn stray(&mut self, _mark: Mark, _error: SyntaxError) {}

    /// The top of the stack is a branch, whose text is `span`.
    fn branch(&mut self, _branch: Branch, _span: Span) {}

    /// Whether some primitive is a call with this name.
    fn has_call(&self, _name: &str) -> bool {
        true
    }

    /// One of the terms of a check has ended.
    fn end_term(&mut self) {}

    /// The latest primitive and the constant after it read like a sum of numbers.
    fn addition(&mut self, addition: &Addition<'a>) {
        let _ = addition;
    }

    /// The primitive that starts at `start` has a syntax error, so its parts may have been misread.
    fn abandon(&mut self, start: Span) {
        let _ = start;
    }

    /// Whether some primitive may take an expression.
    fn has_arithmetic(&self) -> bool {
        false
    }

    /// Whether a name or a splice is a term by itself.
    fn is_term(&self, name: &Atom<'a>) -> bool {
        let _ = name;
        false
    }

    /// Whether the latest primitive takes an expression where `found` has one with no parentheses.
    fn refuses(&mut self, found: &Unbracketed<'a>) -> bool {
        let _ = found;
        false
    }

    /// How to read an argument of the call `head`, which could be a test or an operand.
    fn expects(&self, head: &str, position: usize) -> Expected {
        let _ = (head, position);
        Expected::Test
    }
}

/// One of the ways in which a run can go on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Branch {
    /// The block of an `if` or an `else`. Its text starts with that word.
    Block,
    /// A side of a `+`, or one of the terms that `any` stands for.
    Side,
}

/// Tells one jump or label from the others of its text.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Mark(pub u32);

/// A step towards a term with jumps.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Flow {
    /// Pushes a jump.
    Jump(Mark),
    /// The jump leads to the end of the top term.
    Land(Mark),
    /// The start of the top term has this label.
    Label(Mark),
    /// The jump leads to the label.
    Link {
        /// The jump.
        jump: Mark,
        /// The label.
        label: Mark,
    },
    /// All the jumps of the top term lead somewhere in it, so it can become an ordinary term.
    Close,
}

/// What an argument of a call is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Expected {
    /// A whole test.
    Test,
    /// An atom, an interval or an expression.
    Operand,
    /// The builder cannot tell yet, and wants both as an [`Atom::Either`].
    Either,
}

/// The builder with which only the syntax is checked.
pub struct Unread;

impl<'a> Builder<'a> for Unread {
    fn constant(&mut self, _: bool) {}
    fn primitive(&mut self, _: &Primitive<'a, '_>) {}
    fn combine(&mut self, _: Operator, _: Span) {}
    fn require_test(&mut self, _: TestRole) {}
    fn bind(&mut self, _: &str, _: Span) {}
    fn unbind(&mut self, _: usize) {}
}

/// A way to make a term from others.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    /// A choice among this many operands.
    Sum(usize),
    /// A sequence of this many operands.
    Seq(usize),
    /// Negation of a test.
    Not,
    /// Iteration.
    Star,
    /// A guard and two branches.
    If,
    /// A guard and a body.
    While,
}

impl Operator {
    /// How many operands it takes.
    pub fn arity(self) -> usize {
        match self {
            Operator::Sum(count) | Operator::Seq(count) => count,
            Operator::Not | Operator::Star => 1,
            Operator::While => 2,
            Operator::If => 3,
        }
    }
}

/// A place where only a test may stand.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum TestRole {
    /// After `not`.
    Negated,
    /// After `if` or `while`.
    Guard,
    /// Between a primitive's parentheses.
    Argument,
    /// Before or after the program of a Hoare triple.
    Condition,
    /// The whole text.
    Whole,
}

impl TestRole {
    /// The rule, as the end of an error message.
    pub fn rule(self) -> &'static str {
        match self {
            TestRole::Negated => "only a test can be negated",
            TestRole::Guard => "the condition of `if` or `while` must be a test",
            TestRole::Argument => "an argument must be a name, a constant or a test",
            TestRole::Condition => "a precondition or postcondition must be a test",
            TestRole::Whole => "a test is needed here",
        }
    }
}
