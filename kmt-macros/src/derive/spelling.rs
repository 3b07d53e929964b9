//! Spellings such as `"{x} > {n}"`, read by the same grammar as terms.

use super::ast::Field;
use crate::errors::unknown;
use kmt_syntax::{Atom, Builder, Operator, Parser, Primitive, Span, TestRole};
use syn::ext::IdentExt;
use syn::parse::{Parse, ParseStream};
use syn::{Expr, Ident, LitStr, Token, parenthesized};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    Test,
    /// The negation of the variant's test.
    Not,
    Action,
}

impl Kind {
    pub(super) fn of_key(key: &str) -> Option<Kind> {
        [("test", Kind::Test), ("not", Kind::Not), ("action", Kind::Action)]
            .into_iter()
            .find_map(|(k, kind)| (k == key).then_some(kind))
    }

    pub(super) fn is_test(self) -> bool {
        self != Kind::Action
    }
}

#[derive(Clone, PartialEq)]
pub(super) enum Slot {
    Word(String),
    /// The field at this position.
    Field(usize),
}

pub(super) struct Spelling {
    pub(super) kind: Kind,
    pub(super) literal: LitStr,
    pub(super) pattern: String,
    pub(super) head: String,
    pub(super) slots: Vec<Slot>,
    /// The fields that it leaves out, with their values.
    pub(super) fixed: Vec<(Ident, Expr)>,
    pub(super) yields: bool,
}

impl Spelling {
    pub(super) fn new(
        kind: Kind,
        literal: LitStr,
        fixed: Vec<(Ident, Expr)>,
        fields: &[Field],
    ) -> syn::Result<Self> {
        let fail = |message: String| syn::Error::new_spanned(&literal, message);
        let names: Vec<_> = fields.iter().map(|field| field.name.unraw().to_string()).collect();
        let text = with_splices(&literal.value(), &names).map_err(fail)?;
        let (pattern, head, slots) = one_primitive(&text, &literal)?;
        for (position, field) in fields.iter().enumerate() {
            let uses = slots.iter().filter(|slot| **slot == Slot::Field(position)).count();
            let (name, text) = (&names[position], literal.value());
            match uses + fixed.iter().filter(|(fixed, _)| *fixed == field.name).count() {
                0 => {
                    return Err(fail(format!(
                        "this spelling lacks `{{{name}}}`; add it, or give its value as \
                            in `action({text:?}, {name} = ...)`"
                    )));
                }
                1 => {}
                _ => return Err(fail(format!("this spelling gives `{name}` twice"))),
            }
        }
        if let Some((stray, _)) =
            fixed.iter().find(|(name, _)| fields.iter().all(|field| field.name != *name))
        {
            return Err(syn::Error::new_spanned(stray, unknown_field(&stray.to_string(), &names)));
        }
        Ok(Self { kind, literal, pattern, head, slots, fixed, yields: false })
    }

    /// The spelling with the names of its fields, for messages.
    pub(super) fn shown(&self, fields: &[Field]) -> String {
        let slots = self.slots.iter().map(|slot| match slot {
            Slot::Word(word) => word.clone(),
            Slot::Field(position) => fields[*position].name.unraw().to_string(),
        });
        let slots = slots.chain([String::new()]);
        self.pattern.split("{}").zip(slots).map(|(piece, slot)| format!("{piece}{slot}")).collect()
    }
}

/// `hint("advice", "dec({})", ...)`: what to say where text of such a layout fits no spelling.
pub(super) struct Hint {
    pub(super) advice: LitStr,
    pub(super) patterns: Vec<String>,
}

impl Parse for Hint {
    fn parse(input: ParseStream<'_>) -> syn::Result<Self> {
        let content;
        let parentheses = parenthesized!(content in input);
        let mut texts = content.parse_terminated(<LitStr as Parse>::parse, Token![,])?.into_iter();
        let advice = texts.next().filter(|_| texts.len() > 0).ok_or_else(|| {
            syn::Error::new(parentheses.span.join(), "write `hint(\"advice\", \"dec({})\", ...)`")
        })?;
        let pattern = |it: LitStr| Ok(one_primitive(&it.value().replace("{}", " #0 "), &it)?.0);
        Ok(Self { advice, patterns: texts.map(pattern).collect::<syn::Result<_>>()? })
    }
}

/// The pattern, the head and the slots of `text`, which is `literal` with splices for its fields.
fn one_primitive(text: &str, literal: &LitStr) -> syn::Result<(String, String, Vec<Slot>)> {
    let mut reader = Reader::default();
    let parsed = Parser::with_splices(text).and_then(|parser| parser.whole_term(&mut reader));
    reader.form.filter(|_| parsed.is_ok() && reader.events == 1).ok_or_else(|| {
        syn::Error::new_spanned(
            literal,
            "this is not one primitive; write a call `inc({x})`, an infix `{x} > {n}`, an index \
             `{m}[{k}] := {v}`, a postfix `{b}?` or a word, whose arguments are fields and words",
        )
    })
}

pub(super) fn unknown_field(name: &str, names: &[String]) -> String {
    unknown("field", name, &names.iter().map(String::as_str).collect::<Vec<_>>())
}

/// Replaces each `{field}` by the splice with that field's position.
fn with_splices(spelling: &str, names: &[String]) -> Result<String, String> {
    let mut text = String::new();
    let mut rest = spelling;
    while let Some((before, after)) = rest.split_once('{') {
        let (name, after) =
            after.split_once('}').ok_or("a `{` in this spelling is never closed")?;
        let position =
            names.iter().position(|known| known == name || known.strip_prefix('_') == Some(name));
        text += &format!("{before} #{} ", position.ok_or_else(|| unknown_field(name, names))?);
        rest = after;
    }
    Ok(text + rest)
}

#[derive(Default)]
struct Reader {
    events: usize,
    form: Option<(String, String, Vec<Slot>)>,
}

impl<'a> Builder<'a> for Reader {
    fn primitive(&mut self, primitive: &Primitive<'a, '_>) {
        self.events += 1 + primitive.sides().count();
        let slots = primitive.arguments().map(|(atom, _)| match atom {
            Atom::Word(word) => Some(Slot::Word(word.into_owned())),
            Atom::Splice(position) => Some(Slot::Field(position)),
            _ => None,
        });
        self.form = slots
            .collect::<Option<_>>()
            .map(|slots| (primitive.pattern(), primitive.head().into_owned(), slots));
    }

    fn constant(&mut self, _: bool) {
        self.events += 1;
    }

    fn combine(&mut self, _: Operator, _: Span) {
        self.events += 1;
    }

    fn require_test(&mut self, _: TestRole) {}
    fn bind(&mut self, _: &str, _: Span) {}
    fn unbind(&mut self, _: usize) {}
}
