//! Terms and primitives with their theory forgotten.
//!
//! The parser, the printer, the interpreter and the engines work on these, so they are compiled once and not for each theory.

use super::notation::{Argument, FormId, Spelling, Table};
use super::{
    Address, EffectKind, Footprint, Literal, Pushback, Satisfiability, ShapeKind, Tag, Term,
    TermStack, Test, Theory, View,
};
use crate::base::hash_of;
use crate::state::{State, Value, Var};
use kmt_syntax::Operator;
use std::any::{Any, TypeId};
use std::fmt::{Debug, Display};
use std::hash::{Hash, Hasher};
use std::marker::PhantomData;
use std::sync::Arc;

/// A [`Term`] of some theory.
pub(crate) trait AnyTerm: Any + Display + Send + Sync {
    fn layer(&self) -> Layer<'_>;
    fn part(&self, index: usize) -> &dyn AnyTerm;
    fn is_test(&self) -> bool;
    fn tag(&self) -> Option<Tag>;
    /// Whether it has the same structure as a term of its theory.
    fn is(&self, other: &dyn AnyTerm) -> bool;
    fn address(&self) -> Address;
    /// Its address, if a walk can meet it twice.
    fn shared_address(&self) -> Option<Address>;
    fn keep(&self) -> KeptTerm;
    fn theory(&self) -> &'static dyn AnyTheory;
}

pub(crate) type KeptTerm = Box<dyn AnyTerm>;

