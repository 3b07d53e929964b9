//! Constants, and the globals that they fill.

use super::instructions::{POISON_FLAGS, operator};
use super::ir::{Constant, Formula, Global, Piece, Symbol};
use super::lexer::{Lexer, Token, unescape};
use super::types::{Form, Type};
use super::{LINKAGE, Read, Reader, Unread};
use crate::bits::{Operator, Width};

/// These only make more results poison.
pub(super) const OFFSET_FLAGS: &[&str] = &["inbounds", "nuw", "nusw", "inrange"];

/// Walks a type as `getelementptr` does.
pub(super) struct Descent {
    ty: Type,
    is_inside: bool,
}

/// What an index adds to an address.
pub(super) enum Stride {
    Each(u64),
    Field(u64),
}

impl Descent {
    pub(super) fn new(ty: Type) -> Self {
        Self { ty, is_inside: false }
    }

    pub(super) fn step(&mut self, index: Option<Constant>) -> Read<Stride> {
        let (stride, part) = match (&self.ty.form, index) {
            _ if !self.is_inside => (Stride::Each(self.ty.size), &self.ty),
            (Form::Array(_, element), _) => (Stride::Each(element.size), &**element),
            (_, Some(Constant::Number(_, index))) => {
                self.ty.part(index as u64).map(|(offset, field)| (Stride::Field(offset), field))?
            }
            _ => return Err(Unread::text("getelementptr")),
        };
        (self.ty, self.is_inside) = (part.clone(), true);
        Ok(stride)
    }
}

impl<'m> Reader<'m> {
    pub(crate) fn global(&mut self, symbol: Symbol) -> Read<Global> {
        let lexer = &mut Lexer::new(self.module.global_text(symbol).ok_or(Unread::Foreign)?);
        let is_exported = !matches!(lexer.peek(), Token::Word("private" | "internal"));
        lexer.skip_words(LINKAGE);
        // A proof has one thread.
        lexer.skip_words(&["thread_local"]);
        let may_overlap = lexer.eat(Token::Word("unnamed_addr"));
        lexer.skip_words(&["local_unnamed_addr"]);
        let is_constant = match lexer.word()? {
            "constant" => true,
            "global" => false,
            "external" | "extern_weak" => return Err(Unread::Foreign),
            other => return Err(Unread::text(other)),
        };
        let (ty, mut pieces) = (self.ty(lexer)?, Vec::new());
        self.initializer(lexer, &ty, 0, &mut pieces)?;
        if lexer.goes_on() {
            lexer.expect(Token::Word("section"))?;
            lexer.next();
        }
        let align = lexer.finish()?.unwrap_or(1);
        Ok(Global {
            size: ty.size,
            align,
            is_constant,
            is_exported,
            may_overlap: may_overlap && is_constant,
            pieces,
        })
    }

    fn initializer(
        &mut self,
        lexer: &mut Lexer<'m>,
        ty: &Type,
        at: u64,
        pieces: &mut Vec<(u64, Piece)>,
    ) -> Read<()> {
        let piece = match lexer.peek() {
            _ if ty.width().is_ok() => match self.scalar(lexer, ty)? {
                // Its value would depend on the path that is first to read it.
                Constant::Computed(..) => {
                    return Err(Unread::text("arithmetic on an address in a static"));
                }
                scalar => Piece::Scalar(scalar),
            },
            _ if lexer.eat(Token::Word("zeroinitializer")) => Piece::Zeros(ty.size),
            _ if lexer.eat(Token::Word("undef")) || lexer.eat(Token::Word("poison")) => {
                return Ok(());
            }
            Token::Word("c") => Piece::Bytes(bytes(lexer, ty)?),
            _ => {
                return self.parts(lexer, ty, |this, lexer, offset, part| {
                    this.initializer(lexer, part, at + offset, pieces)
                });
            }
        };
        pieces.push((at, piece));
        Ok(())
    }

    /// One for each scalar of the type.
    pub(super) fn constant(&mut self, lexer: &mut Lexer<'m>, ty: &Type) -> Read<Vec<Constant>> {
        let widths = ty.scalars()?.into_iter().map(|(_, width)| width);
        let constants: Vec<_> = match lexer.peek() {
            _ if ty.width().is_ok() => vec![self.scalar(lexer, ty)?],
            _ if lexer.eat(Token::Word("zeroinitializer")) => {
                widths.clone().map(|width| Constant::Number(width, 0)).collect()
            }
            _ if lexer.eat(Token::Word("undef")) || lexer.eat(Token::Word("poison")) => {
                widths.clone().map(Constant::Undefined).collect()
            }
            Token::Word("c") => bytes(lexer, ty)?
                .into_iter()
                .map(|byte| Constant::Number(Width::BYTE, byte.into()))
                .collect(),
            _ => {
                let mut all = Vec::new();
                self.parts(lexer, ty, |this, lexer, _, part| {
                    this.constant(lexer, part).map(|some| all.extend(some))
                })?;
                all
            }
        };
        let fits = constants.iter().map(|constant| constant.width()).eq(widths);
        fits.then_some(constants).ok_or_else(|| Unread::text("a constant of another type"))
    }

