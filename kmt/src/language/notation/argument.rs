//! Arguments on their way between text and the fields of a primitive.

use super::fit::is_constant_word;
use super::{FormId, Hole, Plain, Resolved};
use crate::language::{Arithmetic, Footprint, Term, Test, Theory};
use crate::state::{Domain, Expr, Interval, Name, SortKind, Value, Var};
use std::net::Ipv4Addr;

/// One argument of a form.
#[derive(Clone)]
pub enum Argument<T> {
    /// A bare word, which may be a constant such as `T`.
    Word(Name),
    /// A name, whatever it looks like.
    Name(Name),
    /// A number.
    Number(i128),
    /// An IPv4 address.
    Address(Ipv4Addr),
    /// A whole test.
    Test(Test<T>),
    /// A range or a prefix.
    Interval(Interval),
    /// An expression, of whichever type its hole has.
    Expression(Arithmetic),
    /// A value with fields, and its text, which is written in quotes.
    Compound(Value, Name),
    /// A value that has no literal.
    Unwritable(Value),
}

/// A form and its arguments.
pub struct Spelling<T> {
    /// The form.
    pub form: FormId,
    /// An argument for each of its holes.
    pub arguments: Vec<Argument<T>>,
}

/// The arguments of a form that remain to be read.
pub struct Arguments<T>(std::vec::IntoIter<Argument<T>>);

impl<T> Arguments<T> {
    pub(crate) fn new(arguments: Vec<Argument<T>>) -> Self {
        Self(arguments.into_iter())
    }
}

impl<T> Iterator for Arguments<T> {
    type Item = Argument<T>;

    fn next(&mut self) -> Option<Argument<T>> {
        self.0.next()
    }
}

impl<T> Argument<T> {
    /// A fixed word of a spelling.
    pub fn word(word: &str) -> Self {
        Self::Word(Name::new(word))
    }

    pub(crate) fn try_map<U: Theory>(
        self,
        convert: &dyn Fn(&T) -> Option<U>,
    ) -> Option<Argument<U>> {
        match self {
            Self::Test(test) => Some(Argument::Test(test.try_map(convert)?.to_test()?)),
            other => other.without_test(),
        }
    }

    /// The same argument in any theory, unless it is a test.
    pub(crate) fn without_test<U>(self) -> Option<Argument<U>> {
        Some(match self {
            Self::Word(word) => Argument::Word(word),
            Self::Name(name) => Argument::Name(name),
            Self::Number(number) => Argument::Number(number),
            Self::Address(address) => Argument::Address(address),
            Self::Test(_) => return None,
            Self::Interval(interval) => Argument::Interval(interval),
            Self::Expression(expression) => Argument::Expression(expression),
            Self::Compound(value, text) => Argument::Compound(value, text),
            Self::Unwritable(value) => Argument::Unwritable(value),
        })
    }

    pub(crate) fn of_value(value: Value, kind: SortKind) -> Self {
        match value {
            Value::Bool(_) => Self::word(&value.to_string()),
            Value::Nat(_) | Value::Negative { .. } => {
                value.to_integer().map_or(Self::Unwritable(value), Self::Number)
            }
            Value::Compound(_) => Self::Compound(value.clone(), Name::new(value.to_string())),
            Value::Address(address) => Self::Address(address),
            Value::Name(name) if matches!(kind, SortKind::Enum(..) | SortKind::Compound(..)) => {
                Self::Word(name)
            }
            Value::Name(name) => Self::Name(name),
            Value::Set(_) | Value::Map(_) => Self::Unwritable(value),
        }
    }
}

impl Plain {
    pub(crate) fn in_theory<T>(self) -> Argument<T> {
        self.without_test().expect("a plain argument is no test")
    }
}