/// A [`View`], with the number of parts in place of the parts.
pub(crate) enum Layer<'a> {
    Zero,
    One,
    Primitive(&'a dyn AnyPrimitive),
    Not(&'a dyn AnyTerm),
    Sum(usize),
    Seq(usize),
    Star(&'a dyn AnyTerm),
}

/// A primitive of some theory. The methods are those of [`Theory`].
pub(crate) trait AnyPrimitive: Any + Debug + Display + Send + Sync {
    fn is_a_test(&self) -> bool;
    fn variables(&self) -> Footprint;
    fn shape_kind(&self) -> ShapeKind<KeptTerm>;
    fn holds_in(&self, state: &State) -> bool;
    fn effect_kind(&self) -> EffectKind;
    fn act_on(&self, state: &mut State);
    fn has_arms(&self) -> bool;
    /// Whether it is visible or opaque.
    fn is_observed(&self) -> bool;
    fn written_pushback(&self, test: &dyn AnyPrimitive) -> AnyPushback;
    fn is_trusted(&self) -> bool;
    fn keeps_footprint(&self) -> bool;
    fn spelling(&self, negated: bool) -> Option<Spelling>;
    fn forms(&self) -> &'static Table;
    fn may_yield(&self, other: &dyn AnyPrimitive) -> bool;
    fn negation(&self) -> Option<KeptTerm>;
    fn to_term(&self) -> KeptTerm;
    fn keep(&self) -> KeptPrimitive;
    fn is(&self, other: &dyn AnyPrimitive) -> bool;
    fn hash_code(&self) -> u32;
}

pub(crate) type KeptPrimitive = Arc<dyn AnyPrimitive>;

/// A test, and the value that it is said to have.
pub(crate) type AnyLiteral<'a> = (&'a dyn AnyPrimitive, bool);

/// A [`Pushback`].
pub(crate) enum AnyPushback {
    Unchanged,
    Test(KeptTerm),
    Missing,
}

/// A way to join terms. `Star` and `Not` apply to the sequence of their operands.
#[derive(Clone, Copy)]
pub(crate) enum Connective {
    Sum,
    Seq,
    Star,
    Not,
}

/// What a theory offers beyond its primitives.
pub(crate) trait AnyTheory: Send + Sync {
    fn id(&self) -> TypeId;
    /// An empty one.
    fn stack(&self) -> Box<dyn TermStack>;
    fn satisfy(&self, literals: &[AnyLiteral<'_>]) -> Satisfiability;
    fn simplify_and(&self, first: AnyLiteral<'_>, second: AnyLiteral<'_>) -> Option<KeptTerm>;
    fn literals(&self) -> Vec<i128>;
    fn table(&self) -> &'static Table;
    /// The term that a form denotes with these arguments.
    fn build(&self, form: FormId, arguments: Vec<Argument>) -> Option<KeptTerm>;
}

const ONE_THEORY: &str = "the parts of a query are of one theory";

impl dyn AnyTerm {
    pub(crate) fn typed<T: Theory>(&self) -> &Term<T> {
        (self as &dyn Any).downcast_ref().expect(ONE_THEORY)
    }

    pub(crate) fn typed_test<T: Theory>(&self) -> Test<T> {
        self.typed().to_test().expect("a formula is quoted as a test")
    }
}

impl dyn AnyPrimitive {
    pub(crate) fn typed<T: Theory>(&self) -> &T {
        (self as &dyn Any).downcast_ref().expect(ONE_THEORY)
    }

    pub(crate) fn arguments(&self) -> Vec<Argument> {
        self.spelling(false).map_or(Vec::new(), |spelling| spelling.arguments)
    }

    /// Puts a value that this action chose where it belongs.
    pub(crate) fn choose(&self, var: &Var, value: Value, state: &mut State) {
        match self.effect_kind() {
            EffectKind::Declared { place, .. } => place.store(value, state),
            _ => state.set_value(var, value),
        }
    }

    /// The constants among its arguments.
    pub(crate) fn constants(&self) -> Vec<Value> {
        self.arguments().into_iter().flat_map(Argument::into_constants).collect()
    }
}

impl dyn AnyTheory {
    pub(crate) fn join(&self, connective: Connective, operands: &[&dyn AnyTerm]) -> KeptTerm {
        let mut stack = self.stack();
        operands.iter().for_each(|&operand| stack.push_term(operand));
        let count = operands.len();
        let operators: &[Operator] = match connective {
            Connective::Sum => &[Operator::Sum(count)],
            Connective::Seq => &[Operator::Seq(count)],
            Connective::Star => &[Operator::Seq(count), Operator::Star],
            Connective::Not => &[Operator::Seq(count), Operator::Not],
        };
        let is_well_formed = operators.iter().all(|&operator| stack.combine(operator));
        stack.pop_term().filter(|_| is_well_formed).expect("only a test is negated")
    }
}

impl PartialEq for dyn AnyPrimitive {
    fn eq(&self, other: &Self) -> bool {
        self.is(other)
    }
}

impl Eq for dyn AnyPrimitive {}

impl Hash for dyn AnyPrimitive {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u32(self.hash_code());
    }
}

impl<T: Theory> AnyTerm for Term<T> {
    fn layer(&self) -> Layer<'_> {
        match self.view() {
            View::Zero => Layer::Zero,
            View::One => Layer::One,
            View::Primitive(primitive) => Layer::Primitive(primitive),
            View::Not(test) => Layer::Not(&**test),
            View::Sum(parts) => Layer::Sum(parts.len()),
            View::Seq(parts) => Layer::Seq(parts.len()),
            View::Star(body) => Layer::Star(body),
        }
    }

    fn part(&self, index: usize) -> &dyn AnyTerm {
        &self.parts()[index]
    }

    fn is_test(&self) -> bool {
        Term::is_test(self)
    }

    fn tag(&self) -> Option<Tag> {
        Term::tag(self)
    }

    fn is(&self, other: &dyn AnyTerm) -> bool {
        self == other.typed()
    }

    fn address(&self) -> Address {
        Term::address(self)
    }

    fn shared_address(&self) -> Option<Address> {
        self.is_shared().then_some(Term::address(self))
    }

    fn keep(&self) -> KeptTerm {
        Box::new(self.clone())
    }

    fn theory(&self) -> &'static dyn AnyTheory {
        theory_of::<T>()
    }
}

