//! Builds arithmetic, and folds what it can. Each rule is exact.

use super::{Expr, Exprs, Node};
use crate::bits::Operator::{self, *};
use crate::bits::{Sign, Width};

impl Exprs {
    /// It takes an address for an unknown number.
    pub(crate) fn binary(&mut self, operator: Operator, a: Expr, b: Expr) -> Expr {
        let width = self.width(a);
        debug_assert_eq!(width, self.width(b));
        let simpler = match (self.constant(a), self.constant(b)) {
            (Some(a), Some(b)) => Some(self.number(width, operator.apply(width, a, b))),
            _ if width == Width::BOOL && !matches!(operator, And | Or | Xor) => {
                Some(self.tabulated(a, b, |a, b| operator.apply(width, a, b)))
            }
            (Some(_), None) if operator.commutes() => Some(self.binary(operator, b, a)),
            (Some(a), None) if let Some((condition, values)) = self.two_valued(b) => Some(
                self.select_number(condition, width, values.map(|b| operator.apply(width, a, b))),
            ),
            (None, Some(number)) => self.with_number(operator, a, number),
            (None, None) if operator.commutes() && b < a => Some(self.binary(operator, b, a)),
            _ => self.of_unknowns(operator, a, b),
        };
        simpler.unwrap_or_else(|| self.intern(Node::Binary(operator, a, b), width))
    }

    /// With a number on the right.
    pub(crate) fn by(&mut self, operator: Operator, a: Expr, number: u128) -> Expr {
        let number = self.like(a, number);
        self.binary(operator, a, number)
    }

    /// As something and a number that is added to it.
    pub(crate) fn split_sum(&self, expr: Expr) -> (Expr, u128) {
        match self[expr].node {
            Node::Binary(Add, rest, last) if let Some(added) = self.constant(last) => (rest, added),
            _ => (expr, 0),
        }
    }

    fn with_number(&mut self, operator: Operator, a: Expr, number: u128) -> Option<Expr> {
        let (width, mask) = (self.width(a), self[a].mask);
        let inner = match self[a].node {
            Node::Binary(inner, rest, last) => self.constant(last).map(|last| (inner, rest, last)),
            _ => None,
        };
        Some(match (operator, inner) {
            _ if let Some((condition, values)) = self.two_valued(a) => self.select_number(
                condition,
                width,
                values.map(|a| operator.apply(width, a, number)),
            ),
            (Add | Sub | Or | Xor | Shl | LShr | AShr, _) if number == 0 => a,
            (Mul | UDiv, _) if number == 1 => a,
            (And, _) if mask & !number == 0 => a,
            (Or, _) if mask & !number == 0 => self.like(a, number),
            (Shl | LShr | AShr, _) if number >= width.bits().into() => {
                self.by(operator, a, number % u128::from(width.bits()))
            }
            (Sub, _) => self.by(Add, a, number.wrapping_neg()),
            (Mul, _) if number.is_power_of_two() => self.by(Shl, a, number.ilog2().into()),
            (UDiv, _) if number.is_power_of_two() => self.by(LShr, a, number.ilog2().into()),
            (URem, _) if number.is_power_of_two() => self.by(And, a, number - 1),
            (URem, _) if self[a].bounds.max() < number => a,
            (UDiv, Some((Mul, rest, factor)))
                if factor == number && self[rest].bounds.max() <= width.ones() / number =>
            {
                rest
            }
            (_, Some((inner, rest, last))) if inner == operator && operator.commutes() => {
                self.by(operator, rest, operator.apply(width, last, number))
            }
            (LShr, _) => {
                let field =
                    self.field(a, number as u32, Width::of(width.bits() - number as u32))?;
                self.resize(Sign::Unsigned, field, width)
            }
            (And, _) if number != 0 => self.masked(a, number)?,
            _ => return None,
        })
    }

    /// A field of a packed word, in its place.
    fn masked(&mut self, a: Expr, mask: u128) -> Option<Expr> {
        let (low, ones) = (mask.trailing_zeros(), mask >> mask.trailing_zeros());
        let width = Some(Width::fitting(ones)).filter(|width| width.ones() == ones)?;
        let field = self.field(a, low, width)?;
        let wide = self.resize(Sign::Unsigned, field, self.width(a));
        Some(self.by(Shl, wide, low.into()))
    }

    /// Numbers go to the outside of a sum, so that the difference of two offsets shows.
    fn of_unknowns(&mut self, operator: Operator, a: Expr, b: Expr) -> Option<Expr> {
        let ((left, added_left), (right, added_right)) = (self.split_sum(a), self.split_sum(b));
        Some(match (operator, &self[a].node, &self[b].node) {
            (And | Or, ..) if a == b => a,
            (Sub | Xor, ..) if a == b => self.like(a, 0),
            (And, ..) if self.are_opposite(a, b) => Expr::FALSE,
            (Or | Xor, ..) if self.are_opposite(a, b) => Expr::TRUE,
            (Add | Sub, ..) if added_left != 0 || added_right != 0 => {
                let rest = self.binary(operator, left, right);
                self.by(Add, rest, operator.apply(self.width(a), added_left, added_right))
            }
            (Sub, &Node::Binary(Add, x, y), _) if x == b || y == b => {
                if x == b {
                    y
                } else {
                    x
                }
            }
            (Add, _, &Node::Binary(Sub, x, y)) if y == a => x,
            (Or, ..) => return self.rejoined(a, b),
            _ => return None,
        })
    }
}
