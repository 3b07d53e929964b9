//! The paper's figure "Normalization for T*": a function for each judgment, and each rule under
//! its own name.

use super::nnf::{Nnf, nnf};
use super::{Letter, Normalizer, Restricted, Sum, Summand};
use crate::arena::{ActionId, Formula, Leaf, Program, Regex, RegexView};
use crate::base::{Fuel, Work};
use crate::logic::Diagram;
use kmt_syntax::deep;

/// The judgments that the rules may take on one star before its system of equations is solved
/// instead. `Denest` is doubly exponential, so they finish early or not at all.
const ALLOWANCE: Fuel = 400 * JUDGMENT as Fuel;
/// What a judgment counts for, beside its work on diagrams.
const JUDGMENT: usize = 256;

impl Normalizer<'_, '_> {
    /// `p norm x`
    pub(super) fn norm(&mut self, p: Program) -> Work<Sum> {
        if let Some(known) = self.normal_forms.get(&p) {
            return Ok(known.clone());
        }
        let x = deep(|| match self.logic.arena().programs.view(p) {
            // Pred
            RegexView::Zero => self.sum(Vec::new()),
            RegexView::One => self.single(Diagram::TRUE, Regex::ONE),
            RegexView::Leaf(Leaf::Test(a)) => {
                let a = self.logic.diagram(a)?;
                self.single(a, Regex::ONE)
            }
            // Act
            RegexView::Leaf(Leaf::Action(pi)) => {
                let pi = self.actions.leaf(Letter::Action(pi, Diagram::TRUE));
                self.single(Diagram::TRUE, pi)
            }
            // Par
            RegexView::Sum(parts) => {
                let parts = self.logic.arena().programs.summands(parts).to_vec();
                self.sum_over(parts, Self::norm)
            }
            // Seq
            RegexView::Seq(p, q) => {
                let (x, y) = (self.norm(p)?, self.norm(q)?);
                self.pb_join(&x, &y)
            }
            // Star
            RegexView::Star(p) => {
                let x = self.norm(p)?;
                self.pb_star(&x)
            }
        })?;
        self.normal_forms.insert(p, x.clone());
        Ok(x)
    }

    /// `x · y PBᴶ z`, by Join.
    fn pb_join(&mut self, x: &Sum, y: &Sum) -> Work<Sum> {
        let z = self.sum_over(x.iter(), |this, summand| {
            let pushed = this.pb_restricted(summand.action, y)?;
            this.before(summand.test, &pushed)
        })?;
        self.compact(z)
    }

    /// `m · x PBᴿ y`, by Restricted.
    fn pb_restricted(&mut self, m: Restricted, x: &Sum) -> Work<Sum> {
        self.sum_over(x.iter(), |this, summand| {
            let pushed = this.pb_dot(m, summand.test)?;
            let then = |pushed: &Summand| Summand {
                action: this.actions.seq(pushed.action, summand.action),
                ..*pushed
            };
            Ok(pushed.iter().map(then).collect())
        })
    }

    /// `x · a PBᵀ y`, by Test.
    fn pb_test(&mut self, x: &Sum, a: Diagram) -> Work<Sum> {
        self.sum_over(x.iter(), |this, summand| {
            let pushed = this.pb_dot(summand.action, a)?;
            this.before(summand.test, &pushed)
        })
    }

    /// `m · a PB• y`
    pub(super) fn pb_dot(&mut self, m: Restricted, a: Diagram) -> Work<Sum> {
        // SeqZero and SeqOne
        if a.is_constant() || m == Regex::ONE || m == Regex::ZERO {
            return self.single(a, m);
        }
        if let Some(known) = self.pushed.get(&(m, a)) {
            return Ok(known.clone());
        }
        self.step()?;
        let y = deep(|| match self.actions.view(m) {
            // SeqSeqAction
            RegexView::Seq(m, n) => {
                let x = self.pb_dot(n, a)?;
                self.pb_restricted(m, &x)
            }
            // SeqParAction
            RegexView::Sum(parts) => {
                let parts = self.actions.summands(parts).to_vec();
                self.sum_over(parts, |this, m| this.pb_dot(m, a))
            }
            RegexView::Leaf(Letter::Action(pi, allowed))
                if self.logic.arena().changes(pi).chooses() =>
            {
                self.pb_choice(pi, allowed, a)
            }
            RegexView::Leaf(Letter::Action(pi, _)) => self.pb_primitive(m, pi, a),
            RegexView::Leaf(Letter::Unknown(unknown)) => self.solve_unknown(unknown, a),
            RegexView::Star(body) => {
                let by_rules = match self.unruly.contains(&m) {
                    true => None,
                    false => self.attempt(|this| this.pb_through_star(m, body, a))?,
                };
                by_rules.map_or_else(
                    || {
                        self.unruly.insert(m);
                        self.solve_loop(&[Summand { test: Diagram::TRUE, action: body }], a)
                    },
                    Ok,
                )
            }
            RegexView::Zero | RegexView::One => self.single(a, m),
        })?;
        self.pushed.insert((m, a), y.clone());
        Ok(y)
    }

