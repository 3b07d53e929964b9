//! Each opcode, in terms of the few operations that the machine has.

use super::constants::{Descent, OFFSET_FLAGS, Stride};
use super::function::Body;
use super::ir::{BlockId, Constant, Operand, Operation, Phi, Terminator};
use super::lexer::{Lexer, Token};
use super::types::Type;
use super::{Read, Unread};
use crate::bits::{Operator, Relation, Sign, Width};
use std::ops::Range;

/// These only make more results poison, which stands for any value.
pub(super) const POISON_FLAGS: &[&str] = &["nuw", "nsw", "exact", "disjoint", "nneg", "samesign"];
pub(super) const FLOAT_FLAGS: &[&str] =
    &["nnan", "ninf", "nsz", "arcp", "contract", "afn", "reassoc", "fast"];

/// A proof has one thread, and only memory that is its own, so these change nothing.
const ACCESS_FLAGS: &[&str] = &["atomic", "weak", "volatile"];
const ORDERINGS: &[&str] =
    &["syncscope", "unordered", "monotonic", "acquire", "release", "acq_rel", "seq_cst"];

pub(super) fn operator(opcode: &str) -> Option<Operator> {
    use Operator::*;
    let names = [
        "add", "sub", "mul", "udiv", "urem", "sdiv", "srem", "shl", "lshr", "ashr", "and", "or",
        "xor",
    ];
    let operators = [Add, Sub, Mul, UDiv, URem, SDiv, SRem, Shl, LShr, AShr, And, Or, Xor];
    names
        .into_iter()
        .zip(operators)
        .find_map(|(name, operator)| (name == opcode).then_some(operator))
}

fn jump(default: BlockId) -> Terminator {
    Terminator::Switch { on: Operand::number(Width::BOOL, 0), cases: Vec::new(), default }
}

impl Body<'_, '_> {
    pub(super) fn instruction(&mut self) -> Read<Option<Terminator>> {
        self.lexer.skip_words(&["tail", "musttail", "notail"]);
        let opcode = self.lexer.word()?;
        match opcode {
            "ret" => return self.ret().map(Some),
            "br" => return self.branch().map(Some),
            "switch" => return self.switch().map(Some),
            "invoke" => return self.invoke().map(Some),
            "unreachable" => return Ok(Some(Terminator::Unreachable)),
            "call" => self.call(),
            "phi" => self.phi(),
            "select" => self.select(),
            "icmp" => self.icmp(),
            "freeze" => self.typed_value().and_then(|(ty, value)| self.define(&ty, &value)),
            "sext" => self.cast(Sign::Signed),
            "trunc" | "zext" | "bitcast" | "ptrtoint" | "ptrtoaddr" | "inttoptr" => {
                self.cast(Sign::Unsigned)
            }
            "extractvalue" => self.extract(),
            "insertvalue" => self.insert(),
            "getelementptr" => self.element_address(),
            "alloca" => self.alloca(),
            "load" => self.load(),
            "store" => self.store(),
            "atomicrmw" => self.read_modify_write(),
            "cmpxchg" => self.compare_exchange(),
            "fence" => {
                self.lexer.skip_words(ORDERINGS);
                Ok(())
            }
            "fneg" | "fadd" | "fsub" | "fmul" | "fdiv" | "frem" | "fcmp" | "fptrunc" | "fpext"
            | "fptoui" | "fptosi" | "uitofp" | "sitofp" => self.floating_point(opcode),
            _ => operator(opcode)
                .ok_or_else(|| Unread::text(opcode))
                .and_then(|it| self.arithmetic(it)),
        }
        .map(|()| None)
    }

    fn ret(&mut self) -> Read<Terminator> {
        let is_void = self.lexer.eat(Token::Word("void"));
        Ok(Terminator::Return(if is_void { Vec::new() } else { self.typed_value()?.1 }))
    }

    fn branch(&mut self) -> Read<Terminator> {
        if self.lexer.peek() == Token::Word("label") {
            return self.label().map(jump);
        }
        let on = self.scalar_of(Width::BOOL)?;
        let (then, default) = (self.then(Self::label)?, self.then(Self::label)?);
        Ok(Terminator::Switch { on, cases: vec![(1, then)], default })
    }

    fn switch(&mut self) -> Read<Terminator> {
        let (on, default, mut cases) = (self.scalar()?, self.then(Self::label)?, Vec::new());
        self.lexer.mark('[')?;
        while !self.lexer.eat(Token::Mark(']')) {
            let Operand::Constant(Constant::Number(_, value)) = self.scalar_of(self.width(on))?
            else {
                return Err(Unread::text("switch"));
            };
            cases.push((value, self.then(Self::label)?));
        }
        Ok(Terminator::Switch { on, cases, default })
    }

