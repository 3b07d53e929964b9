//! Writes unknowns out as regular expressions, by state elimination on shared terms.

use super::system::{Equation, UnknownId};
use super::{Letter, Restricted};
use crate::arena::{ActionId, Regex, RegexView, Regexes};
use crate::base::{Budget, HashMap, Work};
use crate::base::{Error, ErrorKind};
use crate::logic::Diagram;
use kmt_syntax::deep;
use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet, BinaryHeap};
use std::rc::Rc;

type Plain = Regex<ActionId>;

/// `X = constant + Σ coefficient · X'`
struct Row {
    constant: Plain,
    coefficients: BTreeMap<UnknownId, Plain>,
}

/// The equations that remain, and for each unknown those that mention it.
#[derive(Default)]
struct Matrix {
    rows: BTreeMap<UnknownId, Row>,
    users: HashMap<UnknownId, BTreeSet<UnknownId>>,
}

impl Matrix {
    /// How many coefficients eliminating `unknown` would touch.
    fn cost(&self, unknown: UnknownId) -> Option<usize> {
        Some(
            self.rows.get(&unknown)?.coefficients.len()
                * self.users.get(&unknown).map_or(0, BTreeSet::len),
        )
    }
}

pub(super) struct Writer<'a> {
    actions: &'a Regexes<Letter>,
    equations: &'a [Equation],
    output: Regexes<ActionId>,
    written: HashMap<Restricted, Plain>,
    solved: HashMap<UnknownId, Plain>,
    budget: Rc<Budget>,
}

impl<'a> Writer<'a> {
    pub(super) fn new(
        actions: &'a Regexes<Letter>,
        equations: &'a [Equation],
        budget: &Rc<Budget>,
    ) -> Self {
        let (written, solved) = Default::default();
        Self {
            actions,
            equations,
            output: Regexes::new(budget.clone()),
            written,
            solved,
            budget: budget.clone(),
        }
    }

    pub(super) fn finish(self) -> Regexes<ActionId> {
        self.output
    }

    pub(super) fn write(&mut self, action: Restricted) -> Work<Plain> {
        if let Some(&known) = self.written.get(&action) {
            return Ok(known);
        }
        self.budget.tick()?;
        let actions = self.actions;
        let plain = deep(|| -> Work<_> {
            Ok(match actions.view(action) {
                RegexView::Zero => Regex::ZERO,
                RegexView::One => Regex::ONE,
                RegexView::Leaf(Letter::Action(action, Diagram::TRUE)) => self.output.leaf(action),
                RegexView::Leaf(Letter::Action(..)) => {
                    let message = "this term has no normal form, since a test of the value that `havoc` chose cannot move before it";
                    return Err(Error::new(ErrorKind::NoNormalForm, message).into());
                }
                RegexView::Leaf(Letter::Unknown(unknown)) => self.solve(unknown)?,
                RegexView::Seq(first, second) => {
                    let (first, second) = (self.write(first)?, self.write(second)?);
                    self.output.seq(first, second)
                }
                RegexView::Sum(parts) => {
                    let parts = actions.summands(parts).iter().map(|&part| self.write(part));
                    let parts = parts.collect::<Work<Vec<_>>>()?;
                    self.output.sum(parts)
                }
                RegexView::Star(body) => {
                    let body = self.write(body)?;
                    self.output.star(body)
                }
            })
        })?;
        self.written.insert(action, plain);
        Ok(plain)
    }

    /// Solves for `first`, and for every unknown that it depends on.
    fn solve(&mut self, first: UnknownId) -> Work<Plain> {
        let mut matrix = self.unsolved_from(first)?;
        let costs = matrix.rows.keys().map(|&unknown| Reverse((matrix.cost(unknown), unknown)));
        let mut cheapest: BinaryHeap<_> = costs.collect();
        let mut eliminated = Vec::new();
        while let Some(Reverse((cost, unknown))) = cheapest.pop() {
            match matrix.cost(unknown) {
                now if now > cost => cheapest.push(Reverse((now, unknown))),
                _ => eliminated
                    .extend(self.eliminate(&mut matrix, unknown)?.map(|row| (unknown, row))),
            }
        }
        for (unknown, row) in eliminated.into_iter().rev() {
            self.budget.ticks(row.coefficients.len())?;
            let terms =
                row.coefficients.iter().map(|(next, &m)| self.output.seq(m, self.solved[next]));
            let terms: Vec<_> = terms.chain([row.constant]).collect();
            self.solved.insert(unknown, self.output.sum(terms));
        }
        Ok(self.solved[&first])
    }

    fn unsolved_from(&mut self, first: UnknownId) -> Work<Matrix> {
        let mut matrix = Matrix::default();
        let mut stack = vec![first];
        while let Some(unknown) = stack.pop() {
            if self.solved.contains_key(&unknown) || matrix.rows.contains_key(&unknown) {
                continue;
            }
            let equation = &self.equations[unknown.index()];
            let constant = if equation.may_stop { Regex::ONE } else { Regex::ZERO };
            let mut row = Row { constant, coefficients: BTreeMap::new() };
            for &(action, next) in &equation.terms {
                let coefficient = self.write(action)?;
                self.add(&mut row, next, coefficient)?;
                matrix.users.entry(next).or_default().insert(unknown);
                stack.push(next);
            }
            self.budget.charge(512);
            matrix.rows.insert(unknown, row);
        }
        Ok(matrix)
    }

    /// Removes the unknown's row, solved by Arden's rule, and substitutes it into the others.
    fn eliminate(&mut self, matrix: &mut Matrix, unknown: UnknownId) -> Work<Option<Row>> {
        let Some(mut row) = matrix.rows.remove(&unknown) else { return Ok(None) };
        let repeat = self.output.star(row.coefficients.remove(&unknown).unwrap_or(Regex::ZERO));
        row.constant = self.output.seq(repeat, row.constant);
        for (next, coefficient) in &mut row.coefficients {
            *coefficient = self.output.seq(repeat, *coefficient);
            matrix.users.entry(*next).or_default().remove(&unknown);
        }
        for user in matrix.users.remove(&unknown).unwrap_or_default() {
            let Some(other) = matrix.rows.get_mut(&user) else { continue };
            let before = other.coefficients.remove(&unknown).unwrap_or(Regex::ZERO);
            let constant = self.output.seq(before, row.constant);
            other.constant = self.output.sum([other.constant, constant]);
            for (&next, &coefficient) in &row.coefficients {
                let coefficient = self.output.seq(before, coefficient);
                self.add(other, next, coefficient)?;
                matrix.users.entry(next).or_default().insert(user);
            }
        }
        Ok(Some(row))
    }

    fn add(&mut self, row: &mut Row, next: UnknownId, coefficient: Plain) -> Work {
        let slot = row.coefficients.entry(next).or_insert(Regex::ZERO);
        *slot = self.output.sum([*slot, coefficient]);
        self.budget.charge(32);
        self.budget.tick()
    }
}
