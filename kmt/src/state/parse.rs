//! States from text.

use super::{Name, Nat, State, Value, Var};
use crate::base::{Diagnostic, ParseError};
use kmt_syntax::{Atom, Datum, Entry, Parser, passes_for_address};
use std::str::FromStr;

/// Reads what `Display` writes, such as `x = 3, b = T, p = Point(1, 2), S = {1, 2}, m = {1: T}`, or a state from
/// the command line's JSON.
impl FromStr for State {
    type Err = ParseError;

    fn from_str(text: &str) -> Result<Self, ParseError> {
        let entries = Parser::new(text)
            .and_then(Parser::whole_state)
            .map_err(|error| Diagnostic::of_syntax(*error));
        let variable = |Entry { key, value, has_colon }| {
            let (name, datum) = match (key, value) {
                (Datum::Atom(Atom::Word(name), _), Some(datum)) => (Var::new(name), datum),
                (Datum::Atom(Atom::Quoted(name), _), Some(datum)) => (Var::new(name), datum),
                (key, _) => {
                    let message = "expected a variable and its value, such as `x = 3`";
                    return Err(Diagnostic::new(key.span(), message));
                }
            };
            Ok((name, Values { text, is_json: has_colon }.read(datum)?))
        };
        let state = entries.and_then(|entries| entries.into_iter().map(variable).collect());
        state.map_err(|diagnostic| ParseError::new(text, vec![diagnostic]))
    }
}

#[derive(Clone, Copy)]
struct Values<'a> {
    text: &'a str,
    /// In the language, what is in quotes is a name. JSON also quotes addresses, and every key.
    is_json: bool,
}

impl Values<'_> {
    fn read(self, datum: Datum<'_>) -> Result<Value, Diagnostic> {
        Ok(match datum {
            Datum::Atom(Atom::Word(word), _) => match &*word {
                "T" | "true" => Value::Bool(true),
                "F" | "false" => Value::Bool(false),
                name => Value::Name(Name::new(name)),
            },
            Datum::Atom(Atom::Quoted(text), _) if self.is_json && passes_for_address(&text) => {
                let name = |_| Value::Name(Name::new(&text[1..text.len() - 1]));
                text.parse().map_or_else(name, Value::Address)
            }
            Datum::Atom(Atom::Quoted(name), _) => Value::Name(Name::new(name)),
            Datum::Atom(Atom::Address(address), _) if let Some(address) = address.ipv4() => {
                Value::Address(address)
            }
            Datum::Atom(Atom::Number(number), _) if let Some(value) = Value::of_integer(number) => {
                value
            }
            Datum::Atom(Atom::Number(..0), span) => {
                return Err(Diagnostic::new(span, format!("no number is below {}", i64::MIN)));
            }
            Datum::Atom(_, span) => {
                let big = Nat::from_digits(&self.text[span.range()]);
                Value::Nat(big.ok_or_else(|| Diagnostic::new(span, "expected a natural number"))?)
            }
            Datum::Variant(name, fields, _) => {
                // Fields are written as in the language, even inside JSON.
                let read = |field| Self { is_json: false, ..self }.read(field);
                Value::of_variant(&name, fields.into_iter().map(read).collect::<Result<_, _>>()?)
            }
            Datum::Collection(entries, _) if entries.iter().all(|entry| entry.value.is_none()) => {
                let members = entries.into_iter().map(|entry| self.read(entry.key));
                Value::Set(members.collect::<Result<_, _>>()?)
            }
            Datum::Collection(entries, span) => {
                let entry = |Entry { key, value, .. }| {
                    let missing = || Diagnostic::new(span, "each key of a map needs a value");
                    Ok((self.key(key)?, self.read(value.ok_or_else(missing)?)?))
                };
                Value::Map(entries.into_iter().map(entry).collect::<Result<_, _>>()?)
            }
        })
    }

    fn key(self, datum: Datum<'_>) -> Result<Value, Diagnostic> {
        match &datum {
            Datum::Atom(Atom::Quoted(text), _) if self.is_json => {
                printed_as(text).map_or_else(|| self.read(datum), Ok)
            }
            _ => self.read(datum),
        }
    }
}

/// The value that prints as exactly `text`, which is how JSON spells a key. One with fields stays a
/// name, as JSON's other strings do, until its type is known.
fn printed_as(text: &str) -> Option<Value> {
    let datum = Parser::new(text).and_then(Parser::whole_value).ok()?;
    let value = Values { text, is_json: false }.read(datum).ok()?;
    (!matches!(value, Value::Compound(_)) && value.to_string() == text).then_some(value)
}
