//! A primitive as it was written, before any theory has read it.

use crate::arithmetic::{Postfix, postfix};
use crate::lexer::{Lexer, number_value};
use crate::token::{Kind, Token, ascii_operator};
use crate::{Span, name};
use std::borrow::Cow;
use std::net::Ipv4Addr;

/// The most arguments that a primitive can have.
pub const MAX_ARGUMENTS: usize = 8;

/// One argument of a primitive.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Atom<'a> {
    /// A bare word.
    Word(Cow<'a, str>),
    /// A name in double quotes, which is never a keyword or a constant.
    Quoted(String),
    /// An integer.
    Number(i128),
    /// A dotted IPv4 address.
    Address(Ipv4Addr),
    /// The macro's splice with this index.
    Splice(usize),
    /// A whole test, which is on the builder's stack.
    Nested,
    /// A test on the builder's stack, unless the theory takes this other reading of it.
    Either(Box<Self>),
    /// The ends of `1..=3`.
    Range(Box<[Self; 2]>),
    /// The address and the length of `10.0.0.0/8`.
    Prefix(Box<[Self; 2]>),
    /// An expression in parentheses.
    Expression(Vec<Postfix<'a>>),
}

/// The tokens of one primitive. Nothing is decoded until asked for, so a builder that has seen
/// the same [`text`](Self::text) before pays for no more than finding it.
pub struct Primitive<'a, 'p> {
    pub(crate) source: &'a str,
    pub(crate) span: Span,
    pub(crate) sides: &'p [Span],
    pub(crate) pieces: &'p [Token],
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

    /// The words before it that choose a side of a product, as in `left::inc(x)`.
    pub fn sides(&self) -> impl Iterator<Item = &'a str> {
        self.sides.iter().map(|span| &self.source[span.range()])
    }

    /// The argument, if that is all there is.
    pub fn lone_atom(&self) -> Option<Atom<'a>> {
        match (self.sides, self.pieces) {
            ([], [token]) => self.atom(*token),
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
        Atom::of(token.kind, &self.source[token.span.range()])
    }
}

impl<'a> Atom<'a> {
    pub(crate) fn of(kind: Kind, text: &'a str) -> Option<Self> {
        Some(match kind {
            Kind::Word => Atom::Word(name::normalize(text)),
            Kind::Quoted => Atom::Quoted(name::unquote(text)?),
            Kind::Number => Atom::Number(number_value(text)?),
            Kind::Address => Atom::Address(text.parse().ok()?),
            Kind::Splice => Atom::Splice(text[1..].parse().ok()?),
            Kind::Nested => Atom::Nested,
            Kind::Either => Atom::Either(Self::of_parts(text)?.into()),
            Kind::Range | Kind::Prefix | Kind::Expression => Self::of_parts(text)?,
            _ => return None,
        })
    }

    /// The interval or the expression that the parser has found `text` to be.
    pub fn of_parts(text: &'a str) -> Option<Self> {
        if text.starts_with('(') {
            return postfix(text).map(Atom::Expression);
        }
        let mut lexer = Lexer::new(text, true);
        let [first, joint, last] = [(); 3].map(|()| lexer.next_token());
        let atom = |token: Token| Self::of(token.kind, &text[token.span.range()]);
        let parts = Box::new([atom(first)?, atom(last)?]);
        Some(if joint.kind == Kind::Through { Atom::Range(parts) } else { Atom::Prefix(parts) })
    }

    /// The atoms that an interval or an expression is made of, from left to right.
    pub fn parts(&self) -> impl Iterator<Item = &Self> {
        let (ends, steps): (&[_], &[_]) = match self {
            Atom::Range(ends) | Atom::Prefix(ends) => (&ends[..], &[]),
            Atom::Expression(steps) => (&[], steps),
            _ => (&[], &[]),
        };
        ends.iter().chain(steps.iter().filter_map(|step| match step {
            Postfix::Operand(atom) => Some(atom),
            _ => None,
        }))
    }

    /// Whether it is a number, an address or an interval of those.
    pub fn is_numeric(&self) -> bool {
        matches!(self, Atom::Number(_) | Atom::Address(_) | Atom::Range(_) | Atom::Prefix(_))
    }

    /// The bare words in it.
    pub fn words(&self) -> impl Iterator<Item = &str> {
        self.parts().chain([self]).filter_map(|atom| match atom {
            Atom::Word(word) => Some(&**word),
            _ => None,
        })
    }

    /// Each of the [`parts`](Self::parts), and whether a `-` applies to it alone.
    pub fn signed_parts(&self) -> impl Iterator<Item = (&Self, bool)> {
        let steps = if let Atom::Expression(steps) = self { &steps[..] } else { &[] };
        let operands = steps.windows(2).filter(|pair| matches!(pair[0], Postfix::Operand(_)));
        let signs = operands.map(|pair| pair[1] == Postfix::Unary("-"));
        self.parts().zip(signs.chain(std::iter::repeat(false)))
    }

    /// Makes one number of `- 128` if that is `least`, since its type has no 128 to negate.
    pub fn join_sign_of(&mut self, least: i128) {
        let Atom::Expression(steps) = self else { return };
        steps.dedup_by(|sign, operand| match (sign, operand) {
            (Postfix::Unary("-"), Postfix::Operand(Atom::Number(number)))
                if least < 0 && *number == -least =>
            {
                *number = least;
                true
            }
            _ => false,
        });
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
