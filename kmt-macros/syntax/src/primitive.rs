//! A primitive as it was written, before any theory has read it.

use crate::lexer::Lexer;
use crate::token::{Kind, Token, ascii_operator};
use crate::{Atom, Scope, Span, name};
use std::borrow::Cow;

/// The most arguments that a primitive can have.
pub const MAX_ARGUMENTS: usize = 8;

/// The tokens of one primitive. Nothing is decoded until asked for, so a builder that has seen
/// the same [`text`](Self::text) before pays for no more than finding it.
pub struct Primitive<'a, 'p> {
    pub(crate) source: &'a str,
    pub(crate) span: Span,
    pub(crate) sides: &'p [Span],
    pub(crate) pieces: &'p [Token],
    pub(crate) scope: &'p Scope,
}

impl<'a> Primitive<'a, '_> {
    /// Where it stands.
    pub fn span(&self) -> Span {
        self.span
    }

    /// Its text.
    pub fn text(&self) -> &'a str {
        &self.source[self.span.range()]
    }

    /// Whether a constant or a parameter stands in it, so that its text does not say what it is.
    pub fn is_abbreviated(&self) -> bool {
        !self.scope.is_empty() && {
            let mut lexer = Lexer::new(self.text(), true);
            let tokens =
                std::iter::from_fn(|| Some(lexer.next_token()).filter(|it| it.kind != Kind::End));
            let mut words =
                tokens.filter(|it| it.kind == Kind::Word).map(|it| &self.text()[it.span.range()]);
            words.any(|word| self.scope.value(&name::normalize(word)).is_some())
        }
    }

    /// Its text in standard layout, with values in place of their names. `show` gives any other part.
    pub fn laid_out(&self, show: &dyn Fn(Span) -> String) -> String {
        let (pattern, is_abbreviated) = (self.pattern(), self.is_abbreviated());
        let arguments = self.arguments().map(|(atom, span)| {
            if is_abbreviated && atom != Atom::Nested { atom.to_string() } else { show(span) }
        });
        let pieces = pattern
            .split("{}")
            .zip(arguments.chain([String::new()]))
            .map(|(piece, argument)| format!("{piece}{argument}"));
        self.sides().map(|side| format!("{side}::")).chain(pieces).collect()
    }

    /// If it has an index, gives `read` the primitive in which each `a[i]` is one argument.
    pub fn with_elements<R>(&self, read: impl FnOnce(&Primitive<'a, '_>) -> R) -> Option<R> {
        self.pieces.iter().find(|piece| piece.kind == Kind::OpenBracket)?;
        let (mut pieces, mut rest) = (Vec::<Token>::new(), self.pieces);
        while let Some(&piece) = rest.split_off_first() {
            match (piece.kind, pieces.last_mut()) {
                (Kind::OpenBracket, Some(array)) => {
                    *array = Token {
                        kind: Kind::Compound,
                        span: array.span.to(rest.split_off(..2)?[1].span),
                    };
                }
                _ => pieces.push(piece),
            }
        }
        Some(read(&Primitive { pieces: &pieces, ..*self }))
    }

    /// The words before it that choose a side of a product, as in `left::inc(x)`.
    pub fn sides(&self) -> impl Iterator<Item = &'a str> {
        self.sides.iter().map(|span| &self.source[span.range()])
    }

    /// The argument as it is written, if that is all there is.
    pub fn lone_atom(&self) -> Option<Atom<'a>> {
        match (self.sides, self.pieces) {
            ([], [token]) => Atom::of(token.kind, &self.source[token.span.range()])
                .filter(|_| !self.is_abbreviated()),
            _ => None,
        }
    }

    /// The arguments, from left to right.
    pub fn arguments(&self) -> impl Iterator<Item = (Atom<'a>, Span)> {
        self.pieces.iter().filter_map(|&token| Some((self.atom(token)?, token.span)))
    }

    /// The first function name or, failing that, the operator: what a user knows the form by.
    pub fn head(&self) -> Cow<'a, str> {
        let find = |kind| self.pieces.iter().find(|token| token.kind == kind);
        let head = find(Kind::Callee).or(find(Kind::Infix)).or(find(Kind::Postfix));
        name::normalize(head.map_or("", |token| ascii_operator(&self.source[token.span.range()])))
    }

    /// The primitive in standard layout with `{}` for each argument, such as `{}[{}] := {}`.
    pub fn pattern(&self) -> String {
        let mut pattern = String::with_capacity(24);
        for token in self.pieces {
            let text = &self.source[token.span.range()];
            match token.kind {
                Kind::Infix => pattern.extend([" ", ascii_operator(text), " "]),
                Kind::Comma => pattern.push_str(", "),
                kind if kind.is_argument() => pattern.push_str("{}"),
                _ => pattern.push_str(&name::normalize(text)),
            }
        }
        pattern
    }

    fn atom(&self, token: Token) -> Option<Atom<'a>> {
        let atom = Atom::of(token.kind, &self.source[token.span.range()])?;
        Some(if self.scope.is_empty() && token.kind.is_atom() {
            atom
        } else {
            self.scope.substitute(atom)
        })
    }
}

/// A hash of a [pattern](Primitive::pattern), since comparing strings is slow in const evaluation.
pub const fn pattern_key(pattern: &str) -> u64 {
    let (mut bytes, mut fnv1a) = (pattern.as_bytes(), 0xcbf2_9ce4_8422_2325_u64);
    while let [byte, rest @ ..] = bytes {
        (bytes, fnv1a) = (rest, (fnv1a ^ *byte as u64).wrapping_mul(0x100_0000_01b3));
    }
    fnv1a
}
