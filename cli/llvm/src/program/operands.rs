//! Expressions as the operands and tests of the theory `typed`.

use crate::HashMap;
use crate::bits::{Operator, Relation, Sign, Width};
use crate::value::{Expr, Exprs, Node};
use kmt::typed::{Operand, Place};
use kmt::{BinaryOp, Comparison, Domain, Error, Sort, Term, Test, UnaryOp};
use kmt_theories::Typed;
use std::collections::BTreeMap;

/// In text, a part with more operators than this is put in a variable, since an operand has no `let`.
/// Each variable is a burden to the solver, so that is a last resort.
const PRINTED_SIZE: u32 = 300;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Sharing {
    InMemory,
    InVariables,
}

pub(super) struct Operands<'p> {
    exprs: &'p Exprs,
    sharing: Sharing,
    pub(super) declared: BTreeMap<String, Width>,
    /// What must run before the operands that have been given out.
    pub(super) steps: Vec<Term<Typed>>,
    /// The variables that the steps so far set after a loop has begun. Each is 0 where it means nothing,
    /// so that a search sees no more states than there are.
    pub(super) passing: Vec<(String, Width)>,
    pub(super) has_looped: bool,
    /// Each with its size in text.
    operands: HashMap<Expr, (Operand, u32)>,
    tests: HashMap<Expr, Test<Typed>>,
    /// Those in either table, in order.
    made: Vec<Expr>,
}

/// A signed word has at least two bits.
fn sort(sign: Sign, width: Width) -> Sort {
    let integer = if sign == Sign::Signed {
        Sort::signed(width.bits())
    } else {
        Sort::unsigned(width.bits())
    };
    integer.filter(|_| width != Width::BOOL).unwrap_or(bool::SORT)
}

fn read_as(sign: Sign, operand: Operand, width: Width) -> Result<Operand, Error> {
    if sign == Sign::Signed { operand.cast(sort(sign, width)) } else { Ok(operand) }
}

fn comparison(relation: Relation) -> (Comparison, Sign) {
    match relation {
        Relation::Equal => (Comparison::Equal, Sign::Unsigned),
        Relation::Less(sign) => (Comparison::Less, sign),
    }
}

fn operation(operator: Operator) -> (BinaryOp, Sign) {
    let plain = match operator {
        Operator::Add => BinaryOp::Add,
        Operator::Sub => BinaryOp::Sub,
        Operator::Mul => BinaryOp::Mul,
        Operator::UDiv | Operator::SDiv => BinaryOp::Div,
        Operator::URem | Operator::SRem => BinaryOp::Rem,
        Operator::Shl => BinaryOp::Shl,
        Operator::LShr | Operator::AShr => BinaryOp::Shr,
        Operator::And => BinaryOp::BitAnd,
        Operator::Or => BinaryOp::BitOr,
        Operator::Xor => BinaryOp::BitXor,
    };
    let is_signed = matches!(operator, Operator::SDiv | Operator::SRem | Operator::AShr);
    (plain, if is_signed { Sign::Signed } else { Sign::Unsigned })
}

pub(super) fn number(width: Width, value: u128) -> Result<Operand, Error> {
    if width == Width::BOOL {
        Ok((value == 1).into())
    } else {
        Operand::from_bits(sort(Sign::Unsigned, width), value)
    }
}

impl<'p> Operands<'p> {
    pub(super) fn new(exprs: &'p Exprs, sharing: Sharing) -> Self {
        let (declared, steps, passing, operands, tests, made) = Default::default();
        Self { exprs, sharing, declared, steps, passing, has_looped: false, operands, tests, made }
    }

    pub(super) fn place(&mut self, name: String, width: Width) -> Result<Place, Error> {
        let place = Place::declare(&name, sort(Sign::Unsigned, width));
        self.declared.insert(name, width);
        place
    }

    /// For a step that sets it.
    pub(super) fn target(&mut self, name: String, width: Width) -> Result<Place, Error> {
        self.passing.extend(self.has_looped.then(|| (name.clone(), width)));
        self.place(name, width)
    }

