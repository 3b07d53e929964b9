//! The words and symbols of the language.

use crate::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Token {
    pub(crate) kind: Kind,
    pub(crate) span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Word,
    Quoted,
    Number,
    Address,
    Splice,
    /// `'name`
    Label,
    Infix,
    Postfix,
    Plus,
    Semicolon,
    Star,
    Not,
    Comma,
    PathSeparator,
    /// `..=`
    Through,
    OpenParen,
    CloseParen,
    OpenBracket,
    CloseBracket,
    OpenBrace,
    CloseBrace,
    If,
    Else,
    While,
    Let,
    Theory,
    Check,
    End,
    Invalid(Flaw),
    /// Never lexed: within a primitive, the word before an argument list.
    Callee,
    /// Never lexed: within a primitive, an argument that is a whole test.
    Nested,
    /// Never lexed: an argument that is a whole test, or else an expression or a prefix.
    Either,
    /// Never lexed: `1..=3`, `10.0.0.0/8`, `{1, 3}`, `(x + 1)` or `a[i]`.
    Compound,
}

/// Why some text is no token.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Flaw {
    Character,
    Encoding,
    Number,
    Escape,
    OpenComment,
    OpenQuote,
    OpenRange,
}

impl Kind {
    pub(crate) fn of_word(word: &[u8]) -> Kind {
        match word {
            b"not" => Kind::Not,
            b"if" => Kind::If,
            b"else" => Kind::Else,
            b"while" => Kind::While,
            b"let" => Kind::Let,
            b"theory" => Kind::Theory,
            b"check" => Kind::Check,
            _ => Kind::Word,
        }
    }

    /// Whether the token can be an argument of a primitive.
    pub(crate) fn is_atom(self) -> bool {
        matches!(self, Kind::Word | Kind::Quoted | Kind::Number | Kind::Address | Kind::Splice)
    }

    /// Whether a piece of a primitive is an argument.
    pub(crate) fn is_argument(self) -> bool {
        self.is_atom() || matches!(self, Kind::Nested | Kind::Either | Kind::Compound)
    }

    pub(crate) fn can_end_term(self) -> bool {
        use Kind::{CloseBrace, CloseBracket, CloseParen, Label, Postfix, Star};
        self.is_atom()
            || matches!(self, Label | Postfix | Star | CloseParen | CloseBracket | CloseBrace)
    }

    pub(crate) fn ends_statement(self) -> bool {
        matches!(self, Kind::Let | Kind::Theory | Kind::Check | Kind::End)
    }
}

/// The ASCII spelling of an operator that may have been pasted from the paper.
pub(crate) fn ascii_operator(operator: &str) -> &str {
    match operator {
        "≤" | "⩽" => "<=",
        "≥" | "⩾" => ">=",
        "≠" => "!=",
        "←" => "<-",
        "≔" => ":=",
        other => other,
    }
}
