//! Types, and how they lie in memory.

use super::lexer::{Lexer, Token};
use super::{Read, Reader, Unread};
use crate::bits::Width;
use std::rc::Rc;

/// The most scalars in a value that is held in registers.
const SCALARS: u64 = 256;

#[derive(Clone, Debug)]
pub(super) struct Type {
    pub(super) form: Form,
    /// With its padding.
    pub(super) size: u64,
    align: u64,
    /// An empty part counts as one, since it takes as long to walk.
    parts: u64,
}

#[derive(Clone, Debug)]
pub(super) enum Form {
    /// Also a pointer.
    Integer(Width),
    Float(Width),
    Array(u64, Rc<Type>),
    /// Also `void`. Each field has its offset.
    Struct(Rc<[(u64, Type)]>),
}

fn too_large() -> Unread {
    Unread::text("a huge type")
}

impl Type {
    pub(super) fn integer(width: Width) -> Self {
        Self::scalar(Form::Integer(width), width)
    }

    fn scalar(form: Form, width: Width) -> Self {
        let size = width.bytes().next_power_of_two();
        Self { form, size, align: size, parts: 1 }
    }

    fn array(length: u64, element: Self) -> Read<Self> {
        let size = element.size.checked_mul(length).ok_or_else(too_large)?;
        let (align, parts) = (element.align, element.parts.saturating_mul(length).max(1));
        Ok(Self { form: Form::Array(length, Rc::new(element)), size, align, parts })
    }

    pub(super) fn structure(fields: Vec<Self>, is_packed: bool) -> Read<Self> {
        let (mut size, mut align, mut parts, mut placed) = (0_u64, 1, 0_u64, Vec::new());
        for field in fields {
            let wanted = if is_packed { 1 } else { field.align };
            let offset = size.checked_next_multiple_of(wanted).ok_or_else(too_large)?;
            size = offset.checked_add(field.size).ok_or_else(too_large)?;
            (align, parts) = (align.max(wanted), parts.saturating_add(field.parts));
            placed.push((offset, field));
        }
        let size = size.checked_next_multiple_of(align).ok_or_else(too_large)?;
        Ok(Self { form: Form::Struct(placed.into()), size, align, parts: parts.max(1) })
    }

    pub(super) fn width(&self) -> Read<Width> {
        match self.form {
            Form::Integer(width) | Form::Float(width) => Ok(width),
            _ => Err(Unread::text("an aggregate in place of a scalar")),
        }
    }

    /// A field or an element, with its offset.
    pub(super) fn part(&self, index: u64) -> Read<(u64, &Self)> {
        match &self.form {
            Form::Array(length, element) if index < *length => {
                Some((index * element.size, &**element))
            }
            Form::Struct(fields) => {
                fields.get(index as usize).map(|(offset, field)| (*offset, field))
            }
            _ => None,
        }
        .ok_or_else(|| Unread::text("an index outside its type"))
    }

    pub(super) fn length(&self) -> u64 {
        match &self.form {
            Form::Array(length, _) => *length,
            Form::Struct(fields) => fields.len() as u64,
            _ => 0,
        }
    }

    /// The offset and the width of each, in order.
    pub(super) fn scalars(&self) -> Read<Vec<(u64, Width)>> {
        if let Ok(width) = self.width() {
            return Ok(vec![(0, width)]);
        }
        if self.parts > SCALARS {
            return Err(too_large());
        }
        let mut scalars = Vec::new();
        for index in 0..self.length() {
            let (start, part) = self.part(index)?;
            scalars
                .extend(part.scalars()?.into_iter().map(|(offset, width)| (start + offset, width)));
        }
        Ok(scalars)
    }
}

impl<'m> Reader<'m> {
    pub(super) fn ty(&mut self, lexer: &mut Lexer<'m>) -> Read<Type> {
        let float = |bits| Ok(Type::scalar(Form::Float(Width::of(bits)), Width::of(bits)));
        self.nested(|this| match lexer.next() {
            Token::Word("ptr") => Ok(Type::integer(Width::POINTER)),
            Token::Word("void") => Type::structure(vec![], false),
            Token::Word("half") => float(16),
            Token::Word("float") => float(32),
            Token::Word("double") => float(64),
            Token::Word("fp128") => float(128),
            Token::Word(word) => {
                let width = word.strip_prefix('i').and_then(|bits| Width::new(bits.parse().ok()?));
                width.map(Type::integer).ok_or_else(|| Unread::text(word))
            }
            Token::Mark('[') => {
                let length = lexer.number()?;
                lexer.expect(Token::Word("x"))?;
                let element = this.ty(lexer)?;
                lexer.mark(']').and_then(|()| Type::array(length, element))
            }
            Token::Mark('{') => Type::structure(lexer.list('}', |lexer| this.ty(lexer))?, false),
            Token::Mark('<') if lexer.eat(Token::Mark('{')) => {
                let fields = lexer.list('}', |lexer| this.ty(lexer))?;
                lexer.mark('>').and_then(|()| Type::structure(fields, true))
            }
            Token::Mark('<') => Err(Unread::Vector),
            Token::Local(name) => this.named_type(name),
            other => Err(other.unread()),
        })
    }

    fn named_type(&mut self, name: &'m str) -> Read<Type> {
        if let Some(known) = self.types.get(name) {
            return Ok(known.clone());
        }
        let text = self.module.type_text(name).ok_or_else(|| Unread::text(name))?;
        let ty = self.ty(&mut Lexer::new(text))?;
        self.types.insert(name, ty.clone());
        Ok(ty)
    }
}