    pub(super) fn mark(&self) -> usize {
        self.made.len()
    }

    /// For parts whose steps need not have run.
    pub(super) fn forget_since(&mut self, mark: usize) {
        for expr in self.made.split_off(if self.sharing == Sharing::InVariables {
            mark
        } else {
            self.made.len()
        }) {
            self.operands.remove(&expr);
            self.tests.remove(&expr);
        }
    }

    pub(super) fn test(&mut self, condition: Expr) -> Result<Test<Typed>, Error> {
        if let Some(known) = self.tests.get(&condition) {
            return Ok(known.clone());
        }
        let test = crate::deep(|| match self.exprs[condition].node {
            Node::Number(value) => Ok((value == 1).into()),
            _ if let Some(inner) = self.exprs.negated(condition) => Ok(!self.test(inner)?),
            Node::Binary(Operator::And, a, b) => Ok(Test::all([self.test(a)?, self.test(b)?])),
            Node::Binary(Operator::Or, a, b) => Ok(Test::any([self.test(a)?, self.test(b)?])),
            Node::Compare(relation, a, b) => {
                let ((comparison, sign), width) = (comparison(relation), self.exprs.width(a));
                Typed::compare(
                    read_as(sign, self.operand(a)?, width)?,
                    comparison,
                    read_as(sign, self.operand(b)?, width)?,
                )
            }
            _ => Typed::equals(self.operand(condition)?, Operand::from(true)),
        })?;
        self.made.push(condition);
        Ok(self.tests.entry(condition).or_insert(test).clone())
    }

    pub(super) fn operand(&mut self, expr: Expr) -> Result<Operand, Error> {
        if let Some(known) = self.operands.get(&expr) {
            return Ok(known.0.clone());
        }
        let mut operand = crate::deep(|| self.compose(expr))?;
        let mut size = self.exprs[expr]
            .node
            .parts()
            .fold(1, |size: u32, part| size.saturating_add(self.operands[&part].1));
        if self.sharing == Sharing::InVariables && size > PRINTED_SIZE {
            let place = self.target(format!("part{}", expr.index()), self.exprs.width(expr))?;
            self.steps.push(Typed::assign(place.clone(), operand)?);
            (operand, size) = (place.read()?, 1);
        }
        self.made.push(expr);
        Ok(self.operands.entry(expr).or_insert((operand, size)).0.clone())
    }

    fn compose(&mut self, expr: Expr) -> Result<Operand, Error> {
        let (node, width) = (&self.exprs[expr].node, self.exprs.width(expr));
        let parts = node.parts().map(|part| self.operand(part)).collect::<Result<Vec<_>, _>>()?;
        let part = |index: usize, sign| {
            read_as(
                sign,
                parts[index].clone(),
                node.parts().nth(index).map_or(width, |it| self.exprs.width(it)),
            )
        };
        let unsigned = |sign, result: Operand| {
            if sign == Sign::Signed { result.cast(sort(Sign::Unsigned, width)) } else { Ok(result) }
        };
        match *node {
            Node::Number(value) => number(width, value),
            Node::Variable(variable) => self.place(super::term::name(variable), width)?.read(),
            Node::Binary(Operator::Xor, _, ones)
                if self.exprs.constant(ones) == Some(width.ones()) =>
            {
                parts[0].unary(UnaryOp::Not)
            }
            Node::Binary(operator, ..) => {
                let (plain, sign) = operation(operator);
                let right =
                    if operator == Operator::AShr { parts[1].clone() } else { part(1, sign)? };
                unsigned(sign, part(0, sign)?.binary(plain, &right)?)
            }
            Node::Compare(relation, ..) => {
                let (comparison, sign) = comparison(relation);
                part(0, sign)?.compare(comparison, &part(1, sign)?)
            }
            Node::Select(..) => parts[0].select(&parts[1], &parts[2]),
            Node::Resize(sign, _) => part(0, sign)?.cast(sort(Sign::Unsigned, width)),
            Node::Address(_) => unreachable!("a program has no address"),
        }
    }
}
