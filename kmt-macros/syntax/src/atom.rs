//! The arguments of primitives.

use crate::arithmetic::Symbols;
use crate::lexer::{Lexer, number};
use crate::token::Kind;
use crate::{Address, Exact, Op, Postfix, name};
use std::borrow::Cow;
use std::fmt;

/// One argument of a primitive.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Atom<'a> {
    /// A bare word.
    Word(Cow<'a, str>),
    /// A name in double quotes, which is never a keyword or a constant.
    Quoted(String),
    /// An integer.
    Number(i128),
    /// One that is no `i128`, with its value if it is a `u128`.
    Wide(Option<u128>),
    /// An address.
    Address(Address),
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
    /// The members of `{1, 3..=5}`.
    Set(Vec<Self>),
    /// An expression in parentheses, or an element of an array.
    Expression(Vec<Postfix<'a>>),
}

impl<'a> Atom<'a> {
    pub(crate) fn of(kind: Kind, text: &'a str) -> Option<Self> {
        Some(match kind {
            Kind::Word => Atom::Word(name::normalize(text)),
            Kind::Quoted => Atom::Quoted(name::unquote(text)?),
            Kind::Number => number(text)?.map_or(Atom::Wide(None), Atom::of_exact),
            // A macro's text has a space before each `:`.
            Kind::Address if text.contains(' ') => {
                Atom::Address(Address::parse(&text.replace(' ', ""))?)
            }
            Kind::Address => Atom::Address(Address::parse(text)?),
            Kind::Splice => Atom::Splice(text[1..].parse().ok()?),
            Kind::Nested => Atom::Nested,
            Kind::Either => Atom::Either(Self::of_parts(text)?.into()),
            Kind::Compound => Self::of_parts(text)?,
            _ => return None,
        })
    }

    /// The interval, the set or the expression that the parser has found `text` to be.
    pub fn of_parts(text: &'a str) -> Option<Self> {
        let mut lexer = Lexer::new(text, true);
        match text.as_bytes().first()? {
            b'[' => Symbols::in_index(lexer.at(1)).atom(Symbols::ends_index),
            b'{' => {
                let mut members = Vec::new();
                while lexer.next_token().kind != Kind::CloseBrace
                    && lexer.clone().next_token().kind != Kind::CloseBrace
                {
                    members.push(Self::member(&mut lexer)?);
                }
                Some(Atom::Set(members))
            }
            _ => Self::member(&mut lexer),
        }
    }

    /// Reads an operand, or an interval between two.
    fn member(lexer: &mut Lexer<'a>) -> Option<Self> {
        let operand = |lexer: &mut Lexer<'a>| {
            let mut symbols = Symbols::new(lexer.clone());
            let atom = symbols.atom(Symbols::ends_operand);
            *lexer = symbols.lexer;
            atom
        };
        let (first, mut ahead) = (operand(lexer)?, lexer.clone());
        let interval = match ahead.next_token().kind {
            Kind::Through => Atom::Range,
            Kind::Infix => Atom::Prefix,
            _ => return Some(first),
        };
        *lexer = ahead;
        Some(interval(Box::new([first, operand(lexer)?])))
    }

    /// The atom for a number.
    pub fn of_exact(number: Exact) -> Self {
        match number.parts() {
            _ if number.fits(128, true) => Atom::Number(number.bits()),
            (is_negative, magnitude) => Atom::Wide((!is_negative).then_some(magnitude)),
        }
    }

    /// Its value, if it is a number that some type has.
    pub fn exact(&self) -> Option<Exact> {
        match *self {
            Atom::Number(number) => Some(Exact::of(number)),
            Atom::Wide(number) => Some(Exact::new(false, number?)),
            _ => None,
        }
    }

    /// The value of an expression that is a constant, and otherwise the same atom.
    pub(crate) fn folded(self) -> Self {
        let Atom::Expression(steps) = &self else { return self };
        if let [Postfix::Operand(only)] = &steps[..] {
            return only.clone();
        }
        let mut stack = Vec::new();
        let is_constant = steps.iter().all(|step| {
            let value = match *step {
                Postfix::Operand(ref operand) => operand.exact(),
                Postfix::Operator(Op::Neg) => stack.pop().map(Exact::negated),
                Postfix::Operator(operator) => {
                    stack.pop().zip(stack.pop()).and_then(|(b, a)| a.apply(operator, b))
                }
            };
            stack.extend(value);
            value.is_some()
        });
        stack.pop().filter(|_| is_constant).map_or(self, Atom::of_exact)
    }

    pub(crate) fn into_owned(self) -> Atom<'static> {
        match self {
            Atom::Word(word) => Atom::Word(word.into_owned().into()),
            Atom::Quoted(name) => Atom::Quoted(name),
            Atom::Number(number) => Atom::Number(number),
            Atom::Wide(number) => Atom::Wide(number),
            Atom::Address(address) => Atom::Address(address),
            Atom::Splice(index) => Atom::Splice(index),
            Atom::Nested => Atom::Nested,
            Atom::Either(operand) => Atom::Either(operand.into_owned().into()),
            Atom::Range(ends) => Atom::Range(ends.map(Atom::into_owned).into()),
            Atom::Prefix(parts) => Atom::Prefix(parts.map(Atom::into_owned).into()),
            Atom::Set(members) => Atom::Set(members.into_iter().map(Atom::into_owned).collect()),
            Atom::Expression(steps) => {
                let owned = steps.into_iter().map(|step| match step {
                    Postfix::Operand(atom) => Postfix::Operand(atom.into_owned()),
                    Postfix::Operator(operator) => Postfix::Operator(operator),
                });
                Atom::Expression(owned.collect())
            }
        }
    }

    /// The atoms that an interval, a set or an expression is directly made of, from left to right.
    pub fn parts(&self) -> impl Iterator<Item = &Self> {
        let (atoms, steps): (&[_], &[_]) = match self {
            Atom::Range(ends) | Atom::Prefix(ends) => (&ends[..], &[]),
            Atom::Set(members) => (members, &[]),
            Atom::Either(operand) => (std::slice::from_ref(&**operand), &[]),
            Atom::Expression(steps) => (&[], steps),
            _ => (&[], &[]),
        };
        atoms.iter().chain(steps.iter().filter_map(|step| match step {
            Postfix::Operand(atom) => Some(atom),
            Postfix::Operator(_) => None,
        }))
    }

    /// It and all the atoms in it, from left to right.
    pub fn with_parts(&self) -> impl Iterator<Item = &Self> {
        let (mut first, mut stack) = (Some(self), Vec::new());
        std::iter::from_fn(move || {
            let (atom, below) = (first.take().or_else(|| stack.pop())?, stack.len());
            stack.extend(atom.parts());
            stack[below..].reverse();
            Some(atom)
        })
    }

    /// What a copy of it counts for, in bytes of text. Each part costs far more memory than it takes to write.
    pub(crate) fn weight(&self) -> usize {
        const PART: usize = 16;
        let weights = self.with_parts().map(|atom| match atom {
            Atom::Word(word) => PART + word.len(),
            Atom::Quoted(name) => PART + name.len(),
            Atom::Expression(steps) => steps.len(),
            _ => PART,
        });
        weights.sum()
    }

    /// Whether it is a number, an address or an interval of those.
    pub fn is_numeric(&self) -> bool {
        matches!(self, Atom::Number(_) | Atom::Address(_) | Atom::Range(_) | Atom::Prefix(_))
    }

    /// The bare words in it.
    pub fn words(&self) -> impl Iterator<Item = &str> {
        self.with_parts()
            .filter_map(|atom| if let Atom::Word(word) = atom { Some(&**word) } else { None })
    }

    /// Makes one number of `- 128` if that is `least`, since its type has no 128 to negate.
    pub fn join_sign_of(&mut self, least: i128) {
        let Atom::Expression(steps) = self else { return };
        steps.dedup_by(|sign, operand| match (sign, operand) {
            (Postfix::Operator(Op::Neg), Postfix::Operand(Atom::Number(number)))
                if least < 0 && *number == -least =>
            {
                *number = least;
                true
            }
            _ => false,
        });
    }
}