impl Resolved {
    /// The term that the form denotes with these arguments.
    pub(crate) fn build<T: Theory>(&self, mut arguments: Vec<Argument<T>>) -> Option<Term<T>> {
        for (argument, form) in arguments.iter_mut().zip(self.word_tests) {
            if let (Argument::Word(word), Some(form)) = (&*argument, form) {
                let test = T::build(form, Arguments::new(vec![Argument::Word(word.clone())]))?;
                *argument = Argument::Test(test.to_test()?);
            }
        }
        T::build(self.form, Arguments::new(arguments))
    }
}

/// A type that a field of a primitive can have.
#[diagnostic::on_unimplemented(
    message = "a field of a primitive cannot be a `{Self}`",
    note = "use `Var`, `Test<Self>`, `Expr<_>`, `Expression<_>`, `Interval`, `bool`, `u8` to `u64`, `Name`, `Constant`, or an enum with `#[derive(kmt::Domain)]`"
)]
pub trait Field<T>: Sized {
    /// What may be written for it.
    const HOLE: Hole;

    /// Reads it.
    fn from_argument(argument: Argument<T>) -> Option<Self>;

    /// Writes it.
    fn to_argument(&self) -> Argument<T>;

    /// Declares the variables in a field that the derive takes for a constant.
    fn declare(&self, footprint: &mut Footprint) {
        let _ = footprint;
    }
}

impl<T> Field<T> for Var {
    const HOLE: Hole = Hole::Var;

    fn from_argument(argument: Argument<T>) -> Option<Self> {
        let (Argument::Word(name) | Argument::Name(name)) = argument else { return None };
        Some(Var(name.0))
    }

    fn to_argument(&self) -> Argument<T> {
        Argument::Name(Name(self.0.clone()))
    }
}

#[diagnostic::do_not_recommend]
impl<T, C: Domain> Field<T> for C {
    const HOLE: Hole = Hole::Const(C::SORT);

    fn from_argument(argument: Argument<T>) -> Option<Self> {
        C::from_value(&match argument {
            Argument::Word(word) if matches!(C::SORT.kind(), SortKind::Bool | SortKind::Opaque) => {
                Value::Bool(matches!(word.as_str(), "T" | "true"))
            }
            Argument::Name(text) if let Some(value) = C::SORT.read_compound(text.as_str()) => value,
            Argument::Word(name) | Argument::Name(name) => Value::Name(name),
            Argument::Number(number) => Value::of_integer(number)?,
            Argument::Address(address) => Value::Address(address),
            Argument::Compound(value, _) | Argument::Unwritable(value) => value,
            Argument::Test(_) | Argument::Interval(_) | Argument::Expression(_) => return None,
        })
    }

    fn to_argument(&self) -> Argument<T> {
        Argument::of_value(self.to_value(), C::SORT.kind())
    }
}

impl<T, C: Domain> Field<T> for Expr<C> {
    const HOLE: Hole = Hole::Expr(C::SORT);

    fn from_argument(argument: Argument<T>) -> Option<Self> {
        let is_variable = match &argument {
            Argument::Word(word) => !is_constant_word(C::SORT, word.as_str()),
            Argument::Name(name) => C::SORT.compound_index(name.as_str()).is_none(),
            _ => false,
        };
        if is_variable {
            Var::from_argument(argument).map(Expr::Var)
        } else {
            C::from_argument(argument).map(Expr::Const)
        }
    }

    fn to_argument(&self) -> Argument<T> {
        match self {
            Expr::Var(var) => var.to_argument(),
            Expr::Const(constant) => constant.to_argument(),
        }
    }
}

impl<T: Theory> Field<T> for Test<T> {
    const HOLE: Hole = Hole::Test;

    fn from_argument(argument: Argument<T>) -> Option<Self> {
        match argument {
            Argument::Test(test) => Some(test),
            Argument::Number(number) => Some((number == 1).into()),
            Argument::Word(word) => word.as_str().parse::<bool>().ok().map(Test::from),
            _ => None,
        }
    }

    fn to_argument(&self) -> Argument<T> {
        Argument::Test(self.clone())
    }
}
