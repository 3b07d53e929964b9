//! What a path has learnt from its branches.

use super::{Bounds, Expr, Exprs, Node, Target};
use crate::bits::{Operator, Sign, Width};
use std::rc::Rc;

/// A path is copied at each branch, so it keeps few. Those on the oldest expressions are mostly
/// assumptions on arguments, and stay.
const OLDEST: usize = 64;
const NEWEST: usize = 128;

/// About how many parts of an expression are looked at, to use a fact or to spread one.
const REACH: u32 = 24;

const INDEX_BITS: u32 = 12;

/// Bounds that hold on every run that takes the path, in order of expression.
#[derive(Clone, Default)]
pub(crate) struct Facts(Rc<Vec<(Expr, Bounds)>>);

/// No run takes the path.
pub(crate) struct Contradiction;

impl Facts {
    pub(crate) fn bounds(&self, exprs: &Exprs, expr: Expr) -> Bounds {
        self.bounds_within(exprs, expr, REACH)
    }

    fn bounds_within(&self, exprs: &Exprs, expr: Expr, reach: u32) -> Bounds {
        let (node, mut bounds) = (&exprs[expr].node, exprs[expr].bounds);
        if bounds.span == 0 || self.0.first().is_none_or(|&(oldest, _)| expr < oldest) {
            return bounds;
        }
        // Where they contradict, no run gets here and any answer will do.
        let mut narrow =
            |to| bounds = if to == bounds { to } else { bounds.meet(to).unwrap_or(to) };
        let unknowns = node.parts().filter(|&part| exprs.constant(part).is_none()).count() as u32;
        if let Some(each) = reach.checked_sub(1).and_then(|rest| rest.checked_div(unknowns)) {
            narrow(node.bounds(exprs.width(expr), |part| self.bounds_within(exprs, part, each)));
        }
        if let Ok(index) = self.find(expr) {
            narrow(self.0[index].1);
        }
        bounds
    }

    fn find(&self, expr: Expr) -> Result<usize, usize> {
        self.0.binary_search_by_key(&expr, |fact| fact.0)
    }

    pub(crate) fn truth(&self, exprs: &Exprs, condition: Expr) -> Option<bool> {
        self.bounds(exprs, condition).constant().map(|value| value == 1)
    }

    /// Something simpler that has the same value on this path.
    pub(crate) fn simplified(&self, exprs: &mut Exprs, mut expr: Expr) -> Expr {
        while let Node::Select(condition, then, otherwise) = exprs[expr].node
            && let Some(holds) = self.truth(exprs, condition)
        {
            expr = if holds { then } else { otherwise };
        }
        if let Node::Address(cases) = exprs[expr].node.clone() {
            let cases = cases.iter().map(|&Target { when, object, offset }| Target {
                when: self.simplified(exprs, when),
                object,
                offset: self.simplified(exprs, offset),
            });
            let mut cases: Vec<_> = cases.collect();
            if let Some(&certain) = cases.iter().find(|case| case.when == Expr::TRUE) {
                cases = vec![certain];
            }
            return exprs.address(cases);
        }
        let mut bounds = self.bounds(exprs, expr);
        // An index is mostly a wide input that is assumed to be small. Cut short, it makes small circuits.
        if matches!(exprs[expr].node, Node::Variable(_))
            && bounds.width.bits() > INDEX_BITS
            && bounds.max() >> INDEX_BITS == 0
        {
            let low = exprs.resize(Sign::Unsigned, expr, Width::of(INDEX_BITS));
            expr = exprs.resize(Sign::Unsigned, low, bounds.width);
            bounds = self.bounds(exprs, expr);
        }
        bounds.constant().map_or(expr, |value| exprs.like(expr, value))
    }

    /// Keeps bounds that the caller knows to hold, if they are news.
    pub(crate) fn note(&mut self, exprs: &Exprs, expr: Expr, bounds: Bounds) {
        if bounds.covers(exprs[expr].bounds) {
            return;
        }
        let (position, facts) = (self.find(expr), Rc::make_mut(&mut self.0));
        match position {
            Ok(index) => facts[index].1 = bounds.meet(facts[index].1).unwrap_or(bounds),
            Err(index) => facts.insert(index, (expr, bounds)),
        }
        if facts.len() > OLDEST + NEWEST {
            facts.remove(OLDEST);
        }
    }

    pub(crate) fn learn(
        &mut self,
        exprs: &Exprs,
        condition: Expr,
        holds: bool,
    ) -> Result<(), Contradiction> {
        self.restrict(
            exprs,
            condition,
            Bounds::exactly(Width::BOOL, holds.into()),
            &mut (4 * REACH),
        )
    }

