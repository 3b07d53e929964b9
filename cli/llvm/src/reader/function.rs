//! A function's header, blocks and names.

use super::calls::{CONVENTIONS, skip_attributes};
use super::ir::{
    Block, BlockId, DebugId, Function, Located, Operand, Operation, Phi, Register, Symbol,
    Terminator,
};
use super::lexer::{Lexer, Token};
use super::types::Type;
use super::{LINKAGE, Read, Reader, Unread, source};
use crate::HashMap;
use crate::bits::Width;

/// Reads the body of one function.
pub(super) struct Body<'r, 'm> {
    pub(super) reader: &'r mut Reader<'m>,
    pub(super) lexer: Lexer<'m>,
    labels: HashMap<String, BlockId>,
    registers: HashMap<&'m str, Vec<Register>>,
    widths: Vec<Width>,
    /// The name that the instruction at hand defines, and where that comes from.
    result: Option<&'m str>,
    at: Option<DebugId>,
    pub(super) phis: Vec<Phi>,
    operations: Vec<Located<Operation>>,
}

/// The statements of each block, after its label.
fn split_blocks(body: &str) -> Vec<(Option<&str>, Vec<&str>)> {
    let (mut blocks, mut start, mut end) = (Vec::<(_, Vec<_>)>::new(), 0, 0);
    for line in body.split_inclusive('\n') {
        end += line.len();
        let first = Lexer::new(line).next();
        if first == Token::End || line.trim_ascii_start().starts_with("#dbg_") {
            continue;
        }
        if !line.starts_with(' ') {
            let label = line.split_once(": ").map_or(line, |(label, _)| label);
            let quoted = line.strip_prefix('"').and_then(|rest| line.get(..rest.find('"')? + 2));
            blocks
                .push((Some(quoted.unwrap_or(label.trim_end().trim_end_matches(':'))), Vec::new()));
            continue;
        }
        if blocks.is_empty() {
            blocks.push((None, Vec::new()));
        }
        let last = blocks.len() - 1;
        let statements = &mut blocks[last].1;
        // A `switch` and an `invoke` take several lines.
        let goes_on =
            (line.starts_with("    ") || first == Token::Mark(']')) && statements.pop().is_some();
        if !goes_on {
            start = end - line.len();
        }
        statements.push(&body[start..end]);
    }
    blocks
}

impl<'m> Reader<'m> {
    pub(crate) fn function(&mut self, symbol: Symbol) -> Read<Function> {
        let text = self.module.function_text(symbol).ok_or(Unread::Foreign)?;
        let (header, lines) = text.split_once('\n').unwrap_or((text, ""));
        let (labels, registers, widths, phis, operations) = Default::default();
        let lexer = Lexer::new(header);
        let mut body = Body {
            reader: self,
            lexer,
            labels,
            registers,
            widths,
            result: None,
            at: None,
            phis,
            operations,
        };
        let parameters = body.header()?;
        // An entry with no label has the number after the parameters'.
        let numbered = body.registers.keys().filter(|name| name.parse::<u32>().is_ok()).count();
        let blocks = split_blocks(lines);
        for (index, (label, _)) in blocks.iter().enumerate() {
            body.labels
                .insert(label.map_or_else(|| numbered.to_string(), String::from), BlockId(index));
        }
        let blocks: Vec<_> = blocks.iter().map(|(_, statements)| body.block(statements)).collect();
        if blocks.is_empty() {
            return Err(Unread::text("a function with no body"));
        }
        Ok(Function { parameters, widths: body.widths, blocks })
    }
}

