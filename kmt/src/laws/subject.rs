//! The theory under test with its type forgotten, so that the checks are compiled once.

use crate::base::{Error, ParseError};
use crate::language::notation::{Argument, FormId, HeldTest, Printed};
use crate::language::typed::Matched;
use crate::language::{AnyPrimitive, AnyPushback, AnyTerm, Connective, KeptPrimitive, KeptTerm};
use crate::language::{AnyTheory, Arithmetic, BinaryOp, theory_of};
use crate::language::{Footprint, Layer, Literal, ShapeKind, Term, Theory};
use crate::query::{Solver, Verdict};
use crate::semantics::holds_in_each;
use crate::state::{Interval, Name, Sort, State, Value, Var};
use std::fmt;
use std::hash::{Hash, Hasher};
use std::ops::Deref;
use std::rc::Rc;

/// What the checks need of a theory beyond what the engines do.
pub(super) struct Subject {
    theory: fn() -> &'static dyn AnyTheory,
    parses_back: fn(&dyn AnyTerm) -> Result<bool, ParseError>,
    is_empty: fn(&dyn AnyTerm, &Solver) -> Result<bool, Error>,
    holds_by_shape: fn(&dyn AnyPrimitive, &State) -> bool,
    simplify: fn(&[Literal<Primitive>]) -> Option<KeptPrimitive>,
}

impl Subject {
    pub(super) fn of<T: Theory>() -> &'static Self {
        &Self {
            theory: theory_of::<T>,
            parses_back: |term| Ok(term.to_string().parse::<Term<T>>()? == *term.typed()),
            is_empty: |term, solver| match solver.empty(term.typed::<T>())? {
                Verdict::Unknown(stopped) => Err(stopped.into()),
                // The law is about what the engine said, whatever the second opinion found.
                verdict => Ok(verdict.witness().is_none_or(|witness| witness.overrules)),
            },
            holds_by_shape: |test, state| test.typed::<T>().shape().holds(state),
            simplify: |literals| {
                let typed = |it: &Literal<Primitive>| {
                    Literal::new(it.test().typed::<T>().clone(), it.is_true())
                };
                let simplified = match literals {
                    [Literal::False(test)] => test.typed::<T>().simplify_not(),
                    [first, second] => T::simplify_and(&typed(first), &typed(second)),
                    _ => None,
                };
                Some(simplified?.keep())
            },
        }
    }

    pub(super) fn theory(&self) -> &'static dyn AnyTheory {
        (self.theory)()
    }

    pub(super) fn build(&'static self, form: FormId, choices: Vec<Choice>) -> Option<Phrase> {
        let arguments: Vec<_> = choices.into_iter().map(argument).collect();
        let table = self.theory().table();
        // No text means a spelling that has yielded to another.
        if table.form(form).yields && Printed::fitted(table, form, arguments.clone()).is_err() {
            return None;
        }
        self.theory().build(form, arguments).map(|term| self.phrase(term))
    }

    fn phrase(&'static self, term: KeptTerm) -> Phrase {
        Phrase { subject: self, term: term.into() }
    }

    fn primitive(&'static self, primitive: KeptPrimitive) -> Primitive {
        Primitive { subject: self, footprint: Rc::new(primitive.variables()), primitive }
    }
}

