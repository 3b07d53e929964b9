//! Equivalence of restricted actions as regular languages: derivatives, and Hopcroft and Karp's
//! algorithm.

use super::memo::Memo;
use super::system::Equation;
use super::{Letter, Restricted};
use crate::arena::{ActionId, Regex, RegexView, Regexes};
use crate::base::{
    Arrange, Budget, HashSet, OrderedMap, SliceTable, UnionFind, Work, distinct, id,
};
use crate::logic::{Diagram, Logic, regions};
use std::rc::Rc;

id! {
    /// A state of the deterministic automaton: a set of restricted actions.
    Language
}

/// An action, and a test of the value that it chooses.
pub(super) type Symbol = (ActionId, Diagram);

struct Residuals {
    accepts: bool,
    by_action: Vec<(Symbol, Language)>,
}

/// Compares pairs of actions. It builds on earlier answers, so it is spent once it has found a
/// difference.
pub(super) struct Comparison {
    languages: SliceTable<Restricted>,
    derivatives: Memo<Language, Rc<Residuals>>,
    classes: UnionFind,
    budget: Rc<Budget>,
}

impl Comparison {
    pub(super) fn new(budget: Rc<Budget>) -> Self {
        Self {
            languages: SliceTable::new(),
            derivatives: Memo::default(),
            classes: UnionFind::default(),
            budget,
        }
    }

    /// A word that only one of `m` and `n` has.
    pub(super) fn difference(
        &mut self,
        logic: &mut Logic<'_>,
        actions: &mut Regexes<Letter>,
        equations: &[Equation],
        m: Restricted,
        n: Restricted,
    ) -> Work<Option<Vec<Symbol>>> {
        let mut pairs = vec![([self.language(&[m]), self.language(&[n])], None)];
        let mut next = 0;
        while let Some(&([left, right], _)) = pairs.get(next) {
            self.budget.tick()?;
            next += 1;
            if !self.classes.unite(left.index(), right.index()) {
                continue;
            }
            let sides =
                [self.derive(actions, equations, left)?, self.derive(actions, equations, right)?];
            if sides[0].accepts != sides[1].accepts {
                let steps = std::iter::successors(pairs[next - 1].1, |&(from, _): &(usize, _)| {
                    pairs[from].1
                });
                let mut word: Vec<_> = steps.map(|(_, action)| action).collect();
                word.reverse();
                return Ok(Some(word));
            }
            let mut successors = OrderedMap::new();
            for (hand, side) in sides.iter().enumerate() {
                for &(action, language) in &side.by_action {
                    successors.get_or(action, [Language::new(0); 2])[hand] = language;
                }
            }
            let successors = self.disjoint(logic, successors.into_iter().collect())?;
            self.budget.charge(32 * successors.len());
            pairs.extend(
                successors.into_iter().map(|(action, pair)| (pair, Some((next - 1, action)))),
            );
        }
        Ok(None)
    }

    /// The same successors, with no two symbols of one action that allow the same value.
    fn disjoint(
        &mut self,
        logic: &mut Logic<'_>,
        sorted: Vec<(Symbol, [Language; 2])>,
    ) -> Work<Vec<(Symbol, [Language; 2])>> {
        if sorted.iter().all(|((_, allowed), _)| *allowed == Diagram::TRUE) {
            return Ok(sorted);
        }
        let mut successors = Vec::new();
        for same in sorted.chunk_by(|a, b| a.0.0 == b.0.0) {
            let allowed: Vec<_> = same.iter().map(|((_, allowed), _)| *allowed).collect();
            for region in regions(logic, &self.budget, &allowed, usize::MAX)?.into_iter().flatten()
            {
                let pair = [0, 1].map(|hand| {
                    let parts = region
                        .members
                        .iter()
                        .flat_map(|&at| self.languages.get(same[at].1[hand].index()));
                    self.language(&distinct(parts.copied()))
                });
                successors.push(((same[0].0.0, region.guard), pair));
            }
        }
        Ok(successors)
    }

    fn language(&mut self, sorted: &[Restricted]) -> Language {
        Language::new(self.languages.intern(sorted, &self.budget))
    }

    fn derive(
        &mut self,
        actions: &mut Regexes<Letter>,
        equations: &[Equation],
        language: Language,
    ) -> Work<Rc<Residuals>> {
        if let Some(known) = self.derivatives.get(&language) {
            return Ok(known.clone());
        }
        let mut accepts = false;
        let mut moves = Vec::new();
        let mut seen = HashSet::default();
        let mut stack = self.languages.get(language.index()).to_vec();
        while let Some(action) = stack.pop() {
            self.budget.tick()?;
            if !seen.insert(action) {
                continue;
            }
            let (head, tail) = actions.head_and_tail(action);
            match actions.view(head) {
                RegexView::Zero | RegexView::Seq(..) => {}
                RegexView::One => accepts = true,
                RegexView::Leaf(Letter::Action(action, allowed)) => {
                    moves.push(((action, allowed), tail))
                }
                RegexView::Sum(parts) => {
                    stack.extend(
                        actions
                            .summands(parts)
                            .to_vec()
                            .into_iter()
                            .map(|part| actions.seq(part, tail)),
                    );
                }
                RegexView::Star(body) => {
                    let again = actions.seq(head, tail);
                    stack.extend([tail, actions.seq(body, again)]);
                }
                // An unknown's equation is its derivative, at a fraction of its solution's size.
                RegexView::Leaf(Letter::Unknown(unknown)) => {
                    let equation = &equations[unknown.index()];
                    stack.push(if equation.may_stop { tail } else { Regex::ZERO });
                    for &(step, next) in &equation.terms {
                        let next = actions.leaf(Letter::Unknown(next));
                        let rest = actions.seq(next, tail);
                        stack.push(actions.seq(step, rest));
                    }
                }
            }
        }
        moves.arrange();
        moves.dedup();
        let derivative = |same: &[(Symbol, Restricted)]| {
            (same[0].0, self.language(&same.iter().map(|step| step.1).collect::<Vec<_>>()))
        };
        let by_action: Vec<_> = moves.chunk_by(|a, b| a.0 == b.0).map(derivative).collect();
        self.budget.charge(128 + size_of_val(&*by_action));
        let derivatives = Rc::new(Residuals { accepts, by_action });
        self.derivatives.insert(language, derivatives.clone());
        Ok(derivatives)
    }
}
