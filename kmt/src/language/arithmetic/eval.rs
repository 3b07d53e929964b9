//! What each operation computes.

use super::{Arithmetic, Made, Operation, SMALL_SIZE};
use crate::language::{BinaryOp, Comparison, UnaryOp};
use crate::state::{State, Value, Var, WordType};

/// Gives the bits in a variable or an element, from that part and its indexes.
type Read<'a> = &'a dyn Fn(&Arithmetic, &Var, &[i128]) -> i128;

impl Arithmetic {
    pub(crate) fn eval_in(&self, state: &State) -> i128 {
        self.eval(&|part, var, indexes| match state.element(var, indexes) {
            Some(member @ Value::Name(_)) => part.sort().bits_of(member).unwrap_or(0),
            value => value.map_or(0, Value::low_bits),
        })
    }

    pub(crate) fn eval(&self, read: Read<'_>) -> i128 {
        match self.operands() {
            [] => self.apply(&[], read),
            [a, b] if self.size() <= SMALL_SIZE => self.apply(&[a.eval(read), b.eval(read)], read),
            _ => self.fold(|part, operands: Made<i128>| part.apply(&operands, read)),
        }
    }

    /// Sets the place that this is.
    pub(crate) fn store(&self, value: Value, state: &mut State) {
        let indexes: Made<_> = self.operands().iter().map(|index| index.eval_in(state)).collect();
        if let Some(place) = self.place() {
            state.set_element(place, &indexes, value);
        }
    }

    /// This part's value, from those of its operands.
    #[inline]
    pub(crate) fn apply(&self, values: &[i128], read: Read<'_>) -> i128 {
        self.word().wrap(match self.operation() {
            Operation::Var(var) | Operation::Element(var, _) => read(self, var, values),
            Operation::Number(number) => *number,
            Operation::Unary(UnaryOp::Neg) => values[0].wrapping_neg(),
            Operation::Unary(UnaryOp::Not) => !values[0],
            Operation::Binary(operator @ (BinaryOp::Shl | BinaryOp::Shr)) => operator.apply(
                values[0],
                self.word().shift_count(values[1], self.operands()[1].word()),
                self.word(),
            ),
            Operation::Binary(operator) => operator.apply(values[0], values[1], self.word()),
            Operation::Compare(comparison) => {
                comparison.holds(values[0], values[1], self.operands()[0].word()).into()
            }
            Operation::Cast => values[0],
            Operation::Select => values[if values[0] != 0 { 1 } else { 2 }],
        })
    }
}

impl WordType {
    /// How far a count of the type `own` shifts a value of this type.
    pub(super) fn shift_count(self, count: i128, own: WordType) -> i128 {
        ((count.cast_unsigned() & own.last_ordinal()) % u128::from(self.bits)).cast_signed()
    }
}

impl Comparison {
    pub(crate) fn holds(self, left: i128, right: i128, word: WordType) -> bool {
        match self {
            Comparison::Equal => left == right,
            Comparison::Less => word.ordinal(left) < word.ordinal(right),
            Comparison::Greater => word.ordinal(left) > word.ordinal(right),
        }
    }
}

impl BinaryOp {
    /// The result is not wrapped, and the count of a shift must be below the width.
    pub(crate) fn apply(self, a: i128, b: i128, word: WordType) -> i128 {
        let unsigned = |apply: fn(u128, u128) -> u128| {
            apply(a.cast_unsigned(), b.cast_unsigned()).cast_signed()
        };
        match self {
            BinaryOp::Mul => a.wrapping_mul(b),
            BinaryOp::Div if b == 0 => 0,
            BinaryOp::Rem if b == 0 => a,
            BinaryOp::Div if word.is_signed => a.wrapping_div(b),
            BinaryOp::Rem if word.is_signed => a.wrapping_rem(b),
            BinaryOp::Shr if word.is_signed => a >> b,
            BinaryOp::Div => unsigned(|a, b| a / b),
            BinaryOp::Rem => unsigned(|a, b| a % b),
            BinaryOp::Shr => unsigned(|a, b| a >> b),
            BinaryOp::Add => a.wrapping_add(b),
            BinaryOp::Sub => a.wrapping_sub(b),
            BinaryOp::Shl => a << b,
            BinaryOp::BitAnd => a & b,
            BinaryOp::BitXor => a ^ b,
            BinaryOp::BitOr => a | b,
        }
    }
}
