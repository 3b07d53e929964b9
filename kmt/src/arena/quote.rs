//! From the interned form back to terms that a person reads.

use super::{ActionId, Arena, AtomId, Client, Formula, FormulaView, Regex, RegexView, Regexes};
use super::{Leaf, Program};
use crate::base::{Arrange, Error, ErrorKind, HashMap, Work};
use crate::language::{AnyTerm, Connective, KeptPrimitive, KeptTerm, Layer};
use kmt_syntax::deep;
use std::hash::Hash;

pub(crate) struct Quoter<'a> {
    client: &'a Client,
    arena: &'a Arena,
    tests: HashMap<Formula, KeptTerm>,
    actions: HashMap<Regex<ActionId>, KeptTerm>,
}

/// What a term's node takes.
const NODE_BYTES: usize = 192;

impl<'a> Quoter<'a> {
    pub(crate) fn new(client: &'a Client, arena: &'a Arena) -> Self {
        Self { client, arena, tests: HashMap::default(), actions: HashMap::default() }
    }

    pub(crate) fn action(&self, action: ActionId) -> KeptPrimitive {
        self.client.actions()[action.index()].clone()
    }

    fn join(&self, connective: Connective, parts: &[KeptTerm]) -> KeptTerm {
        let parts: Vec<&dyn AnyTerm> = parts.iter().map(Box::as_ref).collect();
        self.client.theory.join(connective, &parts)
    }

    /// The formula in negation normal form.
    pub(crate) fn test(&mut self, formula: Formula) -> Work<KeptTerm> {
        if let Some(test) = self.tests.get(&formula) {
            return Ok(test.keep());
        }
        self.arena.budget.charge(NODE_BYTES);
        self.arena.budget.tick()?;
        let test = match self.arena.formulas.view(formula) {
            FormulaView::Atom(atom) => self.literal(atom, !formula.is_negated())?,
            FormulaView::All(parts) => {
                self.arena.budget.charge(size_of::<KeptTerm>() * parts.len());
                let parts = deep(|| self.conjuncts(parts, formula.is_negated()))?;
                self.join(
                    if formula.is_negated() { Connective::Sum } else { Connective::Seq },
                    &parts,
                )
            }
        };
        self.tests.insert(formula, test.keep());
        Ok(test)
    }

    fn literal(&self, atom: AtomId, holds: bool) -> Work<KeptTerm> {
        let Some(test) = self.client.primitive(self.arena, atom) else {
            let fact = self.arena.fact(atom).map(|(_, fact)| fact.to_string()).unwrap_or_default();
            let message =
                format!("the result needs a test that says that {fact}, and the theory has none");
            return Err(Error::new(ErrorKind::Theory, message).into());
        };
        Ok(self.signed(test.to_term(), holds))
    }

    /// A test or its negation, the latter as a primitive if the theory has one.
    fn signed(&self, test: KeptTerm, holds: bool) -> KeptTerm {
        match test.layer() {
            _ if holds => test,
            Layer::Primitive(primitive) if let Some(negation) = primitive.negation() => negation,
            _ => self.join(Connective::Not, &[test]),
        }
    }

    /// The conjuncts, or their negations, in the order in which their variables first appeared.
    fn conjuncts(&mut self, parts: &[Formula], negate: bool) -> Work<Vec<KeptTerm>> {
        let start = |part: &Formula| part.atom().map(|atom| self.arena.cells.start_of(atom));
        let mut sorted = parts.to_vec();
        sorted.arrange_by(|part| {
            let first = start(part)
                .or_else(|| self.arena.formulas.parts(*part).iter().filter_map(start).min());
            (first.is_none(), first.map(|(cell, _)| cell), start(part).is_none(), first)
        });
        let mut tests = Vec::new();
        let mut rest = &sorted[..];
        while let [first, others @ ..] = rest {
            match others.first().and_then(|second| self.merge(*first, *second)) {
                Some(merged) => {
                    tests.push(self.signed(merged, !negate));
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

    fn merge(&self, first: Formula, second: Formula) -> Option<KeptTerm> {
        let cell = |atom: AtomId| self.arena.cells.start_of(atom).0;
        let (lower, upper) =
            first.atom().zip(second.atom()).filter(|&(a, b)| cell(a) == cell(b))?;
        if !first.is_negated()
            && second.is_negated()
            && let Some(range) = self.arena.lift_range(lower, upper)
        {
            return Some(range.primitive(self.client.theory)?.to_term());
        }
        self.client.theory.simplify_and(
            (&*self.client.primitive(self.arena, lower)?, !first.is_negated()),
            (&*self.client.primitive(self.arena, upper)?, !second.is_negated()),
        )
    }

    /// A restricted action: a term with no tests.
    pub(crate) fn term(
        &mut self,
        regexes: &Regexes<ActionId>,
        regex: Regex<ActionId>,
    ) -> Work<KeptTerm> {
        let mut known = std::mem::take(&mut self.actions);
        let term = self.regex(
            regexes,
            regex,
            |this, action| Ok(this.action(action).to_term()),
            &mut known,
        );
        self.actions = known;
        term
    }

    pub(crate) fn program(&mut self, program: Program) -> Work<KeptTerm> {
        let leaf = |this: &mut Self, leaf| match leaf {
            Leaf::Action(action) => Ok(this.action(action).to_term()),
            Leaf::Test(test) => this.test(test),
        };
        self.regex(&self.arena.programs, program, leaf, &mut HashMap::default())
    }

    fn regex<L: Copy + Eq + Hash>(
        &mut self,
        regexes: &Regexes<L>,
        regex: Regex<L>,
        leaf: fn(&mut Self, L) -> Work<KeptTerm>,
        known: &mut HashMap<Regex<L>, KeptTerm>,
    ) -> Work<KeptTerm> {
        if let Some(term) = known.get(&regex) {
            return Ok(term.keep());
        }
        self.arena.budget.charge(NODE_BYTES);
        self.arena.budget.tick()?;
        let parts = regexes
            .parts(regex)
            .into_iter()
            .map(|part| deep(|| self.regex(regexes, part, leaf, known)));
        let parts = parts.collect::<Work<Vec<_>>>()?;
        self.arena.budget.charge(size_of_val(&*parts));
        let term = match regexes.view(regex) {
            RegexView::Leaf(own) => leaf(self, own)?,
            RegexView::Zero | RegexView::Sum(_) => self.join(Connective::Sum, &parts),
            RegexView::One | RegexView::Seq(..) => self.join(Connective::Seq, &parts),
            RegexView::Star(_) => self.join(Connective::Star, &parts),
        };
        known.insert(regex, term.keep());
        Ok(term)
    }
}