    /// A run is over when a panic starts, so it never unwinds.
    fn invoke(&mut self) -> Read<Terminator> {
        self.call()?;
        self.lexer.expect(Token::Word("to"))?;
        let next = self.label()?;
        self.lexer.expect(Token::Word("unwind"))?;
        self.label().map(|_| jump(next))
    }

    fn phi(&mut self) -> Read<()> {
        self.lexer.skip_words(FLOAT_FLAGS);
        let ty = self.ty()?;
        let mut phis = Vec::from_iter(
            self.results(&ty)?.into_iter().map(|result| Phi { result, sources: Vec::new() }),
        );
        loop {
            self.lexer.mark('[')?;
            let (value, from) = (self.value(&ty)?, self.then(Self::block_name)?);
            phis.iter_mut().zip(value).for_each(|(phi, operand)| phi.sources.push((from, operand)));
            self.lexer.mark(']')?;
            if !self.lexer.goes_on() {
                self.phis.extend(phis);
                return Ok(());
            }
        }
    }

    fn select(&mut self) -> Read<()> {
        self.lexer.skip_words(FLOAT_FLAGS);
        let (condition, (ty, then)) = (self.scalar_of(Width::BOOL)?, self.then(Self::typed_value)?);
        self.then(Self::ty)?;
        let otherwise = self.value(&ty)?;
        for (result, (then, otherwise)) in
            self.results(&ty)?.into_iter().zip(then.into_iter().zip(otherwise))
        {
            self.emit(Operation::Select(result, condition, then, otherwise));
        }
        Ok(())
    }

    fn arithmetic(&mut self, operator: Operator) -> Read<()> {
        self.lexer.skip_words(POISON_FLAGS);
        let (left, right) = self.pair()?;
        let result = self.result(self.width(left))?;
        self.emit(Operation::Binary(result, operator, left, right));
        Ok(())
    }

    fn icmp(&mut self) -> Read<()> {
        self.lexer.skip_words(POISON_FLAGS);
        let (predicate, (a, b)) = (self.lexer.word()?, self.pair()?);
        let less =
            Relation::Less(if predicate.starts_with('s') { Sign::Signed } else { Sign::Unsigned });
        let (relation, left, right, is_negated) = match predicate {
            "eq" | "ne" => (Relation::Equal, a, b, predicate == "ne"),
            "ult" | "slt" => (less, a, b, false),
            "ugt" | "sgt" => (less, b, a, false),
            "uge" | "sge" => (less, a, b, true),
            "ule" | "sle" => (less, b, a, true),
            _ => return Err(Unread::text(predicate)),
        };
        let (holds, result) = (self.compared(relation, left, right), self.result(Width::BOOL)?);
        self.emit(Operation::Binary(
            result,
            Operator::Xor,
            holds,
            Operand::number(Width::BOOL, is_negated.into()),
        ));
        Ok(())
    }

    fn cast(&mut self, sign: Sign) -> Read<()> {
        self.lexer.skip_words(POISON_FLAGS);
        let value = self.scalar()?;
        self.lexer.expect(Token::Word("to"))?;
        let result = self.ty()?.width().and_then(|width| self.result(width))?;
        self.emit(Operation::Resize(result, sign, value));
        Ok(())
    }

    /// Only the type of its result matters.
    fn floating_point(&mut self, opcode: &str) -> Read<()> {
        self.lexer.skip_words(POISON_FLAGS);
        self.lexer.skip_words(FLOAT_FLAGS);
        if opcode == "fcmp" {
            self.lexer.next();
        }
        let mut width =
            self.ty()?.width().map(|width| if opcode == "fcmp" { Width::BOOL } else { width })?;
        if opcode.contains("to") || ["fptrunc", "fpext"].contains(&opcode) {
            self.lexer.next();
            self.lexer.expect(Token::Word("to"))?;
            width = self.ty()?.width()?;
        }
        self.lexer = Lexer::new("");
        self.result(width).map(|result| self.emit(Operation::FloatingPoint(result)))
    }

    fn extract(&mut self) -> Read<()> {
        let (ty, value) = self.typed_value()?;
        self.indices(&ty).and_then(|(part, range)| self.define(&part, &value[range]))
    }

    fn insert(&mut self) -> Read<()> {
        let ((ty, mut value), (_, part)) = (self.typed_value()?, self.then(Self::typed_value)?);
        value.splice(self.indices(&ty)?.1, part);
        self.define(&ty, &value)
    }

