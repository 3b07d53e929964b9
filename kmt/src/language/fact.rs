//! Finds the test with which a theory says a given thing.
//!
//! An engine may learn something of a variable that no test in the query says. To print that, or to
//! ask for its pushback, it tries each of the theory's spellings until one has the right shape.

use super::notation::{Argument, Hole, MAX_CONSTANT, Printed};
use super::theory::Variable;
use super::{AnyPrimitive, AnyTheory, KeptPrimitive, Layer, ShapeKind};
use super::{Arithmetic, BinaryOp, Compared, Comparison};
use crate::base::Arrange;
use crate::state::Interval;
use crate::state::{Name, Place, Sort, Value, Var};
use std::cmp::Ordering;
use std::fmt;

/// Something that a test of known shape can say.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Fact {
    Equals(Place, Value),
    Above(Var, i128),
    Within(Var, Interval),
    /// This bit of a machine integer is set.
    Bit(Var, u32),
    Compares(Compared),
}

impl Fact {
    /// Whether it holds where its variable has the value `whole`, of the sort `sort`.
    pub(crate) fn holds_of(&self, whole: &Value, sort: Sort) -> bool {
        match self {
            Fact::Equals(Place { key: Some(key), .. }, value) => match whole.at(key) {
                Some(found) => found == value,
                None => sort.element().is_some_and(|element| element.nth(0) == *value),
            },
            Fact::Within(_, interval) => interval.contains(whole),
            Fact::Bit(_, index) => whole.low_bits() >> index & 1 == 1,
            _ => self.side_of(whole) == Some(Ordering::Equal),
        }
    }

    /// Whether `value` lies below, among or above the values of which the fact holds, if those are
    /// an interval.
    pub(crate) fn side_of(&self, value: &Value) -> Option<Ordering> {
        match self {
            Fact::Equals(Place { key: None, .. }, wanted) => Some(value.cmp(wanted)),
            Fact::Equals(..) | Fact::Within(..) | Fact::Bit(..) | Fact::Compares(_) => None,
            Fact::Above(_, bound) => {
                let is_above = value.to_integer().is_none_or(|number| number > *bound);
                Some(if is_above { Ordering::Equal } else { Ordering::Less })
            }
        }
    }

    /// The theory's primitive for this fact about `variable`, if it has one.
    pub(crate) fn primitive(
        &self,
        theory: &dyn AnyTheory,
        variable: &Variable,
    ) -> Option<KeptPrimitive> {
        if let Fact::Bit(var, index) = self {
            let mask = Arithmetic::number(1 << index, variable.sort);
            let left =
                Arithmetic::var(var.clone(), variable.sort).binary(BinaryOp::BitAnd, mask.clone());
            return Fact::Compares(Compared { left, comparison: Comparison::Equal, right: mask })
                .primitive(theory, variable);
        }
        let constants = self.constants();
        let mut forms: Vec<_> = theory.table().all_forms().filter(|it| it.1.is_test).collect();
        // `f > 3` reads better than a range that ends at the greatest number.
        forms.arrange_by(|(_, form)| form.holes.iter().any(|hole| matches!(hole, Hole::Interval)));
        for (id, form) in forms {
            let count = |hole: &Hole| self.fillers(*hole, variable, &constants).len();
            for mut digits in 0..form.holes.iter().map(count).product() {
                let choose = |&hole: &Hole| {
                    let mut options = self.fillers(hole, variable, &constants);
                    let digit = digits % options.len();
                    digits /= options.len();
                    options.swap_remove(digit)
                };
                let arguments: Vec<_> = form.holes.iter().map(choose).collect();
                if let Some(term) = theory.build(id, arguments.clone())
                    && let Layer::Primitive(test) = term.layer()
                    && self.is_said_by(test, variable)
                    && (!form.yields || Printed::fitted(theory.table(), id, arguments).is_ok())
                {
                    return Some(test.keep());
                }
            }
        }
        None
    }

    /// What a spelling of it may have to mention.
    fn constants(&self) -> Vec<Value> {
        match self {
            Fact::Within(_, interval) => {
                let near = interval.ends().into_iter().filter_map(|end| end.to_integer());
                let near = near.flat_map(|end| [end, end - 1, end + 1]);
                near.filter(|&it| it <= MAX_CONSTANT.into()).filter_map(Value::of_integer).collect()
            }
            Fact::Bit(..) => Vec::new(),
            Fact::Compares(Compared { left, right, .. }) => left
                .numbers()
                .take(1)
                .chain(right.numbers().take(1))
                .filter_map(|(number, _)| Value::of_integer(number))
                .collect(),
            Fact::Equals(place, value) => {
                [value.clone()].into_iter().chain(place.key.clone()).collect()
            }
            Fact::Above(_, bound) => {
                [*bound, bound + 1].into_iter().filter_map(Value::of_integer).collect()
            }
        }
    }

    fn is_said_by(&self, test: &dyn AnyPrimitive, variable: &Variable) -> bool {
        let said = match test.shape_kind() {
            ShapeKind::Equals(equality) => Fact::Equals(equality.place, equality.value),
            ShapeKind::Above(var, bound) => Fact::Above(var, bound),
            ShapeKind::Within(var, interval) => Fact::Within(var, interval),
            ShapeKind::Compares(compared) if compared.left.sort() == variable.sort => {
                Fact::Compares(compared)
            }
            _ => return false,
        };
        let mut mentions = test.variables().mentions.into_iter();
        said == *self
            && mentions.all(|mention| {
                (mention.var == variable.name || matches!(self, Fact::Compares(_)))
                    && mention.clash(variable.sort, variable.side).is_none()
            })
    }

    /// The arguments that are worth trying in a hole.
    fn fillers(&self, hole: Hole, variable: &Variable, constants: &[Value]) -> Vec<Argument> {
        match (hole, self) {
            (Hole::Word(word), _) => vec![Argument::word(word)],
            (Hole::Var, Fact::Compares(Compared { left, right, .. })) => {
                let firsts = left.variables().take(1).chain(right.variables().take(1));
                firsts.map(|var| Argument::Name(Name::new(var.as_str()))).collect()
            }
            (Hole::Var, _) => vec![Argument::Name(Name::new(variable.name.as_str()))],
            (Hole::Const(sort), _) => {
                let fitting = constants.iter().filter(|constant| sort.contains(constant));
                fitting.map(|constant| Argument::of_value(constant.clone(), sort.kind())).collect()
            }
            (Hole::Interval, &Fact::Within(_, interval)) if interval.can_be_written() => {
                vec![Argument::Interval(interval)]
            }
            (Hole::Expression(sort), Fact::Compares(compared)) if sort == variable.sort => {
                [&compared.left, &compared.right].map(Argument::of_arithmetic).into()
            }
            _ => Vec::new(),
        }
    }
}

impl fmt::Display for Fact {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Fact::Equals(Place { var, key: None }, value) => write!(f, "`{var}` is `{value}`"),
            Fact::Equals(Place { var, key: Some(key) }, value) => {
                write!(f, "`{var}` has `{value}` at `{key}`")
            }
            Fact::Within(var, interval) => write!(f, "`{var}` is in `{interval}`"),
            Fact::Bit(var, index) => write!(f, "bit {index} of `{var}` is set"),
            Fact::Compares(_) => f.write_str("two expressions compare"),
            Fact::Above(var, bound) => write!(f, "`{var}` is above {bound}"),
        }
    }
}
