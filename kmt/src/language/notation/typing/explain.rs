//! Words for a mistake in types, built in `const fn` so that the compiler can print them.

use super::super::explain::HELP;
use super::super::message::Message;
use super::Flaw;
use super::infer::BOOL;
use crate::language::typed::Declared;
use crate::state::{Sort, SortKind};
use kmt_syntax::Exact;

/// No more names than this are listed.
const MOST_LISTED: usize = 12;

impl Message {
    const fn type_name(&mut self, sort: Sort) -> &mut Self {
        match (sort.kind(), sort.word()) {
            (_, Some(word)) => {
                self.push(if word.is_signed { "i" } else { "u" }).number(word.bits as i128)
            }
            (SortKind::Bool, _) => self.push("bool"),
            (SortKind::Address(family), _) => self.push(family.name()),
            (SortKind::Enum(name, _) | SortKind::Compound(name, _), _) => self.push(name),
            (SortKind::Array(element, length), _) => {
                self.push("[").type_name(*element).push("; ").number(length as i128).push("]")
            }
            _ => self.push("_"),
        }
    }

    const fn of_type(&mut self, sort: Sort) -> &mut Self {
        self.push("`").type_name(sort).push("`")
    }

    const fn listed(&mut self, position: usize, name: &str) {
        match position {
            0 => self.code(name),
            MOST_LISTED => self.push(" and more"),
            1..MOST_LISTED => self.push(", ").code(name),
            _ => self,
        };
    }

    const fn values(&mut self, sort: Sort) -> &mut Self {
        match (sort.kind(), sort.number()) {
            (SortKind::Address(_), _) => self.push("write an address of that type"),
            (_, Some(word)) => {
                let [least, greatest]: [Exact; 2] = [
                    word.exact(word.at_ordinal(0)),
                    word.exact(word.at_ordinal(word.last_ordinal())),
                ];
                self.push("it must be from ").exact(least).push(" to ").exact(greatest)
            }
            (SortKind::Enum(_, members), _) => {
                self.push("its members are ");
                let mut position = 0;
                while position < members.len() && position <= MOST_LISTED {
                    self.listed(position, members[position]);
                    position += 1;
                }
                self
            }
            _ => self.push("write `T` or `F`"),
        }
    }

    const fn undeclared(&mut self, name: &str, declared: Declared, is_macro: bool) -> &mut Self {
        let Some(variables) = declared else {
            return match is_macro {
                true => self.push("declare the variables with `#[derive(Variables)]`, and name the theory as in `<Typed<MyStruct>>`"),
                false => self.push("declare it before its use, as in `let ").push(name).push(": u32`"),
            };
        };
        self.push(if variables.is_empty() {
            "there are no variables"
        } else {
            "the variables are "
        });
        let mut position = 0;
        while position < variables.len() && position <= MOST_LISTED {
            self.listed(position, variables[position].0);
            position += 1;
        }
        self
    }
}

impl Flaw<'_> {
    /// `text` is the primitive.
    pub(super) const fn explain(self, text: &str, declared: Declared, is_macro: bool) -> Message {
        let mut whole = Message::EMPTY;
        let message = &mut whole;
        match self {
            Flaw::Undeclared(name, Some(sort @ Sort(SortKind::Enum(..)))) => message
                .code(name)
                .push(" is not declared, and is no member of ")
                .of_type(sort)
                .push(HELP)
                .values(sort),
            Flaw::Undeclared(name, Some(sort @ Sort(SortKind::Address(_)))) => {
                message
                    .code(name)
                    .push(" is not declared, and is no address of the type ")
                    .of_type(sort)
                    .push(HELP);
                message.push(
                    "a prefix stands only after `=` or `!=`, and has no bits set past its length",
                )
            }
            Flaw::Undeclared(name, _) => message
                .code(name)
                .push(" is not declared")
                .push(HELP)
                .undeclared(name, declared, is_macro),
            Flaw::Ambiguous(name) => message
                .code(name)
                .push(" is both a variable and a member in ")
                .code(text)
                .push(HELP)
                .push("rename one of the two"),
            Flaw::Mismatch { expected, found } => {
                message
                    .of_type(expected)
                    .push(" meets ")
                    .of_type(found)
                    .push(" in ")
                    .code(text)
                    .push(HELP);
                match (expected.number(), found.number()) {
                    (Some(_), _) if found.number().is_some() || found.is(BOOL) => {
                        message.push("convert with `as`, as in `(x as ").type_name(expected).push(")`")
                    }
                    (_, Some(_)) if expected.is(BOOL) => message.push("for a boolean, compare the number, as in `(x != 0)`"),
                    _ => message.push("only integers, addresses and booleans convert; write an `if`, as in `(if x == a { 1 } else { 0 })`"),
                }
            }
            Flaw::Outside(sort) => message
                .push("a number in ")
                .code(text)
                .push(" is no value of ")
                .of_type(sort)
                .push(HELP)
                .values(sort),
            Flaw::TooLarge => message
                .push("a number in ")
                .code(text)
                .push(" is out of range for every type")
                .push(HELP)
                .push("numbers have at most 128 bits, and are shifted by 0 to 127"),
            Flaw::NoNumber(sort) => {
                message.code(text).push(" needs an integer, but has ").of_type(sort).push(HELP);
                message.push(if sort.is(BOOL) {
                    "convert a boolean as in `(b as u8)`, and make one as in `(x != 0)`"
                } else {
                    "members have only `=` and `!=`, and an array needs an index"
                })
            }
            Flaw::NoAddress(sort) => message
                .code(text)
                .push(" has a prefix, but ")
                .of_type(sort)
                .push(" is no type of addresses")
                .push(HELP)
                .push("write a range, as in `1..=3`"),
            Flaw::NoArray => message
                .code(text)
                .push(" has an index on what is no array")
                .push(HELP)
                .push("an array is declared as in `let a: [u8; 4]`"),
            Flaw::WholeArray(sort) => {
                message.code(text).push(" uses a whole ").of_type(sort).push(HELP);
                message.push("go through its elements, as in `for i in 0..4 { a[i] := b[i] }`")
            }
            Flaw::BadIndex(array) => {
                let last = if let Some((_, length)) = array.row() { length - 1 } else { 0 };
                message
                    .push("an index in ")
                    .code(text)
                    .push(" is out of range for ")
                    .of_type(array)
                    .push(HELP)
                    .push("it must be from 0 to ")
                    .number(last as i128)
            }
            Flaw::NoPlace => {
                message.code(text).push(" changes what is no variable and no element of one")
            }
            Flaw::NoConstant => message
                .push("a set or a range in ")
                .code(text)
                .push(" has a variable")
                .push(HELP)
                .push("compare with each one, as in `x = a + x = b`"),
            Flaw::Misplaced => message
                .push("a set, a range or a prefix cannot stand there in ")
                .code(text)
                .push(HELP)
                .push("it goes after `=` or `!=`, outside any parentheses"),
        };
        whole
    }
}