/// An argument for one hole of a form.
#[derive(Clone)]
pub(super) enum Choice {
    Word(&'static str),
    Var(&'static str),
    Constant(Value, Sort),
    Interval(Interval),
    /// A variable, an operator, and another variable or else 1.
    Computed(&'static str, BinaryOp, Option<&'static str>, Sort),
    /// An argument over declared variables.
    Typed(Matched),
    Test(Phrase),
}

fn argument(choice: Choice) -> Argument {
    match choice {
        Choice::Word(word) => Argument::word(word),
        Choice::Var(name) => Argument::Name(Name::new(name)),
        Choice::Constant(value, sort) => Argument::of_value(value, sort.kind()),
        Choice::Interval(interval) => Argument::Interval(interval),
        Choice::Computed(name, operator, other, sort) => {
            let var = |name| Arithmetic::var(Var::new(name), sort);
            Argument::Expression(
                var(name).binary(operator, other.map_or_else(|| Arithmetic::number(1, sort), var)),
            )
        }
        Choice::Typed(matched) => Argument::Typed(matched),
        Choice::Test(test) => Argument::Test(HeldTest(test.term.keep())),
    }
}

/// A term of the subject.
#[derive(Clone)]
pub(super) struct Phrase {
    subject: &'static Subject,
    term: Rc<dyn AnyTerm>,
}

impl Phrase {
    pub(super) fn primitives(&self) -> Vec<Primitive> {
        self.term.primitives().into_iter().map(|it| self.subject.primitive(it.keep())).collect()
    }

    /// Whether its printed text parses to an equal term.
    pub(super) fn parses_back(&self) -> Result<bool, ParseError> {
        (self.subject.parses_back)(&*self.term)
    }

    pub(super) fn is_empty(&self, solver: &Solver) -> Result<bool, Error> {
        (self.subject.is_empty)(&*self.term, solver)
    }

    pub(super) fn holds_in_each(&self, states: &[State]) -> Vec<bool> {
        // Most pushbacks are this simple, and setting up the interpreter would be most of their cost.
        match self.term.layer() {
            Layer::Zero => vec![false; states.len()],
            Layer::One => vec![true; states.len()],
            Layer::Primitive(test) if is_basic(test) => {
                states.iter().map(|state| test.holds_in(state)).collect()
            }
            _ => holds_in_each(&*self.term, states),
        }
    }

    /// The sequence of this and `others`, under `connective`.
    pub(super) fn join(&self, connective: Connective, others: &[Phrase]) -> Phrase {
        let operands: Vec<_> = [self].into_iter().chain(others).map(|it| &*it.term).collect();
        self.subject.phrase(self.term.theory().join(connective, &operands))
    }
}

impl fmt::Display for Phrase {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.term.fmt(f)
    }
}

/// A test or action of the subject.
#[derive(Clone)]
pub(super) struct Primitive {
    subject: &'static Subject,
    primitive: KeptPrimitive,
    footprint: Rc<Footprint>,
}

/// Whether this test's pushback is the theory's to give.
pub(super) fn is_basic(test: &dyn AnyPrimitive) -> bool {
    !matches!(test.shape_kind(), ShapeKind::Previous(_) | ShapeKind::Means(_))
}

/// The primitive that the theory would put in place of the conjunction of `literals`.
pub(super) fn simplified(literals: &[Literal<Primitive>]) -> Option<Primitive> {
    let subject = literals.first()?.test().subject;
    (subject.simplify)(literals).map(|primitive| subject.primitive(primitive))
}

impl Primitive {
    pub(super) fn phrase(&self) -> Phrase {
        self.subject.phrase(self.to_term())
    }

    pub(super) fn footprint(&self) -> &Footprint {
        &self.footprint
    }

    /// Whether this action writes a variable of `test`.
    pub(super) fn affects(&self, test: &Primitive) -> bool {
        self.footprint.affects(&test.footprint)
    }

    /// Whether the two use no name at two sorts, as far as their footprints show.
    pub(super) fn can_meet(&self, other: &Primitive) -> bool {
        self.footprint.mentions.iter().all(|own| {
            let mut same = other.footprint.mentions.iter().filter(|it| it.var == own.var);
            same.all(|it| own.clash(it.sort, it.side).is_none())
        })
    }

    /// The tests among its arguments.
    pub(super) fn held_tests(&self) -> impl Iterator<Item = Phrase> {
        self.arguments().into_iter().filter_map(|it| Some(self.subject.phrase(it.test()?.keep())))
    }

    /// The constants that this test compares a place with, if that is its shape.
    pub(super) fn compared(&self) -> Option<Vec<Value>> {
        match self.shape_kind() {
            ShapeKind::Equals(it) => Some(it.place.key.into_iter().chain([it.value]).collect()),
            ShapeKind::Above(_, bound) => Some(Value::of_integer(bound).into_iter().collect()),
            _ => None,
        }
    }

    /// The test that this one is defined as, if that is its shape.
    pub(super) fn definition(&self) -> Option<Phrase> {
        let ShapeKind::Means(definition) = self.shape_kind() else { return None };
        Some(self.subject.phrase(definition))
    }

    pub(super) fn holds_by_shape(&self, state: &State) -> bool {
        (self.subject.holds_by_shape)(&**self, state)
    }

    pub(super) fn is_havoc(&self) -> bool {
        self.effect_kind().chosen().is_some()
    }

    /// The written pushback, if there is one that the engines would use.
    pub(super) fn pushback(&self, test: &Primitive) -> Option<Phrase> {
        match self.written_pushback(&**test) {
            _ if self.is_havoc() => None,
            AnyPushback::Unchanged => Some(test.phrase()),
            AnyPushback::Test(before) => Some(self.subject.phrase(before)),
            AnyPushback::Missing => None,
        }
    }
}

impl Deref for Primitive {
    type Target = dyn AnyPrimitive;

    fn deref(&self) -> &Self::Target {
        &*self.primitive
    }
}

impl fmt::Display for Primitive {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.primitive.fmt(f)
    }
}

impl PartialEq for Primitive {
    fn eq(&self, other: &Self) -> bool {
        self.is(&**other)
    }
}

impl Eq for Primitive {}

impl Hash for Primitive {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.primitive.hash(state);
    }
}
