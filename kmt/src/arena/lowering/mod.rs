//! Declared variables, in the terms that the engines know.
//!
//! Each scalar, which is a variable or one element of an array, becomes a variable of the arena. It
//! holds a number or a flag, and is reasoned about in the cheapest way that its uses allow. So a
//! declared type costs nothing until a program computes with it.
//!
//! Every "holds" rests on these invariants:
//!
//! 1. A scalar's [`Coding`] keeps all that the query's tests and actions can tell of its values.
//! 2. An action becomes a sum of guarded actions that write one scalar each, or none. In each state
//!    exactly one of the guards holds, so traces correspond one to one.
//! 3. No other primitive mentions a declared variable or a scalar.

mod actions;
mod conditions;
mod lifting;
mod plan;
mod ranks;

pub(super) use actions::Case;

use super::cells::Reasoning;
use super::{Arena, Formula};
use crate::base::{Error, ErrorKind, HashMap, List, Work};
use crate::language::{Arithmetic, Footprint, Operation, VarId, VariableTable};
use crate::state::{Domain, Sort, SortKind, Value, Var, WordType};
use plan::Plan;
use ranks::Ranks;
use std::rc::Rc;

#[derive(Default)]
pub(crate) struct Lowering {
    plans: HashMap<Var, Plan>,
    declared: VariableTable,
    /// By declared variable and position in it.
    scalars: HashMap<(VarId, usize), VarId>,
    origins: HashMap<VarId, Origin>,
    /// What each place has become in an expression, and the reverse.
    lowered: HashMap<Arithmetic, Arithmetic>,
    lifted: HashMap<Arithmetic, Arithmetic>,
    /// For an index and a length: when the index has each value that it can have below the length.
    positions: HashMap<(Arithmetic, usize), Rc<List<Formula>>>,
}

/// What a scalar stands for.
struct Origin {
    /// Its indexes are constants.
    place: Arithmetic,
    coding: Coding,
}

#[derive(Clone)]
enum Coding {
    /// The number that its bits are.
    Number(WordType),
    Flag,
    Ranks(WordType, Rc<Ranks>),
}

impl Coding {
    fn sort(&self, declared: Sort) -> Sort {
        match (self, declared.kind()) {
            (_, SortKind::Enum(_, members)) => Sort(SortKind::UpTo(members.len() as u64 - 1)),
            (Coding::Number(word), _) => Sort::of_word(*word),
            (Coding::Flag, _) => bool::SORT,
            (Coding::Ranks(_, ranks), _) => Sort(SortKind::UpTo(ranks.last())),
        }
    }

    /// `None` for a constant that the ranks were not made for.
    fn lower(&self, bits: i128) -> Option<Value> {
        Some(match self {
            Coding::Number(word) => word.value(bits),
            Coding::Flag => Value::Bool(bits != 0),
            Coding::Ranks(word, ranks) => ranks.rank(word.ordinal(bits))?.to_value(),
        })
    }

    fn lift(&self, value: &Value) -> i128 {
        match self {
            Coding::Ranks(word, ranks) => word.at_ordinal(ranks.ordinal(value.low_bits() as u64)),
            _ => value.low_bits(),
        }
    }
}

impl Lowering {
    pub(crate) fn is_empty(&self) -> bool {
        self.declared.iter().len() == 0
    }
}

/// A pushback that a theory wrote can bring a test that the query did not have.
fn unplanned(var: &Var) -> Error {
    let message = format!(
        "a pushback uses the declared variable `{var}` in a way that no primitive of the query does"
    );
    Error::new(ErrorKind::Unsupported, message)
}

impl Arena {
    /// Notes the variables of a primitive of declared shape.
    pub(super) fn declare(&mut self, footprint: &Footprint) -> Work {
        self.budget.ticks(footprint.mentions.len() / 2)?;
        for mention in &footprint.mentions {
            let is_new = self.lowering.declared.find(&mention.var).is_none();
            if is_new
                && self
                    .variables
                    .find(&mention.var)
                    .is_some_and(|var| !self.lowering.origins.contains_key(&var))
            {
                return Err(shared(&mention.var).into());
            }
            if is_new {
                // A witness has every element, in its first state, its last and one between.
                let bytes = 3 * mention.sort.scalars() * size_of::<Value>();
                self.budget.make_room(bytes)?;
                self.budget.charge(bytes);
            }
            self.lowering.declared.declare(mention)?;
        }
        Ok(())
    }