    /// Reads an array or a struct that lists its parts.
    fn parts(
        &mut self,
        lexer: &mut Lexer<'m>,
        ty: &Type,
        mut read: impl FnMut(&mut Self, &mut Lexer<'m>, u64, &Type) -> Read<()>,
    ) -> Read<()> {
        let is_packed = lexer.eat(Token::Mark('<'));
        let close = match lexer.next() {
            Token::Mark('{') => '}',
            Token::Mark('[') => ']',
            other => return Err(other.unread()),
        };
        let mut count = 0;
        lexer.list(close, |lexer| {
            let (offset, part) = ty.part(count)?;
            count += 1;
            self.ty(lexer)?;
            self.nested(|this| read(this, lexer, offset, part))
        })?;
        if count != ty.length() {
            return Err(Unread::text("a constant with parts missing"));
        }
        if is_packed { lexer.mark('>') } else { Ok(()) }
    }

    fn scalar(&mut self, lexer: &mut Lexer<'m>, ty: &Type) -> Read<Constant> {
        let (width, token) = (ty.width()?, lexer.next());
        let number = |bits| Some(Constant::Number(width, width.wrap(bits)));
        let constant = match token {
            Token::Word("null" | "false" | "zeroinitializer") => number(0),
            Token::Word("true") => number(1),
            Token::Word("undef" | "poison") => Some(Constant::Undefined(width)),
            Token::Word("inttoptr" | "ptrtoint") => {
                Some(self.nested(|this| this.conversion(lexer))?)
            }
            Token::Word(opcode @ ("add" | "sub" | "xor")) => {
                Some(self.nested(|this| this.arithmetic(lexer, opcode))?)
            }
            Token::Word("getelementptr") => Some(self.nested(|this| this.offset(lexer))?),
            Token::Word(word) if matches!(ty.form, Form::Float(_)) => {
                float(word, width).and_then(number)
            }
            Token::Word(word) => word.parse().ok().map(i128::cast_unsigned).and_then(number),
            Token::Global(name) => {
                self.module.symbol(name).map(|symbol| Constant::Address { symbol, offset: 0 })
            }
            _ => None,
        };
        constant.filter(|constant| constant.width() == width).ok_or_else(|| token.unread())
    }

    fn typed_scalar(&mut self, lexer: &mut Lexer<'m>) -> Read<Constant> {
        self.ty(lexer).and_then(|ty| self.scalar(lexer, &ty))
    }

    fn conversion(&mut self, lexer: &mut Lexer<'m>) -> Read<Constant> {
        lexer.mark('(')?;
        let constant = self.typed_scalar(lexer)?;
        lexer.expect(Token::Word("to"))?;
        self.ty(lexer)?;
        lexer.mark(')').map(|()| constant)
    }

    fn arithmetic(&mut self, lexer: &mut Lexer<'m>, opcode: &str) -> Read<Constant> {
        lexer.skip_words(POISON_FLAGS);
        lexer.mark('(')?;
        match (operator(opcode), &lexer.list(')', |lexer| self.typed_scalar(lexer))?[..]) {
            (Some(operator), &[a, b]) if a.width() == b.width() => {
                Ok(self.computed(operator, a, b))
            }
            _ => Err(Unread::text(opcode)),
        }
    }

    fn computed(&mut self, operator: Operator, a: Constant, b: Constant) -> Constant {
        self.formulas.push((operator, a, b));
        Constant::Computed(a.width(), Formula(self.formulas.len() - 1))
    }

    fn offset(&mut self, lexer: &mut Lexer<'m>) -> Read<Constant> {
        lexer.skip_words(OFFSET_FLAGS);
        lexer.mark('(')?;
        let mut descent = Descent::new(self.ty(lexer)?);
        lexer.mark(',')?;
        let (base, mut added) = (self.typed_scalar(lexer)?, 0_u64);
        while lexer.eat(Token::Mark(',')) {
            let index @ Constant::Number(width, bits) = self.typed_scalar(lexer)? else {
                return Err(Unread::text("getelementptr"));
            };
            added = added.wrapping_add(match descent.step(Some(index))? {
                Stride::Each(size) => size.wrapping_mul(width.signed(bits) as u64),
                Stride::Field(offset) => offset,
            });
        }
        lexer.mark(')')?;
        Ok(match base {
            Constant::Address { symbol, offset } => {
                Constant::Address { symbol, offset: offset.wrapping_add(added) }
            }
            Constant::Number(width, bits) => {
                Constant::Number(width, width.wrap(bits.wrapping_add(added.into())))
            }
            Constant::Undefined(_) => base,
            Constant::Computed(width, _) => self.computed(
                Operator::Add,
                base,
                Constant::Number(width, width.wrap(added.into())),
            ),
        })
    }
}

fn bytes(lexer: &mut Lexer<'_>, ty: &Type) -> Read<Vec<u8>> {
    lexer.next();
    let token = lexer.next();
    let Token::Text(text) = token else { return Err(token.unread()) };
    Some(unescape(text)?)
        .filter(|bytes| bytes.len() as u64 == ty.size)
        .ok_or_else(|| token.unread())
}

/// LLVM writes a `float` as the `double` of the same value.
fn float(word: &str, width: Width) -> Option<u128> {
    let double = match word.strip_prefix("0x") {
        Some(digits) => f64::from_bits(u64::from_str_radix(digits, 16).ok()?),
        None => word.parse().ok().filter(|double: &f64| double.is_finite())?,
    };
    match width.bits() {
        64 => Some(double.to_bits().into()),
        // A cast might not keep the payload of any other NaN.
        32 if double.to_bits() == 0x7ff8 << 48 => Some(0x7fc0 << 16),
        32 if !double.is_nan() => Some((double as f32).to_bits().into()),
        _ => None,
    }
}
