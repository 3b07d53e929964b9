//! States from text.

use super::{Name, Nat, Sort, State, Value, Var};
use crate::base::{Diagnostic, ParseError};
use kmt_syntax::{Atom, Datum, Entry, Parser, Span, abbreviate, passes_for_address};
use std::str::FromStr;

/// Reads what `Display` writes, such as `x = 3, b = T, p = Point(1, 2), S = {1, 2}, m = {1: T}`, or a state from
/// the command line's JSON. There a set is in square brackets, so a state with an array needs its
/// declarations: see [`Catalog::parse_state`](crate::Catalog::parse_state).
impl FromStr for State {
    type Err = ParseError;

    fn from_str(text: &str) -> Result<Self, ParseError> {
        Self::read_text(text, &|_, _| Ok(None))
    }
}

/// Gives the sort of a variable, if it is declared, or says that there is no such variable.
pub(crate) type SortOf<'a> = &'a dyn Fn(&str, Span) -> Result<Option<Sort>, Diagnostic>;

impl State {
    pub(crate) fn read_text(text: &str, sort_of: SortOf<'_>) -> Result<Self, ParseError> {
        let entries = Parser::new(text)
            .and_then(Parser::whole_state)
            .map_err(|error| Diagnostic::of_syntax(*error));
        let variable = |Entry { key, value, has_colon }| {
            let span = key.span();
            let (name, datum) = match (key, value) {
                (Datum::Atom(Atom::Word(name), _), Some(datum)) => (Var::new(name), datum),
                (Datum::Atom(Atom::Quoted(name), _), Some(datum)) => (Var::new(name), datum),
                (key, _) => {
                    let message = "expected a variable and its value, such as `x = 3`";
                    return Err(Diagnostic::new(key.span(), message));
                }
            };
            let values = Values { text, is_json: has_colon };
            let value = match sort_of(name.as_str(), span)? {
                Some(sort) => values.read_as(datum, sort)?,
                None => values.read(datum)?,
            };
            Ok((name, value))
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
    fn read_as(self, datum: Datum<'_>, sort: Sort) -> Result<Value, Diagnostic> {
        let span = datum.span();
        let value = match (datum, sort.row()) {
            (Datum::Collection(entries, _), Some((element, length)))
                if entries.len() == length && entries.iter().all(|entry| entry.value.is_none()) =>
            {
                let elements = entries.into_iter().map(|entry| self.read_as(entry.key, element));
                Some(Value::Array(elements.collect::<Result<_, _>>()?))
            }
            (datum, _) => sort.coerce(&self.read(datum)?),
        };
        let shown = abbreviate(&self.text[span.range()]);
        value.ok_or_else(|| {
            Diagnostic::new(span, format!("`{shown}` is no value of `{}`", sort.written()))
        })
    }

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
            Datum::Atom(Atom::Address(address), _) => Value::of_address(address),
            Datum::Atom(atom, _) if let Some(value) = atom.exact().and_then(Value::of_exact) => {
                value
            }
            Datum::Atom(_, span) if self.text[span.range()].starts_with('-') => {
                return Err(Diagnostic::new(span, format!("no number is below {}", i128::MIN)));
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
                Value::map(entries.into_iter().map(entry).collect::<Result<_, _>>()?)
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