impl<T: Theory> AnyPrimitive for T {
    fn is_a_test(&self) -> bool {
        self.is_test()
    }

    fn variables(&self) -> Footprint {
        Footprint::of(self)
    }

    fn shape_kind(&self) -> ShapeKind<KeptTerm> {
        self.shape().0.map(|test| Box::new(Term::from(test)) as KeptTerm)
    }

    fn holds_in(&self, state: &State) -> bool {
        self.holds(state)
    }

    fn effect_kind(&self) -> EffectKind {
        self.effect().0
    }

    fn is_observed(&self) -> bool {
        self.is_visible() || Footprint::of(self).opaque.is_some()
    }

    fn has_arms(&self) -> bool {
        self.__has_arms()
    }

    fn act_on(&self, state: &mut State) {
        self.act(state);
    }

    fn written_pushback(&self, test: &dyn AnyPrimitive) -> AnyPushback {
        match self.__written_pushback(test.typed()) {
            Pushback::Unchanged => AnyPushback::Unchanged,
            Pushback::Test(before) => AnyPushback::Test(Box::new(Term::from(before))),
            Pushback::Missing => AnyPushback::Missing,
        }
    }

    fn is_trusted(&self) -> bool {
        self.__is_trusted()
    }

    fn keeps_footprint(&self) -> bool {
        self.__keeps_footprint()
    }

    fn spelling(&self, negated: bool) -> Option<Spelling> {
        self.spell(negated)
    }

    fn forms(&self) -> &'static Table {
        T::TABLE
    }

    fn may_yield(&self, other: &dyn AnyPrimitive) -> bool {
        self.has_subterm(other.typed())
    }

    fn negation(&self) -> Option<KeptTerm> {
        self.simplify_not().filter(T::is_test).map(|test| test.to_term())
    }

    fn to_term(&self) -> KeptTerm {
        Box::new(Term::from(self.clone()))
    }

    fn keep(&self) -> KeptPrimitive {
        Arc::new(self.clone())
    }

    fn is(&self, other: &dyn AnyPrimitive) -> bool {
        (other as &dyn Any).downcast_ref() == Some(self)
    }

    fn hash_code(&self) -> u32 {
        hash_of(self)
    }
}

struct TheoryOf<T>(PhantomData<T>);

pub(crate) fn erase_all<T: Theory>(terms: &[Term<T>]) -> Vec<&dyn AnyTerm> {
    terms.iter().map(|term| term as &dyn AnyTerm).collect()
}

pub(crate) fn theory_of<T: Theory>() -> &'static dyn AnyTheory {
    &TheoryOf::<T>(PhantomData)
}

fn typed_literal<T: Theory>(&(test, holds): &AnyLiteral<'_>) -> Literal<T> {
    Literal::new(test.typed::<T>().clone(), holds)
}

impl<T: Theory> AnyTheory for TheoryOf<T> {
    fn id(&self) -> TypeId {
        TypeId::of::<T>()
    }

    fn stack(&self) -> Box<dyn TermStack> {
        Box::new(Vec::<Term<T>>::new())
    }

    fn satisfy(&self, literals: &[AnyLiteral<'_>]) -> Satisfiability {
        T::satisfy(&literals.iter().map(typed_literal).collect::<Vec<_>>())
    }

    fn simplify_and(&self, first: AnyLiteral<'_>, second: AnyLiteral<'_>) -> Option<KeptTerm> {
        let merged = T::simplify_and(&typed_literal(&first), &typed_literal(&second));
        merged.filter(T::is_test).map(|test| test.to_term())
    }

    fn table(&self) -> &'static Table {
        T::TABLE
    }

    fn build(&self, form: FormId, arguments: Vec<Argument>) -> Option<KeptTerm> {
        Some(Box::new(T::build(form, arguments.into_iter())?))
    }

    fn literals(&self) -> Vec<i128> {
        let mut found = Vec::new();
        T::__literals(&mut found);
        found
    }
}
