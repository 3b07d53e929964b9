//! One theory inside another: what the derive's `embed` delegates to.

use crate::language::notation::{Argument, Arguments, FormId, Spelling};
use crate::language::{Literal, Pushback, Satisfiability, Shape, Term, Theory, Timeless};
use crate::state::State;

/// The two directions between an inner theory's primitives and one variant of an outer theory.
pub struct Embedding<Inner, Outer> {
    /// The variant's constructor.
    pub wrap: fn(Inner) -> Outer,
    /// The primitive in that variant, if that is the variant.
    pub unwrap: fn(&Outer) -> Option<&Inner>,
}

#[allow(missing_docs, reason = "each method lifts the trait method of the same name")]
impl<Inner: Timeless, Outer: Theory> Embedding<Inner, Outer> {
    pub fn build(&self, form: FormId, mut arguments: Arguments) -> Option<Term<Outer>> {
        Argument::convert_tests(arguments.as_mut_slice(), &|test| {
            Some(Box::new(test.typed().try_map(&|outer| (self.unwrap)(outer).cloned())?))
        })?;
        self.widen(&Inner::build(form, arguments)?)
    }

    pub fn spell(&self, inner: &Inner, negated: bool, first: FormId) -> Option<Spelling> {
        let Spelling { form, mut arguments } = inner.spell(negated)?;
        Argument::convert_tests(&mut arguments, &|test| Some(Box::new(self.widen(test.typed())?)))?;
        Some(Spelling { form: FormId(first.0 + form.0), arguments })
    }

    pub fn shape(&self, inner: &Inner) -> Shape<Outer> {
        Shape(inner.shape().0.map(|test| test.embed(self.wrap)))
    }

    pub fn written_pushback(&self, action: &Inner, test: &Inner) -> Pushback<Outer> {
        match action.__written_pushback(test) {
            Pushback::Unchanged => Pushback::Unchanged,
            Pushback::Test(test) => Pushback::Test(test.embed(self.wrap)),
            Pushback::Missing => Pushback::Missing,
        }
    }

    /// Satisfies those of `literals` that belong to the inner theory.
    pub fn satisfy(&self, literals: &[Literal<Outer>]) -> Satisfiability {
        let inner: Vec<_> = literals.iter().filter_map(|literal| self.narrow(literal)).collect();
        if inner.is_empty() { Some(State::new()).into() } else { Inner::satisfy(&inner) }
    }

    pub fn simplify_not(&self, test: &Outer) -> Option<Outer> {
        (self.unwrap)(test)?.simplify_not().map(self.wrap)
    }

    pub fn simplify_and(&self, first: &Literal<Outer>, second: &Literal<Outer>) -> Option<Outer> {
        Inner::simplify_and(&self.narrow(first)?, &self.narrow(second)?).map(self.wrap)
    }

    fn widen(&self, term: &Term<Inner>) -> Option<Term<Outer>> {
        term.try_map(&|inner| Some((self.wrap)(inner.clone())))
    }

    fn narrow(&self, literal: &Literal<Outer>) -> Option<Literal<Inner>> {
        Some(Literal::new((self.unwrap)(literal.test())?.clone(), literal.is_true()))
    }
}
