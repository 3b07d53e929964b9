//! States from text.

use super::{Name, Nat, State, Value, Var};
use crate::base::{Diagnostic, ParseError};
use kmt_syntax::{Atom, Datum, Parser};
use std::str::FromStr;

/// Reads what `Display` writes, such as `x = 3, b = T, S = {1, 2}, m = {1: T}`, or a state from
/// the command line's JSON.
impl FromStr for State {
    type Err = ParseError;

    fn from_str(text: &str) -> Result<Self, ParseError> {
        let entries =
            Parser::new(text).and_then(Parser::whole_state).map_err(|e| Diagnostic::of_syntax(*e));
        let variable = |(name, datum)| match (name, datum) {
            (Datum::Atom(Atom::Word(name), _), Some(datum)) => {
                Ok((Var::new(name), value(text, datum)?))
            }
            (Datum::Atom(Atom::Quoted(name), _), Some(datum)) => {
                Ok((Var::new(name), value(text, datum)?))
            }
            (Datum::Atom(_, span) | Datum::Collection(_, span), _) => {
                Err(Diagnostic::new(span, "expected a variable and its value, such as `x = 3`"))
            }
        };
        let state = entries.and_then(|entries| entries.into_iter().map(variable).collect());
        state.map_err(|diagnostic| ParseError::new(text, vec![diagnostic]))
    }
}

fn value(text: &str, datum: Datum<'_>) -> Result<Value, Diagnostic> {
    Ok(match datum {
        Datum::Atom(Atom::Word(word), _) => match &*word {
            "T" | "true" => Value::Bool(true),
            "F" | "false" => Value::Bool(false),
            name => Value::Name(Name::new(name)),
        },
        Datum::Atom(Atom::Quoted(name), _) => {
            name.parse().map_or_else(|_| Value::Name(Name::new(name)), Value::Address)
        }
        Datum::Atom(Atom::Address(address), _) => Value::Address(address),
        Datum::Atom(Atom::Number(number), _) if let Ok(small) = u64::try_from(number) => {
            Value::Nat(small.into())
        }
        Datum::Atom(_, span) => {
            let big = Nat::from_digits(&text[span.range()]);
            Value::Nat(big.ok_or_else(|| Diagnostic::new(span, "expected a natural number"))?)
        }
        Datum::Collection(entries, _) if entries.iter().all(|(_, value)| value.is_none()) => {
            Value::Set(
                entries
                    .into_iter()
                    .map(|(member, _)| value(text, member))
                    .collect::<Result<_, _>>()?,
            )
        }
        Datum::Collection(entries, span) => {
            let entry = |(key, stored): (_, Option<_>)| {
                let stored = stored
                    .ok_or_else(|| Diagnostic::new(span, "each key of a map needs a value"))?;
                Ok((value(text, key)?, value(text, stored)?))
            };
            Value::Map(entries.into_iter().map(entry).collect::<Result<_, _>>()?)
        }
    })
}
