//! Arguments on their way between text and the fields of a primitive.

use super::fit::is_constant_word;
use super::{FormId, Hole, Resolved};
use crate::language::typed::Matched;
use crate::language::{AnyTerm, AnyTheory, Arithmetic, Footprint, KeptTerm, Test, Theory};
use crate::state::{Domain, Expr, Interval, Name, Sort, SortKind, Value, Var};
use kmt_syntax::Address;

/// One argument of a form.
#[derive(Clone)]
pub enum Argument {
    /// A bare word, which may be a constant such as `T`.
    Word(Name),
    /// A name, whatever it looks like.
    Name(Name),
    /// A number.
    Number(i128),
    /// An address.
    Address(Address),
    /// A whole test.
    Test(HeldTest),
    /// A range or a prefix.
    Interval(Interval),
    /// An expression of the type that its hole has.
    Expression(Arithmetic),
    /// An operand or some values, over declared variables.
    Typed(Matched),
    /// A value with fields, and its text, which is written in quotes.
    Compound(Value, Name),
    /// A value that has no literal.
    Unwritable(Value),
}

/// A test of the theory whose form it is an argument of.
pub struct HeldTest(pub(crate) KeptTerm);

impl Clone for HeldTest {
    fn clone(&self) -> Self {
        Self(self.0.keep())
    }
}

/// A form and its arguments.
pub struct Spelling {
    /// The form.
    pub form: FormId,
    /// An argument for each of its holes.
    pub arguments: Vec<Argument>,
}

/// The arguments of a form that remain to be read.
pub type Arguments = std::vec::IntoIter<Argument>;

impl Argument {
    /// A fixed word of a spelling.
    pub fn word(word: &str) -> Self {
        Self::Word(Name::new(word))
    }

    /// `None` if the term is no test.
    pub(crate) fn of_test(term: KeptTerm) -> Option<Self> {
        term.is_test().then_some(Self::Test(HeldTest(term)))
    }

    pub(crate) fn test(&self) -> Option<&dyn AnyTerm> {
        if let Self::Test(HeldTest(test)) = self { Some(&**test) } else { None }
    }

    /// Moves the tests among `arguments` to another theory, unless `convert` refuses one.
    pub(crate) fn convert_tests(
        arguments: &mut [Self],
        convert: &dyn Fn(&dyn AnyTerm) -> Option<KeptTerm>,
    ) -> Option<()> {
        for argument in arguments {
            if let Some(test) = argument.test() {
                *argument = Self::of_test(convert(test)?)?;
            }
        }
        Some(())
    }

    fn into_value(self, sort: Sort) -> Option<Value> {
        Some(match self {
            Self::Word(word) if matches!(sort.kind(), SortKind::Bool | SortKind::Opaque) => {
                Value::Bool(matches!(word.as_str(), "T" | "true"))
            }
            Self::Name(text) if let Some(value) = sort.read_compound(text.as_str()) => value,
            Self::Word(name) | Self::Name(name) => Value::Name(name),
            Self::Number(number) => Value::of_integer(number)?,
            Self::Address(address) => Value::of_address(address),
            Self::Compound(value, _) | Self::Unwritable(value) => value,
            Self::Test(_) | Self::Interval(_) | Self::Expression(_) | Self::Typed(_) => {
                return None;
            }
        })
    }

    fn into_var(self) -> Option<Var> {
        let (Self::Word(name) | Self::Name(name)) = self else { return None };
        Some(Var(name.0))
    }

    pub(crate) fn of_var(var: &Var) -> Self {
        Self::Name(Name(var.0.clone()))
    }

    /// The constants in it.
    pub(crate) fn into_constants(self) -> Vec<Value> {
        match self {
            Self::Word(name) | Self::Name(name) => vec![Value::Name(name)],
            Self::Number(number) => Vec::from_iter(Value::of_integer(number)),
            Self::Address(address) => vec![Value::of_address(address)],
            Self::Compound(value, _) | Self::Unwritable(value) => vec![value],
            Self::Interval(interval) => interval.ends().into(),
            Self::Expression(it) => it.numbers().map(|(bits, sort)| sort.of_bits(bits)).collect(),
            Self::Typed(matched) => matched.constants(),
            Self::Test(_) => Vec::new(),
        }
    }

