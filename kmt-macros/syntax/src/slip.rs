//! Text that has a meaning, but hardly the one that was meant. Text and macros share these words.

use crate::lexer::number_value;
use crate::token::{Kind, Token};
use crate::{Address, Relation, Span, abbreviate, nearest};
use std::net::{Ipv4Addr, Ipv6Addr};

/// A warning.
#[derive(Clone, Debug)]
pub struct Slip {
    /// What the text means.
    pub message: String,
    /// What to write instead.
    pub help: Vec<String>,
}

impl Slip {
    /// The warning for a quoted name where a number or an address could stand, if it looks like one.
    pub fn quoted_constant(name: &str) -> Option<Self> {
        if name.contains(':') {
            return Self::quoted_ipv6(name);
        }
        if !name.starts_with(|c: char| c.is_ascii_digit()) {
            return None;
        }
        let is_address = |text: &str| text.parse::<Ipv4Addr>().is_ok();
        let prefix = name.split_once('/').and_then(|(address, length)| {
            Some((Address::from(address.parse::<Ipv4Addr>().ok()?), length.parse::<u8>().ok()?))
        });
        let shown = abbreviate(name);
        let (kind, help) = if is_address(name) {
            ("an address", format!("for the address, write `{shown}` without quotes"))
        } else if number_value(name).is_some_and(|number| i64::try_from(number).is_ok()) {
            ("a number", format!("for the number, write `{shown}` without quotes"))
        } else {
            let (address, length) = prefix?;
            let bare = || format!("for the prefix, write `{shown}` without quotes");
            (
                "a prefix",
                address.last_of_prefix(length.into()).err().map_or_else(bare, |(_, help)| help),
            )
        };
        Some(Self { message: format!("`\"{shown}\"` is a name, not {kind}"), help: vec![help] })
    }

    fn quoted_ipv6(name: &str) -> Option<Self> {
        let (address, kind, help) = match name.split_once('/') {
            None => (name, "address", "it equals only the same spelling, and lies in no prefix"),
            Some((address, length)) => {
                length.parse::<u8>().ok().filter(|&length| length <= 128)?;
                (address, "prefix", "it equals only the same spelling, and contains no address")
            }
        };
        address.parse::<Ipv6Addr>().ok()?;
        Some(Self {
            message: format!("`\"{name}\"` is a name, not an IPv6 {kind}"),
            help: vec![
                help.into(),
                "for IPv6 addresses, use the theory `typed` and declare a variable as in `let src: ipv6`".into(),
            ],
        })
    }

    /// The warning for a `let` name where a variable or else a value stands.
    pub fn let_as_name(word: &str, is_variable: bool) -> Self {
        let (word, role) = (abbreviate(word), if is_variable { "variable" } else { "plain name" });
        Self {
            message: format!("`{word}` is a {role} here, not the `let` of that name"),
            help: vec![
                "a plain `let` names a whole term; a constant has a type, as in `let N: u8 = 3`"
                    .into(),
                format!("if the {role} is meant, rename the `let` or write `\"{word}\"`"),
            ],
        }
    }

    /// The warning at a name, for a field that meets numbers on another side of the check.
    pub fn name_among_numbers(field: &str, name: &str) -> Self {
        let (field, name) = (abbreviate(field), abbreviate(name));
        Self {
            message: format!(
                "`{field}` meets the name `{name}` here, but numbers elsewhere in the check"
            ),
            help: vec![
                format!(
                    "a name equals no number or address, so write the one that `{name}` stands for"
                ),
                format!("if the name is meant, write `\"{name}\"`"),
            ],
        }
    }

    /// The warning at a number, for a field that meets only names on another side of the check.
    pub fn number_among_names(field: &str, name: &str) -> Self {
        let (field, name) = (abbreviate(field), abbreviate(name));
        Self {
            message: format!(
                "`{field}` meets a number here, but elsewhere in the check only names, such as `{name}`"
            ),
            help: vec![
                "a number or an address equals no name, so write the name that it stands for"
                    .into(),
            ],
        }
    }