    /// Refuses any other primitive that has one of those.
    pub(super) fn refuse_declared(&self, footprint: &Footprint) -> Result<(), Error> {
        let is_taken = |name: &Var| {
            self.lowering.declared.find(name).is_some()
                || self.variables.find(name).is_some_and(|var| self.is_scalar(var))
        };
        let mut mentions = footprint.mentions.iter().filter(|_| !self.lowering.is_empty());
        mentions
            .find(|mention| is_taken(&mention.var))
            .map_or(Ok(()), |mention| Err(shared(&mention.var)))
    }

    pub(crate) fn is_scalar(&self, var: VarId) -> bool {
        self.lowering.origins.contains_key(&var)
    }

    /// Whether it is a scalar that has no bits of its own, though an expression may read it.
    pub(crate) fn is_listed(&self, var: VarId) -> bool {
        self.is_scalar(var) && self.cells.reasoning(var) == Some(Reasoning::Equalities)
    }

    /// The variable that a term knows it by.
    pub(super) fn written_name(&self, var: VarId) -> &Var {
        let declared = self.lowering.origins.get(&var).and_then(|origin| origin.place.place());
        declared.map_or(&self.variables.get(var).name, |(name, _)| name)
    }

    /// It as a part of an expression.
    pub(crate) fn operand_of(&self, var: VarId) -> Arithmetic {
        let variable = self.variables.get(var);
        Arithmetic::var(
            variable.name.clone(),
            self.lowering.origins.get(&var).map_or(variable.sort, |origin| origin.place.sort()),
        )
    }

    /// The scalar for a place, with these indexes in range in place of its own.
    fn scalar(
        &mut self,
        place: &Arithmetic,
        indexes: impl Iterator<Item = usize> + Clone,
    ) -> Work<VarId> {
        let (name, whole) = place.place().expect("it is a place");
        let declared = self
            .lowering
            .declared
            .find(name)
            .filter(|&it| self.lowering.declared.get(it).sort.equals(whole));
        let declared = declared.ok_or_else(|| {
            Error::broken_theory(format!("no footprint declares `{name}` as {whole}"))
        })?;
        let position = whole
            .lengths()
            .zip(indexes.clone())
            .fold(0, |before, (length, index)| before * length + index);
        if let Some(&known) = self.lowering.scalars.get(&(declared, position)) {
            return Ok(known);
        }
        self.budget.ticks(16)?;
        self.budget.charge(512);
        let mut own_name = indexes
            .clone()
            .fold(name.as_str().to_owned(), |text, index| format!("{text}[{index}]"));
        while self.variables.find(&Var::new(&own_name)).is_some() {
            own_name.push('\'');
        }
        let (reasoning, coding) =
            self.lowering.plans.entry(name.clone()).or_default().settle(place.sort());
        let var = self.variables.add_unused(Var::new(own_name), coding.sort(place.sort()));
        let indexes: Vec<_> =
            indexes.map(|index| Arithmetic::number(index as i128, u32::SORT)).collect();
        let operation = if indexes.is_empty() {
            Operation::Var(name.clone())
        } else {
            Operation::Element(name.clone(), whole)
        };
        let place = Arithmetic::new(operation, indexes, place.sort());
        self.reason_by(var, reasoning)?;
        self.lowering.scalars.insert((declared, position), var);
        self.lowering.origins.insert(var, Origin { place: place.clone(), coding });
        self.lowering.lifted.insert(self.operand_of(var), place);
        Ok(var)
    }

    fn fixed_scalar(&mut self, place: &Arithmetic) -> Work<VarId> {
        debug_assert!(place.is_fixed_place() && place.sort().row().is_none());
        self.scalar(
            place,
            place.operands().iter().map(|index| index.constant().unwrap_or(0) as usize),
        )
    }

    fn coded(&self, scalar: VarId, bits: i128) -> Result<Value, Error> {
        self.lowering.origins[&scalar]
            .coding
            .lower(bits)
            .ok_or_else(|| unplanned(self.written_name(scalar)))
    }
}

fn shared(name: &Var) -> Error {
    Error::new(
        ErrorKind::Sort,
        format!(
            "`{name}` is declared, but is also used by a primitive that takes no declared variables"
        ),
    )
}

/// The values below `length` that an index can have.
fn reach(index: &Arithmetic, length: usize) -> std::ops::Range<usize> {
    let word = index.word();
    match index.constant() {
        Some(position) => position as usize..position as usize + 1,
        None => {
            0..(word.last_ordinal() >> u32::from(word.is_signed)).min(length as u128 - 1) as usize
                + 1
        }
    }
}
