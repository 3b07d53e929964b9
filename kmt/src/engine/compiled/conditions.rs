//! From tests to conditions.

use super::classes::{Span, rank_of};
use super::compile::{Compiled, Unfit, unless_refused};
use super::{CompiledTerm, Condition, ConditionId, Predicate};
use crate::base::{Budget, HashMap, List, Work};
use crate::language::{Address, AnyPrimitive, AnyTerm, KeptTerm, Layer, ShapeKind};
use crate::state::{Sort, SortKind, Value};
use kmt_syntax::deep;

/// What a primitive test says of its one variable.
pub(super) enum Claim {
    Is(Value),
    Within(List<Span>),
}

impl Claim {
    pub(super) fn of(test: &dyn AnyPrimitive) -> Option<Self> {
        Some(match test.shape_kind() {
            ShapeKind::Equals(equality) if equality.place.key.is_none() => Self::Is(equality.value),
            ShapeKind::Within(_, interval) => {
                let [low, high] =
                    interval.ends().map(|end| rank_of(Sort(SortKind::Constants), &end));
                let [mention] = &test.variables().mentions[..] else { return None };
                (mention.sort.kind() == SortKind::Constants).then_some(())?;
                let span = Span { first: low?, last: high? };
                Self::Within((span.first <= span.last).then_some(span).into_iter().collect())
            }
            ShapeKind::Declared(condition) => match condition.as_equality() {
                Some(value) => Self::Is(value),
                None => {
                    let (place, ends) =
                        condition.as_ranges().filter(|_| condition.check().is_ok())?;
                    place.sort().number().filter(|_| place.operands().is_empty())?;
                    Self::Within(
                        ends.into_iter().map(|(first, last)| Span { first, last }).collect(),
                    )
                }
            },
            _ => return None,
        })
    }

    /// The values of which it holds, if they have ranks.
    pub(super) fn into_spans(self, sort: Sort) -> Option<List<Span>> {
        match self {
            Self::Is(value) => Some(vec![Span::only(rank_of(sort, &value)?)].into()),
            Self::Within(spans) => Some(spans),
        }
    }
}

/// The conditions of some tests, each made once.
#[derive(Default)]
pub(super) struct Conditions {
    pub(super) all: List<Condition>,
    /// The term is kept so that its address stays its own.
    known: HashMap<Address, (KeptTerm, ConditionId)>,
}

/// What a primitive test comes to.
type Naming<'a> = dyn FnMut(&dyn AnyPrimitive, Claim) -> Compiled<Condition> + 'a;

impl Conditions {
    pub(super) fn of(
        &mut self,
        test: &dyn AnyTerm,
        name: &mut Naming<'_>,
        budget: &Budget,
    ) -> Compiled<ConditionId> {
        let address = test.shared_address();
        if let Some((_, known)) = address.and_then(|address| self.known.get(&address)) {
            return Ok(*known);
        }
        budget.tick()?;
        let mut parts = || {
            test.parts().map(|part| deep(|| self.of(part, name, budget))).collect::<Compiled<_>>()
        };
        let condition = match test.layer() {
            Layer::Zero => Condition::Any(List::new()),
            Layer::One => Condition::All(List::new()),
            Layer::Sum(_) => Condition::Any(parts()?),
            Layer::Seq(_) => Condition::All(parts()?),
            Layer::Not(inner) => Condition::Not(deep(|| self.of(inner, name, budget))?),
            Layer::Primitive(test) => name(test, Claim::of(test).ok_or(Unfit::Refused)?)?,
            Layer::Star(_) => return Err(Unfit::Refused),
        };
        let id = self.push(condition);
        self.known.extend(address.map(|address| (address, (test.keep(), id))));
        Ok(id)
    }

    pub(super) fn push(&mut self, condition: Condition) -> ConditionId {
        self.all.push(condition);
        ConditionId::new(self.all.len() - 1)
    }
}

impl CompiledTerm {
    /// The tests in sequence, unless they are about other variables or in another way.
    pub(crate) fn predicate(
        &self,
        tests: &[&dyn AnyTerm],
        budget: &Budget,
    ) -> Work<Option<Predicate>> {
        let mut name = |test: &dyn AnyPrimitive, claim: Claim| {
            let [mention] = &test.variables().mentions[..] else { return Err(Unfit::Refused) };
            let var = self.variables.find(&mention.var).ok_or(Unfit::Refused)?;
            let variable = self.variables.get(var);
            if mention.clash(variable.sort, variable.side).is_some() {
                return Err(Unfit::Refused);
            }
            let has_ranges = !self.spans[var.index()].is_empty();
            Ok(match claim {
                Claim::Is(value) if let Some(&code) = self.codes.get(&(var, value.clone())) => {
                    Condition::Is(var, code)
                }
                Claim::Within(_) if !has_ranges => return Err(Unfit::Refused),
                _ => match claim.into_spans(variable.sort).filter(|_| has_ranges) {
                    Some(spans) => Condition::Within(var, spans),
                    None => Condition::IsForeign(var),
                },
            })
        };
        let mut conditions = Conditions::default();
        let parts = unless_refused(
            tests.iter().map(|&test| conditions.of(test, &mut name, budget)).collect(),
        )?;
        Ok(parts.map(|parts| {
            conditions.push(Condition::All(parts));
            Predicate(conditions.all)
        }))
    }
}