/// Text that reads back as this atom, unless it holds a test.
impl fmt::Display for Atom<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Atom::Word(word) => f.write_str(word),
            Atom::Quoted(name) => name::write_quoted(f, name),
            Atom::Number(number) => write!(f, "{number}"),
            Atom::Wide(Some(number)) => write!(f, "{number}"),
            Atom::Wide(None) => write!(f, "0x1{:032}", 0),
            Atom::Address(address) => write!(f, "{address}"),
            Atom::Splice(index) => write!(f, "#{index}"),
            Atom::Nested => f.write_str("..."),
            Atom::Either(operand) => write!(f, "{operand}"),
            Atom::Range(ends) => write!(f, "{}..={}", ends[0], ends[1]),
            Atom::Prefix(parts) => write!(f, "{}/{}", parts[0], parts[1]),
            Atom::Set(members) => {
                write!(f, "{{{}}}", Vec::from_iter(members.iter().map(Atom::to_string)).join(", "))
            }
            Atom::Expression(steps) => f.write_str(&infix(steps)),
        }
    }
}

/// With parentheses around each operation.
fn infix(steps: &[Postfix<'_>]) -> String {
    let mut stack = Vec::<String>::new();
    for step in steps {
        let text = match *step {
            Postfix::Operand(ref atom) if steps.len() == 1 => format!("({atom})"),
            Postfix::Operand(ref atom) => atom.to_string(),
            Postfix::Operator(operator) => {
                match (operator, &stack.split_off(stack.len().saturating_sub(operator.arity()))[..])
                {
                    (Op::Cast(scalar), [a]) => format!("({a} as {scalar})"),
                    (Op::Index, [a, index]) => format!("{a}[{index}]"),
                    (_, [a]) => format!("({} {a})", operator.symbol()),
                    (_, [a, b]) => format!("({a} {} {b})", operator.symbol()),
                    (_, [c, a, b]) => format!("(if {c} {{ {a} }} else {{ {b} }})"),
                    _ => String::new(),
                }
            }
        };
        stack.push(text);
    }
    stack.concat()
}
