//! Conditions, and choices between values.

use super::{Expr, Exprs, Node, Target};
use crate::bits::{Operator, Relation, Sign, Width};

/// The columns of a truth table for six conditions.
const COLUMNS: [u64; 6] = [
    0xaaaa_aaaa_aaaa_aaaa,
    0xcccc_cccc_cccc_cccc,
    0xf0f0_f0f0_f0f0_f0f0,
    0xff00_ff00_ff00_ff00,
    0xffff_0000_ffff_0000,
    0xffff_ffff_0000_0000,
];

impl Exprs {
    pub(crate) fn not(&mut self, condition: Expr) -> Expr {
        self.binary(Operator::Xor, condition, Expr::TRUE)
    }

    pub(crate) fn and(&mut self, a: Expr, b: Expr) -> Expr {
        self.binary(Operator::And, a, b)
    }

    pub(crate) fn or(&mut self, a: Expr, b: Expr) -> Expr {
        self.binary(Operator::Or, a, b)
    }

    /// What it is the negation of.
    pub(crate) fn negated(&self, condition: Expr) -> Option<Expr> {
        match self[condition].node {
            Node::Binary(Operator::Xor, inner, Expr::TRUE) => Some(inner),
            _ => None,
        }
    }

    pub(crate) fn are_opposite(&self, a: Expr, b: Expr) -> bool {
        self.negated(a) == Some(b) || self.negated(b) == Some(a)
    }

    /// `a || b` for conditions that exclude each other, and a test that tells which holds. If they are small,
    /// neither mentions a comparison that it need not.
    pub(crate) fn either(&mut self, a: Expr, b: Expr) -> (Expr, Expr) {
        let (mut atoms, fuel) = (Vec::new(), &mut 80);
        let Some((first, second)) =
            self.truth_table(a, &mut atoms, fuel).zip(self.truth_table(b, &mut atoms, fuel))
        else {
            return (self.or(a, b), a);
        };
        (
            self.between(first | second, first | second, &atoms),
            self.between(first & !second, first | !second, &atoms),
        )
    }

    /// A condition that holds on at least the rows of `least`, and on at most those of `most`.
    fn between(&mut self, least: u64, most: u64, atoms: &[Expr]) -> Expr {
        let Some((&atom, rest)) = atoms.split_last().filter(|_| least != 0 && most != u64::MAX)
        else {
            return if least == 0 { Expr::FALSE } else { Expr::TRUE };
        };
        let (column, distance) = (COLUMNS[rest.len()], 1 << rest.len());
        let halves = |rows: u64| {
            [
                rows & column | (rows & column) >> distance,
                rows & !column | (rows & !column) << distance,
            ]
        };
        let (least, most) = (halves(least), halves(most));
        if (least[0] | least[1]) & !(most[0] & most[1]) == 0 {
            return self.between(least[0] | least[1], most[0] & most[1], rest);
        }
        let [then, otherwise] = [0, 1].map(|side| self.between(least[side], most[side], rest));
        self.select(atom, then, otherwise)
    }

    fn truth_table(&self, condition: Expr, atoms: &mut Vec<Expr>, fuel: &mut u32) -> Option<u64> {
        *fuel = fuel.checked_sub(1)?;
        match self[condition].node {
            Node::Number(value) => Some((value as u64).wrapping_neg()),
            Node::Binary(operator, a, b) => {
                let (a, b) = (self.truth_table(a, atoms, fuel)?, self.truth_table(b, atoms, fuel)?);
                Some(operator.apply(Width::of(64), a.into(), b.into()) as u64)
            }
            Node::Select(condition, a, b) => {
                let [condition, a, b] =
                    [condition, a, b].map(|part| self.truth_table(part, atoms, fuel));
                Some(condition? & a? | !condition? & b?)
            }
            _ => {
                if !atoms.contains(&condition) {
                    atoms.push(condition);
                }
                COLUMNS.get(atoms.iter().position(|&atom| atom == condition)?).copied()
            }
        }
    }

    pub(crate) fn select(&mut self, condition: Expr, then: Expr, otherwise: Expr) -> Expr {
        debug_assert!(
            self.width(condition) == Width::BOOL && self.width(then) == self.width(otherwise)
        );
        match (&self[then].node, &self[otherwise].node) {
            _ if condition == Expr::TRUE || then == otherwise => then,
            _ if condition == Expr::FALSE => otherwise,
            _ if let Some(inner) = self.negated(condition) => self.select(inner, otherwise, then),
            (&Node::Select(inner, then, _), _) if inner == condition => {
                self.select(condition, then, otherwise)
            }
            (_, &Node::Select(inner, _, otherwise)) if inner == condition => {
                self.select(condition, then, otherwise)
            }
            (Node::Address(_), _) | (_, Node::Address(_)) => {
                self.select_address(condition, then, otherwise)
            }
            (Node::Number(_), _) | (_, Node::Number(_)) if self.width(then) == Width::BOOL => {
                let opposite = self.not(condition);
                match (then, otherwise) {
                    (Expr::TRUE, _) => self.or(condition, otherwise),
                    (Expr::FALSE, _) => self.and(opposite, otherwise),
                    (_, Expr::TRUE) => self.or(opposite, then),
                    _ => self.and(condition, then),
                }
            }
            _ => self.intern(Node::Select(condition, then, otherwise), self.width(then)),
        }
    }