    /// `π · a PB• y`
    fn pb_primitive(&mut self, m: Restricted, pi: ActionId, a: Diagram) -> Work<Sum> {
        let test = self.logic.tests().formula(a)?;
        let before = match nnf(&self.logic.arena().formulas, test) {
            // Prim
            Nnf::Prim(alpha) => self.logic.pushback(pi, alpha)?,
            // PrimNeg
            Nnf::NegPrim(alpha) => !self.logic.pushback(pi, alpha)?,
            // SeqSeqTest and SeqParTest again and again, which is substitution, since π stays π.
            _ => self.logic.preimage(pi, a)?,
        };
        self.single(before, m)
    }

    /// `m* · a PB• y`, where `star` is `m*`.
    fn pb_through_star(&mut self, star: Restricted, m: Restricted, a: Diagram) -> Work<Sum> {
        let test = self.logic.tests().formula(a)?;
        match nnf(&self.logic.arena().formulas, test) {
            // SeqSeqTest
            Nnf::Seq(parts) => {
                parts.into_iter().try_fold(self.single(Diagram::TRUE, star)?, |y, b| {
                    let b = self.logic.diagram(b)?;
                    self.pb_test(&y, b)
                })
            }
            // SeqParTest
            Nnf::Par(parts) => self.sum_over(parts, |this, b| {
                let b = this.logic.diagram(b)?;
                this.pb_dot(star, b)
            }),
            _ => {
                let x = self.pb_dot(m, a)?;
                // SeqStarSmaller
                if self.is_smaller(&x, test)? {
                    let y = self.pb_restricted(star, &x)?;
                    return self.plus(&[Summand { test: a, action: Regex::ONE }], &y);
                }
                // SeqStarInv
                let (t, u) = self.split(&x, test)?;
                let x = self.pb_restricted(star, &u)?;
                let y = self.pb_star(&t)?;
                let z = self.pb_join(&x, &y)?;
                let a_y = self.before(a, &y)?;
                self.plus(&a_y, &z)
            }
        }
    }

    /// `x* PB* y`
    fn pb_star(&mut self, x: &Sum) -> Work<Sum> {
        if let Some(known) = self.stars.get(x) {
            return Ok(known.clone());
        }
        self.step()?;
        let y = match self.attempt(|this| deep(|| this.star_by_rules(x)))? {
            Some(y) => y,
            None => self.solve_loop(x, Diagram::TRUE)?,
        };
        self.stars.insert(x.clone(), y.clone());
        Ok(y)
    }

    fn star_by_rules(&mut self, whole: &Sum) -> Work<Sum> {
        // `(a + x)*` is `x*`.
        let whole: Sum =
            whole.iter().filter(|summand| summand.action != Regex::ONE).copied().collect();
        let Some(a) = self.maximal_test(&whole)? else {
            // StarZero; and with no tests at all, the star is a restricted action already.
            let body = self.actions.sum(whole.iter().map(|summand| summand.action));
            let star = self.actions.star(body);
            return self.single(Diagram::TRUE, star);
        };
        let (x, y) = self.split(&whole, a)?;
        if y.is_empty() {
            return self.guarded_star(a, &x);
        }
        // Denest
        let y_star = self.pb_star(&y)?;
        let x = self.pb_join(&x, &y_star)?;
        let z = self.guarded_star(a, &x)?;
        self.pb_join(&y_star, &z)
    }

    /// `(a · x)* PB* 1 + a · z`
    fn guarded_star(&mut self, a: Formula, x: &Sum) -> Work<Sum> {
        let test = self.logic.diagram(a)?;
        let pushed = self.pb_test(x, test)?;
        let body = if self.is_smaller(x, a)? && self.is_smaller(&pushed, a)? {
            // Slide
            pushed
        } else {
            // Expand
            let (t, u) = self.split(&pushed, a)?;
            self.plus(&t, &u)?
        };
        let y = self.pb_star(&body)?;
        let z = self.pb_join(&y, x)?;
        let a_z = self.before(test, &z)?;
        self.plus(&[Summand { test: Diagram::TRUE, action: Regex::ONE }], &a_z)
    }

    /// Tries the rules for star. The outermost attempt gives `None` if they take too long.
    fn attempt(&mut self, rules: impl FnOnce(&mut Self) -> Work<Sum>) -> Work<Option<Sum>> {
        if self.is_attempting {
            return rules(self).map(Some);
        }
        self.is_attempting = true;
        let result = self.logic.budget().clone().with_fuel(ALLOWANCE, || rules(self));
        self.is_attempting = false;
        result
    }

    /// Counts a judgment.
    pub(super) fn step(&mut self) -> Work {
        self.logic.budget().ticks(JUDGMENT)
    }

    fn single(&mut self, test: Diagram, action: Restricted) -> Work<Sum> {
        self.sum(vec![Summand { test, action }])
    }

    fn plus(&mut self, x: &[Summand], y: &[Summand]) -> Work<Sum> {
        self.sum([x, y].concat())
    }

    /// The summands of `a · x`, not yet tidied.
    fn before(&mut self, a: Diagram, x: &Sum) -> Work<Sum> {
        x.iter()
            .map(|summand| {
                Ok(Summand { test: self.logic.diagrams().and(a, summand.test)?, ..*summand })
            })
            .collect()
    }

    fn sum_over<I: IntoIterator>(
        &mut self,
        items: I,
        each: impl Fn(&mut Self, I::Item) -> Work<Sum>,
    ) -> Work<Sum> {
        let mut summands = Vec::new();
        for item in items {
            self.step()?;
            let part = each(self, item)?;

            summands.extend_from_slice(&part);
        }
        self.sum(summands)
    }
}
