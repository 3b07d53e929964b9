//! Small steps from which opcodes are made.

use super::function::Body;
use super::ir::{Operand, Operation};
use super::types::Type;
use super::{Read, Unread};
use crate::bits::{Operator, Relation, Width};

impl Body<'_, '_> {
    /// Reads something after a comma.
    pub(super) fn then<T>(&mut self, read: impl FnOnce(&mut Self) -> Read<T>) -> Read<T> {
        self.lexer.mark(',').and_then(|()| read(self))
    }

    pub(super) fn pointer(&mut self) -> Read<Operand> {
        self.scalar_of(Width::POINTER)
    }

    /// Two scalars after one type.
    pub(super) fn pair(&mut self) -> Read<(Operand, Operand)> {
        let left = self.scalar()?;
        let ty = Type::integer(self.width(left));
        Ok((left, self.then(|this| this.value(&ty))?[0]))
    }

    /// Makes these the instruction's result.
    pub(super) fn define(&mut self, ty: &Type, values: &[Operand]) -> Read<()> {
        let results = self.results(ty)?;
        let widths = results.iter().map(|&result| self.width(Operand::Register(result)));
        if !widths.eq(values.iter().map(|&value| self.width(value))) {
            return Err(Unread::text("a result of another type"));
        }
        results
            .into_iter()
            .zip(values)
            .for_each(|(result, &value)| self.emit(Operation::Copy(result, value)));
        Ok(())
    }

    pub(super) fn computed(
        &mut self,
        operator: Operator,
        left: Operand,
        right: Operand,
    ) -> Operand {
        let result = self.temporary(self.width(left));
        self.emit(Operation::Binary(result, operator, left, right));
        Operand::Register(result)
    }

    pub(super) fn compared(
        &mut self,
        relation: Relation,
        left: Operand,
        right: Operand,
    ) -> Operand {
        let result = self.temporary(Width::BOOL);
        self.emit(Operation::Compare(result, relation, left, right));
        Operand::Register(result)
    }

    pub(super) fn chosen(
        &mut self,
        condition: Operand,
        then: Operand,
        otherwise: Operand,
    ) -> Operand {
        let result = self.temporary(self.width(then));
        self.emit(Operation::Select(result, condition, then, otherwise));
        Operand::Register(result)
    }

    pub(super) fn displaced(&mut self, address: Operand, offset: u64) -> Operand {
        match offset {
            0 => address,
            _ => self.computed(
                Operator::Add,
                address,
                Operand::number(Width::POINTER, offset.into()),
            ),
        }
    }
}
