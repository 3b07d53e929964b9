//! From the interned form back to terms that a person reads.

use super::{ActionId, Arena, Formula, FormulaView, Interner, Regex, RegexView, Regexes};
use crate::base::{HashMap, Work};
use crate::language::{Literal, Term, Test, Theory};
use kmt_syntax::deep;

pub(crate) struct Quoter<'a, T> {
    interner: &'a Interner<T>,
    arena: &'a Arena,
    tests: HashMap<Formula, Test<T>>,
    actions: HashMap<Regex<ActionId>, Term<T>>,
}

/// What a term's node takes, with its entry in a table here.
const NODE_BYTES: usize = 256;

impl<'a, T: Theory> Quoter<'a, T> {
    pub(crate) fn new(interner: &'a Interner<T>, arena: &'a Arena) -> Self {
        Self { interner, arena, tests: HashMap::default(), actions: HashMap::default() }
    }

    pub(crate) fn action(&self, action: ActionId) -> T {
        self.interner.actions[action.index()].clone()
    }

    /// The formula in negation normal form.
    pub(crate) fn test(&mut self, formula: Formula) -> Work<Test<T>> {
        if let Some(test) = self.tests.get(&formula) {
            return Ok(test.clone());
        }
        self.arena.budget.charge(NODE_BYTES);
        self.arena.budget.tick()?;
        let test = match self.arena.formulas.view(formula) {
            FormulaView::Atom(atom) => {
                plain(&self.interner.atoms[atom.index()], !formula.is_negated())
            }
            FormulaView::All(parts) => {
                let parts = deep(|| self.conjuncts(parts, formula.is_negated()))?;
                if formula.is_negated() { Test::any(parts) } else { Test::all(parts) }
            }
        };
        self.tests.insert(formula, test.clone());
        Ok(test)
    }

    /// The conjuncts, or their negations, in the order in which their variables first appeared.
    fn conjuncts(&mut self, parts: &[Formula], negate: bool) -> Work<Vec<Test<T>>> {
        let start = |part: &Formula| part.atom().map(|atom| self.arena.cells.start_of(atom));
        let mut sorted = parts.to_vec();
        sorted.sort_by_cached_key(|part| {
            let first = start(part)
                .or_else(|| self.arena.formulas.parts(*part).iter().filter_map(start).min());
            (first.is_none(), first.map(|(cell, _)| cell), start(part).is_none(), first)
        });
        let mut tests = Vec::new();
        let mut rest = &sorted[..];
        while let [first, others @ ..] = rest {
            match others.first().and_then(|second| self.merge(*first, *second)) {
                Some(merged) => {
                    tests.push(plain(&merged, !negate));
                    rest = &others[1..];
                }
                None => {
                    tests.push(self.test(first.negated_if(negate))?);
                    rest = others;
                }
            }
        }
        Ok(tests)
    }

    fn merge(&self, first: Formula, second: Formula) -> Option<T> {
        let literal = |part: Formula| {
            let atom = part.atom()?;
            let test = self.interner.atoms[atom.index()].clone();
            Some((self.arena.cells.start_of(atom).0, Literal::new(test, !part.is_negated())))
        };
        let ((cell, first), (other_cell, second)) = literal(first).zip(literal(second))?;
        (cell == other_cell).then(|| T::simplify_and(&first, &second))?
    }

    /// A restricted action: a term with no tests.
    pub(crate) fn term(
        &mut self,
        regexes: &Regexes<ActionId>,
        regex: Regex<ActionId>,
    ) -> Work<Term<T>> {
        if let Some(term) = self.actions.get(&regex) {
            return Ok(term.clone());
        }
        self.arena.budget.charge(NODE_BYTES);
        self.arena.budget.tick()?;
        let term = deep(|| -> Work<_> {
            Ok(match regexes.view(regex) {
                RegexView::Zero => Term::zero(),
                RegexView::One => Term::one(),
                RegexView::Leaf(action) => self.action(action).into(),
                RegexView::Seq(first, second) => {
                    self.term(regexes, first)? * self.term(regexes, second)?
                }
                RegexView::Star(body) => self.term(regexes, body)?.star(),
                RegexView::Sum(parts) => {
                    let parts =
                        regexes.summands(parts).iter().map(|&part| self.term(regexes, part));
                    Term::sum(parts.collect::<Work<Vec<_>>>()?)
                }
            })
        })?;
        self.actions.insert(regex, term.clone());
        Ok(term)
    }
}

fn plain<T: Theory>(test: &T, holds: bool) -> Test<T> {
    let negation = if holds { None } else { test.simplify_not().and_then(Test::primitive) };
    negation.unwrap_or_else(|| {
        let test =
            Test::primitive(test.clone()).expect("atoms and their simplifications are tests");
        if holds { test } else { !test }
    })
}
