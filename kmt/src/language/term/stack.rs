//! A stack of terms, through which code that is compiled once builds terms of any theory.

use super::{Kind, Tag, Term};
use crate::language::{AnyTerm, KeptTerm, Theory};
use kmt_syntax::Operator;
use std::vec::Drain;

pub(crate) trait TermStack {
    fn push_term(&mut self, term: &dyn AnyTerm);

    fn push_tag(&mut self, tag: Tag);

    fn pop_term(&mut self) -> Option<KeptTerm>;

    /// Replaces the operands with the result. If one that must be a test is not, the result is `1`
    /// and the answer false.
    fn combine(&mut self, operator: Operator) -> bool;
}

impl dyn TermStack {
    pub(crate) fn push_constant(&mut self, value: bool) {
        self.combine(if value { Operator::Seq(0) } else { Operator::Sum(0) });
    }
}

impl<T: Theory> TermStack for Vec<Term<T>> {
    fn push_term(&mut self, term: &dyn AnyTerm) {
        self.push(term.typed().clone());
    }

    fn push_tag(&mut self, tag: Tag) {
        self.push(Term::new(Kind::Tag(tag), true));
    }

    fn pop_term(&mut self) -> Option<KeptTerm> {
        Some(Box::new(self.pop()?))
    }

    fn combine(&mut self, operator: Operator) -> bool {
        let result = Term::combine(operator, self.drain(self.len() - operator.arity()..));
        let is_well_formed = result.is_some();
        self.push(result.unwrap_or_else(Term::one));
        is_well_formed
    }
}

impl<T: Theory> Term<T> {
    /// Applies an operator, or gives `None` if an operand that must be a test is not one.
    fn combine(operator: Operator, mut operands: Drain<'_, Self>) -> Option<Self> {
        Some(match operator {
            Operator::Sum(_) => Self::sum_of(operands),
            Operator::Seq(_) => Self::seq_of(operands),
            Operator::Not => (!operands.next()?.to_test()?).into(),
            Operator::Star => operands.next()?.star(),
            Operator::If => {
                Self::if_else(operands.next()?.to_test()?, operands.next()?, operands.next()?)
            }
            Operator::While => Self::while_loop(operands.next()?.to_test()?, operands.next()?),
        })
    }
}
