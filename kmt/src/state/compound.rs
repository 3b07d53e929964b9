//! Structs, and enums with fields.

use super::value::write_list;
use super::{Name, Sort, SortKind, Value, padded};
use std::fmt;
use std::sync::Arc;

/// The value of a struct, or of a variant with fields. It prints as `Point(1, 2)`.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Compound(Arc<(Name, Vec<Value>)>);

impl Compound {
    /// The name of the struct or the variant.
    pub fn name(&self) -> &Name {
        &self.0.0
    }

    /// The fields, in the order of their declaration. There is at least one.
    pub fn fields(&self) -> &[Value] {
        &self.0.1
    }
}

impl fmt::Display for Compound {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let fields = fmt::from_fn(|f| write_list(f, self.fields(), |f, field| field.fmt(f)));
        padded(f, &|f| write!(f, "{}({fields})", self.name()))
    }
}

impl fmt::Debug for Compound {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl Value {
    /// A variant with no fields is its name, as in an enum that has only such.
    pub(crate) fn of_variant(name: &str, fields: Vec<Value>) -> Value {
        match (Name::new(name), fields) {
            (name, fields) if fields.is_empty() => Value::Name(name),
            parts => Value::Compound(Compound(Arc::new(parts))),
        }
    }

    /// The inverse of [`of_variant`](Self::of_variant).
    pub(crate) fn to_variant(&self) -> Option<(&str, &[Value])> {
        match self {
            Value::Name(name) => Some((name.as_str(), &[])),
            Value::Compound(compound) => Some((compound.name().as_str(), compound.fields())),
            _ => None,
        }
    }
}

/// Each variant's name and the sorts of its fields. A struct has one variant.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Variants(pub(crate) &'static [(&'static str, &'static [Sort])]);

impl Variants {
    pub(crate) const fn size(self) -> Option<u64> {
        let (mut variants, mut size) = (self.0, 0_u64);
        while let [(_, fields), others @ ..] = variants {
            let Some(count) = combinations(fields) else { return None };
            let Some(sum) = size.checked_add(count) else { return None };
            (variants, size) = (others, sum);
        }
        Some(size)
    }

    /// The variants come in order, and the last field changes fastest.
    pub(super) fn nth(self, mut index: u64) -> Value {
        for (name, sorts) in self.0 {
            if let Some(later) = combinations(sorts).and_then(|count| index.checked_sub(count)) {
                index = later;
                continue;
            }
            let digit = |sort: &Sort| {
                let size = sort.size().unwrap_or(u64::MAX);
                let value = sort.nth(index % size);
                index /= size;
                value
            };
            let mut fields: Vec<_> = sorts.iter().rev().map(digit).collect();
            fields.reverse();
            return Value::of_variant(name, fields);
        }
        self.nth(0)
    }

    /// The sorts of the fields of the variant with this name.
    pub(crate) const fn fields_of(self, name: &str) -> Option<&'static [Sort]> {
        let mut variants = self.0;
        while let [(own, fields), others @ ..] = variants {
            if super::same_text(own, name) {
                return Some(fields);
            }
            variants = others;
        }
        None
    }

    /// The name of `value` and each field with its sort, if it is laid out as one of these.
    pub(super) fn split(
        self,
        value: &Value,
    ) -> Option<(&str, impl Iterator<Item = (&Sort, &Value)>)> {
        let (name, fields) = value.to_variant()?;
        let sorts = self.fields_of(name).filter(|sorts| sorts.len() == fields.len())?;
        Some((name, sorts.iter().zip(fields)))
    }
}

const fn combinations(mut sorts: &[Sort]) -> Option<u64> {
    let mut count = 1_u64;
    while let [sort, others @ ..] = sorts {
        let Some(size) = sort.size() else { return None };
        let Some(product) = count.checked_mul(size) else { return None };
        (sorts, count) = (others, product);
    }
    Some(count)
}

impl Sort {
    /// The inverse of [`nth`](Self::nth), for a sort that has a size.
    #[cfg(feature = "smt")]
    pub(crate) fn index_of(self, value: &Value) -> Option<u64> {
        self.size().filter(|_| self.contains(value))?;
        Cursor(&value.to_string()).value(self)
    }

    /// The value with fields that `text` spells, such as `Point(1, 2)`.
    pub(crate) fn read_compound(self, text: &str) -> Option<Value> {
        self.compound_index(text).map(|index| self.nth(index))
    }

    /// Where that value comes in [`nth`](Self::nth). The compiler runs this for the macros.
    pub(crate) const fn compound_index(self, text: &str) -> Option<u64> {
        let mut text = Cursor(text.trim_ascii());
        if !matches!((self.kind(), text.0.as_bytes()), (SortKind::Compound(..), [.., b')'])) {
            return None;
        }
        let index = text.value(self);
        if text.0.is_empty() { index } else { None }
    }
}

/// The text that remains to be read.
struct Cursor<'a>(&'a str);

impl<'a> Cursor<'a> {
    const fn eat(&mut self, byte: u8) -> bool {
        let is_next = matches!(self.0.as_bytes(), [next, ..] if *next == byte);
        if is_next {
            self.0 = self.0.split_at(1).1.trim_ascii_start();
        }
        is_next
    }

    /// A word or a number. A variant called `true` or `false` prints in quotes.
    const fn token(&mut self) -> &'a str {
        let mut end = 0;
        while end < self.0.len() && !matches!(self.0.as_bytes()[end], b'(' | b',' | b')') {
            end += 1;
        }
        let (token, rest) = self.0.split_at(end);
        self.0 = rest;
        match token.trim_ascii().as_bytes() {
            b"\"true\"" => "true",
            b"\"false\"" => "false",
            _ => token.trim_ascii(),
        }
    }

    /// Reads a value, and gives its index.
    const fn value(&mut self, sort: Sort) -> Option<u64> {
        let (token, mut index) = (self.token(), 0);
        match sort.kind() {
            SortKind::Bool | SortKind::Opaque => match token.as_bytes() {
                b"F" | b"false" => Some(0),
                b"T" | b"true" => Some(1),
                _ => None,
            },
            SortKind::Enum(_, mut words) => {
                while let [word, others @ ..] = words {
                    if super::same_text(word, token) {
                        return Some(index);
                    }
                    (words, index) = (others, index + 1);
                }
                None
            }
            SortKind::Compound(_, Variants(mut variants)) => {
                while let [(name, fields), others @ ..] = variants {
                    if super::same_text(name, token) {
                        let Some(offset) = self.fields(fields) else { return None };
                        return Some(index + offset);
                    }
                    let Some(count) = combinations(fields) else { return None };
                    (variants, index) = (others, index + count);
                }
                None
            }
            _ => match i128::from_str_radix(token, 10) {
                Ok(number) => sort.index_of_integer(number),
                Err(_) => None,
            },
        }
    }

    const fn fields(&mut self, mut sorts: &[Sort]) -> Option<u64> {
        let (mut index, mut separator) = (0, b'(');
        while let [sort, others @ ..] = sorts {
            let (true, Some(digit), Some(size)) =
                (self.eat(separator), self.value(*sort), sort.size())
            else {
                return None;
            };
            (sorts, index, separator) = (others, index * size + digit, b',');
        }
        if separator == b'(' || self.eat(b')') { Some(index) } else { None }
    }
}
