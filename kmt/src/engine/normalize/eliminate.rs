//! Writes unknowns out as regular expressions, by state elimination on shared terms.

use super::system::{Equation, UnknownId};
use super::{Letter, Restricted};
use crate::arena::{ActionId, Equations, Regex, RegexView, Regexes};
use crate::base::{Budget, HashMap, Work};
use crate::base::{Error, ErrorKind};
use crate::logic::Diagram;
use kmt_syntax::deep;
use std::rc::Rc;

type Plain = Regex<ActionId>;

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
        let (mut system, mut stack) = (Equations::new(), vec![first]);
        while let Some(unknown) = stack.pop() {
            if self.solved.contains_key(&unknown) || system.has(unknown) {
                continue;
            }
            let equation = &self.equations[unknown.index()];
            let constant = if equation.may_stop { Regex::ONE } else { Regex::ZERO };
            let terms =
                equation.terms.iter().map(|&(action, next)| Ok((self.write(action)?, next)));
            let terms = terms.collect::<Work<Vec<_>>>()?;
            stack.extend(terms.iter().map(|term| term.1));
            system.define(&mut self.output, &self.budget, unknown, constant, &terms)?;
        }
        system.solve(&mut self.output, &self.budget, &mut self.solved)?;
        Ok(self.solved[&first])
    }
}