    /// The part of an aggregate that they name, and which of the scalars are its own.
    fn indices(&mut self, mut ty: &Type) -> Read<(Type, Range<usize>)> {
        let mut start = 0;
        while self.lexer.goes_on() {
            let index = self.lexer.number()?;
            for earlier in 0..index {
                start += ty.part(earlier)?.1.scalars()?.len();
            }
            ty = ty.part(index)?.1;
        }
        Ok((ty.clone(), start..start + ty.scalars()?.len()))
    }

    fn element_address(&mut self) -> Read<()> {
        self.lexer.skip_words(OFFSET_FLAGS);
        let (mut descent, mut address) = (Descent::new(self.ty()?), self.then(Self::pointer)?);
        while self.lexer.goes_on() {
            let index = self.scalar()?;
            let known = if let Operand::Constant(constant) = index { Some(constant) } else { None };
            let offset = match descent.step(known)? {
                Stride::Field(offset) => Operand::number(Width::POINTER, offset.into()),
                Stride::Each(size) => {
                    let wide = self.temporary(Width::POINTER);
                    self.emit(Operation::Resize(wide, Sign::Signed, index));
                    self.computed(
                        Operator::Mul,
                        Operand::Register(wide),
                        Operand::number(Width::POINTER, size.into()),
                    )
                }
            };
            address = self.computed(Operator::Add, address, offset);
        }
        self.define(&Type::integer(Width::POINTER), &[address])
    }

    fn alloca(&mut self) -> Read<()> {
        let (size, align) = (self.ty()?.size, self.lexer.finish()?.unwrap_or(1));
        self.lexer = Lexer::new("");
        self.result(Width::POINTER)
            .map(|result| self.emit(Operation::Alloca { result, size, align }))
    }

    fn load(&mut self) -> Read<()> {
        self.lexer.skip_words(ACCESS_FLAGS);
        let (ty, base) = (self.ty()?, self.then(Self::pointer)?);
        self.lexer.skip_words(ORDERINGS);
        for (result, (offset, _)) in self.results(&ty)?.into_iter().zip(ty.scalars()?) {
            let address = self.displaced(base, offset);
            self.emit(Operation::Load { result, address });
        }
        Ok(())
    }

    fn store(&mut self) -> Read<()> {
        self.lexer.skip_words(ACCESS_FLAGS);
        let ((ty, values), base) = (self.typed_value()?, self.then(Self::pointer)?);
        self.lexer.skip_words(ORDERINGS);
        for (value, (offset, _)) in values.into_iter().zip(ty.scalars()?) {
            let address = self.displaced(base, offset);
            self.emit(Operation::Store { value, address });
        }
        Ok(())
    }

    fn read_modify_write(&mut self) -> Read<()> {
        self.lexer.skip_words(ACCESS_FLAGS);
        let (change, address, given) =
            (self.lexer.word()?, self.pointer()?, self.then(Self::scalar)?);
        self.lexer.skip_words(ORDERINGS);
        let (width, result) = (self.width(given), self.result(self.width(given))?);
        self.emit(Operation::Load { result, address });
        let old = Operand::Register(result);
        let value = match change {
            "xchg" => given,
            "nand" => {
                let both = self.computed(Operator::And, old, given);
                self.computed(Operator::Xor, both, Operand::number(width, u128::MAX))
            }
            "min" | "max" | "umin" | "umax" => {
                let sign = if change.starts_with('u') { Sign::Unsigned } else { Sign::Signed };
                let is_less = self.compared(Relation::Less(sign), old, given);
                if change.ends_with("min") {
                    self.chosen(is_less, old, given)
                } else {
                    self.chosen(is_less, given, old)
                }
            }
            _ => self.computed(operator(change).ok_or_else(|| Unread::text(change))?, old, given),
        };
        self.emit(Operation::Store { value, address });
        Ok(())
    }

    fn compare_exchange(&mut self) -> Read<()> {
        self.lexer.skip_words(ACCESS_FLAGS);
        let (address, expected) = (self.pointer()?, self.then(Self::scalar)?);
        let width = self.width(expected);
        let new = self.then(|this| this.scalar_of(width))?;
        self.lexer.skip_words(ORDERINGS);
        let result = self.temporary(width);
        self.emit(Operation::Load { result, address });
        let old = Operand::Register(result);
        let is_expected = self.compared(Relation::Equal, old, expected);
        let value = self.chosen(is_expected, new, old);
        self.emit(Operation::Store { value, address });
        self.define(
            &Type::structure([width, Width::BOOL].map(Type::integer).into(), false)?,
            &[old, is_expected],
        )
    }
}