    /// The warning for an action or a `let` in a loop that is called `break`, `continue` or `return`.
    pub fn jump(word: &str, is_let: bool) -> Self {
        let (what, to_keep) = match is_let {
            true => ("the `let` of that name", "if that is meant, rename it".into()),
            false => ("an ordinary action", format!("if the action is meant, write `\"{word}\"`")),
        };
        let to_jump = match word {
            "return" => {
                "to return, label a block and leave it: `'done: { ...; break 'done }`".into()
            }
            _ => format!("to jump, label the loop: `'outer: while a {{ ...; {word} 'outer }}`"),
        };
        Self {
            message: format!("`{word}` is {what} here, and the loop's body goes on after it"),
            help: vec![to_jump, to_keep],
        }
    }

    /// The warning for a bare word that is a constant in one place and a variable in another.
    pub fn variable_as_value(word: &str) -> Self {
        let word = abbreviate(word);
        Self {
            message: format!("`{word}` is a plain name here, not the value of the field `{word}`"),
            help: vec![
                "this place takes only a constant, so go through the field's values with `+`"
                    .into(),
                format!("if the name is meant, write `\"{word}\"`"),
            ],
        }
    }

    /// The warning for a Hoare triple that holds because nothing can start it.
    pub fn unsatisfiable_precondition() -> Self {
        Self {
            message: "no state satisfies this precondition".into(),
            help: vec!["so the triple holds whatever the program and the postcondition are".into()],
        }
    }

    /// The warning for a name after `only` that is none of the check's `variables`.
    pub fn absent_variable<'v>(name: &str, variables: impl Iterator<Item = &'v str>) -> Self {
        Self {
            message: format!("`only` names `{}`, which is in neither term", abbreviate(name)),
            help: Vec::from_iter(
                nearest(name, variables).map(|it| format!("did you mean `{it}`?")),
            ),
        }
    }

    /// The warning for a relation that holds because its hypotheses leave nothing to compare.
    pub fn no_trace_left() -> Self {
        Self {
            message: "the hypotheses rule out every trace of this check".into(),
            help: vec!["so it holds whatever it claims; they may contradict each other".into()],
        }
    }

    /// The warning for a relation that holds because its program has no trace.
    pub fn no_trace(relation: Relation) -> Self {
        let message = match relation {
            Relation::Hoare => {
                "this program has no trace from its precondition, so any postcondition holds"
            }
            _ if relation.is_symmetric() => {
                "neither term has a trace, so they agree whatever they compute"
            }
            _ => "this term has no trace, so it refines any other",
        };
        Self { message: message.into(), help: Vec::new() }
    }
}

/// `x < 3 + 1`: a primitive that ends in an operator and an argument, then `+ 0` or `+ 1`.
///
/// It is a slip if the argument is a number, which only the theory can say of a word or a splice.
#[derive(Clone, Copy)]
pub struct Addition<'a> {
    pub(crate) source: &'a str,
    pub(crate) open_end: OpenEnd,
    pub(crate) addend: Span,
}

/// A primitive that a reader may take the `+` after it to be part of.
#[derive(Clone, Copy)]
pub(crate) struct OpenEnd {
    pub(crate) primitive: Span,
    pub(crate) argument: Token,
    pub(crate) plus: Span,
}

impl Addition<'_> {
    /// From the primitive to the `0` or `1`.
    pub fn span(&self) -> Span {
        self.open_end.primitive.to(self.addend)
    }

    /// The warning. `show` gives a part of the text as the user wrote it.
    pub fn slip(&self, show: &dyn Fn(Span) -> String) -> Slip {
        let OpenEnd { primitive, argument, .. } = self.open_end;
        let is_one = &self.source[self.addend.range()] == "1";
        let (addend, meaning) = if is_one { (1, "do nothing") } else { (0, "fail") };
        let (whole, last) = (show(primitive), show(argument.span));
        let sum = match argument.kind {
            Kind::Number => {
                number_value(&last).map(|number| number.saturating_add(addend).to_string())
            }
            Kind::Splice => Some(format!("#({} + {addend})", &last[1..])),
            _ => None,
        };
        let to_add = sum.zip(whole.strip_suffix(&last)).map(|(sum, before)| {
            format!("to add, write `{}{}`", abbreviate(before), abbreviate(&sum))
        });
        let whole = abbreviate(&whole);
        let to_choose = format!("to keep the choice, write `({whole}) + {addend}`");
        Slip {
            message: format!(
                "`{whole} + {addend}` adds nothing: it means \"`{whole}`, or {meaning}\""
            ),
            help: to_add.into_iter().chain([to_choose]).collect(),
        }
    }
}