    pub(crate) fn of_value(value: Value, kind: SortKind) -> Self {
        match value {
            Value::Bool(_) => Self::word(&value.to_string()),
            Value::Nat(_) | Value::Negative { .. } => {
                value.to_integer().map_or(Self::Unwritable(value), Self::Number)
            }
            Value::Compound(_) => Self::Compound(value.clone(), Name::new(value.to_string())),
            _ if let Some(address) = value.to_address() => Self::Address(address),
            Value::Name(name) if matches!(kind, SortKind::Enum(..) | SortKind::Compound(..)) => {
                Self::Word(name)
            }
            Value::Name(name) => Self::Name(name),
            _ => Self::Unwritable(value),
        }
    }
}

impl Resolved {
    /// The term that the form denotes with these arguments.
    pub(crate) fn build(
        &self,
        theory: &dyn AnyTheory,
        mut arguments: Vec<Argument>,
    ) -> Option<KeptTerm> {
        for (argument, form) in arguments.iter_mut().zip(self.word_tests) {
            if let (Argument::Word(_), Some(form)) = (&*argument, form) {
                *argument = Argument::of_test(theory.build(form, vec![argument.clone()])?)?;
            }
        }
        theory.build(self.form, arguments)
    }
}

/// A type that a field of a primitive can have.
#[diagnostic::on_unimplemented(
    message = "a field of a primitive cannot be a `{Self}`",
    note = "use `Var`, `Test<Self>`, `Expr<_>`, `Expression<_>`, `Interval`, a type from `kmt::typed`, `bool`, an integer, `Name`, `Constant`, or a type with `#[derive(kmt::Domain)]`"
)]
pub trait Field<T>: Sized {
    /// What may be written for it.
    const HOLE: Hole;

    /// Reads it.
    fn from_argument(argument: Argument) -> Option<Self>;

    /// Writes it.
    fn to_argument(&self) -> Argument;

    /// Declares the variables in a field that the derive takes for a constant.
    fn declare(&self, footprint: &mut Footprint) {
        let _ = footprint;
    }
}

impl<T> Field<T> for Var {
    const HOLE: Hole = Hole::Var;

    fn from_argument(argument: Argument) -> Option<Self> {
        argument.into_var()
    }

    fn to_argument(&self) -> Argument {
        Argument::of_var(self)
    }
}

#[diagnostic::do_not_recommend]
impl<T, C: Domain> Field<T> for C {
    const HOLE: Hole = Hole::Const(C::SORT);

    fn from_argument(argument: Argument) -> Option<Self> {
        C::from_value(&argument.into_value(C::SORT)?)
    }

    fn to_argument(&self) -> Argument {
        Argument::of_value(self.to_value(), C::SORT.kind())
    }
}

impl<T, C: Domain> Field<T> for Expr<C> {
    const HOLE: Hole = Hole::Expr(C::SORT);

    fn from_argument(argument: Argument) -> Option<Self> {
        let is_variable = match &argument {
            Argument::Word(word) => !is_constant_word(C::SORT, word.as_str()),
            Argument::Name(name) => C::SORT.compound_index(name.as_str()).is_none(),
            _ => false,
        };
        if is_variable {
            argument.into_var().map(Expr::Var)
        } else {
            <C as Field<T>>::from_argument(argument).map(Expr::Const)
        }
    }

    fn to_argument(&self) -> Argument {
        match self {
            Expr::Var(var) => Argument::of_var(var),
            Expr::Const(constant) => Field::<T>::to_argument(constant),
        }
    }
}

impl<T: Theory> Field<T> for Test<T> {
    const HOLE: Hole = Hole::Test;

    fn from_argument(argument: Argument) -> Option<Self> {
        match argument {
            Argument::Test(HeldTest(test)) => Some(test.typed_test()),
            Argument::Number(number) => Some((number == 1).into()),
            Argument::Word(word) => word.as_str().parse::<bool>().ok().map(Test::from),
            _ => None,
        }
    }

    fn to_argument(&self) -> Argument {
        Argument::Test(HeldTest(self.keep()))
    }
}