    /// Each object keeps offsets of its own, which are then few.
    fn select_address(&mut self, condition: Expr, then: Expr, otherwise: Expr) -> Expr {
        let sides = [then, otherwise].map(|side| self.targets(side));
        let mut objects: Vec<_> =
            sides.iter().flat_map(|side| side.iter().map(|case| case.object)).collect();
        objects.sort();
        objects.dedup();
        let cases = objects.into_iter().filter_map(|object| {
            let [a, b] = sides.each_ref().map(|side| Target::among(side, object));
            let [when_a, when_b] = [a, b].map(|case| case.map_or(Expr::FALSE, |case| case.when));
            let offset = self.select(condition, a.or(b)?.offset, b.or(a)?.offset);
            Some(Target { when: self.select(condition, when_a, when_b), object, offset })
        });
        let cases = cases.collect();
        self.address(cases)
    }

    /// A choice between two numbers, through which an operation with a number can be pushed.
    pub(super) fn two_valued(&self, expr: Expr) -> Option<(Expr, [u128; 2])> {
        let Node::Select(condition, a, b) = self[expr].node else { return None };
        Some((condition, [self.constant(a)?, self.constant(b)?]))
    }

    pub(super) fn select_number(
        &mut self,
        condition: Expr,
        width: Width,
        values: [u128; 2],
    ) -> Expr {
        let [then, otherwise] = values.map(|value| self.number(width, value));
        self.select(condition, then, otherwise)
    }

    /// Neither side may have an address in it.
    pub(crate) fn compare(&mut self, relation: Relation, a: Expr, b: Expr) -> Expr {
        let width = self.width(a);
        debug_assert_eq!(width, self.width(b));
        let holds = |left, right| relation.holds(width, left, right).into();
        match (self.constant(a), self.constant(b)) {
            _ if a == b => self.number(Width::BOOL, holds(0, 0)),
            (Some(a), Some(b)) => self.number(Width::BOOL, holds(a, b)),
            _ if width == Width::BOOL => self.tabulated(a, b, holds),
            (Some(_), None) if relation == Relation::Equal => self.compare(relation, b, a),
            (_, Some(b)) if let Some((condition, values)) = self.two_valued(a) => {
                self.select_number(condition, Width::BOOL, values.map(|a| holds(a, b)))
            }
            (Some(a), _) if let Some((condition, values)) = self.two_valued(b) => {
                self.select_number(condition, Width::BOOL, values.map(|b| holds(a, b)))
            }
            _ if let Some((a, b)) = self.narrowed(a, b) => self.compare(
                if relation == Relation::Equal { relation } else { Relation::BELOW },
                a,
                b,
            ),
            _ if relation == Relation::Equal => self.equal(a, b),
            _ => self.intern(Node::Compare(relation, a, b), Width::BOOL),
        }
    }

    /// Any function of two conditions.
    pub(super) fn tabulated(
        &mut self,
        a: Expr,
        b: Expr,
        value: impl Fn(u128, u128) -> u128,
    ) -> Expr {
        let [then, otherwise] =
            [1, 0].map(|left| self.select_number(b, Width::BOOL, [value(left, 1), value(left, 0)]));
        self.select(a, then, otherwise)
    }

    /// Both, without leading zeros that they were given by a cast.
    fn narrowed(&mut self, a: Expr, b: Expr) -> Option<(Expr, Expr)> {
        let [first, second] = [a, b].map(|side| match self[side].node {
            Node::Number(value) => Some(Width::fitting(value)),
            Node::Resize(Sign::Unsigned, inner) => Some(self.width(inner)),
            _ => None,
        });
        let width = first?.max(second?);
        (width < self.width(a)).then(|| (self.extract(a, 0, width), self.extract(b, 0, width)))
    }

    fn equal(&mut self, a: Expr, b: Expr) -> Expr {
        let ((left, added_left), (right, added_right)) = (self.split_sum(a), self.split_sum(b));
        match (&self[a].node, self.constant(b)) {
            _ if left == right => Expr::FALSE,
            (&Node::Binary(Operator::Sub | Operator::Xor, a, b), Some(0)) => {
                self.compare(Relation::Equal, a, b)
            }
            (_, Some(wanted)) if added_left != 0 => {
                let wanted = self.like(a, wanted.wrapping_sub(added_left));
                self.compare(Relation::Equal, left, wanted)
            }
            (_, None) if added_left == added_right && added_left != 0 => {
                self.compare(Relation::Equal, left, right)
            }
            (_, None) if b < a => self.intern(Node::Compare(Relation::Equal, b, a), Width::BOOL),
            _ => self.intern(Node::Compare(Relation::Equal, a, b), Width::BOOL),
        }
    }
}