impl<'m> Body<'_, 'm> {
    /// What follows the parameters is hints and promises.
    fn header(&mut self) -> Read<Vec<Register>> {
        self.lexer.expect(Token::Word("define"))?;
        self.lexer.skip_words(LINKAGE);
        self.lexer.skip_words(CONVENTIONS);
        skip_attributes(&mut self.lexer);
        self.ty()?;
        self.lexer.next();
        self.lexer.mark('(')?;
        let parameters = self.list(')', |this| {
            let ty = this.ty()?;
            skip_attributes(&mut this.lexer);
            match this.lexer.next() {
                Token::Local(name) => this.named(name, &ty),
                other => Err(other.unread()),
            }
        });
        Ok(parameters?.concat())
    }

    fn block(&mut self, statements: &[&'m str]) -> Block {
        let mut end = None;
        for statement in statements {
            (self.lexer, self.result, self.at) =
                (Lexer::new(statement), None, source::location(statement));
            let before = self.operations.len();
            end = self.statement().unwrap_or_else(|unread| {
                self.operations.truncate(before);
                Some(Terminator::Unread(unread))
            });
            if end.is_some() {
                break;
            }
        }
        let what = end.unwrap_or_else(|| Terminator::Unread(Unread::text("a block with no end")));
        let (phis, operations) =
            (std::mem::take(&mut self.phis), std::mem::take(&mut self.operations));
        Block { phis, operations, end: Located { what, at: self.at } }
    }

    fn statement(&mut self) -> Read<Option<Terminator>> {
        if let Token::Local(name) = self.lexer.peek() {
            self.lexer.next();
            self.lexer.mark('=')?;
            self.result = Some(name);
        }
        let end = self.instruction()?;
        self.lexer.finish().map(|_| end)
    }

    pub(super) fn emit(&mut self, what: Operation) {
        self.operations.push(Located { what, at: self.at });
    }

    pub(super) fn ty(&mut self) -> Read<Type> {
        self.reader.ty(&mut self.lexer)
    }

    /// Items with commas between, up to and with `close`.
    pub(super) fn list<T>(
        &mut self,
        close: char,
        mut item: impl FnMut(&mut Self) -> Read<T>,
    ) -> Read<Vec<T>> {
        let mut lexer = self.lexer.clone();
        let items = lexer.list(close, |lexer| {
            self.lexer = lexer.clone();
            item(self).inspect(|_| *lexer = self.lexer.clone())
        });
        self.lexer = lexer;
        items
    }

    pub(super) fn temporary(&mut self, width: Width) -> Register {
        self.widths.push(width);
        Register(self.widths.len() - 1)
    }

    pub(super) fn width(&self, operand: Operand) -> Width {
        match operand {
            Operand::Register(register) => self.widths[register.0],
            Operand::Constant(constant) => constant.width(),
        }
    }

    /// A register for each scalar of the type, which must be the same wherever the name is.
    fn named(&mut self, name: &'m str, ty: &Type) -> Read<Vec<Register>> {
        let widths = ty.scalars()?.into_iter().map(|(_, width)| width);
        let Some(registers) = self.registers.get(name) else {
            let registers: Vec<_> = widths.map(|width| self.temporary(width)).collect();
            self.registers.insert(name, registers.clone());
            return Ok(registers);
        };
        let fits = registers.iter().map(|register| self.widths[register.0]).eq(widths);
        fits.then(|| registers.clone()).ok_or_else(|| Unread::text(name))
    }

    pub(super) fn results(&mut self, ty: &Type) -> Read<Vec<Register>> {
        match self.result {
            Some(name) => self.named(name, ty),
            None => Ok(ty.scalars()?.into_iter().map(|(_, width)| self.temporary(width)).collect()),
        }
    }

    pub(super) fn result(&mut self, width: Width) -> Read<Register> {
        Ok(self.results(&Type::integer(width))?[0])
    }

    pub(super) fn value(&mut self, ty: &Type) -> Read<Vec<Operand>> {
        let Token::Local(name) = self.lexer.peek() else {
            return Ok(self
                .reader
                .constant(&mut self.lexer, ty)?
                .into_iter()
                .map(Operand::Constant)
                .collect());
        };
        self.lexer.next();
        Ok(self.named(name, ty)?.into_iter().map(Operand::Register).collect())
    }

    pub(super) fn typed_value(&mut self) -> Read<(Type, Vec<Operand>)> {
        let ty = self.ty()?;
        self.value(&ty).map(|value| (ty, value))
    }

    pub(super) fn scalar(&mut self) -> Read<Operand> {
        let (ty, value) = self.typed_value()?;
        ty.width().map(|_| value[0])
    }

    pub(super) fn scalar_of(&mut self, width: Width) -> Read<Operand> {
        let operand = self.scalar()?;
        (self.width(operand) == width)
            .then_some(operand)
            .ok_or_else(|| Unread::text("an operand of another type"))
    }

    pub(super) fn block_name(&mut self) -> Read<BlockId> {
        match self.lexer.next() {
            Token::Local(name) if let Some(&block) = self.labels.get(name) => Ok(block),
            other => Err(other.unread()),
        }
    }

    pub(super) fn label(&mut self) -> Read<BlockId> {
        self.lexer.expect(Token::Word("label")).and_then(|()| self.block_name())
    }
}