    /// Those of the path that goes on from this one by a branch.
    pub(crate) fn given(&self, exprs: &Exprs, condition: Expr, holds: bool) -> Option<Self> {
        let mut facts = self.clone();
        facts.learn(exprs, condition, holds).ok().map(|()| facts)
    }

    /// Notes that `expr` is within `to`, and what follows for its parts.
    fn restrict(
        &mut self,
        exprs: &Exprs,
        expr: Expr,
        to: Bounds,
        fuel: &mut u32,
    ) -> Result<(), Contradiction> {
        let before = self.bounds(exprs, expr);
        let now = before.meet(to).ok_or(Contradiction)?;
        if now == before || *fuel == 0 {
            return Ok(());
        }
        *fuel -= 1;
        let of = |part| self.bounds(exprs, part);
        let truth = |holds: bool| Bounds::exactly(Width::BOOL, holds.into());
        let is_condition = now.width == Width::BOOL;
        let parts = match exprs[expr].node {
            Node::Compare(relation, a, b) => {
                let (left, right) =
                    of(a).given(relation, of(b), now.low == 1).ok_or(Contradiction)?;
                vec![(a, left), (b, right)]
            }
            Node::Binary(operator @ (Operator::And | Operator::Or), a, b) if is_condition => {
                let neutral = truth(operator == Operator::And);
                match (of(a) == neutral, of(b) == neutral) {
                    _ if now == neutral => vec![(a, now), (b, now)],
                    (true, _) => vec![(b, now)],
                    (_, true) => vec![(a, now)],
                    _ => vec![],
                }
            }
            // This is how the optimizer bounds two numbers at once.
            Node::Binary(Operator::Or, a, b) => {
                Vec::from([a, b].map(|side| (side, Bounds::between(now.width, 0, now.max()))))
            }
            Node::Binary(Operator::Xor, a, b) if of(b).span == 0 => {
                vec![(a, now.binary(Operator::Xor, of(b)))]
            }
            Node::Binary(Operator::Add, a, b) if of(b).span == 0 => {
                vec![(a, now.binary(Operator::Sub, of(b)))]
            }
            Node::Binary(operator @ (Operator::Shl | Operator::Mul), a, b)
                if let Some(factor) = of(b).constant().map(|b| operator.apply(now.width, 1, b))
                    && of(a).max() <= now.width.ones() / factor.max(1)
                    && factor > 0 =>
            {
                vec![(a, now.binary(Operator::UDiv, Bounds::exactly(now.width, factor)))]
            }
            Node::Resize(_, a) if exprs.width(a) < now.width => {
                vec![(a, now.resize(Sign::Unsigned, exprs.width(a)))]
            }
            Node::Select(condition, a, b) => {
                match [a, b].map(|side| of(side).meet(now).is_some()) {
                    [true, false] => vec![(condition, truth(true)), (a, now)],
                    [false, _] => vec![(condition, truth(false)), (b, now)],
                    [true, true] => vec![],
                }
            }
            _ => vec![],
        };
        if exprs.negated(expr).is_none() {
            self.note(exprs, expr, now);
        }
        parts.into_iter().try_for_each(|(part, bounds)| self.restrict(exprs, part, bounds, fuel))
    }

    /// A choice, with what is known of it from the facts under which each side is chosen.
    pub(crate) fn select(
        &mut self,
        exprs: &mut Exprs,
        condition: Expr,
        sides: [(Expr, &Self); 2],
    ) -> Expr {
        let chosen = exprs.select(condition, sides[0].0, sides[1].0);
        for Target { object, offset, .. } in exprs.targets(chosen).iter().copied() {
            let own = sides.iter().filter_map(|&(side, facts)| {
                let offset = Target::among(&exprs.targets(side), object)?.offset;
                Some(facts.bounds(exprs, offset))
            });
            // An offset that only one side has may be anything on the other.
            if let [a, b] = own.collect::<Vec<_>>()[..] {
                self.note(exprs, offset, a.join(b));
            }
        }
        chosen
    }

    /// What holds on both paths.
    pub(crate) fn join(&self, exprs: &Exprs, other: &Self) -> Self {
        if Rc::ptr_eq(&self.0, &other.0) {
            return self.clone();
        }
        let shared = self.0.iter().filter_map(|&(expr, own)| {
            let theirs = other.0[other.find(expr).ok()?].1;
            let both = if own == theirs { own } else { own.join(theirs) };
            (own == theirs || !both.covers(exprs[expr].bounds)).then_some((expr, both))
        });
        Self(Rc::new(shared.collect()))
    }
}
